"""From a figure's function and the options that all figures share, to a backend's object."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bdcea import checks
from bdcea.errors import InputError
from bdcea.plots import backends, fonts, sizing, themes
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.plots.options import Options
from bdcea.plots.saving import inches
from bdcea.questions.result import Analysis
from bdcea.tables.inputs import origin

_MOST_REPEATED = 3
"""A panel's legend repeats up to this many series from an earlier panel's."""


def draw(
    build: Callable[[Context], Chart],
    result: Analysis | None,
    backend: str | None,
    options: Options,
) -> Any:
    _check(options, backend)
    backend = "matplotlib" if options["ax"] is not None else backends.resolve(backend)
    to_figure, size = backends.find(backend), inches(options["size"])
    theme = themes.THEMES[checks.option(options["theme"], "theme", themes.THEMES)]
    theme = backends.adapt(backend, theme)
    chart = _built(build, result, theme, options)
    stretch = 1.0
    if backend in backends.BUILT_IN or options["font"]:
        families, stretch = fonts.choose(chart, options["font"], theme.lettering.fonts)
        theme = theme._replace(lettering=replace(theme.lettering, fonts=families))
    if options["ax"] is not None:
        from bdcea.plots.backends.matplotlib import draw_on, given_axes

        axes, area = given_axes(options["ax"], len(chart.panels))
        chart.note *= options["note"]
        return draw_on(sizing.fit_within(chart, theme, area, stretch), axes)

    chart = sizing.fit(chart, theme, size, stretch, options["note"])
    if backend != "chart":  # The chart keeps the note's text, for a caption in a manuscript.
        chart.note *= options["note"]
    if backend == "matplotlib":
        from bdcea.plots.backends import matplotlib

        return matplotlib.draw(chart, options["pyplot"])
    return to_figure(chart)


def _check(options: Options, backend: str | None) -> None:
    if options["ax"] is not None and backend not in (None, "matplotlib"):
        raise InputError(f"ax: is a matplotlib Axes, so it cannot go with backend={backend!r}.")
    for name in ("legend", "note", "pyplot"):
        if not isinstance(given := options.get(name), bool):
            raise InputError(f"{name}: found {given!r}; it must be True or False.")
    font: object = options["font"]
    if font is not None and not (isinstance(font, str) and font.strip() and font.isprintable()):
        raise InputError(f"font: found {font!r}; it needs a name, such as 'Arial' or 'serif'.")


def _built(
    build: Callable[[Context], Chart],
    result: Analysis | None,
    theme: themes.Theme,
    options: Options,
) -> Chart:
    """The figure's chart with the options applied, before it has a size."""
    if result is not None and options["comparisons"] is not None:
        result = result.set_comparisons(options["comparisons"])
    palette = themes.Palette(theme, options["colors"], result.strategies if result else ())
    context = Context(result, palette)
    chart = build(context)
    chart.alike = (
        len({(_axis_identity(panel.x), _axis_identity(panel.y)) for panel in chart.panels}) == 1
    )
    if not chart.alike and _drop_repeated_keys(chart, 0 if theme.page else _MOST_REPEATED):
        context.note("A key holds for later panels too." if options["legend"] else "")
    if chart.alike and (len(chart.panels) > 1 or theme.legend.lists_references):
        for mark in (mark for panel in chart.panels for mark in panel.marks):
            mark.direct &= not mark.reference
    if options["comparisons"] is not None and not context.by_comparison:
        context.note("The choice of comparisons does not change this figure.")
    context.note((result and origin(result).note) or "")
    chart.note = " ".join(context.notes)
    chart.title = "" if options["title"] is None else _text(options["title"], "title")
    _apply(options, chart, palette)
    return chart


def _axis_identity(axis: Axis) -> tuple[str, bool, bool]:
    return axis.label, axis.percent, axis.categories is None


def _drop_repeated_keys(chart: Chart, most: int) -> bool:
    listed: set[tuple[str, str]] = set()
    dropped = False
    for panel in chart.panels:
        keys = [mark for mark in panel.legend() if not mark.reference]
        repeated = [mark for mark in keys if (mark.series, mark.glyph) in listed]
        listed |= {(mark.series, mark.glyph) for mark in keys}
        for mark in repeated if len(repeated) > most else ():
            mark.label, dropped = None, True
    return dropped


def _text(given: object, name: str) -> str:
    checks.label(given, name)
    return checks.printable(str(given), keep_lines=True)


def _limits(given: Any, name: str) -> tuple[float, float]:
    ends = checks.vector(given, name)
    if len(ends) != 2 or not ends[1] - ends[0] > max(1e-12 * abs(ends[1]), 1e-200):
        raise InputError(f"{name}: found {given!r}; it needs a lower and then a higher number.")
    return float(ends[0]), float(ends[1])


def _apply(options: Options, chart: Chart, palette: themes.Palette) -> None:
    palette.check_names(
        [mark.series for panel in chart.panels for mark in panel.marks if mark.series]
    )
    for panel in chart.panels:
        for name, axis in (("x", panel.x), ("y", panel.y)):
            label, limits = options.get(f"{name}label"), options.get(f"{name}lim")
            axis.label = axis.label if label is None else _text(label, f"{name}label")
            axis.limits = axis.limits if limits is None else _limits(limits, f"{name}lim")
        for mark in panel.marks:
            color = palette.chosen.get(mark.series, mark.style.color)
            mark.style = replace(
                mark.style, color=themes.grey(color) if palette.theme.grey else color
            )
            mark.label = mark.label if options["legend"] else None
