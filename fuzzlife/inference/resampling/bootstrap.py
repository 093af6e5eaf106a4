"""Bootstrap intervals from the resamples' estimates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from fuzzlife.arrays import Floats
from fuzzlife.data.plans import Plan
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.resampling import acceleration
from fuzzlife.inference.resampling.resampler import Replicates, Resampler

_FEWEST_FITTED = 5


@dataclass(frozen=True)
class BcaCorrection:
    """z₀ and a for each quantity, and the shares of resamples below the two ends."""

    bias: Floats
    acceleration: Floats
    probabilities: Floats


@dataclass(frozen=True)
class Bootstrap:
    resampler: Resampler
    plan: Plan | None
    intervals: Sequence[str]
    acceleration: str
    confidence: Confidence

    @property
    def _simulates_scores(self) -> bool:
        is_parametric = self.resampler.test is not None
        return is_parametric and self.acceleration == "score" and "bca" in self.intervals

    def replicate(self, resamples: int, rng: np.random.Generator) -> Replicates:
        return self.resampler.replicate(
            resamples,
            rng,
            with_scores=self._simulates_scores,
            with_pivots="studentized" in self.intervals,
        )

    def summarise(self, replicates: Replicates) -> tuple[dict[str, Bounds], BcaCorrection | None]:
        if replicates.is_fitted.sum() < _FEWEST_FITTED:
            raise NotIdentifiableError(
                "Almost no resample has an estimate: the data hold too few distinct failures. "
                "Ask `POST /v1/estimates` for the `calibrated` interval, which needs no resamples."
            )
        linear, levels = self.resampler.linear, self.confidence.probabilities[:, None]
        centres = replicates.centres[replicates.is_fitted]
        ranked = np.sort(centres, axis=0)
        ends, correction = {}, None
        for kind in self.intervals:
            if kind == "percentile":
                ends[kind] = quantiles(ranked, levels)
            elif kind == "bca":
                correction = self._correct(replicates, centres)
                ends[kind] = quantiles(ranked, correction.probabilities)
            else:
                pivots = np.sort(replicates.pivots, axis=0)
                ends[kind] = linear.centres - linear.errors * quantiles(pivots, levels[::-1])
        is_certain = linear.errors == 0
        return {
            kind: Bounds(linear.quantities.natural(np.where(is_certain, linear.centres, at)))
            for kind, at in ends.items()
        }, correction

    def _correct(self, replicates: Replicates, centres: Floats) -> BcaCorrection:
        fit, linear = self.resampler.fit, self.resampler.linear
        if self._simulates_scores:
            accelerations = acceleration.from_simulated_scores(linear, replicates.scores)
        elif self.acceleration == "score":
            accelerations = acceleration.from_unit_scores(fit, linear)
        else:
            accelerations = acceleration.from_jackknife(fit, linear, self.plan)
        # Resamples equal to the estimate, up to the solver's tolerance, count half.
        gaps = (centres - linear.centres) / linear.errors
        below = (gaps < -1e-6).mean(axis=0) + (np.abs(gaps) <= 1e-6).mean(axis=0) / 2
        bias = np.where((below > 0) & (below < 1), ndtri(below), np.nan)
        shifted = bias + ndtri(self.confidence.probabilities)[:, None]
        # Past the formula's pole, the end lies beyond every resample.
        stretch = 1 / np.maximum(1 - accelerations * shifted, 1e-300)
        return BcaCorrection(bias, accelerations, ndtr(bias + shifted * stretch))


def quantiles(ranked: Floats, probabilities: Floats) -> Floats:
    """Column by column, at rank p·(B + 1), which makes a pivot's coverage exact. Skips NaN."""
    sizes = (~np.isnan(ranked)).sum(axis=0)
    last = np.maximum(sizes - 1, 0)
    position = np.clip(np.nan_to_num(probabilities) * (sizes + 1) - 1, 0, last)
    index = position.astype(int)
    below = np.take_along_axis(ranked, index, axis=0)
    above = np.take_along_axis(ranked, np.minimum(index + 1, last), axis=0)
    share = position - index
    between = np.where(share > 0, (1 - share) * below + share * above, below)
    return np.where(np.isnan(probabilities), np.nan, between)
