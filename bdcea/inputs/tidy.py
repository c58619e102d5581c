"""From the tidy table to checked arrays."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import IntArray
from bdcea.errors import InputError
from bdcea.inputs import draw_labels, labels, parts
from bdcea.inputs.outcomes import READING, Axes, Outcomes, assemble, check_size, true_strategies

KEYS = ("draw", "strategy", "group")
VALUES = ("effect", "cost")
PREFIXES = {"cost_parts": "cost: ", "other_outcomes": "outcome: "}
"""What a column's name starts with, before the name of the part or outcome that it holds."""

_WITHOUT_DRAWS = (
    " Add a `draw` column if the rows are draws. If they are patients, resample them into draws "
    "with bdcea.bootstrap(patients, arm=..., effect=..., cost=...)."
)


def extra_columns(table: pd.DataFrame) -> dict[str, dict[str, str]]:
    """The columns of the `cost_parts` and of the `other_outcomes`, by name."""
    found = {}
    for kind, prefix in PREFIXES.items():
        columns = [x for x in table.columns if isinstance(x, str) and x.startswith(prefix)]
        names = labels.distinct([column.removeprefix(prefix) for column in columns], kind)
        found[kind] = dict(zip(names, columns, strict=True))
    return found


def is_tidy(table: pd.DataFrame) -> bool:
    """Whether a table has an effect, a cost or its parts, and no column of any other kind."""
    prefixes = tuple(PREFIXES.values())
    plain = {x for x in table.columns if not (isinstance(x, str) and x.startswith(prefixes))}
    if not table.columns.is_unique or not {"effect"} <= plain <= {*KEYS, *VALUES}:
        return False
    return "cost" in plain or bool(extra_columns(table)["cost_parts"])


def from_tidy(table: pd.DataFrame, strategies: Any, name: str) -> Outcomes:
    """`table` has `effect` and `cost`, and any of the `KEYS`. It may have `extra_columns`.

    Without a `cost`, that is the sum of the parts.
    """
    if not len(table):
        raise InputError(f"{name}: has no rows.")
    extra = {
        kind: {
            label: checks.finite(table[column].to_numpy(), f"{name}: {column!r}", [("row", None)])
            for label, column in columns.items()
        }
        for kind, columns in extra_columns(table).items()
    }
    if is_sum := "cost" not in table:
        table = table.assign(cost=parts.total(extra["cost_parts"]))
    outcomes, rows = _totals(table, strategies, name, any(extra.values()))
    if rows is None:
        return outcomes
    # A comparator that was added at 0 has the row -1.
    taken: dict[str, Any] = {
        kind: {label: np.append(x, 0.0)[rows.T].T for label, x in columns.items()}
        for kind, columns in extra.items()
    }
    return replace(outcomes, cost_is_sum=is_sum, **taken)


def _totals(
    table: pd.DataFrame, strategies: Any, name: str, with_rows: bool
) -> tuple[Outcomes, IntArray | None]:
    """Effects and costs and, if asked for, the table's row for each [draw, strategy, group]."""

    def rows_of(counted: IntArray, axes: Axes) -> IntArray | None:
        """Rows that are counted from 1 are put in order just as the outcomes are."""
        if not with_rows:
            return None
        return assemble(counted, counted, axes, strategies, False).effect.astype(np.intp) - 1

    keys = [key for key in KEYS if key in table]
    if not keys:
        rows = rows_of(np.arange(1, len(table) + 1), {"draw": None})
        return _from_increments(table, strategies), rows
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
    counted = row.reshape(shape) + 1
    if READING not in table.attrs:  # Readers have already dropped the rows that are not strategies.
        (effect, cost, counted), axes = true_strategies([effect, cost, counted], axes, strategies)
    outcomes = assemble(effect, cost, axes, strategies)
    # Shuffled rows list the draws in one order for one strategy, and in another for the next.
    one_order = resorted and (np.diff(row.reshape(shape)[np.argsort(order)], axis=0) > 0).all()
    outcomes = replace(outcomes, resorted=resorted, given_order=order if one_order else None)
    return outcomes, rows_of(counted, axes)


def _from_increments(table: pd.DataFrame, strategies: Any) -> Outcomes:
    """Each row is a draw, labelled by the table's own index or else 1, 2, 3… as in a file."""
    effect, cost = (table[value].to_numpy() for value in VALUES)
    outcomes = assemble(effect, cost, {"draw": None}, strategies)
    if draw_labels.counts_from(0, table.index):
        return replace(outcomes, draws=pd.Index(np.arange(1, len(table) + 1), name="draw"))
    return replace(outcomes, draws=table.index)
