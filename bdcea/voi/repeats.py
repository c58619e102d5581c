"""Draws that are copies of each other, as a resample or a Metropolis sampler leaves them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.voi.margins import DRAWS_PER_LEVEL

_FEW = 20


class Distinct(NamedTuple):
    rows: IntArray
    """Where each distinct draw first occurs, in order."""
    copies: FloatArray
    """How often each occurs."""
    place: IntArray
    """For every draw, which distinct draw it is."""


def _labels(columns: Sequence[FloatArray], draws: int) -> IntArray:
    """Numbers from 0 that are equal for rows that are equal in every column."""
    label = np.zeros(draws, dtype=np.intp)
    for column in columns:
        if label.max() == draws - 1:
            break
        level = np.unique(column, return_inverse=True)[1]
        label = np.unique(label * draws + level, return_inverse=True)[1] if label.any() else level
    return label


def _has_few_values(draws: FloatArray) -> bool:
    values = np.unique(draws)
    if len(values) * DRAWS_PER_LEVEL > len(draws):
        return False
    # Many values are those of a count only if they lie on a lattice and fill much of it.
    return len(values) < _FEW or bool(np.ptp(values) < 4 * len(values) * np.diff(values).min())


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
    label = _labels([cell.astype(float), *outcomes], draws) if cell.max() < draws - 1 else cell
    count = label.max() + 1
    if count == draws:
        return everything
    columns = list(zip(parameters.T, categories, strict=True))
    if all(category or _has_few_values(column) for column, category in columns):
        results = _labels(outcomes, draws).max() + 1
        if count < _FEW or count == cell.max() + 1 or 2 * results <= count:
            return everything
    _, first, copies = np.unique(label, return_index=True, return_counts=True)
    for column in (column for column, category in columns if category):
        _, level, sharing = np.unique(column[first], return_inverse=True, return_counts=True)
        certain = (sharing[level] == 1) & (copies > 10 * np.median(copies))
        label = np.where(
            np.append(certain, np.zeros(draws, bool))[label], count + everything.rows, label
        )
    _, first, label, copies = np.unique(
        label, return_index=True, return_inverse=True, return_counts=True
    )
    order = np.argsort(first)
    return Distinct(first[order], copies[order].astype(float), np.argsort(order)[label])
