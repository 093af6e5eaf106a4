"""Why a likelihood has no finite maximum, and what to try instead."""

from collections.abc import Sequence

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.data.sample import Sample
from fuzzlife.models.parameters import Parametrisation
from fuzzlife.models.point_mass import PointMass

BOUND_WITHOUT_FAILURES = (
    'ask for `intervals: ["chi_square"]` and `sides: "lower"` under a Weibull whose shape you '
    'know, as in `fixed: {"shape": 2}`, or under the exponential if the units do not age'
)


def explain_runaway(
    model: Parametrisation, sample: Sample, masses: Sequence[PointMass], start: Floats, end: Floats
) -> str:
    """From the data, and from where the search went. Both ends have a row for each component."""
    times, travelled = sample.times, end - start
    if sample.causes == 1 and times.is_open.all():
        return (
            "Every failure is only known to lie after some time, so the likelihood keeps rising as "
            "life grows without bound. Give at least one failure a latest time; or list them as "
            f"suspensions, and {BOUND_WITHOUT_FAILURES}."
        )
    for cause in range(sample.causes):
        mass = next((each for each in masses if each.component == cause), None)
        stretched = travelled[cause, -1]
        if (times.earliest <= sample.rows["entry"]).all() and (not mass or stretched >= 0):
            return (
                "No unit is known to have lasted for any time under observation, so the "
                "likelihood keeps rising as life shrinks to zero. Give a failure an earliest "
                "time, add the units that survived, or run an `mcmc` job with `priors`."
            )
        if mass and stretched < 1:
            return explain_point_mass(model, mass)
        if sample.rows["entry"].all() and end[cause, 0] < np.log(sample.rows["entry"].min()):
            return (
                "Every unit came under observation late, and the likelihood keeps rising as ever "
                f"more are taken to have failed unseen before that. {_remedy(model)}"
            )
        if stretched > 1:
            return (
                f"The likelihood keeps rising as the lifetimes{_whose(model, cause)} spread out "
                "without bound: the data show no rise in the share failed that this family can "
                f"follow. {_remedy(model)}"
            )
    if model.design.terms:
        term = model.design.terms[int(np.abs(travelled[:, 1:-1]).max(axis=0).argmax())]
        return (
            f"The likelihood keeps rising as the effect of {term.covariate!r} grows without bound: "
            "at some of its values, the data bound life on one side only. Add failures there with "
            "both an earliest and a latest time, or leave that covariate out."
        )
    return (
        "The likelihood has no single finite maximum: it levels off, so many quite different "
        f"models fit equally well. {_remedy(model)}"
    )


def explain_point_mass(model: Parametrisation, mass: PointMass) -> str:
    place = f"{mass.earliest:g}"
    if model.design.terms:
        place = "just the ages that one relation to the covariates gives"
    elif mass.latest > mass.earliest:
        place = f"one age between {mass.earliest:g} and {mass.latest:g}"
    return (
        f"All failures{_whose(model, mass.component)} could have happened at {place}, and no unit "
        "is known to have outlived that, so the best fit has no scatter at all and the likelihood "
        f"has no finite maximum. {_remedy(model)}"
    )


def _whose(model: Parametrisation, cause: int) -> str:
    return f" of cause {model.cause_names[cause]!r}" if model.cause_names else ""


def _remedy(model: Parametrisation) -> str:
    """It names no other family: one of fixed shape would answer, but with that shape's numbers."""
    options = ["add failures at other ages, or record the times more finely"]
    spread = model.family.spread
    if model.causes > 1:
        options.append("pool the causes (`by_cause: false`)")
    if spread and model.fixed_sigma is None:
        options.append(f"give the `{spread.name}` under `fixed`, if you know it from like units")
        prior = f"a `lognormal` prior on `{spread.name}`"
    else:
        prior = f"a prior on `{model.family.location.name}`"
    return f"You could {'; '.join(options)}; or run an `mcmc` job with {prior}."
