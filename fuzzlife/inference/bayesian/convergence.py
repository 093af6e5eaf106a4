"""R-hat and effective sample size, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

Draws have the axes (chain, draw).
"""

import math
from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.special import ndtri

from fuzzlife.arrays import Floats


def r_hat_and_bulk_size(draws: Floats) -> tuple[float, float]:
    """Rank-normalised split R-hat, the worse of bulk and tail; and the bulk's effective size."""
    halves = _split(draws)
    bulk = _normal_scores(halves)
    tail = _normal_scores(np.abs(halves - np.median(halves)))
    return max(_r_hat(bulk), _r_hat(tail)), _effective_size(bulk)


def error_of_mean(draws: Floats) -> float:
    return float(draws.std(ddof=1)) / math.sqrt(_effective_size(_split(draws)))


def error_of_median(draws: Floats, effective_size: float) -> float:
    """Half the distance between the quantiles one binomial standard error from ½."""
    shift = min(0.5 / math.sqrt(effective_size), 0.5)
    below, above = np.quantile(draws, [0.5 - shift, 0.5 + shift])
    return float(above - below) / 2


def _split(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    """Ties, which every rejection makes, get their average rank."""
    order = np.argsort(draws, axis=None)
    ranked = draws.ravel()[order]
    starts = np.flatnonzero(np.concatenate([[True], ranked[1:] != ranked[:-1], [True]]))
    scores = np.empty(draws.size)
    tied_scores = _scores_of_half_ranks(draws.size)[starts[:-1] + starts[1:] - 1]
    scores[order] = np.repeat(tied_scores, np.diff(starts))
    return scores.reshape(draws.shape)


@lru_cache(maxsize=1)
def _scores_of_half_ranks(size: int) -> Floats:
    return ndtri((np.arange(2 * size - 1) / 2 + 1 - 3 / 8) / (size + 1 / 4))


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and overall."""
    length = chains.shape[1]
    within = chains.var(axis=1, ddof=1).mean()
    return within, within * (length - 1) / length + chains.mean(axis=1).var(ddof=1)


def _r_hat(chains: Floats) -> float:
    within, overall = _variances(chains)
    return float(np.sqrt(overall / within))


def _effective_size(chains: Floats) -> float:
    length = chains.shape[1]
    within, overall = _variances(chains)
    if not 0 < overall < math.inf:
        return math.nan
    padded = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(chains - chains.mean(axis=1, keepdims=True), padded)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=0)
    correlation = 1 - (within - fft.irfft(power, padded)[:length] / length) / overall
    correlation[0] = 1
    # Geyer's rule: sum neighbouring pairs for as long as they stay positive and keep falling.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    kept = np.maximum(np.minimum.accumulate(pairs), 0)
    return chains.size / max(2 * float(kept.sum()) - 1, 1 / math.log10(chains.size))
