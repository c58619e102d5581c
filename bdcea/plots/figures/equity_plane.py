"""The equity-efficiency impact plane."""

from typing import Any

from bdcea import checks
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.tables import equity
from bdcea.tables.terms import QUADRANTS, usual_eta

_ACROSS = {
    "equity_gain": "Equity gain ({units})",
    "gap_reduction": "Fall in the health gap ({units})",
    "sii": "Fall in the slope index ({units} per person)",
    "atkinson": "Fall in the Atkinson index",
    "gini": "Fall in the Gini index",
}


def equity_plane(
    context: Context, *, across: str | None = None, up: str = "health", others: Any = None
) -> Chart:
    """The effect on total health against the effect on inequality."""
    result = context.result
    across = equity.plane_measure(result, across)
    in_money = checks.option(up, "up", ["health", "money"]) == "money"
    worth, compared = result.wtp if in_money else 1.0, context.series(others)
    clouds, means, shares = [], [], []
    for series in compared:
        plane = equity.plane(series.result, series.pair, across)
        clouds += context.cloud(series, plane.fall, worth * plane.nhb, len(compared))
        means.append(context.mean(series, plane.mean_fall, worth * plane.mean_nhb, series.name))
        shares.append((series, plane.quadrant_shares))
    corners = context.quadrants(QUADRANTS, shares)
    welfare = (
        [marks.sloped(-worth, "Equal welfare", Style(dash="dashed", width=1.0))]
        if across == "equity_gain"
        else []
    )
    context.note_threshold()
    if across in ("equity_gain", result.welfare):
        context.note_eta()
    elif across == "atkinson":
        context.note(f"Atkinson η = {usual_eta(across)}.")
    context.note_differences(compared, with_eta=across in ("equity_gain", "atkinson", "gini"))
    if in_money:
        context.note_wtp()
    vertical = (
        f"Net monetary benefit ({result.currency})"
        if in_money
        else f"Net health benefit ({context.units})"
    )
    return context.chart(
        Axis(_ACROSS[across].format(units=context.units), include=(0,), padding=0.06),
        Axis(vertical, include=(0,)),
        [marks.zero(), marks.zero(across=True), *clouds, *means, *welfare, *corners],
    )
