"""Generated input for the word and table parsers. FUZZ_AT_LENGTH=1 runs many more examples."""

import contextlib
import csv
import io
import math
import os
from datetime import date, timedelta
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic_core import to_json

from fuzzlife.analyses.reading.observations import read_dataset
from fuzzlife.errors import InvalidRequestError, LimitExceededError
from fuzzlife.importing.values.words import read_words
from fuzzlife.schemas.dataset import Dataset
from tests.fuzzlife.importing.files import EXAMPLES, dataset, imported, ods, xls, xlsx

AT_LENGTH = os.environ.get("FUZZ_AT_LENGTH") == "1"


def examples(short, at_length):
    return settings(
        max_examples=at_length if AT_LENGTH else short,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


PIECES = [
    *("about", "between", "and", "to", "just before", "essentially", "more than", "<", ">", "~"),
    *("±", "+/-", "-", "%", "+", ".", ",", " ", "e", "h", "days", "km", "k", "100 h", ":"),
    *("0", "1", "12", "200", "1.5", "1e99", "1e-320", "²", "٣"),
]
phrases = st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(max_size=30)
times = st.integers(1, 10**9).map(lambda hundredths: hundredths / 100)


@examples(200, 15_000)
@given(phrases, st.sampled_from([None, "h", "1000 km", "landings"]))
def test_words_give_ordered_corners_or_a_value_error(text, unit):
    try:
        time = read_words(text, unit=unit, spread=None).time
    except ValueError:
        return
    corners = [at for at in (time if isinstance(time, list) else [time]) if at is not None]
    assert corners == sorted(corners)
    assert all(map(math.isfinite, corners))
    assert corners[-1] >= 0


@examples(60, 3_000)
@given(st.floats(0, 1e50), st.floats(0, 1e50))
def test_numbers_in_words_come_back_unchanged(first, second):
    low, high = sorted([abs(first), abs(second)])
    for text, time in [
        (f"{low}", low),
        (f"{low}-{high}", [low, high]),
        (f"between {low} h and {high} h", [low, high]),
        (f"about {high}h", [high - 1, high, high + 1]),
    ]:
        assert read_words(text, unit="h", spread=lambda _: 1).time == time


def spelt(number, thousands, decimal):
    return f"{number:,.2f}".translate({ord(","): thousands, ord("."): decimal})


text_files = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t|"),
        "lineterminator": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


def written(rows, dialect, encoding="utf-8"):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(rows)
    return stream.getvalue().encode(encoding, errors="replace")


@examples(60, 3_000)
@given(
    st.lists(st.tuples(times, st.booleans(), st.integers(2, 99)), min_size=1, max_size=8),
    text_files,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ","), ("'", ".")]),
    st.permutations(range(4)),
    st.sampled_from([[], [["Prüfstand 3, Halle 2"], []]]),
)
def test_a_table_comes_back_however_it_is_saved(units, dialect, encoding, marks, order, title):
    rows = [["Time", "Status", "Qty", "Remark"]] + [
        [spelt(time, *marks), "failed" if failed else "running", count, 'a; "b", c']
        for time, failed, count in units
    ]
    rows = [[row[index] for index in order] for row in rows]
    read = dataset(written(title + rows, dialect, encoding))
    for field, status in (("failures", True), ("suspensions", False)):
        expected = [{"time": time, "count": n} for time, failed, n in units if failed == status]
        assert read.get(field, []) == expected


