"""Names written beside their lines, wherever the panel has a clear place for them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.plots.chart import INK, LINE_NAME, Mark, Panel, Style
from bdcea.plots.text import height, width
from bdcea.plots.themes import brightness

_MOST_CURVES = 6
_GAP = 2.5
"""Points between a line and its name."""
_CLEAR_OF_CURVES = 6.0
"""Points between a name and another curve, so that it is plain whose name it is."""


class _Place(NamedTuple):
    text: str
    centre: FloatArray
    half: FloatArray
    """Half of the text's width and height."""
    side: float
    """From -1, left of the line, to 1, right of it."""
    on_line: FloatArray


class _Canvas(NamedTuple):
    """The plotting area, measured in points from its lower left corner."""

    panel: Panel
    across: float
    up: float

    def points(self, x: FloatArray, y: FloatArray) -> FloatArray:
        (left, right), (bottom, top) = self.panel.x.span, self.panel.y.span
        return np.column_stack(
            [(x - left) / (right - left) * self.across, (y - bottom) / (top - bottom) * self.up]
        )

    def values(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        return (
            np.interp(point[:1], (0, self.across), self.panel.x.span),
            np.interp(point[1:], (0, self.up), self.panel.y.span),
        )


def name_lines(panel: Panel, across: float, up: float, size: float) -> None:
    """Move the labels of `direct` lines from the legend to the panel.

    The curves are all named or all left in the legend, so that a reader looks in one place.
    """
    uses = Counter(mark.label for mark in panel.legend())
    wanted = [
        mark
        for mark in panel.legend()
        if mark.direct and mark.kind in ("line", "rule") and uses[mark.label] == 1
    ]
    if not wanted:
        return
    canvas = _Canvas(panel, across, up)
    ink = {id(mark): _occupied_points(mark, canvas, size) for mark in panel.marks}
    curves = [mark for mark in wanted if not mark.reference]
    groups = [curves] if len(curves) <= _MOST_CURVES else []
    for group in groups + [[mark] for mark in wanted if mark.reference]:
        trial, names = dict(ink), []
        for line in group:
            if (name := _name(line, trial, canvas, size)) is None:
                break
            names.append(name)
            trial[id(name)] = _occupied_points(name, canvas, size)
        else:
            ink = trial
            panel.marks += names
            for line in group:
                line.label = None


def _along(corners: FloatArray, step: float) -> FloatArray:
    """Points about `step` apart on the path through the corners."""
    corners = corners[np.isfinite(corners).all(axis=1)]
    if len(corners) < 2:
        return corners
    travelled = np.r_[0, np.hypot(*np.diff(corners, axis=0).T).cumsum()]
    stops = np.linspace(0, travelled[-1], min(int(travelled[-1] / step) + 2, 20_000))
    return np.column_stack([np.interp(stops, travelled, side) for side in corners.T])


def _filled(low: FloatArray, high: FloatArray, canvas: _Canvas) -> FloatArray:
    """Points that cover a rectangle."""
    low, high = (np.clip(corner, 0, (canvas.across, canvas.up)) for corner in (low, high))
    sides = (np.linspace(a, b, int(abs(b - a) / 5) + 2) for a, b in zip(low, high, strict=True))
    return np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2)


def _occupied_points(mark: Mark, canvas: _Canvas, size: float) -> FloatArray:
    """Points wherever the mark draws something that a name must not cover."""
    at = canvas.points(mark.x, mark.y)
    parts = [np.empty((0, 2))]  # A pale band may lie behind a name.
    if mark.kind in ("line", "rule"):
        parts = [_along(at, 1.5)]
    elif mark.kind == "points":
        reach = mark.style.size / 2 * (len(at) < 200)
        parts = [at + shift for shift in {(reach, 0), (-reach, 0), (0, reach), (0, -reach)}]
    elif mark.kind == "segments" and mark.x2 is not None and mark.y2 is not None:
        ends = canvas.points(mark.x2, mark.y2)
        parts += [_along(np.array(pair), 3) for pair in zip(at, ends, strict=True)]
    elif mark.kind in ("bars", "tiles"):
        x0, x1, y0, y1 = mark.boxes()
        boxes = zip(canvas.points(x0, y0), canvas.points(x1, y1), strict=True)
        parts += [_filled(low, high, canvas) for low, high in boxes]
    elif mark.kind == "text":
        for anchor, text in zip(at, mark.text, strict=True):
            half = np.array([width(text, size), height(text, size)]) / 2
            centre = anchor + half * ({"left": 1, "right": -1}.get(mark.align, 0), 0)
            parts.append(_filled(centre - half - 2, centre + half + 2, canvas))
    return np.concatenate(parts)


