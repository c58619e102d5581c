"""The decision under aversion to risk."""

from typing import Any

from bdcea import formats
from bdcea.plots import marks
from bdcea.plots.chart import Chart, Mark, Panel
from bdcea.plots.context import Context


def risk_aversion(context: Context, r: Any) -> Chart:
    """Each comparison's certainty equivalent, and the value of information, for each r."""
    table, grid = context.result.risk_aversion(r), context.result.wtp_grid
    rates = table.index.unique("r")

    def curves(comparison: str, column: str) -> list[Mark]:
        rows = table.xs(comparison, level="comparison")
        return [
            marks.line(
                f"r = {formats.exact(rate)}",
                column,
                grid,
                rows.xs(rate)[column],
                context.palette.ordered(at, len(rates)),
            )
            for at, rate in enumerate(rates)
        ]

    compared = context.series()
    panels = [
        Panel(
            context.wtp_axis(),
            context.money_axis("Certainty equivalent"),
            [marks.zero(), *curves(series.name, "certainty_equivalent")],
            series.name,
        )
        for series in compared
    ]
    if context.result.n_draws > 1:
        value = curves(compared[0].name, "certainty_equivalent_evpi")
        panels.append(
            Panel(
                context.wtp_axis(),
                context.money_axis("Certainty equivalent"),
                value,
                "Perfect information",
            )
        )
    return Chart(panels, columns=2)
