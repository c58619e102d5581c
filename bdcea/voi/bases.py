"""The regressors of a set of parameters, at the draws or at new points, as [column, draw]."""

from collections.abc import Sequence
from functools import cache, cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi.margins import Margin

JITTER = 1e-9
"""Added to the diagonal, in proportion, so that columns which repeat each other do no harm."""
_CENTRES = 120
_SAMPLE = 2_000
_SCORE_STEP = 0.04


class Factor(NamedTuple):
    """Columns from one parameter."""

    margin: int
    kind: Literal["linear", "curves", "levels", "step"]
    size: int = 1
    """For curves, how many of the smoothest; for a step, the level after which it comes."""


class Term(NamedTuple):
    """Columns that share one smoothing parameter."""

    products: Sequence[Sequence[Factor]] = ()
    """Each gives every product of one column from each of its factors."""
    penalised: bool = True
    process: Sequence[int] = ()
    """In place of products, the parameters of a low-rank Gaussian process."""
    direction: Sequence[float] = ()
    """Or else each parameter's weight in a sum, for a spline in that sum."""
    of_scores: bool = False
    """Whether the sum is of normal scores, as suits a product of skewed parameters."""


class _Process:
    """Nyström features of a squared-exponential kernel on normal scores [parameter, draw]."""

    def __init__(self, scores: FloatArray) -> None:
        # Centres are spread over distance from the middle, which no unit or order changes.
        radius = (scores**2).sum(axis=0).round(9)
        order = np.argsort(radius, kind="stable")
        places = (np.arange(_CENTRES) + 0.5) * len(order) / _CENTRES
        self._centres = scores[:, order[np.unique(places.astype(np.intp))]]
        variance, vectors = np.linalg.eigh(self._kernel(self._centres))
        keep = variance > 1e-8 * variance[-1]
        self._rotation = (vectors[:, keep] / np.sqrt(variance[keep])).T
        self.penalty = np.ones(keep.sum())

    def _kernel(self, scores: FloatArray) -> FloatArray:
        nearness = 2 * self._centres.T @ scores
        nearness -= (scores**2).sum(axis=0)
        nearness -= (self._centres**2).sum(axis=0)[:, None]
        nearness /= 2 * len(scores)
        return np.asarray(np.exp(nearness, out=nearness))

    def __call__(self, scores: FloatArray) -> FloatArray:
        return np.asarray(self._rotation @ self._kernel(scores))


class _Projection:
    """A spline in one weighted sum of the parameters [parameter, draw]."""

    def __init__(self, linear: FloatArray, direction: Sequence[float]) -> None:
        self._direction = np.array(direction)
        self._sum = Margin(weighted_sum(self._direction, linear), smooth=True)
        self.penalty = self._sum.spline.penalty

    def __call__(self, linear: FloatArray) -> FloatArray:
        return self._sum.curves(len(self.penalty), weighted_sum(self._direction, linear))


def weighted_sum(direction: FloatArray, linear: FloatArray) -> FloatArray:
    """Rounded, so that sums of discrete parameters which are equal stay equal."""
    return np.asarray(direction @ linear).round(10)


def _outer(left: FloatArray, right: FloatArray) -> FloatArray:
    return (left[:, None] * right).reshape(len(left) * len(right), *left.shape[1:])


class Rotated(NamedTuple):
    """The penalised columns, less their fit on the free ones, as uncorrelated directions."""

    inverse: FloatArray
    """Of the free columns' cross-products."""
    across: FloatArray
    """The cross-products of the free columns with the penalised."""
    rotation: FloatArray
    variance: FloatArray
    """Of each direction, for a unit of penalty: [direction, 1]."""


