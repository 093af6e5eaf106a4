"""Layouts that engineers keep: censoring on either side, two lists, entries, and bare files."""

import pytest

from tests.fuzzlife.importing.files import dataset, imported, messages, refused_at, warning_codes

EVERY_SIDE = {"failures": [[0, 10], [20, 30], 35], "suspensions": [40]}
LISTS = {"failures": [410, 655, 780], "suspensions": [900, 1250]}
COUNTED_LISTS = {
    "failures": [{"time": 410, "count": 2}, 655, {"time": 780, "count": 3}],
    "suspensions": [{"time": 900, "count": 5}, {"time": 1250, "count": 4}],
}
LATE_ENTRY = {"failures": [{"time": 14, "entry": 5}, 11], "suspensions": [{"time": 20, "entry": 8}]}
CODES = {"left_values": "2", "failed_values": "1,3", "suspended_values": "0"}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("lower,upper,event\n10,10,Left\n20,30,Interval\n35,35,Failed\n40,40,Right", {}),
        ("TimeL,TimeU,cens\n0,10,L\n20,30,I\n35,,E\n40,,R", {}),
        ("lower,upper,status\n,10,left-censored\n20,30,interval\n35,35,F\n,40,Right", {}),
        ("time,status\n10,linkszensiert\n20 to 30,Intervall\n35,defekt\n40,rechtszensiert", {}),
        ("time,last ok,status\n10,,Left\n30,20,Interval\n35,,F\n40,,Right", {}),
        ("lower,upper,status\n10,10,2\n20,30,3\n35,35,1\n40,40,0", CODES),
        (
            "low;up;State (0=right 1=exact 2=left 3=interval)\n10;;2\n20;30;3\n35;;1\n40;;0",
            {"upper_column": "up"},
        ),
    ],
)
def test_left_right_and_interval(content, options):
    assert (dataset(content, **options), warning_codes(content, **options)) == (EVERY_SIDE, [])


def test_left_keeps_its_meaning_unless_it_is_a_side_of_the_machine():
    content = "time,status\n10,Left\n20,Right"
    listed = {"failed_values": "Left", "suspended_values": "Right"}
    assert dataset(content, **listed) == {"failures": [[0, 10]], "suspensions": [20]}
    assert warning_codes(content, **listed) == ["assumed_left_censored"]
    assert dataset(content, failed_values="Left,Right") == {"failures": [10, 20]}
    assert dataset(content.replace("status", "Side")) == {"failures": [10, 20]}


def test_left_of_a_vague_time_or_of_a_date():
    assert dataset("time,status\nabout 100,left")["failures"] == [[0, 0, 100, 105]]
    assert dataset("installed,failed,status\n2021-01-01,2021-01-11,left")["failures"] == [[0, 10]]


@pytest.mark.parametrize(
    ("header", "codes"),
    [
        ("Failure times,Suspension times", []),
        ("Ausfallzeit,Zensierte Zeiten", []),
        ("failures,right censored", []),
        ("Failure times,Suspensions", ["assumed_two_lists"]),
        ("Time to failure,Survivors", ["assumed_two_lists"]),
    ],
)
def test_two_lists(header, codes):
    content = f"{header}\n410,900\n655,1250\n780"
    assert (dataset(content), warning_codes(content)) == (LISTS, codes)


@pytest.mark.parametrize(
    "content",
    [
        "Failure times,Qty,Suspension times,Qty\n410,2,900,5\n655,1,1250,4\n780,3,,",
        "n,failures,n,suspensions\n2,410,5,900\n1,655,4,1250\n3,780,,",
        "Suspension count,Number failed,Failure time,Suspension time\n"
        "5,2,410,900\n4,1,655,1250\n,3,780,",
        "Failure time,Suspension time,Count\n410,,2\n,900,5\n655,,1\n780,,3\n,1250,4",
    ],
)
def test_two_lists_with_counts(content):
    assert (dataset(content), warning_codes(content)) == (COUNTED_LISTS, [])


def test_a_count_without_its_time_is_not_the_end_of_a_list():
    content = "Failure time,n,Suspension time,n\n410,2,900,5\n,3,1250,4"
    assert refused_at(content) == (3, "Failure time", None)
    assert len(dataset(content, missing_times="skip")["suspensions"]) == 2
    assert warning_codes(content, missing_times="skip") == ["missing_times"]


