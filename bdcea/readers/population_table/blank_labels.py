"""Labels that are written once for several rows, in a merged cell or with blanks below."""

import copy
from dataclasses import replace

import numpy as np

from bdcea.readers.grid import EMPTY, FAILED
from bdcea.readers.table import CellTable


def filled_down(table: CellTable, columns: list[int], values: list[int]) -> CellTable:
    """Fill the blanks of `columns` in which nearly every label has as many below it.

    Any other blank is more likely the label of a total.
    """
    rows = table.rows[np.any([table.kinds(column) >= FAILED for column in values], axis=0)]
    grid, notes = copy.copy(table.grid), []
    for column in columns:
        starts = np.flatnonzero(grid.kinds[rows, column] != EMPTY)
        lengths = np.diff(starts, append=len(rows))
        if np.count_nonzero(lengths > 1) < max(2, len(starts) - 1):
            continue
        lengths[-1] = min(lengths[-1], lengths[:-1].max())
        for name in ("values", "codes", "kinds"):
            setattr(grid, name, cells := getattr(grid, name).copy(order="F"))
            for start, length in zip(starts, lengths, strict=True):
                cells[rows[start : start + length], column] = cells[rows[start], column]
        notes.append(f"took each blank {table.title(column)!r} for the one above it")
    return replace(table, grid=grid, notes=(*table.notes, *notes)) if notes else table
