"""The logarithm of a gamma variable, standardised after Prentice (1974).

With shape k = 1/σ² and mean exp(μ), k·exp(σz) has the standard gamma distribution. z has its mode
at 0 and tends to a standard normal as σ → 0, so the gamma runs off in the same ways as the other
families. Its survival function is the regularised incomplete gamma function Q.
"""

import math

from fuzzlife.compiled import compiled
from fuzzlife.families.family import Base, Terms
from fuzzlife.families.normal import LOG_ROOT_TWO_PI, normal_tail

# The series for Q takes about √k terms. Past this k, two terms of Temme's expansion serve.
_LARGE_SHAPE = 1e4
_MOST_TERMS = 2000


@compiled
def _exp_less_tangent(w: float) -> float:
    """e^w − 1 − w, without cancellation near 0."""
    if abs(w) > 0.5:
        return math.expm1(w) - w
    total = 0.0
    for order in range(17, 2, -1):
        total = (total + 1) * w / order
    return (total + 1) * w * w / 2


@compiled
def _stirling_error(k: float) -> float:
    """ln Γ(k) less Stirling's formula for it."""
    shift = 0.0
    # ln Γ would lose digits that the derivatives in k need, so step k up to the series' range.
    while k < 15:
        shift += (k + 0.5) * math.log1p(1 / k) - 1
        k += 1
    s = 1 / (k * k)
    return shift + (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / k


@compiled
def _density_terms(z: float, sigma: float) -> Terms:
    k, w = 1 / (sigma * sigma), sigma * z
    value = -k * _exp_less_tangent(w) - LOG_ROOT_TWO_PI - _stirling_error(k)
    return value, -math.expm1(w) / sigma, -math.exp(w)


def log_density(z: float, sigma: float) -> Terms:
    return _density_terms(z, sigma)


def log_survival(z: float, sigma: float) -> Terms:
    k, w = 1 / (sigma * sigma), sigma * z
    x = k * math.exp(w)
    if x == math.inf:
        return -math.inf, -math.inf, -math.inf
    density, slope, _ = _density_terms(z, sigma)
    if k > _LARGE_SHAPE and abs(w) < 0.3:
        value = _log_q_by_temme(k, w)
    elif x < k + 1:
        value = math.log1p(-math.exp(density) / sigma * _series(k, x))
    else:
        # Here the hazard comes first, as the density and Q may both be vanishingly small.
        excess = _continued_fraction(k, x)
        hazard = sigma * (x - k + excess)
        return density - math.log(hazard), -hazard, -hazard * sigma * excess
    hazard = math.exp(density - value)
    return value, -hazard, -hazard * (hazard + slope)


@compiled
def _series(k: float, x: float) -> float:
    """(1 − Q)·Γ(k)·e^x/x^k."""
    term = total = 1 / k
    for n in range(1, _MOST_TERMS):
        term *= x / (k + n)
        total += term
        if term < 1e-17 * total:
            break
    return total


@compiled
def _continued_fraction(k: float, x: float) -> float:
    """x^k·e^(−x)/(Q·Γ(k)) − (x − k), by Legendre's fraction and Lentz's method."""
    denominator = x + 3 - k
    value, upper, lower = denominator, denominator, 0.0
    for n in range(2, _MOST_TERMS):
        denominator += 2
        lower = 1 / (denominator + n * (k - n) * lower)
        upper = denominator + n * (k - n) / upper
        value *= upper * lower
        if abs(upper * lower - 1) < 2e-16:
            break
    return 1 + (k - 1) / value


@compiled
def _log_q_by_temme(k: float, w: float) -> float:
    eta = math.copysign(math.sqrt(2 * _exp_less_tangent(w)), w)
    if abs(eta) < 0.01:
        first = -1 / 3 + eta * (1 / 12 - eta * (2 / 135 - eta * (1 / 864 + eta / 2835)))
        second = -1 / 540 - eta * (1 / 288 - eta / 378)
    else:
        excess = math.expm1(w)
        first = 1 / excess - 1 / eta
        second = 1 / eta**3 - 1 / excess**3 - 1 / excess**2 - 1 / (12 * excess)
    value, minus_hazard, _ = normal_tail(eta * math.sqrt(k))
    return value + math.log1p(-minus_hazard * (first + second / k) / math.sqrt(k))


def log_mean(sigma: float) -> float:
    return 0.0


def bend(sigma: float) -> tuple[float, float]:
    """Below a shape of 1, the density rises slowly and then drops within one unit of ln x."""
    return (2 * math.log(sigma) / sigma, 1 / sigma) if sigma > 1 else (0.0, 1.0)


LOG_GAMMA = Base(log_density, log_survival, log_mean, bend)
