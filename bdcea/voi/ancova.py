"""Each parameter's share of the variance under a linear model."""

from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi.margins import standardised


class Shares(NamedTuple):
    explained: FloatArray
    """[column, output]; they sum to R²."""
    rank: int
    """How many of the columns are independent."""


def variance_shares(columns: FloatArray, outputs: FloatArray) -> Shares:
    """From [column, draw] and [output, draw], whatever the order of the columns.

    The shares are Johnson's (2000) relative weights: correlated columns divide what they explain
    together, and an independent one gets its squared correlation.

    >>> x = np.array([[1.0, 1, -1, -1], [1, -1, 1, -1]])
    >>> variance_shares(x, np.array([[3.0, 1.0]]) @ x).explained.round(3).ravel()
    array([0.9, 0.1])
    """
    x, y, draws = standardised(columns), standardised(outputs), columns.shape[1]
    variance, vectors = np.linalg.eigh(x @ x.T / draws)
    keep = variance > 1e-10
    root, vectors = np.sqrt(variance[keep]), vectors[:, keep]
    loadings = (vectors * root) @ vectors.T
    slopes = (vectors / root) @ vectors.T @ (x @ y.T / draws)
    return Shares(loadings**2 @ slopes**2, int(keep.sum()))


def with_unexplained(explained: FloatArray) -> FloatArray:
    """Shares [set, output], with a last row that brings them to 1."""
    return np.vstack([explained, (1 - explained.sum(axis=0)).clip(0)])


def adjusted(shares: FloatArray, draws: float, rank: int) -> FloatArray:
    """Shares with their last row, less what so many columns would explain by chance.

    >>> adjusted(np.array([[0.6], [0.15], [0.25]]), 5, 2).round(3).ravel()
    array([0.4, 0.1, 0.5])
    """
    if draws <= rank + 1:
        return with_unexplained(0 * shares[:-1])
    unexplained = np.minimum(shares[-1] * (draws - 1) / (draws - rank - 1), 1)
    total = shares[:-1].sum(axis=0)
    return np.vstack([shares[:-1] * (1 - unexplained) / np.where(total, total, 1), unexplained])
