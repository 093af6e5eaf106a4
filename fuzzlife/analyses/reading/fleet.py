"""The units that a forecast is about."""

from collections.abc import Iterator
from dataclasses import replace

from fuzzlife.analyses.reading.listed import Listed, list_dataset
from fuzzlife.analyses.reading.observations import Observations
from fuzzlife.data.plans import Plan
from fuzzlife.data.times import FuzzyTimes
from fuzzlife.errors import InvalidRequestError
from fuzzlife.limits import Limits
from fuzzlife.schemas.dataset import Dataset
from fuzzlife.schemas.decisions import ForecastRequest
from fuzzlife.schemas.results import Caveat

_AS_SUSPENSIONS, _AS_FLEET = "/dataset/suspensions", "/fleet"


def read_fleet(
    request: ForecastRequest, observations: Observations | None, limits: Limits
) -> tuple[Listed, list[Caveat]]:
    fleet: Listed | None
    if request.fleet is not None:
        limits.check(
            "max_rows", len(request.fleet), "rows of the fleet", "Merge equal rows with `count`."
        )
        dataset = Dataset.model_construct(
            unit=observations.unit if observations else None, suspensions=request.fleet
        )
        try:
            listing = list_dataset(dataset, None)
        except InvalidRequestError as refusal:
            mistakes = [
                replace(each, pointer=each.pointer.replace(_AS_SUSPENSIONS, _AS_FLEET))
                for each in refusal.mistakes
            ]
            raise InvalidRequestError(
                refusal.detail.replace(_AS_SUSPENSIONS, _AS_FLEET), mistakes
            ) from None
        fleet, warnings = replace(listing.suspended, name="fleet", root=""), listing.warnings
    elif observations is None:
        fleet, warnings = None, []
    else:
        fleet = _still_running(observations)
        warnings = list(_fleet_assumed(fleet, observations.plan))
    if fleet is None or not len(fleet.counts):
        raise InvalidRequestError.at(
            "/fleet",
            "No unit is in service. List the running units' ages under `fleet`; "
            '[{"time": 0, "count": 50}] is fifty new ones.',
        )
    return fleet, warnings


def _still_running(observations: Observations) -> Listed:
    listed, implied = observations.listing.suspended, observations.sample.suspensions
    if observations.plan is None:
        return listed
    ages = implied.times.low
    return Listed("suspensions", FuzzyTimes.exact(ages), ages >= 0, implied.weights, 0 * ages, {})


def _fleet_assumed(fleet: Listed, plan: Plan | None) -> Iterator[Caveat]:
    """Warn where the data show that not every suspension is still running."""
    names = [each for each in fleet.ids.tolist() if each is not None] if fleet.ids else []
    if len(set(names)) < len(names):
        sign = "some assets have several, so some of those lives have ended"
    elif plan is not None and len(fleet.counts) > 1:
        sign = "the `scheme` withdrew some of them during the test"
    else:
        return
    message = (
        f"Every suspension was taken to be a unit that is still running. But {sign}, and this "
        "forecast may be too high. List the ages of the running units under `fleet`."
    )
    yield Caveat(code="fleet_assumed", message=message)
