"""The backend-independent description of a figure: panels, axes and marks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.plots.ticks import round_places, tick_texts

Kind = Literal["points", "line", "area", "bars", "segments", "rule", "text", "tiles"]

DASHES = {
    "solid": (),
    "dashed": (4, 2),
    "dashdot": (5, 2, 1, 2),
    "dotted": (1, 2),
    "longdash": (9, 2),
}
"""Lengths on and off, in line widths."""
MARKERS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆", "down": "▼", "star": "★"}
INK, MUTED, FAINT, GRID = "#1a1a1a", "#666666", "#a6a6a6", "#e9e9e9"
LINE_NAME = "name"
"""The role of text that names a line in place of a legend's entry. It is not source data."""


@dataclass(frozen=True)
class Style:
    """`width` is of a line and `size` of a marker or of text, in points."""

    color: str = INK
    dash: str = "solid"
    marker: str = "circle"
    width: float = 1.6
    size: float = 7.0
    opacity: float = 1.0
    hollow: bool = False
    outline: bool = False


@dataclass
class Mark:
    """One layer of a panel.

    | `kind` | Draws |
    | --- | --- |
    | `points`, `line` | at, or through, `x` and `y` |
    | `area` | from `y` to `y2` along `x` |
    | `segments` | from each `x`, `y` to its `x2`, `y2` |
    | `rule` | a reference line through `x` and `y`, from edge to edge |
    | `bars`, `tiles` | the rectangles of `boxes()`; tiles have an `opacity` each |
    | `text` | each of `text` at its `x` and `y`, aligned by `align` |
    """

    kind: Kind
    series: str
    """Whose numbers these are, such as a comparison."""
    role: str
    """What they are, such as "mean" or "95% interval"."""
    x: FloatArray
    y: FloatArray
    style: Style = field(default_factory=Style)
    x2: FloatArray | None = None
    y2: FloatArray | None = None
    thickness: FloatArray | None = None
    opacity: FloatArray | None = None
    text: tuple[str, ...] = ()
    """The text to draw; for other kinds, a name for each item."""
    align: str = "center"
    label: str | None = None
    """Its entry in the legend, if it has one."""
    corner: tuple[int, int, int] | None = None
    """For a quadrant's text: the signs of x and y there, and the line to write on."""
    reference: bool = False
    """Whether it is an aid to reading, such as a threshold, and not one of the series."""
    direct: bool = False
    """Whether to write `label` beside the line, and not in the legend, if there is room."""
    beside: tuple[float, float] | None = None
    """For a line's name: the nearest point of the line, with NaN for y if the line is vertical."""

    @property
    def horizontal(self) -> bool:
        return self.x2 is not None and self.y2 is None

    @property
    def glyph(self) -> str:
        """How a legend shows it: as a `point`, a `line` or a `patch`."""
        if self.kind in ("area", "bars", "tiles"):
            return "patch"
        return "point" if self.kind == "points" else "line"

    def boxes(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """Each rectangle's x from and to, and y from and to; a bar's `from` is its base."""
        half = np.zeros(1) if self.thickness is None else self.thickness / 2
        if self.x2 is not None and self.horizontal:
            return self.x2, self.x, self.y - half, self.y + half
        return self.x - half, self.x + half, self.y if self.y2 is None else self.y2, self.y


@dataclass
class Axis:
    """`ticks()` gives the positions and text of the ticks for any range."""

    label: str
    categories: dict[float, str] | None = None
    percent: bool = False
    include: tuple[float, ...] = ()
    """Values that the range must hold, beside the data."""
    padding: float = 0.04
    limits: tuple[float, float] | None = None
    power: int = 0
    """Always 0: a tick says its whole value, so the label carries no factor."""
    most_ticks: int = 7
    angle: int = 0
    depth: float = 0.0
    """An estimate of the room that its ticks and label take, in points."""
    quantity: str = ""
    """The label without its line breaks."""
    fixed: bool = False
    """Whether `limits` were chosen, and may cut off data, rather than fitted around the data."""

    @property
    def span(self) -> tuple[float, float]:
        return self.limits or (0.0, 1.0)

    def ticks(self, limits: Sequence[float] | None = None) -> dict[float, str]:
        """
        >>> list(Axis("", most_ticks=4).ticks((-1500, 4200)).values())
        ['0', '2,000', '4,000']
        """
        low, high = sorted(self.span if limits is None else limits)
        if self.categories is not None:
            return {at: name for at, name in self.categories.items() if low <= at <= high}
        places = round_places(low, high, self.most_ticks)
        return dict(zip(places, tick_texts(places, self.percent), strict=True))


@dataclass
class Panel:
    x: Axis
    y: Axis
    marks: list[Mark] = field(default_factory=list)
    title: str = ""
    legend_columns: int = 1
    legend_height: float = 0.0
    """An estimate in points, if the panel has a legend of its own."""
    wide_legend: bool = False
    """Whether the legend is wider than the plotting area, and so cannot be centred under it."""

    def legend(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.label]


@dataclass(frozen=True)
class Lettering:
    """The font families, in order of preference, and the size of each kind of text in points."""

    title: float = 11.5
    heading: float = 10.0
    """Of a panel's title."""
    label: float = 10.0
    tick: float = 9.0
    legend: float = 9.0
    small: float = 8.0
    """Of the note, and of text inside a panel."""
    fonts: tuple[str, ...] = ()


@dataclass
class Chart:
    """A figure as data: `panels` in rows of `columns`, with a title, a legend and a note.

    When a backend gets it, every axis has its limits, `size` is in inches, `font_size` is in
    points, and long text has its line breaks. All text is plain and must be drawn as it stands.
    Where each part goes is the backend's choice.
    """

    panels: list[Panel]
    title: str = ""
    note: str = ""
    columns: int = 1
    size: tuple[float, float] = (7.0, 4.8)
    font_size: float = 10.0
    legend_columns: int = 1
    legend_height: float = 0.0
    """An estimate, in points, for one legend of the whole figure."""
    lettering: Lettering = field(default_factory=Lettering)
    alike: bool = True
    """Whether all panels show the same quantities. If not, each has a legend of its own."""

    @property
    def rows(self) -> int:
        return math.ceil(len(self.panels) / self.columns)

    def legend(self) -> list[Mark]:
        """One mark for each entry of the legend."""
        return entries(self.panels)

    def to_frame(self) -> pd.DataFrame:
        """The figure's source data: a row for each point, bar, segment or piece of text."""
        parts = [
            {"panel": " ".join(panel.title.split()) or number, **source_data(mark)}
            for number, panel in enumerate(self.panels, 1)
            for mark in panel.marks
            if mark.role != LINE_NAME
        ]
        return stacked(parts)


def stacked(parts: Sequence[dict[str, Any]]) -> pd.DataFrame:
    """One table from each mark's columns, in which a single value stands for all of its rows.

    A column that a mark lacks is NaN. This is many times quicker than joining a table for each.
    """
    columns: dict[str, list[Any]] = {name: [] for part in parts for name in part}
    for part in parts:
        for name, column in columns.items():
            value = part.get(name, np.nan)
            value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
            column += value if isinstance(value, list) else [value] * len(part["x"])
    return pd.DataFrame(columns)


def source_data(mark: Mark) -> dict[str, Any]:
    """The columns that a mark has in a table of the figure's data."""
    return {
        "kind": mark.kind,
        "series": mark.series,
        "role": mark.role,
        "x": mark.x,
        "y": mark.y,
        "x2": np.nan if mark.x2 is None else mark.x2,
        "y2": np.nan if mark.y2 is None else mark.y2,
        "text": list(mark.text) or "",
    }


def entries(panels: Sequence[Panel]) -> list[Mark]:
    """The first mark with each label: the series, and then the references."""
    by_label: dict[str | None, Mark] = {}
    for panel in panels:
        for mark in panel.legend():
            by_label.setdefault(mark.label, mark)
    return sorted(by_label.values(), key=lambda mark: mark.reference)


def shares_axis(chart: Chart, side: Literal["x", "y"]) -> bool:
    """Whether the panels have one scale along x or y, so that only the outer ones need ticks."""
    first, *others = (getattr(panel, side) for panel in chart.panels)
    same = (axis.span == first.span and axis.categories == first.categories for axis in others)
    return chart.alike and all(same)


def is_outer(chart: Chart, position: int, side: Literal["x", "y"]) -> bool:
    """Whether a panel is the lowest of its column (for x), or the first of its row (for y)."""
    if side == "x":
        return position + chart.columns >= len(chart.panels)
    return position % chart.columns == 0
