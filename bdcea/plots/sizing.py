"""A chart's size, number of columns and line breaks: what a library needs before its own layout.

Nothing is positioned here. The room that text takes is estimated, a little generously, only to
choose a figure that is large enough and to know where lines of text must break.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import astuple, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from bdcea.errors import warn
from bdcea.plots import axis_text, ranges
from bdcea.plots.chart import Chart, Lettering, Panel, is_outer, shares_axis
from bdcea.plots.legends import fit_legend
from bdcea.plots.line_names import name_lines
from bdcea.plots.text import height, width, wrap
from bdcea.plots.themes import Theme

_POINTS = 72
_LEAST_PANEL, _ROOMY_PANEL = 6, 11
"""Heights of a plotting area, in font sizes."""
_LEAST_WIDTH = 10
_MOST_ON_A_PAGE = 18


class _Arrangement(NamedTuple):
    """One way to arrange the panels. Lengths are in points."""

    width: float
    columns: int
    name_share: float
    """The share of a panel's width that the names on its y axis may take."""


class _Trial(NamedTuple):
    chart: Chart
    up: float
    """The height of each plotting area."""
    needed: float
    """The least such height at which its text stays apart."""
    frame: float
    """The height of everything else."""
    complete: bool
    """Whether each category is named, and the text in the panels has room."""


def fit(
    chart: Chart, theme: Theme, size: tuple[float, float] | None, stretch: float, with_note: bool
) -> Chart:
    """The chart with its ranges, size and line breaks. `stretch` allows for a wide font.

    Without `with_note` the note gets no room, but the chart keeps its text.
    """
    theme, note = _prepare_measurement(chart, theme, stretch), chart.note
    if theme.page and not size:
        best, note = _fit_to_page(chart, theme, with_note)
    else:
        best = _best(replace(chart, note=note * with_note), theme, size)
    if not with_note:
        best.chart.note = note
    tall = (best.frame + best.chart.rows * best.up) / _POINTS
    best.chart.size = size or (best.chart.size[0], round(tall, 2))
    return best.chart


def fit_within(chart: Chart, theme: Theme, area: tuple[float, float], stretch: float) -> Chart:
    """The same for plotting areas that exist already, each of `area` points."""
    text, (across, up) = _prepare_measurement(chart, theme, stretch).lettering, area
    chart.title = wrap(chart.title, across, text.heading)
    chart.note = wrap(chart.note, across, text.small)
    for panel in chart.panels:
        ranges.clear_corners(panel, across, up, text.small)
        axis_text.fit_y(panel.y, up, 0.45 * across, text)
        _fit_across(panel, across, up, text)
        fit_legend([panel], across, text.legend, theme.legend, most_columns=1)
    return chart


def _prepare_measurement(chart: Chart, theme: Theme, stretch: float) -> Theme:
    """Give the chart its sizes of text and its ranges. Returns the theme to measure text by."""
    chart.font_size, chart.lettering = theme.font_size, theme.lettering
    scale = theme.font_size / 10
    for panel in chart.panels:
        panel.x, panel.y = (replace(axis, quantity=axis.label) for axis in (panel.x, panel.y))
        ranges.fit(panel)
        panel.marks = [
            replace(
                mark,
                style=replace(
                    mark.style, width=mark.style.width * scale, size=mark.style.size * scale
                ),
            )
            for mark in panel.marks
        ]
    sizes = (stretch * size for size in astuple(theme.lettering)[:-1])
    return theme._replace(lettering=Lettering(*sizes))


def _arrangements(
    chart: Chart, theme: Theme, size: tuple[float, float] | None
) -> Iterator[_Arrangement]:
    """In order of preference."""
    count = len(chart.panels)
    usual = min(chart.columns, count)
    if theme.page:
        more = range(1, min(count, 3) + 1)
        grids = [(theme.width, 1), *((theme.page[0], columns) for columns in (usual, *more))]
        grids = grids[1:] if size and size[0] > 1.5 * theme.width else grids
    else:
        fewer = range(usual, 0, -1)
        grids = [(theme.width * (1.3 if usual > 1 else 1), columns) for columns in fewer]
    named_rows = any(panel.y.categories for panel in chart.panels)
    for inches, columns in dict.fromkeys(grids):
        for share in (0.4, 0.62) if named_rows else (0.4,):
            yield _Arrangement(_POINTS * (size[0] if size else inches), columns, share)


