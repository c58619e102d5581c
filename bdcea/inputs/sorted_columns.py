"""Columns that were sorted one by one keep their means, but no longer vary together."""

from collections.abc import Sequence

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import warn

_FEWEST_STEPS = 10
"""A column that changes less often than this could be in order by chance."""


def warn_if_sorted(effect: FloatArray, cost: FloatArray) -> None:
    """Warn if the rows of these [draw, strategy, group] arrays may not be joint draws."""
    if len(effect) < 2 * _FEWEST_STEPS:
        return
    candidates = {"effects and costs": (effect, cost), "effects": (effect,), "costs": (cost,)}
    for name, arrays in candidates.items():
        first_rows = [values[:_FEWEST_STEPS] for values in arrays]
        if _in_one_order(first_rows) and _in_one_order(arrays) and _two_columns_vary(arrays):
            warn(
                f"{name}: every column is in order of size, so the rows may not be joint draws. "
                "If the columns were sorted one by one, the means hold, but every probability, "
                "interval and value of information is wrong."
            )
            return


def _in_one_order(arrays: Sequence[FloatArray]) -> bool:
    return any(
        all(compare(values[1:], values[:-1]).all() for values in arrays)
        for compare in (np.greater_equal, np.less_equal)
    )


def _two_columns_vary(arrays: Sequence[FloatArray]) -> bool:
    """One sorted column, or copies of it, may only mean that whole rows were sorted."""
    columns = (column for values in arrays for column in values.reshape(len(values), -1).T)
    varied = (column for column in columns if np.count_nonzero(np.diff(column)) >= _FEWEST_STEPS)
    first = next(varied, None)
    return first is not None and any(not np.array_equal(column, first) for column in varied)
