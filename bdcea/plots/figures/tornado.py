"""One-way sensitivity."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.questions import sensitivity
from bdcea.tables import costing, terms


def tornado(
    context: Context, *, column: str | None = None, ranges: Mapping[str, Any] | None = None
) -> Chart:
    """The range of net benefit or of an impact as each setting moves alone."""
    table = sensitivity.sensitivity(context.result, column, ranges or {})
    if table.empty:
        raise InputError(f"tornado: there is nothing to draw. {sensitivity.left_out_text(table)}")
    context.note(costing.scenario_caveat(context.result, [ranges or {}]))
    panels = []
    for series in context.series():
        if series.name not in table.index.get_level_values(0):
            context.note(f"It is not defined for {series.name}.")
            continue
        rows = pd.DataFrame(table.xs(series.name))
        if _has_equal_bars(rows):
            rows = rows.drop("opportunity_cost_threshold")
            context.note("The threshold follows the willingness to pay, so one bar shows both.")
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
        base_case = marks.vertical(base, "Base case", Style(width=1.0))
        layers += [marks.zero(across=True), replace(base_case, direct=False)]
        across = context.statistic_axis(table.attrs["column"])
        panels.append(
            Panel(across, Axis("", marks.places(names, downwards=True)), layers, series.name)
        )
    context.note("Each label names the value that gives the lowest, and then the highest.")
    context.note_basis(table.attrs["column"])
    context.note(_left_out(table))
    return Chart(panels)


def _left_out(table: pd.DataFrame) -> str:
    """The settings that have no bar, in the figure's words."""
    unmoved = sensitivity.unmoved(table.attrs["column"])
    return " ".join(
        f"{terms.SETTINGS.get(name, name)} has no bar: "
        f"{'it changes nothing here' if why == unmoved else why}."
        for name, why in table.attrs["left_out"].items()
    )


def _has_equal_bars(rows: pd.DataFrame) -> bool:
    """While the threshold follows `wtp`, moving either over the same range is the same change."""
    pair = rows.reindex(["wtp", "opportunity_cost_threshold"])
    ends, places = pair[["low", "high"]].to_numpy(float), pair[["low_at", "high_at"]].to_numpy()
    return bool(np.allclose(ends[0], ends[1], rtol=1e-9, atol=0) and (places[0] == places[1]).all())
