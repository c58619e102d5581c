"""Slips that leave effects and costs legal, but make the results wrong."""

import re
from collections.abc import Sequence

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import listing, warn
from bdcea.inputs import labels
from bdcea.inputs.draw_labels import DrawLabels

_FEWEST_STEPS = 10
"""A column that changes less often than this could be in order by chance."""
_FEW_DRAWS, _MANY_STRATEGIES = 10, 30
_LONGEST_LIFE = 120
_NUMBERED = re.compile(r"\D*\d+")


def warn_of_slips(effect: FloatArray, cost: FloatArray, draws: "DrawLabels | None") -> None:
    """The arrays are [draw, strategy, group], and `draws` labels their first axis."""
    _warn_if_turned(effect)
    _warn_if_mixed_up(effect, cost)
    _warn_of_stray_rows(draws)
    _warn_of_unfilled_rows(effect, cost)
    _warn_if_sorted(effect, cost)


def _warn_if_turned(effect: FloatArray) -> None:
    draws, strategies, _ = effect.shape
    if 1 < draws <= _FEW_DRAWS and strategies >= _MANY_STRATEGIES:
        warn(
            f"effects: has {strategies:,} strategies and only {draws} draws. Each row is read as a "
            "draw; if each is a strategy, transpose the effects and costs."
        )


def _warn_if_mixed_up(effect: FloatArray, cost: FloatArray) -> None:
    if np.array_equal(effect[0], cost[0]) and effect.any() and np.array_equal(effect, cost):
        if effect.size > 2 * _FEW_DRAWS:
            warn("costs: are the same numbers as the effects. Was one of them given twice?")
        return
    effects, costs = (np.abs(values[:100]).mean() for values in (effect, cost))
    if 0 < costs < _LONGEST_LIFE < effects / 5 and np.ptp(cost[:100], axis=0).any():
        warn(
            f"effects: are about {effects:,.0f} each, while costs are about {costs:.3g}. Effects "
            "come first, and both are per person; check that they are not swapped or scaled."
        )


def _warn_of_stray_rows(draws: "DrawLabels | None") -> None:
    """Such as "Deterministic" or "2.5%", among draws that are numbered."""
    if draws is None or draws.nlevels > 1 or draws.dtype.kind != "O":
        return
    strays = [name for name in draws.tolist() if not _NUMBERED.fullmatch(labels.text(name))]
    if 0 < 2 * len(strays) < len(draws):
        warn(
            f"effects: took the rows {listing(strays)} for draws, although the others are "
            "numbered. If they are summaries or another run, leave them out."
        )


def _warn_of_unfilled_rows(effect: FloatArray, cost: FloatArray) -> None:
    """A sheet is often made ready for more draws than were run."""
    if effect[-1].any() or cost[-1].any():
        return
    is_filled = np.asarray(effect.any(axis=(1, 2)) | cost.any(axis=(1, 2)))
    filled = int(np.count_nonzero(is_filled))
    if filled >= _FEW_DRAWS and is_filled[:filled].all():
        warn(
            f"effects: every effect and cost is 0 after draw {filled:,} of {len(effect):,}. If "
            "those rows were never filled, leave them out."
        )


def _warn_if_sorted(effect: FloatArray, cost: FloatArray) -> None:
    """Columns that were sorted one by one keep their means, but no longer vary together."""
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
