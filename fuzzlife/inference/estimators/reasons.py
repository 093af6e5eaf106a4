"""Why a likelihood has no finite maximum, and what to try instead."""

from collections.abc import Sequence

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.families.family import LOG_SIGMA, MU, Family
from fuzzlife.inference.estimators.point_mass import PointMass, find_point_mass


def explain_runaway(
    family: Family, sample: Sample, start: Floats, end: Floats, cause_names: Sequence[str]
) -> str:
    """From the data, and from where the search went between `start` and `end`."""
    times = sample.times
    stretched = end[:, LOG_SIGMA] - start[:, LOG_SIGMA]
    for cause in range(sample.causes):
        whose = _whose(cause, cause_names)
        if sample.causes == 1 and (times.is_open | ~sample.failed).all():
            return (
                "Every failure is only known to lie after some time, so the likelihood keeps "
                "rising as life grows without bound. Give at least one failure a latest time, "
                "or list them as suspensions and ask for a `chi_square` bound."
            )
        mass = None if family.fixed_sigma else find_point_mass(sample, cause)
        if (times.earliest <= sample.rows["entry"]).all() and (not mass or stretched[cause] >= 0):
            return (
                "No unit is known to have lasted for any time under observation, so the "
                "likelihood keeps rising as life shrinks to zero. Give a failure an earliest "
                "time, add the units that survived, or use a Bayesian method with a prior."
            )
        if mass and stretched[cause] < 1:
            return explain_point_mass(family, mass, cause, cause_names)
        if sample.rows["entry"].all() and end[cause, MU] < np.log(sample.rows["entry"].min()):
            return (
                "Every unit came under observation late, and the likelihood keeps rising as ever "
                f"more are taken to have failed unseen before that. {_remedy(family, cause_names)}"
            )
        if stretched[cause] > 1:
            return (
                f"The likelihood keeps rising as the lifetimes{whose} spread out without bound: "
                "the data show no rise in the share failed that this family can follow. "
                f"{_remedy(family, cause_names)}"
            )
    return (
        "The likelihood has no single finite maximum: it levels off, so many quite different "
        f"models fit equally well. {_remedy(family, cause_names)}"
    )


def explain_point_mass(
    family: Family, mass: PointMass, cause: int, cause_names: Sequence[str]
) -> str:
    age = f"{mass.earliest:g}"
    if mass.latest > mass.earliest:
        age = f"one age between {mass.earliest:g} and {mass.latest:g}"
    return (
        f"All failures{_whose(cause, cause_names)} could have happened at {age}, and no unit is "
        "known to have outlived that, so the best fit has no scatter at all and the likelihood "
        f"has no finite maximum. {_remedy(family, cause_names)}"
    )


def _whose(cause: int, cause_names: Sequence[str]) -> str:
    return f" of cause {cause_names[cause]!r}" if cause_names else ""


def _remedy(family: Family, cause_names: Sequence[str]) -> str:
    options = ["add failures at other ages, or units that survived longer"]
    if family.free == 2:
        options.append("fit the exponential or Rayleigh, whose shape is fixed")
    if len(cause_names) > 1:
        options.append("pool the causes (`by_cause: false`)")
    return f"You could {'; '.join(options)}; or run an `mcmc` job with `priors`."
