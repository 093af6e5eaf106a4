"""Reasoned refusals. Each has a stable `code`, and says what to change."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self


@dataclass(frozen=True)
class Mistake:
    """One thing to change in the input, and where it is."""

    pointer: str
    detail: str
    # Only for a file: its row as a spreadsheet numbers it, the column's header, and the
    # option that settles what the file leaves open.
    row: int | None = None
    column: str | None = None
    parameter: str | None = None


class FuzzlifeError(Exception):
    """The base of every refusal."""

    code: ClassVar[str]

    def __init__(self, detail: str, mistakes: Iterable[Mistake] = ()) -> None:
        super().__init__(detail)
        self.detail = detail
        self.mistakes = tuple(mistakes)

    @classmethod
    def at(cls, pointer: str, detail: str) -> Self:
        """A refusal over the one value that the JSON pointer names."""
        return cls(detail, [Mistake(pointer, detail)])


class InvalidRequestError(FuzzlifeError):
    """The input is malformed or contradicts itself."""

    code = "invalid_request"


class NoFailuresError(FuzzlifeError):
    """Nothing failed, so there is no point estimate."""

    code = "no_failures"


class NotIdentifiableError(FuzzlifeError):
    """The likelihood has no finite maximum, or the posterior is improper."""

    code = "not_identifiable"


class MethodNotApplicableError(FuzzlifeError):
    """The method or interval is not defined for this model or these data."""

    code = "method_not_applicable"


class LimitExceededError(FuzzlifeError):
    """The request is past a stated limit."""

    code = "limit_exceeded"
