"""The expected value of perfect information."""

from bdcea.plots import marks
from bdcea.plots.chart import Chart, Style
from bdcea.plots.context import Context


def evpi(context: Context) -> Chart:
    """What it is worth to remove all uncertainty, across willingness to pay."""
    context.need_draws("evpi")
    values = context.result.evpi
    curve = marks.line("EVPI", "value", values.index, values, Style(), legend=False)
    return context.chart(
        context.wtp_axis(),
        context.money_axis("Value of perfect information"),
        [curve, context.wtp_rule()],
    )
