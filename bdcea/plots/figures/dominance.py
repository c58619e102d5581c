"""How often one distribution of health dominates the other."""

from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context, probability_axis

_PARTS = (
    ("p_dominates", "First dominates", "#0072b2"),
    ("p_dominated", "Second dominates", "#e69f00"),
)


def dominance(context: Context) -> Chart:
    """The share of draws in which either strategy dominates, by each criterion."""
    context.need_draws("dominance")
    table, panels = context.result.dominance(), []
    for series in context.series():
        rows = table.xs(series.name)
        names = [
            f"{str(name).replace('_', ' ').title()} ({verdict})"
            for name, verdict in rows["expected"].to_dict().items()
        ]
        layers = []
        for at, (column, name, color) in enumerate(_PARTS):
            x, thickness = marks.side_by_side(len(names), len(_PARTS), at)
            layers.append(marks.bars(name, x, rows[column], thickness, Style(color), names))
        panels.append(
            Panel(
                Axis("", marks.places(names)),
                probability_axis("Share of draws"),
                layers,
                series.name,
            )
        )
    context.note("Brackets give the first strategy's verdict on expected health.")
    context.note_threshold()
    return Chart(panels, columns=2)
