"""The loss when strategies share the market."""

from typing import Any

from bdcea.plots import marks
from bdcea.plots.chart import Chart, Style
from bdcea.plots.context import Context


def market_loss(context: Context, shares: Any) -> Chart:
    """The expected loss with these market shares, over the least possible, which is the EVPI."""
    table = context.result.market_loss(shares)
    layers = [
        marks.line("Loss with these shares", "value", table.index, table["loss"], Style("#882255"))
    ]
    if context.result.n_draws > 1:
        layers.append(
            marks.line(
                "EVPI: everyone gets the best strategy",
                "value",
                table.index,
                table["evpi"],
                Style(dash="dashdot"),
            )
        )
    return context.chart(
        context.wtp_axis(), context.money_axis("Expected loss"), [*layers, context.wtp_rule()]
    )
