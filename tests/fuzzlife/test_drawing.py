"""What the pictures say."""

import numpy as np
import pytest

import fuzzlife
from fuzzlife.drawing import words
from fuzzlife.drawing.demonstrations import plot_demonstration
from fuzzlife.drawing.jobs import plot_job
from fuzzlife.drawing.messages import in_plain_words
from fuzzlife.drawing.models import plot_model
from fuzzlife.limits import DEFAULT_LIMITS
from fuzzlife.schemas.decisions import DemonstrationRequest
from fuzzlife.schemas.job_results import JobResult
from fuzzlife.schemas.parsing import parse
from fuzzlife.schemas.requests import JobPlotOptions, PlotOptions
from harness.plots import ARRHENIUS, ODD_LABEL, accelerated, suppliers, text_of

RNG = np.random.default_rng(5)
EARLY, WORN = (150 * RNG.weibull(1, 25)).tolist(), (600 + 500 * RNG.weibull(3, 40)).tolist()
WEAK_FEW = {"failures": EARLY, "suspensions": [{"time": 2000, "count": 400}]}


def draw(dataset, image_format="svg", **fields):
    asked = parse(PlotOptions, {"dataset": dataset, "distribution": "weibull", **fields})
    return plot_model(asked, image_format, DEFAULT_LIMITS)


@pytest.mark.parametrize(
    ("dataset", "fields", "expected"),
    [
        (
            accelerated(),
            {**ARRHENIUS, "intervals": ["calibrated"], "b_lives": [5]},
            ["95 % calibrated band of use", "63.2", "B5 life", "Suspensions", "Possible range"],
        ),
        (accelerated(), {**ARRHENIUS, "kind": "life_stress"}, ["°C, Arrhenius", "log-Wald", " eV"]),
        (
            suppliers(),
            {"by_group": "supplier", "kind": "residuals", "distribution": "gamma"},
            [ODD_LABEL, "cannot be fitted is left out"],
        ),
        (
            {"failures": WORN, "unit": "100 h"},
            {"threshold": True, "kind": "hazard", "sides": "upper", "level": 0.9},
            [
                "with a failure-free time",
                "90 % log-Wald upper bound",
                "40 failures and 0 suspensions",
                " × 100 h",
                "Hazard (per 100 h)",
            ],
        ),
        (
            {**suppliers(), "suspensions": []},
            {"covariates": [{"name": "supplier", "relation": "group"}], "kind": "life_stress"},
            [ODD_LABEL, "Median life", "95 % log-Wald interval"],
        ),
        (WEAK_FEW, {"population": "limited", "kind": "reliability"}, ["B10 life never reached"]),
        ({"failures": EARLY + WORN}, {"population": "mixture"}, ["component 2: shape"]),
    ],
)
def test_a_plot_names_what_it_shows(dataset, fields, expected):
    text = text_of(draw(dataset, **fields).content)
    assert [each for each in expected if each not in text] == []


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"kind": "life_stress"}, "/kind"),
        ({**ARRHENIUS, "kind": "life_stress", "against": "celcius"}, "/against"),
        ({"threshold": True, "intervals": ["calibrated"]}, "/intervals/0"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_what_to_change(fields, pointer):
    with pytest.raises(fuzzlife.FuzzlifeError) as refusal:
        draw(accelerated(), **fields)
    assert refusal.value.mistakes[0].pointer == pointer


# matplotlib's own STIX font has the first, and fonts lack the rarest Chinese characters.
@pytest.mark.parametrize(("unit", "is_missing"), [("ⓗ", False), ("\U0002ce00", True)])
def test_a_png_finds_a_font_or_says_that_it_has_none(unit, is_missing):
    picture = draw({"unit": unit, "failures": WORN}, "png", intervals=[])
    assert ("missing_glyphs" in [each.code for each in picture.warnings]) == is_missing


def test_a_plan_rounds_its_test_time_up():
    body = {"distribution": "exponential", "reliability": 0.9, "mission_time": 1000, "units": 16}
    # 1000 · ln 0.05 / (16 · ln 0.9) is 1777.07.
    picture = plot_demonstration(parse(DemonstrationRequest, body), "svg", DEFAULT_LIMITS)
    assert "a time of 1,778 each" in text_of(picture.content)


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        (
            "`b_life` at 0.1 is infinite, so it is null.",
            "The B0.1 life is infinite, so it is left blank.",
        ),
        ("It does not pay. So `replacement_age` is null.", "It does not pay."),
        ("Give the `shape` under `fixed`.", "Give the shape as a known value."),
        (
            "`bca` can miss. Use `percentile`.",
            "The BCa interval can miss. Use the percentile interval.",
        ),
        ("Pool the causes (`by_cause: false`).", "Pool the causes."),
        ('Ask for `intervals: ["log_wald"]`.', "Ask for the log-Wald interval."),
        ("Set `count_column` to 'lot_size'.", "Set the count column to 'lot_size'."),
    ],
)
def test_a_message_loses_its_field_names(message, plain):
    assert in_plain_words(message) == plain


def test_a_job_plot_chooses_its_row():
    job = {"kind": "bootstrap", "resamples": 50, "seed": 1, "intervals": ["percentile"]}
    job |= {"dataset": accelerated(), "distribution": "weibull"}
    answer = fuzzlife.run_job(job | {"covariates": ARRHENIUS["covariates"]})
    result = JobResult.model_validate(answer)

    def text(**query):
        return text_of(plot_job(result, parse(JobPlotOptions, query), "svg").content)

    assert "Scale of celsius=105 (h)" in text(quantity="scale", condition="celsius=105")
    assert "Coefficient of celsius" in text(covariate="celsius")
    with pytest.raises(fuzzlife.FuzzlifeError, match="It has: shape") as refusal:
        text(component=2)
    assert refusal.value.mistakes[0].pointer == "/component"


@pytest.mark.parametrize(
    ("quantity", "value", "text"),
    [
        ("scale", 1234567.0, "1,235,000"),
        ("scale", 9999.7, "10,000"),
        ("hazard", 1.23456e-7, "1.235e-07"),
        ("reliability", 0.99999412, "0.99999412"),
        ("units", 29957.0, "29,957"),
        ("coefficient", -0.5, "-0.5"),
    ],
)
def test_numbers_keep_the_digits_that_matter(quantity, value, text):
    assert words.rounded_value(quantity, value) == text
