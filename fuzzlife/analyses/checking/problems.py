"""A request into the problem that the estimators solve."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fuzzlife.analyses.checking.models import model_for
from fuzzlife.analyses.checking.priors import read_priors
from fuzzlife.analyses.reading.observations import Observations, read_dataset
from fuzzlife.errors import InvalidRequestError
from fuzzlife.inference.estimates import Confidence
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.quantities.listing import Wanted, list_quantities
from fuzzlife.limits import Limits
from fuzzlife.models.design import NO_COVARIATES
from fuzzlife.models.model import Model
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.decisions import DecisionRequest
from fuzzlife.schemas.models import CovariateOptions
from fuzzlife.schemas.priors import GammaPrior, NormalPrior
from fuzzlife.schemas.requests import DataRequest, FitOptions, ReportOptions

# Infinite and undefined values are expected on the way, and each is reported where it ends up.
quietly = np.errstate(all="ignore")

# A dashboard asks the same again and again, and listing takes as long as a small fit.
_kept_quantities = lru_cache(maxsize=128)(list_quantities)
_MOST_KEPT = 20


def observe(request: DataRequest | DecisionRequest, limits: Limits) -> Observations:
    assert isinstance(request, CovariateOptions)
    return read_dataset(dataset_of(request.dataset), request, limits)


def dataset_of(dataset: Dataset | None) -> Dataset:
    if dataset is None:
        raise InvalidRequestError.at(
            "/dataset_name", "Only the service stores datasets. Give `dataset` itself."
        )
    return dataset


def wanted_by(options: ReportOptions, limits: Limits) -> Wanted:
    check_times(options.times, options.age, len(options.b_lives), limits)
    times, b_lives = (tuple(dict.fromkeys(each)) for each in (options.times, options.b_lives))
    return Wanted(times, b_lives, options.age)


def check_times(times: Sequence[float], age: float | None, others: int, limits: Limits) -> None:
    limits.check("max_times", len(times) + others, "times and B-lives", "Ask for fewer at once.")
    for index, time in enumerate(times):
        if age is not None and time < age:
            raise InvalidRequestError.at(
                f"/times/{index}",
                f"`times` count from new, so none can lie before `age`. For {time:g} more after "
                f"the age of {age:g}, give {age + time:g}.",
            )


def make_problem(
    options: FitOptions,
    observations: Observations,
    wanted: Wanted,
    priors: Sequence[GammaPrior | NormalPrior] = (),
) -> Problem:
    model = model_for(options, observations)
    quantities = (_kept_quantities if _is_usual(model, wanted) else list_quantities)(model, wanted)
    sample, confidence = observations.sample, Confidence(options.level, options.sides)
    return Problem(
        model, sample, observations.plan, read_priors(priors, model), quantities, confidence
    )


def _is_usual(model: Model, wanted: Wanted) -> bool:
    """Whether it is small, and its model is one that is itself kept between requests."""
    is_kept = type(model) is Model and model.design is NO_COVARIATES and not model.fixed
    return is_kept and model.causes * (1 + len(wanted.times) + len(wanted.b_lives)) <= _MOST_KEPT
