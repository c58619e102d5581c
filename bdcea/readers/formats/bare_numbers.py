"""Taking currency signs and thousands separators off a long text, so that pandas can read it.

It works on all the bytes at once, and gives up at anything that is not plainly such a number.
"""

import numpy as np
from numpy.typing import NDArray

from bdcea.arrays import BoolArray

Bytes = NDArray[np.uint8]

SIGNS = frozenset("£$€¥₹")
_MARGIN = 4
"""Spaces around a text, so that each of its bytes has neighbours to look at."""


def undressed(text: bytes, delimiter: str, mark: str, sign: bytes) -> bytearray | None:
    """Numbers without their one currency sign, if any, and their thousands separators.

    None if a separator does not stand between groups of digits, or a sign does.

    >>> [undressed(text, ";", ".", b"$") for text in (b"-$1,234.5;7", b"$12,34.5", b"1$2")]
    [bytearray(b'-1234.5;7'), None, None]
    """
    separator = "," if mark == "." else "."
    after = _MARGIN + -len(text) % 8
    padded = bytearray().join([b" " * _MARGIN, text, b" " * after])
    data = np.frombuffer(padded, np.uint8)
    is_digit, is_separator = data - np.uint8(ord("0")) < 10, data == ord(separator)
    if separator == delimiter:  # Then only a comma inside quotes is one.
        is_quoted = _is_odd_so_far(data == ord('"'))
        if is_quoted[-1]:  # A quoted cell runs on into the next piece.
            return None
        is_separator &= is_quoted
    is_figure = is_digit | (data == ord(mark))
    if not _are_thousands(data, is_digit, is_figure, is_separator):
        return None
    if sign and not _are_signs(data, is_figure, sign):
        return None
    data *= (~is_separator).view(np.uint8)  # A text has no NUL of its own.
    return padded.translate(None, b"\0" + sign)[_MARGIN:-after]


def _is_odd_so_far(flags: BoolArray) -> BoolArray:
    """As `np.logical_xor.accumulate`, but quicker for taking eight flags at a time.

    >>> np.flatnonzero(_is_odd_so_far(np.isin(range(16), [1, 3, 6, 10]))).tolist()
    [1, 2, 6, 7, 8, 9]
    """
    ones = np.uint64(0x0101_0101_0101_0101)
    counts = (flags.view("<u8") * ones).astype("<u8", copy=False)  # Up to each of a word's bytes.
    counts[1:] += (np.bitwise_xor.accumulate(counts[:-1]) >> np.uint64(56)) * ones
    counts &= ones
    return np.asarray(counts.view(np.bool_))


def _beside(mask: BoolArray, step: int) -> BoolArray:
    """For each byte of the text, what holds of the one so many steps after it."""
    return mask[_MARGIN + step : len(mask) - _MARGIN + step]


def _are_thousands(
    data: Bytes, is_digit: BoolArray, is_figure: BoolArray, is_separator: BoolArray
) -> bool:
    """Whether each separator has three digits after it, and from one to three before it.

    A figure is a digit or the decimal mark.
    """
    # The digits before it are not decimals, and start with 0 only after another separator.
    starts = is_digit.copy()
    starts[1:] &= ~is_figure[:-1]
    starts[1:] &= (data[1:] != ord("0")) | is_separator[:-1]
    fits = _beside(is_digit, -2) & (_beside(starts, -2) | _beside(starts, -3)) | _beside(starts, -1)
    for step in (-1, 1, 2, 3):
        fits &= _beside(is_digit, step)
    return not (_beside(is_separator, 0) & (~fits | _beside(is_digit, 4))).any()


def _are_signs(data: Bytes, is_figure: BoolArray, sign: bytes) -> bool:
    """Whether the sign is the only letter that is not ASCII, and never parts two figures."""
    is_sign = _beside(data == sign[0], 0)
    for step, byte in enumerate(sign[1:], 1):
        is_sign &= _beside(data == byte, step)
    high_bytes = np.count_nonzero(is_sign) * len(sign) if sign[0] > 127 else 0
    parts_figures = is_sign & _beside(is_figure, -1) & _beside(is_figure, len(sign))
    return bool(np.count_nonzero(data > 127) == high_bytes and not parts_figures.any())
