"""Whoever follows a refusal or a warning arrives at the right dataset, and hears no more of it."""

import re

import pytest

from fuzzlife.errors import InvalidRequestError
from tests.fuzzlife.importing.files import imported, messages, openpyxl_book, saved

PLAIN = {"failures": [100], "suspensions": [200]}
COUNTED = {"failures": [{"time": 100, "count": 3}], "suspensions": [{"time": 200, "count": 8}]}
ENTERED = {"failures": [{"time": 100, "entry": 40}], "suspensions": [{"time": 200, "entry": 70}]}
INTERVALS = {"failures": [[40, 100], [70, 200]]}
LISTS = {"failures": [410, 655], "suspensions": [900, 900, 1250]}
TEN_DAYS = {"unit": "days", "failures": [[9, 10, 11]], "suspensions": [20]}
LOG = {
    "unit": "days",
    "failures": [{"time": [9, 10, 11], "id": "A"}],
    "suspensions": [{"time": 10, "id": "A"}, {"time": 20, "id": "B"}],
}
AS_OF = {"as_of": "2021-01-21"}
TWO_SHEETS = saved(openpyxl_book(a=[["time"], [1]], b=[["time", "event"], [100, 1], [200, 0]]))

# A table, the options that each message in turn leads its owner to add, and the right dataset.
CASES = [
    ("time,status\n100,1\n200,0", [{"failed_values": "1"}], PLAIN),
    ("time,status\n100,F\n200,PM", [{"suspended_values": "PM"}], PLAIN),
    ("time,status\n100,F\n200,", [{"blank_status": "suspended"}], PLAIN),
    ("time,d\n100,1\n200,0", [{"status_column": "d", "failed_values": "1"}], PLAIN),
    ("time,d,event\n100,4.5,1\n200,9.5,0", [{"ignore_columns": "d"}], PLAIN),
    ("time,removed\n100,0\n200,1", [{"status_column": "B", "suspended_values": "1"}], PLAIN),
    (
        "time,code\n100,Pump\n200,End",
        [{"status_column": "code"}, {"failed_values": "Pump", "suspended_values": "End"}],
        PLAIN,
    ),
    (
        "Наработка,Состояние\n100,отказ\n200,работает",
        [
            {"time_column": "A", "status_column": "B"},
            {"failed_values": "отказ", "suspended_values": "работает"},
        ],
        PLAIN,
    ),
    (
        "time,cause\n100,2\n200,0",
        [{"status_column": "B", "cause_column": "B", "suspended_values": "0"}],
        {"failures": [{"time": 100, "cause": "2"}], "suspensions": [200]},
    ),
    (
        "time,status\n100,2\n150,1\n200,0",
        [{"left_values": "2", "failed_values": "1", "suspended_values": "0"}],
        {"failures": [[0, 100], 150], "suspensions": [200]},
    ),
    ("a,b,event\n7,100,1\n9,200,0", [{"time_column": "b"}, {"ignore_columns": "a"}], PLAIN),
    ("age,age,event\n-1,100,1\n2,200,0", [], PLAIN),
    (
        "life,age,event\n100,300,1\n200,400,0",
        [{"time_column": "life"}, {"ignore_columns": "age"}],
        PLAIN,
    ),
    ("age,futime,event\n-3.2,100,1\n6.1,200,0", [{"time_column": "futime"}], PLAIN),
    (
        "duration,futime,event\n3,100,1\n2,200,0",
        [{"time_column": "futime"}, {"ignore_columns": "A"}],
        PLAIN,
    ),
    ("min,time,state\n1,100,F\n2,200,S", [{"ignore_columns": "min"}], PLAIN),
    ("time,Frequency,event\n100,50.5,1\n200,49.8,0", [{"ignore_columns": "B"}], PLAIN),
    ("time,status\n100,F\nNA,F\n200,S", [{"missing_times": "skip"}], PLAIN),
    ("time,status\n100,F\nNA,F\n200,S", [{"skip_rows": "3"}], PLAIN),
    (
        "time;status\n1,100;F\n1,200;S",
        [{"decimal_mark": "point"}],
        {"failures": [1100], "suspensions": [1200]},
    ),
    (
        "time,status\n100,F\n4 days,F\n200 h,S",
        [{"unit": "h"}],
        {"unit": "h", "failures": [100, 96], "suspensions": [200]},
    ),
    ("100 1\n200 0", [{"status_column": "B", "failed_values": "1"}, {"time_column": "A"}], PLAIN),
    ("1 100\n2 200", [{"delimiter": "space"}, {"time_column": "B"}], {"failures": [100, 200]}),
    ("xyz,Etat,Note\n100,F,\n200,S,", [{"time_column": "xyz"}], PLAIN),
    (TWO_SHEETS, [{"sheet": "b"}], PLAIN),
    (
        "time,Failed,k\n100,3,0\n200,0,8",
        [{"count_column": "Failed", "removals_column": "k"}],
        COUNTED,
    ),
    ("time,event,k\n100,1,3\n200,0,8", [{"count_column": "k"}], COUNTED),
    ("n,time\n1,5\n2,6\n3,9", [{"ignore_columns": "n"}], {"failures": [5, 6, 9]}),
    ("time,event,start\n100,1,40\n200,0,70", [{"entry_column": "start"}], ENTERED),
    ("time,event,t0\n100,1,40\n200,0,70", [{"entry_column": "t0"}], ENTERED),
    ("start,stop,event\n40,100,1\n70,200,0", [{"entry_column": "start"}], ENTERED),
    ("lower,upper,event\n40,100,1\n70,200,0", [{"entry_column": "A", "time_column": "B"}], ENTERED),
    ("lower,upper,state\n40,100,F\n70,200,S", [{"entry_column": "A", "time_column": "B"}], ENTERED),
    (
        "lower,upper,state\n40,100,F\n70,200,Right",
        [{"entry_column": "A", "time_column": "B"}],
        ENTERED,
    ),
    ("lower,upper,censored\n40,100,1\n70,200,1", [{"ignore_columns": "censored"}], INTERVALS),
    ("start,stop,event\n40,100,1\n70,200,1", [{"lower_column": "start"}], INTERVALS),
    (
        "L,U,T\n40,100,3\n70,200,1",
        [{"lower_column": "L", "upper_column": "U"}, {"ignore_columns": "T"}],
        INTERVALS,
    ),
    (
        "time,until when,status\n40,100,Interval\n70,200,Interval",
        [{"lower_column": "A", "upper_column": "B"}],
        INTERVALS,
    ),
    (
        "lower,time,upper\n,100,\n150,,200",
        [{"blank_status": "failed"}],
        {"failures": [100, [150, 200]]},
    ),
    (
        "F,S\n410,900\n655,900\n,1250",
        [{"time_column": "F"}, {"suspension_times_column": "S"}],
        LISTS,
    ),
    ("time,Suspensions\n410,900\n655,900\n,1250", [{"suspension_times_column": "B"}], LISTS),
    (
        "time,Suspensions\n41,90\n65,40",
        [{"removals_column": "B"}],
        {"failures": [41, 65], "scheme": {"type": "progressive", "removals": [90, 40]}},
    ),
    (
        "installed,failed\n01/01/2021,11/01/2021\n01/01/2021,",
        [{"date_order": "dmy"}, AS_OF],
        TEN_DAYS,
    ),
    (
        "start,end,why\n2021-01-01,2021-01-11,a\n2021-01-01,2021-01-21,b",
        [{"status_column": "why"}, {"failed_values": "a", "suspended_values": "b"}],
        TEN_DAYS,
    ),
    (
        "installed,failed,state\n2021-01-01,2021-01-11,running\n2021-01-01,,running",
        [{"ignore_columns": "state"} | AS_OF],
        TEN_DAYS,
    ),
    (
        "Kks,Raised,Kind\nA,2021-01-01,neu\nB,2021-01-01,neu\nA,2021-01-05,Öl\nA,2021-01-11,Bruch",
        [
            {"repeats": "renewals", "date_column": "Raised"},
            {"id_column": "Kks"},
            AS_OF,
            {"status_column": "Kind"},
            {"failed_values": "Bruch", "installed_values": "neu", "ignored_values": "Öl"},
        ],
        LOG,
    ),
    (
        "Asset,Event time,Event\nA,2021-01-01,new\nB,2021-01-01,new\nA,2021-01-11,failed",
        [{"repeats": "renewals"}, AS_OF],
        LOG,
    ),
    (
        "Pump,Time,Status\nA,100,F\nA,300,running",
        [{"repeats": "renewals", "id_column": "Pump"}],
        {"failures": [{"time": 100, "id": "A"}], "suspensions": [{"time": 200, "id": "A"}]},
    ),
    ("Pump,Time,Status\nA,100,F\nA,200,running", [{"repeats": "independent"}], PLAIN),
    (
        "Run,Kind,Impact\nNA,failure,low\n100,failure,low\n200,running,low",
        [
            {"header_row": "1"},
            {"missing_times": "skip"},
            {"time_column": "Run", "status_column": "Kind"},
        ],
        PLAIN,
    ),
]


def said(content, options):
    try:
        return messages(content, **options)
    except InvalidRequestError as refusal:
        return " ".join(mistake.detail for mistake in refusal.mistakes)


@pytest.mark.parametrize(("content", "steps", "expected"), CASES, ids=range(len(CASES)))
def test_advice_leads_to_the_right_dataset(content, steps, expected):
    options = {}
    for step in steps:
        assert step.keys() <= set(re.findall(r"`(\w+)`", said(content, options)))
        options |= step
    table = imported(content, **options)
    assert dict(table.columnar) == expected
    assert {warning.code for warning in table.warnings} <= {"missing_times"}