class Basis:
    """A constant and then each term's columns, centred, with their cross-products.

    `weight` is each draw's number of copies, scaled to a mean of 1.
    """

    def __init__(
        self, margins: Sequence[Margin], terms: Sequence[Term], weight: FloatArray
    ) -> None:
        self._margins, self._terms, self.weight = margins, terms, weight
        draws = len(weight)
        at_draws = [None] * len(margins)
        self._joint: dict[int, _Process | _Projection] = {}
        for at, term in enumerate(terms):
            if term.process:
                self._joint[at] = _Process(self._coordinates(term, at_draws))
            elif term.direction:
                self._joint[at] = _Projection(self._coordinates(term, at_draws), term.direction)
        penalties = [np.zeros(1), *map(self._penalty, range(len(terms)))]
        self.penalty = np.concatenate(penalties)
        """Each column's relative penalty."""
        self.term = np.repeat(np.arange(len(penalties)), [len(part) for part in penalties])
        """Which smoothing parameter each column has."""
        self.design = self._columns(at_draws, draws)
        self._centre = (self.design @ weight / draws)[:, None]
        self._centre[0] = 0
        self.design -= self._centre
        weighted = self.design * np.sqrt(weight) if np.ptp(weight) else self.design
        self.gram = weighted @ weighted.T
        # Products of heavy-tailed parameters differ vastly in size; each is penalised by its own.
        for at, term in enumerate(terms, 1):
            kinds = {factor.kind for product in term.products for factor in product}
            if kinds == {"linear"} and term.penalised:
                columns = self.term == at
                self.penalty[columns] = np.maximum(self.gram.diagonal()[columns] / draws, 1e-6)

    def moments(self, targets: FloatArray) -> FloatArray:
        """The cross-products of targets [..., draw] with the columns."""
        flat = (targets * self.weight).reshape(-1, len(self.weight))
        return np.asarray((self.design @ flat.T).T.reshape(*targets.shape[:-1], -1))

    def values(self, coefficients: FloatArray) -> FloatArray:
        """From [..., column] to [..., draw]."""
        flat = coefficients.reshape(-1, len(self.design)) @ self.design
        return flat.reshape(*coefficients.shape[:-1], -1)

    @cached_property
    def rotated(self) -> Rotated:
        gram, free = self.gram, self.penalty == 0
        fixed = gram[free][:, free]
        inverse = np.linalg.inv(fixed + np.diag(JITTER * (fixed.diagonal() + 1)))
        across, scale = gram[free][:, ~free], self.penalty[~free] ** -0.5
        remainder = gram[~free][:, ~free] - across.T @ inverse @ across
        variance, vectors = np.linalg.eigh(remainder * scale * scale[:, None])
        return Rotated(inverse, across, scale[:, None] * vectors, variance.clip(0)[:, None])

    @cached_property
    def sample(self) -> tuple[FloatArray, FloatArray]:
        """The columns at a few draws that stand for all, and the share for which each stands."""
        draws = len(self.weight)
        if len(self._margins) != 1:
            some = np.sort(np.random.default_rng(0).permutation(draws)[:_SAMPLE])
            return self.design.take(some, axis=1), self.weight[some] / self.weight[some].sum()
        # Even steps in the normal score reach the tails, where a choice most often changes.
        [margin] = self._margins
        levels = np.arange(len(margin.values))
        starts = levels
        if not margin.discrete:
            steps = np.floor(margin.scores / _SCORE_STEP)
            starts = np.flatnonzero(np.diff(steps, prepend=-np.inf))
        draw_at = np.empty_like(levels)
        draw_at[margin.level] = np.arange(draws)
        some = draw_at[(starts + np.append(starts[1:], len(levels)) - 1) // 2]
        share = np.add.reduceat(np.bincount(margin.level, self.weight), starts) / draws
        return self.design.take(some, axis=1), share

    def at(self, points: FloatArray) -> FloatArray:
        """The columns at new values [margin, point]."""
        return np.asarray(self._columns(list(points), points.shape[1]) - self._centre)

    def _coordinates(self, term: Term, points: Sequence[FloatArray | None]) -> FloatArray:
        if term.process:
            return np.array([self._margins[at].score(points[at]) for at in term.process])
        coordinate = Margin.score if term.of_scores else Margin.linear
        return np.array(
            [coordinate(self._margins[at], points[at]) for at in range(len(term.direction))]
        )

    def _penalty(self, at: int) -> FloatArray:
        def of(factor: Factor) -> FloatArray:
            margin = self._margins[factor.margin]
            if factor.kind == "curves":
                return margin.spline.penalty[: factor.size]
            return np.ones(len(margin.values) if factor.kind == "levels" else 1)

        term = self._terms[at]
        if at in self._joint:
            return self._joint[at].penalty
        parts = [reduce(_outer, map(of, product)) for product in term.products]
        return np.concatenate(parts) * term.penalised

    def _columns(self, points: Sequence[FloatArray | None], count: int) -> FloatArray:
        @cache
        def of(factor: Factor) -> FloatArray:
            margin, where = self._margins[factor.margin], points[factor.margin]
            if factor.kind == "curves":
                return margin.curves(factor.size, where)
            if factor.kind == "step":
                return margin.step(factor.size, where)[None]
            if factor.kind == "levels":
                return margin.indicators(where)
            return margin.linear(where)[None]

        design, start = np.empty((len(self.penalty), count)), 1
        design[0] = 1
        for at, term in enumerate(self._terms):
            if joint := self._joint.get(at):
                design[start : start + len(joint.penalty)] = joint(self._coordinates(term, points))
                start += len(joint.penalty)
            for *first, last in term.products:
                left = reduce(_outer, map(of, first)) if first else np.ones((1, 1))
                right = of(last)
                stop = start + len(left) * len(right)
                place = design[start:stop].reshape(len(left), len(right), count)
                np.multiply(left[:, None], right, out=place)
                start = stop
        return design
