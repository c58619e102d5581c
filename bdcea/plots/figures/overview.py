"""Four panels that suit the result."""

from collections.abc import Callable
from dataclasses import replace

from bdcea.plots.chart import Chart
from bdcea.plots.context import Context
from bdcea.plots.figures.by_group import net_by_group
from bdcea.plots.figures.ce_plane import ce_plane
from bdcea.plots.figures.ceaf import ceaf
from bdcea.plots.figures.eib import eib
from bdcea.plots.figures.equity_plane import equity_plane
from bdcea.plots.figures.evpi import evpi
from bdcea.plots.figures.expected_loss import expected_loss
from bdcea.plots.figures.frontier import frontier
from bdcea.tables import needs


def overview(context: Context) -> Chart:
    """The decision, how sure it is and, with a population, who gains."""
    result = context.result
    people, sampled = result.population, result.n_draws > 1
    parts: dict[str, Callable[[Context], Chart]] = {"Costs and effects": ce_plane}
    parts |= {"Probability of being best": ceaf} if sampled else {"Net benefit": eib}
    if people is None and sampled:
        parts |= {"Net benefit": eib, "Value of information": evpi}
    elif people is None:
        parts |= {"Efficiency frontier": frontier, "Expected loss": expected_loss}
    else:
        parts["Who gains and who loses"] = net_by_group
        has_plane = needs.has_health(result) or needs.has_gap(result)
        parts |= (
            {"Health and equity": equity_plane} if has_plane else {"Expected loss": expected_loss}
        )

    panels = [
        replace(build(context).panels[0], title=f"{letter}. {title}")
        for letter, (title, build) in zip("ABCD", parts.items(), strict=True)
    ]
    for mark in (mark for panel in panels for mark in panel.legend()):
        mark.direct |= mark.series in result.strategies
    return Chart(panels, columns=2)
