"""The cost-effectiveness plane."""

from dataclasses import replace

from bdcea.formats import icer_text
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.tables import uncertainty


def ce_plane(
    context: Context, *, contours: bool = False, ellipses: bool = False, quadrants: bool = False
) -> Chart:
    """Each comparison's draws and mean, with its ICER and the line of willingness to pay."""
    result, compared = context.result, context.series()
    if contours or ellipses or quadrants:
        context.need_draws("ce_plane with contours, ellipses or quadrants")
    clouds, outlines, means, shares = [], [], [], []
    rows = result.incremental.to_dict("records")
    for series, row in zip(compared, rows, strict=True):
        draws = uncertainty.cloud(result, series.pair)
        clouds += context.cloud(series, draws.effect, draws.cost, len(compared))
        label = f"{series.name}: {icer_text(row['icer'], row['verdict'], result.currency)}"
        means.append(context.mean(series, row["effect"], row["cost"], label))
        shares.append((series, draws.quadrant_shares()))
        for wanted, trace, words in (
            (contours, draws.contours, "Contours hold 50% and 95% of the draws."),
            (ellipses, draws.ellipse, "Ellipses are 95% normal regions."),
        ):
            if wanted and draws.has_area():
                context.note(words)
                style = replace(series.style, width=1.1)
                outlines += [
                    marks.mark("line", series.name, f"{inside:.0%} region", x, y, style)
                    for inside, x, y in trace()
                ]
            elif wanted:
                context.note(f"{series.name} has no outline: its cost or effect does not vary.")
    price = context.money(result.wtp) + f" × {result.severity:g}" * (result.severity != 1)
    threshold = marks.sloped(
        result.wtp * result.severity, f"Willingness to pay: {price} per {context.unit}"
    )
    context.note_valuation()
    context.note("The effects shown are not weighted." * (result.severity != 1))
    corners = context.quadrants([""] * 4, shares) if quadrants else []
    return context.chart(
        Axis(
            f"Incremental effect ({context.units} {context.per_person()})",
            include=(0,),
            padding=0.06,
        ),
        replace(context.money_axis("Incremental cost"), padding=0.06),
        [marks.zero(), marks.zero(across=True), *clouds, *outlines, *means, threshold, *corners],
    )
