"""The same work by R's survival and boot, SurPyval and lifelines: seconds, and the answer."""

import json
import subprocess
import tempfile
import warnings
from pathlib import Path

import lifelines
import numpy as np
import pandas as pd
import surpyval

from benchmarks.data import Lifetimes
from benchmarks.timing import timed

Timing = tuple[float, list[float]]

warnings.filterwarnings("ignore", module="autograd|lifelines|surpyval")


def in_r(data: Lifetimes | pd.DataFrame, task: str) -> Timing:
    """R times itself, so its start and the reading of the file are not counted."""
    if isinstance(data, Lifetimes):
        data = pd.DataFrame({"lower": data.lows, "upper": data.highs})
    with tempfile.NamedTemporaryFile(suffix=".csv") as table:
        data.replace(np.inf, np.nan).to_csv(table.name, index=False)
        script = Path(__file__).with_name("survreg.R")
        seconds, *answer = json.loads(
            subprocess.check_output(["Rscript", script, table.name, task])
        )
    return seconds, answer


def _surpyval_fit(data: Lifetimes, family: str = "Weibull", **options: bool):
    is_open = np.isinf(data.highs)
    x = np.column_stack([data.lows, np.where(is_open, data.lows, data.highs)])
    censoring = np.where(is_open, 1, 2)
    return lambda: getattr(surpyval, family).fit(x=x, c=censoring, **options)


def by_surpyval(data: Lifetimes) -> Timing:
    seconds, model = timed(_surpyval_fit(data))
    return seconds, list(model.params[::-1])


def log_likelihood_by_surpyval(data: Lifetimes, family: str, **options: bool) -> Timing:
    seconds, model = timed(_surpyval_fit(data, family, **options))
    failed = len(data.failures)
    chances = model.sf(data.lows) - np.append(model.sf(data.highs[:failed]), 0 * data.suspensions)
    return seconds, [float(np.log(chances).sum())]


def shape_interval_by_surpyval(data: Lifetimes) -> Timing:
    fit = _surpyval_fit(data)
    seconds, ends = timed(lambda: fit().param_cb("beta", method="lr"))
    return seconds, list(ends)


def by_lifelines(data: Lifetimes) -> Timing:
    lows, highs = data.lows, data.highs
    seconds, model = timed(
        lambda: lifelines.WeibullFitter().fit_interval_censoring(lows, highs), least=2
    )
    return seconds, [model.rho_, model.lambda_]
