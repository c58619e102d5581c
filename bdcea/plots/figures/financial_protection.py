"""The spending and hardship that each group is spared."""

from dataclasses import replace
from typing import Any

from bdcea import formats
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel
from bdcea.plots.context import Context

_TITLES = {
    "spending_averted": "Out-of-pocket spending",
    "catastrophic_averted": "Catastrophic spending",
    "poverty_averted": "Poverty",
}


def financial_protection(context: Context, **arguments: Any) -> Chart:
    """A panel for each measure, with a bar for each group and comparison."""
    result, compared = context.result, context.series()
    table, groups, line = (
        result.financial_protection(**arguments),
        result.groups,
        arguments["poverty_line"],
    )
    has_limits = table["spending_averted_lower"].notna().all()
    with_whiskers = has_limits and len(groups) * len(compared) <= marks.MOST_BARS
    panels = []
    for name, title in list(_TITLES.items())[: 2 if line is None else 3]:
        layers = [marks.zero()]
        for at, series in enumerate(compared):
            x, thickness = marks.side_by_side(len(groups), len(compared), at)
            mean, *_ = values = (
                table.xs(series.name)[[name, f"{name}_lower", f"{name}_upper"]].to_numpy().T
            )
            layers.append(marks.bars(series.name, x, mean, thickness, series.style, groups))
            if with_whiskers:
                layers.append(marks.whiskers(series.name, x, values[1:]))
        label = (
            f"Spending averted ({result.currency})"
            if name == "spending_averted"
            else "Cases averted"
        )
        across = replace(context.group_axis(), label="Group (poorest first)")
        panels.append(Panel(across, Axis(label, include=(0,)), layers, title))
    context.note("Whiskers are 95% intervals." if with_whiskers else "")
    context.note(f"Catastrophic: above {formats.exact(100 * arguments['threshold'])}% of income.")
    context.note("" if line is None else f"Poverty line: {context.money(line)}.")
    income, gini = context.money(arguments["income"]), formats.exact(arguments["gini"])
    context.note(f"Mean income {income}, Gini index {gini}.")
    return Chart(panels, columns=len(panels))
