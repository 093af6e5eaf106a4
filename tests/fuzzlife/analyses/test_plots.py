"""The numbers in a plot are those of the tables, or of a closed form."""

import numpy as np
import pytest
from scipy import stats

import fuzzlife
from fuzzlife.analyses.plots.curves import curve_plot
from fuzzlife.analyses.plots.decisions import cost_plot, forecast_plot, passing_plot
from fuzzlife.analyses.plots.fitted import Fitted
from fuzzlife.analyses.plots.life_stress import life_stress_plot
from fuzzlife.analyses.plots.probability import probability_plot
from fuzzlife.analyses.plots.residuals import residual_plot
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas import decisions
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.requests import PlotOptions
from harness.plots import ARRHENIUS, ODD_LABEL, accelerated, life_test, suppliers

WEIBULL = {"distribution": "weibull"}
KNOWN = {**WEIBULL, "parameters": {"shape": 2.5, "scale": 1000}}
LIFE = stats.weibull_min(2.5, scale=1000)


def fitted(dataset, **fields):
    return Fitted.of(parse(PlotOptions, {"dataset": dataset, **WEIBULL, **fields}), DEFAULT_LIMITS)


def table(dataset, quantity, **fields):
    rows = fuzzlife.estimate({"dataset": dataset, **WEIBULL, **fields})["estimates"]
    return [row for row in rows if row["quantity"] == quantity]


@pytest.mark.parametrize("kind", ["calibrated", "log_wald"])
def test_a_band_is_the_interval_of_the_table(kind):
    fields = {**ARRHENIUS, "intervals": [kind], "level": 0.9}
    band = probability_plot(fitted(accelerated(), **fields)).lines[0].curve.band
    rows = table(accelerated(), "reliability", times=band.at.tolist(), **fields)
    assert band.kinds == (kind,)
    for ends, name in ((band.values, "value"), (band.lower, "lower"), (band.upper, "upper")):
        assert ends == pytest.approx([row[name] for row in rows], rel=1e-6)


def test_each_stress_has_its_own_failures_and_a_parallel_straight_line():
    dataset = accelerated()
    plot = probability_plot(fitted(dataset, **ARRHENIUS))
    labels = [line.curve.label for line in plot.lines]
    assert labels == ["use", "celsius=85", "celsius=105", "celsius=125"]
    [shape] = table(dataset, "shape", **ARRHENIUS)
    for line, celsius in zip(plot.lines, (40, 85, 105, 125), strict=True):
        own = [f["time"][1] for f in dataset["failures"] if f["covariates"]["celsius"] == celsius]
        assert line.marks.modal == pytest.approx(sorted(own))
        assert -np.expm1(-line.marks.places) == pytest.approx((np.arange(len(own)) + 0.5) / 8)
        shown = (line.curve.values > 1e-6) & (line.curve.values < 1 - 1e-6)
        heights = plot.heights(-np.log(line.curve.values[shown]))
        slopes = np.diff(heights) / np.diff(np.log(line.curve.at[shown]))
        assert slopes == pytest.approx(shape["value"], rel=1e-6)


def test_three_failures_among_50_000_fill_the_plot():
    dataset = {"failures": [120, 400, 900], "suspensions": [{"time": 1000, "count": 49_997}]}
    plot = probability_plot(fitted(dataset))
    assert plot.hazards == pytest.approx((0.5 / 50_000, 2.5 / 50_000), rel=1e-3)
    assert 50 < plot.ages[0] < 120
    assert 1000 < plot.ages[1] < 2000


def test_residuals_are_the_fitted_cumulative_hazards():
    dataset, covariates = accelerated(spread=0), {"covariates": ARRHENIUS["covariates"]}
    scales = {row["condition"]: row["value"] for row in table(dataset, "scale", **covariates)}
    [shape] = table(dataset, "shape", **covariates)
    expected = [
        (each["time"][1] / scales[f"celsius={each['covariates']['celsius']}"]) ** shape["value"]
        for each in dataset["failures"]
    ]
    marks = residual_plot(fitted(dataset, **covariates)).ranked
    assert marks.modal == pytest.approx(sorted(expected))


