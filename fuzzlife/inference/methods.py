"""Each estimator that needs no resampling, behind one call."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.plans import Plan
from fuzzlife.data.sample import Sample
from fuzzlife.inference.bayesian.bayes import estimate_bayes
from fuzzlife.inference.bayesian.lindley import estimate_lindley
from fuzzlife.inference.bayesian.posterior import Posterior
from fuzzlife.inference.bayesian.priors import Prior
from fuzzlife.inference.bayesian.propriety import make_proper
from fuzzlife.inference.estimates import Bounds, Confidence, Estimates
from fuzzlife.inference.estimators.cae import estimate_cae
from fuzzlife.inference.estimators.em import fit_em
from fuzzlife.inference.estimators.fit import Fit, fit_newton
from fuzzlife.inference.estimators.moments import estimate_moments
from fuzzlife.inference.intervals.calibrated import calibrated
from fuzzlife.inference.intervals.chi_square import chi_square, chi_square_without_failures
from fuzzlife.inference.intervals.profile import likelihood_ratio
from fuzzlife.inference.intervals.wald import Linearised, log_wald, wald
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.lazy import lazy
from fuzzlife.models.model import Model


@dataclass(frozen=True)
class Problem:
    """A sample, a model for it, and what is asked. The methods share its fit."""

    model: Model
    sample: Sample
    plan: Plan | None
    priors: Sequence[Prior]
    quantities: Quantities
    confidence: Confidence

    def asking(self, quantities: Quantities, confidence: Confidence | None = None) -> "Problem":
        """The same problem with other questions, and without fitting it again."""
        other = replace(self, quantities=quantities, confidence=confidence or self.confidence)
        vars(other)["fit"] = self.fit
        return other

    @lazy
    def fit(self) -> Fit:
        return fit_newton(self.model, self.sample)

    @lazy
    def linear(self) -> Linearised:
        return Linearised.at(self.quantities, self.fit.theta, self.fit.information)

    @lazy
    def posterior(self) -> Posterior:
        return make_proper(Posterior(self.model, self.sample, self.priors))


def solve(problem: Problem, method: str, intervals: Sequence[str]) -> Estimates:
    """The method and the intervals must apply to the problem."""
    if "chi_square" in intervals and not problem.sample.failure_count:
        return _bound_without_failures(problem, intervals)
    match method:
        case "newton":
            return _at_maximum(problem, problem.fit, problem.linear, intervals)
        case "em":
            fit = fit_em(problem.fit)
            linear = Linearised.at(problem.quantities, fit.theta, fit.information)
            return _at_maximum(problem, fit, linear, intervals)
        case "cae":
            return _plugged_in(problem, estimate_cae(problem.model, problem.sample))
        case "moments":
            return _plugged_in(problem, estimate_moments(problem.fit))
        case "lindley":
            return estimate_lindley(problem.fit, problem.posterior, problem.quantities)
        case "bayes":
            return estimate_bayes(
                problem.posterior, problem.quantities, intervals, problem.confidence
            )
    raise ValueError(f"unknown method {method!r}")


def _at_maximum(
    problem: Problem, fit: Fit, linear: Linearised, intervals: Sequence[str]
) -> Estimates:
    confidence = problem.confidence
    finders = {
        "likelihood_ratio": lambda: likelihood_ratio(fit, linear, confidence),
        "calibrated": lambda: calibrated(fit, linear, confidence),
        "wald": lambda: wald(linear, confidence),
        "log_wald": lambda: log_wald(linear, confidence),
        "chi_square": lambda: chi_square(fit, problem.plan, linear, confidence),
    }
    bounds = {kind: finders[kind]() for kind in intervals}
    return Estimates(linear.values, linear.std_errors, bounds, fit.log_likelihood, fit.iterations)


def _plugged_in(problem: Problem, theta: Floats) -> Estimates:
    value = float(problem.model.log_likelihood(problem.sample, theta)[0])
    values = problem.quantities.values(theta)
    return Estimates(values, log_likelihood=value if np.isfinite(value) else None)


def _bound_without_failures(problem: Problem, intervals: Sequence[str]) -> Estimates:
    quantities = problem.quantities
    bounds = dict.fromkeys(intervals, Bounds(np.full((2, len(quantities)), np.nan)))
    bounds["chi_square"] = chi_square_without_failures(
        problem.sample, quantities, problem.confidence
    )
    values = np.where(quantities.is_constant, bounds["chi_square"].ends[0], np.nan)
    return Estimates(values, intervals=bounds)
