"""Delimited text. Its first rows show how it is written, and pandas then reads all of it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.readers import numbers, source
from bdcea.readers.formats import encodings, text_faults
from bdcea.readers.formats.text_faults import Rows
from bdcea.readers.grid import BYTES_PER_CELL, Cells, Grid, Marks

_HEAD_ROWS = 80
_BLOCK_BYTES, _BLOCK_BYTES_PER_COLUMN = 2**21, 2**15
"""A stray word makes its column text, which is slow, for the length of one block only."""
_HAS_EXACT_PARSER = tuple(map(int, re.findall(r"\d+", pd.__version__)[:2])) >= (3, 1)
_EXACT: dict[str, Any] = {} if _HAS_EXACT_PARSER else {"float_precision": "round_trip"}


class _Dialect(NamedTuple):
    delimiter: str
    decimal: str
    number_columns: set[int]
    """Those that pandas may turn into numbers, since nothing of their text would be lost."""


def read(file: Path, decimal: str | None, encoding: str | None) -> Grid:
    with source.parsing(file, "delimited text"):
        data, _, guess = encodings.text(file.read_bytes(), file.name, encoding)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if declared := re.match(rb'"?sep=([ -~\t])"?\n', data):
            delimiter, data = declared[1].decode(), b"\n" + data[declared.end() :]
        else:
            delimiter = _delimiter(data) or _single_column(data, file)
        head, head_end = _head(data, delimiter)
        has_quoted_numbers = bool(re.search(rb'(?m)^"\d+"', data[:head_end]))
        if not has_quoted_numbers:  # R quotes its row names, and nothing else is then amiss.
            text_faults.refuse_split_numbers(head, delimiter, file.name)
        header = _header_without_row_numbers(head)
        cells = _cells(file, data, _dialect(head, delimiter, decimal), head, head_end)
    if header is not None:
        head[header].insert(0, "")
        cells.codes[header] = np.roll(cells.codes[header], 1)
    fields = {row: len(texts) for row, texts in enumerate(head, 1)}
    grid = Grid(cells, "text", file.name, decimal=decimal, marks=Marks(fields=fields))
    grid.point_is_usual = delimiter != ";"
    grid.notes += [encodings.doubt(file.name, guess)] if guess else []
    grid.notes += text_faults.cut_short(grid, ends_in_line_break=data.endswith(b"\n"))
    return grid


def _rows(data: bytes, delimiter: str, start: int = 0) -> Iterator[tuple[list[str], int]]:
    """Each row's fields, and the offset in bytes at which it ends."""
    stream = io.BytesIO(data)
    stream.seek(start)
    for row in csv.reader(map(bytes.decode, stream), delimiter=delimiter, skipinitialspace=True):
        yield row, stream.tell()


def _head(data: bytes, delimiter: str) -> tuple[Rows, int]:
    """The first rows, and where they end. Empty rows are kept, but not counted."""
    rows, filled = [], 0
    for row, end in _rows(data, delimiter):
        rows.append(row)
        if (filled := filled + any(row)) == _HEAD_ROWS:
            return rows, end
    return rows, len(data)


def _delimiter(data: bytes) -> str | None:
    """The first candidate that splits most rows, and a row of text above them, alike."""
    for delimiter in (mark for mark in "\t;|, " if data.find(mark.encode(), 0, 2**20) >= 0):
        try:
            rows = [*filter(any, _head(data, delimiter)[0])]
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
    return None


def _single_column(data: bytes, file: Path) -> str:
    """A delimiter for a file in which a comma belongs to a number, unless its header has some."""
    text_faults.refuse_split_numbers(_head(data, ",")[0], ",", file.name)
    return "\t"


def _header_without_row_numbers(head: Rows) -> int | None:
    """R's write.table gives no header to its column of row numbers. Returns that header's row."""
    filled = [at for at, row in enumerate(head) if any(row)]
    start = next((place for place, at in enumerate(filled) if head[at][0].isdigit()), 0)
    if not start:
        return None
    header, body = head[filled[start - 1]], [head[at] for at in filled[start:]]
    is_one_short = all(len(row) == len(header) + 1 and row[-1] and row[0].isdigit() for row in body)
    if not is_one_short or len({row[0] for row in body}) < len(body):
        return None
    # A header such as "draw" is that of the first column, unless the second could number draws.
    if text_faults.heads_a_counter(header[0]) and not all(row[1].isdigit() for row in body):
        return None
    return filled[start - 1]


