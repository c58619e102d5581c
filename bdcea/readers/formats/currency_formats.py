"""The currency that a spreadsheet's number format shows."""

import re
import unicodedata

from bdcea.readers import numbers

_USUAL_SIGNS = {"GBP": "£", "USD": "$", "US$": "$", "EUR": "€", "kr.": "kr", "￥": "¥"}
_IN_LETTERS = re.compile(
    rf"{numbers.CURRENCY}|R|Rs\.?|RM|Rp|Kr\.?|Kč|Ft|lei|TL|S?Fr\.|KSh|Ksh|元|円"
    r"|BRL|MXN|ARS|CLP|COP|PLN|CZK|HUF|RON|ISK|TRY|ILS|KRW|SGD|HKD|TWD|THB|MYR|IDR|PHP|VND|PKR|BDT"
    r"|KES|UGX|TZS|NGN|GHS|ETB|MWK|ZMW|EGP|SAR|AED"
)
_BUILT_IN_DOLLARS = (5, 6, 7, 8, 42, 44)


def shown(sign: str) -> str:
    return _USUAL_SIGNS.get(sign.strip(), sign.strip())


def in_text(literal: str) -> str | None:
    """The currency in some text that a format puts beside its number.

    >>> [in_text(text) for text in (" kr.", "(R$ ", "£m", " QALYs")]
    ['kr', 'R$', '£', None]
    """
    text = literal.strip("()-−+ \xa0")
    if dollar := re.search(r"\b[A-Z]{1,3}\$", text):
        return shown(dollar[0])
    signs = [letter for letter in text if unicodedata.category(letter) == "Sc"]
    return shown(signs[0]) if signs else shown(text) if _IN_LETTERS.fullmatch(text) else None


def in_excel(number: int, code: str | None) -> str | None:
    """The currency of one of Excel's formats. A built-in one has a number but may have no code.

    >>> [in_excel(164, code) for code in ("[$CHF-807] 0", '0 "kr"', r"\\\\R\\\\$ 0", "[$-409]0_€")]
    ['CHF', 'kr', 'R$', None]
    """
    if code is None:
        return "$" if number in _BUILT_IN_DOLLARS else None
    if stated := re.search(r"\[\$([^\]-]+)", code):
        return shown(stated[1])
    # Colours and conditions stand in brackets, and _ and * turn the next letter into spacing.
    text = re.sub(r'\[[^\]]*\]|[_*].|["\\]|General|@', "", code)
    literals = re.split(r"[.,]*[#0?][#0?,.]*|;", text)
    return next(filter(None, map(in_text, literals)), None)
