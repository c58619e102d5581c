"""From the tidy table to checked arrays."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.errors import InputError
from bdcea.inputs import draw_labels
from bdcea.inputs.outcomes import READING, Axes, Outcomes, assemble, check_size, true_strategies

KEYS = ("draw", "strategy", "group")
VALUES = ("effect", "cost")

_WITHOUT_DRAWS = (
    " Add a `draw` column if the rows are draws. If they are patients, resample them into draws "
    "with bdcea.bootstrap(patients, arm=..., effect=..., cost=...)."
)


def from_tidy(table: pd.DataFrame, strategies: Any, name: str) -> Outcomes:
    """`table` has `effect` and `cost`, and any of `draw`, `strategy` and `group`."""
    if not len(table):
        raise InputError(f"{name}: has no rows.")
    keys = [key for key in KEYS if key in table]
    if not keys:
        return _from_increments(table, strategies)
    axes: Axes = {}
    codes, sizes, resorted, order = [], {}, False, np.zeros(1, np.intp)
    for key in keys:
        code, names = pd.factorize(table[key])
        if code.min() < 0:
            raise InputError(f"{name}: row {np.argmin(code) + 1} has no {key}.")
        if key == "draw":
            order = draw_labels.natural_order(names)
            if resorted := bool((np.diff(order) < 0).any()):
                code, names = np.argsort(order)[code], names[order]
        codes.append(code)
        axes[key], sizes[key] = pd.Index(np.asarray(names), name=key), len(names)
    shape = tuple(sizes.values())
    check_size(*(sizes.get(key, 1) for key in KEYS))

    cell = np.ravel_multi_index(codes, shape)
    counts = np.bincount(cell, minlength=int(np.prod(shape)))
    if counts.max() > 1 or counts.min() == 0:
        at = np.argmax(counts) if counts.max() > 1 else np.argmin(counts)
        where = checks.place([int(i) for i in np.unravel_index(at, shape)], list(axes.items()))
        problem = f"{counts[at]} duplicate rows" if counts[at] else "no row"
        advice = "" if "draw" in keys else _WITHOUT_DRAWS
        advice += " A strategy column may be missing." * bool(counts[at] and "strategy" not in keys)
        raise InputError(
            f"{name}: has {problem}{where}; it needs exactly one for each {' × '.join(keys)}."
            + advice
        )
    row = np.empty_like(cell)
    row[cell] = np.arange(len(cell))
    effect, cost = (table[value].to_numpy()[row].reshape(shape) for value in VALUES)
    if READING not in table.attrs:  # Readers have already dropped the rows that are not strategies.
        (effect, cost), axes = true_strategies([effect, cost], axes, strategies)
    outcomes = assemble(effect, cost, axes, strategies)
    # Shuffled rows list the draws in one order for one strategy, and in another for the next.
    one_order = resorted and (np.diff(row.reshape(shape)[np.argsort(order)], axis=0) > 0).all()
    return replace(outcomes, resorted=resorted, given_order=order if one_order else None)


def _from_increments(table: pd.DataFrame, strategies: Any) -> Outcomes:
    """Each row is a draw, labelled by the table's own index or else 1, 2, 3… as in a file."""
    effect, cost = (table[value].to_numpy() for value in VALUES)
    outcomes = assemble(effect, cost, {"draw": None}, strategies)
    if draw_labels.counts_from(0, table.index):
        return replace(outcomes, draws=pd.Index(np.arange(1, len(table) + 1), name="draw"))
    return replace(outcomes, draws=table.index)
