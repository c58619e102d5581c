"""Delimited text.

Titles, headers and summary rows lie near the two ends of a file. So the ends are read cell by cell,
and the long middle by pandas, which is fast where a column holds only plain numbers.
"""

import csv
import mmap
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdcea.readers import source
from bdcea.readers.formats import encodings, text_middle
from bdcea.readers.formats.encodings import Content
from bdcea.readers.formats.text_middle import Dialect
from bdcea.readers.grid import BYTES_PER_CELL, Cells, Grid, Marks

Rows = list[list[str]]

_HEAD_ROWS, _TAIL_ROWS = 80, 30
_LONG_FILE = 2**24


def read(file: Path, decimal: str | None, encoding: str | None) -> Grid:
    with source.parsing(file, "delimited text"):
        data, code_page, guess = _content(file, encoding)
        if re.search(rb"\r[^\n]", data[:100_000]):
            data = data[:].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if declared := re.match(rb'"?sep=([ -~\t])"?\r?\n', data[:10]):
            delimiter, data = declared[1].decode(), b"\n" + data[declared.end() :]
        else:
            delimiter = _delimiter(data, code_page)
        dialect = Dialect(delimiter, code_page, decimal)
        head, start = _first_rows(data, dialect, _HEAD_ROWS)
        _name_row_numbers(head)
        cells = _cells(file, data, start, dialect, head)
    fields = {row: len(texts) for row, texts in enumerate(head, 1)}
    grid = Grid(cells, "text", file.name, decimal=decimal, marks=Marks(fields=fields))
    grid.point_is_usual = delimiter != ";"
    grid.notes += [encodings.doubt(file.name, guess)] if guess else []
    return grid


def _content(file: Path, encoding: str | None) -> encodings.Text:
    """A long file in ASCII is not copied."""
    if encoding is None and file.stat().st_size > _LONG_FILE:
        with suppress(OSError), file.open("rb") as stream:  # Not every disk can be mapped.
            mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
            if np.frombuffer(mapped, np.int8).min() > 0:
                return encodings.Text(mapped)
    return encodings.text(file.read_bytes(), file.name, encoding)


def _first_rows(data: Content, dialect: Dialect, most: int) -> tuple[Rows, int]:
    """Rows up to the `most`th that holds anything, and the offset in bytes at which they end."""
    rows, filled, end = [], 0, 0

    def lines() -> Iterator[str]:
        nonlocal end
        while (start := end) < len(data):
            end = data.find(b"\n", start) + 1 or len(data)
            yield data[start:end].decode(dialect.encoding)

    for row in csv.reader(lines(), delimiter=dialect.delimiter, skipinitialspace=True):
        rows.append(row)
        filled += any(row)
        if filled == most:
            break
    return rows, end


def _delimiter(data: Content, encoding: str) -> str:
    """The first candidate that splits most rows, and a row of text above them, alike."""
    for delimiter in (mark for mark in "\t;|, " if data.find(mark.encode(), 0, 2**20) >= 0):
        try:
            rows = [*filter(any, _first_rows(data, Dialect(delimiter, encoding), _HEAD_ROWS)[0])]
        except csv.Error:  # Unsplit, a very wide row is too long for one field.
            continue
        counts = Counter(map(len, rows))
        width = max(counts, key=lambda n: (counts[n], n), default=0)
        named = any(
            len(row) >= max(width - 1, 2) and re.search(r"[^\W\d]", "".join(row)) for row in rows
        )
        points = any("." in cell for row in rows for cell in row)
        if width > 1 and (named or delimiter in "\t;|" or (points and len(counts) == 1)):
            return delimiter
        if delimiter == "," and rows and len(rows[-1]) > 1 and named:
            return delimiter
    return "\t"  # One column, in which a comma belongs to a number.


def _name_row_numbers(head: Rows) -> None:
    """R's write.table gives no header to its column of row numbers, so add an empty one."""
    body = [row for row in head if any(row)]
    start = next((at for at, row in enumerate(body) if row[0].isdigit()), 0)
    header, body = body[start - 1] if start else [], body[start:]
    if (
        header
        and all(len(row) == len(header) + 1 and row[-1] and row[0].isdigit() for row in body)
        and len({row[0] for row in body}) == len(body)
    ):
        header.insert(0, "")


def _cells(file: Path, data: Content, start: int, dialect: Dialect, head: Rows) -> Cells:
    """`start` is the offset of the first row after the head."""
    end = len(data)
    for _ in range(_TAIL_ROWS):
        end = max(data.rfind(b"\n", start, max(end - 1, 0)) + 1, start)
    if data[end:].count(b'"') % 2:  # The cut fell inside a quoted cell.
        end = len(data)
    middle, width = [], max(map(len, head), default=0)
    if end > start:
        if BYTES_PER_CELL * width * len(data) > source.most_unpacked(file):
            source.check_unpacked(BYTES_PER_CELL * width * _lines(data), file)
        sample = _padded([row for row in head if any(row)][-_HEAD_ROWS // 2 :], width)
        with suppress(ValueError):  # Such as a row that is wider than any before it.
            middle = text_middle.tables(data, range(start, end), dialect, sample)
    tail, _ = _first_rows(data[end if middle else start :], dialect, -1)

    height, width = len(head) + sum(map(len, middle)) + len(tail), max([width, *map(len, tail)])
    source.check_unpacked(BYTES_PER_CELL * width * height, file)
    cells = Cells(height, width)
    for where, rows in ((slice(len(head)), head), (slice(height - len(tail), None), tail)):
        cells.put_texts(where, list(chain.from_iterable(_padded(rows, width))))
    top = len(head)
    for table in middle:
        where = slice(top, top := top + len(table))
        if all(dtype.kind in "if" for dtype in table.dtypes):
            cells.values[where, : table.shape[1]] = table.to_numpy(float)
            continue
        for at, (_, column) in enumerate(table.items()):
            if column.dtype == object:
                cells.put_texts((where, at), _texts(column))
            else:
                cells.put_column(where, at, column)
    return cells


def _padded(rows: Rows, width: int) -> Rows:
    return [row + [""] * (width - len(row)) for row in rows]


def _lines(data: Content) -> int:
    """As `data.count`, but several times quicker."""
    pieces = np.array_split(np.frombuffer(data, np.uint8), len(data) // 2**18 + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _texts(column: "pd.Series[Any]") -> list[str]:
    if pd.api.types.infer_dtype(column, skipna=False) == "string":
        return column.tolist()
    return [str(cell) for cell in column.fillna("")]