def _dialect(head: Rows, delimiter: str, decimal: str | None) -> _Dialect:
    """A column holds numbers if those in the head are plain, and their mark is beyond doubt."""
    sample = [row for row in head if any(row)][-_HEAD_ROWS // 2 :]
    if not sample:
        return _Dialect(delimiter, ".", set())
    width = max(map(len, sample))
    parsed = numbers.read_all([cell for row in sample for cell in row + [""] * (width - len(row))])
    point, comma, shape = (array.reshape(len(sample), -1) for array in parsed[:3])
    mark = decimal or parsed.likely_mark()
    with_point = [
        text.replace(".", "?").replace(",", ".") if mark == "," else text for text in parsed.shapes
    ]
    is_plain = np.array([not text or bool(numbers.PLAIN.fullmatch(text)) for text in with_point])
    plain = is_plain[shape.astype(np.intp)]
    has_clue = (np.isnan(point) != np.isnan(comma)).any(axis=0)
    is_ambiguous = (np.abs(point - comma) > 0).any(axis=0)
    is_number = ~np.isnan(point) | ~np.isnan(comma)
    is_usual = mark == "." and delimiter != ";" and not np.any(is_number & ~plain)
    is_sure = plain.all(axis=0) & (has_clue | ~is_ambiguous | is_usual | (decimal is not None))
    codes = {at for row in sample for at, cell in enumerate(row) if re.match(r"0\d", cell)}
    return _Dialect(delimiter, mark, set(np.flatnonzero(is_sure).tolist()) - codes)


def _cells(file: Path, data: bytes, dialect: _Dialect, head: Rows, head_end: int) -> Cells:
    blocks, height, width = [], 0, 0
    for block in _blocks(file, data, dialect, max([1, *map(len, head)]), head_end):
        blocks.append(block)
        height, width = height + len(block), max(width, block.shape[1])
        source.check_unpacked(BYTES_PER_CELL * height * width, file)
    cells, top = Cells(height, width), 0
    for block in blocks:
        rows = slice(top, top := top + len(block))
        is_number = np.array([dtype.kind == "f" for dtype in block.dtypes])
        cells.values[rows, np.flatnonzero(is_number)] = block.loc[:, is_number].to_numpy()
        codes, texts = pd.factorize(block.loc[:, ~is_number].to_numpy(object).ravel("F"))
        where = rows, np.flatnonzero(~is_number)
        cells.put_texts(where, [*map(str, texts)], codes.reshape(-1, len(block)).T)
    return cells


def _blocks(
    file: Path, data: bytes, dialect: _Dialect, width: int, head_end: int
) -> Iterator[pd.DataFrame]:
    """The file's rows in order. The head stays text, for the sake of its titles and headers."""
    start, stop, own = 0, head_end, dialect._replace(number_columns=set())
    while start < len(data):
        try:
            yield _parsed(file, data[start:stop], own, width)
        except pd.errors.ParserError:  # A row is wider, or the block ends inside a quoted cell.
            for row, end in _rows(data, dialect.delimiter, start):
                width = max(width, len(row))
                if end >= stop:
                    break
            try:
                yield _parsed(file, data[start : (stop := end)], own, width)
            except pd.errors.ParserError as error:
                if "EOF inside string" not in str(error):
                    raise
                line = data.count(b"\n", 0, data.rindex(b'"')) + 1
                raise InputError(
                    f"{file.name}: the quotation mark in line {line:,} is never closed. The file "
                    "may be cut short; if so, copy it again."
                ) from None
        size = max(_BLOCK_BYTES, _BLOCK_BYTES_PER_COLUMN * width)
        start, stop, own = stop, data.find(b"\n", stop + size) + 1 or len(data), dialect


def _parsed(file: Path, text: bytes, dialect: _Dialect, width: int) -> pd.DataFrame:
    source.check_unpacked(BYTES_PER_CELL * width * text.count(b"\n"), file)
    # An empty first row of the full width makes pandas refuse a wider one, and not shift it.
    empty_row = dialect.delimiter.join(['""'] * width).encode() + b"\n"
    table: pd.DataFrame = pd.read_csv(
        io.BytesIO(empty_row + text),
        sep=dialect.delimiter,
        header=None,
        dtype={at: object for at in range(width) if at not in dialect.number_columns},
        decimal=dialect.decimal if dialect.decimal != dialect.delimiter else "?",
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,  # Or a column with a word in it would be part numbers, part text.
        **_EXACT,
    )
    return table.iloc[1:]
