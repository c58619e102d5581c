"""The probability of being best, across aversion to inequality."""

from bdcea.plots.chart import Chart
from bdcea.plots.context import Context, probability_axis


def equity_acceptability(context: Context) -> Chart:
    """Each strategy's probability of giving the most welfare of all, across η."""
    context.need_health("equity_acceptability")
    context.need_draws("equity_acceptability")
    curves = context.strategy_lines(context.result.p_best_by_eta, "probability")
    context.note_threshold()
    axis = probability_axis("Probability best of all strategies (joint)")
    return context.chart(context.eta_axis(), axis, [*curves, *context.eta_rules()])
