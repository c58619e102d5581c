"""Draws that are copies of each other, as a resample or a Metropolis sampler leaves them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.voi.margins import FEW_VALUES, may_be_codes


class Distinct(NamedTuple):
    rows: IntArray
    """Where each distinct draw first occurs, in order."""
    copies: FloatArray
    """How often each occurs."""
    place: IntArray
    """For every draw, which distinct draw it is."""

    def first(self, values: FloatArray) -> FloatArray:
        """From [..., draw] to [..., distinct draw]."""
        return values if len(self.rows) == len(self.place) else values.take(self.rows, axis=-1)

    def mean(self, values: FloatArray) -> FloatArray:
        """The same for outcomes, which may differ between runs of one set of parameters."""
        first = self.first(values)
        if first is values:
            return values
        excess = (values - first[..., self.place]).reshape(-1, len(self.place))
        sums = np.array([np.bincount(self.place, row) for row in excess])
        return np.asarray(first + (sums / self.copies).reshape(first.shape))


def _labels(columns: Sequence[FloatArray], draws: int) -> IntArray:
    """Numbers from 0 that are equal for rows that are equal in every column."""
    label = np.zeros(draws, dtype=np.intp)
    for column in columns:
        if label.max() == draws - 1:
            break
        level = np.unique(column, return_inverse=True)[1]
        label = np.unique(label * draws + level, return_inverse=True)[1] if label.any() else level
    return label


def _is_nested(numbers: Sequence[FloatArray], cell: IntArray) -> bool:
    """Whether each set of parameters was run several times, as for a patient-level model.

    Then two unrelated numbers repeat together, which chance and rounding do not bring about.
    """
    _, first, runs = np.unique(cell, return_index=True, return_counts=True)
    if len(runs) < FEW_VALUES or not 2 <= np.median(runs) >= runs.max() / 20:
        return False
    telling = []
    for column in numbers:
        values = np.unique(column[first])
        if len(values) > 0.9 * len(runs) and not may_be_codes(values, len(cell)):
            telling.append(np.searchsorted(values, column[first]))
            if len(telling) > 1 and abs(np.corrcoef(telling[0], telling[-1])[0, 1]) < 0.999:
                return True
    return False


def _has_few_values(draws: FloatArray) -> bool:
    return may_be_codes(np.unique(draws), len(draws), sparse=False)


def distinct(
    parameters: FloatArray, categories: Sequence[bool], outcomes: Sequence[FloatArray]
) -> Distinct:
    """Draws that are equal in every parameter [draw, parameter] and outcome count as one.

    Draws of a model that has only a few possible results are equal by chance, and how often each
    occurs is the evidence, so they stay apart. So do those of a deterministic model in a mixture.

    >>> distinct(np.array([[0.3], [0.1], [0.3]]), [False], [np.array([5.0, 6.0, 5.0])]).copies
    array([2., 1.])
    """
    draws = len(parameters)
    everything = Distinct(np.arange(draws), np.ones(draws), np.arange(draws))
    cell = _labels(list(parameters.T), draws)
    if cell.max() == draws - 1:
        return everything
    numbers = [parameters[:, at] for at, category in enumerate(categories) if not category]
    label = cell if _is_nested(numbers, cell) else _labels([cell.astype(float), *outcomes], draws)
    count = label.max() + 1
    if count == draws:
        return everything
    if all(map(_has_few_values, numbers)):
        results = _labels(outcomes, draws).max() + 1
        if count < FEW_VALUES or count == cell.max() + 1 or 2 * results <= count:
            return everything
    _, first, copies = np.unique(label, return_index=True, return_counts=True)
    certain = np.zeros(count, dtype=bool)
    for at in np.flatnonzero(categories):
        _, level, sharing = np.unique(
            parameters[first, at], return_inverse=True, return_counts=True
        )
        certain |= (sharing[level] == 1) & (copies > 10 * np.median(copies))
    label = np.where(certain[label], count + everything.rows, label)
    _, first, label, copies = np.unique(
        label, return_index=True, return_inverse=True, return_counts=True
    )
    order = np.argsort(first)
    return Distinct(first[order], copies[order].astype(float), np.argsort(order)[label])
