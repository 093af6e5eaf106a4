"""Puts docs/validation.md together."""

from studies.validation import calibration, forecasts, goodness, observers, stresses
from studies.validation.jobs import Runner
from studies.validation.markdown import Block, Verdicts, render

STUDIES = (calibration, observers, stresses, goodness, forecasts)

INTRODUCTION = """
    # Validation

    How often fuzzlife's intervals and tests are wrong. The data come from `harness/life_data.py`,
    which shares no code with the product, and go through the public functions. Each seed follows
    from its design, so none is chosen. `make validation` writes this page from
    `studies/validation/`, and `ARGS="--cache DIR"` keeps the results for another run.
    [papers.md](papers.md) has the papers' own designs and figures.

    A pair such as 0.026 / 0.023 is how often the truth lay **below the lower end / above the upper
    end**. For a life, the first is the dangerous side. A figure that misses its target is in bold.
    Among so many figures, chance alone puts a few just outside, so `make validation` fails only on
    a miss of more than two Monte Carlo standard errors.
"""


def write_up(runner: Runner) -> tuple[str, list[str]]:
    """The page, and the targets that were missed by more than chance explains."""
    verdicts, blocks = Verdicts(), list[Block]([INTRODUCTION])
    for study in STUDIES:
        cells = study.cells()
        results = dict(zip(cells, runner.map(study.measure, cells), strict=True))
        blocks += study.section(results, verdicts)
    return render(blocks), verdicts.misses
