"""Steps in local coordinates (see fuzzlife.likelihood.workspace), and derivatives along them."""

import itertools
from collections.abc import Callable
from functools import cache

import numpy as np

from fuzzlife.arrays import Floats
from fuzzlife.families.family import LOG_SIGMA, MU, Family

_DIFFERENCE_STEP = 1e-4


def move(family: Family, theta: Floats, step: Floats) -> Floats:
    """θ after a step, whose last axis holds each cause's free coordinates in turn."""
    log_sigma = theta[..., LOG_SIGMA]
    if family.free == 2:
        log_sigma = log_sigma - np.log1p(step[..., 1::2])
    mu = theta[..., MU] + step[..., :: family.free] * np.exp(log_sigma)
    moved = np.empty((*mu.shape, 2))
    moved[..., MU], moved[..., LOG_SIGMA] = mu, log_sigma
    return moved


def step_between(family: Family, theta: Floats, target: Floats) -> Floats:
    """The step that moves `theta` to `target`."""
    a = (target[..., MU] - theta[..., MU]) * np.exp(-target[..., LOG_SIGMA])
    b = np.expm1(theta[..., LOG_SIGMA] - target[..., LOG_SIGMA])
    return np.stack([a, b][: family.free], axis=-1).reshape(*a.shape[:-1], -1)


def blur(theta: Floats) -> Floats:
    """The rounding error of z, which matters only when σ is minute."""
    errors = 2e-16 * (1 + np.abs(theta[..., MU])) * np.exp(-theta[..., LOG_SIGMA])
    return np.asarray(errors.max(axis=-1))


class Stencil:
    """Central differences around each θ of a stack, for any function of θ."""

    def __init__(self, family: Family, theta: Floats, *, second_order: bool = False) -> None:
        self._size = family.free * theta.shape[-2]
        offsets, self._weights = _unit_stencil(self._size, second_order)
        self._step = np.minimum(np.maximum(np.cbrt(blur(theta)), _DIFFERENCE_STEP), 0.1)[..., None]
        self._points = move(family, theta[..., None, :, :], self._step[..., None] * offsets)

    def differentiate(self, function: Callable[[Floats], Floats]) -> tuple[Floats, Floats, Floats]:
        """The value, the gradient and, flattened, the Hessian if that was asked for."""
        values = function(self._points)
        differences = (values - values[..., :1]) @ self._weights / self._step
        gradient, hessian = differences[..., : self._size], differences[..., self._size :]
        return values[..., 0], gradient, hessian / self._step


@cache
def _unit_stencil(size: int, second_order: bool) -> tuple[Floats, Floats]:
    """Offsets, the centre first, and the weights that turn values there into derivatives."""
    axes = np.eye(size)
    offsets = [np.zeros(size), *axes, *-axes]
    pairs = list(itertools.combinations(range(size), 2)) if second_order else []
    offsets += [sign * (axes[p] + axes[q]) for p, q in pairs for sign in (1, -1)]
    gradient = np.zeros((len(offsets), size))
    gradient[1 : 2 * size + 1] = np.vstack([axes, -axes]) / 2
    if not second_order:
        return np.array(offsets), gradient
    hessian = np.zeros((len(offsets), size, size))
    for p in range(size):
        hessian[[1 + p, 1 + size + p], p, p] = 1
    for index, (p, q) in enumerate(pairs):
        first = 1 + 2 * size + 2 * index
        hessian[first : first + 2, p, q] = 1 / 2
        hessian[:, p, q] -= (hessian[:, p, p] + hessian[:, q, q]) / 2
        hessian[:, q, p] = hessian[:, p, q]
    return np.array(offsets), np.hstack([gradient, hessian.reshape(len(offsets), -1)])
