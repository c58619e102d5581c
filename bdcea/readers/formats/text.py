"""Delimited text.

Titles, headers and summary rows lie near the two ends of a file. So the ends are read cell by cell,
and the long middle by pandas, which is fast where a column holds only plain numbers.
"""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.arrays import BoolArray, IntArray
from bdcea.readers import numbers, source
from bdcea.readers.formats import encodings
from bdcea.readers.grid import BYTES_PER_CELL, Cells, Grid, Marks

Rows = list[list[str]]

_HEAD_ROWS, _TAIL_ROWS = 80, 30


class _Text(NamedTuple):
    file: Path
    data: bytes
    start: int
    """The offset of the first row after the head."""
    is_as_stored: bool


def read(file: Path, decimal: str | None, encoding: str | None) -> Grid:
    with source.parsing(file, "delimited text"):
        stored = file.read_bytes()
        data, guess = encodings.utf8(stored, file.name, encoding)
        if re.search(rb"\r[^\n]", data[:100_000]):
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if declared := re.match(rb'"?sep=([ -~\t])"?\r?\n', data):
            delimiter, data = declared[1].decode(), b"\n" + data[declared.end() :]
        else:
            delimiter = _delimiter(data)
        head, start = _first_rows(data, delimiter, _HEAD_ROWS)
        _name_row_numbers(head)
        cells = _cells(_Text(file, data, start, data is stored), delimiter, head, decimal)
    fields = {row: len(texts) for row, texts in enumerate(head, 1)}
    grid = Grid(cells, "text", file.name, decimal=decimal, marks=Marks(fields=fields))
    grid.point_is_usual = delimiter != ";"
    grid.notes += [encodings.doubt(file.name, guess)] if guess else []
    return grid


def _first_rows(data: bytes, delimiter: str, most: int) -> tuple[Rows, int]:
    """Rows up to the `most`th that holds anything, and the offset in bytes at which they end."""
    stream = io.BytesIO(data)
    lines = (line.decode() for line in iter(stream.readline, b""))
    rows, filled = [], 0
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        rows.append(row)
        filled += any(row)
        if filled == most:
            break
    return rows, stream.tell()


def _delimiter(data: bytes) -> str:
    """The first candidate that splits most rows, and a row of text above them, alike."""
    for delimiter in (mark for mark in "\t;|, " if data.find(mark.encode(), 0, 2**20) >= 0):
        try:
            rows = [row for row in _first_rows(data, delimiter, _HEAD_ROWS)[0] if any(row)]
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


def _cells(text: _Text, delimiter: str, head: Rows, decimal: str | None) -> Cells:
    file, data, start, is_as_stored = text
    end = len(data)
    for _ in range(_TAIL_ROWS):
        end = max(data.rfind(b"\n", start, max(end - 1, 0)) + 1, start)
    if data.count(b'"', end) % 2:  # The cut fell inside a quoted cell.
        end = len(data)
    middle, width = pd.DataFrame(), max(map(len, head), default=0)
    if end > start:
        source.check_unpacked(BYTES_PER_CELL * width * _lines(data), file)
        with suppress(ValueError):  # Such as a row that is wider than any before it.
            last, _ = _first_rows(data[end:], delimiter, -1)
            is_even = len({tuple(map(_is_plain, row)) for row in (head[-1], *last)}) == 1
            is_even &= (
                all(_is_plain(cell) or not re.match(r"\W*\d", cell) for cell in head[-1])
                and b'"' not in data[end:]
            )
            if is_as_stored and is_even and data.count(b"\n", 0, start) == len(head):
                # pandas reads a path on several cores, and these last rows are like the others.
                middle, end = _middle(file, delimiter, head, width, decimal), len(data)
            else:
                middle = _middle(data[start:end], delimiter, head, width, decimal)
    tail, _ = _first_rows(data[end if len(middle) else start :], delimiter, -1)

    width = max([width, *map(len, tail)])
    source.check_unpacked(BYTES_PER_CELL * width * (len(head) + len(middle) + len(tail)), file)
    cells = Cells(len(head) + len(middle) + len(tail), width)
    between = slice(len(head), len(head) + len(middle))
    for where, rows in ((slice(between.start), head), (slice(between.stop, None), tail)):
        cells.put_texts(where, [text for row in rows for text in row + [""] * (width - len(row))])
    for at, (_, column) in enumerate(middle.items()):
        if column.dtype == object:
            cells.put_texts((between, at), _texts(column))
        else:
            cells.put_column(between, at, column)
    return cells


def _is_plain(cell: str) -> bool:
    return bool(numbers.PLAIN.fullmatch(cell.replace(",", ".")))


