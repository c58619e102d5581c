"""One column of a table of scenarios."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import INK, Axis, Chart, Mark, Style
from bdcea.plots.context import Context
from bdcea.questions import sensitivity
from bdcea.tables import costing, terms

_VERDICTS = {
    "cost_effectiveness": "cost-effectiveness",
    "health": "total health",
    "gap": "the gap",
    "equity": "equity",
    "welfare": "welfare",
    "best": "the best strategy",
}


def scenarios(context: Context, table: pd.DataFrame, *, column: str | None = None) -> Chart:
    """Each scenario's value for each comparison."""
    if (
        not isinstance(table, pd.DataFrame)
        or table.index.names[-1] != "comparison"
        or table.index.nlevels < 2
    ):
        raise InputError("table: needs what result.scenarios() or result.sweep() returned.")
    numeric = map(str, table.select_dtypes("number").columns)
    column = checks.option(column or sensitivity.usual_column(context.result), "column", numeric)
    keys, compared = table.index.to_frame(index=False), context.series()
    comparison = keys.pop("comparison")
    codes, names = pd.factorize(keys.map(_written).agg(", ".join, axis=1))
    layers, values = [marks.zero(across=True)], table[column].to_numpy()
    turns, turned = table.get("turns", pd.Series("", table.index)).to_numpy(object), []
    for at, series in enumerate(compared):
        rows = (comparison == series.name).to_numpy() & ~np.isnan(values)
        y, thickness = marks.side_by_side(len(names), len(compared), at)
        turned.append((y[codes[rows]], values[rows], turns[rows]))
        more = {"x2": 0, "thickness": thickness, "text": names[codes[rows]], "label": series.name}
        layers.append(
            marks.mark(
                "bars", series.name, column, values[rows], -y[codes[rows]], series.style, **more
            )
        )
    if sum(len(layer.x) for layer in layers[1:]) < len(table):
        context.note("Rows with no value, or for other comparisons, are not shown.")
    y, values, turns = map(np.concatenate, zip(*turned, strict=True))
    layers += _turns(y, values, turns, column, context)
    context.note("Settings that a scenario does not change are as follows.")
    context.note_basis(column.removesuffix("_change"))
    context.note(costing.caveat_of(table))
    label = ", ".join(terms.SETTINGS.get(name, name) for name in keys.columns if name != "scenario")
    up = Axis(label, marks.places(list(names), downwards=True), include=(0.5, 0.5 - len(names)))
    across = replace(context.statistic_axis(column.removesuffix("_change")), include=(0,))
    if column.endswith("_change"):
        across = replace(across, label=f"{across.label}, less the base case's")
    return context.chart(across, up, layers)


def _turns(y: Any, values: Any, turns: Any, column: str, context: Context) -> list[Mark]:
    """A point at the end of each bar whose scenario has another verdict than the base case."""
    statistic = column.removesuffix("_change")
    own = next((name for name, each in terms.TORNADOES.items() if each == statistic), "icer")
    own = "cost_effectiveness" if own == "icer" else own
    named = [
        set(filter(None, text.split(", "))) if isinstance(text, str) else set() for text in turns
    ]
    others = [
        words for name, words in _VERDICTS.items() if any(name in n for n in named if own not in n)
    ]
    kinds = {
        f"Turns the verdict on {_VERDICTS[own]}": [own in each for each in named],
        "Turns another verdict": [bool(each) and own not in each for each in named],
    }
    if others:
        context.note(f"The other verdicts that turn are on {formats.series(others)}.")
    points = []
    for hollow, (label, rows) in enumerate(kinds.items()):
        style = Style(INK, marker="diamond", size=7.0, hollow=bool(hollow))
        if any(rows):
            points.append(
                marks.mark("points", label, "turn", values[rows], -y[rows], style, label=label)
            )
    return points


def _written(value: object) -> str:
    """A setting as people write it, with every digit so that two scenarios never share a name."""
    return formats.number(value, 15) if isinstance(value, float) else str(value)
