"""The words that tell a failure from a suspension."""

import re
from functools import lru_cache

from fuzzlife.importing.grid.sheets import Cell, as_text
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
VAGUE = keywords("s, c, ok, good, active, aktiv, actif, activo, i o, io, passed, pass")
SUSPENDED = (
    CENSORED
    | VAGUE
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

YES = keywords("1, yes, y, true, t, x, ja, j, wahr, oui, vrai, sí, verdadero")
NO = keywords("0, no, n, false, nein, falsch, non, faux, falso")
# Letters that are a yes or a no only beside their opposite: T/F, and S/N for sí and no.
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
    # "Failed?" is not a status, and signs such as + or ✓ are all there is to their cells.
    return text.casefold() if "?" in text else keyword(text) or text


def is_flag(cell: Cell) -> bool:
    key = status_key(cell)
    return key in YES or key in NO
