"""Columns that stand among the strategies of two wide tables, and are not strategies."""

import re
from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.errors import warn
from bdcea.inputs import labels

_INCREMENT = r"incremental|increments?|incr?|differences?|diff|delta|Δ|∆"
ONLY_A_DIFFERENCE = re.compile(rf"(?:{_INCREMENT})(?: results?| analysis)?\W*", re.IGNORECASE)
"""A name that says nothing but that it is a difference."""
_SAYS_DIFFERENCE = re.compile(
    rf"(?<![a-z])(?:{_INCREMENT}|vs|versus|minus)(?![a-z])", re.IGNORECASE
)
VERSUS = re.compile(r"(.+?)\s+(?:vs\.?|versus|minus)\s+(.+)", re.IGNORECASE)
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


def warn_if_all_increments(names: Sequence[str]) -> None:
    """Given alone, "B vs A" and "C vs A" are compared with each other, and never with A."""
    against = {match[2] if match else None for match in map(VERSUS.fullmatch, names)}
    if len(names) > 1 and len(against) == 1 and (comparator := against.pop()):
        warn(
            f"effects: every strategy seems to be an increment over {comparator!r}, which is not "
            "among them, so it is no option. Add it first, with effects and costs of 0."
        )


def may_be_a_difference(names: Sequence[str], at: int) -> bool:
    """Whether a name reads as a difference. A hyphen must join two other names, perhaps shortened.

    >>> [may_be_a_difference(["Control", "Drug", name], 2) for name in ("Drug-Ctrl", "Low-dose")]
    [True, False]
    """
    name, others = (
        names[at],
        [n for n in names if n != names[at] and not _SAYS_DIFFERENCE.search(n)],
    )
    if _SAYS_DIFFERENCE.search(name) or (at == len(names) - 1 and labels.key(name) in ("d", "i")):
        return True
    sides = [(name[: dash.start()], name[dash.end() :]) for dash in re.finditer("[-–−]", name)]
    return any(
        _shortens(left, first) and _shortens(right, second)
        for left, right in sides
        for first, second in permutations(others, 2)
    )


def _shortens(short: str, name: str) -> bool:
    """Whether some letters stand in a name in their order, from the start of one of its words."""
    initials = {labels.word(word)[:1] for word in re.split(r"[\s_.]+", name)}
    letters, wanted = iter(labels.word(name)), labels.word(short)
    return bool(wanted) and wanted[0] in initials and all(letter in letters for letter in wanted)


def differences(
    names: Sequence[str], effect: FloatArray, cost: FloatArray, *, trusts_names: bool
) -> list[int]:
    """The positions of the strategies that are only one strategy less another.

    A name such as "B vs A" counts only if the numbers agree, since it may be an increment over a
    comparator of zeros. With `trusts_names`, a bare "Difference" counts whatever its numbers. The
    arrays are [draw, strategy, group].
    """
    if not 2 < len(names) <= _MOST_STRATEGIES:
        return []
    values = np.stack([part[:_ROWS_COMPARED, :, 0].T for part in (effect, cost)], axis=-1)
    slack, moves = 1e-6 * np.abs(values).max(axis=(0, 1)), np.asarray(values.any(axis=(1, 2)))
    dropped: list[int] = []

    def is_difference(at: int, end: int) -> bool:
        """Whether it is that of two strategies before the position `end`."""
        others = values[[s for s in np.flatnonzero(moves[:end]) if s != at and s not in dropped]]
        same = np.abs(others[:, None] - others - values[at]) <= slack
        return bool(moves[at] and same.all(axis=(2, 3)).any())

    for at in reversed(range(len(names))):
        named = trusts_names and ONLY_A_DIFFERENCE.fullmatch(names[at]) and moves.all()
        if len(names) - len(dropped) > 2 and (
            named or (is_difference(at, len(names)) and may_be_a_difference(names, at))
        ):
            warn(
                f"effects: left out {names[at]!r}, a difference between strategies and not one "
                "itself. To keep it, list it in `strategies`."
            )
            dropped.append(at)
    for at in range(2, len(names)):
        if at not in dropped and np.ptp(values[at], axis=0).all() and is_difference(at, at):
            warn(f"effects: {names[at]!r} is the difference between two others. Is it a strategy?")
    return dropped
