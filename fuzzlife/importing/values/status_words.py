"""The words that tell a failure from a suspension."""

import re
from functools import lru_cache

from fuzzlife.importing.grid.cells import Cell, as_text
from fuzzlife.importing.spelling import keyword, keywords

FAILED = keywords(
    "f, failed, failure, fail, fails, broken, broke, breakdown, dead, died, defective, faulty,"
    "event, exact, observed, uncensored, not censored, not ok, nok, ausgefallen, ausfall, defekt,"
    "kaputt, n i o, nio, défaillant, défaillante, défaillance, panne, en panne, hs, cassé, fallo,"
    "falla, fallado, fallada, fallido, averiado, averiada, avería, roto"
)
# These say that a time is censored, but not on which side.
CENSORED = keywords("c, censored, censor, cens, zensiert, censuré, censurée, censurado, censurada")
# These are statuses in a status column, and may be anything elsewhere.
AMBIGUOUS = keywords("s, c, ok, good, active, aktiv, actif, activo, i o, io, passed, pass")
SUSPENDED = (
    CENSORED
    | AMBIGUOUS
    | keywords(
        "suspended, suspension, susp, right censored, running, still running, working,"
        "still working, operating, operational, in operation, in service, still in service,"
        "in use, survived, survivor, surviving, alive, intact, not failed, no failure, unfailed,"
        "runout, run out, withdrawn, in betrieb, läuft, läuft noch, laufend, intakt, in ordnung,"
        "nicht ausgefallen, kein ausfall, suspendiert, durchläufer, en service, en marche,"
        "en fonctionnement, fonctionne, suspendu, suspendue, survivant, en servicio, funcionando,"
        "en funcionamiento, operando, operativo, operativa, suspendido, suspendida, sin fallo,"
        "sin falla"
    )
)
# Failed some time before the row's time; failed between its two ends; had not failed by then.
LEFT = keywords(
    "left, left censored, leftcensored, left censoring, lcensored, failed before, linkszensiert,"
    "links zensiert, censuré à gauche, censurée à gauche, censurado por la izquierda"
)
INTERVAL = keywords(
    "interval, interval censored, intervalcensored, interval censoring, icensored, intervall,"
    "intervallzensiert, intervalle, censuré par intervalle, intervalo, censurado por intervalo"
)
RIGHT = keywords(
    "right, right censored, rightcensored, right censoring, rcensored, rechtszensiert,"
    "rechts zensiert, censuré à droite, censurée à droite, censurado por la derecha"
)
# Outside a status column these may be the sides of a machine, or a kind of maintenance.
SIDES = keywords("left, right, interval, intervall, intervalle, intervalo")
# These initials count only if several occur, since one alone is ambiguous: R may mean repaired.
CENSORING_LETTERS = {"l": "left", "i": "interval", "r": "right", "e": "exact"}

# The events of a maintenance log. A part that was replaced had not failed.
INSTALLED = keywords(
    "installed, install, installation, commissioned, commissioning, fitted, new, start, start up,"
    "startup, put in service, eingebaut, einbau, installiert, inbetriebnahme, mise en service,"
    "installé, pose, instalado, instalación, puesta en servicio, puesta en marcha"
)
PREVENTIVE = keywords(
    "preventive, preventative, preventive replacement, preventative replacement,"
    "planned replacement, scheduled replacement, preventively replaced, vorbeugend, präventiv,"
    "vorbeugender tausch, préventif, préventive, remplacement préventif, preventivo,"
    "cambio preventivo"
)
# These are read as preventive replacements, with a warning: they may have renewed nothing, or have
# followed a failure.
MAINTAINED = keywords(
    "pm, planned, scheduled, preventive maintenance, preventative maintenance, overhaul,"
    "overhauled, replaced, replacement, renewed, getauscht, austausch, remplacé, reemplazado"
)
CORRECTIVE = keywords(
    "corrective, corrective maintenance, corrective replacement, cm, unplanned, unscheduled,"
    "korrektiv, correctif, curatif, correctivo"
)
# No further life follows these.
ENDED = keywords(
    "end, ended, end of observation, end of study, end of test, retired, decommissioned, scrapped,"
    "sold, withdrawn, ende, stillgelegt, fin, retiré, retirado, baja"
)
# These suspend a life, but do not say whether the asset was renewed, retired or left to run.
UNEXPLAINED_SUSPENSIONS = (
    CENSORED
    | RIGHT
    | keywords(
        "s, suspended, suspension, susp, suspendiert, suspendu, suspendue, suspendido, suspendida"
    )
)

YES = keywords("1, yes, y, true, t, x, ja, j, wahr, oui, vrai, sí, verdadero")
NO = keywords("0, no, n, false, nein, falsch, non, faux, falso")
# Letters that are a yes or a no only beside their opposite: T/F, S/N (sí) and O/N (oui). Each has
# that opposite, and whether it is the yes.
PAIRED_LETTERS = {"f": ("t", False), "s": ("n", True), "o": ("n", True)}

_LONGEST_STATUS = 200
_WHOLE_NUMBER = re.compile(r"(-?[0-9]+)(?:[.,]0+)?")


def status_key(cell: Cell) -> str:
    """One spelling for "Failed", "failed." and "FAILED", and one for 1 and "1.0"."""
    return _key(as_text(cell)[:_LONGEST_STATUS])


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    if number := _WHOLE_NUMBER.fullmatch(text):
        return number[1]
    # Punctuation is kept in the doubtful "Failed?", and in a cell that is only a sign such as +.
    return text.casefold() if "?" in text else keyword(text) or text


def is_flag(cell: Cell) -> bool:
    key = status_key(cell)
    return key in YES or key in NO
