"""Intervals, Monte Carlo errors and running means of draws."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bdcea.arrays import FloatArray, IntArray
from bdcea.autocorrelation import variance_inflation


def quantiles(draws: FloatArray, shares: ArrayLike) -> FloatArray:
    """What `np.quantile` gives over the first axis, in a third of the time.

    >>> quantiles(np.array([4.0, 1.0, 2.0]), [0, 0.75, 1])
    array([1., 3., 4.])
    """
    rising, place = np.sort(draws, axis=0), np.multiply(shares, len(draws) - 1)
    below = np.floor(place).astype(np.intp)
    low, high = rising[below], rising[np.minimum(below + 1, len(draws) - 1)]
    along = np.reshape(place - below, below.shape + (1,) * (draws.ndim - 1))
    return np.where(np.isnan(rising[-1]), np.nan, low + along * (high - low))


def interval(draws: FloatArray, level: float = 0.95) -> FloatArray:
    """Lower and upper percentiles over the first axis; NaN for one draw."""
    if len(draws) == 1:
        return np.full((2, *draws.shape[1:]), np.nan)
    return quantiles(draws, [(1 - level) / 2, (1 + level) / 2])


def monte_carlo_error(draws: FloatArray) -> float:
    """Standard error of the mean of draws that may come from a Markov chain.

    The error is never put below that of independent draws.

    >>> round(monte_carlo_error(np.array([1.0, 3.0])), 6)
    1.0
    """
    count = len(draws)
    if count == 1 or np.isnan(draws[0]):
        return math.nan
    if draws.min() == draws.max():
        return 0.0
    centred = draws - draws.mean()
    scale = np.abs(centred).max()
    centred /= scale
    variance = centred @ centred / (count - 1)
    return float(scale * math.sqrt(variance * variance_inflation(centred) / count))


def running_mean(values: FloatArray, counts: IntArray) -> FloatArray:
    """The mean of the first n draws, for each n in `counts`, which must rise.

    >>> running_mean(np.array([2.0, 4.0, 9.0]), np.array([2, 3]))
    array([3., 5.])
    """
    sums = np.add.reduceat(values[: counts[-1]], np.append(0, counts[:-1]), axis=0).cumsum(axis=0)
    return np.asarray((sums.T / counts).T)
