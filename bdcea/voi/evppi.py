"""The expected value of partial perfect information (Strong, Oakley and Brennan 2014)."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.autocorrelation import variance_inflation
from bdcea.voi import regression
from bdcea.voi.bases import Basis
from bdcea.voi.conditional import ContrastFit, Contrasts, Regressors, Surface

_VARIANCE_FACTOR = 1.5


class Estimate(NamedTuple):
    value: float
    se: float


def estimate(regressors: Regressors, contrasts: Contrasts) -> Estimate:
    """The value of knowing the regressors before choosing."""
    if not regressors.margins or not contrasts.evpi:
        return Estimate(0.0, 0.0)
    return value_of(Surface(regressors, contrasts))


def at_least(regressors: Regressors, contrasts: Contrasts, share: float) -> Estimate | None:
    """The same, or None if it is below this share of the EVPI, which saves finding its error."""
    if not regressors.margins or not contrasts.evpi:
        return None
    surface = Surface(regressors, contrasts)
    value = surface.fit.fitted.max(axis=0, initial=0) @ contrasts.share
    return value_of(surface) if value >= share * contrasts.evpi else None


def value_of(surface: Surface) -> Estimate:
    fit, contrasts = surface.fit, surface.contrasts
    return _estimate(surface.basis, fit.fitted, fit.replicates, contrasts.rivals, contrasts.share)


def _estimate(
    basis: Basis, fitted: FloatArray, replicates: FloatArray, actual: FloatArray, share: FloatArray
) -> Estimate:
    """From each other strategy less the best on average, as `ContrastFit` holds them.

    The error has two parts: that of the regression, and that of the parameters' draws.
    """
    evpi = float(actual.max(axis=0, initial=0) @ share)
    if not evpi:
        return Estimate(0.0, 0.0)
    gain = fitted.max(axis=0, initial=0)
    value = float(gain @ share)

    columns, stands_for = basis.sample
    informed = np.zeros((regression.REPLICATES, len(stands_for)))
    for coefficients in replicates:
        np.maximum(informed, coefficients @ columns, out=informed)
    again = informed @ stands_for - replicates[:, :, 0].max(axis=0, initial=0)
    spread = share * (gain - value) / evpi
    variance = (again / evpi).var(ddof=1) + spread @ spread

    # What acting on the fit really gains in each draw carries a chain's autocorrelation. Where the
    # fit never changes the choice, the nearest rival stands in.
    if value:
        picked = fitted == gain
        series = np.einsum("bi,bi->i", actual, picked) / np.maximum(picked.sum(axis=0), 1)
    else:
        series = actual[(actual @ share).argmax()]
    gained = float(series @ share)
    series = (series - gained) * share / evpi
    if (size := np.abs(series).max()) > 1e-9 * share.max():
        variance *= variance_inflation(series / size)
    # If the fit misses a trend or follows noise, its predicted gain differs from the actual one.
    misfit = abs(gained - value) if value else 0.0
    return Estimate(min(value, evpi), max(evpi * math.sqrt(variance), misfit))


class Line(NamedTuple):
    """An objective that is a mix of parts, as net benefit is of effects and costs."""

    parts: FloatArray
    """[part, strategy, distinct draw]"""
    mix: FloatArray
    """[point, part], such as (λ, −1) for each willingness to pay."""
    share: FloatArray
    """Each distinct draw's share of all the draws."""

    def at(self, point: int) -> Contrasts:
        return Contrasts(_mixed(self.mix[point], self.parts), self.share)


def _mixed(mix: FloatArray, parts: Iterable[FloatArray]) -> FloatArray:
    return np.asarray(sum(weight * part for weight, part in zip(mix, parts, strict=True)))


