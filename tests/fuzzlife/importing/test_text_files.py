"""However a text file was saved, it gives the same dataset."""

import pytest

from fuzzlife.errors import LimitExceededError
from fuzzlife.limits import Limits
from tests.fuzzlife.importing.files import (
    EXAMPLES,
    dataset,
    imported,
    mistakes,
    refused_at,
    warning_codes,
)

PUMPS = {
    "failures": [
        {"time": [950.5, 1000, 1100], "cause": "Dichtung"},
        {"time": [1200, 1400.25, 1500], "count": 2, "cause": "Kühler"},
        {"time": [1800, 2000, 2050], "cause": "Dichtung"},
    ],
    "suspensions": [{"time": 2500, "count": 6}],
}
CLEAN = (EXAMPLES / "clean.csv").read_text(encoding="utf-8")


def example(name):
    return (EXAMPLES / name).read_bytes()


@pytest.mark.parametrize("name", ["clean.csv", "german-excel.csv", "unicode-text.txt"])
def test_one_table_saved_in_three_ways(name):
    assert dataset(example(name)) == PUMPS
    assert warning_codes(example(name)) == []


def test_start_and_end_example():
    assert dataset(example("start-end.csv")) == {
        "failures": [
            {"time": [0, 100], "count": 2},
            {"time": [100, 250], "count": 5},
            {"time": [250, 400], "count": 3},
            310,
        ],
        "suspensions": [{"time": 400, "count": 14}],
    }


def test_words_example():
    assert dataset(example("words.csv")) == {
        "unit": "h",
        "failures": [[950, 1000, 1050], [1200, 1400], [1400, 1500, 1600], [0, 800]],
        "suspensions": [2000],
    }
    assert warning_codes(example("words.csv")) == ["assumed_spread"]


def test_the_reading_tells_how_the_file_was_understood():
    reading = imported(example("german-excel.csv")).reading
    assert (reading.format, reading.encoding, reading.delimiter) == ("csv", "cp1252", "semicolon")
    assert (reading.header_row, reading.decimal_mark, reading.rows_read) == (3, "comma", 4)
    assert [(each.reason, each.rows) for each in reading.rows_skipped] == [
        ("text above the header", [1])
    ]
    assert reading.columns[3].model_dump() == {
        "letter": "D",
        "header": "Status",
        "role": "status",
        "read_as": "'f' is failed, 's' is suspended",
    }


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("ü", "u\u0308"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", ",\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Failure times, hall 3\nHours,1200\n\n" + CLEAN,
        CLEAN.replace("1400.25", '"1,400.25"').replace("1200", '"1,200"'),
        CLEAN.replace(",", ";").replace(".", ",").replace("1400", "1.400").replace("1200", "1.200"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1400", "1\u00a0400"),
        CLEAN.replace("1800,", CLEAN.splitlines()[0] + "\n1800,"),
    ],
    ids=lambda _: "",
)
def test_other_ways_to_save_it(content):
    assert dataset(content) == PUMPS


@pytest.mark.parametrize(
    ("content", "failures"),
    [
        ("100\n200", [100, 200]),
        ("Failure time\n12,5\n13", [12.5, 13]),
        ("time status\n100 F\n200 F", [100, 200]),
        ("time\n1,200\n950.5", [1200, 950.5]),
        ("time\n1,200\n950,5", [1.2, 950.5]),
        ("time\n1.200\nabout 0,5 to 2,5", [1200, [0.475, 0.5, 2.5, 2.625]]),
        ('id,time,note\n#7,="100","two\nlines, here"', [100]),
    ],
)
def test_small_tables(content, failures):
    assert dataset(content) == {"failures": failures}


@pytest.mark.parametrize(
    ("content", "as_point", "as_comma"), [("time\n1,200", 1200, 1.2), ("time\n1.200", 1.2, 1200)]
)
def test_a_lone_separator_is_settled_by_the_option(content, as_point, as_comma):
    assert refused_at(content) == (2, "time", "decimal_mark")
    assert dataset(content, decimal_mark="point") == {"failures": [as_point]}
    assert dataset(content, decimal_mark=",") == {"failures": [as_comma]}


def test_between_commas_a_point_is_a_decimal_mark_with_a_warning():
    assert dataset("id,time\na,1.234") == {"failures": [1.234]}
    assert warning_codes("id,time\na,1.234") == ["assumed_decimal_mark"]


def test_an_unknown_code_page_is_a_warning_that_the_option_settles():
    content = "time;cause\n1;подшипник".encode("cp1251")
    assert warning_codes(content) == ["assumed_encoding"]
    assert dataset(content, encoding="cp1251")["failures"][0]["cause"] == "подшипник"
    assert refused_at(content, encoding="rot13") == (None, None, "encoding")


@pytest.mark.parametrize(
    "last_row", ["Total,300", "Summe:,", "# checked, twice", "Exported on 3 May"]
)
def test_rows_that_are_no_data_are_left_out_with_a_warning(last_row):
    table = imported(f"time,status\n100,F\n200,F\n{last_row}")
    assert table.columnar["failures"] == [100, 200]
    assert [each.rows for each in table.reading.rows_skipped] == [[4]]
    assert [warning.code for warning in table.warnings] == ["rows_skipped"]


def test_a_unit_called_total_is_still_a_unit():
    assert dataset("site,time,status\nTotal,100,F") == {"failures": [100]}


def test_a_total_without_a_label_is_pointed_out():
    assert warning_codes("time\n10\n20\n35\n65") == ["possible_total"]
    assert dataset("time\n10\n20\n35\n65", skip_rows="2,4-5") == {"failures": [20]}


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("time,status\n1,F\n12,5,F", (3, None, None)),
        ('time,note\n1,"open\n2,\n3,', (2, None, None)),
        ("time;status\n1,5;F\n2.5;F", (3, "time", None)),
        ("time,status\n1,F\n#N/A,F", (3, "time", None)),
        ("time,cause\n1,#REF!", (2, "cause", None)),
        ("time\n1\nabout 2 hourz", (3, "time", None)),
        ("time\n1\n-2", (3, "time", None)),
        ("time\n1\n03.04.2021", (3, "time", None)),
        ("id,time\na,1\nb,\nc,2", (3, "time", "skip_rows")),
        ("time,count\n1,2.5", (2, "count", None)),
        ("time,count\n1,NaN", (2, "count", None)),
    ],
)
def test_a_bad_row_is_refused_where_it_stands(content, place):
    assert refused_at(content) == place


@pytest.mark.parametrize("content", [b"", b"time\n", b"\x89PNG\x01\x02", b"<html>", b'{"a": 1}'])
def test_what_is_no_table_is_refused(content):
    assert refused_at(content) == (None, None, None)


def test_twenty_mistakes_are_reported_at_once():
    found = mistakes("time\n" + "1 x\n" * 50)
    assert [mistake.row for mistake in found] == list(range(2, 22))


def test_limits():
    assert imported("title\ntime\n1\n2", Limits(max_rows=2)).reading.rows_read == 2
    with pytest.raises(LimitExceededError, match="FUZZLIFE_MAX_ROWS"):
        imported("time\n1\n2\n3", Limits(max_rows=2))
    with pytest.raises(LimitExceededError, match="FUZZLIFE_MAX_UNPACKED_BYTES"):
        imported("time" + "," * 10_000 + "\n1" * 10_000)
