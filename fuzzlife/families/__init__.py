"""The families of lifetime distributions."""

from fuzzlife.families.extreme_value import EXTREME_VALUE
from fuzzlife.families.family import Family, Parameter
from fuzzlife.families.log_gamma import LOG_GAMMA
from fuzzlife.families.logistic import LOGISTIC
from fuzzlife.families.normal import NORMAL

_SHAPE_AND_SCALE = (Parameter("shape", log_sigma=-1), Parameter("scale", mu=1))

EXPONENTIAL = Family("exponential", EXTREME_VALUE, (Parameter("rate", mu=-1),), fixed_sigma=1.0)
RAYLEIGH = Family(
    "rayleigh", EXTREME_VALUE, (Parameter("rate", mu=-2),), fixed_sigma=0.5, is_eponym=True
)
WEIBULL = Family("weibull", EXTREME_VALUE, _SHAPE_AND_SCALE, is_eponym=True)
LOGNORMAL = Family(
    "lognormal", NORMAL, (Parameter("mu", mu=1, is_positive=False), Parameter("sigma", log_sigma=1))
)
LOGLOGISTIC = Family("loglogistic", LOGISTIC, _SHAPE_AND_SCALE)
GAMMA = Family(
    "gamma", LOG_GAMMA, (Parameter("shape", log_sigma=-2), Parameter("scale", mu=1, log_sigma=2))
)

FAMILIES = {
    each.name: each for each in (EXPONENTIAL, RAYLEIGH, WEIBULL, LOGNORMAL, LOGLOGISTIC, GAMMA)
}