def _places(line: Mark, canvas: _Canvas, label: str, size: float) -> Iterator[_Place]:
    """Places in the panel for a name on either side of the line, from its far end back."""
    path = _along(canvas.points(line.x, line.y), 5)
    if len(path) < 2:
        return
    texts = list(dict.fromkeys([label, label.replace(": ", ":\n", 1)]))
    halves = np.array([[width(text, size), height(text, size)] for text in texts]) / 2
    points, (dx, dy) = path[::-1], np.gradient(path, axis=0)[::-1].T
    length = np.hypot(dx, dy)
    normals = np.column_stack([-dy, dx]) / np.where(length, length, 1)[:, None]
    normals[dx == 0] *= -1
    # The axes are the point, the text, the side, the gap, and x and y.
    sides = np.stack([normals, -normals], axis=1)[:, None, :, None]
    half = halves[:, None, None]
    gaps = np.array([[_GAP], [2.5 * _GAP]])  # The wider gap clears symbols on the line.
    reach = (np.abs(sides) * half).sum(axis=-1, keepdims=True) + gaps
    centres = points[:, None, None, None] + sides * reach
    is_out = (centres - half < 2) | (centres + half > (canvas.across - 2, canvas.up - 2))
    for at, text, side, gap in np.argwhere(~is_out.any(axis=-1)).tolist():
        centre, across = centres[at, text, side, gap], float(sides[at, 0, side, 0, 0])
        yield _Place(texts[text], centre, halves[text], across, points[at])


def _is_covered(ink: FloatArray, centre: FloatArray, reach: FloatArray) -> bool:
    """Whether any of the points [x or y, point], which rise in x, is so near to the centre."""
    first = ink[0].searchsorted(centre[0] - reach[0], "right")
    last = ink[0].searchsorted(centre[0] + reach[0])
    return bool((np.abs(ink[1, first:last] - centre[1]) < reach[1]).any())


def _from_the_left(parts: Iterable[FloatArray]) -> FloatArray:
    points = np.concatenate([np.empty((0, 2)), *parts])
    return np.ascontiguousarray(points[points[:, 0].argsort()].T)


def _name(line: Mark, ink: dict[int, FloatArray], canvas: _Canvas, size: float) -> Mark | None:
    curves = {id(m) for m in canvas.panel.marks if m.kind == "line" and m is not line}
    rivals, rest = (_from_the_left(map(ink.__getitem__, k)) for k in (curves, set(ink) - curves))
    clear = _CLEAR_OF_CURVES * (1.6 if line.reference else 1)
    label, vertical = " ".join(str(line.label).split()), np.ptp(line.x) == 0
    for text, centre, half, side, on_line in _places(line, canvas, label, size):
        if _is_covered(rivals, centre, half + clear) or _is_covered(rest, centre, half + 1.5):
            continue
        # Beside a steep line the near end is the anchor, so a narrower font stays close.
        align = "center" if abs(side) < 0.5 else "left" if side > 0 else "right"
        centre[0] -= 0 if align == "center" else np.sign(side) * half[0]
        colour = line.style.color if brightness(line.style.color) < 0.6 else INK
        x, y = canvas.values(on_line)
        return Mark(
            "text",
            line.series,
            LINE_NAME,
            *canvas.values(centre),
            Style(colour),
            text=(text,),
            align=align,
            reference=line.reference,
            beside=(float(x[0]), np.nan if vertical else float(y[0])),
        )
    return None
