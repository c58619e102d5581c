"""From a figure's function and the options that all figures share, to a backend's object."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bdcea import checks
from bdcea.errors import InputError
from bdcea.plots import backends, themes
from bdcea.plots.chart import Chart
from bdcea.plots.context import Context
from bdcea.plots.layout import lay_out
from bdcea.plots.options import Options
from bdcea.plots.saving import inches
from bdcea.questions.result import Analysis
from bdcea.tables.inputs import origin


def draw(
    build: Callable[[Context], Chart],
    result: Analysis | None,
    backend: str | None,
    options: Options,
) -> Any:
    if options["ax"] is not None and backend not in (None, "matplotlib"):
        raise InputError(f"ax: is a matplotlib Axes, so it cannot go with backend={backend!r}.")
    if not isinstance(options["legend"], bool):
        raise InputError(f"legend: found {options['legend']!r}; it must be True or False.")
    to_figure = backends.find("matplotlib" if options["ax"] is not None else backend)
    theme = themes.THEMES[checks.option(options["theme"], "theme", themes.THEMES)]
    if result is not None and options["comparisons"] is not None:
        result = result.set_comparisons(options["comparisons"])
    context = Context(
        result, themes.Palette(theme, options["colors"], result.strategies if result else ())
    )
    chart = build(context)
    if options["comparisons"] is not None and not context.by_comparison:
        context.note("The choice of comparisons does not change this figure.")
    context.note((result and origin(result).note) or "")
    chart.note = " ".join(context.notes)
    _apply(options, chart, context.palette)
    if options["ax"] is None:
        return to_figure(lay_out(chart, theme, inches(options["size"])))

    from bdcea.plots.backends import matplotlib

    size = matplotlib.room(options["ax"], len(chart.panels))
    chart.columns = 1
    return matplotlib.draw(lay_out(chart, theme, size, framed=False), options["ax"])


def _limits(given: Any, name: str) -> tuple[float, float]:
    ends = checks.vector(given, name)
    if len(ends) != 2 or not ends[1] - ends[0] > max(1e-12 * abs(ends[1]), 1e-200):
        raise InputError(f"{name}: found {given!r}; it needs a lower and then a higher number.")
    return float(ends[0]), float(ends[1])


def _apply(options: Options, chart: Chart, palette: themes.Palette) -> None:
    chart.title = "" if options["title"] is None else str(options["title"])
    palette.check_names(
        [mark.series for panel in chart.panels for mark in panel.marks if mark.series]
    )
    for panel in chart.panels:
        for name, axis in (("x", panel.x), ("y", panel.y)):
            label, limits = options.get(f"{name}label"), options.get(f"{name}lim")
            axis.label = axis.label if label is None else str(label)
            axis.limits = axis.limits if limits is None else _limits(limits, f"{name}lim")
        for mark in panel.marks:
            color = palette.chosen.get(mark.series, mark.style.color)
            mark.style = replace(
                mark.style, color=themes.grey(color) if palette.theme.grey else color
            )
            mark.label = mark.label if options["legend"] else None