def test_status_values_without_a_status_column_are_pointed_out():
    assert warning_codes("time,Note\n5,a\n7,b", failed_values="a") == ["option_ignored"]


@pytest.mark.parametrize("header", ["Result", "Status"])
def test_beside_a_status_a_censoring_time_is_no_second_list(header):
    content = f"time,Censoring time,{header}\n410,900,failed\n900,900,running"
    assert dataset(content) == {"failures": [410], "suspensions": [900]}


def test_each_list_has_its_own_unit():
    read = dataset("Failure hours,Suspension days\n410,50")
    assert read == {"unit": "h", "failures": [410], "suspensions": [1200]}


def test_small_numbers_of_suspensions_are_still_removals():
    assert dataset("time,Suspensions\n100,2\n200,0")["scheme"]["removals"] == [2, 0]
    assert warning_codes("time,Suspensions\n1,2\n3,4") == ["assumed_removals"]
    life_table = dataset("Month,Failures,Suspensions\n1,30,40\n2,50,38\n3,90,20")
    assert life_table["suspensions"][0] == {"time": 1, "count": 40}


@pytest.mark.parametrize(
    ("content", "options", "codes"),
    [
        ("start,stop,event\n5,14,1\n8,20,0\n0,11,1", {}, ["assumed_entry"]),
        ("tstart,tstop,status\n5,14,F\n8,20,S\n0,11,F", {}, ["assumed_entry"]),
        ("start,stop,event\n5,14,1\n8,20,0\n0,11,1", {"time_column": "stop"}, ["assumed_entry"]),
        ("start,stop,event\n5,14,1\n8,20,0\n0,11,1", {"entry_column": "start"}, []),
        ("entry,exit,event\n5,14,1\n8,20,0\n0,11,1", {}, []),
        ("start,stop,event,age\n5,14,1,-3\n8,20,0,6\n0,11,1,-9", {}, ["assumed_entry"]),
    ],
)
def test_start_is_the_entry(content, options, codes):
    assert (dataset(content, **options), warning_codes(content, **options)) == (LATE_ENTRY, codes)


def test_start_and_end_stay_intervals_where_they_can_be():
    inspected = "start,end,status\n5,14,F\n20,,S"
    assert dataset(inspected) == {"failures": [[5, 14]], "suspensions": [20]}
    assert warning_codes(inspected) == []
    assert warning_codes("start,stop,event\n5,14,1\n8,20,1") == ["assumed_intervals"]
    actuarial = "start,end,status,count\n0,10,F,4\n10,20,F,3\n10,20,S,9"
    assert refused_at(actuarial) == (4, "start", "entry_column")


@pytest.mark.parametrize("header", ["n_events", "number of events", "No. of items", "Event count"])
def test_counts_under_other_names(header):
    read = dataset(f"time,status,{header}\n10,F,2\n20,S,7")
    assert read == {
        "failures": [{"time": 10, "count": 2}],
        "suspensions": [{"time": 20, "count": 7}],
    }


def test_a_number_of_events_loses_no_suspension():
    content = "time,status,n_events\n10,F,2\n20,S,0"
    assert (dataset(content)["suspensions"], warning_codes(content)) == ([20], ["assumed_count"])
    assert dataset("time,n_event,n_censor\n10,1,3\n20,0,2")["suspensions"][1]["count"] == 2
    assert warning_codes("time,n_events\n10,2\n20,0") == ["rows_skipped"]


def test_each_assets_number_of_failures_is_no_count():
    content = "Asset,Hours,Number of events\nA,900,2\nB,700,3"
    assert dataset(content)["failures"] == [900, 700]
    assert "'Number of events'" in messages(content)


