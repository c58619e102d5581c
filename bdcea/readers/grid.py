"""A rectangle of cells: what every format gives, and all that detection sees."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bdcea.arrays import FloatArray, IntArray, chunks
from bdcea.inputs import labels
from bdcea.readers import addresses, numbers
from bdcea.readers.addresses import Range

EMPTY, WORD, FAILED, NUMBER = range(4)
"""The kinds of cell. A failed one stands where a number should, as #DIV/0! and NA do."""
UNCALCULATED = "#UNCALCULATED"
"""What stands in the cell of a formula with no stored value."""
BYTES_PER_CELL = 13

Cell = tuple[int, int]
Codes = NDArray[np.int32]

_FAILED = re.compile(r"#[A-Z/1]+[!?]?|#+|Err:1+|N/?A|n/a|NaN|nan|-?[iI]nf|NULL|[-–—.]")


@dataclass
class Marks:
    """What a file knows of its cells beside their values, by its own rows and columns."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Range] = field(default_factory=list)
    formulas: set[Cell] = field(default_factory=set)
    """Near the top of the sheet only, where a model's live row is."""
    doubtful: set[Cell] = field(default_factory=set)
    """Formulas whose stored 0 may never have been calculated."""
    currencies: dict[Cell, str] = field(default_factory=dict)
    """The currency that a cell's number format shows, such as "€", "R$" or "kr"."""
    annotated: dict[Cell, str] = field(default_factory=dict)
    """The text of each cell, such as "62.5 (61.5-63.5)", of which only the estimate was kept."""
    fields: dict[int, int] = field(default_factory=dict)
    """How many fields each of a text file's first rows has."""


class Cells:
    """Numbers and texts, gathered column by column or all at once."""

    def __init__(self, height: int, width: int) -> None:
        self.values = np.full((height, width), np.nan, order="F")
        self.codes: Codes = np.full((height, width), -1, np.int32, order="F")
        self.texts: list[str] = []

    def put_texts(self, where: Any, texts: Sequence[str], codes: Any = None) -> None:
        """`codes` picks from `texts`, with −1 for an empty cell; by default each is used once."""
        if codes is None:
            codes = np.arange(len(texts)).reshape(self.codes[where].shape)
        self.codes[where] = np.where(codes < 0, -1, codes + np.int32(len(self.texts)))
        self.texts += texts

    def put_objects(self, where: tuple[Any, Any], cells: Any) -> None:
        """An array of Python objects of any types."""
        flat = cells.ravel()
        types = np.frompyfunc(type, 1, 1)(flat)
        stored = (types == float) | (types == int)  # noqa: E721
        values = np.full(len(flat), np.nan)
        values[stored] = flat[stored]
        others = np.flatnonzero(~stored)
        for at in others[types[others] != str]:  # noqa: E721
            value, flat[at] = _number_or_text(flat[at])
            values[at] = value
        others = others[np.isnan(values[others])]  # A Decimal is a number too, and not a text.
        codes = np.full(len(flat), -1)
        codes[others], texts = pd.factorize(flat[others])
        self.values[where] = values.reshape(cells.shape)
        self.put_texts(where, texts.tolist(), codes.reshape(cells.shape))

    def put_column(self, rows: slice, column: int, cells: "pd.Series[Any]") -> None:
        if isinstance(cells.dtype, pd.StringDtype):
            codes, texts = pd.factorize(cells)
            self.put_texts((rows, column), texts.tolist(), codes)
        elif isinstance(cells.dtype, pd.CategoricalDtype):
            levels = [labels.text(level) for level in cells.cat.categories]
            self.put_texts((rows, column), levels, cells.cat.codes.to_numpy(np.int32))
        elif cells.dtype.kind in "iuf":
            self.values[rows, column] = cells.to_numpy(dtype=float, na_value=np.nan)
        else:
            self.put_objects((rows, column), cells.to_numpy(dtype=object, copy=True))


def _number_or_text(cell: object) -> tuple[float, str]:
    if isinstance(cell, bool | np.bool_):
        return np.nan, str(cell).upper()
    if isinstance(cell, Real | Decimal):
        return float(cell), ""
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return np.nan, ""
    return np.nan, "a list" if isinstance(cell, list | tuple | dict | np.ndarray) else str(cell)


