"""Tables of dates."""

import pytest

from tests.fuzzlife.importing.files import EXAMPLES, dataset, imported, refused_at, warning_codes

REGISTER = (EXAMPLES / "register.csv").read_bytes()
AS_OF = "2024-12-31"


def test_register_example():
    assert dataset(REGISTER, as_of=AS_OF) == {
        "unit": "days",
        "failures": [
            {"time": [524, 525, 526], "cause": "seal"},
            {"time": [775, 866], "cause": "bearing"},
        ],
        "suspensions": [1198],
    }
    assert warning_codes(REGISTER, as_of=AS_OF) == []
    assert refused_at(REGISTER) == (4, "Failed", "as_of")


def test_ages_are_converted():
    assert dataset(REGISTER, as_of=AS_OF, unit="h")["suspensions"] == [1198 * 24]
    assert refused_at(REGISTER, as_of=AS_OF, unit="km") == (None, None, "unit")


@pytest.mark.parametrize(
    ("installed", "failed", "blank", "warnings"),
    [
        ("2021-01-05", "2022-06-24", "0000-00-00", []),
        ("2021-01-05 00:00:00", "2022-06-24T00:00:00Z", "9999-12-31", []),
        ("5.1.2021", "24.6.2022", "00.00.0000", []),
        ("05/01/2021", "24/06/2022", "-", []),
        ("1/5/2021 12:00 AM", "6/24/2022", "n/a", []),
        ("2021/01/05", "2022/06/24", "NULL", []),
        ("20210105", "20220624", "00000000", []),
        ("05-Jan-2021", "June 24, 2022", "", []),
        ("5. Januar 2021", "24 juin 2022", "", []),
        ("05.01.21", "24.06.22", "", ["assumed_century"]),
        ("1/5/21", "6/24/22", "", ["assumed_century"]),
        ("44201", "44736", "0", ["assumed_serial_dates"]),
    ],
)
def test_spellings_of_dates(installed, failed, blank, warnings):
    table = imported(f"Installed;Failed\n{installed};{failed}\n{installed};{blank}", as_of=AS_OF)
    assert (table.columnar["failures"], table.columnar["suspensions"]) == (
        [[534, 535, 536]],
        [1456],
    )
    assert [warning.code for warning in table.warnings] == warnings


@pytest.mark.parametrize(
    "header",
    [
        "Install date;Date of failure",
        "InServiceDate;Failure time",
        "Einbaudatum;Ausgefallen am",
        "Date de mise en service;Date de panne",
        "Fecha de instalación;Fecha de fallo",
    ],
)
def test_date_headers(header):
    assert dataset(f"{header}\n2021-01-01;2021-01-11")["failures"] == [[9, 10, 11]]


def test_the_order_of_day_and_month_is_never_guessed():
    content = "installed,failed\n03/04/2021,03/05/2021"
    assert refused_at(content) == (2, "installed", "date_order")
    assert dataset(content, date_order="dmy")["failures"] == [[29, 30, 31]]
    assert dataset(content, date_order="mdy")["failures"] == [[0, 1, 2]]


def test_any_date_of_the_table_may_settle_the_order():
    content = "ordered,installed,failed\n25/03/2021,03/04/2021,03/05/2021"
    assert dataset(content)["failures"] == [[29, 30, 31]]


@pytest.mark.parametrize(
    ("installed", "failed", "time"),
    [
        ("2021-01-01 06:00", "2021-01-03 6:00 PM", 60),
        ("2021-01-01T06:00+02:00", "2021-01-03T18:00Z", 62),
        ("2021-01-01", "2021-01-03 18:00", [42, 66]),
        ("2021-01-01 06:00", "2021-01-03", [42, 66]),
    ],
)
def test_times_of_day(installed, failed, time):
    (failure,) = dataset(f"installed,failed\n{installed},{failed}", unit="h")["failures"]
    assert failure == pytest.approx(time)


def test_a_unit_is_suspended_when_retired_or_else_when_last_known_to_work():
    content = (
        "installed,last seen good,failed,removed\n"
        "2021-01-01,2021-01-03,,\n2021-01-01,2021-01-03,,2021-01-05"
    )
    assert dataset(content)["suspensions"] == [2, 4]
    assert dataset(content, as_of="2021-01-11")["suspensions"] == [10, 4]


def test_a_status_says_what_an_end_date_was():
    content = "start,end,status,entry\n2021-01-01,2021-01-11,F,\n2021-01-01,2021-01-21,S,2021-01-06"
    assert dataset(content) == {
        "unit": "days",
        "failures": [[9, 10, 11]],
        "suspensions": [{"time": 20, "entry": 5}],
    }


def test_a_list_of_failures_only_is_warned_of():
    assert warning_codes("installed,failed\n2021-01-01,2021-01-11") == ["failures_only"]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("installed,failed\n2021-02-01,2021-01-01", (2, "failed", None)),
        ("installed,failed\n2021-01-01,2021-02-30", (2, "failed", None)),
        ("installed,failed\n2021-01-01,unknown", (2, "failed", None)),
        ("installed,failed\n13/01/2021,01/14/2022", (2, "failed", None)),
        ("installed,failed\n2021-01-01,2025-01-01", (2, "failed", "as_of")),
        ("installed,failed\n2025-01-01,", (2, "installed", "as_of")),
        ("installed,failed\n,2021-01-01", (2, "installed", "skip_rows")),
        ("installed,failed,status\n2021-01-01,,failed", (2, "failed", None)),
        ("installed,failed,state\n2021-01-01,2021-02-01,running", (2, "state", "ignore_columns")),
        ("installed (h),failed date\n25000,44300", (2, "installed (h)", None)),
        ("installed,replaced\n2021-01-01,2021-02-01", (2, "replaced", "failed_column")),
        ("installed,failed,hours\n2021-01-01,2021-02-01,90", (1, "hours", "time_column")),
    ],
)
def test_contradictions_and_gaps_are_refused(content, place):
    assert refused_at(content, as_of=AS_OF) == place


def test_times_of_day_agree_however_they_are_written():
    clocks = [" 19:47:53", "T19:47:53", " 19:47:53.0", " 7:47:53 PM"]
    rows = [f"2021-01-01 01:00:00,2021-01-01{clock}" for clock in clocks]
    read = dataset("\n".join(["installed,failed", *rows]), unit="s")
    assert read["failures"] == pytest.approx([18 * 3600 + 47 * 60 + 53] * 4)


@pytest.mark.parametrize("clock", ["24:00:00", "12:60:00", "12:00:60"])
def test_an_impossible_time_of_day_is_refused(clock):
    assert refused_at(f"installed,failed\n2021-01-01,2021-01-02 {clock}") == (2, "failed", None)
