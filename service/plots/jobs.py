"""A finished job's bootstrap or posterior density, and an MCMC trace."""

from collections.abc import Sequence
from functools import partial
from typing import TypeVar

from matplotlib.axes import Axes

from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.schemas.job_results import (
    Density,
    JobResult,
    McmcDiagnostics,
    SimulationDiagnostics,
    Trace,
)
from fuzzlife.schemas.results import RowKey
from service.plots.canvas import ACCENT, INK, SERIES, label, render, with_unit
from service.schemas import JobPlotQuery

Drawn = TypeVar("Drawn", bound=RowKey)

_IN_TIME_UNITS = ("scale", "mean_life", "b_life", "mean_remaining_life")


def plot_job(result: JobResult, query: JobPlotQuery, image_format: str) -> bytes:
    diagnostics = result.diagnostics
    if isinstance(diagnostics, SimulationDiagnostics):
        raise MethodNotApplicableError("A simulation has no plot. Its `performance` is a table.")
    if query.kind == "density":
        density = _choose(diagnostics.densities, query)
        return render(partial(_draw_density, result, density), image_format)
    if not isinstance(diagnostics, McmcDiagnostics):
        raise MethodNotApplicableError.at("/kind", "Only MCMC has a trace. Ask for `density`.")
    return render(partial(_draw_trace, result, _choose(diagnostics.traces, query)), image_format)


def _choose(available: Sequence[Drawn], query: JobPlotQuery) -> Drawn:
    matching = [
        each
        for each in available
        if query.quantity in (None, each.quantity)
        and query.cause in (None, each.cause)
        and query.at in (None, each.at)
    ]
    if not matching:
        offer = "; ".join(_name(each) for each in available) or "nothing that varies"
        raise InvalidRequestError.at("/quantity", f"The job has no such plot. It has: {offer}.")
    # A quantity named without a cause is the whole unit's, where it has one.
    return min(matching, key=lambda each: bool(query.quantity) and each.cause != query.cause)


def _name(key: RowKey) -> str:
    name = key.quantity.replace("_", " ")
    if key.at is not None:
        name = f"B{key.at:g} life" if key.quantity == "b_life" else f"{name} at {key.at:g}"
    return name if key.cause is None else f"{name} of {label(key.cause)}"


def _axis_name(result: JobResult, key: RowKey) -> str:
    return with_unit(_name(key), result.unit if key.quantity in _IN_TIME_UNITS else None)


def _draw_density(result: JobResult, density: Density, axes: Axes) -> None:
    axes.fill_between(density.x, density.density, step="mid", color=ACCENT, alpha=0.35, lw=0)
    rows = [
        row
        for row in result.estimates
        if (row.quantity, row.cause, row.at) == (density.quantity, density.cause, density.at)
    ]
    if rows[0].value is not None:
        axes.axvline(rows[0].value, color=INK, linewidth=1.5, label="Estimate")
    gap = max(density.density) / 25
    for index, row in enumerate(each for each in rows if each.interval and each.level):
        ends = [density.x[0] if row.lower is None else row.lower]
        ends.append(density.x[-1] if row.upper is None else row.upper)
        name = f"{100 * (row.level or 0):g} % {row.interval}"
        axes.plot(ends, [-gap * (index + 1)] * 2, color=SERIES[index], linewidth=3, label=name)
    source = "Bootstrap" if result.method == "bootstrap" else "Posterior"
    axes.set(title=f"{source} distribution", xlabel=_axis_name(result, density), yticks=[])


def _draw_trace(result: JobResult, trace: Trace, axes: Axes) -> None:
    for index, chain in enumerate(trace.chains):
        axes.plot(trace.draw, chain, color=SERIES[index % len(SERIES)], linewidth=0.7, alpha=0.8)
    axes.set(title="Trace of each chain", xlabel="Draw", ylabel=_axis_name(result, trace))
