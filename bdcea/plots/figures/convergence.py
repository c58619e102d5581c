"""Whether there are enough draws."""

from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import uncertainty


def convergence(context: Context) -> Chart:
    """The running mean of each comparison's net benefit, and the running EVPI."""
    context.need_draws("convergence")
    running = uncertainty.convergence(context.result)
    means = [
        marks.line(s.name, "running mean", running.draws, running.benefit[:, at], s.style)
        for at, s in enumerate(context.series())
    ]
    value = marks.line("EVPI", "running value", running.draws, running.evpi, Style(), legend=False)
    context.note_wtp()
    panels = [
        Panel(
            Axis("Draws", include=(0,)),
            context.money_axis("Mean"),
            [marks.zero(), *means],
            "Incremental net benefit",
        ),
        Panel(
            Axis("Draws", include=(0,)),
            context.money_axis("EVPI"),
            [value],
            "Value of perfect information",
        ),
    ]
    return Chart(panels, columns=2)
