"""Who pays for each part of the cost, and the confidential cuts from its list price.

No message here shows a cut, since messages end up in logs and reports.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from bdcea import checks
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.inputs.parts import OTHER

PAYERS = ("health", "patient", "society")
PriceCuts: TypeAlias = dict[str, dict[str, float]]
"""Shares of the list price, by strategy and then by part."""

_EXAMPLE = "{'Drug': {'Acquisition': share}}"


class Confidential(dict[str, Any]):
    """A dict that does not show its values when it is printed. `dict(it)` does."""

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: <confidential>" for name in self) + "}"


def _named(value: Any, name: str, needs: str) -> dict[str, Any]:
    if not isinstance(value, Mapping | pd.Series):
        raise InputError(f"{name}: found {type(value).__name__}; it needs {needs}.")
    names = labels.distinct(list(value.keys()), name)
    return dict(zip(names, (item for _, item in value.items()), strict=True))


def payers(value: Any, name: str) -> dict[str, str] | None:
    named = _named(value, name, "a payer by part, as {'Work lost': 'society'}")
    return {part: checks.option(x, f"{name} {part!r}", PAYERS) for part, x in named.items()} or None


def cuts(value: Any, name: str) -> PriceCuts | None:
    needs = f"a cut by strategy and part, as {_EXAMPLE}"
    checked = {
        strategy: Confidential(
            (part, _cut(cut, f"{name}: the cut in {part!r} for {strategy!r}"))
            for part, cut in _named(by_part, f"{name} for {strategy!r}", needs).items()
        )
        for strategy, by_part in _named(value, name, needs).items()
    }
    return {strategy: by_part for strategy, by_part in checked.items() if by_part} or None


def _cut(value: Any, place: str) -> float:
    try:
        cut: float | None = checks.number(value, place)
    except InputError:
        cut = None
    if cut is None:  # Raised here, so that no traceback holds the first message.
        raise InputError(f"{place} needs one number, which is a share of the list price.")
    if cut > 1:
        advice = " If it is a percentage, divide it by 100." * (cut <= 100)
        raise InputError(
            f"{place} is above 1. It is a share of the list price, and 1 is all of it.{advice}"
        )
    return cut


def part_named(part: object, parts: Collection[str], name: str) -> str:
    """The part's own name. `name` is the argument, for the error."""
    known = list(parts)
    if known == [OTHER] and labels.key(part) != labels.key(OTHER):
        raise InputError(
            f"{name}: names the part {labels.text(part)!r}, but the costs have no parts. Give "
            "`cost_parts`, or name a file's columns for them in `columns` or `arms`."
        )
    return known[labels.find(part, known, f"{name}: no part")]


def matched_payers(given: Mapping[str, str] | None, parts: Collection[str]) -> dict[str, str]:
    """The payer of every part."""
    named = {part_named(part, parts, "payers"): payer for part, payer in (given or {}).items()}
    return {part: named.get(part, "health") for part in parts}


def matched_cuts(
    given: PriceCuts | None, strategies: Sequence[str], parts: Collection[str]
) -> PriceCuts:
    """The cuts under the strategies' and parts' own names. None is ever left out."""
    return {
        strategies[labels.find(strategy, strategies, "price_cuts: no strategy")]: Confidential(
            (part_named(part, parts, "price_cuts"), cut) for part, cut in by_part.items()
        )
        for strategy, by_part in (given or {}).items()
    }


def severity(value: Any, name: str) -> float:
    """A weight, from a number or from what `shortfall()` returns."""
    if isinstance(value, pd.Series | Mapping) and "weight" in value:
        value = value["weight"]
    return checks.positive(value, name)
