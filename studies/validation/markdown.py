"""The pieces that the page is made of."""

import inspect
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from studies.validation.figures import Comparison

FIELD_NAMES = {"average": "average", "mse": "MSE"}


@dataclass(frozen=True)
class Table:
    """A diagnosis uses settings inferred from the printed figures, so it counts as no evidence."""

    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    is_diagnosis: bool = False

    def __str__(self) -> str:
        lines = [self.headers, ["---"] * len(self.headers), *self.rows]
        return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


Block = str | Table


@dataclass
class Verdicts:
    """Checks rates against their targets, and remembers the misses that chance cannot explain."""

    misses: list[str] = field(default_factory=list)

    def holds(
        self, what: object, rate: float, samples: int, lowest: float = 0, highest: float = 1
    ) -> bool:
        target = min(max(rate, lowest), highest)
        if abs(rate - target) > 2 * (target * (1 - target) / samples) ** 0.5:
            self.misses.append(f"{what}: {rate:.3f}, where the target is {target:g}.")
        return rate == target


def bold_unless(holds: bool, text: str) -> str:
    return text if holds else f"**{text}**"


def render(blocks: Sequence[Block]) -> str:
    return "\n\n".join(inspect.cleandoc(str(block)) for block in blocks) + "\n"


def comparisons_in(blocks: Sequence[Block]) -> list[Comparison]:
    tables = [block for block in blocks if isinstance(block, Table) and not block.is_diagnosis]
    rows = [row for table in tables for row in table.rows]
    return [cell for row in rows for cell in row if isinstance(cell, Comparison)]


def show_removals(removals: Sequence[int]) -> str:
    """(0×4, 15) for four zeros and then a 15."""
    runs = [(removed, len(list(run))) for removed, run in itertools.groupby(removals)]
    parts = [f"{removed}×{times}" if times > 1 else f"{removed}" for removed, times in runs]
    return f"({', '.join(parts)})"
