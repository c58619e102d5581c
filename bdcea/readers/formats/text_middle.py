"""The long middle of a text file, which pandas reads in pieces on several cores."""

import csv
import io
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.arrays import BoolArray
from bdcea.readers import numbers
from bdcea.readers.formats import bare_numbers
from bdcea.readers.formats.encodings import Content

_CACHED_BYTES = 2**19
_LEAST_PIECE, _USUAL_PIECE = 2**19, 2**22
_PIECE_PER_COLUMN = 2**15
"""Each call of pandas costs as much for a column as reading a few thousand bytes does."""
_MOST_CORES = 4


class Dialect(NamedTuple):
    delimiter: str
    encoding: str
    decimal: str | None = None
    """The decimal mark, if the user gave it."""


class _Plan(NamedTuple):
    """How to read the columns, as some rows above them suggest."""

    delimiter: str
    encoding: str
    mark: str
    is_safe: BoolArray
    """The columns whose numbers are left to pandas, as their decimal mark is beyond doubt."""
    kinds: dict[int, Any]
    """The type in which to keep the text of each other column."""
    sign: bytes | None
    """The currency sign, which may be none, if without it and separators all would be numbers."""


def tables(
    data: Content, span: range, dialect: Dialect, sample: list[list[str]]
) -> list[pd.DataFrame]:
    """The rows in some bytes, in order. A row wider than those of `sample` raises `ValueError`."""
    plan, cores = _plan(sample, dialect), min(os.cpu_count() or 1, _MOST_CORES)

    def table(start: int, stop: int) -> pd.DataFrame:
        return _table(data, range(start, stop), plan)

    size = min(max(_USUAL_PIECE, _PIECE_PER_COLUMN * len(plan.is_safe)), len(span) // cores)
    pieces = list(_whole_lines(data, span, max(size, _LEAST_PIECE)))
    if len(pieces) == 1:
        return [table(*pieces[0])]
    with ThreadPoolExecutor(cores + 1) as pool:  # One is often waiting for the interpreter.
        try:
            return list(pool.map(table, *zip(*pieces, strict=True)))
        except pd.errors.ParserError:  # A piece may have ended inside a quoted cell.
            return [table(span.start, span.stop)]


def _whole_lines(data: Content, span: range, size: int) -> Iterator[tuple[int, int]]:
    """Where each piece starts and stops. All but the last have at least `size` bytes."""
    start = span.start
    while start < span.stop:
        stop = data.find(b"\n", start + size, span.stop) + 1 or span.stop
        yield start, stop
        start = stop


def _plan(sample: list[list[str]], dialect: Dialect) -> _Plan:
    delimiter, encoding, decimal = dialect
    readings = numbers.read_all([cell for row in sample for cell in row])
    point, comma, shape = (array.reshape(len(sample), -1) for array in readings[:3])
    is_number = ~np.isnan(point) | ~np.isnan(comma)
    mark = decimal or readings.likely_mark()
    shapes = [
        text.replace(".", "?").replace(",", ".") if mark == "," else text
        for text in readings.shapes
    ]
    is_plain = np.array([not text or bool(numbers.PLAIN.fullmatch(text)) for text in shapes])
    plain = is_plain[shape.astype(np.intp)]
    has_clue = (np.isnan(point) != np.isnan(comma)).any(axis=0)
    two_ways = (np.abs(point - comma) > 0).any(axis=0)
    usual = mark == "." and delimiter != ";" and not np.any(is_number & ~plain)
    is_safe = plain.all(axis=0) & (has_clue | ~two_ways | usual | (decimal is not None))
    is_dressed = ~is_safe & (is_number | plain).all(axis=0) & has_clue
    sign = None
    if is_dressed.any() and (is_safe | is_dressed).all():
        signs = {numbers.currency_of(shape) for shape in readings.shapes} - {""}
        if len(signs) <= 1 and signs <= bare_numbers.SIGNS:
            sign = "".join(signs).encode(encoding)
    unsafe = np.flatnonzero(~is_safe).tolist()
    kinds = {at: object if is_number[:, at].any() else "category" for at in unsafe}
    return _Plan(delimiter, encoding, mark, is_safe, kinds, sign)


def _table(data: Content, span: range, plan: _Plan) -> pd.DataFrame:
    if plan.sign is not None and (bare := _undressed(data, span, plan, plan.sign)) is not None:
        table = _parsed(bare, plan._replace(is_safe=np.ones_like(plan.is_safe), kinds={}))
        if all(dtype.kind in "if" for dtype in table.dtypes):
            return table
    return _parsed(data[span.start : span.stop], plan)


def _undressed(data: Content, span: range, plan: _Plan, sign: bytes) -> bytes | None:
    """Piece by piece into one buffer, since fresh memory takes as long as the work on it."""
    bare = io.BytesIO(bytes(len(span)))
    for start, stop in _whole_lines(data, span, _CACHED_BYTES):
        piece = bare_numbers.undressed(data[start:stop], plan.delimiter, plan.mark, sign)
        if piece is None:
            return None
        bare.write(piece)
    bare.truncate()
    return bare.getvalue()


def _has_space_before_quote(text: bytes) -> bool:
    """Python's own search for two bytes would take a third as long as the parsing."""
    if b'"' not in text or b" " not in text:
        return False
    data = np.frombuffer(text, np.uint8)
    return bool(((data[:-1] == ord(" ")) & (data[1:] == ord('"'))).any())


def _parsed(text: bytes, plan: _Plan) -> pd.DataFrame:
    width, safe = len(plan.is_safe), np.flatnonzero(plan.is_safe).tolist()
    if plan.encoding != "utf-8" and not text.isascii():
        text = text.decode(plan.encoding).encode()
    lines = map(bytes.decode, io.BytesIO(text))
    # pandas would take the extra cells for an index, and so shift every column.
    if len(next(csv.reader(lines, delimiter=plan.delimiter, skipinitialspace=True), [])) > width:
        raise ValueError("The first row is wider than the head of the file.")
    # Skipping spaces takes a quarter longer, and changes a cell only if it is quoted or blank.
    has_spaces = plan.delimiter == " " or f"{plan.delimiter} ".encode() in text[:10_000]
    has_spaces = has_spaces or _has_space_before_quote(text)
    blanks: dict[Any, Any] = {at: [""] for at in safe}
    kinds: dict[Any, Any] = plan.kinds
    return pd.read_csv(
        io.BytesIO(text),
        sep=plan.delimiter,
        header=None,
        names=range(width),
        dtype=kinds,
        decimal=plan.mark if plan.mark != plan.delimiter else "?",
        keep_default_na=False,
        na_values=blanks,
        skip_blank_lines=False,
        skipinitialspace=has_spaces,
        low_memory=False,  # Or a column with a word in it would be part numbers, part text.
    )