def _lines(data: bytes) -> int:
    """As `data.count`, but several times quicker."""
    pieces = np.array_split(np.frombuffer(data, np.uint8), len(data) // 2**18 + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def _texts(column: "pd.Series[Any]") -> list[str]:
    if pd.api.types.infer_dtype(column, skipna=False) == "string":
        return column.tolist()
    return [str(cell) for cell in column.fillna("")]


def _middle(
    text: bytes | Path, delimiter: str, head: Rows, width: int, mark: str | None
) -> pd.DataFrame:
    """Numbers are left to pandas only in a column whose decimal mark is beyond doubt."""
    sample = [row + [""] * (width - len(row)) for row in head if any(row)][-_HEAD_ROWS // 2 :]
    readings = numbers.read_all([cell for row in sample for cell in row])
    point, comma, shape = (array.reshape(-1, width) for array in readings[:3])
    is_number = ~np.isnan(point) | ~np.isnan(comma)
    is_given = mark is not None
    mark = mark or readings.likely_mark()
    shapes = [
        text.replace(".", "?").replace(",", ".") if mark == "," else text
        for text in readings.shapes
    ]
    is_plain = np.array([not text or bool(numbers.PLAIN.fullmatch(text)) for text in shapes])
    plain = is_plain[shape.astype(np.intp)]
    has_clue = (np.isnan(point) != np.isnan(comma)).any(axis=0)
    two_ways = (np.abs(point - comma) > 0).any(axis=0)
    usual = mark == "." and delimiter != ";" and not np.any(is_number & ~plain)
    is_safe = plain.all(axis=0) & (has_clue | ~two_ways | usual | is_given)
    is_dressed = ~is_safe & (is_number | plain).all(axis=0) & has_clue
    if isinstance(text, bytes) and is_dressed.any() and (is_safe | is_dressed).all():
        signs = {numbers.read(shape).currency for shape in readings.shapes} - {""}
        bare = [_undressed(piece, delimiter, mark, signs) for piece in _pieces(text)]
        if None not in bare:
            table = _parsed(
                b"".join(filter(None, bare)), delimiter, mark, np.ones(width, bool), {}, 0
            )
            if all(dtype.kind in "if" for dtype in table.dtypes):
                return table
    kinds: dict[Any, Any] = {
        at: object if is_number[:, at].any() else "category" for at in np.flatnonzero(~is_safe)
    }
    return _parsed(
        text, delimiter, mark, is_safe, kinds, 0 if isinstance(text, bytes) else len(head)
    )


def _pieces(text: bytes) -> Iterator[bytes]:
    """Whole lines, few enough that work on them stays in the cache."""
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + 2**18) + 1 or len(text)
        yield text[start:end]
        start = end


def _undressed(text: bytes, delimiter: str, mark: str, signs: set[str]) -> bytearray | None:
    """Numbers without their one currency sign and their thousands separators.

    None if a separator does not stand between groups of digits, as it must.
    """
    separator = b"," if mark == "." else b"."
    if len(signs) > 1 or not set("".join(signs)) <= set("£$€¥₹"):
        return None
    data = np.frombuffer(padded := bytearray().join([b"    ", text, b"     "]), np.uint8)

    def is_digit(places: IntArray) -> BoolArray:
        return (data.take(places) - np.uint8(ord("0"))) < 10

    at = np.flatnonzero(data == ord(separator))
    if separator == delimiter.encode():  # Then only a comma inside quotes is one.
        quotes = np.flatnonzero(data == ord('"'))
        if len(quotes) % 2:  # A quoted cell runs on into the next piece.
            return None
        opened = np.bincount(at.searchsorted(quotes), minlength=len(at) + 1).cumsum()
        at = at[opened[:-1] & 1 == 1]
    second = is_digit(at - 2)
    start = at - 1 - second - (second & is_digit(at - 3))
    is_grouped = is_digit(at - 1) & is_digit(at + 1) & is_digit(at + 2) & is_digit(at + 3)
    is_odd = is_digit(at + 4) | is_digit(start - 1) | (data[start - 1] == ord(mark))
    is_odd |= (data[start] == ord("0")) & (np.r_[0, at[:-1]] != start - 1)
    if not is_grouped.all() or is_odd.any() or b"\0" in text:
        return None
    data[at] = 0
    for sign in (sign.encode() for sign in signs):
        starts = np.flatnonzero(data == sign[0])
        is_sign = all((data[starts + step] == byte).all() for step, byte in enumerate(sign))
        is_sign &= np.count_nonzero(data > 127) == len(starts) * len(sign) * (len(sign) > 1)
        if not is_sign or (is_digit(starts - 1) & is_digit(starts + len(sign))).any():
            return None
    return padded.translate(None, b"\0" + "".join(signs).encode())[4:-5]


def _parsed(
    text: bytes | Path,
    delimiter: str,
    mark: str,
    is_safe: BoolArray,
    kinds: dict[Any, Any],
    skipped: int,
) -> pd.DataFrame:
    width = len(is_safe)
    blanks: dict[Any, Any] = {at: [""] for at in np.flatnonzero(is_safe)}
    with io.BytesIO(text) if isinstance(text, bytes) else text.open("rb") as stream:
        has_spaces = delimiter == " " or f"{delimiter} ".encode() in stream.read(100_000)

    def parse(*, at_once: bool) -> pd.DataFrame:
        return pd.read_csv(
            io.BytesIO(text) if isinstance(text, bytes) else text,
            sep=delimiter,
            header=None,
            names=range(width),
            dtype=kinds,
            decimal=mark if mark != delimiter else "?",
            keep_default_na=False,
            na_values=blanks,
            skiprows=skipped or None,
            skip_blank_lines=False,
            skipinitialspace=has_spaces or at_once,
            low_memory=not at_once,
        )

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        table = parse(at_once=False)
    # Reading in pieces is faster, but a column with a word in it is then part numbers, part text.
    if any(table[at].dtype.kind not in "if" for at in np.flatnonzero(is_safe).tolist()):
        table = parse(at_once=True)
    if not isinstance(table.index, pd.RangeIndex):
        raise ValueError("The first row is wider than the head of the file.")
    return table
