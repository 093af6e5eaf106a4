"""The pieces that the page is made of."""

import inspect
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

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
