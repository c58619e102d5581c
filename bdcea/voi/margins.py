"""One parameter as a regressor: its own values, a spline, and an indicator for each level.

Splines are laid over normal scores, so skew costs nothing. Nothing here depends on a parameter's
unit, on its place in a set, or on how a category's levels are numbered. Regressors are indexed
[column, draw].
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi import splines

FEW_VALUES = 20
_DRAWS_PER_LEVEL = 20


def may_be_codes(values: FloatArray, draws: int, sparse: bool = True) -> bool:
    """Whether a number's distinct rising values may stand for the levels of a category.

    Each needs enough draws. If they are many they must be whole numbers, or else nearly
    consecutive in some unit. `sparse=False` accepts only the latter.

    >>> [may_be_codes(np.arange(30) ** power, 1_000) for power in (1, 3, 1.5)]
    [True, True, False]
    """
    if len(values) * _DRAWS_PER_LEVEL > draws:
        return False
    if len(values) < FEW_VALUES or (sparse and (values % 1 == 0).all()):
        return True
    steps = np.diff(values) / np.diff(values).min()
    return bool(steps.mean() < 5 and np.abs(steps - steps.round()).max() < 1e-6)


def standardised(values: FloatArray) -> FloatArray:
    """Rows with mean 0 and variance 1. A constant row is all 0."""
    centred = values - values[..., :1]
    centred *= 1 / np.maximum(np.abs(centred).max(axis=-1, keepdims=True), np.finfo(float).tiny)
    centred -= centred.mean(axis=-1, keepdims=True)
    spread = np.sqrt(np.einsum("...i,...i", centred, centred) / values.shape[-1])[..., None]
    centred *= 1 / np.where(spread > 0, spread, 1)
    return centred


class Margin:
    """A parameter's draws. Each method gives regressors at `points`, or at the draws for None.

    A point between two values of the draws is interpolated, and one beyond them counts as the
    nearest. `smooth` says that the number is no code of a category, however few values it takes.
    """

    def __init__(self, draws: FloatArray, category: bool = False, smooth: bool = False) -> None:
        self.values, self.level, self.counts = np.unique(
            draws, return_inverse=True, return_counts=True
        )
        self.category = category
        self.discrete = category or (not smooth and may_be_codes(self.values, len(draws)))
        self._linear = standardised(draws)

    @cached_property
    def scores(self) -> FloatArray:
        """The normal score of each value."""
        return splines.normal_scores(self.counts)

    @cached_property
    def spline(self) -> splines.Spline:
        return splines.spline(self.counts)

    def linear(self, points: FloatArray | None = None) -> FloatArray:
        if points is None:
            return self._linear
        ends = self._linear.min(), self._linear.max()
        return np.asarray(np.interp(points, self.values[[0, -1]], ends))

    def score(self, points: FloatArray | None = None) -> FloatArray:
        if points is None:
            return self.scores[self.level]
        return np.asarray(np.interp(points, self.values, self.scores))

    def curves(self, width: int, points: FloatArray | None = None) -> FloatArray:
        """The spline's smoothest columns."""
        if points is None:
            return self.spline.by_level[:width].take(self.level, axis=1)
        return self.spline.at(self.score(points), width)

    def step(self, level: int, points: FloatArray | None = None) -> FloatArray:
        """1 above one of the values, and 0 up to it."""
        if points is None:
            return (self.level > level).astype(float)
        return np.asarray(np.interp(points, self.values[level : level + 2], [0.0, 1.0]))

    def indicators(self, points: FloatArray | None = None) -> FloatArray:
        levels = np.arange(len(self.values))
        if points is None:
            return np.asarray(levels[:, None] == self.level, dtype=float)
        place = np.interp(points, self.values, levels)
        return np.asarray((1 - np.abs(levels[:, None] - place)).clip(0))


def _signature(margin: Margin) -> tuple[bool, float, float]:
    """Sorts parameters by their draws alone, with the lightest tails first."""
    size = margin.counts[margin.level] if margin.category else margin.linear() ** 2
    pattern = (np.diff(margin.level, prepend=margin.level[0]) != 0) if margin.category else size
    tails, place = np.mean(size * size.astype(float)), np.sqrt(np.arange(len(size))) @ pattern
    return margin.category, float(f"{tails:.7g}"), float(place)


def informative(parameters: Sequence[Margin]) -> Mapping[int, Margin]:
    """The parameters that tell something new, by position, in an order that their draws decide.

    Left out are a constant, and a parameter that is another in a different unit.
    """
    margins = {at: margin for at, margin in enumerate(parameters) if len(margin.values) > 1}
    if len(margins) < 2:
        return margins
    order = sorted(margins, key=lambda column: _signature(margins[column]))
    numbers = [column for column in order if not margins[column].category]
    if len(numbers) > 1:
        linear = np.array([margins[column].linear() for column in numbers])
        alike = np.abs(linear @ linear.T) > (1 - 1e-12) * linear.shape[1]
        for at in np.flatnonzero(np.tril(alike, -1).any(axis=1)):
            del margins[numbers[at]]
    return {column: margins[column] for column in order if column in margins}


def independent(margins: Sequence[Margin]) -> list[int]:
    """The categories, and the numbers that are no linear or monotone function of earlier ones."""
    if len(margins) < 2:
        return list(range(len(margins)))
    linear = np.array([margin.linear() * (not margin.category) for margin in margins])
    remainder = linear @ linear.T / linear.shape[1]
    kept: list[int] = []
    for at, margin in enumerate(margins):
        if margin.category:
            kept.append(at)
        elif remainder[at, at] > 1e-10 and not any(same_ranks(margin, margins[k]) for k in kept):
            kept.append(at)
            remainder -= np.outer(remainder[at], remainder[at]) / remainder[at, at]
    return kept


def same_ranks(one: Margin, other: Margin) -> bool:
    """Whether one number is a monotone function of the other."""
    top = len(one.values) - 1
    if one.category or other.category or top != len(other.values) - 1:
        return False
    if one.level[0] not in (other.level[0], top - other.level[0]):
        return False
    return np.array_equal(one.level, other.level) or np.array_equal(one.level, top - other.level)
