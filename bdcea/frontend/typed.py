"""The one parser of numbers that people type: in a flag, in `analysis.toml` or in the app.

`30,000`, `£30,000`, `60%` and `60 %` mean what they say. What has two meanings is refused.
"""

import math
import re

from bdcea.errors import InputError, warn
from bdcea.readers.numbers import read

_POINT_BEFORE_THOUSANDS = re.compile(r"\D*[1-9]\d{0,2}\.\d{3}\D*")
_CLEARLY_DECIMAL = re.compile(r"\d{4}\.\d|\.(?:\d{1,2}|\d{4,})(?![\d.])")
_DECIMAL_COMMA = re.compile(r"[^\d.,]*\d+,\d+[^\d.,]*")
_IN_THREES = re.compile(r"\D*\d{1,3}(,\d{3})+(\.\d+)?\D*")


class Written(float):
    """A number that keeps its text, since that says more: a currency, or three decimals."""

    text: str


def _written(value: float, text: str) -> Written:
    number = Written(value)
    number.text = text
    return number


def toml_float(text: str) -> float:
    """TOML reads 9.000 as 9, where nine thousand may have been meant."""
    is_doubtful = _POINT_BEFORE_THOUSANDS.fullmatch(text) and text.endswith("0")
    return _written(float(text), text) if is_doubtful else float(text)


def check_amount(number: Written, name: str) -> None:
    if not currency_of(number):
        warn(
            f"{name}: {number.text} is read as {number:g}. If thousands were meant, write "
            f"{1000 * number:.0f}."
        )


def currency_of(number: Written) -> str:
    return read(number.text).currency


def _read(word: str, amount: bool) -> float | None:
    """None if it is not one number of that kind. Only an amount has thousands, or a currency."""
    word = re.sub(r"(?<=\d)_(?=\d)", "", word)
    cell = read(word)
    if math.isnan(cell.point) or re.fullmatch(r"0\d\d(\.\d*)?", word):
        return None
    if "%" in word if amount else cell.currency or "," in word:
        return None
    return _written(cell.point, word) if cell.currency else cell.point


def is_number(text: str) -> bool:
    return _read(text, True) is not None or _read(text, False) is not None


def _refuse_doubtful(word: str, name: str, amount: bool) -> None:
    if amount and "%" in word:
        raise InputError(
            f"{name}: found {word[:80]!r}; it needs numbers of people or money, not shares."
        )
    if amount and _POINT_BEFORE_THOUSANDS.fullmatch(word) and not math.isnan(x := read(word).point):
        fraction = f"{x:g}" if word.strip().endswith("0") else f"{x:.4f}"
        raise InputError(
            f"{name}: found {word!r}, whose point may mark thousands or decimals. Write "
            f"{1000 * x:.0f} or {fraction}."
        )


def number(text: str, name: str, amount: bool = False) -> float:
    """Exactly one number. An `amount` is money or people.

    >>> number("£4,400,000", "cost", amount=True), number("3.5 %", "discount")
    (4400000.0, 0.035)
    """
    _refuse_doubtful(text, name, amount)
    if (value := _read(text, amount)) is None:
        example = "12500 or 12,500" if amount else "0.5 or 50%"
        comma = " Write decimals with a point." * bool(_DECIMAL_COMMA.fullmatch(text))
        raise InputError(
            f"{name}: found {text[:80]!r}; it needs one number, such as {example}.{comma}"
        )
    return value


def text_of(value: float) -> str:
    """A number as text that `number` reads back exactly.

    >>> text_of(25_000.0), text_of(12.345)
    ('25000', '12.3450')
    """
    text = repr(float(value)).removesuffix(".0")
    return text + "0" * bool(_POINT_BEFORE_THOUSANDS.fullmatch(text))


def _between_commas(word: str, amount: bool) -> list[float]:
    """The numbers that its commas separate; none if any part is not one."""
    parts = [_read(part, amount) for part in word.split(",")]
    return [] if None in parts else [part for part in parts if part is not None]


def _two_readings(text: str) -> tuple[float, list[float]] | None:
    """For an amount such as 12,500: the one number, and the several, that it could be."""
    whole, parts = _read(text, True), _between_commas(text, True)
    is_both = " " not in text and _IN_THREES.fullmatch(text) and parts
    return (whole, parts) if whole is not None and is_both else None


def numbers(
    text: str, name: str, amount: bool = False, is_list: bool = False
) -> float | list[float]:
    """One number, or several. If it `is_list` by nature, a lone comma separates two.

    >>> numbers("0.2,0.3; 40 %", "uptake"), numbers("9,000 7,500", "size", amount=True)
    ([0.2, 0.3, 0.4], [9000.0, 7500.0])
    """
    text = re.sub(r"\s+(?=%)|(?<=[£$€])\s+(?=\d)|(?<=\d)\s+(?=€(?!\s*\d))", "", text.strip(" ,;"))
    words = [word for word in (word.strip(",") for word in re.split(r"[; \t\r\n]+", text)) if word]
    if amount and is_list and (both := _two_readings(text)) and len(both[1]) == 2:
        warn(
            f"{name}: {text!r} is read as two numbers. For one, write {both[0]:.0f}; for two, a "
            "space avoids the doubt."
        )
    values: list[float] = []
    shows_decimals = bool(_CLEARLY_DECIMAL.search(text)) and "%" not in text
    for word in words:
        for part in () if shows_decimals else (word, *word.split(",")):
            _refuse_doubtful(part, name, amount)
        whole, parts = _read(word, amount), _between_commas(word, amount)
        is_one_list = is_list and len(words) == 1
        if _DECIMAL_COMMA.fullmatch(word) and ("%" in word or not is_one_list):
            parts = parts if amount and len(word.partition(",")[2]) > 3 else []
        if whole is not None and not (parts and (is_one_list or not _IN_THREES.fullmatch(word))):
            parts = [whole]
        if not parts:
            values = []
            break
        values += parts
    if not values:
        raise InputError(
            f"{name}: found {text[:80]!r}; it needs numbers with a decimal point, such as 0.5. "
            "Put a space between them if they are whole, or have thousands separators."
        )
    return values[0] if len(values) == 1 else values


def people(text: str, groups: int, name: str) -> float | list[float]:
    """A total, or a count for each of the groups. A comma may separate groups or thousands.

    >>> people("12,500", 5, "recipients"), people("900,750,600,500", 4, "recipients")
    (12500.0, [900.0, 750.0, 600.0, 500.0])
    """
    if (both := _two_readings(text.strip())) is None:
        return numbers(text, name, amount=True, is_list=True)
    total, counts = both
    if len(counts) == groups < 4:
        warn(
            f"{name}: the comma in {text!r} is taken to separate the groups, which get "
            f"{' and '.join(f'{count:g}' for count in counts)} people. For a total, write "
            f"{total:.0f}; for groups, a space avoids the doubt."
        )
    return counts if len(counts) == groups or len(counts) >= 4 else total
