"""Intervals, Monte Carlo errors and running means of draws."""

import math

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.autocorrelation import variance_inflation


def interval(draws: FloatArray, level: float = 0.95) -> FloatArray:
    """Lower and upper percentiles over the first axis; NaN for one draw."""
    if len(draws) == 1:
        return np.full((2, *draws.shape[1:]), np.nan)
    return np.asarray(np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0))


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
