"""Rows of a population's table that stand for several of its groups together."""

import re

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.errors import listing
from bdcea.readers.detection import repeats
from bdcea.readers.population_table.headers import is_everyone
from bdcea.readers.table import CellTable


def without_totals(
    table: CellTable, groups: list[int], sizes: list[int], healths: list[int]
) -> tuple[CellTable, list[str]]:
    """A row for everybody has a word for that, or else is the others' sum and unlike them.

    Returns the rest, and doubts about any that may be one.
    """
    if len(groups) != 1:
        return _without_subtotals(table, groups), []
    doubts = []
    codes, names = table.distinct(groups[0])
    is_numbered = [bool(re.search(r"\d|most|least", name, re.IGNORECASE)) for name in names]
    size = np.bincount(codes, np.nan_to_num(table.values(sizes[0]))) if sizes else None
    health: FloatArray | None = None
    if healths:
        health = np.asarray(pd.Series(table.values(healths[0])).groupby(codes).mean(), float)
    if size is not None and not size.sum():  # These sizes are refused later, by name.
        return table, []
    for at, name in enumerate(names if len(names) > 2 else ()):
        is_unlike_the_rest = not is_numbered[at] and sum(is_numbered) >= max(len(names) - 3, 3)
        slack = (
            0.1 if is_unlike_the_rest else 0.002
        )  # "England" may count people whom no group has.
        if (
            size is not None
            and abs(2 * size[at] - size.sum()) > slack * size[at]
            and not (is_everyone(name) and at == size.argmax())
        ):
            continue
        if size is None:  # Only its place and its health can tell it from "Poorest".
            is_unlike_the_rest &= not (any(is_numbered[:at]) and any(is_numbered[at:]))
        if is_unlike_the_rest and health is not None:
            is_unlike_the_rest = _may_be_mean(health, at, is_sum=size is not None)
        is_at_an_end = size is not None and len(names) > 3 and at in (0, len(names) - 1)
        is_mean = (
            is_at_an_end
            and health is not None
            and abs(health[at] - np.average(health, weights=size)) < 0.1 * np.ptp(health)
        )
        if is_everyone(name) or is_unlike_the_rest or is_mean:
            own, left = table.distinct(groups[0])
            table = table.without(own == left.index(name), f"{name!r}, a summary and not a group")
        elif is_at_an_end:
            doubts.append(
                f"{name!r} is as large as all the other groups together; if it is their total, "
                "leave it out"
            )
    return table, doubts


def _without_subtotals(table: CellTable, groups: list[int]) -> CellTable:
    """Where several columns name a group, "All" in one stands for rows that are there too."""
    for column in groups:
        codes, names = table.distinct(column)
        is_all = np.array([*map(is_everyone, names)])[codes]
        sets = repeats.combined(table, [other for other in groups if other != column])
        table = table.without(
            is_all & np.isin(sets, sets[~is_all]),
            f"{listing(filter(is_everyone, names))}, a summary and not a group",
        )
    return table


def _may_be_mean(health: FloatArray, at: int, *, is_sum: bool) -> bool:
    """Whether one health may be that of the others together. A missing one may.

    It must lie among them, and near their mean unless its size is known to be their sum.
    """
    own, others = health[at], np.delete(health, at)
    is_far = not is_sum and abs(own - others.mean()) > 0.25 * np.ptp(others)
    return not (is_far or own < others.min() or own > others.max())
