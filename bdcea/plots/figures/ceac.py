"""Pairwise acceptability curves."""

from bdcea.plots import marks
from bdcea.plots.chart import Chart
from bdcea.plots.context import Context, probability_axis


def ceac(context: Context) -> Chart:
    """The probability that the first strategy of each comparison beats the second, taken alone."""
    context.need_draws("ceac")
    table = context.result.ceac
    curves = [
        marks.line(s.name, "probability", table.index, table[s.name], s.style)
        for s in context.series()
    ]
    axis = probability_axis("Probability cost-effective (pairwise)")
    return context.chart(context.wtp_axis(), axis, [*curves, context.wtp_rule()])
