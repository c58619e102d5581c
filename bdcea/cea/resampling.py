"""The bootstrap of a trial's mean outcomes, adjusted for covariates by least squares.

A *cell* is one arm in one group. A resample is a count for each patient or cluster, so all that
least squares needs of it is those counts times each one's sums and cross-products.
"""

from typing import NamedTuple

import numpy as np

from bdcea import limits
from bdcea.arrays import FloatArray, IntArray, chunks
from bdcea.errors import InputError

_FLAT = 1e-7
"""A direction in which scaled covariates vary less than this is taken not to vary."""
_MOST_ATTEMPTS = 1_000


class Sample(NamedTuple):
    """A row for each patient. Every cell has some."""

    outcomes: FloatArray
    """[patient, outcome]"""
    covariates: FloatArray
    """[patient, covariate]"""
    arm: IntArray
    group: IntArray
    cluster: IntArray | None

    @property
    def shape(self) -> tuple[int, int]:
        """How many arms and groups there are."""
        return int(self.arm.max()) + 1, int(self.group.max()) + 1

    @property
    def cell(self) -> IntArray:
        return self.arm * self.shape[1] + self.group


class Fit(NamedTuple):
    """The fit to the whole sample, in covariates that are uncorrelated within the cells."""

    estimate: FloatArray
    """[arm, group, outcome]"""
    slopes: FloatArray
    """[covariate, outcome]"""
    imbalance: FloatArray
    """Each cell's mean covariates less its group's, [arm, group, covariate]."""
    deviations: FloatArray
    """Each patient's covariates less their cell's mean, and then their residuals."""
    confounded: IntArray
    """The given covariates whose effect cannot be told from that of the arm."""


def _sums(values: FloatArray, by: IntArray, length: int) -> FloatArray:
    sums = np.zeros((length, values.shape[1]))
    np.add.at(sums, by, values)
    return sums


def _less_group_mean(values: FloatArray, people: FloatArray) -> FloatArray:
    """Both are [..., arm, group, column]."""
    total = (people * values).sum(axis=-3, keepdims=True)
    return np.asarray(values - total / people.sum(axis=-3, keepdims=True))


def fit(sample: Sample) -> Fit:
    """A level for each cell and common slopes, predicted at each group's mean covariates.

    >>> arm, x = np.array([0, 0, 1, 1]), np.array([[0.0], [2], [2], [4]])
    >>> fit(Sample(3 * x + arm[:, None], x, arm, 0 * arm, None)).estimate.ravel().round(9)
    array([6., 7.])
    """
    cell, shape, count = sample.cell, sample.shape, sample.covariates.shape[1]
    people = np.bincount(cell).astype(float)[:, None]
    spread = np.ptp(sample.covariates, axis=0)
    scaled = (sample.covariates - sample.covariates[0]) / np.where(spread > 0, spread, 1)
    values = np.hstack([scaled, sample.outcomes])
    means = _sums(values, cell, len(people)) / people
    x, y = np.hsplit(values - means[cell], [count])
    mean_x, mean_y = np.split(means.reshape(*shape, -1), [count], axis=-1)
    imbalance = _less_group_mean(mean_x, people.reshape(*shape, 1))

    basis, lengths, directions = np.linalg.svd(x, full_matrices=False)
    varies = lengths > _FLAT
    basis, lengths, directions = basis[:, varies], lengths[varies], directions[varies]
    within = imbalance @ directions.T
    unexplained = np.abs(imbalance - within @ directions).max(axis=(0, 1))
    slopes, imbalance = basis.T @ y, within / lengths
    deviations = np.hstack([basis, y - basis @ slopes])
    confounded = np.flatnonzero(unexplained > 10 * _FLAT)
    return Fit(mean_y - imbalance @ slopes, slopes, imbalance, deviations, confounded)


class _Stratum(NamedTuple):
    """Patients or clusters that are resampled together: those of a cell, or of an arm."""

    cells: slice
    sums: FloatArray
    """[patient or cluster, cell, column]: the count of people, then the sums of `deviations`."""
    products: FloatArray
    """[patient or cluster, product]"""


def _strata(sample: Sample, deviations: FloatArray, pairs: tuple[IntArray, ...]) -> list[_Stratum]:
    cell, strata = sample.cell, []
    width = 1 if sample.cluster is None else sample.shape[1]
    for first in range(0, cell.max() + 1, width):
        rows = np.flatnonzero((cell >= first) & (cell < first + width))
        own, unit = deviations[rows], np.arange(len(rows))
        if sample.cluster is not None:
            unit = np.unique(sample.cluster[rows], return_inverse=True)[1]
        units = int(unit.max()) + 1
        counted = np.hstack([np.ones((len(rows), 1)), own])
        sums = _sums(counted, unit * width + cell[rows] - first, units * width)
        products = _sums(own[:, pairs[0]] * own[:, pairs[1]], unit, units)
        strata.append(
            _Stratum(slice(first, first + width), sums.reshape(units, width, -1), products)
        )
    return strata


