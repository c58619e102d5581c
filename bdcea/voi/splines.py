"""A penalised cubic spline over a parameter's normal scores, as [column, value].

The spline depends only on how often each of the rising values occurs, so every parameter without
ties has the same one.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray, IntArray

ROUGH_CURVES = 8
"""How many of a spline's columns make a rough fit."""
_KNOT_SPANS = 30
_MOST_CACHED_VALUES = 100_000


def normal_scores(counts: IntArray) -> FloatArray:
    """The normal quantile at the middle of each of the rising values, from how often each occurs.

    >>> normal_scores(np.array([1, 2, 1])).round(2)
    array([-1.15,  0.  ,  1.15])
    """
    from scipy.special import ndtri

    return np.asarray(ndtri((counts.cumsum() - counts / 2) / counts.sum()))


def _b_splines(scores: FloatArray, low: float, high: float) -> FloatArray:
    """Cubic B-splines on even knots from `low` to `high`.

    Even knots give a closed form, which takes half the time of SciPy's recursion for any knots.
    """
    place = (scores - low) * (_KNOT_SPANS / (high - low))
    span = np.minimum(place.astype(np.intp), _KNOT_SPANS - 1)
    t = place - span
    u = 1 - t
    basis, value = np.zeros((_KNOT_SPANS + 3, len(scores))), np.arange(len(scores))
    pieces = u * u * u, 4 + t * t * (3 * t - 6), 4 + u * u * (3 * u - 6), t * t * t
    for step, piece in enumerate(pieces):
        basis[span + step, value] = piece / 6
    return basis


@cache
def _even_roughness() -> FloatArray:
    """Turns B-splines into columns whose roughness is the sum of their squared coefficients."""
    identity = np.eye(_KNOT_SPANS + 3)
    slope, bend = np.diff(identity, 1, axis=0), np.diff(identity, 2, axis=0)
    roughness = bend.T @ bend + 0.005 * slope.T @ slope + 1e-6 * identity
    return np.asarray(np.linalg.inv(np.linalg.cholesky(roughness)), dtype=float)


class Spline(NamedTuple):
    """A P-spline as uncorrelated columns of variance 1, from the smoothest to the most wiggly."""

    ends: tuple[float, float]
    rotation: FloatArray
    centre: FloatArray
    penalty: FloatArray
    by_level: FloatArray
    """The columns at each of the parameter's values."""
    step_weights: FloatArray
    """For a step after each value, 1 over the sum of squares that a rough fit leaves of it. It is
    0 among the last few draws, where a step would fit an outlier."""

    def at(self, scores: FloatArray, width: int) -> FloatArray:
        return self.rotation[:width] @ (_b_splines(scores, *self.ends) - self.centre)


def spline(counts: IntArray) -> Spline:
    if counts.sum() == len(counts) <= _MOST_CACHED_VALUES:
        return _spline_without_ties(len(counts))
    return spline_over(normal_scores(counts), counts)


@lru_cache(maxsize=1)
def _spline_without_ties(draws: int) -> Spline:
    counts = np.ones(draws, dtype=np.intp)
    return spline_over(normal_scores(counts), counts)


def spline_over(scores: FloatArray, counts: IntArray) -> Spline:
    """The spline over any rising scores, given how often each occurs."""
    draws = counts.sum()
    share = counts / draws
    basis = _b_splines(scores, scores[0], scores[-1])
    centre = (basis @ share)[:, None]
    basis -= centre
    even = _even_roughness()
    variance, vectors = np.linalg.eigh(even @ ((basis * share) @ basis.T) @ even.T)
    keep = np.flatnonzero(variance > 1e-9 * variance[-1])[::-1]
    rotation = (vectors[:, keep] / np.sqrt(variance[keep])).T @ even
    by_level, below = rotation @ basis, counts.cumsum()

    explained = ((by_level[:ROUGH_CURVES] * share).cumsum(axis=1) ** 2).sum(axis=0)
    squares = below * (1 - below / draws) - draws * explained
    inside = np.minimum(below, draws - below) >= max(10, 0.01 * draws)
    step_weights = 1 / np.where(inside & (squares > 1), squares, np.inf)
    penalty = variance[-1] / variance[keep]
    return Spline((scores[0], scores[-1]), rotation, centre, penalty, by_level, step_weights)
