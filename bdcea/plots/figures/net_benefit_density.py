"""The distribution of incremental net benefit."""

from dataclasses import replace

from bdcea import formats
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.tables import uncertainty


def net_benefit_density(context: Context) -> Chart:
    """The density of each comparison's net benefit, shaded where it is cost-effective."""
    result = context.result
    context.need_draws("net_benefit_density")
    layers, fixed = [marks.zero(across=True)], [0.0]
    for series, row in zip(context.series(), result.incremental.to_dict("records"), strict=True):
        density = uncertainty.benefit_density(result, series.pair)
        share = formats.chance(row["p_cost_effective"], result.n_draws)
        label = f"{series.name}: {share} above 0"
        if density is None:
            label = f"{series.name}: the same in every draw"
            layers.append(marks.series_rule(series.name, row["eib"], series.style, label))
            fixed.append(row["eib"])
            continue
        x, height = density
        shade = replace(series.style, opacity=0.16)
        layers.append(
            marks.mark("area", series.name, "above 0", x[x > 0], 0, shade, y2=height[x > 0])
        )
        layers.append(
            marks.mark("line", series.name, "density", x, height, series.style, label=label)
        )
    context.note_wtp()
    across = replace(context.money_axis("Incremental net benefit"), include=tuple(fixed))
    return context.chart(across, Axis(f"Density (per {result.currency})", include=(0,)), layers)