def _counts(units: int, draws: int, generator: np.random.Generator) -> FloatArray:
    """How often each of `units` is picked in each resample, [draw, unit]."""
    picks = generator.integers(units, size=(draws, units))
    picks += np.arange(0, draws * units, units)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape).astype(float)


def _counts_with_every_group(
    people: FloatArray, draws: int, generator: np.random.Generator
) -> tuple[FloatArray, IntArray]:
    """Counts of the units in `people` [unit, cell], and the draws that had to be made again."""
    counts = _counts(len(people), draws, generator)
    if people.all():
        return counts, np.empty(0, np.intp)
    lacking = again = np.flatnonzero(~(counts @ people).all(axis=1))
    for _ in range(_MOST_ATTEMPTS):
        if not len(lacking):
            return counts, again
        counts[lacking] = _counts(len(people), len(lacking), generator)
        lacking = lacking[~(counts[lacking] @ people).all(axis=1)]
    raise InputError(
        "group: each group is in so few clusters that hardly any resample has them all. "
        "Merge some groups."
    )


class Resamples(NamedTuple):
    values: FloatArray
    """[draw, arm, group, outcome]"""
    redrawn: int
    """How many were made again, because an arm's clusters lacked a group."""
    singular: int
    """How many needed a slope that they could not estimate, and took the whole sample's."""


def resample(sample: Sample, whole: Fit, draws: int, generator: np.random.Generator) -> Resamples:
    """The fit to each of `draws` resamples. `whole` is the sample's own."""
    (count, outcomes), cells = whole.slopes.shape, int(sample.cell.max()) + 1
    pairs = np.triu_indices(count, m=count + outcomes)
    what = "adjust: patients × pairs of covariates"
    limits.check(len(sample.arm) * len(pairs[0]), limits.VALUES, what, "Adjust for fewer.")
    strata = _strata(sample, whole.deviations, pairs)
    columns = 1 + count + outcomes
    width = max(cells * columns, columns**2, *(len(each.sums) for each in strata))
    values, redrawn, singular = np.empty((draws, *whole.estimate.shape)), 0, 0
    for run in chunks(draws, width):
        size = run.stop - run.start
        sums, products = np.empty((size, cells, columns)), np.zeros((size, len(pairs[0])))
        is_redrawn = np.zeros(size, bool)
        for stratum in strata:
            counts, again = _counts_with_every_group(stratum.sums[..., 0], size, generator)
            is_redrawn[again] = True
            sums[:, stratum.cells] = np.tensordot(counts, stratum.sums, 1)
            products += counts @ stratum.products
        crossed = np.zeros((size, count, count + outcomes))
        crossed[:, pairs[0], pairs[1]] = products
        values[run], lacked_slope = _refit(whole, sums, crossed)
        redrawn, singular = redrawn + int(is_redrawn.sum()), singular + lacked_slope
    return Resamples(values, redrawn, singular)


def _refit(whole: Fit, sums: FloatArray, crossed: FloatArray) -> tuple[FloatArray, int]:
    """Predictions from each resample's sums by cell, and the upper triangle of its cross-products.

    The residuals are what is fitted, so a slope that a resample cannot estimate stays as it was.
    """
    count, (arms, groups, _) = len(whole.slopes), whole.estimate.shape
    people, totals = sums[..., :1], sums[..., 1:]
    means = totals / people
    crossed = crossed - means[..., :count].mT @ totals
    spreads, directions = np.linalg.eigh(crossed[..., :count], UPLO="U")
    is_flat = spreads < 1e-9  # In the whole sample each is 1.
    inverse = np.divide(1, spreads, out=np.zeros_like(spreads), where=~is_flat)
    extra_slopes = directions @ (inverse[..., None] * (directions.mT @ crossed[..., count:]))

    shape = len(sums), arms, groups
    x, residual = np.split(means.reshape(*shape, -1), [count], axis=-1)
    imbalance = _less_group_mean(whole.imbalance + x, people.reshape(*shape, 1))
    observed = whole.estimate + (whole.imbalance + x) @ whole.slopes + residual
    needed = np.abs(imbalance @ directions[:, None]).max(axis=(1, 2)) > _FLAT / 100
    predicted = observed - imbalance @ (whole.slopes + extra_slopes)[:, None]
    return predicted, int((needed & is_flat).any(axis=1).sum())