@examples(60, 3_000)
@given(
    st.lists(
        st.tuples(st.dates(date(1990, 1, 1), date(2030, 1, 1)), st.integers(0, 4000)),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%Y%m%d", "%m/%d/%y"]),
)
def test_dates_are_read_rightly_or_their_order_is_asked_for(assets, spelling):
    content = "installed,failed\n" + "".join(
        f"{start:{spelling}},{start + timedelta(days):{spelling}}\n" for start, days in assets
    )
    try:
        read = dataset(content)
    except InvalidRequestError as refusal:
        if refusal.mistakes[0].parameter != "date_order":
            raise
        read = dataset(content, date_order={"%d": "dmy", "%m": "mdy"}[spelling[:2]])
    assert read["failures"] == [[days - 1, days, days + 1] for _, days in assets]


def read_or_refuse(content, **options):
    with contextlib.suppress(InvalidRequestError, LimitExceededError):
        table = imported(content, **options)
        table.reading.model_dump_json()
        # What is stored must be a valid dataset, although no validator has seen its rows.
        stored = Dataset.model_validate_json(to_json(dict(table.columnar)))
        assert read_dataset(stored).counts == read_dataset(table.dataset).counts


TIME_HEADERS = [
    ["time"],
    ["Time (h)", "last seen good"],
    ["start", "end"],
    ["min", "mode", "max"],
    ["lower", "core start", "core end", "upper"],
    ["installed", "failed"],
    ["installed", "last seen good", "failed", "removed"],
]
OTHER_HEADERS = ["status", "censored", "count", "cause", "removals", "entry", "unit", "time", ""]
CELLS = [
    *("", "", "", "0", "1", "1", "2", "30", "400", "1,200", "2.5", "1e100", "*", "inf", "-"),
    *("F", "S", "h", "km", "total", "#N/A", "about 5", ">7", "3 days", "1:30:00", "44211"),
    *("2021-01-15", "2022-06-24 08:00", "2022-06-25T08:00+99", "03/04/2021", "31.02.21"),
]
OPTIONS = {
    "as_of": st.sampled_from(["2024-12-31", "0001-01-01"]),
    "unit": st.sampled_from(["h", "ms", "km", "landings"]),
    "blank_status": st.sampled_from(["failed", "suspended"]),
    "failed_values": st.just("1,2"),
    "decimal_mark": st.sampled_from(["point", "comma"]),
    "date_order": st.sampled_from(["dmy", "mdy", "ymd"]),
    "imprecision": st.sampled_from(["absolute:3", "rounded:1"]),
    "header_row": st.sampled_from(["0", "1", "2"]),
    "time_column": st.sampled_from("AB"),
    "installed_column": st.sampled_from("AB"),
    "encoding": st.sampled_from(["utf-16", "hex", "ascii", "\0", "cp037"]),
}
options = st.lists(st.sampled_from(list(OPTIONS)), max_size=3).flatmap(
    lambda names: st.fixed_dictionaries({name: OPTIONS[name] for name in names})
)


@st.composite
def odd_tables(draw):
    header = draw(st.sampled_from(TIME_HEADERS))
    header = header + draw(st.lists(st.sampled_from(OTHER_HEADERS), max_size=2))
    cells = st.sampled_from(CELLS) | st.sampled_from(CELLS[:9]) | phrases
    rows = st.lists(cells, min_size=len(header) - 1, max_size=len(header))
    return written([header, *draw(st.lists(rows, min_size=1, max_size=3))], draw(text_files))


@examples(200, 10_000)
@given(odd_tables(), options)
def test_an_odd_table_is_read_or_refused(content, chosen):
    read_or_refuse(content, **chosen)


def damaged(content, edits):
    data = bytearray(content)
    for position, replacement in edits:
        start = position % len(data)
        data[start : start + len(replacement)] = replacement
    return bytes(data)


edits = st.lists(st.tuples(st.integers(0, 10_000), st.binary(min_size=1, max_size=4)), max_size=4)
TEXT_EXAMPLES = [path.read_bytes() for path in sorted(EXAMPLES.glob("[!.]*"))]


@examples(100, 6_000)
@given(st.builds(damaged, st.sampled_from(TEXT_EXAMPLES), edits) | st.binary(max_size=60))
def test_any_bytes_are_read_or_refused(content):
    read_or_refuse(content, as_of="2024-12-31")


@cache
def intact(workbook):
    return workbook(Test=[["time", "status"], [1.5, "F"], [date(2021, 1, 1), "S"]])


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
@examples(6, 200)
@given(edits)
def test_a_damaged_workbook_is_read_or_refused(workbook, changes):
    read_or_refuse(damaged(intact(workbook), changes))
