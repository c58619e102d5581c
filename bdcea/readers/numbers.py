"""Numbers as people write them: 1,234.5 or 1.234,5 or (£1 234)."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray, IntArray

PLAIN = re.compile(r" *[-+]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)? *")
CURRENCY = (
    r"(?:US|CA|AU|NZ|C|A|R)?\$|[£€¥₹]|GBP|EUR|USD|CAD|AUD|NZD|CHF|SEK|NOK|DKK|INR|CNY|JPY|ZAR"
    r"|kr\.?|zł"
)
_WRITTEN = re.compile(
    rf"""(?P<first>{CURRENCY})?\s*(?P<open>\()?\s*(?P<sign>[-+−–])?\s*
    (?P<before>{CURRENCY})?\s*(?P<inner>[-+−–])?\s*
    (?P<digits>[0-9.,][0-9.,'’\s]*?)(?P<power>e[-+−]?[0-9]{{1,3}})?\s*
    (?P<after>{CURRENCY}|%)?\s*(?P<close>\))?\s*(?P<last>{CURRENCY})?""",
    re.VERBOSE | re.IGNORECASE,
)
_ACCOUNTING_ZERO = re.compile(rf"({CURRENCY})\s*[-–]|[-–]\s*({CURRENCY})")
_SPACER = re.compile(r"['’\s]")
_WITH_MARK = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:(?:{re.escape(other)}[0-9]{{2}})*"
        rf"(?:{re.escape(other)}[0-9]{{3}})+|(?:['’\s][0-9]{{3}})+))(?:{re.escape(mark)}[0-9]*)?"
    )
    for mark, other in ((".", ","), (",", "."))
}


class Reading(NamedTuple):
    """What a cell says if the decimal mark is a point, and if it is a comma; NaN if it cannot."""

    point: float
    comma: float
    currency: str = ""


_NOT_A_NUMBER = Reading(math.nan, math.nan)


def read(cell: str) -> Reading:
    """
    >>> read("1,234")
    Reading(point=1234.0, comma=1.234, currency='')
    >>> read("(1.234,50 €)")
    Reading(point=nan, comma=-1234.5, currency='€')
    """
    text = " ".join(cell.split()).removeprefix("'")
    if zero := _ACCOUNTING_ZERO.fullmatch(text):
        return Reading(0.0, 0.0, zero[1] or zero[2])
    found = _WRITTEN.fullmatch(text) if len(text) < 400 else None
    if not found or bool(found["open"]) != bool(found["close"]):
        return _NOT_A_NUMBER
    signs = [sign for sign in found.group("open", "sign", "inner") if sign]
    units = [unit for unit in found.group("first", "before", "after", "last") if unit]
    if len(signs) > 1 or len(units) > 1 or not re.search("[0-9]", found["digits"]):
        return _NOT_A_NUMBER
    power = int((found["power"] or "e0")[1:].replace("−", "-")) - 2 * (units == ["%"])
    sign = "-" if signs and signs != ["+"] else ""
    currency = "".join(units).strip("%")

    def value(mark: str, other: str) -> float:
        digits = found["digits"]
        if not _WITH_MARK[mark].fullmatch(digits) or (found["power"] and other in digits):
            return math.nan
        return float(
            f"{sign}{_SPACER.sub('', digits).replace(other, '').replace(mark, '.')}e{power}"
        )

    point, comma = value(".", ","), value(",", ".")
    if currency in ("£", "$") and not math.isnan(point) and point != comma:
        comma = math.nan  # "£1,234" is never a pound and a bit.
    return Reading(point, comma, currency)


class Readings(NamedTuple):
    """What many texts say, under each decimal mark."""

    point: FloatArray
    comma: FloatArray
    shape: IntArray
    """For each text, its place in `shapes`."""
    shapes: list[str]
    """The distinct texts, once every digit is a 1."""

    def likely_mark(self) -> str:
        """The mark under which more of the texts are numbers."""
        return "," if np.isnan(self.point).sum() > np.isnan(self.comma).sum() else "."


_DIGITS_TO_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
_NOT_DIGITS = bytes(set(range(256)) - set(b"0123456789\0"))
_MOST_DIGITS = 15  # Up to here, a whole number over a power of ten is rounded correctly.


def read_all(texts: Sequence[str]) -> Readings:
    """As `read` on each text, but fast: it runs once for each shape, such as "£1,111.11".

    >>> read_all(["1,250", "0,250", "(£3.50)", "x"])[:2]
    (array([1250. ,    nan,   -3.5,    nan]), array([1.25, 0.25,  nan,  nan]))
    """
    if not len(texts):
        return Readings(np.empty(0), np.empty(0), np.empty(0, np.intp), [])
    joined = "\0".join(texts).encode(errors="replace")
    if joined.count(0) >= len(texts):
        return read_all([text.replace("\0", "?") for text in texts])
    ones = joined.translate(_DIGITS_TO_ONES).decode().split("\0")
    shape, distinct = pd.factorize(np.array(ones, dtype=object))
    shapes: list[str] = distinct.tolist()
    meanings, counts, has_power, are_grouped = map(np.array, zip(*map(_facts, shapes), strict=True))
    is_number = ~np.isnan(meanings).all(axis=1)
    quick = is_number & ~has_power & (counts <= _MOST_DIGITS)

    values = np.full((2, len(texts)), np.nan)
    if quick.any():
        digits = b"0" + joined.translate(None, _NOT_DIGITS).replace(b"\0", b" 0")
        whole = np.fromstring(digits, np.int64, sep=" ")
        counts = np.where(quick, counts, 1)
        leading_zero = whole < (10.0 ** (counts - 1))[shape]
        for row, grouped in enumerate(are_grouped.T):
            sample = np.where(quick, meanings[:, row], np.nan)
            with np.errstate(all="ignore"):
                places = np.round(np.log10((10.0**counts - 1) / 9 / np.abs(sample)))
            scale = np.where(sample == 0, 1, np.sign(sample) * 10.0**places)
            values[row] = np.where(grouped[shape] & leading_zero, np.nan, whole / scale[shape])
    for at in np.flatnonzero(is_number & ~quick):
        cells = np.flatnonzero(shape == at)
        values[:, cells] = _one_by_one(
            [texts[cell] for cell in cells.tolist()], shapes[at], meanings[at]
        )
    return Readings(values[0], values[1], shape, shapes)


class _Facts(NamedTuple):
    """What a shape tells of every text that has it. Pairs are for a point, and then a comma."""

    meanings: tuple[float, float]
    digits: int
    has_power: bool
    are_grouped: tuple[bool, ...]


@lru_cache(maxsize=4096)
def _facts(shape: str) -> _Facts:
    has_power = bool(re.search(r"[1.,][eE][-+−]?1", shape))
    are_grouped = tuple(bool(re.search(rf"1[{separator}'’\s]1", shape)) for separator in ",.")
    return _Facts(read(shape)[:2], shape.count("1"), has_power, are_grouped)


def _one_by_one(texts: list[str], shape: str, meaning: FloatArray) -> FloatArray:
    """[mark, text] for texts of one shape."""
    if not PLAIN.fullmatch(shape.replace(",", ".")) or not np.isnan(meaning).any():
        return np.array([read(text)[:2] for text in texts]).T
    values = np.array(" ".join(texts).replace(",", ".").split(), float)
    return np.where(np.isnan(meaning)[:, None], np.nan, values)


@lru_cache(maxsize=1024)
def currency_of(text: str) -> str:
    return read(text).currency.upper()
