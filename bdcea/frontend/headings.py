"""A result's tables as people read them: headed in words with units, and with rounded numbers."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.record.questions import TABLES
from bdcea.result import DCEA
from bdcea.tables import terms
from bdcea.tables.headings import OBJECTIVES, heading, units

_TOTALS = {
    "effect": "Effect ({effect})",
    "cost": "Cost ({cost})",
    "net_benefit": "Net benefit ({cost})",
}
_BY_TABLE = {
    "totals": _TOTALS,
    "frontier": _TOTALS | {"icer": "ICER against the last on the frontier ({ratio})"},
    "decision": {"evpi": "Value of perfect information", "unit": "Its unit"},
    "by_group": {"weight": "Equity weight"},
    "inequality": {"index": "Index", "change": "Change (a fall is less inequality)"},
    "quadrants": {
        "win-win": "Health rises, equity improves",
        "win-lose": "Health rises, equity worsens",
        "lose-win": "Health falls, equity improves",
        "lose-lose": "Health falls, equity worsens",
        "neutral": "One is unchanged",
    },
    "trade_off": {
        "favoured": "Favoured, as η rises",
        "critical_eta": "η at which the verdict turns",
        "equity_weighted_icer": "Equity-weighted ICER ({ratio})",
        "threshold_weight": "Weight on the threshold",
    },
    "headroom": {
        "cost_effectiveness": "For cost-effectiveness ({treated})",
        "health": "For total health ({treated})",
        "welfare": "For welfare ({treated})",
    },
    "breakdown": {
        "item": "Part or outcome",
        "increment": "Increment",
        "share": "Share of the parts' absolute increments",
        "cost_per_unit": "Extra cost for each unit ({money})",
    },
    "switching_values": {
        "value": "Switching value",
        "from": "Best just below",
        "to": "Best just above",
        "p_from": "Probability that the first is best",
        "p_to": "Probability that the second is best",
    },
}
_CELLS = {
    "objective": OBJECTIVES,
    "setting": {
        "eta": "Inequality aversion, η",
        "opportunity_cost_threshold": "Opportunity cost threshold ({ratio})",
    },
    "quadrant_by": terms.STATISTICS,
    "index": {
        "sii": "Slope index ({baseline} per person)",
        "rii": "Relative index",
        "gap": "Gap between the end fifths ({baseline})",
        "concentration": "Concentration index",
        "gini": "Gini index",
        "atkinson": "Atkinson index",
        "kolm": "Kolm index ({baseline} per person)",
    },
}
"""Columns whose cells are the library's names too."""


def _cell(value: Any, write: Callable[[float], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else ""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "n/a"
    if isinstance(value, int | float):
        return write(value)
    return str(value)


def _digits_to_tell_apart(values: "pd.Series[float]") -> int:
    """Totals can be large beside their differences, which need three digits of their own.

    >>> _digits_to_tell_apart(pd.Series([15.9361, 15.9416, 15.9447]))
    7
    """
    steps = values.dropna().sort_values().diff()
    if not (steps > 0).any():
        return 4
    return min(max(4, 3 + math.ceil(math.log10(values.abs().max() / steps[steps > 0].min()))), 8)


def _writer(result: DCEA, table: str, column: str) -> Callable[[float], str]:
    if table == "quadrants" or (column.startswith("p_") and table != "shortfall"):
        return partial(formats.chance, draws=result.n_draws)
    if column.startswith(("p_", "share_")):
        return formats.percent
    return partial(formats.number, digits=4)


def worded(
    result: DCEA, table: str, frame: pd.DataFrame, objective: str = "cost_effectiveness"
) -> pd.DataFrame:
    """The table as text. Its index becomes the first columns, which `attrs["labels"]` counts."""
    labelled = any(frame.index.names)
    flat, in_units = frame.reset_index(drop=not labelled), units(result, objective)
    own = TABLES[table].columns if table in TABLES else _BY_TABLE.get(table, {})
    if {"verdict", "icer"} <= set(flat):  # A negative ratio means nothing.
        flat["icer"] = flat["icer"].where(flat["icer"] > 0)
    columns = []
    for name in map(str, flat):
        write = _writer(result, table, name)
        if table in ("totals", "frontier") and name in ("effect", "cost"):
            write = partial(formats.number, digits=_digits_to_tell_apart(flat[name]))
        words = {key: text.format_map(in_units) for key, text in _CELLS.get(name, {}).items()}
        cells = [words.get(value) or _cell(value, write) for value in flat[name].tolist()]
        columns.append(pd.Series(cells, name=heading(result, own, name, objective), dtype=object))
    shown = pd.concat(columns, axis=1)
    shown.attrs["labels"] = frame.index.nlevels if labelled else 0
    return shown


def transposed(cells: pd.DataFrame) -> pd.DataFrame:
    """A worded table with a row for each of its columns, which suits one that is wide and short."""
    labels = cells.attrs["labels"]
    names = [", ".join(row) for row in cells.iloc[:, :labels].to_numpy()] if labels else ["Value"]
    shown = cells.iloc[:, labels:].T.set_axis(names, axis=1)
    shown = shown.reset_index(names="Measure", allow_duplicates=True)
    shown.attrs = {"labels": 1}
    return shown
