"""A model as the compiled loops see it, and their scratch arrays.

A model's *values* are, for each component, the coefficients of μ and then ln σ; and last the
threshold or the share, if it has one. θ holds those values that are not fixed.

Derivatives are taken in *local coordinates*: (a, b) for each component, in which a step changes z
to (1 + b)·z − a. They do not depend on the time unit, and the log-likelihood is concave in them
for exact times and intervals, which it is not in (μ, ln σ).
"""

import math
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from fuzzlife.arrays import Layout, Matrix, Vector
from fuzzlife.compiled import inlined, linked
from fuzzlife.data.sample import ROW, Rows
from fuzzlife.families.family import call_bend

# How the components combine, and what the last value is.
SERIES = 0  # Each is a cause of failure, and there is no further value.
THRESHOLD = 1  # One component describes x − threshold. The value is in units of `time_unit`.
LIMITED = 2  # Only a share of the units can fail. The value is its logarithm.
MIXTURE = 3  # A unit belongs to one of two components. The value is the first one's log odds.

# How a step in local coordinates moves an element of θ.
LOCATION = 0  # By the step times the new σ.
LOG_SIGMA = 1  # So that 1/σ grows by the factor 1 + step.
PLAIN = 2  # By the step.

# An element of θ. `place` is its index among the values. A location's σ is the element
# `log_sigma_at` of θ or, if that is −1, the constant `sigma`.
COORDINATE = np.dtype(
    [
        ("role", "i8"),
        ("place", "i8"),
        ("log_sigma_at", "i8"),
        ("sigma", "f8"),
        ("lower", "f8"),
        ("upper", "f8"),
    ]
)
# One component at the present θ and covariates. The first four are the addresses of its base's
# functions. μ includes `coupling`·ln σ, which is 0 unless a gamma's scale is fixed. The density
# bends at ln x = μ + `bend`, over a distance of `bend_width`.
COMPONENT = np.dtype(
    [
        *[(name, "i8") for name in ("log_density", "log_survival", "log_mean", "find_bend")],
        *[(name, "f8") for name in ("coupling", "mu", "log_sigma", "sigma", "inverse_sigma")],
        *[(name, "f8") for name in ("bend", "bend_width", "log_share")],
    ]
)
# A row's probability is the sum over its nodes of weight·exp(log_factor)·g(u), where u = ln x and
# g is the density of failing from `cause`, or the reliability if that is SURVIVED.
# `share` is the node's part of that sum.
NODE = np.dtype(
    [("u", "f8"), ("weight", "f8"), ("log_factor", "f8"), ("share", "f8"), ("cause", "i8")]
)

Coordinates: TypeAlias = Annotated[Any, Layout(COORDINATE, 1)]
Component: TypeAlias = Annotated[Any, Layout(COMPONENT, 0)]
Components: TypeAlias = Annotated[Any, Layout(COMPONENT, 1)]
Nodes: TypeAlias = Annotated[Any, Layout(NODE, 1)]

_NODES_PER_COMPONENT = 2048
_NO_ROWS = np.empty((0, 0))


class Structure(NamedTuple):
    """`values` has the fixed values in place. `design` has a row for each covariate pattern."""

    combination: int
    time_unit: float
    design: Matrix
    coordinates: Coordinates
    values: Vector
    components: Components


class Workspace(NamedTuple):
    """A structure whose last two arrays may be written to, followed by scratch."""

    combination: int
    time_unit: float
    design: Matrix
    coordinates: Coordinates
    values: Vector
    components: Components
    nodes: Nodes
    # For a row less the threshold, and for its entry.
    spare_rows: Rows
    # For one row, in each component's (a, b) and the further value: the information, followed by
    # the score and a spare row.
    row_terms: Matrix
    # The same for the whole sample, in all the values, without the spare row.
    totals: Matrix
    # The results, in the coordinates of θ.
    score: Vector
    information: Matrix
    # Unless it is empty, this gets each row's score in all the values, and then its log-likelihood.
    by_row: Matrix


def make_workspace(structure: Structure, rows_kept: int = 0) -> Workspace:
    combination, time_unit, design, coordinates, values, components = structure
    slots, size = 2 * len(components) + 1, len(coordinates)
    return Workspace(
        combination,
        time_unit,
        design,
        coordinates,
        values.copy(),
        components.copy(),
        np.empty(_NODES_PER_COMPONENT * len(components), NODE),
        np.zeros(2, ROW),
        np.empty((slots + 2, slots)),
        np.empty((len(values) + 1, len(values))),
        np.empty(size),
        np.empty((size, size)),
        np.zeros((rows_kept, len(values) + 1)) if rows_kept else _NO_ROWS,
    )


@linked
def set_theta(
    combination: int,
    coordinates: Coordinates,
    values: Vector,
    components: Components,
    theta: Vector,
) -> None:
    """Fill `values`, and all of `components` but μ."""
    for p in range(len(theta)):
        values[coordinates[p].place] = theta[p]
    width = (len(values) - (combination != SERIES)) // len(components)
    for k in range(len(components)):
        component = components[k]
        log_sigma = values[(k + 1) * width - 1]
        if log_sigma != component.log_sigma:
            component.log_sigma, component.sigma = log_sigma, math.exp(log_sigma)
            component.inverse_sigma = 1 / component.sigma
            bend, bend_width = 0.0, 1.0
            if component.find_bend:
                bend, bend_width = call_bend(component.find_bend, component.sigma)
            component.bend = bend * component.sigma
            component.bend_width = bend_width * component.sigma
        if combination == LIMITED:
            component.log_share = values[-1]
        elif combination == MIXTURE:
            component.log_share = -math.log1p(math.exp(values[-1] if k else -values[-1]))


@inlined
def set_locations(components: Components, first: int, values: Vector, covariates: Vector) -> None:
    """Set μ for these covariates. `components` are the model's from the `first` on."""
    for k in range(len(components)):
        start = (first + k) * (len(covariates) + 1)
        mu = components[k].coupling * components[k].log_sigma
        for d in range(len(covariates)):
            mu += covariates[d] * values[start + d]
        components[k].mu = mu
