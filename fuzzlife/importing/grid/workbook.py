"""XLSX, XLS and ODS workbooks, as rows."""

import io
import json
import math
import signal
import subprocess
import sys
from typing import Any
from zipfile import ZipFile

from fuzzlife.errors import FuzzlifeError, InvalidRequestError
from fuzzlife.importing.findings import refusal
from fuzzlife.importing.grid import workbook_process
from fuzzlife.importing.grid.cells import Cell
from fuzzlife.importing.grid.sheets import Row, Sheet, check_cells
from fuzzlife.importing.grid.survey import ERROR_VALUE, Position, Survey
from fuzzlife.importing.grid.survey_xls import survey_xls
from fuzzlife.importing.grid.survey_xml import survey_ods, survey_xlsx
from fuzzlife.importing.spelling import tidy
from fuzzlife.limits import Limits
from fuzzlife.schemas.tables import FileFormat

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SMALLER_FILE = "Copy the table to a workbook of its own, or save it as CSV."

# The reader's process may take a base amount, and this many times `max_unpacked_bytes`.
_BASE_MEMORY = 200_000_000
_MEMORY_PER_UNPACKED_BYTE = 5
_READER_SECONDS = 120


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, limits: Limits) -> tuple[FileFormat, list[Sheet]]:
    try:
        file_format, surveys = _survey(content, limits)
    except FuzzlifeError:
        raise
    except Exception as error:
        # zipfile, its decompressors, expat and struct each have their own errors for damage.
        raise _unreadable() from error
    every_survey = surveys if isinstance(surveys, list) else list(surveys.values())
    check_cells(sum(survey.height * survey.width for survey in every_survey), limits)

    contents = _read_in_own_process(content, limits)
    # The surveys of the zipped formats go by the sheets' names, and those of XLS by their order.
    if isinstance(surveys, dict):
        surveys = [surveys[sheet["name"]] for sheet in contents if sheet["name"] in surveys]
    if len(surveys) != len(contents):
        raise _unreadable()
    return file_format, list(map(_sheet, contents, surveys))


def _unreadable() -> InvalidRequestError:
    return refusal(
        "This file is damaged, has a password, or is no XLSX, XLS or ODS workbook. Open it in a "
        "spreadsheet program and save it as one of those, or as CSV."
    )


def _survey(content: bytes, limits: Limits) -> tuple[FileFormat, list[Survey] | dict[str, Survey]]:
    if content.startswith(_COMPOUND_FILE):
        return "xls", survey_xls(content, limits)
    with ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.check("max_unpacked_bytes", unpacked, "unpacked bytes", _SMALLER_FILE)
        if "content.xml" in archive.namelist():
            return "ods", survey_ods(archive, limits)
        return "xlsx", survey_xlsx(archive, limits)


def _read_in_own_process(content: bytes, limits: Limits) -> list[dict[str, Any]]:
    memory = _BASE_MEMORY + _MEMORY_PER_UNPACKED_BYTE * limits.max_unpacked_bytes
    # -P keeps this folder's modules from hiding those of the standard library.
    command = [sys.executable, "-P", workbook_process.__file__, str(memory)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_READER_SECONDS)
    except subprocess.TimeoutExpired:
        raise _unreadable() from None
    if done.returncode in (workbook_process.OUT_OF_MEMORY, -signal.SIGABRT):
        limits.check("max_unpacked_bytes", memory, "or more unpacked bytes", _SMALLER_FILE)
    if done.returncode:
        raise _unreadable()
    # A long text that many cells share is stored only once in the file.
    limits.check("max_unpacked_bytes", len(done.stdout), "unpacked bytes", _SMALLER_FILE)
    sheets: list[dict[str, Any]] = json.loads(done.stdout)
    return sheets


def _sheet(content: dict[str, Any], survey: Survey) -> Sheet:
    rows = {index: list(map(_cell, values)) for index, values in content["rows"]}
    for (row, column), error in survey.errors.items():
        if min(row, column) >= 0:
            cells = rows.setdefault(row, [])
            cells += [""] * (column + 1 - len(cells))
            cells[column] = error
    _fill_merged(rows, content["merged"] or survey.merged, survey)
    filled = {
        index + 1: cells for index, cells in sorted(rows.items()) if cells.count("") < len(cells)
    }
    return Sheet(list(filled), list(filled.values()), content["name"], content["hidden"])


def _cell(value: Cell) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    return value if math.isfinite(value) else ERROR_VALUE


def _fill_merged(
    rows: dict[int, list[Cell]], merged: list[tuple[Position, Position]], survey: Survey
) -> None:
    """A cell merged over several rows holds for each, but is stored only in the first."""
    spans = [(top, min(bottom + 1, survey.height), left) for (top, left), (bottom, _) in merged]
    check_cells(sum(max(end - top, 0) for top, end, _ in spans), survey.limits)
    for top, end, column in spans:
        value = Row(top, rows.get(top, [])).cell(column)
        for index in range(top + 1, end):
            if column < len(rows.get(index, [])):
                rows[index][column] = value
