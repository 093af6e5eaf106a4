"""Whether the failures can tell the covariates' effects apart."""

import numpy as np

from fuzzlife.arrays import Flags, Floats
from fuzzlife.data.sample import Sample
from fuzzlife.errors import NotIdentifiableError
from fuzzlife.models.parameters import Parametrisation

# A column is taken for a combination of others if less than this share of its square is its own.
_COLLINEAR = 1e-10


def require_identified(model: Parametrisation, sample: Sample) -> None:
    """Each coefficient must rest on failures. Suspensions alone only bound it on one side."""
    for cause in range(sample.causes):
        failed = sample.is_of_cause(cause) & ~sample.times.is_open
        columns = _dependent_columns(model, _gram_matrix(model, sample, failed))
        if columns:  # If the columns depend on each other for all units, that is the plainer fault.
            _require_independent_columns(model, sample)
        if columns and failed.any():
            whose = f" of cause {model.cause_names[cause]!r}" if model.cause_names else ""
            raise NotIdentifiableError(_explain(model, columns, whose))


def _require_independent_columns(model: Parametrisation, sample: Sample) -> None:
    columns = _dependent_columns(model, _gram_matrix(model, sample, sample.weights > 0))
    if not columns:
        return
    *others, last = _covariates(model, columns)
    fault = f"follows from {' and '.join(others)} (they are collinear)"
    raise NotIdentifiableError(
        f"The covariate {last} {fault if others else 'has the same value for every unit'}, so the "
        "data cannot show an effect of its own. Leave it out of `covariates`, add units at which "
        "it differs, or give its coefficient under `fixed`."
    )


def unconstrained_directions(model: Parametrisation, sample: Sample, cause: int) -> Floats:
    """Changes of the free coefficients that move no failure with an earliest and a latest time."""
    times = sample.times
    is_two_sided = sample.is_of_cause(cause) & ~times.is_open & (times.earliest > 0)
    gram = _gram_matrix(model, sample, is_two_sided)
    free = np.isnan(model.structure.values[: len(gram)])
    values, vectors = np.linalg.eigh(gram[np.ix_(free, free)])
    return np.asarray(vectors.T[values <= _COLLINEAR * gram[0, 0]])


def _dependent_columns(model: Parametrisation, gram: Floats) -> list[int]:
    """The first free column that earlier ones explain, after those of them that it involves."""
    free = np.flatnonzero(np.isnan(model.structure.values[: len(gram)]))
    for count in range(1, len(free)):
        earlier, column = free[:count], free[count]
        weights = np.linalg.lstsq(gram[np.ix_(earlier, earlier)], gram[earlier, column])[0]
        if gram[column, column] - weights @ gram[earlier, column] <= _COLLINEAR * gram[0, 0]:
            return [int(each) for each in (*earlier[np.abs(weights) > 1e-6], column) if each]
    return []


def _gram_matrix(model: Parametrisation, sample: Sample, which: Flags) -> Floats:
    matrix = model.design.matrix
    is_used = np.bincount(sample.rows["pattern"][which], minlength=len(matrix)) > 0
    used = matrix.compress(is_used, axis=0)
    return np.asarray(used.T @ used)


def _covariates(model: Parametrisation, columns: list[int]) -> list[str]:
    return list(dict.fromkeys(repr(model.design.terms[each - 1].covariate) for each in columns))


def _explain(model: Parametrisation, columns: list[int], whose: str) -> str:
    *others, last = _covariates(model, columns)
    term = model.design.terms[columns[-1] - 1]
    if others:
        fault = f"Among the failures{whose}, {last} follows from {' and '.join(others)}"
    elif term.name != term.covariate:
        fault = f"A group of {last} has no failure{whose}"
        return (
            f"{fault}, so its life has no estimate. Use `by_group`, which answers for the other "
            "groups, or leave that group's units out."
        )
    else:
        fault = f"All failures{whose} occurred at one value of {last}"
    return (
        f"{fault}, so they cannot show how life depends on it. Add failures at another value, "
        f'give its coefficient if you know it (`fixed: {{"{term.name}": …}}`), or run an `mcmc` '
        "job with a prior on that coefficient."
    )
