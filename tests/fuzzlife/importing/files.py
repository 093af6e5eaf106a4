"""Ways to make a file and to read it, for the tests of importing."""

import io
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from fuzzlife.errors import InvalidRequestError
from fuzzlife.importing.table import import_table
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas.tables import TableOptions

EXAMPLES = Path(__file__).parents[3] / "examples" / "files"


def imported(content, limits=DEFAULT_LIMITS, **options):
    content = content.encode() if isinstance(content, str) else content
    return import_table(content, TableOptions(**options), limits)


def dataset(content, **options):
    return dict(imported(content, **options).columnar)


def warning_codes(content, **options):
    return [warning.code for warning in imported(content, **options).warnings]


def messages(content, **options):
    return " ".join(warning.message for warning in imported(content, **options).warnings)


def mistakes(content, **options):
    with pytest.raises(InvalidRequestError) as refusal:
        imported(content, **options)
    return refusal.value.mistakes


def refused_at(content, **options):
    """The row, column and parameter of the file's one mistake."""
    (mistake,) = mistakes(content, **options)
    return mistake.row, mistake.column, mistake.parameter


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def openpyxl_book(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlwt_book(**sheets):
    book = xlwt.Workbook()
    as_date = xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, date):
                    sheet.write(row, column, value, as_date)
                elif value is not None:
                    sheet.write(row, column, value)
    return book


def _ods_cell(value):
    if isinstance(value, str):
        cell = table.TableCell(valuetype="string")
        cell.addElement(text.P(text=value))
        return cell
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, timedelta):
        hours, minutes = divmod(value // timedelta(minutes=1), 60)
        return table.TableCell(valuetype="time", timevalue=f"PT{hours:02}H{minutes:02}M00S")
    if isinstance(value, int | float):
        return table.TableCell(valuetype="float", value=value)
    return table.TableCell() if value is None else value


def ods(**sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for values in rows:
            if not isinstance(values, list):
                sheet.addElement(values)
                continue
            row = table.TableRow()
            sheet.addElement(row)
            for value in values or [None]:
                row.addElement(_ods_cell(value))
    return saved(book)


def xlsx(**sheets):
    return saved(openpyxl_book(**sheets))


def xls(**sheets):
    return saved(xlwt_book(**sheets))
