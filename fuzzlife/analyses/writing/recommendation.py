"""Which of the compared models to use.

The lowest AICc is often a family of fixed shape, only because that shape costs no parameter. Its
intervals then claim that the shape is known. So the Weibull stands unless the data clearly prefer
another model.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzlife.analyses.writing.rows import describe
from fuzzlife.families import FAMILIES
from fuzzlife.inference.estimators.fit import Fit
from fuzzlife.inference.goodness_of_fit import Misfit
from fuzzlife.models.parameters import Key
from fuzzlife.schemas.models import POPULATION_SUFFIXES, ModelChoice
from fuzzlife.schemas.results import Caveat, ComparedModel

# A model must gain this much AIC, a likelihood ratio of 7; and this much more for each further
# parameter, since a mixture gains a good deal by chance alone.
_CLEAR_GAIN, _PER_FURTHER_PARAMETER = 4.0, 2.5
_WIDE_FACTOR = 1.5


@dataclass(frozen=True)
class Candidate:
    """`fits` has one for each group, and none if the model was refused."""

    choice: ModelChoice
    row: ComparedModel
    fits: list[Fit]
    # The test of each of those fits.
    misfits: Sequence[Misfit | None] = ()

    @property
    def size(self) -> int:
        return sum(each.model.size for each in self.fits)

    @property
    def is_plain(self) -> bool:
        return not self.choice.threshold and self.choice.population == "single"

    def gain_over(self, other: "Candidate") -> float:
        """In AICc. With too few units for that it is in AIC, and no larger model gains at all."""
        if self.row.aicc is None or other.row.aicc is None:
            gain = (other.row.aic or 0) - (self.row.aic or 0)
            return gain if self.size <= other.size else min(gain, 0)
        return other.row.aicc - self.row.aicc


def name_of(choice: ModelChoice) -> str:
    name = FAMILIES[choice.distribution].title + POPULATION_SUFFIXES[choice.population]
    name += " with a threshold" if choice.threshold else ""
    return name + "".join(f" with {key} {value:g}" for key, value in choice.fixed.items())


def recommend(candidates: Sequence[Candidate], *, were_named: bool) -> tuple[Candidate | None, str]:
    """`candidates` are ranked. A fixed shape counts only if the request named that model."""
    eligible = [
        each
        for each in candidates
        if each.fits and (were_named or each.fits[0].model.fixed_sigma is None)
    ]
    if not eligible:
        return None, (
            "No model with a free shape can be fitted to these data, and a fixed shape would be a "
            "guess. If you know the shape, give it under `fixed`."
        )
    plain = [each for each in eligible if each.is_plain] or eligible
    weibulls = [each for each in plain if each.choice.distribution == "weibull"]
    usual = min(weibulls, key=lambda each: bool(each.choice.fixed), default=plain[0])
    best = max(eligible, key=lambda each: each.gain_over(plain[0]) - _surcharge(each, plain[0]))
    if not best.is_plain and best.gain_over(plain[0]) - _surcharge(best, plain[0]) > _CLEAR_GAIN:
        return best, (
            f"The {name_of(best.choice)} fits clearly better than any plain model. It leads the "
            f"{name_of(plain[0].choice)} by {best.gain_over(plain[0]):.1f} in AICc, which is worth "
            "its further parameters."
        )
    if plain[0].gain_over(usual) > _CLEAR_GAIN:
        return plain[0], (
            f"The data clearly prefer the {name_of(plain[0].choice)} to the Weibull, by "
            f"{plain[0].gain_over(usual):.1f} in AICc."
        )
    if not weibulls:
        return (
            usual,
            f"No plain Weibull was fitted, and the {name_of(usual.choice)} fits best of the rest.",
        )
    reason = "The Weibull is the usual model of failure, and no other fits clearly better."
    first = candidates[0]
    if first not in eligible:
        reason += (
            f" The {name_of(first.choice)} ranks first only because its shape is taken as known."
        )
    return usual, reason


def _surcharge(candidate: Candidate, plain: Candidate) -> float:
    return _PER_FURTHER_PARAMETER * max(candidate.size - plain.size, 0)


def disagreement(
    candidates: Sequence[Candidate], chosen: Candidate | None, close: float
) -> Iterator[Caveat]:
    """Warn if the models within `close` of the recommended one differ widely on a life.

    A guessed shape is no rival: a model with a free shape already covers it.
    """
    fitted = [each for each in candidates if each.fits]
    if chosen is not None:
        fitted = [
            each
            for each in fitted
            if each is chosen or each.choice.fixed or each.fits[0].model.fixed_sigma is None
        ]
    rivals = [each for each in fitted if (chosen or fitted[0]).gain_over(each) < close]
    for rows in zip(*(each.row.estimates for each in rivals), strict=True):
        values = np.array([np.inf if row.value is None else row.value for row in rows])
        # What matters of a reliability is the share that fails.
        sizes = 1 - values if rows[0].quantity == "reliability" else values
        if sizes.max() > _WIDE_FACTOR * sizes.min():
            low, high = (
                f"{values[i]:.4g} under the {name_of(rivals[i].choice)}"
                for i in (values.argmin(), values.argmax())
            )
            key = Key(rows[0].quantity, at=rows[0].at, condition=rows[0].condition)
            message = (
                f"Models that fit about equally well put {describe([key])} anywhere from {low} to "
                f"{high}. The data cannot choose between them, so plan for the lower."
            )
            yield Caveat(code="models_disagree", message=message)
            return
