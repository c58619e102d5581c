"""What aversion to inequality implies for each group."""

from dataclasses import replace

from bdcea.arrays import evenly
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.tables import equity

_MOST_IN_LEGEND = 20


def equity_weights(context: Context) -> Chart:
    """The weight of a gain to each group, across η."""
    etas, weights = equity.weights_by_eta(context.result)
    groups = context.result.groups
    shown = evenly(len(groups), _MOST_IN_LEGEND)
    if len(shown) < len(groups):
        context.note(f"{len(shown)} of {len(groups):,} groups are shown, evenly spread.")
    curves = [
        marks.line(
            groups[g], "weight", etas, weights[:, g], context.palette.ordered(at, len(shown))
        )
        for at, g in enumerate(shown)
    ]
    curves = [replace(curve, direct=True) for curve in curves]
    axis = Axis("Weight of a gain (population mean = 1)", include=(0,))
    return context.chart(context.eta_axis(), axis, [*curves, *context.eta_rules()])