def _best(chart: Chart, theme: Theme, size: tuple[float, float] | None) -> _Trial:
    trials = []
    for shape in _arrangements(chart, theme, size):
        trial = _converge_height(chart, theme, shape, size)
        if trial.complete and trial.up >= max(trial.needed, _ROOMY_PANEL * theme.font_size):
            return trial
        trials.append(trial)
    if fitting := [trial for trial in trials if trial.up >= trial.needed]:
        return max(fitting, key=lambda trial: (trial.complete, trial.up if theme.page else 0))
    return max(trials, key=lambda trial: trial.up / trial.needed)


def _fit_to_page(chart: Chart, theme: Theme, with_note: bool) -> tuple[_Trial, str]:
    """All the panels, or as many like ones as fit, and the note, which then says so."""
    count = len(chart.panels)

    @cache
    def first(kept: int) -> tuple[_Trial, str]:
        words = f"Only the first {kept} of {count} panels fit on a page." * (kept < count)
        note = f"{words} {chart.note}".strip()
        shorter = replace(chart, panels=chart.panels[:kept], note=note * with_note)
        return _best(shorter, theme, None), note

    def overflows(kept: int) -> bool:
        return first(kept)[0].up < first(kept)[0].needed

    kept = min(count, _MOST_ON_A_PAGE) if chart.alike else count
    if chart.alike and overflows(kept):
        kept = max(1, bisect_left(range(1, kept), True, key=overflows))
    if overflows(kept):
        warn(
            "This figure does not fit on a journal's page, so its text may overlap. Choose fewer "
            "comparisons, leave out the note or the legend, or give a larger size=."
        )
    elif kept < count and not with_note:
        warn(
            f"Only the first {kept} of {count} panels fit on a page. Choose others with "
            "comparisons=, or give a larger size=."
        )
    return first(kept)


def _converge_height(
    chart: Chart, theme: Theme, shape: _Arrangement, size: tuple[float, float] | None
) -> _Trial:
    """The height of the panels decides the line breaks, and they decide the height that is left."""
    rows = replace(chart, columns=shape.columns).rows
    usual = _POINTS * theme.panel_height * (0.72 if rows > 1 else 1)
    trial = _try(chart, theme, shape, usual)
    for attempt in range(5):
        if size:
            up = (_POINTS * size[1] - trial.frame) / rows
        elif theme.height and len(chart.panels) == 1:
            up = max(_POINTS * theme.height - trial.frame, trial.needed)
        else:
            up = max(usual, trial.needed * (1.2 if chart.panels[0].y.categories else 1))
        if theme.page and not size:
            up = min(up, (_POINTS * theme.page[1] - trial.frame) / rows)
        if up == trial.up or (attempt and up > trial.up) or attempt == 4:
            break
        trial = _try(chart, theme, shape, max(up, 3 * theme.font_size))
    return trial._replace(up=max(up, 1))