def _similar_runs(line: Line) -> Iterator[range]:
    """Runs of points with one best strategy, and with about one variance of each difference."""
    parts, strategies, draws = line.parts.shape
    best = (line.mix @ (line.parts @ line.share)).argmax(axis=1)
    centred = line.parts - line.parts[:, best[:1]]
    centred -= centred.mean(axis=2, keepdims=True)
    flat = centred.reshape(-1, draws)
    products = (flat @ flat.T).reshape(parts, strategies, parts, strategies)
    start, first = 0, np.empty(0)
    for point, mix in enumerate(line.mix):
        covariance = np.einsum("p,q,psqt->st", mix, mix, products)
        variance = covariance.diagonal() + covariance.diagonal()[:, None] - 2 * covariance
        variance = np.maximum(variance, 1e-12 * variance.max() + np.finfo(float).tiny)
        if point and (
            best[point] != best[start]
            or (np.maximum(variance, first) > _VARIANCE_FACTOR * np.minimum(variance, first)).any()
        ):
            yield range(start, point)
            start = point
        if start == point:
            first = variance
    yield range(start, len(best))


class _SharedSmoothing:
    """Smoothing chosen on the objective at one point, and applied to each of its parts."""

    def __init__(
        self, basis: Basis, line: Line, point: int, last: "_SharedSmoothing | None"
    ) -> None:
        contrasts, self._basis, self._share = line.at(point), basis, line.share
        tree, self._targets = contrasts.tree, contrasts.targets
        self._smoothers: list[regression.Smoother] = (
            last._smoothers
            if last and last._has_targets(self._targets)
            else regression.smoothers(basis, self._targets)
        )
        self._fits = [
            ContrastFit(basis, tree, self._smoothers, tree.differences(p)) for p in line.parts
        ]
        self._actual = line.parts[:, tree.strategy] - line.parts[:, [tree.best]]
        residuals = np.array([fit.residual for fit in self._fits])
        self._noise = np.einsum("pbi,qbi->bpq", residuals * line.share, residuals)
        self._allowed = np.maximum(self._misfit(line.mix[point]) + 4, 9)

    def _has_targets(self, targets: FloatArray) -> bool:
        """Once standardised, they are the same at every λ if the costs have no draws."""
        return targets.shape == self._targets.shape and np.allclose(targets, self._targets, 0, 1e-9)

    def _misfit(self, mix: FloatArray) -> FloatArray:
        """Squared z statistics [branch, column] of what the smoothing leaves out."""
        squares = np.abs(self._noise @ mix @ mix)[:, None] * self._basis.gram.diagonal()
        unexplained = _mixed(mix, (fit.unexplained for fit in self._fits)) ** 2
        return np.asarray(unexplained / (squares + 1e-12 * unexplained + np.finfo(float).tiny))

    def still_fits(self, mix: FloatArray) -> bool:
        """A shape in the effects can emerge while the variance hardly moves, as near λ = 0."""
        return bool((self._misfit(mix) <= self._allowed).all())

    def estimate(self, mix: FloatArray) -> Estimate:
        fitted = _mixed(mix, (fit.fitted for fit in self._fits))
        replicates = _mixed(mix, (fit.replicates for fit in self._fits))
        return _estimate(self._basis, fitted, replicates, _mixed(mix, self._actual), self._share)


def curve(regressors: Regressors, line: Line) -> list[Estimate]:
    """The EVPPI at each of many points in order. One choice of smoothing serves nearby points."""
    if not regressors.margins:
        return [Estimate(0.0, 0.0)] * len(line.mix)
    bands = list(_similar_runs(line))
    starts = [*(band.start for band in bands), len(line.mix) - 1]
    basis = regressors.basis(np.vstack([line.at(point).targets for point in starts]))
    estimates, stretch = [], None
    for band in bands:
        for point in band:
            if stretch is None or point == band.start or not stretch.still_fits(line.mix[point]):
                stretch = _SharedSmoothing(basis, line, point, stretch)
            estimates.append(stretch.estimate(line.mix[point]))
    return estimates


def annuity(years: int, discount: float) -> float:
    """The present value of 1 a year, with the first year not discounted.

    >>> annuity(2, 0.25)
    1.8
    """
    return sum((1 + discount) ** -year for year in range(years))
