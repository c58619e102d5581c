"""The probability of being best, and the acceptability frontier."""

from bdcea.plots import marks
from bdcea.plots.chart import Chart, Style
from bdcea.plots.context import Context, probability_axis


def ceaf(context: Context) -> Chart:
    """Each strategy's probability of being the best of all, with the frontier highlighted."""
    context.need_draws("ceaf")
    chosen = context.result.ceaf
    stretches = chosen.groupby((chosen["best"] != chosen["best"].shift()).cumsum())
    wide = Style("#f0c93a", width=6.0, opacity=0.55, size=13.0)
    name = "Frontier: highest expected net benefit"
    frontier = [
        marks.line(name, "frontier", part.index, part["probability"], wide) for _, part in stretches
    ]
    curves = context.strategy_lines(context.result.p_best, "probability")
    axis = probability_axis("Probability best of all strategies (joint)")
    return context.chart(context.wtp_axis(), axis, [*frontier, *curves, context.wtp_rule()])
