"""Some rows and columns of a grid, under their headers, read strictly."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from bdcea.arrays import BoolArray, FloatArray, IntArray, chunks
from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import labels
from bdcea.readers import addresses, numbers
from bdcea.readers.addresses import Range
from bdcea.readers.grid import NUMBER, UNCALCULATED, WORD, Grid
from bdcea.readers.refusals import Choice, Options, Unrecognised

_WHOLE = re.compile("0|[1-9][0-9]*")
_LETTERS = re.compile(r"\$?[A-Z]{1,4}")


@dataclass(frozen=True)
class CellTable:
    grid: Grid
    rows: IntArray
    headers: dict[int, tuple[str, ...]]
    """For each column, the parts of its header from top to bottom."""
    context: dict[int, str] = field(default_factory=dict)
    """All other text above each column, such as its unit or its section's title."""
    panels: dict[int, int] = field(default_factory=dict)
    """For each column, the first of those that stand beside it with no gap."""
    is_fixed: bool = False
    """Whether the user gave its cells."""
    notes: tuple[str, ...] = ()
    """What was left out."""
    mark: str | None = None
    """The decimal mark, where columns that are read apart have settled it together."""

    @property
    def columns(self) -> list[int]:
        return list(self.headers)

    def header(self, column: int) -> str:
        return " ".join(self.headers[column])

    def title(self, column: int) -> str:
        return self.header(column) or self.grid.letters(column)

    @cached_property
    def _rows(self) -> Any:
        """The rows as a slice where they are one, which saves copying a long table."""
        whole = len(self.rows) and self.rows[-1] - self.rows[0] + 1 == len(self.rows)
        return slice(self.rows[0], self.rows[-1] + 1) if whole else self.rows

    def values(self, column: int) -> FloatArray:
        values: FloatArray = self.grid.values[self._rows, column]
        return values

    def kinds(self, column: int) -> Any:
        return self.grid.kinds[self._rows, column]

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds numbers, though some may be missing or have failed."""
        counts = np.bincount(self.kinds(column)[:2000], minlength=4)
        return bool(counts[WORD + 1 :].sum() >= max(counts[WORD], counts.sum() / 4, 1))

    def only(self, rows: Any) -> Self:
        if not len(kept := self.rows[rows]):
            raise InputError(f"{self.grid.place}: has no rows of numbers.")
        return self if len(kept) == len(self.rows) else replace(self, rows=kept)

    def with_mark_of(self, columns: Sequence[int]) -> Self:
        return replace(self, mark=self.decimal_mark(columns))

    def with_columns(self, columns: Iterable[int]) -> Self:
        return replace(self, headers={column: self.headers[column] for column in columns})

    def without(self, rows: BoolArray, why: str) -> Self:
        """The table without some rows, and with a note of them."""
        if not rows.any():
            return self
        if rows.all():
            raise InputError(f"{self.grid.place}: has no rows but {why}.")
        note = f"left out {self.row_numbers(rows)} ({why})"
        return replace(self, rows=self.rows[~rows], notes=(*self.notes, note))

    def row_numbers(self, rows: BoolArray) -> str:
        numbered = self.grid.rows[self.rows[rows]]
        if len(numbered) > 2 and numbered[-1] - numbered[0] + 1 == len(numbered):
            return f"rows {numbered[0]} to {numbered[-1]}"
        more = f" and {len(numbered) - 10:,} more" if len(numbered) > 10 else ""
        return f"row{'s' * (len(numbered) > 1)} {', '.join(map(str, numbered[:10]))}{more}"

    def cells(self, columns: Iterable[int] = ()) -> Range:
        across = self.grid.columns[list(columns) or self.columns]
        top, bottom = self.grid.rows[self.rows[[0, -1]]].tolist()
        return Range(top, int(across.min()), bottom, int(across.max()))

    def address(self, cells: Range) -> Options:
        """The options that name some cells of this table's grid."""
        sheet = {} if self.grid.sheet is None else {"sheet": self.grid.sheet}
        return (
            sheet if self.grid.header_rows and not self.is_fixed else {**sheet, "cells": str(cells)}
        )

    @cached_property
    def _distinct(self) -> dict[int, tuple[IntArray, list[str]]]:
        return {}

    @cached_property
    def _codes(self) -> dict[int, IntArray]:
        return {}

    def distinct(self, column: int) -> tuple[IntArray, list[str]]:
        """Each cell as its place among the column's texts, in order of first appearance.

        Texts that differ only in case or spaces are one.
        """
        if column not in self._distinct:
            self._distinct[column] = self._factorized(column)
        return self._distinct[column]

    def codes(self, column: int) -> IntArray:
        """As `distinct`, without the texts, which take long to write for a column of draws."""
        is_quick = column not in self._distinct and self._is_plain(column)
        if is_quick and column not in self._codes:
            self._codes[column] = _in_order_of_appearance(self.values(column))[0]
        return self._codes[column] if is_quick else self.distinct(column)[0]

    def _is_plain(self, column: int) -> bool:
        """Whether every cell is a number whose value says all that its text does."""
        if not (self.kinds(column) == NUMBER).all():
            return False
        texts = self.grid.texts
        return all(_WHOLE.fullmatch(texts[code]) for code in self._written(column)[1].tolist())

    def _factorized(self, column: int) -> tuple[IntArray, list[str]]:
        codes, values = self.grid.codes[self._rows, column], self.values(column)
        if self._is_plain(column):
            codes, firsts = _in_order_of_appearance(values)
            distinct = values[firsts]
            return codes, [str(int(v)) if v.is_integer() else str(v) for v in distinct.tolist()]
        if (stored := codes < 0).any():
            codes = codes.copy()
            codes[stored] = -2 - pd.factorize(values[stored])[0]
        numbered, codes, firsts = _numbered(codes)
        merged, spellings = np.empty(len(firsts), np.intp), dict[str, tuple[int, str]]()
        for code, row in enumerate(firsts.tolist()):
            text = self.grid.text(self.rows[row], column)
            text = labels.text(float(text)) if numbers.PLAIN.fullmatch(text) else text
            merged[code], _ = spellings.setdefault(labels.key(text), (len(spellings), text))
        return _narrow(merged[codes]).take(numbered), [text for _, text in spellings.values()]

    def labels(self, column: int) -> "pd.Categorical[Any]":
        codes, names = self.distinct(column)
        bad = np.array([not name or bool(re.fullmatch(r"#[A-Z/0]+[!?]?", name)) for name in names])
        if bad.any():
            raise self.refusal(column, int(np.argmax(bad[codes])), "a name")
        return pd.Categorical.from_codes(codes, pd.Index(names), validate=False)

    def numbers(self, columns: Sequence[int]) -> list[FloatArray]:
        """Columns of finite numbers, read with one decimal mark."""
        written = {column: self._written(column) for column in columns}
        mark = self.decimal_mark(columns)
        readings, read = self.grid.readings, []
        for column in columns:
            # Adding 0 makes a copy, and turns a negative zero into 0.
            values, (rows, codes) = self.values(column) + 0.0, written[column]
            values[rows] = (readings.comma if mark == "," else readings.point)[codes] + 0.0
            if not np.isfinite(values).all():
                row = int(np.argmin(np.isfinite(values)))
                given = self.grid.decimal and self.kinds(column)[row] == NUMBER
                raise self.refusal(
                    column, row, "a number" + f" with the decimal mark {mark!r}" * bool(given)
                )
            if len(signs := self.currencies(column)) > 1:
                raise InputError(
                    f"{self.grid.place}: the column {self.title(column)!r} mixes the currencies "
                    f"{' and '.join(sorted(signs))}."
                )
            read.append(values)
        return read

    def under_each_mark(self, column: int) -> list[FloatArray]:
        """A column as it reads with a decimal point and, if that can differ, with a comma."""
        rows, codes = self._written(column)
        readings = self.grid.readings
        point, comma = readings.point[codes], readings.comma[codes]
        written = [point] if np.array_equal(point, comma) else [point, comma]
        both = [self.values(column).copy() for _ in written]
        for values, reading in zip(both, written, strict=True):
            values[rows] = reading
        return both

    def currencies(self, column: int) -> set[str]:
        """The signs that a column's cells are written with."""
        readings = self.grid.readings
        shapes = set(readings.shape[self._written(column)[1]].tolist())
        return {numbers.currency_of(readings.shapes[at]) for at in shapes} - {""}

    def _written(self, column: int) -> tuple[IntArray, Any]:
        """The rows whose cells are stored as text, and their codes."""
        if column not in self._written_cells:
            codes = self.grid.codes[self._rows, column]
            rows = np.flatnonzero(codes >= 0)
            self._written_cells[column] = rows, codes[rows]
        return self._written_cells[column]

    @cached_property
    def _written_cells(self) -> dict[int, tuple[IntArray, Any]]:
        return {}

    def decimal_mark(self, columns: Sequence[int]) -> str:
        if mark := self.grid.decimal or self.mark:
            return mark
        clues: dict[str, str] = {}
        written = [self._written(column) for column in columns]
        codes = np.concatenate([np.empty(0, np.int32), *(codes for _, codes in written)])
        point, comma = self.grid.readings.point[codes], self.grid.readings.comma[codes]
        tests = {
            "point": np.isnan(comma) & ~np.isnan(point),
            "comma": np.isnan(point) & ~np.isnan(comma),
            "1,234": np.abs(point) > np.abs(comma),
            "1.234": np.abs(point) < np.abs(comma),
        }
        starts = np.cumsum([0, *(len(rows) for rows, _ in written)])
        for clue, shows in tests.items():
            if shows.any():
                at = int(starts.searchsorted(first := int(shows.argmax()), "right")) - 1
                column, row = columns[at], int(written[at][0][first - starts[at]])
                text = self.grid.text(self.rows[row], column)
                clues[clue] = f"{text!r} in {self.place(column, row)}"
        if "point" in clues and "comma" in clues:
            raise InputError(
                f"{self.grid.place}: mixes decimal marks: {clues['point']} needs a point, but "
                f"{clues['comma']} needs a comma."
            )
        doubt = clues.get("1,234") or (None if self.grid.point_is_usual else clues.get("1.234"))
        if doubt and not clues.keys() & {"point", "comma"}:
            raise Choice(
                f"{self.grid.place}: {doubt} is ambiguous: its mark may separate thousands or "
                "decimals.",
                [("A decimal point", {"decimal": "."}), ("A decimal comma", {"decimal": ","})],
            )
        return "," if "comma" in clues else "."

    def place(self, column: int, row: int) -> str:
        """`row` counts within the table."""
        if column in self.grid.references:
            return f"draw {row + 1} of {self.grid.references[column]}"
        header = f" ({self.header(column)!r})" if self.header(column) else ""
        return f"cell {self.grid.address(self.rows[row], column)}{header}"

    def refusal(self, column: int, row: int, wanted: str) -> InputError:
        text = self.grid.text(self.rows[row], column)
        holds = f"holds {text[:60]!r}" if text else "is empty"
        if text == UNCALCULATED:
            holds = "is a formula that was never calculated (open the file in Excel, and save it)"
        return InputError(
            f"{self.grid.place}: {self.place(column, row)} {holds}; it needs {wanted}."
        )

    def named(self, reference: str, *, letters: bool = True) -> int | None:
        """The one column with a header, or else with a letter, if there is one."""
        if column := [
            c for c, path in self.grid.references.items() if path == reference and c in self.headers
        ]:
            return column[0]
        for same, columns in self._by_header:
            alike = columns.get(same(reference), [])
            if len(alike) == 1 and same(reference) and not re.fullmatch(r"\$[A-Z]+", reference):
                return alike[0]
        return self._lettered(reference) if letters else None

    @cached_property
    def _by_header(self) -> list[tuple[Callable[[str], str], dict[str, list[int]]]]:
        """The columns by their headers: as written, and then less and less exactly."""
        indexes: list[tuple[Callable[[str], str], dict[str, list[int]]]]
        indexes = [(str, {}), (labels.key, {}), (labels.word, {})]
        for same, columns in indexes:
            for column in self.headers:
                columns.setdefault(same(self.header(column)), []).append(column)
        return indexes

    def _lettered(self, reference: str) -> int | None:
        if not _LETTERS.fullmatch(reference):
            return None
        wanted = addresses.column_of(reference.removeprefix("$"))
        column = int(self.grid.columns.searchsorted(wanted))
        return column if column in self.headers and self.grid.columns[column] == wanted else None

    def find(self, references: Sequence[str], option: str) -> list[int]:
        """Columns by header or by letter. If some must be letters and all can be, all are."""
        by_header = [self.named(reference, letters=False) for reference in references]
        as_letters = None in by_header and all(map(_LETTERS.fullmatch, references))
        columns = []
        for reference, column in zip(references, by_header, strict=True):
            if as_letters or column is None:
                column = self._lettered(reference)
            if column is None:
                lead = f"{option}: {self.grid.place} has no one column"
                raise Unrecognised(str(unknown(lead, reference, map(self.title, self.headers))))
            columns.append(column)
        return columns

    def references(self, columns: Sequence[int]) -> list[str]:
        """What a user would type for some columns: letters in a workbook, and else headers."""
        if self.grid.references:
            return [self.grid.references.get(column) or self.header(column) for column in columns]
        counts = Counter(labels.word(self.header(column)) for column in self.headers)
        is_stacked = self.grid.origin == "text" and any(len(self.headers[c]) > 1 for c in columns)
        is_clear = all(counts[word := labels.word(self.header(c))] == 1 and word for c in columns)
        if self.grid.origin != "workbook" and is_clear and not is_stacked:
            return [self.header(column) for column in columns]
        taken = set(re.findall(r"[^\W\d_]+", " ".join(map(self.header, self.headers)).upper()))
        return ["$" * (name in taken) + name for name in map(self.grid.letters, columns)]

    def describe(self, columns: Iterable[int]) -> str:
        return listing(map(self.title, columns))


