"""Small seeded datasets for the tests of plots and reports, and a reader of a picture's text."""

from xml.etree import ElementTree

import numpy as np

ODD_LABEL = "<b>$x^$</b>"
ARRHENIUS = {
    "covariates": [{"name": "celsius", "relation": "arrhenius"}],
    "conditions": {"use": {"celsius": 40}},
}


def life_test(*cells, spread=0.1):
    """Each cell is (covariates, lives, when it stopped). Failures are triangles of this spread."""
    failures, suspensions = [], []
    for covariates, lives, stop in cells:
        for life in map(float, lives):
            time = [life * (1 - spread), life, life * (1 + spread)] if life < stop else stop
            rows = failures if life < stop else suspensions
            rows.append({"time": time, "covariates": covariates})
    return {"unit": "h", "failures": failures, "suspensions": suspensions}


def accelerated(spread=0.1):
    rng = np.random.default_rng(1)
    scales = {85: 3000, 105: 900, 125: 300}
    cells = [({"celsius": c}, scale * rng.weibull(2, 8), 3000) for c, scale in scales.items()]
    return life_test(*cells, spread=spread)


def suppliers():
    """Nothing from the last one failed."""
    rng = np.random.default_rng(2)
    return life_test(
        ({"supplier": ODD_LABEL}, 1000 * rng.weibull(1.5, 10), 1500),
        ({"supplier": "B"}, 1600 * rng.weibull(4, 10), 1800),
        ({"supplier": "unfailing"}, [900] * 3, 800),
    )


def two_populations():
    """Early failures beside wear-out, which no plain family fits."""
    rng = np.random.default_rng(6)
    return [*(100 * rng.weibull(1.5, 20)).tolist(), *(1000 * rng.weibull(6, 30)).tolist()]


def text_of(svg):
    return " ".join(" ".join(ElementTree.fromstring(svg).itertext()).split())
