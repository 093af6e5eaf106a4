"""What a model says about lifetimes, at one θ and one set of covariates."""

import math
from typing import NamedTuple

from fuzzlife.arrays import Vector
from fuzzlife.compiled import compiled, linked
from fuzzlife.data.sample import LOG_ZERO, SURVIVED
from fuzzlife.families.family import call_log_mean, call_terms
from fuzzlife.likelihood.pieces import FLAT, TIMES_X, level_piece
from fuzzlife.likelihood.quadrature import cover_piece
from fuzzlife.likelihood.series import sum_nodes
from fuzzlife.likelihood.workspace import LIMITED, MIXTURE, SERIES, Component, Components, Nodes

_MOST_STEPS = 200
# Past this cumulative hazard, ln S is too large for the area under S to keep any digits.
_LARGEST_CUMULATIVE_HAZARD = 1e6


class Lifetime(NamedTuple):
    """Below, u stands for ln(x − threshold)."""

    combination: int
    threshold: float
    components: Components
    nodes: Nodes
    # The model's values, from which μ can be set for other covariates.
    values: Vector


@compiled
def log_sum(first: float, second: float) -> float:
    larger = max(first, second)
    if math.isinf(larger):
        return larger
    return larger + math.log1p(math.exp(min(first, second) - larger))


@linked
def standard_hazards(component: Component, z: float) -> tuple[float, float]:
    """The base distribution's cumulative hazard and log hazard."""
    if math.isinf(z):
        return max(z, 0.0), z
    log_survival, slope, _ = call_terms(component.log_survival, z, component.sigma)
    if z > 0:
        return -log_survival, math.log(-slope)
    # The slope underflows long before its logarithm does.
    return -log_survival, call_terms(component.log_density, z, component.sigma)[0] - log_survival


@linked
def standard_quantile(component: Component, hazard: float) -> float:
    """The z at which the base's cumulative hazard reaches `hazard`."""
    if not 0 < hazard < math.inf:
        return math.log(hazard)
    z, lower, upper = 0.0, -math.inf, math.inf
    for _ in range(_MOST_STEPS):
        log_survival, slope, _ = call_terms(component.log_survival, z, component.sigma)
        excess = math.log(-log_survival / hazard)
        step = -excess * log_survival / slope
        if abs(step) < 1e-9 * (1 + abs(z)):
            return z + step
        lower, upper = (lower, z) if excess > 0 else (z, upper)
        z = z + step if lower < z + step < upper else (lower + upper) / 2
    return z


@linked
def hazards_at(life: Lifetime, u: float) -> tuple[float, float]:
    """The cumulative hazard, and ln of its derivative in u."""
    is_series = life.combination != LIMITED and life.combination != MIXTURE
    cumulative, log_rate, failed, log_survival = 0.0, -math.inf, 0.0, -math.inf
    if life.combination == LIMITED:
        log_survival = math.log(-math.expm1(min(life.components[0].log_share, 0.0)))
    for k in range(len(life.components)):
        component = life.components[k]
        own, log_hazard = standard_hazards(component, (u - component.mu) * component.inverse_sigma)
        log_hazard -= component.log_sigma
        if is_series:
            cumulative += own
        else:
            failed -= math.exp(component.log_share) * math.expm1(-own)
            log_survival = log_sum(log_survival, component.log_share - own)
            log_hazard = log_hazard + component.log_share - own if own < math.inf else -math.inf
        log_rate = log_sum(log_rate, log_hazard) if k else log_hazard
    if is_series:
        return cumulative, log_rate
    cumulative = -math.log1p(-failed) if failed < 0.5 else -log_survival
    return cumulative, log_rate + cumulative


@linked
def cumulative_hazard(life: Lifetime, time: float) -> float:
    if not time > life.threshold:
        return 0.0
    u, first = math.log(time - life.threshold), life.components[0]
    if life.combination == SERIES and len(life.components) == 1 and u < math.inf:
        # A fleet asks for this a million times, and needs no hazard with it.
        return -call_terms(first.log_survival, (u - first.mu) * first.inverse_sigma, first.sigma)[0]
    return hazards_at(life, u)[0]


