"""The maximum likelihood estimate, or the reason why there is none."""

from dataclasses import dataclass

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NoFailuresError, NotIdentifiableError
from fuzzlife.lazy import lazy
from fuzzlife.models.boundaries import Boundaries
from fuzzlife.models.model import Model
from fuzzlife.models.reasons import BOUND_WITHOUT_FAILURES


@dataclass(frozen=True)
class Fit:
    """A maximum. `information` is in local coordinates, and `start` is where its search began."""

    model: Model
    sample: Sample
    boundaries: Boundaries
    theta: Floats
    log_likelihood: float
    information: Floats
    iterations: int
    start: Floats

    @lazy
    def is_on_bound(self) -> bool:
        if not self.model.further_parameters:
            return False
        coordinates = self.model.structure.coordinates
        return not ((coordinates["lower"] < self.theta) & (self.theta < coordinates["upper"])).all()

    @property
    def score(self) -> Floats | float:
        return self.model.evaluate(self.sample, self.theta).score[0] if self.is_on_bound else 0.0


def fit_newton(model: Model, sample: Sample) -> Fit:
    require_failures(sample)
    boundaries = model.boundaries(sample)
    boundaries.require_maximum()
    starts, ends, best = boundaries.search
    if best is None:
        raise NotIdentifiableError(boundaries.explain(starts, ends))
    return Fit(
        model,
        sample,
        boundaries,
        theta=ends.theta[best],
        log_likelihood=float(ends.log_likelihood[best]),
        information=ends.information[best],
        iterations=int(ends.iterations[best]),
        start=starts[best],
    )


def require_failures(sample: Sample) -> None:
    if not sample.failure_count:
        raise NoFailuresError(
            "Nothing failed, so there is no point estimate. For a lower bound on life, "
            f"{BOUND_WITHOUT_FAILURES}."
        )
