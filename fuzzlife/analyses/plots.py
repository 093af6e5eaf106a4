"""What a probability plot shows: the failures and the fitted model, on the family's paper."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzlife.analyses.checking.problems import make_problem, observe, quietly
from fuzzlife.analyses.checking.work import check_request_work, method_work
from fuzzlife.analyses.writing.caveats import caveats
from fuzzlife.analyses.writing.rows import answer_fields
from fuzzlife.arrays import Floats
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.families import WEIBULL
from fuzzlife.inference.methods import solve
from fuzzlife.inference.nonparametric.plotting_positions import PlottedFailures, plotting_positions
from fuzzlife.inference.quantities.listing import Subject, Wanted, reliability_at
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.limits import Limits
from fuzzlife.models.distribution import Distribution
from fuzzlife.models.model import Model
from fuzzlife.schemas.requests import PlotOptions
from fuzzlife.schemas.results import Caveat

_POINTS = 40


@dataclass(frozen=True)
class ProbabilityPlot:
    """`reliabilities` has the fitted value, and the band's lower and upper end, at each of `times`.

    An end that is open or was not asked for is NaN.
    """

    family: str
    unit: str | None
    cause_names: tuple[str, ...]
    failures: PlottedFailures
    times: Floats
    reliabilities: Floats
    warnings: list[Caveat]
    paper: Distribution

    def heights(self, cumulative_hazards: Floats) -> Floats:
        """Where these lie on the vertical axis, on which the family is a straight line."""
        return self.paper.log_time_at(cumulative_hazards)


@quietly
def probability_plot(request: PlotOptions, limits: Limits) -> ProbabilityPlot:
    observations = observe(request, limits)
    failures = plotting_positions(observations.sample)
    times = _grid(failures.times)
    problem = make_problem(request, observations, Wanted(curves=True))
    model = problem.model
    subject = Subject(model, model.design.conditions[0])
    problem = replace(
        problem, quantities=Quantities(model, [reliability_at(subject, each) for each in times])
    )
    check_request_work(method_work(problem, "newton", request.intervals), limits)

    estimates = solve(problem, "newton", request.intervals)
    answer = answer_fields(
        problem,
        observations,
        "newton",
        estimates,
        caveats(problem, observations, "newton", estimates),
    )
    rows = [(row.value, row.lower, row.upper) for row in answer["estimates"]]
    standard = np.zeros(len(model.design.terms) + 2)
    standard[-1] = model.by_component(problem.fit.theta)[0, -1] * bool(model.family.base.bend)
    plain = Model(WEIBULL if model.family.fixed_sigma else model.family)
    return ProbabilityPlot(
        model.family.name,
        observations.unit,
        model.cause_names,
        failures,
        times,
        np.array(rows, dtype=float).T,
        answer["warnings"],
        plain.distribution(standard[-2:]),
    )


def _grid(failures: FuzzyTimes) -> Floats:
    """A little wider than the failures, but not down to the zero at which one may start."""
    reach = np.concatenate(
        [failures.low - failures.left, failures.modal, failures.high + failures.right]
    )
    reach = reach[reach > 0] if (reach > 0).any() else np.ones(1)
    earliest = max(
        reach.min(), failures.modal.min(where=failures.modal > 0, initial=reach.max()) / 10
    )
    margin = max((reach.max() / earliest) ** 0.15, 1.02)
    return np.geomspace(earliest / margin, reach.max() * margin, _POINTS)