class Grid:
    """Cells without the rows and columns that are wholly empty.

    Positions count within the grid. `rows` and `columns` give the file's own numbers for them.
    """

    def __init__(
        self,
        cells: Cells,
        origin: Literal["workbook", "text", "frame"],
        place: str,
        *,
        sheet: str | None = None,
        decimal: str | None = None,
        rows: IntArray | None = None,
        columns: IntArray | None = None,
        marks: Marks | None = None,
    ) -> None:
        self.origin, self.place, self.sheet, self.decimal = origin, place, sheet, decimal
        self.marks = marks or Marks()
        self.header_rows = 0
        """How many rows are the header, where the source says so."""
        self.references: dict[int, str] = {}
        """The R path of each column, where the grid joins several objects."""
        self.groups: dict[int, str] = {}
        """The group of each column that was cut from an array with a third dimension."""
        self.currency: str | None = None
        self.point_is_usual = True
        """Whether 1.234, with no other clue, can be taken to have a decimal point."""
        self.notes: list[str] = []
        """Warnings that are due if the grid is read."""
        self.labels: list[str] = []
        """What the file says of its columns beside their names, as Stata does."""
        self.texts, self.readings = cells.texts, numbers.read_all(cells.texts)

        self.values: FloatArray = cells.values
        """Each number, under the likelier decimal mark. `CellTable.numbers` is stricter."""
        self.codes = cells.codes
        self.kinds = self._classify()
        filled = self.kinds != EMPTY
        kept_rows, kept_columns = filled.any(axis=1), filled.any(axis=0)
        self.rows: IntArray = np.arange(1, len(filled) + 1) if rows is None else rows
        self.columns: IntArray = np.arange(filled.shape[1]) if columns is None else columns
        if not (kept_rows.all() and kept_columns.all()):
            self.rows, self.columns = self.rows[kept_rows], self.columns[kept_columns]
            self.values, self.codes, self.kinds = (
                array.T[kept_columns].compress(kept_rows, axis=1).T
                for array in (self.values, self.codes, self.kinds)
            )

    def _classify(self) -> NDArray[np.uint8]:
        point, comma, shape, shapes = self.readings
        mark = self.decimal or self.readings.likely_mark()
        first, second = (comma, point) if mark == "," else (point, comma)
        written = np.where(np.isnan(first), second, first)
        by_shape = np.array([_kind_of_text(text) for text in shapes], np.uint8)
        text_kinds = np.where(np.isnan(written), by_shape[shape], np.uint8(NUMBER))

        kinds = np.empty(self.values.shape, np.uint8, order="F")
        flat_kinds, codes, values = kinds.ravel("F"), self.codes.ravel("F"), self.values.ravel("F")
        for run in chunks(len(codes), 1):
            own = codes[run]
            if own.min() >= 0:
                flat_kinds[run] = text_kinds.take(own)
                if flat_kinds[run].max() == NUMBER:
                    values[run] = written.take(own)
                continue
            flat_kinds[run] = np.isfinite(values[run]).view(np.uint8) * np.uint8(NUMBER)
            flat_kinds[run][np.isinf(values[run])] = FAILED
            at = np.flatnonzero(own >= 0)
            flat_kinds[run][at], values[run][at] = text_kinds.take(own[at]), written.take(own[at])
        return kinds

    def text(self, row: int, column: int) -> str:
        """A cell as one line of text."""
        if (code := self.codes[row, column]) >= 0:
            return one_line(self.texts[code])
        return "" if self.kinds[row, column] == EMPTY else labels.text(self.values[row, column])

    def cell(self, row: int, column: int) -> Cell:
        return int(self.rows[row]), int(self.columns[column])

    def letters(self, column: int) -> str:
        return addresses.letters(int(self.columns[column]))

    def address(self, row: int, column: int) -> str:
        return f"{self.letters(column)}{self.rows[row]}"


def one_line(text: str) -> str:
    return " ".join(labels.text(text).split())


def _kind_of_text(shape: str) -> int:
    text = shape.strip()
    return EMPTY if not text else FAILED if _FAILED.fullmatch(text) else WORD
