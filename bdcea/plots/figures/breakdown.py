"""The extra cost, part by part."""

from dataclasses import replace
from typing import Any

from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import costing

_PAYERS = {
    "health": ("Health service", "#3f6278"),
    "patient": ("Patients", "#f0d2a8"),
    "society": ("Society", "#7fb2d6"),
}


def breakdown(context: Context) -> Chart:
    """Each part's mean increment, coloured by its payer, in a panel for each comparison."""
    result = context.result
    if not costing.has_parts(result):
        raise InputError("breakdown: the costs have no parts to draw. Give `cost_parts`.")
    table = result.breakdown.dropna(subset="payer")
    sizes = table["increment"].abs().groupby(level="item", sort=False).max()
    names = list(context.leading(sizes, 25))
    ends = (min(0.0, table["increment"].min()), max(0.0, table["increment"].max()))
    across = replace(context.money_axis("Extra cost"), include=ends)
    panels = []
    for series in context.series():
        rows = table.xs(series.name).loc[names].assign(y=[-at for at in range(len(names))])
        layers = [marks.zero(across=True)]
        for payer, (label, color) in _PAYERS.items():
            if not (own := rows[rows["payer"] == payer]).empty:
                bars: dict[str, Any] = {"x2": 0, "thickness": 0.7, "text": own.index}
                x, y = own["increment"], own["y"]
                layers.append(
                    marks.mark("bars", label, "mean", x, y, Style(color), label=label, **bars)
                )
        down = Axis("", marks.places(names, downwards=True), include=(0.5, 0.5 - len(names)))
        panels.append(Panel(replace(across), down, layers, series.name))
    if result.perspective == "health" and table["payer"].nunique() > 1:
        context.note("Only the health service's costs count towards the ICER.")
    return Chart(panels, columns=2)
