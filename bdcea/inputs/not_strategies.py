"""Columns that stand among the strategies of two wide tables, and are not strategies."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.errors import warn
from bdcea.inputs import labels

_INCREMENT = r"incremental|increments?|incr?|differences?|diff|delta|Δ|∆"
ONLY_A_DIFFERENCE = re.compile(rf"(?:{_INCREMENT})(?: results?| analysis)?\W*", re.IGNORECASE)
"""A name that says nothing but that it is a difference."""
_MAY_BE_A_DIFFERENCE = re.compile(
    rf"(?<![a-z])(?:{_INCREMENT}|vs|versus|minus)(?![a-z])|^[di]$|[-–−]", re.IGNORECASE
)
_MOST_STRATEGIES = 30
_ROWS_COMPARED = 50


def without_counter(effects: Any, costs: Any) -> tuple[Any, Any]:
    """Two tables, indexed by a column that counts the rows of both, whatever it is called."""
    if not all(isinstance(t, pd.DataFrame) and t.columns.is_unique for t in (effects, costs)):
        return effects, costs
    if effects.shape[1] < 3 or any(labels.draw_column(t) is not None for t in (effects, costs)):
        return effects, costs
    for name in effects.columns[[0, -1]]:
        if name in costs and all(labels.counts_rows(t[name]) for t in (effects, costs)):
            if labels.key(name) not in ("x", "...1", ""):  # What R calls a column of row names.
                warn(f"effects: {str(name)!r} counts the rows, so it is taken to number the draws.")
            return effects.set_index(name).rename_axis(None), costs.set_index(name).rename_axis(
                None
            )
    return effects, costs


def differences(names: Sequence[str], effect: FloatArray, cost: FloatArray) -> list[int]:
    """The positions of the strategies that are only one strategy less another.

    A name such as "B vs A" counts only if the numbers agree, since it may be an increment over a
    comparator of zeros. The arrays are [draw, strategy, group].
    """
    if not 2 < len(names) <= _MOST_STRATEGIES:
        return []
    values = np.stack([part[:_ROWS_COMPARED, :, 0].T for part in (effect, cost)], axis=-1)
    slack, moves = 1e-6 * np.abs(values).max(axis=(0, 1)), np.asarray(values.any(axis=(1, 2)))
    dropped: list[int] = []
    for at in reversed(range(len(names))):
        others = values[[s for s in np.flatnonzero(moves) if s != at and s not in dropped]]
        same = np.abs(others[:, None] - others - values[at]) <= slack
        equal = moves[at] and same.all(axis=(2, 3)).any()
        named = ONLY_A_DIFFERENCE.fullmatch(names[at]) and moves.all()
        if len(names) - len(dropped) > 2 and (
            named or (equal and _MAY_BE_A_DIFFERENCE.search(names[at]))
        ):
            warn(
                f"effects: left out {names[at]!r}, a difference between strategies and not one "
                "itself. To keep it, list it in `strategies`."
            )
            dropped.append(at)
    return dropped
