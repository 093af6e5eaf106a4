"""XLSX, XLS and ODS workbooks."""

import io
import struct
import zipfile
from datetime import date, timedelta

import pytest
from odf import table

from fuzzlife.errors import LimitExceededError
from fuzzlife.limits import Limits
from tests.fuzzlife.importing.files import (
    dataset,
    imported,
    ods,
    openpyxl_book,
    refused_at,
    saved,
    xls,
    xlsx,
    xlwt_book,
)

every_format = pytest.mark.parametrize("workbook", [xlsx, xls, ods])
TIMES = [["time"], [100]]
RUNNING = [["installed", "failed"], [date(2021, 1, 1)]]


def edited(content, part, old, new):
    """A zipped workbook with a piece of its XML replaced."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(old, new) if name == part else data)
    return stream.getvalue()


@every_format
def test_numbers_and_text_away_from_the_corner(workbook):
    content = workbook(
        Pumps=[
            [],
            [None, "Hall 3"],
            [None, "Time (h)", "Censored", "Count", "Cause"],
            [None, 1.234, 0, 2, 7],
            [None, "1200,5 to 1400", 0, 1, "seal"],
            [None, 2000, 1, 1, None, "a remark"],
        ]
    )
    read = imported(content)
    assert dict(read.columnar) == {
        "unit": "h",
        "failures": [
            {"time": 1.234, "count": 2, "cause": "7"},
            {"time": [1200.5, 1400], "cause": "seal"},
        ],
        "suspensions": [2000],
    }
    reading = read.reading
    assert (reading.format, reading.sheet, reading.header_row) == (workbook.__name__, "Pumps", 3)
    assert reading.columns[0].letter == "B"


@every_format
def test_dates(workbook):
    content = workbook(Assets=[*RUNNING, [date(2021, 3, 4), date(2021, 5, 6)]])
    assert dataset(content, as_of="2021-06-01") == {
        "unit": "days",
        "failures": [[62, 63, 64]],
        "suspensions": [151],
    }


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_durations_are_hours(workbook):
    content = workbook(Test=[["time"], [timedelta(hours=1234.5)], [timedelta(hours=2)]])
    assert dataset(content) == {"unit": "h", "failures": [1234.5, 2]}


def test_a_time_that_became_a_date_is_refused():
    assert refused_at(xlsx(Test=[*TIMES, [date(2021, 5, 1)]])) == (3, "time", None)


def test_dates_that_a_spreadsheet_may_have_swapped_are_refused():
    content = xlsx(Assets=[["installed", "failed"], [date(2021, 3, 4), "25/06/2021"]])
    assert refused_at(content) == (2, "failed", "date_order")


def test_several_sheets():
    both = xlsx(Notes=[["read me"]], Pumps=TIMES, Fans=[["time"], [7]])
    assert refused_at(both) == (None, None, "sheet")
    assert dataset(both, sheet="fans") == {"failures": [7]}
    one = imported(xlsx(Notes=[["read me"]], Empty=[], Pumps=TIMES))
    assert (one.reading.sheet, one.warnings[0].code) == ("Pumps", "sheets_ignored")


def xls_with_an_error():
    book = xlwt_book(Assets=RUNNING)
    book.get_sheet(0).row(1).set_cell_error(1, "#N/A!")
    return saved(book)


def ods_with_an_error():
    return edited(
        ods(Assets=[RUNNING[0], [date(2021, 1, 1), 0]]),
        "content.xml",
        b'office:value-type="float" office:value="0"',
        b'office:value-type="string" office:string-value="" calcext:value-type="error"',
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx(Assets=[RUNNING[0], [date(2021, 1, 1), "#N/A"]]),
        lambda: xlsx(Assets=[RUNNING[0], [date(2021, 1, 1), "=A2+7"]]),
        xls_with_an_error,
        ods_with_an_error,
    ],
)
def test_an_error_or_an_uncalculated_formula_is_not_a_blank(make):
    assert refused_at(make(), as_of="2024-12-31") == (2, "failed", None)


def test_a_formula_gives_its_saved_result():
    content = xlsx(Test=[["time"], ["=6*7"]])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml")
    formula = sheet[sheet.index(b"<f>") : sheet.rindex(b"</c>")]
    content = edited(content, "xl/worksheets/sheet1.xml", formula, b"<f>6*7</f><v>42</v>")
    assert dataset(content) == {"failures": [42]}


def in_mini_stream(stream):
    """A compound file as LibreOffice writes a small one: its stream in sectors of 64 bytes."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    stream += bytes(-len(stream) % 512)

    def chains(*numbers):
        return struct.pack("<128I", *numbers, *[free] * (128 - len(numbers)))

    def entry(name, kind, child, start):
        name = f"{name}\0".encode("utf-16-le")
        fields = (name, len(name), kind, 1, free, free, child, start, len(stream))
        return struct.pack("<64sHBB3I36xIQ", *fields)

    sizes = struct.pack("<5H6x9I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, 2, 1, end, 0)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(16) + sizes + chains(0)[:436]
    sectors = chains(0xFFFFFFFD, end, end, *range(4, 3 + len(stream) // 512), end)
    directory = entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, free, 0) + bytes(256)
    return header + sectors + directory + chains(*range(1, len(stream) // 64), end) + stream


def test_an_xls_of_under_four_kilobytes():
    assert dataset(in_mini_stream(xlwt_book(Test=TIMES).get_biff_data())) == {"failures": [100]}


def test_a_merged_cell_holds_for_all_its_rows():
    book = openpyxl_book(Test=[["time", "cause"], [1, "seal"], [2]])
    book["Test"].merge_cells("B2:B3")
    assert [failure["cause"] for failure in dataset(saved(book))["failures"]] == ["seal", "seal"]


def test_the_empty_rows_that_fill_an_ods_sheet_cost_nothing():
    filler = table.TableRow(numberrowsrepeated=1_048_000)
    filler.addElement(table.TableCell(numbercolumnsrepeated=1024))
    assert dataset(ods(Test=[*TIMES, filler])) == {"failures": [100]}


def far_corner_of_xlsx():
    book = openpyxl_book(Test=TIMES)
    book["Test"]["XFD1048576"] = 1
    return saved(book)


def far_corner_of_xls():
    book = xlwt_book(Test=TIMES)
    book.get_sheet(0).write(65_535, 255, 1)
    return saved(book)


def repeated_cells_of_ods():
    block = table.TableRow(numberrowsrepeated=1_000_000)
    block.addElement(table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=1000))
    return ods(Test=[*TIMES, block])


@pytest.mark.parametrize("make", [far_corner_of_xlsx, far_corner_of_xls, repeated_cells_of_ods])
def test_a_small_file_with_a_huge_grid_is_past_the_limit(make):
    with pytest.raises(LimitExceededError, match="bytes of cells"):
        imported(make())


def test_rows_are_counted_before_the_workbook_is_read():
    block = table.TableRow(numberrowsrepeated=1_000_000)
    block.addElement(table.TableCell(valuetype="float", value=1))
    with pytest.raises(LimitExceededError, match="1,000,002 rows"):
        imported(ods(Test=[*TIMES, block]))


def test_a_file_that_unpacks_too_large_is_past_the_limit():
    content = edited(xlsx(Test=TIMES), "xl/workbook.xml", b"<sheets>", b" " * 10**6 + b"<sheets>")
    with pytest.raises(LimitExceededError, match="FUZZLIFE_MAX_UNPACKED_BYTES"):
        imported(content, Limits(max_unpacked_bytes=500_000))


def test_a_reader_that_runs_out_of_memory_takes_nothing_with_it():
    long_texts = table.TableRow(numberrowsrepeated=50_000)
    long_texts.addElement(table.TableCell(valuetype="string", stringvalue="x" * 100_000))
    with pytest.raises(LimitExceededError, match="or more unpacked bytes"):
        imported(ods(Test=[*TIMES, long_texts]), Limits(max_unpacked_bytes=1_000_000))


@every_format
def test_a_damaged_workbook_is_refused(workbook):
    content = workbook(Test=TIMES)
    assert refused_at(content[: len(content) // 2]) == (None, None, None)
