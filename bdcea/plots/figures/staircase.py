"""The staircase of inequality, from need to opportunity cost."""

from dataclasses import replace

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Mark, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import equity


def staircase(context: Context) -> Chart:
    """Prevalence, eligibility, uptake, effect and the share of opportunity cost, by group."""
    result, groups = context.result, context.result.groups
    steps = equity.steps(result)
    involved = {s for series in context.series() for s in series.pair[:2]}
    shown = [at for at in range(len(result.strategies)) if at in involved - {steps.fallback}]

    def panel(title: str, axis: Axis, layers: list[Mark]) -> Panel:
        return Panel(
            replace(context.group_axis(), label=""), replace(axis, include=(0,)), layers, title
        )

    def shared(title: str, label: str, values: FloatArray) -> Panel:
        bars = marks.bars(title, np.arange(len(groups)), values, 0.8, Style("#8a9ba8"), groups)
        return panel(title, Axis(label, percent=True), [replace(bars, label=None)])

    def by_strategy(values: FloatArray) -> list[Mark]:
        if len(groups) * len(shown) > marks.MOST_BARS:
            x, style = np.arange(len(groups)), context.palette.strategy
            return [marks.line(result.strategies[s], "mean", x, values[s], style(s)) for s in shown]
        places = (marks.side_by_side(len(groups), len(shown), at) for at in range(len(shown)))
        return [
            marks.bars(
                result.strategies[s], x, values[s], thickness, context.palette.strategy(s), groups
            )
            for s, (x, thickness) in zip(shown, places, strict=True)
        ]

    context.note(f"Effects are over {steps.fallback_name}, and allow for adherence.")
    panels = [
        shared("1. Prevalence", "Of the group", steps.prevalence),
        shared("2. Eligibility", "Of those in need", steps.eligibility),
        panel("3. Uptake", Axis("Of those eligible", percent=True), by_strategy(steps.uptake)),
        panel("4. Effect", Axis(f"{context.units} per person treated"), by_strategy(steps.effect)),
        shared("5. Opportunity cost", "Share borne", steps.opportunity_cost),
    ]
    return Chart(panels, columns=3)
