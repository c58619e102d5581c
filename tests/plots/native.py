"""The numbers that each backend's library has drawn, read without any of bdcea."""

import numpy as np
from matplotlib.collections import PathCollection


def _drawn(figure):
    """From the artists of a matplotlib figure, which plotnine draws too."""
    for ax in figure.axes:
        for line in ax.lines:
            yield from line.get_data()
        for collection in ax.collections:
            if isinstance(collection, PathCollection):
                yield from collection.get_offsets().T
            elif collection.get_paths():
                yield from np.vstack([path.vertices for path in collection.get_paths()]).T
        for bars in ax.containers:
            yield from np.vstack([bar.get_bbox().get_points() for bar in bars]).T
        yield from np.reshape([text.get_position() for text in ax.texts], (-1, 2)).T


def _plotly(figure):
    for trace in figure.data:
        x, y = np.asarray(trace.x, dtype=float), np.asarray(trace.y, dtype=float)
        if trace.type == "bar":
            place, length = (y, x) if trace.orientation == "h" else (x, y)
            x, y = (
                np.r_[place - trace.width / 2, place + trace.width / 2],
                np.r_[trace.base, trace.base + length],
            )
        yield from (x, y)
    for shape in figure.layout.shapes:
        yield [shape.y0 if "domain" in shape.xref else shape.x0]


def arrays(figure, backend):
    read = _plotly if backend == "plotly" else _drawn
    return [np.sort(np.asarray(values, dtype=float)) for values in read(figure)]


def holds(found, values):
    """Whether one of the sorted arrays has every one of the values."""
    values = np.asarray(values, dtype=float)
    slack = 1e-9 * np.abs(values) + 1e-12 * np.abs(values).max() + 1e-15
    return any(
        (
            np.searchsorted(each, values + slack, "right") > np.searchsorted(each, values - slack)
        ).all()
        for each in found
    )
