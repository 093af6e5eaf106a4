"""The public functions beside the peers' public functions, all on one core."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

import fuzzlife
from benchmarks import peers
from benchmarks.data import FORMS, LARGE, SMALL, SPREAD, Lifetimes
from benchmarks.lines import Line, agree, in_survreg_fits
from benchmarks.timing import in_turns, timed
from harness.answers import ends, value

RESAMPLES = 20_000


def timers(function: Callable, data: Lifetimes, as_arrays: bool = False, **options: object) -> list:
    requests = [data.request(form, **options) for form in FORMS]
    for request in requests if as_arrays else []:
        request["dataset"] = {name: np.array(rows) for name, rows in request["dataset"].items()}
    return [partial(timed, partial(function, request), least=3) for request in requests]


def fit(work: str, data: Lifetimes, most: float, *others: Callable, **options: object) -> Line:
    ours = timers(fuzzlife.estimate, data, **options)
    theirs = [partial(peers.in_r, data, "fit"), *(partial(each, data) for each in others)]
    seconds, answers = zip(*in_turns(*ours, *theirs), strict=True)
    line = in_survreg_fits(work, list(seconds[:2]), seconds[2], most)
    names = ["survreg", *(each.__name__.removeprefix("by_") for each in others)]
    for name, taken, answer in zip(names, seconds[2:], answers[2:], strict=True):
        agree(name, answer, [value(answers[0], "shape"), value(answers[0], "scale")], 1e-6)
        line.theirs[name] = taken
    return line


def five_intervals() -> Line:
    line = fit("…five likelihood-ratio intervals", SMALL, 1, b_lives=[10, 50])
    line.theirs["one by surpyval"], interval = peers.shape_interval_by_surpyval(SMALL)
    answer = fuzzlife.estimate(SMALL.request("intervals"))
    agree("surpyval's interval", interval, ends(answer, "shape"), 1e-6)
    return line


def bootstrap() -> Line:
    options = {"kind": "bootstrap", "resamples": RESAMPLES, "resampling": "cases", "seed": 1}
    ours = timers(fuzzlife.run_job, SMALL, **options)
    theirs = [partial(peers.in_r, SMALL, task) for task in ("fit", "boot")]
    *found, (survreg, _), (boot, interval) = in_turns(*ours, *theirs)
    # boot's 5,000 resamples leave a Monte Carlo error of about 1 % in each end.
    agree("boot's interval", interval, ends(found[0][1], "shape", interval="percentile"), 0.04)
    each = [seconds / RESAMPLES for seconds, _ in found]
    line = in_survreg_fits("Bootstrap, each resample", each, survreg, 1 / 200)
    line.theirs["boot + survreg"] = boot
    return line


def regression() -> Line:
    rng, names = np.random.default_rng(1), [f"x{i}" for i in range(5)]
    x = rng.normal(size=(len(LARGE.lows), len(names)))
    factors = np.exp(x @ np.linspace(0.1, 0.5, len(names)))
    times = {"lower": LARGE.lows * factors, "upper": LARGE.highs * factors}
    frame = pd.DataFrame(times | dict(zip(names, x.T, strict=True))).replace(np.inf, np.nan)
    frame["status"] = np.where(frame["upper"].isna(), "suspended", "failed")
    peaked = frame.assign(mode=frame["upper"] / (1 + SPREAD))
    request = {"distribution": "weibull", "covariates": [{"name": each} for each in names]}

    def estimate(rows: pd.DataFrame) -> dict:
        table = fuzzlife.read_table(rows, covariate_columns=names)
        return fuzzlife.estimate(request | {"dataset": table, "intervals": []})

    ours = [partial(timed, partial(estimate, rows), least=3) for rows in (frame, peaked)]
    *found, (survreg, answer) = in_turns(
        *ours, partial(peers.in_r, frame.drop(columns="status"), "fit")
    )
    slopes = [value(found[0][1], "coefficient", covariate=each) for each in names]
    agree("survreg's coefficients", np.log(answer[2:]), slopes, 1e-6)
    seconds = [each for each, _ in found]
    return in_survreg_fits("…with five covariates, from a data frame", seconds, survreg, 0.5)


def further_model(work: str, data: Lifetimes, ours: dict, family: str, **theirs: bool) -> Line:
    *found, (peer, answer) = in_turns(
        *timers(fuzzlife.estimate, data, intervals=[], **ours),
        partial(peers.log_likelihood_by_surpyval, data, family, **theirs),
    )
    agree(f"surpyval's maximum ({work})", answer, [found[0][1]["log_likelihood"]], 1e-5)
    seconds = [each for each, _ in found]
    return Line(work, seconds, {"surpyval": peer}, f"{peer / seconds[0]:.0f}× as fast")


def forecast() -> Line:
    fleet = np.append(LARGE.failures, LARGE.suspensions).tolist()
    options = {"fleet": fleet, "horizons": np.linspace(20, 240, 12).tolist()}
    found = in_turns(
        *timers(fuzzlife.forecast, LARGE, **options),
        timers(fuzzlife.estimate, LARGE, intervals=[])[0],
    )
    *ours, fit_alone = (seconds for seconds, _ in found)
    ratio = ours[0] / fit_alone
    work = "Forecast from 100,000 rows, for as many units at twelve horizons"
    return Line(work, ours, {}, f"{ratio:.1f} of our fits", "≤ 5", ratio <= 5)


def lines() -> Iterator[Line]:
    others = peers.by_surpyval, peers.by_lifelines
    yield fit("`fuzzlife.estimate`, no intervals", SMALL, 0.25, *others, intervals=[])
    yield five_intervals()
    yield fit("…five calibrated intervals", SMALL, 1.5, b_lives=[10, 50], intervals=["calibrated"])
    yield fit("100,000 rows from lists", LARGE, 0.17, *others, intervals=[])
    yield fit("…from arrays", LARGE, 0.1, as_arrays=True, intervals=[])
    yield regression()
    yield bootstrap()
    yield further_model("Gamma", SMALL, {"distribution": "gamma"}, "Gamma")
    shifted = Lifetimes(SMALL.failures + 400, SMALL.suspensions + 400)
    yield further_model("Threshold", shifted, {"threshold": True}, "Weibull", offset=True)
    immune = Lifetimes(SMALL.failures, SMALL.suspensions + 2000)
    yield further_model(
        "Limited population", immune, {"population": "limited"}, "Weibull", lfp=True
    )
    yield forecast()
