"""Numbers and named values as people type them in a flag or a field."""

import re
from collections.abc import Iterable
from typing import Any

from bdcea.errors import InputError, warn

_NUMBER = re.compile(r"[-+]?(?!0\d\d$)(\d+\.?\d*|\.\d+)(e[-+]?\d+)?%?", re.IGNORECASE)
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3}){1,3}(\.\d+)?")


def _number(word: str) -> float | None:
    word = re.sub(r"(?<=\d)_(?=\d)", "", word).replace("−", "-")
    if not _NUMBER.fullmatch(word):
        return None
    return float(word[:-1]) / 100 if word.endswith("%") else float(word)


def _all(words: list[str]) -> list[float]:
    """The words as numbers; none if any is not one."""
    parsed = [value for value in map(_number, words) if value is not None]
    return parsed if len(parsed) == len(words) else []


def _split(text: str) -> list[float]:
    return _all(re.split(r"[,;\s]+", text.strip(" ,;")))


def _with_thousands(text: str) -> list[float]:
    words = [word.rstrip(",") for word in re.split(r"[;\s]+", text.strip(" ,;"))]
    return _all([word.replace(",", "") if _GROUPED.fullmatch(word) else word for word in words])


def numbers(text: str, name: str) -> float | list[float]:
    """One number, or several.

    >>> numbers("9000, 7500; 40%", "shares")
    [9000.0, 7500.0, 0.4]
    """
    if not (values := _split(text)):
        raise InputError(
            f"{name}: found {text[:80]!r}; it needs numbers between commas or spaces, with a "
            "decimal point and no thousands separators."
        )
    if 1 < len(grouped := _with_thousands(text)) < len(values):
        warn(
            f"{name}: {text[:80]!r} is read as {len(values)} numbers, since each comma parts two. "
            f"For {len(grouped)}, write them with no thousands separators."
        )
    return values[0] if len(values) == 1 else values


def total(text: str, name: str) -> float:
    """One number, in which a comma can only separate thousands.

    >>> total("4,400,000", "programme_costs")
    4400000.0
    """
    if len(values := _with_thousands(text)) != 1 or "%" in text:
        raise InputError(f"{name}: found {text[:80]!r}; it needs one number, such as 12500.")
    return values[0]


def _refuse_percentages(text: str, name: str) -> None:
    if "%" in text:
        raise InputError(f"{name}: found {text[:80]!r}; it needs numbers of people, not shares.")


def people(text: str, groups: int, name: str) -> float | list[float]:
    """A total, or a count for each of the groups. A comma may separate groups or thousands.

    >>> people("12,500", 5, "recipients"), people("9,000 7,500", 2, "recipients")
    (12500.0, [9000.0, 7500.0])
    """
    _refuse_percentages(text, name)
    split, grouped = _split(text), _with_thousands(text)
    if grouped != split and len(grouped) in (1, groups):
        if len(split) == groups and len(split) < 4:
            counts = " and ".join(f"{count:g}" for count in split)
            warn(
                f"{name}: the comma in {text!r} is taken to separate the groups, which get "
                f"{counts} people. For a total, write {grouped[0]:.0f}; for groups, a space avoids "
                "the doubt."
            )
        elif not split or (len(split) != groups and (len(grouped) > 1 or len(split) < 4)):
            return grouped[0] if len(grouped) == 1 else grouped
    return numbers(text, name)


def sizes(text: str, name: str) -> float | list[float]:
    """A population's people, in all or by group. A comma before three digits marks thousands.

    >>> sizes("17,000,000", "size"), sizes("5000,4000", "size")
    (17000000.0, [5000.0, 4000.0])
    """
    _refuse_percentages(text, name)
    grouped = _with_thousands(text)
    return (grouped[0] if len(grouped) == 1 else grouped) or numbers(text, name)


def draws(text: str, name: str) -> float | list[float]:
    """One number, or draws of it. A lone comma would read a decimal as two draws."""
    if re.fullmatch(r"\d+,\d+", text):
        raise InputError(
            f"{name}: found {text!r}; write a decimal point, or a space between draws."
        )
    return numbers(text, name)


def by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """A name that is there several times gets a list.

    >>> by_name([("Sex", "F"), ("Age", "60"), ("Age", "70")])
    {'Sex': 'F', 'Age': ['60', '70']}
    """
    listed: dict[str, list[str]] = {}
    for name, value in pairs:
        listed.setdefault(name, []).append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in listed.items()}
