"""The headers that are recognised, in English, German, French and Spanish.

A header listed under two roles is settled by what its column holds.
"""

from fuzzlife.importing.spelling import keywords
from fuzzlife.schemas.tables import Role


def _header_names(listing: str) -> frozenset[str]:
    """Headers without spaces, so that "Last seen good" and "LastSeenGood" are the same."""
    return frozenset(words.replace(" ", "") for words in keywords(listing))


_STARTS = "start, tstart, from, begin, beginning, von, beginn, anfang, début, desde, inicio"
_ENDS = "end, to, stop, tstop, until, bis, ende, fin, hasta"
_FAILED = "failed, failure, ausgefallen, ausfall, défaillance, panne, fallo, falla, avería"
_FAILURE_TIMES = (
    "failure time, fail time, time of failure, failed at, ausfallzeit, ausfallzeitpunkt"
)
_FAILED_FLAGS = (
    f"{_FAILED}, is failed, has failed, is failure, failure flag, failed flag, failure indicator,"
    "fail, broken, dead, event, event observed, observed, defekt, défaillant, fallado"
)
_SUSPENDED_COUNTS = "censored, suspended, zensiert, censuré, censurado"
_SUSPENDED_FLAGS = (
    f"{_SUSPENDED_COUNTS}, is censored, right censored, censored flag, is suspended, suspension,"
    "running, is running, still running, working, still working, survived, alive, runout"
)
_TAKEN_OUT = "removed, withdrawn, ausgebaut, retiré, retirado"

HEADERS: dict[Role, frozenset[str]] = {
    "time": _header_names(
        f"{_FAILURE_TIMES}, time, times, t, age, life, lifetime, lifetimes, life span, duration,"
        "ttf, tbf, time to failure, times to failure, time to fail, time to event, failure times,"
        "time between failures, age at failure, failure age, survival time, event time,"
        "operating time, running time, run time, service time, service life, time in service,"
        "time on test, test time, elapsed time, observed time, state end time, time to f or s,"
        "mileage, odometer, distance, usage, hour meter, zeit, alter, lebensdauer, laufzeit,"
        "betriebszeit, betriebsdauer, standzeit, dauer, laufleistung, temps, durée, durée de vie,"
        "temps de fonctionnement, kilométrage, tiempo, edad, vida, vida útil, duración,"
        "tiempo de falla, tiempo de fallo, tiempo hasta el fallo, kilometraje"
    ),
    "lower": _header_names(
        f"{_STARTS}, lower, low, lo, min, minimum, earliest, lowest, left, lower bound,"
        "lower limit, interval start, untere, unten, untergrenze, untere grenze, frühestens,"
        "inférieur, borne inférieure, au plus tôt, inferior, límite inferior, mínimo"
    ),
    "mode": _header_names(
        "mode, modal, modal value, most likely, likely, most plausible, most probable, peak,"
        "best guess, best estimate, center, centre, middle, mid, modus, modalwert, mitte,"
        "wahrscheinlich, wahrscheinlichster wert, plus probable, le plus probable, moda,"
        "más probable"
    ),
    "core_start": _header_names(
        "core start, core from, core lower, core low, core min, kernanfang"
    ),
    "core_end": _header_names("core end, core to, core upper, core high, core max, kernende"),
    "upper": _header_names(
        f"{_ENDS}, upper, high, hi, max, maximum, latest, highest, right, upper bound,"
        "upper limit, interval end, obere, oben, obergrenze, obere grenze, spätestens, supérieur,"
        "borne supérieure, au plus tard, superior, límite superior, máximo"
    ),
    "installed": _header_names(
        f"{_STARTS}, installed, install, installation, commissioned, commissioning, in service,"
        "put in service, service start, start up, started, fitted, deployed, eingebaut, einbau,"
        "installiert, inbetriebnahme, mise en service, installé, pose, instalado, instalación,"
        "puesta en servicio, puesta en marcha"
    ),
    "last_seen_good": _header_names(
        "last seen good, last known good, last good, last ok, last seen ok, last seen,"
        "last seen working, last inspected, last inspection, last good inspection, last checked,"
        "last check, zuletzt in ordnung, zuletzt ok, zuletzt intakt, letzte prüfung,"
        "letzte inspektion, dernière inspection, dernier contrôle, última inspección,"
        "última revisión"
    ),
    "failed": _header_names(
        f"{_FAILED}, {_FAILURE_TIMES}, fail, found failed, failure found, breakdown,"
        "malfunction start"
    ),
    "retired": _header_names(
        f"{_ENDS}, {_TAKEN_OUT}, retired, retirement, removal, replaced, replacement, ended,"
        "decommissioned, out of service, ausbau, stillgelegt, stilllegung, dépose, retirada, baja"
    ),
    "status": _header_names(
        f"{_FAILED_FLAGS}, {_SUSPENDED_FLAGS}, status, state, censor, cens, censoring, f s,"
        "f or s, f c, state f or s, event type, failure status, censoring status,"
        "censoring indicator, censor code, outcome, delta, failures, zustand, zensierung, état,"
        "statut, censure, estado, censura"
    ),
    "count": _header_names(
        "count, counts, n, qty, quantity, frequency, freq, units, number of units, no of units,"
        "unit count, number in state, number in group, failures, number failed, n failed,"
        "number of failures, no of failures, anzahl, menge, stück, stückzahl, häufigkeit, nombre,"
        "quantité, qté, effectif, fréquence, cantidad, frecuencia"
    ),
    "cause": _header_names(
        "cause, causes, mode, failure mode, failure cause, cause of failure, mode of failure,"
        "root cause, failure reason, reason, failure code, cause code, failure type, fault,"
        "failure mechanism, subset id, ursache, ausfallursache, fehlerursache, schadensursache,"
        "ausfallart, fehlerart, ausfallgrund, grund, mode de défaillance, cause de défaillance,"
        "cause de panne, causa, modo de fallo, modo de falla, causa de fallo, causa de falla,"
        "motivo"
    ),
    "removals": _header_names(
        f"{_TAKEN_OUT}, removals, removal, withdrawals, units removed, number removed, r, ri,"
        "suspensions, number suspended, number censored, entnahmen, entnommen, retraits, retiros"
    ),
    "entry": _header_names(
        "entry, entry age, age at entry, entered, truncation, left truncation, truncated at,"
        "observed from, observed since, eintritt, eintrittsalter, entrée, entrada"
    ),
    "unit": _header_names("unit, units, time unit, time units, uom, einheit, unité, unidad"),
}

