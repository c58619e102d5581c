"""One-way sensitivity."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.questions import sensitivity
from bdcea.tables import terms


def tornado(
    context: Context, *, column: str | None = None, ranges: Mapping[str, Any] | None = None
) -> Chart:
    """The range of net benefit or of an impact as each setting moves alone."""
    table = sensitivity.sensitivity(context.result, column, ranges or {})
    left_out = sensitivity.left_out_text(table)
    if table.empty:
        raise InputError(f"tornado: there is nothing to draw. {left_out}")
    panels = []
    for series in context.series():
        if series.name not in table.index.get_level_values(0):
            context.note(f"It is not defined for {series.name}.")
            continue
        rows = table.xs(series.name)
        names = [
            f"{terms.SETTINGS.get(str(name), name)}: {row['low_at']} to {row['high_at']}"
            for name, row in rows.iterrows()
        ]
        base, y = rows["base"].iloc[0], -np.arange(len(rows))
        layers = [
            marks.mark(
                "bars",
                name,
                end,
                rows[end],
                y,
                Style(color),
                x2=base,
                thickness=0.7,
                text=names,
                label=name,
            )
            for end, name, color in (("low", "Lowest", "#e69f00"), ("high", "Highest", "#0072b2"))
        ]
        layers += [marks.zero(across=True), marks.vertical(base, "Base case", Style(width=1.0))]
        across = context.statistic_axis(table.attrs["column"])
        panels.append(
            Panel(across, Axis("", marks.places(names, downwards=True)), layers, series.name)
        )
    context.note("Each label names the value that gives the lowest, and then the highest.")
    context.note_basis(table.attrs["column"])
    context.note(left_out)
    return Chart(panels)
