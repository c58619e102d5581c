"""Each strategy's expected objective given some parameters, by regression.

What is regressed is a difference between two strategies, since the noise that they share cancels
in it. Each strategy is set against its nearest, in a tree that grows from the best on average, so
neither the comparator nor the order of the strategies plays a part.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.types import Method
from bdcea.voi import margins, regression, terms
from bdcea.voi.bases import Basis, Term


class Regressors:
    """A set of parameters, at distinct draws that each have a `share` of all the draws."""

    def __init__(
        self, parameters: Sequence[margins.Margin], share: FloatArray, method: Method | None = None
    ) -> None:
        informative = margins.informative(parameters)
        self.columns, self.margins = list(informative), list(informative.values())
        self._weight = share * len(share)
        few = len(self.margins) <= terms.MOST_FOR_SPLINES
        self._splines = method == "spline" or (method is None and few)
        self._last: tuple[list[Term], Basis] | None = None

    def basis(self, targets: FloatArray) -> Basis:
        """A basis for standardised targets [target, draw], kept while they need the same terms."""
        choose = terms.spline_terms if self._splines else terms.process_terms
        chosen = choose(self.margins, targets) if self.margins else []
        if self._last is None or self._last[0] != chosen:
            self._last = None  # Free the old basis first.
            self._last = chosen, Basis(self.margins, chosen, self._weight)
        return self._last[1]


class Tree(NamedTuple):
    """Every strategy but the best, each after the one that it is set against."""

    best: int
    strategy: IntArray
    against: IntArray

    def differences(self, values: FloatArray) -> FloatArray:
        """From [..., strategy, draw] to [..., branch, draw]."""
        return np.subtract(values.take(self.strategy, axis=-2), values.take(self.against, axis=-2))

    def accumulate(self, branches: FloatArray) -> FloatArray:
        """Turn differences [branch, ...], in place, into those from the best strategy."""
        place = {strategy: at for at, strategy in enumerate(self.strategy)}
        for at, against in enumerate(self.against):
            if against != self.best:
                branches[at] += branches[place[against]]
        return branches

    def by_strategy(self, rivals: FloatArray) -> FloatArray:
        """From differences from the best [branch, ...] to [strategy, ...]."""
        values = np.zeros((len(rivals) + 1, *rivals.shape[1:]))
        values[self.strategy] = rivals
        return values


def tree(values: FloatArray, best: int) -> Tree:
    """The tree whose differences in values [strategy, draw] vary least, by Prim's algorithm.

    >>> tree(np.array([[0.0, 0.0], [5.0, -5.0], [4.0, -4.0]]), 0)
    Tree(best=0, strategy=array([2, 1]), against=array([0, 2]))
    """
    if len(values) == 2:
        return Tree(best, np.array([1 - best]), np.array([best]))
    centred = values - values[best]
    centred -= centred.mean(axis=1, keepdims=True)
    centred /= np.abs(centred).max() or 1.0
    products = centred @ centred.T
    distance = products.diagonal() + products.diagonal()[:, None] - 2 * products
    nearest, against = distance[best].copy(), np.full(len(values), best)
    waiting, order = np.arange(len(values)) != best, []
    while waiting.any():
        joins = int(np.where(waiting, nearest, np.inf).argmin())
        order.append(joins)
        waiting[joins] = False
        closer = waiting & (distance[joins] < nearest * (1 - 1e-9))
        nearest[closer], against[closer] = distance[joins, closer], joins
    return Tree(best, np.array(order), against[order])


class Contrasts:
    """An objective [strategy, distinct draw] as differences, worked out once for every set."""

    def __init__(self, values: FloatArray, share: FloatArray) -> None:
        self.values, self.share = values, share
        self.tree = tree(values, int((values @ share).argmax()))
        self.branches = self.tree.differences(values)
        self.targets = margins.standardised(self.branches)

    @cached_property
    def rivals(self) -> FloatArray:
        """Each other strategy less the best on average, [branch, draw]."""
        return np.asarray(self.values[self.tree.strategy] - self.values[self.tree.best])

    @cached_property
    def evpi(self) -> float:
        return float(self.rivals.max(axis=0, initial=0) @ self.share)


class ContrastFit:
    """Smoothers, one for each branch, applied to differences [branch, draw].

    The fit is linear, so the fits of effects and of costs mix into that of a net benefit. If
    `signal` is given it is fitted instead, and the differences give only the noise.
    """

    def __init__(
        self,
        basis: Basis,
        tree: Tree,
        smoothers: Sequence[regression.Smoother],
        branches: FloatArray,
        signal: FloatArray | None = None,
    ) -> None:
        draws = len(basis.weight)
        signal = branches if signal is None else signal
        mean = signal @ basis.weight / draws
        moments = basis.moments(signal - mean[:, None])
        coefficients = np.array(
            [s.coefficients(m) for s, m in zip(smoothers, moments, strict=True)]
        )
        self.unexplained = moments - coefficients @ basis.gram
        """The cross-products of what the smoothing leaves out with the basis, [branch, column]."""
        coefficients[:, 0] = mean
        fitted = basis.values(coefficients)
        self.residual = branches - fitted
        """[branch, draw]"""
        self._basis, self._tree, self._smoothers = basis, tree, smoothers

        # The rest hold each other strategy less the best.
        self.coefficients = tree.accumulate(coefficients)
        """[branch, column]"""
        self.fitted = tree.accumulate(fitted)
        """[branch, draw]"""

    @cached_property
    def replicates(self) -> FloatArray:
        """Draws of the coefficients, [branch, replicate, column]."""
        basis, draws = self._basis, len(self._basis.weight)
        shifts = np.empty((len(self.residual), regression.REPLICATES, len(basis.gram)))
        for at, smoother in enumerate(self._smoothers):
            shift = smoother.coefficients(regression.perturbed_moments(basis, self.residual[at]))
            shifts[at] = shift * math.sqrt(draws / max(draws - smoother.freedom, 1))
        return self._tree.accumulate(shifts) + self.coefficients[:, None]


class Surface:
    """An objective's expectation given some parameters, at the draws or at any other values.

    Each strategy's is measured from that of the best on average, so only differences count.

    >>> x = np.linspace(-1, 1, 50)
    >>> share = np.full(50, 1 / 50)
    >>> objective = Contrasts(np.array([0 * x, 3 * x - 1]), share)
    >>> Surface(Regressors([margins.Margin(x)], share), objective).at(np.array([[0.5]])).round(3)
    array([[0. , 0.5]])
    """

    def __init__(
        self, regressors: Regressors, contrasts: Contrasts, signal: FloatArray | None = None
    ) -> None:
        """`signal` [strategy, draw] is the objective less noise that the parameters cannot tell."""
        self.contrasts, self._columns, tree = contrasts, regressors.columns, contrasts.tree
        cleaned = None if signal is None else tree.differences(signal)
        targets = contrasts.targets if cleaned is None else margins.standardised(cleaned)
        self.basis, self.informative = regressors.basis(targets), bool(regressors.margins)
        smoothers = regression.smoothers(self.basis, targets)
        self.fit = ContrastFit(self.basis, tree, smoothers, contrasts.branches, cleaned)

    def at_draws(self) -> FloatArray:
        """[strategy, distinct draw]"""
        return self.contrasts.tree.by_strategy(self.fit.fitted)

    def at(self, points: FloatArray) -> FloatArray:
        """From [point, parameter] to [point, strategy]. A category is given by its code.

        A value beyond those of the draws counts as the nearest of them.
        """
        return self._evaluated(self.fit.coefficients, points).T

    def replicates(self, points: FloatArray) -> FloatArray:
        """As `at`, under each draw of the coefficients: [replicate, point, strategy].

        Their spread is the regression's error if the draws are independent.
        """
        return np.moveaxis(self._evaluated(self.fit.replicates, points), 0, -1)

    def _evaluated(self, coefficients: FloatArray, points: FloatArray) -> FloatArray:
        columns = self.basis.at(points.T[self._columns])
        return self.contrasts.tree.by_strategy(coefficients @ columns)
