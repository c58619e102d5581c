"""The range of each axis, and the marks whose coordinates follow from it."""

from dataclasses import replace

import numpy as np

from bdcea.plots.chart import Axis, Mark, Panel
from bdcea.plots.text import LINE, width

_CORNER_INSET = 0.4
"""Font sizes between a quadrant's text and the panel's edges."""


def fit(panel: Panel) -> None:
    """Give each axis limits around its data, unless it has been given some."""
    for side, axis in enumerate((panel.x, panel.y)):
        axis.fixed = axis.limits is not None
        if axis.fixed:
            continue
        values = [*_extent(panel, side), *axis.include]
        low, high = min(values, default=0.0), max(values, default=1.0)
        if high - low <= max(1e-12 * abs(high), 1e-200):
            spread = abs(high) / 10 if abs(high) > 1e-200 else 1.0
            low, high = low - spread, high + spread
        pad = (high - low) * axis.padding
        axis.include, axis.limits = (low, high), (low - pad, high + pad)


def _extent(panel: Panel, side: int) -> list[float]:
    """The lowest and highest value of each mark, along x (0) or y (1)."""
    extremes: list[float] = []
    for mark in panel.marks:
        if mark.kind == "rule" or mark.corner or not len(mark.x):
            continue
        ends = (mark.x, mark.x2, mark.y, mark.y2) if mark.thickness is None else mark.boxes()
        for values in ends[2 * side : 2 * side + 2]:
            finite = np.empty(0) if values is None else values[np.isfinite(values)]
            extremes += [float(finite.min()), float(finite.max())] if len(finite) else []
    return extremes


def corner_room(panel: Panel, size: float) -> tuple[float, float]:
    """The width and height, in points, of the largest block of text in a corner."""
    corners = [(mark.text[0], mark.corner[2]) for mark in panel.marks if mark.corner]
    if not corners:
        return 0.0, 0.0
    lines = max(line for _, line in corners) + 1
    widest = max(width(text, size) for text, _ in corners)
    return widest + 2 * _CORNER_INSET * size, (lines * LINE + 2 * _CORNER_INSET) * size


def clear_corners(panel: Panel, across: float, up: float, size: float) -> None:
    """Widen the ranges until each quadrant's text lies in its quadrant, and covers no point."""
    wide, tall = corner_room(panel, size)
    if not tall:
        return
    x_share, y_share = min(wide / across, 0.45), min(tall / up, 0.42)
    _set_span(panel.x, _around_zero(panel.x.span, x_share))
    (left, right), (bottom, top) = panel.x.span, panel.y.span
    points = [mark for mark in panel.marks if mark.kind == "points"]
    x, y = (np.concatenate([[], *(getattr(mark, side) for mark in points)]) for side in "xy")
    margin = x_share * (right - left)
    at_sides = y[(x < left + margin) | (x > right - margin)]
    low, high = at_sides.min(initial=0), at_sides.max(initial=0)
    for _ in range(50):  # Each step leaves at most 45% of the shortfall.
        margin = (y_share + 0.02) * (top - bottom)
        bottom, top = min(bottom, low - margin), max(top, high + margin)
    _set_span(panel.y, (bottom, top))


def _around_zero(span: tuple[float, float], share: float) -> tuple[float, float]:
    """The range widened so that `share` of it, at least, lies on either side of 0."""
    ratio = share / (1 - share)
    return min(span[0], -ratio * span[1]), max(span[1], -ratio * span[0])


def _set_span(axis: Axis, span: tuple[float, float]) -> None:
    """`include` follows, so that a library that pads the data itself reaches the same limits."""
    if not axis.fixed:
        pad = (span[1] - span[0]) * axis.padding / (1 + 2 * axis.padding)
        axis.include, axis.limits = (span[0] + pad, span[1] - pad), span


def corner_anchor(mark: Mark, panel: Panel) -> tuple[float, float]:
    """The corner of the panel that a quadrant's text hangs from, just inside the limits."""
    east, north, _ = mark.corner or (0, 0, 0)
    x, y = (
        float(np.interp(0.5 + 0.4999 * sign, (0, 1), axis.span))
        for sign, axis in ((east, panel.x), (north, panel.y))
    )
    return x, y


def corner_offset(mark: Mark, size: float) -> tuple[float, float]:
    """Points from that corner to the text's outer end and its middle."""
    east, north, line = mark.corner or (0, 0, 0)
    return -east * _CORNER_INSET * size, -north * (_CORNER_INSET + (line + 0.5) * LINE) * size


def place(panel: Panel, across: float, up: float, size: float) -> None:
    """Give rules and quadrants' text their coordinates, and drop those outside the ranges."""
    placed = (
        _in_corner(mark, panel, across, up, size) if mark.corner else _edge_to_edge(mark, panel)
        for mark in panel.marks
    )
    panel.marks = [mark for mark in placed if mark is not None and len(mark.x)]


def _in_corner(mark: Mark, panel: Panel, across: float, up: float, size: float) -> Mark | None:
    east, north, _ = mark.corner or (0, 0, 0)
    (x, y), (dx, dy) = corner_anchor(mark, panel), corner_offset(mark, size)
    if x * east <= 0 or y * north <= 0:
        return None
    x, y = x + dx / across * np.ptp(panel.x.span), y + dy / up * np.ptp(panel.y.span)
    return replace(mark, x=np.array([x]), y=np.array([y]), align="right" if east > 0 else "left")


def _edge_to_edge(mark: Mark, panel: Panel) -> Mark | None:
    if mark.kind != "rule":
        return mark
    (left, right), (bottom, top) = sorted(panel.x.span), sorted(panel.y.span)
    if mark.x[0] == mark.x[1]:
        return replace(mark, y=np.array([bottom, top])) if left <= mark.x[0] <= right else None
    slope, intercept = line_through(mark)
    low, high = left, right
    if slope:
        low, high = sorted(((bottom - intercept) / slope, (top - intercept) / slope))
    ends = np.array([max(left, low), min(right, high)])
    visible = ends[0] < ends[1] and (slope or bottom <= intercept <= top)
    return replace(mark, x=ends, y=intercept + slope * ends) if visible else None


def line_through(rule: Mark) -> tuple[float, float]:
    """The slope and intercept of a rule that is not vertical."""
    slope = float((rule.y[1] - rule.y[0]) / (rule.x[1] - rule.x[0]))
    return slope, float(rule.y[0] - slope * rule.x[0])
