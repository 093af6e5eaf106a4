"""What a plot of the Cox–Snell residuals shows. Under the right model they are exponential."""

from dataclasses import dataclass
from functools import reduce

from fuzzlife.analyses.checking.problems import quietly
from fuzzlife.analyses.plots.fitted import Fitted, Summary
from fuzzlife.analyses.plots.marks import Marks, residuals
from fuzzlife.analyses.plots.stress import Stress
from fuzzlife.data.sample import Sample


@dataclass(frozen=True)
class ResidualPlot:
    """`ranked` has all residuals at their plotting positions, and `placed` at their stress."""

    summary: Summary
    ranked: Marks
    stress: Stress | None
    placed: list[Marks]


@quietly
def residual_plot(fitted: Fitted) -> ResidualPlot:
    stress = Stress.of(fitted)
    samples = {group.label: residuals(problem) for group, problem in fitted.groups}
    placed = [
        Marks.placed(sample, stress.places_in(fitted, label))
        for label, sample in samples.items()
        if stress
    ]
    pooled = reduce(Sample.joined, samples.values()).merged()
    return ResidualPlot(fitted.solve({})[1], Marks.ranked(pooled), stress, placed)
