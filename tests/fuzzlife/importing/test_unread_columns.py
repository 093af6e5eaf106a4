"""No column changes a dataset by going unread, or by being read, without being named."""

from datetime import date, timedelta

import numpy as np
import pytest

from fuzzlife.errors import InvalidRequestError
from tests.fuzzlife.importing.files import imported, messages, warning_codes

AS_OF = "2024-12-31"
FOREIGN_HEADERS = ["x7", "Var 3", "Столбец", "列", "kolumna", "sarake", "Στήλη"]
FOREIGN_WORDS = ["отказ", "работает", "awaria", "故障", "ehjä", "πριν", "nuovo", "sostituito"]


def right_table(rng):
    """A table of a random kind that is read without a word, by column, and its options."""
    rows = int(rng.choice([4, 7, 12, 40, 150]))
    times = np.round(10 ** rng.uniform(1.5, 4.5) * (0.2 + rng.weibull(2, rows)), rng.integers(3))
    failed = rng.permutation(np.arange(rows) < rng.integers(2, rows))
    before = np.round(times * rng.uniform(0.3, 0.9, rows), 1)
    counts = rng.integers(1, rng.choice([4, 12, 300]), rows)
    counts[rng.integers(rows)] += 1
    after = np.where(failed, times.astype(str), "")

    def by_status(if_failed, otherwise):
        return np.where(failed, if_failed, otherwise)

    def on(days):
        return np.array([str(date(2015, 1, 1) + timedelta(int(day))) for day in days])

    status = [
        {"Status": by_status("failed", "running")},
        {"Event": by_status(1, 0)},
        {"Censoring": by_status(rng.choice(["Left", "Failed"], rows), "Right")},
    ][rng.integers(3)]
    extras = {"Count": counts, "Cause": by_status(rng.choice(["seal", "shaft"], rows), "")}
    extras = {name: cells for name, cells in extras.items() if rng.random() < 0.5}
    installed, lives = rng.integers(0, 900, rows), rng.integers(20, 900, rows)
    assets = {"Installed": on(installed), "Failed": by_status(on(installed + lives), "")}
    kinds = [
        {"Hours": times} | status | extras,
        {"Time": times, "Entry": before} | status | extras,
        {"Time": times, "Last seen good": by_status(before.astype(str), "")} | status,
        {"Time": times, "Unit": np.resize(["h", "days"], rows)} | status,
        {"Time": times, "Removals": np.append(rng.integers(0, 3, rows - 2), [0, 2])},
        {"Time": times, "Failed": counts + 1, "Suspended": rng.integers(2, 30, rows)},
        {"Lower": before, "Upper": after} | extras,
        {"Lower": before, "Mode": np.round((before + times) / 2, 2), "Upper": times} | status,
        {"Failure times": after, "Suspension times": np.round(1.5 * times, 1)},
        assets | extras,
        assets | {"Last seen good": by_status(on(installed + lives // 2), "")},
        {
            "Asset": np.resize(["P-1", "P-2"], rows + 2),
            "Date": on(np.append([0, 0], np.cumsum(rng.integers(9, 12, rows)))),
            "Event": np.append(["installed"] * 2, by_status("failed", "preventive")),
        },
    ]
    table = kinds[rng.integers(len(kinds))]
    if "Mode" in table or "Last seen good" in table:
        table = table | ({"Censoring": by_status("F", "S")} if "Censoring" in table else {})
    options = {"as_of": AS_OF} | ({"unit": "h"} if "Unit" in table else {})
    return table, options | ({"repeats": "renewals"} if "Date" in table else {})


def as_csv(table):
    rows = zip(*table.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [table, *rows])


def changed(table, rng):
    """The table with one column renamed, translated or added, and that column's header."""
    names, header = list(table), str(rng.choice(FOREIGN_HEADERS))
    old = names[rng.integers(len(names))]
    cells, change = table[old], rng.choice(["rename", "translate", "add"])
    if change == "add":
        rows = len(cells)
        added = [
            rng.integers(1, 9, rows),
            np.round(rng.uniform(0, 5000, rows), 1),
            rng.choice(FOREIGN_WORDS[:2], rows),
            rng.choice(["failed", "running"], rows),
            rng.choice(["2020-02-02", "2021-03-03"], rows),
        ][rng.integers(5)]
        names.insert(rng.integers(len(names) + 1), header)
        return {name: table.get(name, added) for name in names}, header
    words = sorted({str(cell) for cell in cells if str(cell).isalpha()})
    # These times are of one size in either unit, so unknown words for those look like any labels.
    if change == "translate" and old != "Unit":
        foreign = dict(zip(words, rng.permutation(FOREIGN_WORDS), strict=False))
        cells = [foreign.get(str(cell), cell) for cell in cells]
    return {
        header if name == old else name: cells if name == old else table[name] for name in names
    }, header


def check_one_change(seed):
    rng = np.random.default_rng(seed)
    table, options = right_table(rng)
    right = imported(as_csv(table), **options)
    assert {warning.code for warning in right.warnings} <= {"trend"}, as_csv(table)
    other, header = changed(table, rng)
    try:
        read = imported(as_csv(other), **options)
        if dict(read.columnar) == dict(right.columnar):
            return
        said = " ".join(warning.message for warning in read.warnings)
    except InvalidRequestError as refusal:
        said = " ".join(f"{each.column!r} {each.detail}" for each in refusal.mistakes)
    assert repr(header) in said, f"{as_csv(other)[:300]}\n{said}"


@pytest.mark.parametrize("block", range(4))
def test_a_changed_dataset_comes_with_a_message_that_names_the_column(block):
    for seed in range(100 * block, 100 * (block + 1)):
        check_one_change(seed)


@pytest.mark.parametrize("status", ["", ",Status"])
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Serial number", "48213 77120 10233 56001 31877 90412"),
        ("序列号", "4821300 7712001 1023355 5600142 3187790 9041263"),
        ("Номер", "A-17 A-9 B-4 C-12 A-3 B-8"),
        ("Lp", "1 2 3 4 5 6"),
        ("Supplier", "A B A C B A"),
        ("Line", "2 1 3 2 1 1"),
        ("Work order no.", "512 88 97 1400 3 61"),
        ("Temperature (°C)", "85 85 105 105 125 125"),
        ("Rok", "2019 2020 2019 2021 2018 2020"),
        ("Note", "noisy - - checked - noisy"),
        ("Uwagi", "głośna_praca_łożyska - - wymiana_po_przeglądzie_rocznym - -"),
        ("Ordered", "2020-01-05 2020-02-11 2020-02-12 2020-03-01 2020-05-17 2020-06-02"),
    ],
)
def test_plain_extra_columns_cause_no_noise(header, cells, status):
    times, statuses = [210, 340, 100, 420, 275, 130], [",F", ",F", ",S", ",F", ",S", ",F"]
    rows = zip(cells.split(), times, statuses, strict=True)
    lines = [
        f"{cell.replace('_', ' ')},{time}{said if status else ''}" for cell, time, said in rows
    ]
    assert warning_codes("\n".join([f"{header},Hours{status}", *lines])) == []


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,event,k\n100,1,3\n200,0,8", ["'k'", "each row was taken as one unit"]),
        ("time,event,Batch size\n100,1,3\n200,0,8", ["'Batch size'", "`count_column`"]),
        ("time,q\n100,да\n200,нет", ["'q'", "every row was read as a failure"]),
        ("time,q\n100,нет\n200,нет", ["'q'", "`status_column`"]),
        ("time,Remark\n100,\n200,retired", ["'Remark'", "`status_column`"]),
        ("time,Note\n100,seized\n200,did not fail", ["'Note'", "`status_column`"]),
        ("time,Note\n100,\n200,*", ["'Note'", "`status_column`"]),
        ("time,q\n100,2021-01-01\n200,", ["'q'", "`status_column`"]),
        ("time,event,q\n100,1,40.5\n200,0,0", ["'q'", "watched from new"]),
        ("duration,event,q\n1,1,400.5\n2,0,90", ["'q'", "they came from 'duration'"]),
        ("time,q\n3,160\n150,160", ["'q'", "right truncation"]),
    ],
)
def test_a_warning_names_the_column_and_what_was_assumed(content, words):
    assert [word for word in words if word not in messages(content)] == []


def test_a_wide_table_gets_a_bounded_number_of_warnings():
    columns = {f"v{index}": [index + 2, 3] for index in range(60)}
    codes = warning_codes(as_csv({"time": [100, 200], "event": [1, 0], **columns}))
    assert codes == ["column_ignored"] * 11
