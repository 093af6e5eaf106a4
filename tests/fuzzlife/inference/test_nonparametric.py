import numpy as np
import pytest
from scipy import optimize, stats

import fuzzlife
from fuzzlife.inference.nonparametric import turnbull
from harness.answers import warnings


def curves(dataset, **options):
    return fuzzlife.curves({"dataset": dataset, "distribution": "exponential", **options})


def steps(dataset, *fields, **options):
    return np.array(
        [[each[f] for f in fields] for each in curves(dataset, **options)["nonparametric"]]
    )


def test_exact_data_give_kaplan_meier():
    rng = np.random.default_rng(1)
    failed, suspended = (rng.integers(1, 30, size).astype(float) for size in (40, 25))
    dataset = {"failures": failed.tolist(), "suspensions": suspended.tolist()}
    peer = stats.ecdf(stats.CensoredData(failed, right=suspended)).sf
    starts, times, reliabilities = steps(dataset, "start", "at", "reliability").T
    assert times.tolist() == starts.tolist() == sorted(set(failed))
    assert reliabilities == pytest.approx(peer.evaluate(times), abs=1e-10)


def test_narrow_triangles_give_kaplan_meier_under_a_scheme_too():
    exact = {"failures": [1, 2, 4], "scheme": {"type": "progressive", "removals": [2, 0, 3]}}
    blurred = exact | {"imprecision": {"type": "relative", "spread": 0.01}}
    assert steps(blurred, "at", "reliability") == pytest.approx(steps(exact, "at", "reliability"))


def test_late_entries_join_the_risk_set():
    failures = [2, {"time": 5, "entry": 3}, 7]
    dataset = {"failures": failures, "suspensions": [{"time": 9, "entry": 6}]}
    assert steps(dataset, "reliability").ravel() == pytest.approx([1 / 2, 1 / 4, 1 / 8])


def test_adjacent_inspections_do_not_share_their_boundary():
    rows = [{"time": [0, 100], "count": 2}, {"time": [100, 250], "count": 5}]
    found = steps(
        {"failures": rows, "suspensions": [{"time": 250, "count": 3}]}, "start", "at", "reliability"
    )
    assert found == pytest.approx(np.array([[0, 100, 0.8], [100, 250, 0.3]]))


def most_likely_masses(memberships):
    """The nonparametric maximum by a general-purpose optimiser."""
    size = memberships.shape[1]
    found = optimize.minimize(
        lambda p: -np.log(memberships @ p).sum() + len(memberships) * p.sum(),
        np.full(size, 1 / size),
        jac=lambda p: len(memberships) - memberships.T @ (1 / (memberships @ p)),
        bounds=[(1e-13, 1)] * size,
        method="SLSQP",
        options={"ftol": 1e-15, "maxiter": 1000},
    )
    return found.x / found.x.sum()


@pytest.mark.parametrize("seed", range(4))
def test_intervals_give_turnbull(seed):
    rng = np.random.default_rng(seed)
    lows = rng.integers(0, 20, 30)
    highs = lows + rng.integers(1, 9, 30)
    cells = np.arange(1, 30)
    masses = most_likely_masses(((lows[:, None] < cells) & (cells <= highs[:, None])).astype(float))
    dataset = {"failures": np.column_stack([lows, highs]).tolist()}
    times, reliabilities = steps(dataset, "at", "reliability").T
    assert reliabilities == pytest.approx(1 - np.cumsum(masses)[times.astype(int) - 1], abs=2e-6)


def test_triangles_reach_the_highest_likelihood_on_a_fine_grid():
    peaks = np.random.default_rng(5).integers(3, 25, 15)[:, None]

    def memberships(at):
        return np.maximum(np.minimum((at - peaks + 3) / 3, (peaks + 5 - at) / 5), 0)

    grid = memberships(np.arange(0, 30, 0.5))
    best = np.log(grid @ most_likely_masses(grid)).sum()
    times, masses = steps(
        {"failures": (peaks + np.array([-3, 0, 5])).tolist()}, "at", "probability"
    ).T
    assert np.log(memberships(times) @ masses).sum() == pytest.approx(best, abs=1e-6)


def test_a_coarser_grid_is_close_and_says_so(monkeypatch):
    times = np.random.default_rng(6).exponential(size=400).tolist()
    dataset = {"failures": times, "imprecision": {"type": "relative", "spread": 0.2}}
    monkeypatch.setattr(turnbull, "_MOST_PAIRS", 5000)
    assert "approximate_nonparametric" in warnings(curves(dataset))
    at, reliabilities = steps(dataset, "at", "reliability").T
    assert reliabilities == pytest.approx(np.exp(-at), abs=0.1)


def test_with_an_age_it_is_conditional_like_the_fitted_curve():
    assert steps({"failures": [1, 2, 3, 4]}, "reliability", age=2).ravel() == pytest.approx(
        [0.5, 0]
    )
