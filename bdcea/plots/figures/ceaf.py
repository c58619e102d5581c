"""The probability of being best, and the acceptability frontier."""

import numpy as np

from bdcea.plots import marks
from bdcea.plots.chart import INK, Chart, Style
from bdcea.plots.context import Context, probability_axis

_RINGS = 16
"""About this many rings span the axis."""
_FRONTIER = "Frontier: highest expected net benefit"


def ceaf(context: Context) -> Chart:
    """Each strategy's probability of being the best of all, with the frontier marked."""
    context.need_draws("ceaf")
    chosen = context.result.ceaf
    wtp, ringed = chosen.index.to_numpy(), []
    starts = np.flatnonzero(chosen["best"] != chosen["best"].shift())
    # Rings leave the curves in view. Each stretch of the frontier gets one, however short it is.
    for stretch in np.split(np.arange(len(wtp)), starts[1:]):
        low, high = wtp[stretch[[0, -1]]]
        count = max(1, round(_RINGS * (high - low) / (np.ptp(wtp) or 1)))
        targets = low + (high - low) * (np.arange(count) + 0.5) / count
        ringed += list(np.unique(np.abs(wtp[:, None] - targets).argmin(axis=0)))
    rings = chosen.iloc[ringed]
    frontier = marks.mark(
        "points",
        _FRONTIER,
        "frontier",
        rings.index,
        rings["probability"],
        Style(INK, width=1.2, size=7.5, hollow=True),
        text=rings["best"],
        label=_FRONTIER,
        reference=True,
    )
    curves = context.strategy_lines(context.result.p_best, "probability")
    axis = probability_axis("Probability best of all strategies (joint)")
    return context.chart(context.wtp_axis(), axis, [frontier, *curves, context.wtp_rule()])