def _in_order_of_appearance(values: Any) -> tuple[IntArray, IntArray]:
    """A code for each value, and where each code first stands."""
    if (values[1:] >= values[:-1]).all():  # As the numbers of the draws usually are.
        firsts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        return _narrow(np.arange(len(firsts))).repeat(np.diff(firsts, append=len(values))), firsts
    numbered, codes, firsts = _numbered(values)
    return _narrow(codes).take(numbered), firsts


def _narrow(codes: IntArray) -> Any:
    """In half the memory, which a long table reads faster."""
    return codes.astype(np.int32)


def _numbered(values: Any) -> tuple[IntArray, IntArray, IntArray]:
    """A small whole number for each value, the code of each number, and each code's first place."""
    low, high = values.min(), values.max()
    is_small = -(2**31) < low <= high < low + 4 * len(values) < 2**31  # These need no hashing.
    whole = values.astype(np.intp) if is_small else None
    if whole is not None and (values.dtype.kind == "i" or (whole == values).all()):
        whole -= int(low)
    else:
        whole = pd.factorize(values, use_na_sentinel=False)[0]
    firsts = np.full(whole.max() + 1, len(whole))
    for run in reversed(list(chunks(len(whole), 1))):
        firsts[whole[run][::-1]] = np.arange(run.stop - 1, run.start - 1, -1)
    order = np.argsort(firsts, kind="stable")[: np.count_nonzero(firsts < len(whole))]
    codes = np.zeros(len(firsts), np.intp)
    codes[order] = np.arange(len(order))
    return whole, codes, firsts[order]
