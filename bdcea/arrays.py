"""Array conventions.

Arrays are indexed [draw, strategy, group] and stored with the draws adjacent in memory (Fortran
order), so that a sum over a few strategies or groups is a few long vector operations. An axis of
length 1 applies to every draw, or to every group.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

TOLERANCE = 1e-9
"""An impact below this share of the health that moves is 0, and ICERs this close are equal."""

NOISE = 1e-13
"""The relative error that a chain of sums and products can leave in a double."""

KEPT_VALUES = 1 << 18
"""An array of up to this many values is small enough to keep, even if it can be computed again."""

_CHUNK_VALUES = 1 << 16


def snap(values: ArrayLike, floor: ArrayLike) -> FloatArray:
    """Make values no larger than `floor` exactly 0, so that rounding decides no verdict.

    >>> snap([1e-12, -1e-12, 0.5], 1e-9)
    array([0. , 0. , 0.5])
    """
    small = np.less_equal(np.abs(values), floor)
    return np.where(small, 0.0, values) if np.count_nonzero(small) else np.asarray(values, float)


def chunks(draws: int, width: int, least: int = 16) -> Iterator[slice]:
    """Runs of draws short enough that work on `width` values per draw stays in the cache."""
    step = max(least, _CHUNK_VALUES // max(width, 1))
    for start in range(0, draws, step):
        yield slice(start, min(start + step, draws))


def evenly(length: int, most: int) -> IntArray:
    """At most `most` of `length` positions, evenly spread, with both ends.

    >>> evenly(9, 3)
    array([0, 4, 8])
    """
    return np.unique(np.linspace(0, length - 1, min(length, most)).round().astype(np.intp))


def rows(values: NDArray[Any], run: slice | IntArray) -> NDArray[Any]:
    """Some draws of an array that may hold one row for all of them."""
    return values if len(values) == 1 else values[run]


def group_sum(values: FloatArray, weights: FloatArray, out: FloatArray | None = None) -> FloatArray:
    """Weighted sum over groups of [draw, strategy, group], with weights by group or [draw, group].

    Unlike a matrix product it rounds every strategy alike, so equal strategies stay equal.
    """
    total = np.empty(values.shape[:2], order="F") if out is None else out
    np.einsum("isg,ig->is", values, np.atleast_2d(weights), out=total)
    return total
