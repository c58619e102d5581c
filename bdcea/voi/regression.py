"""Penalised least squares, with one smoothing parameter per term chosen from the data."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.autocorrelation import is_chain, variance_inflation
from bdcea.voi.bases import JITTER, Basis
from bdcea.voi.margins import standardised

REPLICATES = 100
_MOST_STEPS = 60
_GROUPS = 500
_STRENGTHS = np.logspace(-5, 10, 121)


class Smoother(NamedTuple):
    """A regression whose smoothing is fixed, so that it is linear in whatever it is given."""

    columns: IntArray
    """Those of the terms that were not smoothed away."""
    root: FloatArray
    """R, where R'R is the inverse of the penalised cross-products."""
    freedom: float

    def coefficients(self, moments: FloatArray) -> FloatArray:
        """From a target's cross-products with the basis; both are [..., column]."""
        solution = np.zeros_like(moments)
        solution[..., self.columns] = moments[..., self.columns] @ self.root.T @ self.root
        return solution


def smoothers(basis: Basis, targets: FloatArray) -> list[Smoother]:
    """The smoothing for each standardised target, whose draws may be those of a Markov chain."""
    draws = len(basis.weight)
    moments, totals = basis.moments(targets), targets**2 @ basis.weight
    # Copies of a draw add to its weight, but bring no new noise to average over.
    unevenness = float(basis.weight @ basis.weight) / draws
    chosen = _reml_smoothers(basis, moments, totals, unevenness)
    unpenalised = int((basis.penalty == 0).sum())
    for at, target in enumerate(targets):
        if (freedom := chosen[at].freedom - unpenalised) < 0.1:
            continue
        coefficients = chosen[at].coefficients(moments[at])
        fitted, shape = basis.values(np.array([coefficients, coefficients * (basis.penalty > 0)]))
        if (inflation := _inflation(target - fitted, shape, freedom)) > 1.5:
            [chosen[at]] = _reml_smoothers(
                basis, moments[[at]], totals[[at]], unevenness * inflation
            )
    return chosen


def _inflation(residual: FloatArray, shape: FloatArray, freedom: float) -> float:
    """How many times noisier the fitted shape is than even and independent noise would make it."""
    series, inflation = residual * shape, 1.0
    noise = series @ series
    if noise < 1e-20:
        return inflation
    # A shape that lies where the noise is greatest may be no more than that noise.
    if (shape @ (shape + residual)) ** 2 < (6 * freedom + 10) * noise:
        inflation = max(float(noise * len(series) / (residual @ residual) / (shape @ shape)), 1.0)
    # Neighbouring draws of a Markov chain are alike, so their noise can pass for a trend.
    return inflation * variance_inflation(standardised(series)) if is_chain(residual) else inflation


def _reml_smoothers(
    basis: Basis, moments: FloatArray, totals: FloatArray, inflation: float
) -> list[Smoother]:
    """The smoothing that maximises each target's restricted likelihood.

    `totals` are the targets' sums of squares. `inflation` is how many times the variance of a
    coefficient exceeds that from independent draws.
    """
    if len(np.unique(basis.term[basis.penalty > 0])) != 1:
        return [
            _smoother_by_iteration(basis, *target, inflation)
            for target in zip(moments, totals, strict=True)
        ]
    columns, chosen = np.arange(len(basis.gram)), []
    for strength in _strengths_by_grid_search(basis, moments, totals, inflation):
        diagonal = strength * basis.penalty + JITTER * (basis.gram.diagonal() + 1)
        root, freedom = _inverse_root(basis.gram, diagonal)
        chosen.append(Smoother(columns, root, float(freedom.sum())))
    return chosen


