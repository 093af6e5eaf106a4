"""What the headers and the cells under them mean."""

import pytest

from fuzzlife.errors import InvalidRequestError, Mistake
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.tables import TableOptions
from tests.fuzzlife.importing.files import dataset, imported, refused_at, warning_codes

ONE_OF_EACH = {"failures": [100], "suspensions": [200]}


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("FailureTime", None),
        ("Observed life", None),
        ("Time (h)", "h"),
        ("TTF_hrs", "h"),
        ("time_min", "min"),
        ("Days in service", "days"),
        ("Cycles to failure", "cycles"),
        ("Cycles (x1000)", "1000 cycles"),
        ("Time to failure [1000 km]", "1000 km"),
        ("Lebensdauer in Stunden", "h"),
        ("Durée de vie (jours)", "days"),
        ("Age (landings)", "landings"),
    ],
)
def test_time_headers_and_their_units(header, unit):
    read = imported(f"Year,Tag,{header}\n2020,7,100").columnar
    assert (read["failures"], read.get("unit")) == ([100], unit)


@pytest.mark.parametrize(
    ("content", "options", "unit", "failures"),
    [
        ("Lower (h),Upper (days)\n10,2", {}, "h", [[10, 48]]),
        ("Time (min),Time (max)\n1,2", {}, None, [[1, 2]]),
        ("time,status\n[h],\n100,F", {}, "h", [100]),
        ("time,unit\n100,h\n2,days", {"unit": "h"}, "h", [100, 48]),
        ("time\n5\n2 days", {}, "days", [5, 2]),
        ("time\n1234:30:00", {}, "h", [1234.5]),
        ("time\n5\n2 days\n3 h", {"unit": "h"}, "h", [5, 48, 3]),
        ("Days\nabout 2", {"unit": "h", "imprecision": "absolute:6"}, "h", [[42, 48, 54]]),
    ],
)
def test_units_are_brought_together(content, options, unit, failures):
    table = imported(content, **options)
    assert (table.dataset.unit, table.columnar["failures"], table.warnings) == (unit, failures, [])


@pytest.mark.parametrize(
    ("header", "failed", "suspended"),
    [
        ("Status", "Failed.", "still running"),
        ("Zustand", "ausgefallen", "läuft"),
        ("État", "en panne", "en service"),
        ("Estado", "fallo", "funcionando"),
        ("Censor", "F", "C"),
        ("Censored", "0", "1.0"),
        ("Event", "1", "0"),
        ("Failed?", "yes", "no"),
        ("Failed", "T", "F"),
        ("Fallo", "S", "N"),
        ("Status (0=failed)", "0", "1"),
        ("Anything", "failed", "ok"),
    ],
)
def test_statuses(header, failed, suspended):
    assert dataset(f"time;{header}\n100;{failed}\n200;{suspended}") == ONE_OF_EACH


