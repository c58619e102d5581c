"""The line breaks and direction that keep an axis's text apart, along a given length."""

import math
from itertools import pairwise

from bdcea.plots.chart import Axis, Lettering
from bdcea.plots.text import LINE, height, width, wrap, wrap_label
from bdcea.plots.ticks import most_steps

_MOST_NAMED_ROWS = 40
_LABEL_SHARE = 0.92
"""Of a y axis. The rest is for a title that the user adds, which makes the panel shorter."""


def least_height(axis: Axis, name_room: float, text: Lettering) -> float:
    """The points of height that a y axis needs for its label, and to name its categories."""
    longest_word = max((width(word, text.label) for word in axis.label.split()), default=0)
    needed = max(longest_word, width(axis.label, text.label) / 2.8) / _LABEL_SHARE
    if not axis.categories:
        return needed
    row = max(
        height(wrap(name, name_room, text.tick), text.tick) for name in axis.categories.values()
    )
    rows = 1 / _spacing(axis, list(axis.categories), 1) if len(axis.categories) > 1 else 1
    return max(needed, min(rows, _MOST_NAMED_ROWS * 1.1) * (row + 0.1 * text.tick))


def fit_y(axis: Axis, up: float, name_room: float, text: Lettering) -> bool:
    """Fit a y axis to `up` points. Returns whether every category is still named."""
    count = len(axis.categories or ())
    if axis.categories:
        names = {at: wrap_label(name, name_room, text.tick) for at, name in axis.categories.items()}
        tallest = max(height(name, text.tick) for name in names.values())
        axis.categories = _thinned(axis, names, up, tallest)
    axis.most_ticks = most_steps(axis.span, up, text.tick, axis.percent, upright=True)
    axis.label = wrap_label(axis.label, _LABEL_SHARE * up, text.label)
    widest = max((width(tick, text.tick) for tick in axis.ticks().values()), default=0)
    axis.depth = widest + height(axis.label, text.label) + 7 + 0.7 * text.label
    return len(axis.categories or ()) == count


def fit_x(axis: Axis, across: float, text: Lettering) -> bool:
    """Fit an x axis to `across` points. Returns whether every category is still named."""
    size, count = text.tick, len(axis.categories or ())
    depth = LINE * size
    axis.most_ticks = most_steps(axis.span, across, size, axis.percent, upright=False)
    if given := axis.categories:
        room = min(_spacing(axis, list(given), across), across) - size / 3
        names = {at: wrap(name, room, size) for at, name in given.items()}
        pieces = (word for name in given.values() for word in name.replace("-", "- ").split())
        depth = max(height(name, size) for name in names.values())
        if depth > 4 * LINE * size or any(width(piece, size) > room for piece in pieces):
            longest = max(width(name, size) for name in given.values())
            length = max(9 * size, 1.25 * longest / max(1, int(room / (LINE * size))))
            names = {at: wrap(name, length, size) for at, name in given.items()}
            if max(height(name, size) for name in names.values()) > room + size / 3:
                names = {at: wrap(name, 24 * size, size) for at, name in given.items()}
            thickest = max(height(name, size) for name in names.values())
            names = _thinned(axis, names, across, thickest - 0.1 * size)
            axis.angle, depth = 90, max(width(name, size) for name in names.values())
        axis.categories = names
    axis.label = wrap_label(axis.label, across, text.label)
    axis.depth = depth + height(axis.label, text.label) + 7 + 0.5 * text.label
    return len(axis.categories or ()) == count


def _spacing(axis: Axis, places: list[float], length: float) -> float:
    """The least distance between neighbouring categories, on an axis of this length."""
    nearest = min((abs(b - a) for a, b in pairwise(places)), default=math.inf)
    return max(nearest / (axis.span[1] - axis.span[0]) * length, 1e-9)


def _thinned(axis: Axis, names: dict[float, str], length: float, need: float) -> dict[float, str]:
    """The names that have `need` points to themselves."""
    kept: dict[float, str] = {}
    for at, name in names.items():
        if not kept or _spacing(axis, [next(reversed(kept)), at], length) >= need:
            kept[at] = name
    return kept