@pytest.mark.parametrize(
    ("content", "options", "failures"),
    [
        ("time\n51.\n22.5\n3.E2", {}, [51, 22.5, 300]),
        ("time\nabout 20. h\n5. to 6.", {"unit": "h"}, [[19, 20, 21], [5, 6]]),
        ("Наработка\n12,5\n13,5", {}, [12.5, 13.5]),
        ("strength\n1\n2\n3", {}, [1, 2, 3]),
        ("failures\n51\n22", {}, [51, 22]),
        ("part,xyz,status\nA-1,51,F\nA-2,22,F", {}, [51, 22]),
        ("  14.5  F\n 22.  S \n9 F", {}, [14.5, 9]),
        ("7 14 F\n7 22 S\n8 9 F", {"time_column": "B"}, [14, 9]),
        ("x y\n7 140\n8 95", {"time_column": "y"}, [140, 95]),
        ("100 h\n2 days", {}, [100, 48]),
        ("1 200\n950\n2 300", {}, [1200, 950, 2300]),
        ("a,100,B\nb,200,C", {"time_column": "B"}, [100, 200]),
    ],
)
def test_bare_files(content, options, failures):
    assert dataset(content, **options)["failures"] == failures


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("kilocycles", "1000 cycles"),
        ("Mcycles to failure", "1000000 cycles"),
        ("Life (10^6 revolutions)", "1000000 revolutions"),
        ("Life (10³ h)", "1000 h"),
        ("Cycles (thousands)", "1000 cycles"),
        ("thousands of miles", "1000 miles"),
    ],
)
def test_multiples_of_units(header, unit):
    table = imported(f"{header},event\n41,Failed")
    assert (dict(table.columnar), table.warnings) == ({"unit": unit, "failures": [41]}, [])


@pytest.mark.parametrize("cells", [["24 h", "2 days"], ["2 days", "24 h"]])
def test_the_order_of_rows_does_not_pick_the_unit(cells):
    in_cells = dataset("\n".join(["time", *cells]))
    in_column = dataset("\n".join(["time unit", *cells]).replace(" ", ","))
    assert in_cells == in_column
    assert warning_codes("\n".join(["time", *cells])) == ["assumed_unit"]
    assert (in_cells["unit"], sorted(in_cells["failures"])) == ("h", [24, 48])


def test_bare_numbers_beside_a_unit():
    assert dataset("time\n1500\n2 thousand hours") == {"unit": "h", "failures": [1500, 2000]}
    assert warning_codes("time\n500\n700\n30 days") == ["assumed_unit"]


def test_rows_without_a_time_are_counted():
    table = imported("time,status\n5,F\nNA,\n,S\n7,F", missing_times="skip")
    assert (dict(table.columnar), table.reading.rows_read) == ({"failures": [5, 7]}, 2)
    [warning] = table.warnings
    assert (warning.code, warning.message[:6]) == ("missing_times", "2 rows")


def test_ids_and_covariates_are_kept():
    content = "Tag;Hours;Status;°C;Coating;Line\n007;100;F;85;none;01\n008;200;S;-40,5;TiN;02"
    table = imported(content, id_column="Tag", covariate_columns="°c,E,Line")
    assert table.warnings == []
    assert table.columnar["failures"] == [
        {"time": 100, "id": "007", "covariates": {"°C": 85, "Coating": "none", "Line": "01"}}
    ]
    assert table.columnar["suspensions"][0]["covariates"]["°C"] == -40.5
    assert [(each.role, each.read_as) for each in table.reading.columns[3:5]] == [
        ("covariate", "numbers"),
        ("covariate", "labels"),
    ]


def test_the_reading_marks_what_could_be_a_covariate():
    content = "No,Serial,time,celsius,Supplier,Note\n1,a,5,85,A,x y\n2,b,6,85,A,z\n3,c,9,40,B,"
    columns = imported(content).reading.model_dump()["columns"]
    assert [each["header"] for each in columns if each.get("could_be_covariate")] == [
        "celsius",
        "Supplier",
    ]


def test_doubtful_covariates_are_reported():
    content = "time,volts\n1,10\n2,12\n3,1O\n4,"
    assert warning_codes(content, covariate_columns="volts") == [
        "assumed_labels",
        "missing_covariates",
    ]
    assert refused_at("time,x,x\n1,2,3", covariate_columns="B,C") == (
        None,
        "x",
        "covariate_columns",
    )
    assert refused_at(f"time,x\n1,{'x' * 201}", covariate_columns="x") == (2, "x", None)


def test_removals_keep_their_covariates():
    assert dataset("time,removals,volts\n100,2,35", covariate_columns="volts") == {
        "failures": [{"time": 100, "covariates": {"volts": 35}}],
        "suspensions": [{"time": 100, "count": 2, "covariates": {"volts": 35}}],
    }
