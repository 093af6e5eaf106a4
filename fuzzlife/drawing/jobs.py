"""A finished job's bootstrap or posterior density, and an MCMC trace."""

from collections.abc import Sequence
from functools import partial
from typing import TypeVar

from fuzzlife.drawing.canvas import ACCENT, INK, Picture, Sheet, colour, render
from fuzzlife.drawing.words import capitalised, full_name, interval_name, with_unit
from fuzzlife.errors import InvalidRequestError, MethodNotApplicableError
from fuzzlife.schemas.job_results import (
    Density,
    JobResult,
    McmcDiagnostics,
    SimulationDiagnostics,
    Trace,
)
from fuzzlife.schemas.requests import JobPlotOptions
from fuzzlife.schemas.results import RowKey

Drawn = TypeVar("Drawn", bound=RowKey)

_KEYS = tuple(RowKey.model_fields)
_MOST_OFFERED = 40


def plot_job(result: JobResult, query: JobPlotOptions, image_format: str) -> Picture:
    diagnostics = result.diagnostics
    if isinstance(diagnostics, SimulationDiagnostics):
        raise MethodNotApplicableError("A simulation has no plot. Its `performance` is a table.")
    if query.kind == "density":
        draw = partial(_draw_density, result, _choose(diagnostics.densities, query))
    elif isinstance(diagnostics, McmcDiagnostics):
        draw = partial(_draw_trace, result, _choose(diagnostics.traces, query))
    else:
        raise MethodNotApplicableError.at("/kind", "Only MCMC has a trace. Ask for `density`.")
    return render(draw, image_format, result.warnings)


def _choose(available: Sequence[Drawn], query: JobPlotOptions) -> Drawn:
    matching = list(available)
    for key in _KEYS:
        matching = [each for each in matching if getattr(query, key) in (None, getattr(each, key))]
        if not matching:
            offer = "; ".join(map(full_name, available[:_MOST_OFFERED])) or "nothing that varies"
            raise InvalidRequestError.at(f"/{key}", f"The job has no such plot. It has: {offer}.")
    # A quantity named without a cause is the whole unit's, where it has one.
    return min(matching, key=lambda each: bool(query.quantity) and each.cause != query.cause)


def _axis_name(result: JobResult, key: RowKey) -> str:
    return with_unit(capitalised(full_name(key)), key.quantity, result.unit)


def _draw_density(result: JobResult, density: Density, sheet: Sheet) -> None:
    axes = sheet.figure.add_subplot()
    axes.fill_between(density.x, density.density, step="mid", color=ACCENT, alpha=0.35, lw=0)
    rows = [
        row
        for row in result.estimates
        if all(getattr(row, key) == getattr(density, key) for key in _KEYS)
    ]
    if rows[0].value is not None:
        sheet.explain("Estimate", axes.axvline(rows[0].value, color=INK, linewidth=1.5))
    gap = max(density.density) / 25
    for index, row in enumerate(rows, start=1):
        if row.interval and row.level and (row.lower, row.upper) != (None, None):
            ends = [density.x[0] if row.lower is None else row.lower]
            ends.append(density.x[-1] if row.upper is None else row.upper)
            drawn = axes.plot(ends, [-gap * index] * 2, color=colour(index), linewidth=3)
            sheet.explain(f"{interval_name(row.interval, row.level)} interval", *drawn)
    source = "Bootstrap" if result.method == "bootstrap" else "Posterior"
    axes.set(title=f"{source} distribution", xlabel=_axis_name(result, density), yticks=[])


def _draw_trace(result: JobResult, trace: Trace, sheet: Sheet) -> None:
    axes = sheet.figure.add_subplot()
    for index, chain in enumerate(trace.chains):
        axes.plot(trace.draw, chain, color=colour(index), linewidth=0.7, alpha=0.8)
    sheet.notes.append(
        "Each colour is a chain. Chains that have converged cover the same range, without a trend."
    )
    axes.set(title="Trace of each chain", xlabel="Draw", ylabel=_axis_name(result, trace))
