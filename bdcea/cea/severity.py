"""The QALY shortfall, and NICE's weights for the severity of a condition."""

import numpy as np

from bdcea.arrays import NOISE, FloatArray

WEIGHTS = (1.0, 1.2, 1.7)
_CUTOFFS = ((12.0, 0.85), (18.0, 0.95))
"""The absolute and proportional shortfall, either of which gives the second or the third weight."""


def expected_qalys(
    alive: FloatArray, deaths: FloatArray, utility: FloatArray, discount: float
) -> float:
    """Discounted quality-adjusted life expectancy at the first age, up to the end of the table.

    `alive` has one more value than the others: the survivors of the last year. A death counts for
    half a year, and the first year is not discounted.

    >>> expected_qalys(np.array([2.0, 2, 0]), np.array([0.0, 2]), np.array([1, 0.5]), 0.25)
    1.2
    """
    years_lived = alive[1:] + deaths / 2
    present_value = (1 + discount) ** -np.arange(len(deaths), dtype=float)
    return float((utility * years_lived) @ present_value / alive[0])


def weight(qale: float, remaining: FloatArray) -> FloatArray:
    """The highest weight whose absolute or proportional cut-off is reached.

    >>> weight(20.0, np.array([8.1, 8.0, 1.0]))
    array([1. , 1.2, 1.7])
    """
    shortfall = qale - remaining + NOISE * qale  # Equality counts, whatever the rounding.
    least = [min(absolute, proportional * qale) for absolute, proportional in _CUTOFFS]
    return np.asarray(np.take(WEIGHTS, np.searchsorted(least, shortfall, side="right")))
