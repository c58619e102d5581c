"""A file or a data frame, opened: its grids by name, whatever its format."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from bdcea.errors import InputError, unknown
from bdcea.inputs import labels
from bdcea.inputs.frames import as_pandas
from bdcea.readers import addresses, source
from bdcea.readers.addresses import Range
from bdcea.readers.formats import frames
from bdcea.readers.grid import NUMBER, Grid
from bdcea.readers.table import CellTable

if TYPE_CHECKING:
    from bdcea.readers.formats.r_file import RFile
    from bdcea.readers.formats.workbooks import Workbook


class Document:
    """Exactly one of `workbook`, `r_file` and `single` is set."""

    workbook: "Workbook | None" = None
    r_file: "RFile | None" = None
    single: Grid | None = None

    def __init__(
        self, given: object, decimal: str | None, encoding: str | None, name: str = "the table"
    ) -> None:
        self.is_file = isinstance(given, str | os.PathLike)
        if not self.is_file:
            table = as_pandas(given)
            if not isinstance(table, pd.DataFrame):
                raise InputError(
                    "A file's path or a pandas, polars or pyarrow table is needed, not "
                    f"{type(given).__name__}."
                )
            self.name, self.single = name, frames.grid(table, name, decimal)
            return
        file = source.existing(given)
        self.name, kind = file.name, source.kind(file)
        if kind == "workbook":
            from bdcea.readers.formats.workbooks import Workbook

            self.workbook = Workbook(file, decimal)
        elif kind == "r":
            from bdcea.readers.formats.r_file import RFile

            self.r_file = RFile(file, decimal, encoding)
        elif kind == "text":
            from bdcea.readers.formats import text

            self.single = text.read(file, decimal, encoding)
        else:
            table = frames.parquet(file) if kind == "parquet" else frames.stata(file)
            self.single = frames.grid(table, file.name, decimal)

    def sheet_named(self, wanted: object) -> str | None:
        """A workbook's sheet by its name, ignoring case and punctuation, or None."""
        sheets = self.workbook.sheets if self.workbook else []
        alike = [name for name in sheets if name == wanted]
        alike = alike or [name for name in sheets if labels.word(name) == labels.word(wanted)]
        return alike[0] if len(alike) == 1 else None

    def grids(self, sheet: str | int | None) -> list[Grid]:
        """The grid that is named, or else all that are visible. An R file's must be named."""
        if self.r_file is not None:
            return [self.r_file.grid(*self.r_file.find(str(sheet or "")))]
        if self.workbook is None:
            if sheet is not None:
                raise InputError(
                    f"sheet: {self.name} is not a workbook, so has no sheet {sheet!r}."
                )
            return [self.single] if self.single else []
        book = self.workbook
        if sheet is None:
            return [book.grid(name) for name in book.sheets if name not in book.hidden]
        if isinstance(sheet, int):
            filled = [grid for grid in map(book.grid, book.sheets) if len(grid.rows)]
            if 0 <= sheet < len(filled):
                return [filled[sheet]]
        if (name := self.sheet_named(sheet)) is None:
            raise unknown(f"{self.name}: has no sheet", sheet, book.sheets)
        return [book.grid(name)]

    def range(self, text: str) -> Range:
        """A range of cells, from its address or from a name that the workbook defines."""
        defined = self.workbook.ranges if self.workbook else {}
        named = (cells for name, cells in defined.items() if name.casefold() == text.casefold())
        if cells := addresses.parse(text) or next(named, None):
            return cells
        lead = (
            f"cells: needs a range such as 'B12:K1011' or a defined name. {self.name} has no name"
        )
        raise unknown(lead, text, [name for name in defined if not name.startswith("_xlnm")])

    def at_addresses(self, references: Sequence[str], sheet: str | int | None) -> Grid | None:
        """The draws at some R paths or ranges, side by side; None if they are only headers."""
        if self.r_file is not None:
            are_paths = sheet is None or all("$" in path or "[" in path for path in references)
            if are_paths and all(map(self._is_r_column, references)):
                return self.r_file.at_paths(references)
            return None
        if not all(map(addresses.parse, references)):
            return None
        lines = [self._line(self.range(reference), sheet) for reference in references]
        for reference, line in zip(references, lines, strict=True):
            if len(line) != len(lines[0]):
                raise InputError(
                    f"arms: {references[0]} has {len(lines[0]):,} cells, but {reference} has "
                    f"{len(line):,}. Each needs one for every draw."
                )
        grid = frames.from_columns([(reference,) for reference in references], lines, self.name)
        grid.references = dict(enumerate(references))
        return grid

    def _is_r_column(self, path: str) -> bool:
        """Whether text is meant as an R path, and not as the header of a table's column."""
        assert self.r_file is not None
        root = self.r_file.root
        names = [member.name for member in root.members()] if root.is_list else []
        is_header = any(
            (path,) == column.header
            for node, _ in self.r_file.walk(root, root)
            for column in self.r_file.columns(node).columns
        )
        return path in names or (not is_header and ("$" in path or path.endswith(("]", "`"))))

    def _line(self, cells: Range, sheet: str | int | None) -> "pd.Series[float]":
        """The numbers in one column, or in one row, of cells."""
        grids = self.grids(sheet if cells.sheet is None else cells.sheet)
        if len(grids) != 1 or (cells.left != cells.right and cells.top != cells.bottom):
            raise InputError(
                f"arms: {cells} needs to be one column or one row of one sheet, such as "
                "PSA!C5:C1004."
            )
        grid = grids[0]
        rows = np.flatnonzero((grid.rows >= cells.top) & (grid.rows <= cells.bottom))
        columns = np.flatnonzero((grid.columns >= cells.left) & (grid.columns <= cells.right))
        if cells.bottom == addresses.LAST_ROW and len(columns):
            rows = rows[
                : np.flatnonzero(grid.kinds[rows, columns[0]] == NUMBER).max(initial=-1) + 1
            ]
            cells = cells._replace(bottom=int(grid.rows[rows].max(initial=cells.top)))
        if len(rows) * len(columns) != (cells.bottom - cells.top + 1) * (
            cells.right - cells.left + 1
        ):
            raise InputError(
                f"{grid.place}: some of the cells {cells} are empty; each needs a number."
            )
        table = CellTable(grid, rows, dict.fromkeys(columns.tolist(), ()))
        return pd.Series(np.concatenate(table.numbers(table.columns)))
