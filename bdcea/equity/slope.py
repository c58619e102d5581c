"""Measures that rank groups by disadvantage. Groups are on the last axis."""

from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray

FIFTHS = 0.16
"""The end fifths hold 0.2 of the people each, and their ridits are 0.8 apart."""


def ridits(size: FloatArray) -> FloatArray:
    """Midpoint of each group's span in the cumulative population.

    >>> ridits(np.array([1.0, 1.0, 2.0]))
    array([0.125, 0.375, 0.75 ])
    """
    share = size / size.sum()
    return np.asarray(share.cumsum() - share / 2)


def ridit_variance(size: FloatArray) -> float:
    return float(((ridits(size) - 0.5) ** 2 * size).sum() / size.sum())


def slope_weights(size: FloatArray) -> FloatArray:
    """What to multiply health by, and sum, for its weighted slope on ridit; NaN for one group."""
    if len(size) == 1:
        return np.full(1, np.nan)
    return np.asarray(size / size.sum() * (ridits(size) - 0.5) / ridit_variance(size))


def sii(health: FloatArray, size: FloatArray) -> FloatArray:
    """The slope index of inequality.

    >>> float(sii(np.array([60.0, 70.0]), np.ones(2)))
    20.0
    """
    return np.asarray((health - health[..., :1]) @ slope_weights(size) + 0.0)


def mean(health: FloatArray, size: FloatArray) -> FloatArray:
    first = health[..., :1]  # Measured from one group, equal health gives its own value exactly.
    return np.asarray(first[..., 0] + (health - first) @ (size / size.sum()))


def fitted(health: FloatArray, size: FloatArray) -> FloatArray:
    """Health on the regression line, at each group's ridit."""
    return mean(health, size)[..., None] + sii(health, size)[..., None] * (ridits(size) - 0.5)


def gap_divisor(size: FloatArray) -> float:
    """The most that one unit of health could move the fitted gap between the end fifths, or 1.

    It is above 1 where very unequal groups carry the line far past its data. The gap is divided by
    it, so that a unit of health never moves the gap by more than itself.

    >>> gap_divisor(np.ones(5)), round(gap_divisor(np.array([1.0, 25.0])), 9)
    (1.0, 8.32)
    """
    if len(size) == 1:
        return 1.0
    return max(1.0, FIFTHS * float(np.abs(ridits(size) - 0.5).max()) / ridit_variance(size))


def gap_per_sii(size: FloatArray) -> float:
    """The predicted gap is the slope index times this."""
    return FIFTHS * float(size.sum()) / gap_divisor(size)


def simple_gap(first: FloatArray, last: FloatArray, size: FloatArray) -> FloatArray:
    """The observed gap between the end groups' health per head, for the smaller group's people.

    >>> float(simple_gap(np.array(60.0), np.array(70.0), np.array([3.0, 1.0])))
    10.0
    """
    return np.asarray((last - first) * min(size[0], size[-1]))


class SlopeFit(NamedTuple):
    se: FloatArray
    p_value: FloatArray
    r_squared: FloatArray


@np.errstate(divide="ignore", invalid="ignore")
def fit(health: FloatArray, size: FloatArray) -> SlopeFit:
    """The slope's standard error and p-value on G − 2 degrees of freedom, and the R²."""
    from scipy.special import stdtr

    share = size / size.sum()
    residual = (health - fitted(health, size)) ** 2 @ share
    total = (health - mean(health, size)[..., None]) ** 2 @ share
    freedom = len(size) - 2 if len(size) > 2 else np.nan
    se = np.sqrt(residual / freedom / ridit_variance(size))
    return SlopeFit(se, 2 * stdtr(freedom, -np.abs(sii(health, size) / se)), 1 - residual / total)
