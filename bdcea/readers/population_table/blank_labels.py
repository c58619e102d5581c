"""Labels that are written once for several rows, in a merged cell or with blanks below."""

import copy
from dataclasses import replace

import numpy as np

from bdcea.readers.grid import EMPTY, NUMBER
from bdcea.readers.table import Table


def filled_down(table: Table, values: list[int]) -> Table:
    """A row with numbers takes the label above it, where the table leaves out labels throughout.

    One blank label alone is more likely that of a total.
    """
    has_numbers = np.all([table.kinds(column) == NUMBER for column in values], axis=0)
    rows, grid, notes = table.rows[has_numbers], copy.copy(table.grid), []
    labelled = {c: grid.kinds[rows, c] != EMPTY for c in table.headers if c < min(values)}
    for column, is_written in labelled.items():
        # Another label, such as the sex, must say what each such row is.
        is_told = np.any([*labelled.values()], axis=0)
        above = np.maximum.accumulate(np.where(is_written, np.arange(len(rows)), -1))
        blank = ~is_written & is_told & (above >= 0)
        if len(np.unique(above[blank])) < 2:
            continue
        for name in ("values", "codes", "kinds"):
            setattr(grid, name, cells := getattr(grid, name).copy(order="F"))
            cells[rows[blank], column] = cells[rows[above[blank]], column]
        notes.append(f"took each blank {table.title(column)!r} for the one above it")
    return replace(table, grid=grid, notes=(*table.notes, *notes)) if notes else table
