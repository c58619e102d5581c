"""What goes wrong in writing or copying a text file, and would be read as other numbers."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd

from bdcea.arrays import IntArray
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.readers import numbers
from bdcea.readers.grid import EMPTY, NUMBER, WORD, Grid

Rows = list[list[str]]

_SIGN = rf"[-+−(]?(?:{numbers.CURRENCY})? ?[-−]?"
_END = rf" ?(?:{numbers.CURRENCY}|%)?\)?"
_THOUSANDS = re.compile(rf"(?:{_SIGN}[1-9]\d{{0,2}}|\d{{3}})\t\d{{2,3}}(?:[.,]\d+)?{_END}")
_DECIMALS = re.compile(rf"{_SIGN}\d+(?:[. ]\d{{3}})*\t\d+(?:[eE][-+]?\d+)?{_END}")
_FEWEST_PEERS, _MOST_PEERS = 10, 1_000


def heads_a_counter(header: str) -> bool:
    return labels.draw_column(pd.DataFrame({header: [1, 2, 3]})) is not None


def refuse_split_numbers(head: Rows, delimiter: str, name: str) -> None:
    """Refuse rows that are longer than their header because its numbers hold the delimiter."""
    if delimiter not in ", ":
        return
    filled = [(at, row) for at, row in enumerate(head, 1) if any(row)]
    start = next((place for place, (_, row) in enumerate(filled) if _is_of_numbers(row)), 0)
    if not start:
        return
    fields, body = max(len(row) for _, row in filled[:start]), filled[start:]
    longer = [(at, row) for at, row in body if any(row[fields:])]
    if fields < 2 or 2 * len(longer) <= len(body):
        return
    skip = 0  # Columns that count the rows are no part of a number, though "1" and "250" could be.
    while _counts([row[skip] for _, row in body if len(row) > skip]):
        skip += 1

    def explains(pattern: re.Pattern[str]) -> bool:
        return all(
            len(_joins(row[skip:], pattern)) >= len(row) - fields - (not row[-1])
            for _, row in longer
        )

    has_points = any(re.search(r"\d\.(?!\d{3}(?!\d))\d", cell) for _, row in body for cell in row)
    at, row = longer[0]
    lead = f"{name}: row {at} has {len(row)} fields, but its header has {fields}."
    if explains(_THOUSANDS) and has_points:
        split = delimiter.join(_joins(row[skip:], _THOUSANDS)[-1])
        raise InputError(
            f"{lead} A number such as {split} seems to be split at its thousands separator. Save "
            "the file again without thousands separators, or with its numbers in quotation marks."
        )
    if delimiter == "," and not has_points and explains(_DECIMALS):
        raise InputError(
            f"{lead} Its numbers seem to have decimal commas or thousands separators, which cannot "
            "be told from the commas between its columns. Save it again with semicolons between "
            "the columns, or with decimal points and no thousands separators."
        )


def _is_of_numbers(row: list[str]) -> bool:
    return 2 * sum(not np.isnan(numbers.read(cell).point) for cell in row) >= sum(map(bool, row))


def _counts(cells: list[str]) -> bool:
    is_whole = len(cells) > 2 and all(map(str.isdecimal, cells))
    return is_whole and bool((np.diff([*map(float, cells)]) == 1).all())


def _joins(row: list[str], pattern: re.Pattern[str]) -> list[tuple[str, str]]:
    """The neighbouring fields that could be two parts of one number."""
    return [pair for pair in pairwise(row) if pattern.fullmatch("\t".join(pair))]


def cut_short(grid: Grid, *, ends_in_line_break: bool) -> list[str]:
    """A warning if the last number is what would be left of one like those above it."""
    if len(grid.rows) <= _FEWEST_PEERS:
        return []
    row = len(grid.rows) - 1
    column = int(np.flatnonzero(grid.kinds[row] != EMPTY)[-1])
    peers = _rows_like(grid, row, column)
    last, others = abs(grid.values[row, column]), np.abs(grid.values[peers, column])
    others = others[others > 0]
    if grid.kinds[row, column] != NUMBER or len(others) < _FEWEST_PEERS:
        return []
    is_whole = last % 1 == 0 and not re.search(r"[.,]0+$", grid.text(row, column))
    if ends_in_line_break:  # A cut leaves none, but an editor may have added one.
        is_cut = is_whole and 0 < last < others.min() / 30
    else:
        lost_decimals = is_whole and (others.round(1) != others).mean() > 0.8 and (others % 1).all()
        lost_digits = is_whole and 0 < last < others.min() / 3
        lost_exponent = 1 <= last < 10 and (others.min() > 100 or others.max() < 1e-3)
        is_cut = lost_decimals or lost_digits or lost_exponent
    if not is_cut:
        return []
    return [
        f"{grid.place}: its last cell, {grid.address(row, column)}, holds "
        f"{grid.text(row, column)!r}, but those above it are like "
        f"{grid.text(peers[-1], column)!r}. The file may be cut short; if so, copy it again."
    ]


def _rows_like(grid: Grid, row: int, column: int) -> IntArray:
    """The rows above with the same labels, such as the strategy. A summary row has none."""
    above = np.arange(max(row - _MOST_PEERS, 0), row)
    above = above[(grid.kinds[above, : column + 1] == grid.kinds[row, : column + 1]).all(axis=1)]
    for label in np.flatnonzero(grid.kinds[row, :column] == WORD):
        texts = [grid.texts[code] for code in grid.codes[[*above, row], label]]
        if texts.count(texts[-1]) <= _FEWEST_PEERS:  # Such as "Run 30".
            texts = [re.sub(r"\d+", "", text) for text in texts]
        above = above[[text == texts[-1] for text in texts[:-1]]]
    return np.asarray(above, np.intp)
