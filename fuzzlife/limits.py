"""Bounds on what one request may ask for."""

from dataclasses import dataclass

from fuzzlife.errors import LimitExceededError


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The service sets each of these from `FUZZLIFE_` and the name in capitals."""

    max_rows: int = 250_000
    max_causes: int = 20
    max_covariates: int = 10
    # The values of a group, and the conditions to report at.
    max_levels: int = 50
    max_times: int = 1_000
    max_unpacked_bytes: int = 200_000_000
    # Work is counted in nodes of the likelihood's integrals: see fuzzlife.analyses.checking.work.
    max_request_work: int = 2_000_000_000
    max_job_work: int = 100_000_000_000
    # Numbers that a job keeps until it ends: resamples or draws, times quantities.
    max_job_values: int = 10_000_000

    def check(self, name: str, amount: float, what: str, remedy: str) -> None:
        """Refuse an `amount` of `what` that is past the limit called `name`."""
        limit = getattr(self, name)
        if amount > limit:
            raise LimitExceededError(
                f"{amount:,.0f} {what} is past the limit of {limit:,} "
                f"(setting FUZZLIFE_{name.upper()}). {remedy}"
            )


DEFAULT_LIMITS = Limits()