def test_life_is_straight_against_a_stress_with_the_others_held():
    rng = np.random.default_rng(3)
    places = [{"celsius": c, "volts": v} for c in (85, 125) for v in (100, 300)]
    dataset = life_test(
        *((p, 1e9 / p["celsius"] / p["volts"] * rng.weibull(2, 5), 1e9) for p in places)
    )
    fields = {
        "covariates": [*ARRHENIUS["covariates"], {"name": "volts", "relation": "log"}],
        "conditions": {"use": {"celsius": 50, "volts": 60}},
    }
    energy, power = (row["value"] for row in table(dataset, "coefficient", **fields))
    for against, slope in (("celsius", -energy), ("volts", power)):
        plot = life_stress_plot(fitted(dataset, against=against, **fields))
        line = plot.lives[10]
        assert np.diff(np.log(line.values)) / np.diff(line.at) == pytest.approx(slope)
    [at_use] = table(dataset, "b_life", b_lives=[10], intervals=["log_wald"], **fields)
    assert (line.values[0], line.band.lower[0]) == pytest.approx((at_use["value"], at_use["lower"]))
    converted = [
        each["time"][1]
        * np.exp(energy * 11604.518 * (1 / 323.15 - 1 / (each["covariates"]["celsius"] + 273.15)))
        for each in dataset["failures"]
    ]
    assert (plot.held, plot.marks[0].modal) == ("celsius=50", pytest.approx(sorted(converted)))


def test_a_measured_covariate_has_its_times_converted_to_one_condition():
    rng = np.random.default_rng(4)
    volts = rng.uniform(50, 300, 30)
    lives = 1e7 / volts**2 * rng.weibull(2, 30)
    dataset = life_test(*(({"volts": v}, [t], 1e9) for v, t in zip(volts, lives, strict=True)))
    fields = {
        "covariates": [{"name": "volts", "relation": "log"}],
        "conditions": {"use": {"volts": 40}},
    }
    plot = probability_plot(fitted(dataset, **fields))
    [power] = table(dataset, "coefficient", **fields)
    assert plot.shifted_to == "use"
    assert plot.lines[0].marks.modal == pytest.approx(
        sorted(lives * (40 / volts) ** power["value"])
    )


@pytest.mark.parametrize(("kind", "function"), [("reliability", "sf"), ("density", "pdf")])
def test_each_group_has_the_curve_of_its_own_fit(kind, function):
    plot = curve_plot(fitted(suppliers(), by_group="supplier"), kind)
    assert [line.curve.label for line in plot.lines] == [ODD_LABEL, "B"]
    assert "'unfailing' is left out" in plot.summary.warnings[0].message
    shapes, scales = (table(suppliers(), name, by_group="supplier") for name in ("shape", "scale"))
    for line, shape, scale in zip(plot.lines, shapes, scales, strict=False):
        life = stats.weibull_min(shape["value"], scale=scale["value"])
        assert line.curve.values == pytest.approx(getattr(life, function)(line.curve.at))


def test_too_many_groups_are_cut_with_a_warning():
    dataset = life_test(*(({"lot": lot}, [10, 20, 30 + lot], 99) for lot in range(14)))
    plot = probability_plot(fitted(dataset, by_group="lot"))
    assert [bool(line.curve.band) for line in plot.lines] == [True] + [False] * 11
    assert "first 12 of 14" in plot.summary.warnings[0].message


def test_the_fan_of_new_units_is_binomial():
    body = {**KNOWN, "fleet": [{"time": 0, "count": 200}], "horizons": [800], "level": 0.9}
    plot = forecast_plot(parse(decisions.ForecastRequest, body), DEFAULT_LIMITS)
    [line] = plot.lines
    counts = stats.binom(200, LIFE.cdf(line.at))
    assert line.values == pytest.approx(counts.mean())
    assert np.array_equal(line.band.span, counts.interval(0.9))
    assert np.array_equal(plot.inner.span, counts.interval(0.5))


def test_the_cost_curve_is_lowest_at_the_advised_age():
    body = {**KNOWN, "planned_cost": 1, "failure_cost": 8}
    plot = cost_plot(parse(decisions.ReplacementRequest, body), DEFAULT_LIMITS)
    [line] = plot.lines
    in_service = LIFE.mean() * stats.gamma(1 / 2.5).cdf((line.at / 1000) ** 2.5)
    assert line.values == pytest.approx((1 + 7 * LIFE.cdf(line.at)) / in_service, rel=1e-6)
    assert line.at[line.values.argmin()] == plot.answer.estimates[0].value


def test_the_chance_of_passing_without_a_failure_is_a_power_of_the_reliability():
    body = {"distribution": "exponential", "reliability": 0.9, "mission_time": 5, "test_time": 5}
    curve = passing_plot(parse(decisions.DemonstrationRequest, body), DEFAULT_LIMITS).curve
    assert curve.values == pytest.approx(curve.at**29)