@linked
def log_hazard(life: Lifetime, time: float) -> float:
    if time < life.threshold:
        return -math.inf
    if time > life.threshold:
        u = math.log(time - life.threshold)
        return hazards_at(life, u)[1] - u
    # Towards its start, the hazard is constant, or it vanishes or grows without bound.
    early, earlier = hazards_at(life, -1e3)[1] + 1e3, hazards_at(life, -1e5)[1] + 1e5
    return early if abs(earlier - early) < 1e-8 else (earlier - early) * math.inf


@linked
def log_time_at(life: Lifetime, hazard: float) -> float:
    """ln of the time by which the cumulative hazard reaches `hazard`."""
    if life.combination == LIMITED:
        failed = -math.expm1(-hazard) * math.exp(-life.components[0].log_share)
        hazard = -math.log1p(-failed) if failed < 1 else math.inf
    earliest, latest = math.inf, -math.inf
    for k in range(len(life.components)):
        component = life.components[k]
        alone = component.mu + component.sigma * standard_quantile(component, hazard)
        earliest, latest = min(earliest, alone), max(latest, alone)
    u = earliest
    # A mixture's quantile lies between its components', and a series system's before them all.
    lower, upper = (earliest, latest) if life.combination == MIXTURE else (-math.inf, earliest)
    for _ in range(_MOST_STEPS if len(life.components) > 1 and math.isfinite(u) else 0):
        cumulative, log_rate = hazards_at(life, u)
        excess = math.log(cumulative / hazard)
        step = -excess * math.exp(math.log(cumulative) - log_rate)
        if abs(excess) < 1e-9 or u + step == u:
            u += step
            break
        lower, upper = (lower, u) if excess > 0 else (u, upper)
        u = u + step if lower < u + step < upper else (lower + upper) / 2
    return math.log(life.threshold + math.exp(u)) if life.threshold else u


@linked
def log_area(life: Lifetime, start: float, end: float) -> float:
    """ln ∫ S(x) dx from `start` to `end`."""
    components = life.components
    total = math.log(max(min(end, life.threshold) - start, 0.0))
    if life.combination == LIMITED and components[0].log_share < 0:
        total = math.log(-math.expm1(components[0].log_share) * (end - start))
    lower = math.log(start - life.threshold) if start > life.threshold else LOG_ZERO
    upper = math.log(end - life.threshold) if end > life.threshold else LOG_ZERO
    for k in range(len(components) if life.combination == MIXTURE else 1):
        part = components[k : k + 1] if life.combination == MIXTURE else components
        total = log_sum(total, part[0].log_share + _log_series_area(part, life.nodes, lower, upper))
    return total


@compiled
def _log_series_area(components: Components, nodes: Nodes, lower: float, upper: float) -> float:
    first, inverse_sigma = components[0], 0.0
    if upper == math.inf:
        for k in range(len(components)):
            inverse_sigma += components[k].inverse_sigma
        # The causes' tails multiply, so the area is infinite if a mean with this σ is.
        log_mean = call_log_mean(first.log_mean, 1 / inverse_sigma)
        if log_mean == math.inf or (len(components) == 1 and lower == LOG_ZERO):
            return float(first.mu + log_mean)
    count = cover_piece(components, SURVIVED, level_piece(TIMES_X, 0.0, lower, upper), nodes, 0)
    return sum_nodes(components, nodes, count)


@linked
def log_mean_life(life: Lifetime, age: float) -> float:
    """ln of the mean life that remains at `age`."""
    risked = cumulative_hazard(life, age)
    if risked < _LARGEST_CUMULATIVE_HAZARD:
        return log_area(life, age, math.inf) + risked
    # The unit then fails before its hazard has had time to change.
    return -log_hazard(life, age)


@linked
def log_cause_probability(life: Lifetime, cause: int) -> float:
    """ln of the share of all units that this cause ends."""
    piece = level_piece(FLAT, 0.0, -math.inf, math.inf)
    count = cover_piece(life.components, cause, piece, life.nodes, 0)
    return sum_nodes(life.components, life.nodes, count)
