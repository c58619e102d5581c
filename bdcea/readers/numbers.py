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


class ParsedText(NamedTuple):
    """What a cell says if the decimal mark is a point, and if it is a comma; NaN if it cannot."""

    point: float
    comma: float
    currency: str = ""


_NOT_A_NUMBER = ParsedText(math.nan, math.nan)


def read(cell: str) -> ParsedText:
    """
    >>> read("1,234")
    ParsedText(point=1234.0, comma=1.234, currency='')
    >>> read("(1.234,50 €)")
    ParsedText(point=nan, comma=-1234.5, currency='€')
    """
    text = " ".join(cell.split()).removeprefix("'")
    if zero := _ACCOUNTING_ZERO.fullmatch(text):
        return ParsedText(0.0, 0.0, zero[1] or zero[2])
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
    if currency in ("£", "$") and re.fullmatch(r"\d{1,3}[.,]\d{3}", found["digits"].strip()):
        comma = math.nan  # "£1,234" is never a little over £1.
    return ParsedText(point, comma, currency)


class ParsedTexts(NamedTuple):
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


def read_all(texts: Sequence[str]) -> ParsedTexts:
    """As `read` on each text, but the texts of one shape, such as "£1,111.11", are read together.

    >>> read_all(["1,250", "0,250", "(£3.50)", "x"])[:2]
    (array([1250. ,    nan,   -3.5,    nan]), array([1.25, 0.25,  nan,  nan]))
    """
    if not len(texts):
        return ParsedTexts(np.empty(0), np.empty(0), np.empty(0, np.intp), [])
    joined = "\0".join(texts).encode(errors="replace")
    if joined.count(0) >= len(texts):
        return read_all([text.replace("\0", "?") for text in texts])
    ones = joined.translate(_DIGITS_TO_ONES).decode().split("\0")
    shape, shapes = pd.factorize(np.array(ones, dtype=object))
    places = np.split(np.argsort(shape, kind="stable"), np.bincount(shape).cumsum()[:-1])
    values, cells = np.full((2, len(texts)), np.nan), np.array(texts, dtype=object)
    for own, form in zip(places, shapes, strict=True):
        for row, mark in enumerate(".,"):
            if not math.isnan(sample := _read_shape(form)[row]):
                values[row, own] = _of_one_shape(cells[own].tolist(), form, mark, sample)
    return ParsedTexts(values[0], values[1], shape, shapes.tolist())


@lru_cache(maxsize=4096)
def _read_shape(shape: str) -> tuple[float, float]:
    return read(shape)[:2]


def _of_one_shape(texts: list[str], shape: str, mark: str, sample: float) -> FloatArray:
    """`sample` is what the shape itself says under the decimal mark, which gives the sign."""
    found = _WRITTEN.fullmatch(shape)
    if not found or not sample or "%" in shape:
        return np.array([read(text)[mark == ","] for text in texts])
    start, stop = found.start("digits"), max(found.end("digits"), found.end("power"))
    before, after = shape[:start], shape[stop:]  # These have no digits, so every text has them.
    digits = "\0".join(texts).removesuffix(after)[start:].replace(f"{after}\0{before}", "\0")
    separators = set(found["digits"].strip()) - {"1", mark}
    for separator in separators:
        digits = digits.replace(separator, "")
    values = np.array(digits.replace(mark, ".").replace("−", "-").split("\0"), float)
    if separators and "\x000" in f"\0{digits}":  # Thousands do not start with 0.
        values[[text[start] == "0" for text in texts]] = np.nan
    return values if sample > 0 else -values


@lru_cache(maxsize=1024)
def currency_of(text: str) -> str:
    return read(text).currency.upper()
