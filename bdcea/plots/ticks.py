"""Round places for ticks, and text that says each one's whole value."""

import math
from collections.abc import Sequence

from bdcea.formats import MINUS
from bdcea.plots.text import width

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"))
SMALLEST_PLAIN, LARGEST_NAMED = 1e-5, 1e15
"""An axis whose values are all below the first, or reach the second, uses powers of ten."""


def round_places(low: float, high: float, most: int) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten that cut the range into at most `most` steps."""
    if not high > low:
        return [low]
    rough = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(m * decade for m in (1, 2, 5, 10) if m * decade >= rough * 0.999)
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


def tick_texts(places: Sequence[float], percent: bool = False) -> list[str]:
    """The text of an axis's ticks.

    >>> tick_texts([0, 5e8, 1e9, 1.5e9]), tick_texts([-0.005, 0, 0.01]), tick_texts([0.25], True)
    (['0', '500M', '1B', '1.5B'], ['−0.005', '0', '0.010'], ['25%'])
    >>> tick_texts([0, 20_000]), tick_texts([0, 2.5e-7])
    (['0', '20,000'], ['0', '2.5×10⁻⁷'])
    """
    values = [float(place) * (100 if percent else 1) for place in places]
    largest = max(map(abs, values), default=0.0)
    # A locator's arithmetic can leave a rounding error where 0 belongs.
    values = [0.0 if abs(value) < 1e-14 * largest else value for value in values]
    if not SMALLEST_PLAIN <= largest < LARGEST_NAMED:
        texts = [_with_power(value) for value in values]
    elif largest >= 1e6:
        texts = [_with_suffix(value) for value in values]
    else:
        decimals = max(len(_digits(value).partition(".")[2]) for value in values)
        texts = [f"{value:,.{decimals}f}" if value else "0" for value in values]
    return [text.replace("-", MINUS) + "%" * percent for text in texts]


def _digits(value: float) -> str:
    """Up to 13 significant digits, without an exponent or trailing zeros."""
    decimals = max(1, 12 - math.floor(math.log10(abs(value)))) if value else 1
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def _with_suffix(value: float) -> str:
    for unit, suffix in _SUFFIXES:
        if abs(value) >= unit * (1 - 1e-13):
            return _digits(value / unit) + suffix
    return _digits(value)


def _with_power(value: float) -> str:
    if not value:
        return "0"
    mantissa, power = f"{value:.12e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.')}×10{str(int(power)).translate(_SUPERSCRIPT)}"


def most_steps(
    span: Sequence[float], length: float, size: float, percent: bool, upright: bool
) -> int:
    """How many steps an axis `length` points long can have before its ticks' text crowds."""
    low, high = sorted(span)
    for most in range(8, 1, -1):
        places = round_places(low, high, most)
        if len(places) < 2:  # One tick gives no scale.
            return most + 1
        widest = 1.6 * size if upright else max(width(t, size) for t in tick_texts(places, percent))
        if (places[1] - places[0]) / (high - low) * length > widest + 0.8 * size:
            return most
    return 2
