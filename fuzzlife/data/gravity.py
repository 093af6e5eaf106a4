"""Centres of gravity of fuzzy times, which are cut at a `floor`: zero, or the unit's entry."""

import numpy as np
from scipy.special import erf

from fuzzlife.arrays import Floats, Integers
from fuzzlife.data.times import FLANKS, GAUSSIAN, LINEAR, PARABOLIC, FuzzyTimes

_MOST_KINKS = 200


def centres_of_gravity(times: FuzzyTimes, floor: Floats) -> Floats:
    """Each time's own centre."""
    uncut = np.divide(times.low - floor, times.left, where=times.left > 0, out=floor * 0.0)
    left_area, left_moment = _flank_integrals(times.flank, uncut)
    right_area, right_moment = _flank_integrals(times.flank, np.full(floor.shape, np.inf))
    core = times.high - times.low
    area = times.left * left_area + core + times.right * right_area
    about_low = (
        core**2 / 2
        + times.right * (core * right_area + times.right * right_moment)
        - times.left**2 * left_moment
    )
    return times.low + np.divide(about_low, area, where=area > 0, out=np.zeros(area.shape))


def centre_of_average(times: FuzzyTimes, floor: Floats, weights: Floats) -> float:
    """Average the times as fuzzy numbers, α-cut by α-cut, and take the centre of that."""
    shares = weights / weights.sum()
    room = times.low - floor
    kinks = times.membership(floor)[(times.left > 0) & (room < times.reach * times.left)]
    alphas, alpha_weights = _nodes_between(kinks)
    below, above = np.zeros((2, len(alphas)))
    for flank in FLANKS.values():
        own = times.flank == flank
        spreads = spreads_at(flank, alphas)
        above += spreads * (shares[own] @ times.right[own])
        sloped = own & (times.left > 0)
        limits, lengths = room[sloped] / times.left[sloped], shares[sloped] * times.left[sloped]
        below += _sum_of_capped(spreads, limits, lengths)
    widths = alpha_weights * (shares @ (times.high - times.low) + below + above)
    shift = widths @ (above - below) / 2 / widths.sum() if widths.any() else 0.0
    return float(shares @ times.modal + shift)


def _flank_integrals(flank: Integers, up_to: Floats) -> tuple[Floats, Floats]:
    """∫ m(t) dt and ∫ t·m(t) dt from the core out to `up_to` spreads."""
    t = np.minimum(up_to, 1)
    kinds = [flank == LINEAR, flank == PARABOLIC, flank == GAUSSIAN]
    areas = [t - t**2 / 2, t - t**3 / 3, np.sqrt(np.pi / 2) * erf(up_to / np.sqrt(2))]
    moments = [t**2 / 2 - t**3 / 3, t**2 / 2 - t**4 / 4, -np.expm1(-(up_to**2) / 2)]
    return np.select(kinds, areas), np.select(kinds, moments)


def spreads_at(flank: int, alphas: Floats) -> Floats:
    """How many spreads from the core the membership has fallen to α."""
    if flank == GAUSSIAN:
        return np.asarray(np.sqrt(-2 * np.log(alphas)))
    return np.sqrt(1 - alphas) if flank == PARABOLIC else 1 - alphas


def _sum_of_capped(values: Floats, caps: Floats, weights: Floats) -> Floats:
    """Σ weight·min(value, cap) for each value, without a table of every pair."""
    order = np.argsort(caps)
    caps, weights = caps[order], weights[order]
    capped = np.searchsorted(caps, values)
    at_cap = np.concatenate([[0], np.cumsum(weights * caps)])
    still_free = np.concatenate([np.cumsum(weights[::-1])[::-1], [0]])
    return np.asarray(at_cap[capped] + values * still_free[capped])


def _nodes_between(kinks: Floats) -> tuple[Floats, Floats]:
    """A tanh-sinh rule on (0, 1), restarted at each kink; it copes with the flanks' roots."""
    kinks = np.unique(kinks)
    edges = np.concatenate([[0], kinks[:: len(kinks) // _MOST_KINKS + 1], [1]])
    t, spacing = np.linspace(-3, 3, 41, retstep=True)
    stretched = np.pi * np.sinh(t)
    points = 1 / (1 + np.exp(-stretched))
    weights = spacing * np.pi * np.cosh(t) * points * (1 - points)
    widths = np.diff(edges)[:, None]
    alphas = np.clip(edges[:-1, None] + widths * points, 1e-300, 1)
    return alphas.ravel(), (widths * weights).ravel()
