"""One column of a table of scenarios."""

from dataclasses import replace

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.questions import sensitivity
from bdcea.tables import terms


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
    for at, series in enumerate(compared):
        rows = (comparison == series.name).to_numpy() & ~np.isnan(values)
        y, thickness = marks.side_by_side(len(names), len(compared), at)
        more = {"x2": 0, "thickness": thickness, "text": names[codes[rows]], "label": series.name}
        layers.append(
            marks.mark(
                "bars", series.name, column, values[rows], -y[codes[rows]], series.style, **more
            )
        )
    if sum(len(layer.x) for layer in layers[1:]) < len(table):
        context.note("Rows with no value, or for other comparisons, are not shown.")
    context.note("Settings that a scenario does not change are as follows.")
    context.note_basis(column)
    label = ", ".join(terms.SETTINGS.get(name, name) for name in keys.columns if name != "scenario")
    up = Axis(label, marks.places(list(names), downwards=True), include=(0.5, 0.5 - len(names)))
    return context.chart(replace(context.statistic_axis(column), include=(0,)), up, layers)


def _written(value: object) -> str:
    """A setting as people write it, with every digit so that two scenarios never share a name."""
    return formats.number(value, 15) if isinstance(value, float) else str(value)
