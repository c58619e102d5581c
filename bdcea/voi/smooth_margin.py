"""A parameter as a regressor whose fit is to be read at single values."""

from functools import cached_property

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi import splines
from bdcea.voi.margins import Margin

_KNOTS = (-np.inf, -2, -1, 0, 1, 2, np.inf)


def rising_cubic(x: FloatArray, y: FloatArray, points: FloatArray) -> FloatArray:
    """The monotone cubic through rising knots (Fritsch and Butland 1984), at points among them.

    It equals SciPy's PCHIP, whose import takes longer than fifty fits.
    """
    width, slope = np.diff(x), np.diff(y) / np.diff(x)
    tangent = np.full(len(x), slope[0])
    if len(x) > 2:
        left, right = 2 * width[1:] + width[:-1], width[1:] + 2 * width[:-1]
        tangent[1:-1] = (left + right) / (left / slope[:-1] + right / slope[1:])
        for end, inner in ((0, 1), (-1, -2)):
            bend = (slope[end] - slope[inner]) * width[end] / (width[end] + width[inner])
            tangent[end] = max(slope[end] + bend, 0)
    span = (np.searchsorted(x, points, "right") - 1).clip(0, len(width) - 1)
    along = points - x[span]
    t, start, end = along / width[span], tangent[span], tangent[span + 1]
    excess = start + end - 2 * slope[span]
    return np.asarray(y[span] + along * (start + t * (slope[span] - start + (t - 1) * excess)))


class SmoothMargin(Margin):
    """Its scores are a smooth function of its value, which meets the normal scores at a few knots.

    Normal scores themselves carry the chance spacing of the draws. That averages out of a value of
    information, but it makes a smooth model's curve jagged, and moves the point where it is 0.
    """

    @cached_property
    def scores(self) -> FloatArray:
        exact = splines.normal_scores(self.counts)
        if self.discrete or len(exact) < 2 * len(_KNOTS):
            return exact
        knots = np.unique(np.searchsorted(exact, _KNOTS).clip(max=len(exact) - 1))
        place = (self.values - self.values[0]) / np.ptp(self.values)
        if (np.diff(place[knots]) < 1e-12).any():
            return exact
        smooth = rising_cubic(place[knots], exact[knots], place)
        return np.asarray(smooth.clip(exact[0], exact[-1]))

    @cached_property
    def spline(self) -> splines.Spline:
        return splines.spline_over(self.scores, self.counts)