def _try(given: Chart, theme: Theme, shape: _Arrangement, up: float) -> _Trial:
    text, pad = theme.lettering, theme.font_size
    panels = [
        replace(p, x=replace(p.x), y=replace(p.y), marks=[replace(mark) for mark in p.marks])
        for p in given.panels
    ]
    chart = replace(
        given,
        panels=panels,
        columns=shape.columns,
        size=(round(shape.width / _POINTS, 6), 0.0),
        title=wrap(given.title, shape.width - 2 * pad, text.title),
    )
    cell = shape.width / shape.columns
    needed, complete = _LEAST_PANEL * pad, True
    for panel in panels:
        ranges.clear_corners(panel, cell - 8 * pad, up, text.small)
        needed = max(
            needed,
            axis_text.least_height(panel.y, shape.name_share * cell, text),
            2.4 * ranges.corner_room(panel, text.small)[1],
            _text_room(panel, "y", text.small),
        )
        complete &= axis_text.fit_y(panel.y, up, shape.name_share * cell, text)

    # Plotting areas are equally wide, beside the deepest y axis of each column.
    depths = [max(p.y.depth for p in panels[at :: shape.columns]) for at in range(shape.columns)]
    sides = depths[0] if shares_axis(chart, "y") else sum(depths)
    across = max((shape.width - sides) / shape.columns - 2 * pad, 4 * pad)
    needed *= 1 if across >= _LEAST_WIDTH * pad else 3
    # Under unlike panels, a note may start with an axis that is not the deepest.
    inset = 0 if chart.alike else depths[0] - min(panel.y.depth for panel in panels)
    chart.note = wrap(given.note, shape.width - inset - 2 * pad, text.small)
    for panel in panels:
        complete &= _text_room(panel, "x", text.small) <= across
        complete &= _fit_across(panel, across, up, text)
    _fit_legends(chart, theme, across, depths)
    return _Trial(chart, up, needed, _frame(chart, theme), complete)


def _fit_across(panel: Panel, across: float, up: float, text: Lettering) -> bool:
    ranges.place(panel, across, up, text.small)
    name_lines(panel, across, up, text.small)
    panel.title = wrap(panel.title, across, text.heading)
    return axis_text.fit_x(panel.x, across, text)


def _fit_legends(chart: Chart, theme: Theme, across: float, depths: list[float]) -> None:
    size, metrics = theme.lettering.legend, theme.legend
    room = _POINTS * chart.size[0] - 3 * theme.font_size
    area = room - depths[0]
    # A backend that draws one legend for unlike panels needs its shape too.
    panels = chart.panels
    if not chart.alike:
        panels = [replace(p, marks=[replace(mark) for mark in p.legend()]) for p in panels]
    whole = fit_legend(panels, area if metrics.within_panels else room, size, metrics)
    chart.legend_columns, chart.legend_height = whole.columns, whole.height
    for at, panel in enumerate(chart.panels):
        panel.wide_legend = whole.width > area
        if not chart.alike:
            most = 1 if metrics.within_panels and chart.columns > 1 else 6
            beside = 0 if metrics.within_panels else depths[at % chart.columns] - theme.font_size
            legend = fit_legend([panel], across + beside, size, metrics, most)
            panel.legend_columns, panel.legend_height = legend.columns, legend.height
            panel.wide_legend = legend.width > across


def _text_room(panel: Panel, side: str, size: float) -> float:
    """The length of axis at which a grid of text in the panel stays apart."""
    marks = [mark for mark in panel.marks if mark.kind == "text" and mark.role == "probability"]
    places = np.unique(np.concatenate([[], *(getattr(mark, side) for mark in marks)]))
    if len(places) < 2:
        return 0.0
    measure = width if side == "x" else height
    largest = max(measure(words, size) for mark in marks for words in mark.text)
    return float((largest + 1) * np.ptp(getattr(panel, side).span) / np.diff(places).min())


def below_panel(chart: Chart, position: int) -> float:
    """An estimate of the points that a panel's x axis takes. Inner ones of like panels say less."""
    axis = chart.panels[position].x
    if not chart.alike or is_outer(chart, position, "x"):
        return axis.depth
    return 5 if shares_axis(chart, "x") else axis.depth - height(axis.label, chart.lettering.label)


def _frame(chart: Chart, theme: Theme) -> float:
    text = theme.lettering
    total = height(chart.title, text.title) + height(chart.note, text.small) + 1.5 * text.label
    total += chart.legend_height if chart.alike else 0
    above, below = [], []
    for start in range(0, len(chart.panels), chart.columns):
        row = list(enumerate(chart.panels))[start : start + chart.columns]
        above.append(max(height(p.title, text.heading) for _, p in row) + 0.9 * text.label)
        parts = np.array([(below_panel(chart, at), p.legend_height) for at, p in row])
        level = theme.legend.separate_references
        below.append(float(parts.max(axis=0).sum() if level else parts.sum(axis=1).max()))
    # Facets all get the deepest title.
    return total + sum(below) + (max(above) * len(above) if chart.alike else sum(above))
