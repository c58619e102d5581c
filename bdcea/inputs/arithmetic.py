"""What a table's columns say of each other: sums, differences, net benefits and ratios.

Files round their numbers, so each test allows for the digits that its columns show.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from bdcea.arrays import FloatArray

FEWEST_ROWS = 4
"""With fewer rows than this, an equality may be chance."""
MOST_COMPARED = 30
"""With more strategies than this, none is looked for among the differences of the others."""
_MOST_PARTS = 13
_POWERS = 10.0 ** np.arange(9)


@dataclass(frozen=True, eq=False)
class Sample:
    """Some rows of a column."""

    values: FloatArray
    error: float
    """How far rounding may have moved a value."""

    @cached_property
    def varies(self) -> bool:
        return bool(np.ptp(self.values) > 10 * self.error) if len(self.values) else False

    @cached_property
    def size(self) -> float:
        return float(np.abs(self.values).mean()) if len(self.values) else 0.0


def sample(values: FloatArray) -> Sample:
    """
    >>> round(sample(np.array([1.25, 3.5])).error, 4)
    0.005
    """
    return samples(values[None])[0]


def samples(columns: FloatArray) -> list[Sample]:
    """One for each of some columns, [column, row]."""
    largest = np.abs(columns).max(axis=1, initial=0)
    is_sound = (largest > 1e-30) & (largest < 1e30)
    columns = np.where(is_sound[:, None], columns, 0.0)
    scaled = columns[:, None] * _POWERS[:, None]
    # Stata stores single precision, so a rounded number is only near a round one.
    is_near = np.abs(scaled - np.round(scaled)) <= np.minimum(2e-7 * np.abs(scaled), 0.01)
    rounding = (is_near.all(axis=2) * (0.5 / _POWERS)).max(axis=1)
    errors = np.where(is_sound, rounding + 1e-6 * largest, 0.0)
    return [*map(Sample, columns, errors.tolist())]


def rounding_of(values: FloatArray) -> FloatArray:
    """How far rounding may have moved each of some values, which need not show the same digits."""
    return np.array([each.error for each in samples(values[:, None])])


def is_close(target: Sample, guess: FloatArray, error: float) -> bool:
    """Equal within rounding, where that is too tight to be chance."""
    spread = np.ptp(target.values) if len(target.values) >= FEWEST_ROWS else 0.0
    allowed = min(target.error + error, 0.2 * spread if spread else 1e-6 * target.size)
    return bool(target.values.any() and (np.abs(target.values - guess) <= allowed).all())


def is_same(first: Sample, second: Sample) -> bool:
    return is_close(first, second.values, second.error)


def is_difference(target: Sample, larger: Sample, base: Sample) -> bool:
    return bool(base.values.any() and larger.values.any()) and is_close(
        target, larger.values - base.values, larger.error + base.error
    )


def difference_of(target: Sample, columns: Sequence[Sample]) -> tuple[int, int] | None:
    """The two columns of which the target is the first less the second."""
    pairs = permutations(range(min(len(columns), 60)), 2)
    slack = target.error + 2 * max((column.error for column in columns), default=0)
    firsts = [float(column.values[0]) for column in columns]
    near = ((a, b) for a, b in pairs if abs(firsts[a] - firsts[b] - target.values[0]) <= slack)
    return next(
        (pair for pair in near if is_difference(target, *(columns[at] for at in pair))), None
    )


def parts_of(total: Sample, columns: Sequence[Sample]) -> list[int]:
    """Two or more of the columns that add up to the total; none if there are none."""
    usable = [at for at, column in enumerate(columns) if column.values.any()]
    usable = [at for at in usable if not is_same(total, columns[at])]
    if len(usable) < 2:
        return []
    if len(usable) > _MOST_PARTS:
        chosen = np.ones((1, len(usable)))
    else:
        chosen = (np.arange(2 ** len(usable))[:, None] >> np.arange(len(usable)) & 1).astype(float)
    values = np.array([columns[at].values for at in usable])
    errors = chosen @ np.array([columns[at].error for at in usable])
    near = (np.abs(chosen @ values[:, 0] - total.values[0]) <= errors + total.error) & (
        chosen.sum(axis=1) > 1
    )
    for subset in np.flatnonzero(near)[:200]:
        if is_close(total, chosen[subset] @ values, errors[subset]):
            return [usable[at] for at in np.flatnonzero(chosen[subset])]
    return []


def is_net_benefit(target: Sample, effect: Sample, cost: Sample) -> bool:
    """Whether the target is λ × effect − cost, for some positive λ."""
    if not (target.varies and effect.varies and cost.varies) or len(target.values) < FEWEST_ROWS:
        return False
    wtp = (target.values + cost.values) @ effect.values / (effect.values @ effect.values)
    error = float(2 * abs(wtp) * effect.error + cost.error)
    is_telling = 3 * error < np.ptp(cost.values)  # Else any cost would do.
    return bool(wtp > 0 and is_telling) and is_close(
        target, wtp * effect.values - cost.values, error
    )


def is_ratio(target: Sample, cost: FloatArray, effect: FloatArray) -> bool:
    """Whether the target is cost over effect in most rows. Rounding moves a few ratios far."""
    with np.errstate(all="ignore"):
        close = np.abs(target.values * effect - cost) <= 0.02 * np.abs(cost)
    return target.varies and len(close) >= FEWEST_ROWS and bool(close.mean() > 0.7)


def moves_with(target: Sample, others: FloatArray, share: float) -> bool:
    """Whether the target is all but a straight line in some other columns, [column, row]."""
    rows = len(target.values)
    if not target.varies or rows < len(others) + FEWEST_ROWS:
        return False
    spread = others.std(axis=1, keepdims=True)
    design = ((others - others.mean(axis=1, keepdims=True)) / np.where(spread > 0, spread, 1)).T
    centred = target.values - target.values.mean()
    residual = centred - design @ np.linalg.lstsq(design, centred, rcond=1e-9)[0]
    unexplained = residual @ residual / (rows - len(others) - 1) / centred.var(ddof=1)
    return bool(unexplained < 1 - share)


def are_totals(effect: Sample) -> bool:
    """Whether draws look like a person's years of life, and not like a gain in them."""
    values = effect.values
    return len(values) > 0 and bool(
        values.min() > 0 and 2 <= values.mean() <= 100 and values.std() < 0.2 * values.mean()
    )


def is_smooth(values: FloatArray) -> bool:
    """Whether a column follows a curve down the rows, as a trace does and draws do not."""
    values = values[np.isfinite(values) & (np.abs(values) < 1e100)]
    if len(values) < 8 or not np.ptp(values):
        return False
    steps = np.diff(values)
    rises = max((steps >= 0).mean(), (steps <= 0).mean())
    is_slow = len(values) >= 20 and steps.var() < 0.1 * values.var()
    return bool((rises > 0.9 and (steps != 0).mean() > 0.3) or is_slow)
