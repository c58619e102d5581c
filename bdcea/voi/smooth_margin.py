"""A parameter as a regressor whose fit is to be read at single values."""

from functools import cached_property

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.voi import splines
from bdcea.voi.margins import Margin

_KNOTS = (-np.inf, -2, -1, 0, 1, 2, np.inf)


class SmoothMargin(Margin):
    """Its scores are a smooth function of its value, which meets the normal scores at a few knots.

    Normal scores themselves carry the chance spacing of the draws. That averages out of a value of
    information, but it makes a smooth model's curve jagged, and moves the point where it is 0.
    """

    @cached_property
    def scores(self) -> FloatArray:
        from scipy.interpolate import PchipInterpolator

        exact = splines.normal_scores(self.counts)
        if self.discrete or len(exact) < 2 * len(_KNOTS):
            return exact
        knots = np.unique(np.searchsorted(exact, _KNOTS).clip(max=len(exact) - 1))
        place = (self.values - self.values[0]) / np.ptp(self.values)
        if (np.diff(place[knots]) < 1e-12).any():
            return exact
        smooth = PchipInterpolator(place[knots], exact[knots])(place)
        return np.asarray(smooth.clip(exact[0], exact[-1]))

    @cached_property
    def spline(self) -> splines.Spline:
        return splines.spline_over(self.scores, self.counts)
