"""Warnings about a currency or a unit that would make a result read wrongly."""

from bdcea import formats, units
from bdcea.errors import warn


class _Default(int):
    """A number that can be told, by its identity, from the same number typed by the user."""


class _DefaultText(str):
    """Likewise for text."""


DEFAULT_WTP = _Default(25_000)
DEFAULT_CURRENCY, DEFAULT_UNIT = _DefaultText("£"), _DefaultText("QALY")
_POUNDS = ("£", "gbp", "gb£", "uk£", "pound", "pounds", "sterling", "pounds sterling")


def is_pounds(currency: str) -> bool:
    return currency.casefold() in _POUNDS


def check_default_wtp(currency: str) -> None:
    """For a result whose willingness to pay was left at the default."""
    if not is_pounds(currency):
        warn(
            f"wtp: is still the default of {DEFAULT_WTP:,}, which is meant in pounds, and is now "
            f"taken as {formats.money(DEFAULT_WTP, currency)}. Give the wtp that applies."
        )


def check_unit(unit: str) -> None:
    if units.is_burden(unit):
        warn(
            f"unit: are the effects {unit!r} incurred, or averted? More effect is taken to be "
            f"better, so they are read as {units.plural(unit)}. If so, give the unit as "
            f"{units.singular(unit)!r}. If they are incurred, turn their sign too."
        )
