"""How many of a fleet's units will fail, with a prediction interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit

from fuzzlife.arrays import Floats, Integers
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.inference.decisions.expected_failures import Units
from fuzzlife.inference.decisions.prediction import (
    MANY_FAILURES,
    WEIGHTS,
    ConfidenceDistribution,
    Counts,
    confidence_distributions,
)
from fuzzlife.inference.estimates import Bounds, Confidence, Estimates
from fuzzlife.inference.estimators.fit import Fit, fit_newton
from fuzzlife.inference.intervals.wald import Linearised
from fuzzlife.inference.quantities.table import Quantities, Quantity
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.engine import evaluate_rows
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model
from fuzzlife.models.parameters import Key

# The expected number sums over every row. How it changes with θ is found from this many of them.
_ROWS, _ROWS_WITH_RENEWAL, _ROWS_FOR_VALUES = 100, 24, 1000
# So many of a dataset's suspensions stand for all of them in the search along the profile.
_SUSPENSIONS = 200
# The renewal equation is solved in so many steps for each interquartile range of life.
_STEPS_PER_RANGE = 8
MOST_RANGES = 300


@dataclass(frozen=True)
class Forecast:
    """A fleet's failures under a known model or, with `fit`, under an estimated one."""

    model: Model
    theta: Floats
    fit: Fit | None
    units: Units
    horizons: Sequence[float]
    renewal: bool

    @lazy
    def reached(self) -> Floats:
        """Each row's cumulative hazard so far."""
        return self._life.cumulative_hazard(self.units.ages)

    @lazy
    def probabilities(self) -> Floats:
        """Each row's chance of failing within each horizon, with the axes (horizon, row)."""
        later = self._life.cumulative_hazard(np.add.outer(self.horizons, self.units.ages))
        return -np.expm1(self.reached - later)

    @lazy
    def interquartile_range(self) -> float:
        """That of a new unit's life, under the harshest covariates of the fleet."""
        covariates = self.units.covariates[np.argmax(self.probabilities[-1])]
        life = Distribution(self.model.structure, self.theta, covariates)
        first, third = np.exp(life.log_time_at(np.log([4 / 3, 4])))
        return float(third - first) if third < math.inf else math.inf

    @lazy
    def keys(self) -> list[Key]:
        """Each cause's failures, unless units are renewed; then those of all causes."""
        model = self.model
        causes = [*(() if self.renewal or model.causes == 1 else model.cause_names), None]
        label = None if model.design.terms else model.design.conditions[0].label
        return [Key("failures", cause, at, label) for cause in causes for at in self.horizons]

    def estimates(self, confidence: Confidence) -> Estimates:
        """The interval also holds if the vague times' most plausible values are the true ones.

        A flank may reach past the age at which its unit would last have been seen. The fit then
        takes wear-out to be steeper than it is, and the lower end alone would be too high.
        """
        found, sharp = self._estimates(confidence), _without_flanks(self.fit)
        if sharp is not None:
            ends = found.intervals["prediction"].ends
            other = replace(self, theta=sharp.theta, fit=sharp)._estimates(confidence)
            lower, upper = other.intervals["prediction"].ends
            ends[:] = np.minimum(ends[0], lower), np.maximum(ends[1], upper)
        return found

    def _estimates(self, confidence: Confidence) -> Estimates:
        total = float(self.units.counts.sum())
        means, dispersions = np.array([self._moments(key) for key in self.keys]).T
        counts = [
            Counts(np.array([mean]), np.array([dispersion]), np.ones(1))
            for mean, dispersion in zip(means, dispersions, strict=True)
        ]
        errors = None
        if self.fit is not None and self.model.size:
            rows = _ROWS_WITH_RENEWAL if self.renewal else _ROWS
            quantities = Quantities(self.model, [self._quantity(key, rows) for key in self.keys])
            fit = _with_fewer_suspensions(self.fit)
            linear = Linearised.at(quantities, fit.theta, fit.information)
            errors = linear.errors * means * (1 if self.renewal else 1 - means / total)
            uncertain = self._uncertain_renewals if self.renewal else self._uncertain_failures
            counts = list(map(uncertain, self.keys, counts, confidence_distributions(fit, linear)))
        ends = [each.interval(confidence, math.inf if self.renewal else total) for each in counts]
        return Estimates(means, errors, {"prediction": Bounds(np.array(ends, dtype=float).T)})

    def _uncertain_failures(self, _: Key, fitted: Counts, share: ConfidenceDistribution) -> Counts:
        """The count's distribution at each value of the share that fails."""
        total = self.units.counts.sum()
        means = total * expit(logit(fitted.means / total) + share.shifts)
        # Units with unequal chances vary less than equal ones, by about the same odds throughout.
        odds = (1 - fitted.dispersions) / np.maximum(fitted.dispersions, 1e-300)
        return Counts(means, 1 / (1 + odds * np.exp(share.shifts)), WEIGHTS)

    def _uncertain_renewals(self, key: Key, fitted: Counts, mean: ConfidenceDistribution) -> Counts:
        """The count's distribution at each value of its mean, under the best θ for that value."""
        pair = [self._quantity(key, _ROWS_WITH_RENEWAL, variance=each) for each in (False, True)]
        means, variances = Quantities(self.model, pair).values(mean.profile).T
        ratios = np.where(np.isfinite(variances / means), variances / means, fitted.dispersions)
        return Counts(fitted.means * np.exp(mean.shifts), mean.interpolate(ratios), WEIGHTS)

    def _moments(self, key: Key) -> tuple[float, float]:
        """The count's mean, and its variance over that."""
        counts, chances = self.units.counts, self._chances(key)
        mean = float(counts @ chances)
        if not mean > 0:
            return 0.0, 1.0
        dispersion = float(counts @ (chances * (1 - chances))) / mean
        if key.cause is None and not self.renewal:
            return mean, dispersion
        chosen = self._chosen(key, _ROWS_FOR_VALUES)
        if not self.renewal:
            whole, own = self._values(
                chosen.failing(self.model, key), self._quantity(key, _ROWS_FOR_VALUES)
            )
            return mean * own / whole, 1 - (1 - dispersion) * own / whole
        steps = min(max(4 * self._steps(key), 240), 2400)
        first, renewed, variance = self._values(
            chosen.failing(self.model, key),
            chosen.renewals(self.model, key, steps),
            chosen.renewals(self.model, key, steps, variance=True),
        )
        return mean * renewed / first, variance / renewed

    def _quantity(self, key: Key, rows: int, *, variance: bool = False) -> Quantity:
        chosen = self._chosen(key, rows)
        if self.renewal:
            steps = min(max(self._steps(key), 16), 600)
            return chosen.renewals(self.model, key, steps, variance=variance)
        cause = None if key.cause is None else self.model.cause_names.index(key.cause)
        return chosen.failing(self.model, key, cause)

    def _chosen(self, key: Key, rows: int) -> Units:
        units = self.units
        if len(units.ages) <= rows:
            return units
        order = self._order
        chosen, counts = representatives(units.counts[order], self._chances(key)[order], rows)
        return Units(units.ages[order[chosen]], counts, units.covariates[order[chosen]])

    def _chances(self, key: Key) -> Floats:
        return np.asarray(self.probabilities[list(self.horizons).index(key.at or 0)])

    def _steps(self, key: Key) -> int:
        return math.ceil(_STEPS_PER_RANGE * (key.at or 0) / self.interquartile_range)

    def _values(self, *quantities: Quantity) -> list[float]:
        return [float(each) for each in Quantities(self.model, quantities).values(self.theta)]

    @lazy
    def _life(self) -> Distribution:
        covariates = self.units.covariates if self.model.design.terms else self.units.covariates[0]
        return Distribution(self.model.structure, self.theta, covariates)

    @lazy
    def _order(self) -> Integers:
        """Like rows next to each other, so that evenly spaced ones represent them well."""
        if not self.model.design.terms:
            return np.argsort(self.units.ages)
        locations = self.units.covariates @ self.model.by_component(self.theta)[0, :-1]
        return np.lexsort([self.units.ages, locations])


