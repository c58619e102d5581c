"""Tables that name their outcomes in a column, and not in their headers."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.readers.detection import header_rows, headers, keys, repeats
from bdcea.readers.detection.rows import MANY
from bdcea.readers.formats import frames
from bdcea.readers.grid import EMPTY
from bdcea.readers.table import CellTable

_MOST_OUTCOMES = 400


def with_outcomes_across(table: CellTable) -> CellTable:
    """The table with a column for each outcome, which most tables have already."""
    if headers.name_both_outcomes(table.headers.values()):
        return table
    for column in (c for c in table.columns[:12] if not table.is_numeric(c)):
        texts = table.only(np.s_[:100_000]).distinct(column)[1]
        if len(texts) <= _MOST_OUTCOMES and headers.name_both_outcomes((text,) for text in texts):
            return _transposed(table, column) or _widened(table, column) or table
    return table


def _rebuilt(
    table: CellTable, names: list[tuple[str, ...]], cells: "list[pd.Series[Any]]", how: str
) -> CellTable:
    grid = frames.from_columns(names, cells, table.grid.place)
    grid.sheet, grid.notes = table.grid.sheet, table.grid.notes
    return replace(header_rows.whole(grid), notes=(*table.notes, how))


def _transposed(table: CellTable, names: int) -> CellTable | None:
    """A row for each outcome, under a header that numbers the draws."""
    draws = [c for c in table.columns if c > names and table.header(c).isdigit()]
    numbers = [int(table.header(column)) for column in draws]
    if len(draws) < MANY or not (np.diff(numbers) == 1).all() or keys.is_axis(table.headers[names]):
        return None
    table = table.only(
        np.flatnonzero((table.grid.kinds[table.rows][:, draws] != EMPTY).any(axis=1))
    )
    values = np.column_stack(table.numbers(draws))
    across: list[tuple[str, ...]] = [
        ("draw",),
        *((table.grid.text(row, names),) for row in table.rows),
    ]
    how = f"read the draws across the cells {table.cells(draws)}, with a row for each outcome"
    return _rebuilt(table, across, [pd.Series(row) for row in (numbers, *values)], how)


def _widened(table: CellTable, names: int) -> CellTable | None:
    """One column of values, beside one that says which outcome each is, as after melt()."""
    fractional = [
        c for c in table.columns if table.is_numeric(c) and (table.values(c) % 1 > 0).any()
    ]
    if len(fractional) != 1 or len(table.rows) < 2 * MANY:
        return None
    others = [
        column
        for column in table.columns
        if column not in (names, *fractional) and len(table.distinct(column)[1]) < len(table.rows)
    ]
    outcomes, texts = table.distinct(names)
    rows = (
        repeats.combined(table, others)
        if others
        else pd.Series(outcomes).groupby(outcomes).cumcount().to_numpy()
    )
    count = int(rows.max()) + 1
    if len(table.rows) != count * len(texts) or len(set(zip(rows, outcomes, strict=True))) != len(
        rows
    ):
        return None
    values = np.empty((len(texts), count))
    values[outcomes, rows] = table.numbers(fractional)[0]
    firsts = table.only(np.unique(rows, return_index=True)[1])
    try:
        cells = [pd.Series(firsts.labels(column)) for column in others]
    except InputError:
        return None
    across = [*(table.headers[column] or ("",) for column in others), *((text,) for text in texts)]
    how = (
        f"took each value in {table.title(fractional[0])!r} for the outcome that "
        f"{table.title(names)!r} names"
    )
    return _rebuilt(table, across, [*cells, *map(pd.Series, values)], how)
