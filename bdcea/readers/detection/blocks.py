"""The blocks of numbers in a grid, each under its header."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bdcea.errors import InputError
from bdcea.readers.addresses import Range
from bdcea.readers.detection import header_rows
from bdcea.readers.grid import EMPTY, FAILED, WORD, Grid
from bdcea.readers.table import CellTable

_HEADER_REACH = 3
_LABEL_REACH = 3


class Run(NamedTuple):
    """A column's numbers between one word and the next."""

    size: int
    column: int
    first: int
    last: int


def _runs(grid: Grid) -> list[Run]:
    runs: list[Run] = []
    for column, kinds in enumerate(grid.kinds.T):
        is_numeric = kinds >= FAILED
        if not is_numeric.any():
            continue
        words = np.flatnonzero(kinds == WORD)[:5000].tolist()
        for start, stop in pairwise([0, *words, len(kinds)]):
            between = is_numeric[start:stop]
            if size := int(np.count_nonzero(between)):
                first, last = start + between.argmax(), stop - 1 - between[::-1].argmax()
                runs.append(Run(size, column, int(first), int(last)))
    return runs


def blocks(grid: Grid) -> Iterator[CellTable]:
    """Longest first. A block's rows run from its header to its last number, live rows and all."""
    if grid.header_rows:
        if len(grid.rows) > grid.header_rows:
            yield header_rows.of_frame(grid, np.arange(grid.header_rows, len(grid.rows)))
        return
    runs = sorted(_runs(grid), key=lambda run: -run.size)
    sizes, columns, firsts, lasts = np.array(runs, np.intp).reshape(-1, 4).T
    waiting, seen = np.ones(len(runs), bool), set()
    for at, seed in enumerate(runs):
        if not waiting[at]:
            continue
        overlap = np.minimum(lasts, seed.last) - np.maximum(firsts, seed.first) + 1
        longer = np.maximum(lasts - firsts, seed.last - seed.first) + 1
        alike = (overlap >= 0.6 * longer) & (sizes >= 0.6 * seed.size)
        waiting &= ~alike
        first, last = int(firsts[alike].min()), int(lasts[alike].max())
        numeric = set(columns[alike].tolist())
        table = header_rows.headed(
            grid, _panels(grid, numeric, first, last), numeric, seed.first, last
        )
        identity = (tuple(table.columns), int(table.rows[0]) if len(table.rows) else -1)
        if len(table.rows) and identity not in seen:
            if len(numeric) > 1:  # A counter may run on far below the draws that were made.
                seen.add(identity)
            yield table


def _all_panels(grid: Grid, first: int, last: int) -> list[list[int]]:
    """The groups of adjoining columns that hold anything in some rows, or just above them."""
    filled = (grid.kinds[max(first - _HEADER_REACH, 0) : last + 1] != EMPTY).any(axis=0)
    used = np.flatnonzero(filled)
    return [p.tolist() for p in np.split(used, np.flatnonzero(np.diff(grid.columns[used]) > 1) + 1)]


def _panels(grid: Grid, numeric: set[int], first: int, last: int) -> list[list[int]]:
    """The panels that hold the numbers, or that label their rows."""
    panels = _all_panels(grid, first, last)
    leftmost = grid.columns[min(numeric)]

    def labels_rows(panel: list[int]) -> bool:
        words = (grid.kinds[first : last + 1, panel] == WORD).mean(axis=0)
        is_near = grid.origin == "text" or 0 < leftmost - grid.columns[panel[-1]] <= _LABEL_REACH
        return bool(is_near and words.max() > 0.6)

    return [panel for panel in panels if numeric.intersection(panel) or labels_rows(panel)]


def block_in(grid: Grid, cells: Range) -> CellTable:
    """The block in the user's cells, whose header is their first rows or lies above them."""
    rows = np.flatnonzero((grid.rows >= cells.top) & (grid.rows <= cells.bottom))
    columns = np.flatnonzero((grid.columns >= cells.left) & (grid.columns <= cells.right))
    rows = rows[rows >= grid.header_rows]
    numeric = grid.kinds[rows[:200]][:, columns] >= FAILED
    if not numeric.any():
        raise InputError(f"{grid.place}: the cells {cells._replace(sheet=None)} hold no numbers.")
    if grid.header_rows:
        return header_rows.of_frame(grid, rows, columns.tolist(), is_fixed=True)
    filled = numeric.sum(axis=1)
    first = int(rows[np.argmax(filled >= 0.6 * filled.max())])
    long = set(columns[numeric.sum(axis=0) >= 0.5 * numeric.sum(axis=0).max()].tolist())
    panels = [
        [c for c in panel if columns[0] <= c <= columns[-1]]
        for panel in _all_panels(grid, first, int(rows[-1]))
    ]
    table = header_rows.headed(
        grid, [panel for panel in panels if panel], long, first, int(rows[-1])
    )
    return CellTable(
        grid, table.rows[table.rows >= rows[0]], table.headers, table.context, table.panels, True
    )