def representatives(counts: Floats, risks: Floats, rows: int) -> tuple[Integers, Floats]:
    """A systematic sample of rows, mostly in proportion to their risk; and what each stands for."""
    sizes = risks + 0.3 * (counts @ risks) / counts.sum() + 1e-300
    reach = np.cumsum(counts * sizes)
    chosen, times = np.unique(
        np.searchsorted(reach, (np.arange(rows) + 0.5) * reach[-1] / rows), return_counts=True
    )
    return chosen, times * reach[-1] / rows / sizes[chosen]


def _without_flanks(fit: Fit | None) -> Fit | None:
    """The fit to the failures' cores, where they have flanks, are few, and have a maximum."""
    if fit is None or not fit.sample.has_flanks or fit.sample.failure_count >= MANY_FAILURES:
        return None
    rows = fit.sample.rows.copy()
    # A core that ends at the unit's entry could not stand alone.
    has_core = rows["high"] > rows["entry"]
    rows["left"][has_core] = rows["right"][has_core] = 0
    try:
        return fit_newton(fit.model, replace(fit.sample, rows=rows))
    except NotIdentifiableError:
        return None


def _with_fewer_suspensions(fit: Fit) -> Fit:
    """A large fleet with few failures would otherwise make each step along the profile dear."""
    sample = fit.sample
    if sample.bounded_failures_by_cause().min() >= MANY_FAILURES:
        return fit  # No profile is needed then.
    suspensions = sample.suspensions
    if len(suspensions.rows) <= 2 * _SUSPENSIONS:
        return fit
    suspensions = suspensions.take(np.argsort(suspensions.rows["pattern"], kind="stable"))
    risks = -evaluate_rows(fit.model.structure, suspensions, fit.theta)[0]
    chosen, counts = representatives(suspensions.weights, risks, _SUSPENSIONS)
    fewer = sample.failures.joined(replace(suspensions.take(chosen), weights=counts))
    return fit_newton(fit.model, fewer)
