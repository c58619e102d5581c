"""Numbers as people read them, the same in the summary, the figures and the reports."""

import math
from collections.abc import Sequence

from bdcea.units import plural as plural
from bdcea.units import singular as singular

MINUS = "−"


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with thousands separators.

    >>> [number(x) for x in (20097.59, -166.67, 0.26094, 2.0, 1.884e-9, float("nan"))]
    ['20,098', '−167', '0.261', '2', '1.88e−09', 'n/a']
    """
    if math.isnan(value):
        return "n/a"
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits}g}".replace("-", MINUS)
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{places}f}"
    return (text.rstrip("0").rstrip(".") if places else text).replace("-", MINUS)


def rounded(value: float, digits: int = 3) -> str:
    """An estimate for a sentence, with no more than `digits` significant digits.

    >>> [rounded(x) for x in (12_637.2, -166.67, 0.0054961, 6_130_311, 999_999)]
    ['12,600', '−167', '0.0055', '6.13 million', '1 million']
    """
    value = float(f"{value:.{digits}g}")
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size <= abs(value) < 1e15:
            return f"{number(value / size, digits)} {word}"
    return number(value, digits)


def exact(value: float) -> str:
    """A setting as it was given, such as 10.95."""
    return number(value, 8)


def money(value: float, currency: str) -> str:
    """An amount with its sign in front of the currency, and pence when it is small.

    >>> money(-1234.5678, "£"), money(2.4145, "$"), money(30_000, "CHF")
    ('−£1,235', '$2.41', 'CHF 30,000')
    """
    if math.isnan(value):
        return "n/a"
    size = abs(value)
    amount = f"{size:.2f}" if 0.1 <= size < 100 and size != round(size) else number(size)
    return _priced(value, amount, currency)


def rounded_money(value: float, currency: str, digits: int = 3) -> str:
    """An estimate of an amount, for a sentence.

    >>> [rounded_money(x, "£") for x in (7_856.2, -15.13, 2.4, 4.4e6)]
    ['£7,860', '−£15', '£2.40', '£4.4 million']
    """
    size = abs(value)
    if digits == 3 and 0.1 <= size < 100:
        return money(round(value, 2 if size < 10 else 0), currency)
    return _priced(value, rounded(size, digits), currency)


def _priced(value: float, amount: str, currency: str) -> str:
    space = " " if currency[-1:].isalpha() else ""
    return f"{MINUS if value < 0 else ''}{currency}{space}{amount}"


def icer_text(icer: float, verdict: str, currency: str) -> str:
    """The ratio where it means something, and the verdict in place of a negative one.

    >>> icer_text(-5.0, "dominant", "£"), icer_text(1e5, "less effective, less costly", "£")
    ('dominant', 'ICER £100,000, cheaper and less effective')
    """
    if verdict in ("dominant", "dominated", "equivalent"):
        return verdict
    reverse = ", cheaper and less effective" if verdict.startswith("less") else ""
    return f"ICER {money(icer, currency)}{reverse}"


def percent(share: float) -> str:
    """A share, never rounded to all or to nothing.

    >>> [percent(p) for p in (0, 0.0004, 0.529, 0.9996, 1)]
    ['0%', '<0.1%', '52.9%', '>99.9%', '100%']
    """
    if math.isnan(share):
        return "n/a"
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1 - 1e-12:
        return ">99.9%"
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def chance(share: float, draws: int) -> str:
    """A probability from draws, for a table or a label. Draws cannot show a certainty.

    >>> [chance(p, 1_000) for p in (0, 0.529, 1)], chance(0, 60), chance(1, 60)
    (['<0.1%', '52.9%', '>99.9%'], 'no draw', 'all draws')
    """
    if math.isnan(share) or 0 < share < 1 - 1e-12:
        return percent(share)
    if draws >= 1_000:
        return ">99.9%" if share else "<0.1%"
    return "all draws" if share else "no draw"


def count(amount: float, thing: str) -> str:
    """A number of things.

    >>> count(1, "draw"), count(1_200, "strategy"), count(2, "person")
    ('1 draw', '1,200 strategies', '2 people')
    """
    shown = number(amount)
    return f"{shown} {singular(thing) if shown == '1' else plural(thing)}"


def series(items: Sequence[str]) -> str:
    """Items in a sentence.

    >>> series(["A", "B", "C"])
    'A, B and C'
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
