"""Seeded properties: what must not change the answer."""

import numpy as np
import pytest

import fuzzlife
from harness.answers import FAMILIES, estimate, values
from harness.random_data import FORMS, fuzzy_time

pytestmark = [
    pytest.mark.parametrize("distribution", FAMILIES),
    pytest.mark.parametrize("method", ["newton", "em", "cae"]),
    pytest.mark.parametrize("seed", range(3)),
]


def random_dataset(seed, unit=1.0):
    rng = np.random.default_rng(seed)
    times = unit * 50 * rng.weibull(2.5, 12)
    failures = [
        {
            "time": fuzzy_time(rng, float(x), rng.choice(FORMS[:-1]), 0.3),
            "count": int(rng.integers(1, 4)),
        }
        for x in times[:9]
    ]
    return {"failures": failures, "suspensions": times[9:].tolist()}


def test_row_order(seed, method, distribution):
    dataset = random_dataset(seed)
    rng = np.random.default_rng(seed)
    shuffled = {
        name: [rows[i] for i in rng.permutation(len(rows))] for name, rows in dataset.items()
    }
    assert estimate(shuffled, distribution, method=method) == estimate(
        dataset, distribution, method=method
    )


def in_words(seed):
    """The same times in hours, and as phrases that each have a unit of their own."""
    rng = np.random.default_rng(seed)
    hours = (900 * rng.weibull(2.5, 9)).tolist()
    units = list({"h": 1, "days": 24, "weeks": 168, "thousand hours": 1000}.items())
    phrases, corners = [], []
    for index, x in enumerate(hours):
        unit, size = units[index % len(units)]
        phrase, meant = [
            (f"{x / size}", x),
            (f"about {x / size}", [0.95 * x, x, 1.05 * x]),
            (f"{x / size} to {2 * x / size}", [x, 2 * x]),
        ][index % 3]
        phrases.append(f"{phrase} {unit}")
        corners.append(meant)
    return phrases, corners


def test_the_order_and_the_units_of_words(seed, method, distribution):
    phrases, corners = in_words(seed)
    answer = estimate({"failures": phrases}, distribution, method=method)
    assert answer == estimate({"failures": phrases[::-1]}, distribution, method=method)
    assert answer == estimate({"failures": np.roll(phrases, -1)}, distribution, method=method)
    expected = values(estimate({"failures": corners}, distribution, method=method))
    assert (answer["unit"], values(answer)) == ("h", pytest.approx(expected, rel=1e-7))


def test_a_count_in_place_of_repeated_rows(seed, method, distribution):
    dataset = random_dataset(seed)
    repeated = dataset | {
        "failures": [r["time"] for r in dataset["failures"] for _ in range(r["count"])]
    }
    assert estimate(repeated, distribution, method=method) == estimate(
        dataset, distribution, method=method
    )


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_time_unit(seed, method, distribution, unit):
    plain, scaled = (
        values(estimate(random_dataset(seed, each), distribution, method=method, b_lives=[10]))
        for each in (1.0, unit)
    )
    for life in ("mean_life", "b_life"):
        assert scaled[life] / unit == pytest.approx(plain[life], rel=1e-8)


def test_a_vanishing_spread_gives_the_classical_estimate(seed, method, distribution):
    times = np.random.default_rng(seed).weibull(2.5, 8).tolist()
    exact = {"failures": times, "scheme": {"type": "type2", "n": 11}}
    blurred = exact | {"imprecision": {"type": "relative", "spread": 1e-9}}
    expected = values(estimate(exact, distribution, method=method))
    assert values(estimate(blurred, distribution, method=method)) == pytest.approx(
        expected, rel=1e-8
    )


def test_a_scheme_is_its_suspensions(seed, method, distribution):
    times = np.sort(np.random.default_rng(seed).weibull(2.5, 4)).tolist()
    failures = [[t / 2, t, 1.1 * t] for t in times]
    scheme = {"type": "progressive_hybrid", "removals": [2, 0, 0, 1, 0, 3], "time_limit": 3}
    suspensions = [times[0], times[0], times[3], {"time": 3, "count": 5}]
    by_scheme, listed = (
        fuzzlife.estimate(
            {
                "dataset": {"failures": failures[::-1], **more},
                "distribution": distribution,
                "method": method,
            }
        )
        for more in ({"scheme": scheme}, {"suspensions": suspensions})
    )
    assert by_scheme == listed
