"""The shape of a cloud of draws: its smoothed density, and regions that hold most of it."""

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.cea.sampling import quantiles

_BINS = 256


def _bandwidth(draws: FloatArray, dimensions: int) -> float:
    """Scott's rule, with the spread taken from the quartiles where that is smaller."""
    quartiles = float(np.diff(quantiles(draws, [0.25, 0.75]))[0]) / 1.349
    spread = min(float(draws.std()), quartiles or np.inf)
    return float(spread * len(draws) ** (-1 / (dimensions + 4)))


def _smoothed(columns: list[FloatArray], bins: int) -> tuple[list[FloatArray], FloatArray]:
    """A Gaussian kernel density on a grid: its axes, and the share of draws in each cell."""
    from scipy.ndimage import gaussian_filter

    widths = [_bandwidth(column, len(columns)) for column in columns]
    edges = [
        np.linspace(column.min() - 3 * width, column.max() + 3 * width, bins + 1)
        for column, width in zip(columns, widths, strict=True)
    ]
    counts, _ = np.histogramdd(np.column_stack(columns), edges)
    sigma = [width / (edge[1] - edge[0]) for width, edge in zip(widths, edges, strict=True)]
    share = gaussian_filter(counts / len(columns[0]), sigma, mode="constant")
    return [(edge[1:] + edge[:-1]) / 2 for edge in edges], share


def varies(draws: FloatArray) -> bool:
    return bool(np.ptp(draws) > max(1e-9 * np.abs(draws).max(), 1e-100))


def density(draws: FloatArray) -> tuple[FloatArray, FloatArray]:
    [points], share = _smoothed([draws], 2 * _BINS)
    return points, share / (points[1] - points[0])


Outline = tuple[float, FloatArray, FloatArray]
"""The share of draws inside a closed curve, and its x and y."""


def contours(x: FloatArray, y: FloatArray) -> list[Outline]:
    """The smallest regions that hold 50% and 95% of the draws' smoothed density."""
    from contourpy import contour_generator

    (across, up), share = _smoothed([x, y], _BINS // 2)
    ranked = np.sort(share, axis=None)[::-1]
    tracer = contour_generator(across, up, share.T)
    return [
        (inside, np.asarray(line)[:, 0], np.asarray(line)[:, 1])
        for inside in (0.5, 0.95)
        for line in tracer.lines(ranked[np.searchsorted(ranked.cumsum(), inside * share.sum())])
    ]


def ellipse(x: FloatArray, y: FloatArray) -> list[Outline]:
    """The 95% region of a bivariate normal with the draws' moments."""
    angle, radius = np.linspace(0, 2 * np.pi, 121), np.sqrt(-2 * np.log(0.05))
    lag = np.arccos(np.clip(np.corrcoef(x / x.std(), y / y.std())[0, 1], -1, 1))
    across = x.mean() + radius * x.std(ddof=1) * np.cos(angle)
    return [(0.95, across, y.mean() + radius * y.std(ddof=1) * np.cos(angle + lag))]
