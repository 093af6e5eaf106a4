"""The five families of lifetime distributions, on three base distributions."""

from fuzzlife.compiled import compiled
from fuzzlife.families import extreme_value, logistic, normal
from fuzzlife.families.family import LOG_SIGMA, MU, Family, Parameter

_SHAPE_AND_SCALE = (Parameter("shape", LOG_SIGMA, factor=-1), Parameter("scale", MU))

EXPONENTIAL = Family("exponential", extreme_value.BASE, (Parameter("rate", MU, -1),), 1.0)
RAYLEIGH = Family("rayleigh", extreme_value.BASE, (Parameter("rate", MU, -2),), 0.5)
WEIBULL = Family("weibull", extreme_value.BASE, _SHAPE_AND_SCALE)
LOGNORMAL = Family(
    "lognormal",
    normal.BASE,
    (Parameter("mu", MU, is_positive=False), Parameter("sigma", LOG_SIGMA)),
)
LOGLOGISTIC = Family("loglogistic", logistic.BASE, _SHAPE_AND_SCALE)

FAMILIES = {each.name: each for each in (EXPONENTIAL, RAYLEIGH, WEIBULL, LOGNORMAL, LOGLOGISTIC)}


@compiled
def base_terms(base: int, z: float) -> tuple[float, float, float, float, float]:
    """The `terms` of the base distribution with this code."""
    if base == extreme_value.CODE:
        return extreme_value.terms(z)
    if base == logistic.CODE:
        return logistic.terms(z)
    return normal.terms(z)
