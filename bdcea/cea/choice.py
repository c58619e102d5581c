"""Choosing among strategies by one objective, from its draws."""

import numpy as np

from bdcea.arrays import FloatArray


def wins(values: FloatArray, slack: FloatArray, zero_at: int | None = None) -> FloatArray:
    """How many draws each strategy wins. Those within `slack` of the top share the win.

    `values` is [draw, strategy, ...], and further axes are kept. `zero_at` is the place of one
    more strategy, whose values are all 0 and are left out.

    >>> wins(np.array([[1.0, 1.0], [0.0, 2.0]]), np.zeros(2))
    array([0.5, 1.5])
    >>> wins(np.array([[0.0], [2.0]]), np.zeros(2), zero_at=0)
    array([0.5, 1.5])
    """
    bar = values.max(axis=1, keepdims=True, initial=-np.inf if zero_at is None else 0)
    bar -= slack.reshape(-1, *[1] * (values.ndim - 1))
    top = values >= bar
    if zero_at is not None:
        top = np.concatenate([top.T[..., :zero_at, :], (bar <= 0).T, top.T[..., zero_at:, :]], -2).T
    counts: FloatArray = top.sum(axis=0, dtype=np.uint32).astype(np.float64)
    if counts.sum() > bar.size:
        counts = (top / top.sum(axis=1, keepdims=True)).sum(axis=0)
    return counts


def opportunity_loss(values: FloatArray, slack: FloatArray, chosen: int) -> FloatArray:
    """What each draw loses by the chosen strategy. Its mean is the EVPI if that one is best.

    >>> opportunity_loss(np.array([[1.0, 0.0], [0.0, 3.0]]), np.zeros(2), 1)
    array([1., 0.])
    """
    loss: FloatArray = values.max(axis=1) - values[:, chosen]
    loss *= loss > slack
    return loss


def probability(values: FloatArray) -> float:
    """The share of draws above 0; NaN for one draw, or for a measure that is not defined."""
    if len(values) == 1 or np.isnan(values[0]):
        return np.nan
    return int(np.count_nonzero(values > 0)) / len(values)
