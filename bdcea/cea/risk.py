"""Decisions by someone who dislikes risk: exponential utility of net benefit."""

from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray


def certainty_equivalent(benefit: FloatArray, r: float) -> FloatArray:
    """The sure amount worth as much as the draws, computed from the worst so it cannot overflow.

    >>> certainty_equivalent(np.array([[0.0], [1e6]]), 1.0).round(4)
    array([0.6931])
    """
    if r == 0:
        return np.asarray(benefit.mean(axis=0))
    worst = benefit.min(axis=0)
    return np.asarray(worst - np.log1p(np.expm1(-r * (benefit - worst)).mean(axis=0)) / r)


def effective_draws(benefit: FloatArray, r: float) -> FloatArray:
    """How many equally weighted draws would tell as much about each certainty equivalent.

    >>> effective_draws(np.array([[0.0, 0.0], [0.0, 1e6]]), 1.0)
    array([2., 1.])
    """
    weight = np.exp(-r * (benefit - benefit.min(axis=0)))
    return np.asarray(weight.sum(axis=0) ** 2 / np.einsum("is,is->s", weight, weight))


class Valuation(NamedTuple):
    sure: FloatArray
    """Each strategy's certainty equivalent."""
    informed: float
    """The certainty equivalent of always taking the draw's best strategy."""
    draws: FloatArray
    """The number of draws on which each strategy's rests."""


def valuation(benefit: FloatArray, r: float) -> Valuation:
    informed = certainty_equivalent(benefit.max(axis=1), r)
    return Valuation(certainty_equivalent(benefit, r), float(informed), effective_draws(benefit, r))


@np.errstate(over="ignore", divide="ignore")
def utility_difference(sure: FloatArray, other: FloatArray, r: float) -> FloatArray:
    """The difference in expected utility (1 − e^(−rb)) / r, from two certainty equivalents.

    It is NaN where it is too large, or too small, for a double.

    >>> utility_difference(np.array([1.0]), np.array([0.0]), 1.0).round(4)
    array([0.6321])
    """
    if r == 0:
        return sure - other
    size = np.log(-np.expm1(-r * np.abs(sure - other)) / r) - r * np.minimum(sure, other)
    held = (np.abs(size) < 700) | (sure == other)
    return np.where(held, np.sign(sure - other) * np.exp(np.minimum(size, 700)), np.nan)
