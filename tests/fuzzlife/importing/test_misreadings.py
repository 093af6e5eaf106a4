"""Tables whose every cell can be read, but not as their owners meant."""

import pytest

from tests.fuzzlife.importing.files import dataset, imported, refused_at, warning_codes


def table(header, rows):
    return "\n".join([header, *rows.split()])


@pytest.mark.parametrize(
    ("header", "failed", "suspended"),
    [
        ("Failed (0=yes)", 0, 1),
        ("Censored (0 = yes, 1 = no)", 1, 0),
        ("Censored (1=yes)", 0, 1),
        ("Event (failed=0, censored=1)", 0, 1),
        ("Censored [failure = 1]", 1, 0),
        ("Failed (1/0)", 1, 0),
    ],
)
def test_a_legend_outranks_the_name_of_its_header(header, failed, suspended):
    read = imported(f"time;{header}\n100;{failed}\n200;{suspended}")
    assert (dict(read.columnar), read.warnings) == ({"failures": [100], "suspensions": [200]}, [])


SHUFFLED_LOG = "A,700,F B,950,S C,810,S A,900,S B,420,F C,130,F A,310,F B,640,F"


@pytest.mark.parametrize(
    ("header", "rows", "column", "option", "value"),
    [
        ("time,Event (0=отказ)", "100,0 200,1", "Event (0=отказ)", "failed_values", "0"),
        ("time,Event (0 failed)", "100,0 200,1", "Event (0 failed)", "failed_values", "0"),
        # Counts that look like something else.
        ("time,event,Line", "100,1,2 200,1,5 300,1,3 400,0,4", "Line", "count_column", "Line"),
        ("time,event,Line", "113,1,2 287,1,1 350,1,1 500,0,46", "Line", "count_column", "Line"),
        ("k,time,event", "1,24,1 2,48,1 3,72,1 4,96,0", "k", "count_column", "k"),
        ("k,time,event", "1,113,1 2,287,1 3,350,1 44,500,0", "k", "count_column", "k"),
        ("from,to,Lot", "0,70,2 70,250,5 250,410,1", "Lot", "count_column", "Lot"),
        # Other things that look like counts.
        ("Cycles,Frequency (Hz)", "1300,10 2700,25", "Frequency (Hz)", "ignore_columns", "B"),
        ("Cycles,Frequency", "13,10 27,10 45,10 98,10", "Frequency", "ignore_columns", "B"),
        ("time,n", "13,4 27,3 45,2 98,1", "n", "count_column", "n"),
        # Cumulative ages in no order.
        ("Pump,Hours", "A,710 B,450 A,300 B,820", "Pump", "repeats", "independent"),
        ("Насос,Hours,Status", SHUFFLED_LOG, "Насос", "repeats", "independent"),
        # Units and causes in unknown words.
        ("time,event,q", "950,1,час 31,1,сут 1400,0,час 52,0,сут", "q", "unit_column", None),
        ("time,event,Unit", "950,1,h 31,1,сут 52,0,нед", "Unit", "unit_column", None),
        ("time,event,q", "5,1,x 9,1,y 7,0,u 8,0,u 9,0,v 4,0,v", "q", "cause_column", "q"),
        ("Time (days),Unit", "950,h 700,h", "Time (days)", "ignore_columns", "Unit"),
        # Cells that are no ages.
        ("time", "100 250s 300", "time", "unit", "s"),
        ("Date,Time", "2021-01-04,08:30:00 2021-03-09,17:05:00", "Time", "time_column", "Time"),
    ],
)
def test_a_warning_names_the_column_and_the_option(header, rows, column, option, value):
    def is_warned_of(**options):
        said = [each.message for each in imported(table(header, rows), **options).warnings]
        return any(repr(column) in message and f"`{option}`" in message for message in said)

    assert is_warned_of()
    assert value is None or not is_warned_of(**{option: value})


@pytest.mark.parametrize(
    ("content", "options", "code"),
    [
        ("Hours\n100\n250 S\n300", {}, "assumed_unit"),
        ("Time,Entry (days)\n900,2", {"unit": "h"}, "assumed_unit"),
        ("time,status\n100,F\n200 to 300,S", {}, "assumed_midpoint"),
        ("time\n410\n9999\n655", {}, "possible_placeholder"),
        ("lower,upper\n100,200\n300,999", {}, "possible_placeholder"),
        ("installed,failed\n1970-01-01,", {"as_of": "2024-01-01"}, "possible_placeholder"),
        ("Tag,Std.\nA,100\nB,200\nTag,Hours\nC,300", {}, "rows_skipped"),
    ],
)
def test_what_was_assumed_is_said(content, options, code):
    assert warning_codes(content, **options) == [code]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,event,Line", "100,1,2 100,1,5 200,1,3 300,1,1 400,0,4"),
        ("No,time,event", "1,10,1 2,20,1 3,30,1 4,40,1 5,50,1 6,60,0"),
        ("Pump,Time to failure", "A,710 B,450 A,300 B,820"),
        ("Поставщик,Hours,Status", "A,700,F B,900,S C,900,S A,900,S B,420,F C,130,F"),
        ("time,event,q", "950,1,x 310,1,y 1400,0,x 520,0,y"),
        ("time", "810 999 655"),
        ("time", "100s 250s"),
        ("time,Frequency", "100,2 200,1 300,4 400,3"),
    ],
)
def test_their_innocent_twins_cause_no_warning(header, rows):
    assert warning_codes(table(header, rows)) == []


def test_an_hour_past_twelve_is_not_wrapped_around():
    content = "installed,failed\n2021-01-01 01:00,2021-01-01 {}"
    assert dataset(content.format("13:00 AM"), unit="h")["failures"] == [12]
    assert refused_at(content.format("25:00 PM")) == (2, "failed", None)