# Headers that often mean something else, and so give way to a rival for the same role.
AMBIGUOUS_HEADERS = _header_names(
    "t, n, r, units, state, event, observed, outcome, delta, reason, grund, motivo, fault,"
    "subset id, nombre, mode, duration, dauer, distance, usage"
)
# Headers of counts that may also give the frequency of a fatigue test.
FREQUENCIES = _header_names("frequency, freq, fréquence, frecuencia")
# Status headers that say what a 1 or a yes means. "Censor" does not: programs disagree on it.
YES_IS_FAILED = _header_names(_FAILED_FLAGS)
YES_IS_SUSPENDED = _header_names(_SUSPENDED_FLAGS)
# Headers of counts where a life table has both: so many failed, so many suspended.
FAILED_COUNTS = _header_names(f"{_FAILED}, failures")
SUSPENDED_COUNTS = _header_names(_SUSPENDED_COUNTS)
# Headers of removals that, over nothing but 0 and 1, may be a status instead.
REMOVALS_OR_STATUS = _header_names(f"{_TAKEN_OUT}, suspensions, entnommen")
# These may head the start of an interval or, beside a status, the start of observation.
START_HEADERS = _header_names(_STARTS)

# What may be added to a unit or a time word in a header: "cycles to failure", "asset age".
AGE_QUALIFIERS = _header_names(
    "to failure, at failure, until failure, before failure, to fail, failure, in service,"
    "in operation, of operation, of service, on test, operating, operation, running, run, service,"
    "engine, flight, total, survived, elapsed, bis ausfall, bis zum ausfall, de fonctionnement,"
    "de service, de funcionamiento, de operación, de servicio, observed, asset, equipment,"
    "component, current, accumulated"
)
# Alone, these do not head ages: "Year" is a calendar year, and "Tag" (day) an asset's tag.
AMBIGUOUS_UNITS = keywords(
    "year, month, week, day, hour, minute, second, yr, wk, mo, y, d, s, ms, mi, an, min, sec, std,"
    "jahr, monat, woche, tag, stunde, jour, mois, semaine, heure, año, mes, semana, día, hora,"
    "rev, revolution, meter, metre, ops, operations, starts, tours"
)
TIME_WORDS = keywords("time, age, life, lifetime, t, zeit, temps, tiempo")
DATE_WORDS = keywords(
    "date, datetime, timestamp, dt, datum, fecha, on, at, since, of, am, de, d, le"
)
# A header with one of these words is worth a warning when its column is left out.
ROLE_HINTS: dict[Role, frozenset[str]] = {
    "count": keywords("count, qty, quantity, frequency, freq, anzahl, quantité, cantidad"),
    "status": keywords("status, censored, censor, censoring, suspended, zustand, état, estado"),
    "entry": keywords("entry, truncation, truncated"),
}

