"""Whose costs a result counts, at what prices and with what weight, for figures and reports."""

from collections.abc import Iterable, Mapping

import pandas as pd

from bdcea import formats
from bdcea.analysis.base import ResultBase, state_of
from bdcea.inputs.outcomes import NOTE

CONFIDENTIAL = "Confidential: these results rest on a price cut, whose size is not shown."
IN_A_SCENARIO = "Confidential: a scenario rests on a price cut, whose size is not shown."
REVEALS = "Together with results at the cut price, this lets the cut be worked out."


def has_cuts(result: ResultBase) -> bool:
    return bool(state_of(result).price_cuts)


def has_parts(result: ResultBase) -> bool:
    return bool(state_of(result).outcomes.cost_parts)


def has_breakdown(result: ResultBase) -> bool:
    return has_parts(result) or bool(state_of(result).outcomes.other_outcomes)


def cut_parts(result: ResultBase) -> list[tuple[str, str]]:
    """The strategy and the part of each price cut."""
    cuts = state_of(result).costing.cuts
    return [(strategy, part) for strategy, by_part in cuts.items() for part in by_part]


def caveat(result: ResultBase) -> str | None:
    """What every summary, figure and report repeats."""
    notes = [state_of(result).outcomes.note, CONFIDENTIAL * has_cuts(result)]
    return " ".join(filter(None, notes)) or None


def scenario_caveat(result: ResultBase, scenarios: Iterable[object]) -> str:
    """For scenarios that have a price cut where the result has none; otherwise empty."""
    changes = (each for each in scenarios if isinstance(each, Mapping))
    has_cut = any(each.get("price_cuts") is not None for each in changes)
    return IN_A_SCENARIO * (has_cut and not has_cuts(result))


def caveat_of(table: pd.DataFrame) -> str:
    """The caveat that a table of scenarios carries; empty if it has none."""
    return str(table.attrs.get(NOTE, ""))


def departs_from_health(result: ResultBase) -> bool:
    """Whether net benefit is more than total health in another unit, even at one threshold."""
    state = state_of(result)
    return state.severity not in (None, 1) or state.all_counted is not state.all_funded


def basis(result: ResultBase) -> str:
    """Such as "£25,000 per QALY, with a severity weight of 1.2"."""
    state, words = state_of(result), valuation(result)
    price = f"{formats.money(state.wtp, state.currency)} per {formats.singular(state.unit)}"
    return f"{price}, with {words}" if words else price


def valuation(result: ResultBase) -> str:
    """What sets the cost-effectiveness results apart from the usual; empty if nothing does."""
    state = state_of(result)
    parts = ["societal costs"] * (state.perspective == "societal")
    if state.severity not in (None, 1):
        parts.append(f"a severity weight of {formats.exact(state.severity or 1)}")
    return formats.series(parts) if parts else ""
