"""The unit of a dataset that names units only in its words, such as "30 days"."""

from fuzzlife.analyses.reading.times import TimeReader
from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.values.units import common_unit
from fuzzlife.schemas.dataset import Dataset, Suspension
from fuzzlife.schemas.plans import HybridScheme, Type1Scheme
from fuzzlife.schemas.results import Caveat


def choose_unit(dataset: Dataset, reader: TimeReader) -> tuple[str | None, list[Caveat]]:
    """The choice depends on which units are named, and never on the order of the rows."""
    rows = (*dataset.failures, *dataset.suspensions)
    times = [row.time if isinstance(row, Suspension) else row for row in rows]
    phrases = [time for time in times if isinstance(time, str)]
    units = reader.units_named(phrases)
    named = {unit for unit in units if unit}
    if not named:
        return None, []
    has_bare_numbers = None in units or len(phrases) < len(times) or _has_other_ages(dataset)
    try:
        unit = common_unit(named, has_bare_numbers=has_bare_numbers)
    except ValueError as error:
        raise InvalidRequestError.at("/dataset/unit", str(error)) from None
    if has_bare_numbers:
        message = (
            f"Numbers without a unit were taken to be in {unit}, which other times name. If they "
            "are not, set the dataset's `unit` to theirs."
        )
    elif len(named) > 1:
        message = (
            f"The times name several units. The request and the answer are in the smallest, "
            f"{unit}. Set the dataset's `unit` to choose another."
        )
    else:
        return unit, []
    return unit, [Caveat(code="assumed_unit", message=message)]


def _has_other_ages(dataset: Dataset) -> bool:
    """Whether an entry, a time limit or the size of a rule also needs the unit."""
    rows = (*dataset.failures, *dataset.suspensions)
    return (
        any(isinstance(row, Suspension) and row.entry for row in rows)
        or isinstance(dataset.scheme, Type1Scheme | HybridScheme)
        or (dataset.imprecision is not None and dataset.imprecision.type != "relative")
    )