# The words below are looked for anywhere in a header, so each is a single word.
COUNT_WORDS = keywords(
    "n, no, nb, nr, num, number, count, counts, qty, quantity, freq, frequency, anzahl, menge,"
    "nombre, quantité, número, cantidad"
)
FAILURE_WORDS = keywords(
    "failure, failures, failed, fail, fails, event, events, deaths, dead, ausfall, ausfälle,"
    "ausgefallen, ausfallzeit, ausfallzeiten, défaillance, défaillances, pannes, fallo, fallos,"
    "falla, fallas"
)
SUSPENSION_WORDS = keywords(
    "suspension, suspensions, suspended, susp, censored, censor, censoring, cens, survivors,"
    "survivor, survived, surviving, unfailed, runouts, zensiert, zensierte, durchläufer, censuré,"
    "censurés, censurado, censurados, suspensiones"
)
UNIT_WORDS = keywords(
    "units, items, parts, pieces, specimens, samples, observations, obs, cases, subjects, devices,"
    "teile, einheiten, unités, pièces, unidades, piezas"
)
LINKING_WORDS = keywords("of, the, to, at, right, de, d, der, von, 1")
AGE_WORDS = TIME_WORDS | keywords("times, ages, lives, lifetimes, zeiten, tiempos, data")
ID_WORDS = keywords("id, no, nr, num, number, name, nummer, numéro, número")
# A column under one of these names single things, so its rows are not groups of units.
ASSET_WORDS = keywords(
    "asset, equipment, equip, system, sys, machine, unit, tag, serial, sn, vin, device, vehicle,"
    "truck, bus, engine, motor, pump, compressor, turbine, valve, aircraft, subject, specimen,"
    "functional, anlage, maschine, gerät, pumpe, fahrzeug, seriennummer, seriennr, équipement,"
    "matricule, série, equipo, máquina"
)
# A header with one of these words explains why its column has no role, and so spares a warning.
# A column under any other header is judged by its cells, so a missing word cannot hide a warning.
DESCRIPTIVE_WORDS = keywords(
    "supplier, vendor, manufacturer, maker, make, brand, model, design, material, version, colour,"
    "color, batch, lot, group, note, notes, comment, comments, remark, remarks, description, line,"
    "plant, site, location, area, building, hall, station, bay, rack, slot, position, side, shift,"
    "operator, technician, inspector, customer, country, region, department, priority, job, order,"
    "ticket, row, index, cost, price, temperature, temp, celsius, kelvin, fahrenheit, volts, volt,"
    "voltage, kv, humidity, pressure, stress, load, speed, rpm, lieferant, hersteller, modell,"
    "charge, gruppe, bemerkung, kommentar, notiz, linie, werk, standort, halle, schicht, auftrag,"
    "kosten, temperatur, spannung, fournisseur, fabricant, modèle, groupe, remarque, commentaire,"
    "ligne, usine, coût, température, tension, proveedor, fabricante, modelo, lote, grupo, nota,"
    "notas, comentario, observaciones, línea, planta, turno, coste, temperatura"
)
# With one of these the header is not merely descriptive, as in "Batch size" or "Hours on line".
LIFE_DATA_WORDS = (
    AGE_WORDS
    | FAILURE_WORDS
    | SUSPENSION_WORDS
    | UNIT_WORDS
    | (COUNT_WORDS - ID_WORDS)
    | ROLE_HINTS["status"]
    | ROLE_HINTS["entry"]
    | keywords("size, state, result, outcome, condition, start, end, stop, removed, of")
)
# Ages under these are read off a meter that a repair does not set back.
CUMULATIVE_WORDS = keywords(
    "cumulative, cumulated, cum, accumulated, total, odometer, meter, event"
)
# Ages under these are lives already, even if an asset has several.
LIFE_WORDS = keywords(
    "life, lives, lifetime, lifetimes, ttf, tbf, between, to, duration, lebensdauer, standzeit,"
    "dauer, durée, vie, vida, duración"
)
