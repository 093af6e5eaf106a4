"""What a request will cost, judged before it runs.

One unit of work is one node of the likelihood's integrals for one cause, some tens of nanoseconds.
The figures only have to be right to within a small factor, and must not depend on the machine:
they also set the size of a job's blocks, and so its random numbers.
"""

from collections.abc import Sequence

import numpy as np

from fuzzlife.data.sample import ANY_CAUSE, Sample
from fuzzlife.data.times import GAUSSIAN
from fuzzlife.inference.bayesian.bayes import GRID_POINTS
from fuzzlife.inference.methods import Problem
from fuzzlife.inference.quantities.table import Quantities
from fuzzlife.limits import Limits

# A block of a job: long enough to dwarf its trip through the queue, short enough to wait behind.
BLOCK_WORK = 4_000_000

_NARROW_NODES, _WIDE_NODES = 5, 60
_PYTHON_CALL = 1_000
EVALUATIONS_PER_REFIT = 5
_EVALUATIONS = {"newton": 10, "cae": 10, "moments": 60, "lindley": 30, "bayes": GRID_POINTS + 200}
_EM_STEPS = 100
_PROFILE_STEPS = 6
_MOST_WORK_PER_SIZE = 2_000


def row_nodes(sample: Sample, *, closed_cores: bool = True) -> float:
    """About how many nodes one evaluation of the likelihood has."""
    if closed_cores and sample.causes == 1 and not sample.has_flanks:
        return float(sample.failed.size + np.count_nonzero(sample.failed))
    times, any_cause = sample.times, sample.rows["cause"] == ANY_CAUSE
    has_closed_core = ~sample.failed | (any_cause & closed_cores)
    lengths = np.array(
        [times.left, np.where(has_closed_core, 0, times.high - times.low), times.right]
    )
    narrow = np.where(times.flank == GAUSSIAN, 0, times.low / 2)
    nodes = (_NARROW_NODES * (lengths > 0) + _WIDE_NODES * (lengths > narrow)).sum(axis=0)
    nodes = np.maximum(nodes, 1 + sample.failed)
    return float(nodes.sum() + (sample.causes - 1) * (nodes @ any_cause))


def evaluation_work(sample: Sample) -> float:
    return row_nodes(sample) * _node_work(sample.causes)


def model_work(problem: Problem) -> float:
    """One evaluation under the problem's model. A further model takes up to three passes."""
    model = problem.model
    passes = 3 if model.further_parameters else 1
    chain_rule = len(problem.sample.rows) * len(model.design.terms) ** 2 / 16
    return passes * evaluation_work(problem.sample) + chain_rule


def quantities_work(quantities: Quantities) -> float:
    """For one θ. A system's mean life and the like are integrals too."""
    total = 0.0
    for each in quantities:
        causes = max(len(each.components), 1)
        is_integral = each.name == "mean_remaining_life" or (
            causes > 1
            and not quantities.model.rates_add_up
            and each.name in ("mean_life", "cause_probability")
        )
        integrals = causes if each.name == "cause_probability" else 1
        total += 3 * _WIDE_NODES * integrals * _node_work(causes) if is_integral else causes
    return total


def gradients_work(quantities: Quantities) -> float:
    return (2 * quantities.model.size + 1) * quantities_work(quantities)


def method_work(problem: Problem, method: str, intervals: Sequence[str]) -> float:
    sample, quantities = problem.sample, problem.quantities
    evaluation = model_work(problem)
    if method == "em":
        nodes = row_nodes(sample, closed_cores=False)
        work = _EM_STEPS * (nodes * _node_work(sample.causes) + 2 * _PYTHON_CALL)
    else:
        work = _EVALUATIONS[method] * (evaluation + _PYTHON_CALL / 2)
    gradients = gradients_work(quantities)
    work += gradients + _PYTHON_CALL * len(quantities) * (1 + len(intervals))
    for _ in {"likelihood_ratio", "calibrated"}.intersection(intervals):
        searches = len(quantities) * len(problem.confidence.ends)
        work += _PROFILE_STEPS * (searches * (evaluation + _PYTHON_CALL) + 8 * gradients)
    return work


def check_problems(
    problems: Sequence[Problem], method: str, intervals: Sequence[str], limits: Limits
) -> None:
    """Counting nodes takes as long as a small fit, so it is skipped far below the limit."""
    sizes = (
        (len(each.sample.rows) + 10) * (len(each.quantities) + 50) * (each.model.size + 1) ** 2
        for each in problems
    )
    if _MOST_WORK_PER_SIZE * sum(sizes) > limits.max_request_work:
        check_request_work(sum(method_work(each, method, intervals) for each in problems), limits)


def check_request_work(work: float, limits: Limits, remedy: str = "") -> None:
    remedy = remedy or (
        "Use `newton`, and ask for fewer times at once. With thousands of failures, `log_wald` "
        "intervals are as good as any, and cost far less."
    )
    limits.check("max_request_work", work, "units of work", remedy)


def check_job_size(work: float, values: float, limits: Limits, remedy: str) -> None:
    limits.check("max_job_work", work, "units of work", remedy)
    limits.check("max_job_values", values, "values to keep", remedy)


def per_block(work_of_one: float) -> int:
    return max(int(BLOCK_WORK / work_of_one), 1)


def _node_work(causes: int) -> float:
    """The outer products of the scores grow with the square of the number of causes."""
    return causes * (1 + (causes - 1) / 16)
