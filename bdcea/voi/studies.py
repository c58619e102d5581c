"""What a study of each size might find, for each draw of the parameter that it observes.

Every size turns the same chances into its result. So a larger study is as lucky as a smaller one,
and the difference between their values is far more precise than either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi.splines import normal_scores

_LARGEST_SUMMED_MEAN = 100
"""Past this expected count, a normal quantile corrected for skew is within 0.001 in probability."""


class RandomQuantiles(NamedTuple):
    """One random quantile for each draw, as a probability and as a standard normal value."""

    uniform: FloatArray
    normal: FloatArray


def chances(arms: Sequence[FloatArray], seed: int) -> list[RandomQuantiles]:
    """Independent for each arm, from its parameter's draws, whatever the order of the arms."""
    draws, generator = len(arms[0]), np.random.default_rng(seed)
    scores = normal_scores(np.ones(draws, dtype=np.intp))
    patterns = [np.argsort(values[:100], kind="stable").tolist() for values in arms]
    ranks = {
        at: generator.permutation(draws)
        for at in sorted(range(len(arms)), key=patterns.__getitem__)
    }
    return [
        RandomQuantiles((ranks[at] + 0.5) / draws, scores[ranks[at]]) for at in range(len(arms))
    ]


def normal(mean: FloatArray, sd: float, size: int, luck: RandomQuantiles) -> FloatArray:
    """The mean of so many observations."""
    return np.asarray(mean + sd / np.sqrt(size) * luck.normal)


def poisson(rate: FloatArray, size: int, luck: RandomQuantiles) -> FloatArray:
    """The number of events in so many units of time.

    >>> poisson(np.full(3, 0.5), 4, RandomQuantiles(np.array([0.1, 0.5, 0.9]), np.zeros(3)))
    array([0., 2., 4.])
    """
    mean = size * rate
    counts, few = _nearly_normal(mean, mean, 1, luck.normal), mean <= _LARGEST_SUMMED_MEAN
    counts[few] = _summed(np.exp(-mean[few]), mean[few], np.zeros(few.sum()), luck.uniform[few])
    return counts


def binomial(probability: FloatArray, size: int, luck: RandomQuantiles) -> FloatArray:
    """The number of events among so many people.

    >>> binomial(np.array([0.0, 0.5, 0.9, 1.0]), 10, RandomQuantiles(np.full(4, 0.1), np.zeros(4)))
    array([ 0.,  3.,  8., 10.])
    """
    # Count whichever outcome is the rarer.
    turned = probability > 0.5
    p = np.where(turned, 1 - probability, probability)
    uniform = np.where(turned, 1 - luck.uniform, luck.uniform)
    score = np.where(turned, -luck.normal, luck.normal)
    counts = _nearly_normal(size * p, size * p * (1 - p), 1 - 2 * p, score)
    few = size * p <= _LARGEST_SUMMED_MEAN
    odds = p[few] / (1 - p[few])
    counts[few] = _summed(np.exp(size * np.log1p(-p[few])), size * odds, odds, uniform[few])
    return np.where(turned, size - counts, counts)


def _nearly_normal(
    mean: FloatArray, variance: FloatArray, skew: FloatArray | float, score: FloatArray
) -> FloatArray:
    """Cornish and Fisher's quantile. `skew` is the third cumulant over the second."""
    return np.asarray(np.rint(mean + np.sqrt(variance) * score + skew * (score**2 - 1) / 6))


def _summed(
    none: FloatArray, rise: FloatArray, fall: FloatArray, uniform: FloatArray
) -> FloatArray:
    """A count's quantile, if P(0) = `none` and P(k + 1) / P(k) = (rise − k fall) / (k + 1)."""
    counts, probability, left, count = np.zeros(len(none)), none.copy(), uniform - none, 0
    while (beyond := left > 0).any():
        counts += beyond
        probability *= (rise - count * fall) / (count + 1)
        left -= probability
        count += 1
    return counts
