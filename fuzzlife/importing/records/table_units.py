"""Which unit a table's bare numbers have, and which unit its dataset gets."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzlife.arrays import Flags
from fuzzlife.importing.findings import Findings
from fuzzlife.importing.grid.cells import as_text, is_blank
from fuzzlife.importing.grid.sheets import Grid, Row
from fuzzlife.importing.roles.columns import Column
from fuzzlife.importing.roles.headers import unit_label
from fuzzlife.importing.values.numerals import NUMERAL
from fuzzlife.importing.values.units import common_unit, convert, known_unit
from fuzzlife.importing.values.words import read_words

# Beyond this factor from every bare number, a time with a unit is no evidence of their unit.
_WIDEST_GAP = 3


@dataclass(frozen=True)
class TableUnits:
    target: str | None
    """The dataset's unit."""
    by_column: dict[int, str | None]
    """The unit of a bare number, for each column's index."""
    unit_column: Column | None = None


def decide_units(
    columns: list[Column],
    unit_column: Column | None,
    units_row: Row | None,
    grid: Grid,
    asked_for: str | None,
    findings: Findings,
) -> TableUnits:
    """A cell's own unit counts first, then its row's, its header's and the one `asked_for`."""
    stated = {column: _stated_unit(column, units_row) for column in columns}
    in_headers = list(dict.fromkeys(unit for unit in stated.values() if unit))
    target = asked_for or next(iter(in_headers), None)
    if unit_column:
        units = (known_unit(as_text(cell)) for cell in unit_column.cells.distinct[0])
        named = {unit.name for unit in units if unit}
        if named and not target:
            target = common_unit(named, has_bare_numbers=False)
            _warn_of_choice(named, target, findings)
        _warn_of_overruled_headers(stated, unit_column, named, findings)
        return TableUnits(target, {}, unit_column)

    for column, unit in stated.items():
        if unit is None and len(in_headers) > 1:
            raise column.refusal(
                None, "The other headers name different units; add this column's, as in '(h)'."
            )
        try:
            convert(1.0, unit, target)
        except ValueError as error:
            raise column.refusal(None, str(error), "unit" if asked_for else None) from None
    target = target or _unit_of_cells(columns, grid, findings)
    default = next(iter(in_headers), target)
    _warn_of_borrowed_unit(stated, default, asked_for, findings)
    return TableUnits(target, {column.index: stated[column] or default for column in columns})


def _warn_of_overruled_headers(
    stated: dict[Column, str | None], unit_column: Column, named: set[str], findings: Findings
) -> None:
    for column, unit in stated.items():
        if unit and known_unit(unit) and named - {unit}:
            findings.warn(
                "assumed_unit",
                f"The numbers under {column.quoted} were read in the units that "
                f"{unit_column.quoted} gives, and not in {unit}. If they are in {unit}, list "
                f"{unit_column.quoted} in `ignore_columns`.",
            )


def _warn_of_borrowed_unit(
    stated: dict[Column, str | None],
    borrowed: str | None,
    asked_for: str | None,
    findings: Findings,
) -> None:
    """A column without a unit takes that of the other headers, although `unit` may mean it."""
    if convert(1.0, borrowed, asked_for) == 1:
        return
    for column in (column for column, unit in stated.items() if unit is None):
        findings.warn(
            "assumed_unit",
            f"{column.quoted} names no unit, and was taken to be in {borrowed} as another header "
            f"is, not in {asked_for}. Add its own unit to its header, as in '(h)'.",
        )


def _stated_unit(column: Column, units_row: Row | None) -> str | None:
    below = unit_label(as_text(units_row.cell(column.index))) if units_row else None
    if units_row and below and column.header.unit not in (None, below):
        raise column.refusal(
            units_row.number, "The header names another unit; remove one of the two."
        )
    return below or column.header.unit


def _unit_of_cells(columns: list[Column], grid: Grid, findings: Findings) -> str | None:
    """The unit that the cells name. Bare numbers share it, if no cell names another."""
    named = {unit for each in columns for unit in map(_own_unit, each.cells.word_shapes) if unit}
    if not named:
        return None
    bare = {column: _bare_rows(column) for column in columns}
    first = next((column for column in columns if bare[column].any()), None)
    try:
        unit = common_unit(named, has_bare_numbers=first is not None)
    except ValueError as error:
        column = first or columns[0]
        raise column.refusal(
            int(grid.row_numbers[bare[column].argmax()]), str(error), "unit"
        ) from None
    if first is None:
        _warn_of_choice(named, unit, findings)
    elif named != {unit} or not _are_alike(bare):
        findings.warn(
            "assumed_unit",
            f"Numbers without a unit under {first.quoted} were taken to be in {unit}, which other "
            "cells name. If they are not, set `unit` to theirs.",
        )
    return unit


def _warn_of_choice(named: set[str], unit: str, findings: Findings) -> None:
    if len(named) > 1:
        findings.warn(
            "assumed_unit",
            f"The times have several units, and the dataset is in the smallest, {unit}. Set `unit` "
            "to choose another.",
        )


def _own_unit(text: str) -> str | None:
    """The unit that a cell names: "" for a bare time, and None for what is no time."""
    if text.count(":") == 2:
        return "h"
    return None if is_blank(text) else _unit_of_phrase(NUMERAL.sub("1", text))


@lru_cache(maxsize=1024)
def _unit_of_phrase(phrase: str) -> str | None:
    # A cell that cannot be read is refused later, with the others of its kind.
    with suppress(ValueError):
        return read_words(phrase, unit=None, spread=None).unit or ""
    return None


def _bare_rows(column: Column) -> Flags:
    if "" not in map(_own_unit, column.cells.word_shapes):
        return ~column.cells.is_word
    return ~column.cells.is_word | column.cells.where_word(lambda text: _own_unit(text) == "")


def _are_alike(bare: dict[Column, Flags]) -> bool:
    """Whether the times that name the unit are of about the size of those that do not."""
    numbers = np.concatenate([column.rough_numbers for column in bare])
    is_bare, is_number = np.concatenate(list(bare.values())), np.isfinite(numbers)
    without, with_unit = numbers[is_bare & is_number], numbers[~is_bare & is_number]
    if not (len(without) and len(with_unit)):
        return False
    return bool(without.min() / _WIDEST_GAP <= np.median(with_unit) <= without.max() * _WIDEST_GAP)
