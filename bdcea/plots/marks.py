"""Short ways to make the marks of a chart."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bdcea.arrays import FloatArray
from bdcea.plots.chart import FAINT, MUTED, Kind, Mark, Style

MOST_BARS = 60
"""More bars or whiskers than this in a small panel cannot be told apart."""
REFERENCE = Style(MUTED, width=0.9)


def mark(
    kind: Kind, series: str, role: str, x: ArrayLike, y: ArrayLike, style: Style, **more: Any
) -> Mark:
    """Arrays are broadcast together and copied, so a chart shares nothing with its result."""
    names = [name for name in ("x2", "y2", "thickness", "opacity") if more.get(name) is not None]
    given = np.broadcast_arrays(*map(np.atleast_1d, [x, y, *(more[name] for name in names)]))
    across, up, *others = (np.array(values, dtype=float) for values in given)
    more |= dict(zip(names, others, strict=True), text=tuple(more.get("text", ())))
    return Mark(kind, series, role, across, up, style, **more)


def line(
    series: str, role: str, x: ArrayLike, y: ArrayLike, style: Style, legend: bool = True
) -> Mark:
    """A curve; one with a single point is drawn as that point."""
    kind: Kind = "line" if np.size(x) > 1 else "points"
    return mark(kind, series, role, x, y, style, label=series if legend else None)


def band(series: str, x: ArrayLike, limits: FloatArray, style: Style) -> Mark:
    return mark(
        "area", series, "95% interval", x, limits[0], replace(style, opacity=0.16), y2=limits[1]
    )


def bars(
    series: str,
    x: ArrayLike,
    y: ArrayLike,
    thickness: ArrayLike,
    style: Style,
    names: Sequence[str],
) -> Mark:
    """Upright bars from 0."""
    return mark(
        "bars", series, "mean", x, y, style, y2=0, thickness=thickness, text=names, label=series
    )


def whiskers(series: str, x: ArrayLike, limits: FloatArray, style: Style | None = None) -> Mark:
    thin = replace(style or Style(), width=0.9, dash="solid")
    return mark("segments", series, "95% interval", x, limits[0], thin, x2=x, y2=limits[1])


def whiskers_across(
    series: str, lower: ArrayLike, upper: ArrayLike, y: ArrayLike, role: str = "95% interval"
) -> Mark:
    return mark("segments", series, role, lower, y, Style(width=0.9), x2=upper, y2=y)


def reference(aid: Mark) -> Mark:
    """The line as an aid to reading, not a series. It is named in the panel if there is room."""
    return replace(aid, reference=True, direct=True)


def vertical(at: float, label: str | None, style: Style = REFERENCE) -> Mark:
    return reference(mark("rule", label or "", "reference", at, [0, 1], style, label=label))


def series_rule(series: str, at: float, style: Style, label: str | None = None) -> Mark:
    """A series that is one value of x, as a vertical line."""
    return mark("rule", series, "reference", at, [0, 1], style, label=label or series)


def sloped(slope: float, label: str | None, style: Style = REFERENCE) -> Mark:
    """A line through the origin."""
    return reference(mark("rule", label or "", "reference", [0, 1], [0, slope], style, label=label))


def zero(across: bool = False) -> Mark:
    """The line y = 0, or with `across` x = 0."""
    style = Style(FAINT, width=0.8)
    return vertical(0, None, style) if across else sloped(0, None, style)


def side_by_side(count: int, of: int, which: float) -> tuple[FloatArray, float]:
    """Centres and thickness of one series' bars, when `of` series share each of `count` places."""
    thickness = 0.8 / of
    return np.arange(count, dtype=np.float64) + (which - (of - 1) / 2) * thickness, thickness


def places(names: Sequence[str], downwards: bool = False) -> dict[float, str]:
    """Categories at 0, 1, 2…, or, to be read from the top, at 0, −1, −2…"""
    return {float(-at if downwards else at): name for at, name in enumerate(names)}
