"""Expected incremental net benefit across willingness to pay."""

from bdcea.plots import marks
from bdcea.plots.chart import INK, Chart, Style
from bdcea.plots.context import Context
from bdcea.tables import uncertainty


def eib(context: Context, *, band: bool | None = None) -> Chart:
    """Each comparison's expected net benefit, and where the best strategy changes."""
    result, table, compared = context.result, context.result.eib, context.series()
    grid, layers = result.wtp_grid, [marks.zero()]
    if context.shades(band, compared):
        layers += [
            marks.band(s.name, *uncertainty.eib_band(result, s.pair), s.style) for s in compared
        ]
    layers += [marks.line(s.name, "mean", grid, table[s.name], s.style) for s in compared]
    points = [at for at in result.break_even if grid[0] <= at <= grid[-1]]
    label = "Break-even" + (f": {', '.join(map(context.money, points))}" if len(points) < 4 else "")
    layers += [marks.vertical(at, label, Style(INK, "dotted", width=1.0)) for at in points]
    return context.chart(context.wtp_axis(), context.money_axis("Incremental net benefit"), layers)
