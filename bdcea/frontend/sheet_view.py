"""A few rows and columns of a sheet, with a mark on each cell that was read."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from bdcea.readers.grid import NUMBER, Grid
from bdcea.readers.layout import Layout, Selection

GAP = "…"
_ROWS_ABOVE, _FIRST_ROWS, _LAST_ROWS, _ROWS_BELOW = 7, 5, 2, 3
_UNREAD_ROWS, _COLUMNS, _CHARACTERS = 30, 40, 120
_LONG_DECIMAL = re.compile(r"-?\d+[.,]\d{7,}")


class SheetView(NamedTuple):
    place: str
    rows: list[str]
    columns: list[str]
    roles: list[str]
    """For each column: "effect", "cost", "label", or nothing."""
    texts: list[list[str]]
    marks: list[list[str]]
    """For each cell, its column's role if it was read."""


def of_layout(layout: Layout) -> list[SheetView]:
    return [_of_part(layout, part) for part in layout.parts]


def _of_part(layout: Layout, part: Selection) -> SheetView:
    roles = dict.fromkeys([*part.keys.columns, *part.where], "label")
    for arm in layout.arms:
        roles |= dict.fromkeys(arm.effect if part is layout.effects else (), "effect")
        roles |= dict.fromkeys(arm.cost if part is layout.costs else (), "cost")
    grid, read = part.table.grid, part.table.rows
    first, last = int(read[0]), int(read[-1])
    rows = {*range(first - _ROWS_ABOVE, first + _FIRST_ROWS), *read[:_FIRST_ROWS].tolist()}
    rows |= {*range(last - _LAST_ROWS + 1, last + _ROWS_BELOW + 1)}
    used = np.array(sorted(roles)[:_COLUMNS])
    distance = np.abs(np.arange(len(grid.columns))[:, None] - used).min(axis=1)
    # A wide table is shown from where the reading starts, as a phone has room for few columns.
    columns = [
        c for c in np.argsort(distance, kind="stable")[:_COLUMNS].tolist() if c >= used[0] - 2
    ]
    return _view(grid, rows, columns, roles, set(read[np.isin(read, list(rows))].tolist()))


def of_grid(grid: Grid) -> SheetView:
    """The top of a sheet, of which nothing is known to be read."""
    return _view(grid, range(_UNREAD_ROWS), range(_COLUMNS), {}, set())


def _with_gaps(positions: Iterable[int], count: int) -> list[int | None]:
    """The positions that exist, in order, with None wherever some are passed over."""
    shown: list[int | None] = []
    last = -1
    for at in sorted(at for at in set(positions) if 0 <= at < count):
        shown += [at] if at == last + 1 else [None, at]
        last = at
    return shown + [None] * (last + 1 < count)


def _text(grid: Grid, row: int | None, column: int | None) -> str:
    if row is None or column is None:
        return ""
    text = grid.text(row, column)
    is_stored = grid.codes[row, column] < 0
    if grid.kinds[row, column] == NUMBER and (is_stored or _LONG_DECIMAL.fullmatch(text)):
        return f"{grid.values[row, column]:.7g}"
    return text[:_CHARACTERS]


def _view(
    grid: Grid,
    rows: Iterable[int],
    columns: Iterable[int],
    roles: Mapping[int, str],
    read: set[int],
) -> SheetView:
    down, across = _with_gaps(rows, len(grid.rows)), _with_gaps(columns, len(grid.columns))
    by_column = ["" if column is None else roles.get(column, "") for column in across]
    return SheetView(
        grid.place,
        [GAP if row is None else str(grid.rows[row]) for row in down],
        [GAP if column is None else grid.letters(column) for column in across],
        by_column,
        [[_text(grid, row, column) for column in across] for row in down],
        [by_column if row in read else [""] * len(across) for row in down],
    )
