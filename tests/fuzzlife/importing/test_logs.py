"""Maintenance logs, whose rows are events of assets."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from fuzzlife.importing.doubts.trend import trend_statistic
from tests.fuzzlife.importing.files import (
    EXAMPLES,
    dataset,
    imported,
    messages,
    refused_at,
    warning_codes,
)

AGES = {"repeats": "renewals"}
DATES = AGES | {"as_of": "2023-01-31"}


def lives(content, **options):
    """The most plausible time of each failure, and the time of each suspension."""
    read = dataset(content, **options)
    return [
        [
            float(np.mean(row["time"] if isinstance(row, dict) else row))
            for row in read.get(name, [])
        ]
        for name in ("failures", "suspensions")
    ]


def january(*events):
    return "Asset,Date,Event\n" + "\n".join(f"P,2023-01-{day:02},{what}" for day, what in events)


def test_the_example():
    table = imported((EXAMPLES / "maintenance-log.csv").read_bytes(), **AGES, as_of="2024-03-01")
    assert table.columnar["failures"] == [
        {"time": [99, 100, 101], "id": "P-1", "cause": "seal"},
        {"time": [219, 220, 221], "id": "P-2", "cause": "seal"},
    ]
    assert [(row["id"], row["time"]) for row in table.columnar["suspensions"]] == [
        ("P-1", 200),
        ("P-1", 125),
        ("P-2", 24),
    ]
    [warning] = table.warnings
    assert (warning.code, warning.message[:6]) == ("unknown_start", "1 life")


@pytest.mark.parametrize("seed", range(5))
def test_a_shuffled_log_gives_back_the_lives_that_made_it(seed):
    rng = np.random.default_rng(seed)
    end, rows, expected = date(2024, 1, 1), [], [[], []]
    for asset in range(6):
        day = date(2020, 1, 1) + timedelta(int(rng.integers(300)))
        is_known = asset % 3 > 0
        rows += [f"A{asset},{day},installed"] if is_known else []
        while day + timedelta(life := int(rng.integers(1, 400))) < end:
            day, is_planned = day + timedelta(life), rng.random() < 0.3
            rows.append(f"A{asset},{day},{'preventive' if is_planned else 'failed'}")
            expected[int(is_planned)] += [life] if is_known else []
            is_known = True
        expected[1].append((end - day).days)
    content = "\n".join(["Equipment,Date,Event", *rng.permutation(rows)])
    assert lives(content, **AGES, as_of=end) == expected
    assert "2 lives with an unknown start" in messages(content, **AGES, as_of=end)


@pytest.mark.parametrize(
    ("events", "expected", "codes"),
    [
        ([(1, "installed")], [[], [30]], []),
        ([(1, "installed"), (5, "running"), (11, "failed")], [[10], [20]], []),
        ([(1, "installed"), (11, "retired")], [[], [10]], []),
        ([(1, "installed"), (11, "installed"), (11, "failed")], [[10], [20]], []),
        ([(1, "failed"), (1, "installed")], [[0], [30]], []),
        ([(1, "installed"), (11, "failed"), (11, "failed")], [[10], [20]], ["rows_skipped"]),
        ([(1, "installed"), (11, "failed"), (21, "installed")], [[10], [10]], ["assumed_idle"]),
        ([(1, "installed"), (11, "installed")], [[], [10, 20]], ["assumed_renewals"]),
        ([(1, "installed"), (11, "PM"), (16, "CM")], [[5], [10, 15]], ["assumed_renewals"]),
        ([(1, "installed"), (11, "S")], [[], [10, 20]], ["assumed_renewals"]),
        ([(1, "installed"), (6, "retired"), (11, "failed")], [[], [5, 20]], ["unknown_start"]),
    ],
)
def test_what_each_event_does(events, expected, codes):
    content = january(*events)
    assert (lives(content, **DATES), warning_codes(content, **DATES)) == (expected, codes)


def test_a_listed_event_is_a_replacement():
    content, options = january((1, "installed"), (11, "swap")), DATES | {"suspended_values": "swap"}
    assert (lives(content, **options), warning_codes(content, **options)) == ([[], [10, 20]], [])


@pytest.mark.parametrize("other", ["p1", "P-01"])
def test_two_spellings_of_a_tag_are_pointed_out(other):
    assert "assumed_assets" in warning_codes(f"Tag,Hours\nP-1,300\n{other},710", **AGES)


def test_the_last_life_needs_its_end():
    assert refused_at(january((1, "installed"), (11, "failed")), **AGES) == (3, "Date", "as_of")
    assert lives(january((1, "installed"), (11, "failed"), (15, "running")), **AGES) == [[10], [4]]
    assert warning_codes("Unit,Hours\nA,300\nA,710", **AGES) == ["unknown_end"]


@pytest.mark.parametrize(
    "content",
    [
        "System,Time,Event\n1,400,0\n1,100,1\n2,300,0\n1,250,1",
        "Engine,Days,Status\n1,100,failed\n1,250,failed\n1,400,End\n2,300,End",
        "id,start,stop,event\n1,0,100,1\n1,100,250,1\n1,250,400,0\n2,0,300,0",
        "Tag,Hours,State\nA,50,installed\nA,150,F\nA,300,F\nA,450,running\nB,300,running",
    ],
)
def test_cumulative_ages(content):
    assert (lives(content, **AGES), warning_codes(content, **AGES)) == (
        [[100, 150], [150, 300]],
        [],
    )


def test_a_date_of_installation_in_every_row():
    content = (
        "Tag,Installed,Failed\nA,2023-01-01,2023-01-21\nA,2023-01-01,2023-01-06\nB,2023-01-11,"
    )
    assert lives(content, **DATES) == [[5, 15], [10, 20]]
    assert warning_codes(content, as_of="2023-01-31") == ["repeated_assets"]


def test_times_of_day_give_exact_lives():
    content = "Tag,When\nA,2023-01-01 06:00\nA,2023-01-02 18:00"
    assert dataset(content, **DATES, unit="h")["failures"] == [{"time": 36, "id": "A"}]


def test_each_life_keeps_the_covariates_of_its_asset():
    content = "Tag,Date,Event,Site\nA,2023-01-01,installed,North\nA,2023-01-11,failed,"
    read = dataset(content, **DATES, covariate_columns="Site")
    assert read["failures"][0]["covariates"] == {"Site": "North"}
    assert read["suspensions"][0]["covariates"] == {"Site": "North"}


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (january((1, "installed"), (9, "greased")), (3, "Event", "failed_values")),
        ("Tag,Date\nA,2023-01-01\n,2023-01-05\nA,2023-01-07", (3, "Tag", "skip_rows")),
        ("Tag,Date\nA,2023-01-01\nA,2023-02-05", (3, "Date", "as_of")),
        ("Tag,Date,Hours\nA,2023-01-01,5", (1, None, "date_column")),
        ("Kks,Date\nA,2023-01-01\nB,2023-01-02\nA,2023-01-05", (1, None, "id_column")),
        ("id,start,stop\n1,0,100\n1,0,250", (3, "start", None)),
    ],
)
def test_what_a_log_leaves_open_is_refused(content, place):
    assert refused_at(content, **DATES) == place


@pytest.mark.parametrize(
    ("content", "is_warned"),
    [
        ("Pump,Hours\nA,300\nB,450\nA,710\nB,820", True),
        ("Pump,Life\nA,710\nB,450\nA,300\nB,820", False),
        ("Pump,Cumulative hours,TBF\nA,1,710\nB,2,450\nA,3,300\nB,4,820", False),
        ("Pump,Odometer\nA,710\nB,450\nA,300\nB,820", True),
        ("Насос,Hours\nA,300\nA,710\nA,1240\nB,450\nB,820\nB,1500", True),
        ("Насос,Hours\nA,300\nB,450\nA,710\nB,820\nA,1240\nB,1500", False),
        ("Supplier,Hours\nA,300\nA,710\nA,1240\nB,450\nB,820\nB,1500", False),
        ("id,start,stop,event\n1,0,15,0\n1,15,90,1", False),
    ],
)
def test_repeated_assets_are_pointed_out(content, is_warned):
    assert ("repeated_assets" in warning_codes(content)) == is_warned
    assert "repeated_assets" not in warning_codes(content, repeats="independent")


@pytest.mark.parametrize(("factor", "word"), [(0.7, "shorter"), (1.4, "longer")])
def test_a_trend_is_pointed_out(factor, word):
    gaps = np.random.default_rng(0).weibull(3, (4, 6)) * factor ** np.arange(6)
    rows = [f"A{asset},{age:.6f}" for asset, ages in enumerate(gaps.cumsum(1)) for age in ages]
    assert f"grow {word}" in messages("\n".join(["Asset,Time", *rows]), **AGES)


def test_for_one_asset_without_suspensions_the_trend_test_is_spearmans():
    times = np.random.default_rng(1).weibull(2, 12)
    z = trend_statistic(np.zeros(12, dtype=int), times, np.ones(12, dtype=bool))
    assert z == pytest.approx(stats.spearmanr(range(12), times).statistic * np.sqrt(11))


def test_the_trend_test_keeps_its_level_for_unlike_assets_with_suspensions():
    rng, assets = np.random.default_rng(2), np.repeat(np.arange(6), 5)
    times = rng.weibull(3, (2000, 30)) * (1 + assets / 5)
    z = [trend_statistic(assets, np.minimum(each, 1.6), each < 1.6) for each in times]
    assert np.mean(np.abs(z) > 1.96) == pytest.approx(0.05, abs=0.015)
