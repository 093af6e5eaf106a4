"""`fuzzlife.read_table`: a path, bytes or a data frame gives what an upload would."""

import io
import json
import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fuzzlife
from fuzzlife.schemas.columnar import RowColumns
from harness.answers import estimate, refusal, warnings
from tests.fuzzlife.importing.files import EXAMPLES

every_library = pytest.mark.parametrize("library", [pd, pl], ids=["pandas", "polars"])
TABLE = (
    "Tag,Hours,Failed,Count,Entry,Cause,celsius,Supplier\n"
    "a,410.5,true,2,0,seal,85,A\nb,655,true,1,30.25,shaft,105.5,B\n"
    "c,900,false,5,0,,85,A\nd,780,true,1,0,seal,-40,\n"
)
KEPT = {"id_column": "Tag", "covariate_columns": ["celsius", "Supplier"]}


def test_a_path_or_bytes():
    path = EXAMPLES / "register.csv"
    for source in (path, str(path), path.read_bytes()):
        table = fuzzlife.read_table(source, as_of=date(2024, 12, 31))
        assert (table["unit"], table["suspensions"], table.warnings) == ("days", [1198], [])
        assert table.reading["columns"][1]["role"] == "installed"


@every_library
def test_a_frame_reads_as_its_file_does(library):
    from_file = fuzzlife.read_table(TABLE.encode(), **KEPT)
    from_frame = fuzzlife.read_table(library.read_csv(io.BytesIO(TABLE.encode())), **KEPT)
    assert (dict(from_frame), from_frame.warnings) == (dict(from_file), from_file.warnings)
    assert from_frame["failures"][1] == {
        "time": 655,
        "entry": 30.25,
        "id": "b",
        "covariates": {"celsius": 105.5, "Supplier": "B"},
        "cause": "shaft",
    }


@every_library
@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"lower": [1, 2], "upper": [3.5, None]}, {"failures": [[1, 3.5]], "suspensions": [2]}),
        ({"lower": [1, 2], "upper": [3.5, np.inf]}, {"failures": [[1, 3.5]], "suspensions": [2]}),
        ({"time": [Decimal("1.200"), None, Decimal(2)]}, {"failures": [1.2, 2]}),
        ({"time": ["1.200", "3 to 4"]}, {"failures": [1.2, [3, 4]]}),
        ({"life": [timedelta(days=2, minutes=30)]}, {"unit": "h", "failures": [48.5]}),
        (
            {"installed": [date(2021, 1, 1)] * 2, "failed": [datetime(2021, 1, 11), None]},
            {"unit": "days", "failures": [[9, 10, 11]], "suspensions": [20]},
        ),
        (
            {
                "installed": [datetime(2021, 1, 1, tzinfo=ZoneInfo("Europe/Berlin"))],
                "failed": [datetime(2021, 1, 11, tzinfo=ZoneInfo("Europe/Berlin"))],
            },
            {"unit": "days", "failures": [[9, 10, 11]]},
        ),
    ],
)
def test_the_types_of_a_frame(library, columns, expected):
    assert dict(fuzzlife.read_table(library.DataFrame(columns), as_of="2021-01-21")) == expected


def test_what_only_pandas_has():
    frame = pd.DataFrame(
        {
            "time": pd.array([5, None, 9], dtype="Int64"),
            "status": pd.Categorical(["F", "F", "S"]),
        },
        index=pd.Index([2**60 + 1, 2, 3], name="serial"),
    )
    table = fuzzlife.read_table(frame, missing_times="skip", id_column="serial")
    assert table["failures"] == [{"time": 5, "id": str(2**60 + 1)}]
    assert fuzzlife.read_table(pd.DataFrame([[7, 5.5]]), time_column=1)["failures"] == [5.5]


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize("gap", [None, "", " "])
def test_gaps_in_a_column_of_text(dtype, gap):
    causes = pd.Series([None, "seal", gap, "shaft", "seal "], dtype=dtype)
    table = fuzzlife.read_table(pd.DataFrame({"time": [1, 2, 3, 4, 5], "cause": causes}))
    read = [row["cause"] if isinstance(row, dict) else None for row in table["failures"]]
    assert read == [None, "seal", None, "shaft", "seal"]


def test_a_later_change_to_the_frame_changes_nothing():
    times, loads = np.array([1.0, 2.0]), np.array([7.0, 8.0])
    frame = pd.DataFrame({"time": times, "load": loads}, copy=False)
    table = fuzzlife.read_table(frame, covariate_columns="load")
    times[0] = loads[0] = 5
    assert table["failures"][0] == {"time": 1, "covariates": {"load": 7}}


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (fuzzlife.estimate, {"distribution": "weibull", "by_cause": True}),
        (fuzzlife.compare, {}),
        (fuzzlife.curves, {"distribution": "weibull", "points": 3}),
        (fuzzlife.run_job, {"kind": "bootstrap", "distribution": "rayleigh", "seed": 1}),
    ],
)
def test_every_function_takes_the_table_as_it_takes_its_json(function, options, monkeypatch):
    table = fuzzlife.read_table(EXAMPLES / "clean.csv", imprecision="relative:0.1")
    expected = function({"dataset": json.loads(json.dumps(dict(table))), **options})
    monkeypatch.delattr(RowColumns, "as_json")
    assert function({"dataset": table, **options}) == expected


def test_the_tables_warnings_follow_it():
    table = fuzzlife.read_table(EXAMPLES / "words.csv")
    assert "assumed_spread" in warnings(estimate(table, "weibull"))


@pytest.mark.parametrize(
    ("source", "options", "place"),
    [
        (pd.DataFrame({"time": [1, -2, 3, 4, 5]}), {}, (3, "time", None)),
        (pl.DataFrame({"time": [1.0, 1e-200]}), {}, (3, "time", None)),
        (pl.DataFrame({"time": [1]}), {"sheet": "a"}, (None, None, "sheet")),
        (b"time\n1", {"time_colum": "A"}, (None, None, "time_colum")),
        (pd.DataFrame(), {}, (None, None, None)),
        ("time\n1", {}, (None, None, None)),
        ([1, 2], {}, (None, None, None)),
    ],
)
def test_a_refusal_names_the_place(source, options, place):
    [mistake] = refusal(fuzzlife.read_table, source, **options).mistakes
    assert (mistake.row, mistake.column, mistake.parameter) == place


def test_neither_library_is_imported():
    script = (
        "import sys; from fuzzlife.importing import table;"
        "sys.exit(bool({'pandas', 'polars'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