@pytest.mark.parametrize(
    ("content", "place", "options"),
    [
        ("time,status\n100,1\n200,0", (2, "status", "failed_values"), {"failed_values": "1"}),
        ("time,Censor\n100,0\n200,1", (2, "Censor", "failed_values"), {"suspended_values": "1"}),
        ("time,status\n100,F\n200,PM", (3, "status", "failed_values"), {"suspended_values": "pm"}),
        ("time,status\n100,F\n200,", (3, "status", "blank_status"), {"blank_status": "suspended"}),
        (
            "time,d1\n100,1\n200,0",
            (1, "d1", "status_column"),
            {"status_column": "d1", "failed_values": "1"},
        ),
        ("x,y,status\n100,5,F\n200,7,S", (1, None, "time_column"), {"time_column": "X"}),
        ("100,5,F\n200,7,S", (None, None, "time_column"), {"time_column": "A"}),
        ("age,age,state\n1,100,F\n2,200,S", (1, "age", "time_column"), {"time_column": "B"}),
        ("min,time,state\n1,100,F\n2,200,S", (1, "min", "upper_column"), {"ignore_columns": "min"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(content, place, options):
    assert refused_at(content) == place
    assert dataset(content, **options) == ONE_OF_EACH


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("time\n5\n2 days\n3 h", (2, "time", "unit")),
        ("Lower (h),Upper (km)\n1,2", (None, "Upper (km)", None)),
        ("n,time\n1,5\n2,6\n3,9", (1, "n", "count_column")),
        ("time,removed\n1,0\n2,1", (1, "removed", "status_column")),
        ("time,event\n1,1\n2,2\n3,0", (2, "event", "failed_values")),
        ("left,center,right\n1,12,2", (2, "right", None)),
        ("lower,upper,status\n310,,F", (2, "upper", None)),
        ("lower,mode,upper\n,2,3", (2, "lower", None)),
        ("lower,upper,censored\n1,2,1", (2, "censored", "ignore_columns")),
        ("start,stop,status\n2,8,running", (2, "start", "entry_column")),
        ("time,lower,upper\n5,,", (2, "time", "blank_status")),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(content, place):
    assert refused_at(content) == place


def test_corners_and_open_ends():
    assert dataset(
        "lower,core_start,core_end,upper,status\n"
        "1,2,3,4,F\n1,,,4,F\n,,,4,F\n1,,,*,F\n*,2,3,4,F\n1,2,,inf,F\n5,,,,S\n,,,6,S\n7,,,7,S"
    ) == {
        "failures": [[1, 2, 3, 4], [1, 4], [0, 4], [1, None], [0, 0, 3, 4], [1, 2, None, None]],
        "suspensions": [5, 6, 7],
    }


def test_without_a_status_an_open_upper_end_is_a_suspension():
    assert dataset("lower,upper\n1,\n2,inf\n3,NA") == {"suspensions": [1, 2, 3]}
    assert dataset("time\n>1\n2+") == {"suspensions": [1, 2]}


def test_inspection_ages_beside_a_time():
    assert dataset(
        "Number in State,Last Inspected,State F or S,State End Time\n2,10,F,20\n1,,S,30"
    ) == {"failures": [{"time": [10, 20], "count": 2}], "suspensions": [30]}


def test_removals_follow_their_failures_into_rank_order():
    table = imported("time,removals\n300,0\n0 to 500,2\n100,1")
    assert dict(table.columnar) == {
        "failures": [100, [0, 500], 300],
        "scheme": {"type": "progressive", "removals": [1, 2, 0]},
    }
    assert table.locate(Mistake("/dataset/failures/0", "")).row == 4


def test_a_life_table_gives_suspensions():
    assert dataset("time,failed,suspended\n100,2,1\n200,0,3") == {
        "failures": [{"time": 100, "count": 2}],
        "suspensions": [100, {"time": 200, "count": 3}],
    }


def test_status_and_cause_in_one_column():
    content = "time,cause\n100,2\n200,0"
    assert refused_at(content) == (3, "cause", "status_column")
    assert dataset(content, status_column="cause", cause_column="cause", suspended_values="0") == {
        "failures": [{"time": 100, "cause": "2"}],
        "suspensions": [200],
    }


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("time,event,Pump count\n1,1,3", "column_ignored"),
        ("time,count\n1,\n2,3", "assumed_count"),
        ("time,mode\n1,Seal\n2,seal", "causes_merged"),
        ("time,cause\n1,seal\n2,", "assumed_failed"),
        ("start,end,cause\n1,*,seal", "cause_ignored"),
        ("start,end\n1,2\n3", "short_rows"),
        ("min,max,count,note\n1,2,1,\n,,,see above\n3,4,1,", "rows_skipped"),
    ],
)
def test_what_was_assumed_is_said(content, code):
    assert warning_codes(content) == [code]


def test_later_mistakes_are_located_in_the_file():
    table = imported("Age,State,Entry age\n5,S,\n\n16,F,9")
    assert table.columnar["failures"][0]["entry"] == 9
    places = [
        table.locate(Mistake(f"/dataset/{pointer}", "wrong"))
        for pointer in ("failures/0/entry", "suspensions/0", "failures/7", "unit")
    ]
    assert [(place.row, place.column) for place in places] == [
        (4, "Entry age"),
        (2, "Age"),
        (None, None),
        (None, None),
    ]


def test_options_arrive_as_text():
    options = parse(TableOptions, {"header_row": "3", "delimiter": ";", "as_of": "", "sheet": ""})
    assert options == TableOptions(header_row=3, delimiter="semicolon")
    rule = dataset("time\n48", imprecision="floored:24")["imprecision"]
    assert rule == {"type": "floored", "step": 24}


@pytest.mark.parametrize(
    ("name", "value"),
    [("as_of", "0"), ("skip_rows", "5-3"), ("imprecision", "relative:5"), ("date_order", "dd")],
)
def test_bad_options_are_refused(name, value):
    with pytest.raises(InvalidRequestError) as refusal:
        parse(TableOptions, {name: value})
    assert refusal.value.mistakes[0].pointer == f"/{name}"
