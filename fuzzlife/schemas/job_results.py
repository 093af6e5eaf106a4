"""What a finished job holds: the rows of an estimate, and how far to trust them."""

from typing import Literal

from fuzzlife.schemas.base import ResultModel
from fuzzlife.schemas.requests import Interval
from fuzzlife.schemas.results import EstimateResult, RowKey


class Density(RowKey):
    """A histogram of a quantity's resamples or draws."""

    x: list[float]
    """The middle of each bin."""
    density: list[float]


class Trace(RowKey):
    """A parameter's thinned draws."""

    draw: list[int]
    """The position of each kept draw in its chain."""
    chains: list[list[float]]


class BcaConstants(RowKey):
    """What the BCa interval corrected for."""

    bias_correction: float | None
    acceleration: float | None


class BootstrapDiagnostics(ResultModel):
    kind: Literal["bootstrap"] = "bootstrap"
    resampling: str
    acceleration: str | None
    """How BCa's acceleration was found; null without `bca`."""
    resamples: int
    resamples_used: int
    resamples_without_estimate: int
    resamples_missing_a_cause: int
    """Of those without an estimate, the ones in which some cause had no failure."""
    bca: list[BcaConstants]
    densities: list[Density]


class Convergence(RowKey):
    """How well the chains agree on a quantity."""

    r_hat: float | None
    """Rank-normalised split R-hat; above 1.01 is poor."""
    effective_sample_size: float | None
    """In the bulk of the posterior; below 400 is poor."""
    monte_carlo_error: float | None
    """The standard error of `value` that is due to the finite chains."""


class McmcDiagnostics(ResultModel):
    kind: Literal["mcmc"] = "mcmc"
    chains: int
    draws: int
    burn_in: int
    acceptance: float
    """The share of proposals that were accepted after burn-in."""
    r_hat: float | None
    """The worst of `convergence`."""
    effective_sample_size: float | None
    """The worst of `convergence`."""
    convergence: list[Convergence]
    traces: list[Trace]
    densities: list[Density]


class SimulationDiagnostics(ResultModel):
    kind: Literal["simulation"] = "simulation"
    replications: int
    replications_without_estimate: dict[str, int]
    """For each method."""
    observer: str | None = None
    """Null unless the request has an `observer`, `inspections` or a `field` scheme."""


class PerformanceRow(RowKey):
    """How one method and kind of interval did on one quantity."""

    method: str
    truth: float | None
    average: float | None
    bias: float | None
    mse: float | None
    interval: Interval | None
    coverage: float | None
    """The share of intervals that held the truth."""
    mean_length: float | None
    """Null for one-sided bounds, and where some interval had no end."""
    replications_used: int
    """Replications that gave this estimate and this interval."""
    bias_std_error: float | None
    """The Monte Carlo error of `bias`, and so of `average`."""
    mse_std_error: float | None
    coverage_std_error: float | None
    mean_length_std_error: float | None
    missed_below: float | None = None
    """The share of intervals that the truth lay below."""
    missed_above: float | None = None
    """The share of intervals that the truth lay above."""


class JobResult(EstimateResult):
    """A simulation's `estimates` are the test's `expected_duration` and `expected_failures`."""

    diagnostics: BootstrapDiagnostics | McmcDiagnostics | SimulationDiagnostics
    performance: list[PerformanceRow] | None = None
    """Only for a simulation."""
