"""The long middle of a text file, which pandas reads in pieces on several cores."""

import csv
import io
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from mmap import mmap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bdcea.arrays import BoolArray
from bdcea.readers import numbers

Content = bytes | mmap
"""Text in UTF-8."""
Bytes = NDArray[np.uint8]

_CACHED_BYTES = 2**18
_MARGIN = 4
"""Spaces around a text, so that each of its bytes has neighbours to look at."""
_LEAST_PIECE, _USUAL_PIECE = 2**19, 2**22
_PIECE_PER_COLUMN = 2**15
"""Each call of pandas costs as much for a column as reading a few thousand bytes does."""
_MOST_CORES = 4


class _Plan(NamedTuple):
    """How to read the columns, as some rows above them suggest."""

    delimiter: str
    mark: str
    is_safe: BoolArray
    """The columns whose numbers are left to pandas, as their decimal mark is beyond doubt."""
    kinds: dict[int, Any]
    """The type in which to keep the text of each other column."""
    signs: set[str] | None
    """The currency signs to take off, if all the columns would be plain numbers without them."""


def tables(
    data: Content, span: range, delimiter: str, sample: list[list[str]], decimal: str | None
) -> list[pd.DataFrame]:
    """The rows in some bytes, in order. A row wider than those of `sample` raises `ValueError`."""
    plan, cores = _plan(sample, delimiter, decimal), min(os.cpu_count() or 1, _MOST_CORES)

    def table(start: int, stop: int) -> pd.DataFrame:
        return _table(data[start:stop], plan)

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


def _plan(sample: list[list[str]], delimiter: str, decimal: str | None) -> _Plan:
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
    signs = None
    if is_dressed.any() and (is_safe | is_dressed).all():
        signs = {numbers.read(shape).currency for shape in readings.shapes} - {""}
    unsafe = np.flatnonzero(~is_safe).tolist()
    kinds = {at: object if is_number[:, at].any() else "category" for at in unsafe}
    return _Plan(delimiter, mark, is_safe, kinds, signs)


def _table(text: bytes, plan: _Plan) -> pd.DataFrame:
    if plan.signs is not None:
        bare = [
            _undressed(text[start:stop], plan.delimiter, plan.mark, plan.signs)
            for start, stop in _whole_lines(text, range(len(text)), _CACHED_BYTES)
        ]
        if None not in bare:
            all_safe = plan._replace(is_safe=np.ones_like(plan.is_safe), kinds={})
            table = _parsed(b"".join(filter(None, bare)), all_safe)
            if all(dtype.kind in "if" for dtype in table.dtypes):
                return table
    return _parsed(text, plan)


def _undressed(text: bytes, delimiter: str, mark: str, signs: set[str]) -> bytearray | None:
    """Numbers without their one currency sign and their thousands separators.

    None if a separator does not stand between groups of digits, or a sign does.

    >>> [_undressed(text, ";", ".", {"$"}) for text in (b"-$1,234.5;7", b"$12,34.5", b"1$2")]
    [bytearray(b'-1234.5;7'), None, None]
    """
    separator = b"," if mark == "." else b"."
    if len(signs) > 1 or not set("".join(signs)) <= set("£$€¥₹") or b"\0" in text:
        return None
    padded = bytearray().join([b" " * _MARGIN, text, b" " * _MARGIN])
    data, sign = np.frombuffer(padded, np.uint8), "".join(signs).encode()
    is_digit, is_separator = data - np.uint8(ord("0")) < 10, data == ord(separator)
    if separator == delimiter.encode():  # Then only a comma inside quotes is one.
        quotes = np.flatnonzero(data == ord('"'))
        if len(quotes) % 2:  # A quoted cell runs on into the next piece.
            return None
        is_open = np.tile([False, True], len(quotes) // 2 + 1)[:-1]
        is_separator &= is_open.repeat(np.diff(quotes, prepend=0, append=len(data)))
    if not _are_thousands(data, is_digit, is_separator, mark):
        return None
    if sign and not _are_signs(data, is_digit, sign):
        return None
    data *= ~is_separator
    return padded.translate(None, b"\0" + sign)[_MARGIN:-_MARGIN]


def _beside(mask: BoolArray, step: int) -> BoolArray:
    """For each byte of the text, what holds of the one so many steps after it."""
    return mask[_MARGIN + step : len(mask) - _MARGIN + step]


def _are_thousands(data: Bytes, is_digit: BoolArray, is_separator: BoolArray, mark: str) -> bool:
    """Whether each separator has three digits after it, and from one to three before it."""
    # The digits before it are not decimals, and start with 0 only after another separator.
    starts = is_digit.copy()
    starts[1:] &= ~is_digit[:-1] & (data[:-1] != ord(mark))
    starts[1:] &= (data[1:] != ord("0")) | is_separator[:-1]
    fits = _beside(is_digit, -2) & (_beside(starts, -2) | _beside(starts, -3)) | _beside(starts, -1)
    for step in (-1, 1, 2, 3):
        fits &= _beside(is_digit, step)
    return not (_beside(is_separator, 0) & (~fits | _beside(is_digit, 4))).any()


def _are_signs(data: Bytes, is_digit: BoolArray, sign: bytes) -> bool:
    """Whether the sign is the only letter that is not ASCII, and never parts two digits."""
    is_sign = _beside(data == sign[0], 0)
    for step, byte in enumerate(sign[1:], 1):
        is_sign &= _beside(data == byte, step)
    high_bytes = np.count_nonzero(is_sign) * len(sign) if len(sign) > 1 else 0
    parts_digits = is_sign & _beside(is_digit, -1) & _beside(is_digit, len(sign))
    return bool(np.count_nonzero(data > 127) == high_bytes and not parts_digits.any())


def _has_space_before_quote(text: bytes) -> bool:
    """Python's own search for two bytes would take a third as long as the parsing."""
    if b'"' not in text or b" " not in text:
        return False
    data = np.frombuffer(text, np.uint8)
    return bool(((data[:-1] == ord(" ")) & (data[1:] == ord('"'))).any())


def _parsed(text: bytes, plan: _Plan) -> pd.DataFrame:
    width, safe = len(plan.is_safe), np.flatnonzero(plan.is_safe).tolist()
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
