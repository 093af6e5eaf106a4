"""Puts docs/papers.md together."""

from studies.validation import five_failures
from studies.validation.coverage import Coverage
from studies.validation.figures import ASSUMED_SIZE, REAL_DIFFERENCE, REPEATS
from studies.validation.jobs import Runner
from studies.validation.markdown import Block, Table, comparisons_in, render
from studies.validation.papers import (
    competing_risks,
    exponential_progressive,
    exponential_type2,
    rayleigh_hybrid,
)

PAPERS = [exponential_type2, exponential_progressive, rayleigh_hybrid, competing_risks]

INTRODUCTION = """
    # The papers' methods

    How often the bootstrap's intervals hold the truth in the tests that the four papers study, and
    how fuzzlife's figures compare with theirs. `make validation` writes this page from
    `studies/validation/`, and fails if `studentized` misses its required coverage.
    [validation.md](validation.md) has the studies on other kinds of data.

    Each figure of ours comes from one request to `POST /v1/estimates` or `POST /v1/jobs`. A job's
    seed is a checksum of its request, so no seed is chosen. `make validation ARGS="--cache DIR"`
    keeps each job's request and result in `DIR`. "±" is one Monte Carlo standard error.
"""

HOW_TO_READ = f"""
    ## The papers

    Each cell is **printed / ours**. Ours is in bold where the two differ by more than the printed
    rounding plus {REAL_DIFFERENCE} standard errors of both sides together; among this many figures
    chance may mark one or two. The papers give no Monte Carlo errors, so we scale ours to their
    number of replications, resamples or draws, taking {ASSUMED_SIZE:,} where they state none. In a
    worked example, a bootstrap or chain of ours has {REPEATS * ASSUMED_SIZE:,} resamples or draws,
    and its error comes from the scatter of {REPEATS} runs of {ASSUMED_SIZE:,}. (0×4, 15) stands for
    the removals (0, 0, 0, 0, 15).

    A reason is "verified" when applying it reproduces the printed figures. Tables whose settings
    were inferred from printed results are not counted here.
"""


def write_up(runner: Runner, coverage: Coverage) -> str:
    tally, sections = [], list[Block]()
    for paper in PAPERS:
        blocks = paper.section(runner)
        compared = comparisons_in(blocks)
        anchor = paper.TITLE.lower().replace(",", "").replace(" ", "-")
        differing = sum(each.differs for each in compared)
        tally.append([f"[{paper.TITLE}](#{anchor})", len(compared), differing])
        sections += [f"## {paper.TITLE}", paper.CITATION, *blocks]
    return render(
        [
            INTRODUCTION,
            *five_failures.section(runner),
            *coverage.section(),
            HOW_TO_READ,
            Table(["paper", "figures compared", "differing"], tally),
            *sections,
        ]
    )