def _inverse_root(gram: FloatArray, diagonal: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A smoother's `root`, and each column's degrees of freedom."""
    from scipy.linalg.lapack import dtrtri

    penalised = gram.copy()
    penalised.flat[:: len(gram) + 1] += diagonal
    root, _ = dtrtri(np.linalg.cholesky(penalised), lower=1)
    return root, 1 - diagonal * np.einsum("ij,ij->j", root, root)


def _strengths_by_grid_search(
    basis: Basis, moments: FloatArray, totals: FloatArray, inflation: float
) -> FloatArray:
    """With one penalised term, one rotation gives the likelihood of every strength at once."""
    free, (inverse, across, rotation, variance) = basis.penalty == 0, basis.rotated
    slopes = moments[:, free] @ inverse
    rotated = (moments[:, ~free] - slopes @ across) @ rotation
    squares = (totals - (slopes * moments[:, free]).sum(axis=1))[:, None]
    squares = squares - rotated**2 @ (1 / (variance + _STRENGTHS))
    draws = len(basis.weight)
    deviance = (draws - free.sum()) / inflation * np.log(np.maximum(squares, 1e-8 * draws))
    deviance += np.log1p(variance / _STRENGTHS).sum(axis=0)
    # Where the draws cannot tell signal from noise, as with one draw a level, call it noise.
    deviance -= 1e-4 * np.log(_STRENGTHS)
    return np.asarray(_STRENGTHS[deviance.argmin(axis=1)])


def _smoother_by_iteration(
    basis: Basis, moments: FloatArray, total: float, inflation: float
) -> Smoother:
    """With several, the Fellner–Schall update finds their strengths (Wood and Fasiolo 2017)."""
    draws, terms = len(basis.weight), basis.term[-1] + 1
    columns, gram, term, penalty = np.arange(len(moments)), basis.gram, basis.term, basis.penalty
    # Start from light smoothing, so that a quick oscillation is seen, but not from so little that
    # the fit passes through every draw.
    strength = np.full(terms, max(1.0, 10 * len(columns) * inflation / draws) ** 2)
    previous = np.full(terms, np.inf)
    for step in range(_MOST_STEPS):
        diagonal = strength[term] * penalty + JITTER * (gram.diagonal() + 1)
        root, by_column = _inverse_root(gram, diagonal)
        coefficients, freedom = root @ moments @ root, np.bincount(term, by_column, terms)
        settled = np.abs(freedom - previous) < 0.03 + 0.005 * freedom
        if settled.all() or step == _MOST_STEPS - 1:
            break
        squares = total - coefficients @ moments - diagonal @ coefficients**2
        variance = inflation * max(squares, 1e-10 * draws) / max(draws - freedom.sum(), 1)
        roughness = np.bincount(term, penalty * coefficients**2, terms)
        strength = np.minimum(variance * np.maximum(freedom, 1e-8) / (roughness + 1e-100), 1e12)
        gone = (freedom < 0.02) & (freedom < previous) & (step > 0)
        previous = freedom
        if (stays := ~gone[term]).sum() < len(term):
            columns, term, penalty = columns[stays], term[stays], penalty[stays]
            gram, moments = gram[np.ix_(stays, stays)], moments[stays]
    return Smoother(columns, root, float(freedom.sum()))


@lru_cache(maxsize=1)
def _signs(draws: int) -> tuple[FloatArray, FloatArray]:
    generator = np.random.default_rng(1)
    signs: FloatArray = np.array([-1.0, 1.0])
    by_group = generator.choice(signs, (REPLICATES, _GROUPS))
    return generator.choice(signs, draws), np.ascontiguousarray(by_group[:, :draws])


def perturbed_moments(basis: Basis, residual: FloatArray) -> FloatArray:
    """A wild bootstrap of a target's cross-products with the basis, [replicate, column].

    Every target gets the same signs, so that the coefficients' draws keep the correlation between
    costs, effects and strategies, and allow for unequal variance. Draws are first summed into
    groups, with signs of their own, which keeps the variance and saves most of the work.
    """
    by_draw, by_group = _signs(len(residual))
    signed, groups = residual * by_draw * basis.weight, by_group.shape[1]
    whole = len(signed) // groups * groups
    folded = basis.design[:, :whole].reshape(len(basis.design), -1, groups)
    sums = np.einsum("crg,rg->cg", folded, signed[:whole].reshape(-1, groups))
    sums[:, : len(signed) - whole] += basis.design[:, whole:] * signed[whole:]
    return np.asarray(by_group @ sums.T)
