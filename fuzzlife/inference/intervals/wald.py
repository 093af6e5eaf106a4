"""Standard errors by the delta method, and the intervals that rest on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from fuzzlife.arrays import Floats
from fuzzlife.families.family import Family
from fuzzlife.inference.estimates import Bounds, Confidence
from fuzzlife.inference.quantities import Quantity, natural_values, values_and_gradients


@dataclass(frozen=True)
class Linearised:
    """The quantities near a maximum, or a stack of them, on their unbounded scales."""

    quantities: Sequence[Quantity]
    centres: Floats
    errors: Floats
    # information⁻¹·gradient: the way to change a quantity that costs the least likelihood.
    directions: Floats

    @classmethod
    def at(
        cls, family: Family, quantities: Sequence[Quantity], theta: Floats, information: Floats
    ) -> Self:
        centres, gradients = values_and_gradients(family, quantities, theta)
        directions = gradients @ np.linalg.inv(information)
        errors = np.sqrt((directions * gradients).sum(axis=-1))
        # A reliability of exactly 1, say, which no parameter can change.
        is_bounded = [each.scale.highest < np.inf for each in quantities]
        is_certain = np.isinf(centres) & (is_bounded | (centres < 0))
        return cls(quantities, centres, np.where(is_certain, 0, errors), directions)

    @property
    def values(self) -> Floats:
        return natural_values(self.quantities, self.centres)

    @property
    def std_errors(self) -> Floats:
        slopes = [each.scale.slope(self.centres[i]) for i, each in enumerate(self.quantities)]
        return np.array(slopes) * self.errors


def wald(linear: Linearised, confidence: Confidence) -> Bounds:
    ends = linear.values + ndtri(confidence.probabilities)[:, None] * linear.std_errors
    lowest = [each.scale.lowest for each in linear.quantities]
    highest = [each.scale.highest for each in linear.quantities]
    return Bounds(np.clip(ends, lowest, highest))


def log_wald(linear: Linearised, confidence: Confidence) -> Bounds:
    ends = linear.centres + ndtri(confidence.probabilities)[:, None] * linear.errors
    return Bounds(natural_values(linear.quantities, ends))


def or_log_wald(ends: Floats, linear: Linearised, confidence: Confidence) -> Bounds:
    """These ends, with `log_wald` for each quantity that lacks one of them."""
    replaced = np.isnan(ends[confidence.ends]).any(axis=0) & np.isfinite(linear.errors)
    if replaced.any():
        ends = np.where(replaced, log_wald(linear, confidence).ends, ends)
    return Bounds(ends, replaced)
