"""Surveys of the two formats that are zipped XML: XLSX and ODS."""

import re
from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

from fuzzlife.importing.grid.sheets import check_cells
from fuzzlife.importing.grid.survey import ERROR_VALUE, UNCALCULATED, Survey
from fuzzlife.limits import Limits

_Attributes = dict[str, str]
# Noting where an error stands takes as much memory as this many cells.
_CELLS_PER_ERROR = 16
_CELL_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]+)")


def _walk(
    archive: ZipFile,
    part: str,
    on_element: Callable[[str, _Attributes], None],
    on_text: Callable[[str], None] | None = None,
) -> None:
    """Stream a part's elements, without their prefixes, in constant memory."""

    def refuse_entities(*_: object) -> None:
        raise ValueError("A workbook declares no entities")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: on_element(
        tag.rpartition(":")[2], attributes
    )
    parser.CharacterDataHandler = on_text
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 22):
            parser.Parse(chunk)
        parser.Parse(b"", True)


def _unprefixed(attributes: _Attributes) -> _Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def survey_xlsx(archive: ZipFile, limits: Limits) -> dict[str, Survey]:
    """A survey for each sheet's name."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    targets: dict[str, str] = {}
    sheet_parts: dict[str, str] = {}

    def on_element(tag: str, attributes: _Attributes) -> None:
        if tag == "Relationship":
            target = attributes["Target"].lower().lstrip("/")
            targets[attributes["Id"]] = "xl/" + target.removeprefix("xl/")
        elif tag == "sheet" and (link := _unprefixed(attributes).get("id")):
            sheet_parts[attributes["name"]] = parts[targets[link]]

    _walk(archive, parts["xl/_rels/workbook.xml.rels"], on_element)
    _walk(archive, parts["xl/workbook.xml"], on_element)
    if len(set(sheet_parts.values())) < len(sheet_parts):
        raise ValueError("Two sheets share their cells")

    surveys = {}
    for name, part in sheet_parts.items():
        sheet = _XlsxSheet(Survey(limits))
        _walk(archive, part, sheet.on_element, sheet.on_text)
        surveys[name] = sheet.survey
    return surveys


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


class _XlsxSheet:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self._row = self._column = -1
        self._cell_type: str | None = None
        self._awaits_result = False
        self._tag = ""

    def on_element(self, tag: str, attributes: _Attributes) -> None:
        self._tag = tag
        if tag == "c":
            self._start_cell(attributes)
        elif tag in ("v", "is"):
            self.survey.include(self._row, self._column)
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._column = -1
            self._cell_type = None
        elif tag == "f" and self._cell_type == "n":
            # Programs that write formulas often leave it to Excel to work them out.
            self._mark(UNCALCULATED)
            self._awaits_result = True
        elif tag == "extLst":
            self._cell_type = None

    def on_text(self, text: str) -> None:
        if self._awaits_result and self._tag == "v" and text.strip():
            del self.survey.errors[self._row, self._column]
            self._awaits_result = False

    def _start_cell(self, attributes: _Attributes) -> None:
        if reference := _CELL_REFERENCE.fullmatch(attributes.get("r", "")):
            self._row, self._column = int(reference[2]) - 1, _column_index(reference[1])
        else:
            self._column += 1
        self._cell_type = attributes.get("t", "n")
        self._awaits_result = False
        if self._cell_type == "e":
            self._mark(ERROR_VALUE)

    def _mark(self, error: str) -> None:
        self.survey.include(self._row, self._column)
        self.survey.errors[self._row, self._column] = error


def survey_ods(archive: ZipFile, limits: Limits) -> dict[str, Survey]:
    """A survey for each sheet's name."""
    book = _OdsBook(limits)
    _walk(archive, "content.xml", book.on_element)
    return book.surveys


class _OdsBook:
    """One element may stand for a block of equal cells, a million rows high."""

    def __init__(self, limits: Limits) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey(limits)
        self._rows = self._columns = range(0)
        self._errors = 0

    def on_element(self, tag: str, attributes: _Attributes) -> None:
        if tag == "table":
            self._survey = Survey(self._survey.limits)
            self.surveys[_unprefixed(attributes).get("name", "")] = self._survey
            self._rows = range(0)
        elif tag == "table-row":
            self._rows = _next_span(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = attributes.get("table:number-columns-repeated")
            self._columns = _next_span(self._columns, repeats)
            if attributes:
                self._note_cell(attributes)

    def _note_cell(self, attributes: _Attributes) -> None:
        error = None
        if "error" in (attributes.get("calcext:value-type"), attributes.get("office:value-type")):
            error = ERROR_VALUE
        elif "office:value-type" not in attributes:
            if not any("value" in name or "formula" in name for name in attributes):
                return
            # LibreOffice gives no type to a formula whose result is empty text.
            is_uncalculated = (
                "table:formula" in attributes and '""' not in attributes["table:formula"]
            )
            error = UNCALCULATED if is_uncalculated else None
        self._survey.include(
            self._rows[-1], self._columns[-1], repeats=self._rows.stop - self._rows.start
        )
        if error:
            self._errors += len(self._rows) * len(self._columns)
            check_cells(self._errors * _CELLS_PER_ERROR, self._survey.limits)
            block = ((row, column) for row in self._rows for column in self._columns)
            self._survey.errors.update(dict.fromkeys(block, error))
        if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            top, left = self._rows[0], self._columns[0]
            self._survey.merged.append(((top, left), (top + span - 1, left)))


def _next_span(previous: range, repeats: str | None) -> range:
    return range(previous.stop, previous.stop + max(int(repeats or 1), 1))
