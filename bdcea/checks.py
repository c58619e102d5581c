"""From what a user passed to finite numbers, or an error that names the place."""

import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from bdcea import limits
from bdcea.arrays import BoolArray, FloatArray, chunks
from bdcea.errors import InputError, unknown

Word = TypeVar("Word", bound=str)

Axes = Sequence[tuple[str, Any]]
"""For each axis of an array, what to call it and its labels; without labels, count from 1."""

_UNPRINTABLE = r"\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff"


def printable(text: str, *, keep_lines: bool = False) -> str:
    r"""Text with a space for each run of control characters, which corrupt reports and terminals.

    >>> printable("Drug\x0bB\n2"), printable("Drug\x0bB\n2", keep_lines=True)
    ('Drug B 2', 'Drug B\n2')
    """
    if text.isprintable():
        return text
    return re.sub(f"[{_UNPRINTABLE}]+" if keep_lines else rf"[{_UNPRINTABLE}\n]+", " ", text)


def label(value: object, name: str) -> str:
    r"""A name or a title as printable text, within the limit on its length.

    >>> label("Drug\x1bB", "strategies")
    'Drug B'
    """
    text = printable(str(value))
    if len(text) > limits.NAME_LENGTH:
        raise InputError(
            f"{name}: {text[:40]!r}… has {len(text):,} characters, which is past the limit of "
            f"{limits.NAME_LENGTH:,}. Shorten it."
        )
    return text


def place(index: Sequence[int], axes: Axes | None) -> str:
    """Words for a position in an array.

    >>> place((2, 0), [("draw", None), ("strategy", ["A", "B"])])
    " at draw 3, strategy 'A'"
    """
    if len(index) == 0:
        return ""
    if axes is None or len(axes) != len(index):
        return f" at position {', '.join(str(i + 1) for i in index)} (counting from 1)"
    parts = [
        f"{word} {i + 1}" if labels is None else f"{word} {_label(labels[i])}"
        for i, (word, labels) in zip(index, axes, strict=True)
        if word
    ]
    return " at " + ", ".join(parts) if parts else ""


def _label(label: object) -> str:
    return repr(str(label)) if isinstance(label, str) else str(label)


def require(
    good: BoolArray, values: FloatArray, name: str, rule: str, axes: Axes | None = None
) -> None:
    """Refuse the first value that is not `good`."""
    if not good.all():
        index = tuple(int(i) for i in np.unravel_index(np.argmin(good), good.shape))
        shown = "a missing value" if np.isnan(values[index]) else f"{values[index]:,.10g}"
        raise InputError(f"{name}: found {shown}{place(index, axes)}; {rule}.")


def as_array(value: object, name: str) -> np.ndarray[Any, Any]:
    """An array of any type, within the size limit, and not yet copied."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), np.nan, value.data)
    if isinstance(value, Sequence):
        limits.check(len(value), limits.VALUES, f"{name}: number of values")
    try:
        array = np.asarray(value)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name}: needs numbers in rows of equal length ({error}).") from None
    limits.check(array.size, limits.VALUES, f"{name}: number of values")
    return array


def finite(value: object, name: str, axes: Axes | None = None) -> FloatArray:
    """A private copy of `value` as doubles, all of them finite."""
    array = as_array(value, name)
    if array.size == 0:
        raise InputError(f"{name}: is empty; it needs at least one number.")
    if array.dtype.kind not in "iuf":
        _refuse_other_than_numbers(np.asarray(value, dtype=object), name, axes)
    try:
        values = _copy(array)
    except (OverflowError, TypeError, ValueError):
        raise InputError(f"{name}: holds a value that is not an ordinary number.") from None
    if not -limits.MAGNITUDE <= values.min() <= values.max() <= limits.MAGNITUDE:
        rule = f"every value must be a finite number, at most {limits.MAGNITUDE:g} in size"
        require(np.abs(values) <= limits.MAGNITUDE, values, name, rule, axes)
    return values


def _copy(array: np.ndarray[Any, Any]) -> FloatArray:
    """Doubles in Fortran order. Transposing a large array piece by piece keeps it in the cache."""
    if array.ndim < 2 or array.flags.f_contiguous:
        return np.array(array, dtype=np.float64, order="F")
    values = np.empty(array.shape, order="F")
    for run in chunks(len(array), array[0].size):
        values[run] = array[run]
    return values


def _refuse_other_than_numbers(array: np.ndarray[Any, Any], name: str, axes: Axes | None) -> None:
    for index, item in np.ndenumerate(array):
        if isinstance(item, bool) or not isinstance(item, numbers.Real | Decimal):
            missing = item is None or type(item).__name__ == "NAType"
            shown = "a missing value" if missing else repr(item)[:60]
            raise InputError(f"{name}: found {shown}{place(index, axes)}; it needs numbers.")


def number(
    value: object, name: str, rule: str = "", accept: Callable[[float], bool] | None = None
) -> float:
    """One finite number that `accept` agrees to; `rule` says the same in words."""
    array = finite(value, name)
    if array.ndim:
        raise InputError(f"{name}: needs one number, not {array.size} in a list.")
    if accept and not accept(float(array)):
        raise InputError(f"{name}: found {float(array):,.10g}; it must be {rule}.")
    return float(array) + 0.0


def positive(value: object, name: str) -> float:
    return number(value, name, "positive", lambda x: x >= 1 / limits.MAGNITUDE)


def not_negative(value: object, name: str) -> float:
    return number(value, name, "0 or more", lambda x: x >= 0)


def whole(value: object, name: str, least: int, most: int) -> int:
    rule = f"a whole number from {least:,} to {most:,}"
    return int(number(value, name, rule, lambda x: least <= x <= most and x.is_integer()))


def level(value: object) -> float:
    """The coverage of an interval."""
    return number(value, "level", "between 0 and 1, such as 0.95", lambda x: 0 < x < 1)


def vector(value: object, name: str) -> FloatArray:
    """One number or a flat list of them."""
    values = np.atleast_1d(finite(value, name))
    if values.ndim > 1:
        raise InputError(f"{name}: needs a flat list of numbers, not shape {values.shape}.")
    return values


def option(value: object, name: str, known: Iterable[Word]) -> Word:
    """One of the `known` words, in any letter case."""
    words = {word.casefold(): word for word in known}
    if not isinstance(value, str) or value.strip().casefold() not in words:
        raise unknown(f"{name}: there is no", value, words.values())
    return words[value.strip().casefold()]


def shares(values: FloatArray, name: str) -> FloatArray:
    """Shares along the last axis that sum to 1 or 100 within 1%, made to sum to exactly 1."""
    require(values >= 0, values, name, "a share cannot be negative")
    total = values.sum(axis=-1, keepdims=True)
    near = (np.abs(total - 1) <= 0.01 + 1e-12) | (np.abs(total - 100) <= 1 + 1e-10)
    if not near.all():
        draw = int(np.argmin(near))
        where = f" in draw {draw + 1}" if total.size > 1 else ""
        raise InputError(
            f"{name}: they sum to {total.flat[draw]:,.6g}{where}; "
            "shares must sum to 1 or to 100, within 1%."
        )
    normalised: FloatArray = values / total
    return normalised
