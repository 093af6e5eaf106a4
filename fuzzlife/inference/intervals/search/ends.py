"""Runs the searches for many ends of one fit's intervals."""

import math
from dataclasses import dataclass

import numpy as np

from fuzzlife.arrays import Floats, Integers, Records
from fuzzlife.compiled import entry_point
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.intervals.search.barrier import barrier_to_contour
from fuzzlife.inference.intervals.search.contour import newton_to_contour
from fuzzlife.inference.intervals.search.edges import find_edges
from fuzzlife.inference.intervals.search.r_star import (
    EMPIRICAL_FORM,
    NO_MODIFICATION,
    Modification,
)
from fuzzlife.inference.intervals.search.state import END, Search
from fuzzlife.inference.intervals.wald import Linearised
from fuzzlife.inference.quantities.evaluation import make_expansion
from fuzzlife.lazy import lazy
from fuzzlife.likelihood.cholesky import copy
from fuzzlife.likelihood.engine import newton_scratch
from fuzzlife.likelihood.workspace import LOG_SIGMA, make_workspace
from fuzzlife.models.boundaries import SIGMA_DEPTHS

# With σ past 200, lives span hundreds of decades, so that stands for σ = ∞.
_LOG_OF_VAST_SIGMA = 5.3
_FLOOR_DEPTH = SIGMA_DEPTHS[-1]
# At smaller roots than this, the Wald interval's end is the same to many digits.
_SMALLEST_ROOT = 1e-3
_NEARLY = 0.05
_NO_POINTS = np.empty((0, 0))


@dataclass(frozen=True)
class EndFinder:
    fit: Fit
    linear: Linearised
    modification: Modification = NO_MODIFICATION

    def describe(self, quantities: Integers, signs: Floats, root: Floats | float) -> Records:
        """An `END` for each of these quantities, on the side that its sign gives."""
        ends = np.empty(len(quantities), END)
        ends["quantity"], ends["root"] = quantities, root
        ends["factor"] = signs / self.linear.quantities.units[quantities]
        return ends

    def find(self, ends: Records) -> Floats:
        """Fill in the results, by a search from the estimate. Returns θ at each end."""
        return self._run(ends, _NO_POINTS, _NO_POINTS, solves_for_r_star=False)

    def find_r_star(self, ends: Records) -> None:
        """The same, but where r* equals the root. A `value` is NaN unless that was easy to find."""
        self._run(ends, _NO_POINTS, _NO_POINTS, solves_for_r_star=True)

    def find_globally(self, ends: Records) -> None:
        """Like `find`, but with a look at far parts of the region. All ends must have one root."""
        self.find(ends)
        target = self.fit.log_likelihood - ends["root"][0] ** 2 / 2
        inside = self.fit.boundaries.distant_points(self.fit.theta, target)
        if not len(inside):
            return
        edges = find_edges(self.fit, inside, target)
        # The axes are (inside point, edge, end).
        values = self.linear.quantities.unbounded(edges)[..., ends["quantity"]] * ends["factor"]
        values[np.isnan(values)] = -np.inf
        # Search again from each point that reaches farther than its neighbours, and about as far
        # as the end that was found.
        reach = np.pad(values.max(axis=1), ((1, 1), (0, 0)), constant_values=-np.inf)
        is_peak = (reach[1:-1] > reach[:-2]) & (reach[1:-1] >= reach[2:])
        margin = _NEARLY * np.nan_to_num(ends["value"] - ends["centre"], posinf=0, neginf=0)
        points, owners = np.nonzero(is_peak & ~(ends["value"] - margin >= reach[1:-1]))
        again, starts = ends[owners], edges[points, values.argmax(axis=1)[points, owners]]
        self._run(again, starts, inside[points], solves_for_r_star=False)
        np.fmax.at(ends["value"], owners, again["value"])

    def _run(
        self, ends: Records, starts: Floats, insides: Floats, *, solves_for_r_star: bool
    ) -> Floats:
        # The last row is spare, for the barrier method.
        linear, reached = self.linear, np.empty((len(ends) + 1, self.fit.model.size))
        _find_each(
            self._search,
            linear.quantities.records,
            (linear.centres, linear.errors, linear.directions),
            self.modification,
            solves_for_r_star,
            (starts, insides, reached),
            ends,
        )
        return reached[:-1]

    @lazy
    def _search(self) -> Search:
        fit, size = self.fit, self.fit.model.size
        structure = fit.boundaries.structure
        own_bounds = structure._replace(coordinates=structure.coordinates.copy())
        rows_kept = len(fit.sample.rows) if self.modification.form == EMPIRICAL_FORM else 0
        return Search(
            make_workspace(own_bounds, rows_kept),
            np.ascontiguousarray(fit.sample.rows),
            fit.sample.weights,
            self.linear.quantities.numbers,
            fit.theta,
            fit.log_likelihood,
            make_expansion(size),
            newton_scratch(size),
            curvature=np.empty((size, size)),
            slope=np.empty(size),
            outward=np.empty(size),
        )


@entry_point
def _find_each(
    search: Search,
    quantities: Records,
    linear: tuple[Floats, Floats, Floats],
    modification: Modification,
    solves_for_r_star: bool,
    points: tuple[Floats, Floats, Floats],
    ends: Records,
) -> None:
    """Try Newton's method on each end, and then the barrier method.

    Without `starts` and `insides`, the first begins at the Wald end and the second at the estimate.
    """
    (centres, errors, directions), (starts, insides, reached) = linear, points
    coordinates, step = search.work.coordinates, search.newton.step
    for e in range(len(ends)):
        end, theta = ends[e], reached[e]
        copy(starts[e] if len(starts) else search.estimate, theta)
        quantity, error = quantities[end.quantity], errors[end.quantity]
        end.centre, end.error = end.factor * centres[end.quantity], abs(end.factor) * error
        end.value, end.correction = end.centre + end.root * end.error, math.nan
        is_constant = quantity.first_element == quantity.stop_element
        if is_constant or end.root < _SMALLEST_ROOT or (error == 0 and not len(starts)):
            continue
        for p in range(len(theta)):
            wald_step = math.copysign(end.root / error, end.factor) * directions[end.quantity, p]
            step[p] = 0.0 if len(starts) else wald_step
            if coordinates[p].role == LOG_SIGMA:
                coordinates[p].lower = search.estimate[p] - _FLOOR_DEPTH
                coordinates[p].upper = max(_LOG_OF_VAST_SIGMA, search.estimate[p] + 2)
        if (len(starts) or error < math.inf) and newton_to_contour(
            search, quantity, end, theta, modification, solves_for_r_star
        ):
            continue
        end.value = math.nan
        if not solves_for_r_star and (len(starts) or math.isfinite(end.centre)):
            copy(insides[e] if len(starts) else search.estimate, theta)
            barrier_to_contour(search, quantity, end, theta, reached[-1], modification)
