"""The root of a function of one number. Importing scipy's solver takes longer than an analysis."""

import math
from collections.abc import Callable

_MOST_SECANTS = 5


def root_near(
    function: Callable[[float], float], guess: float, slope: float, low: float, high: float
) -> float | None:
    """A root of a nearly straight function to about ten digits, in two or three evaluations.

    These are secant steps, from a good guess at the root and at the slope there. It is None if they
    leave the range or do not settle quickly, and `root` must then be used.

    >>> round(root_near(lambda x: x * x - 2, 1.414, 2.8, 1, 2), 10)
    1.4142135624
    >>> root_near(lambda x: x * x + 2, 1.414, 2.8, 1, 2)
    """
    point, value, last_step = guess, function(guess), math.inf
    for _ in range(_MOST_SECANTS):
        if value == 0:
            return point
        if not slope or not low <= point - (step := value / slope) <= high:
            return None
        # A secant's error is in proportion to the product of the last two.
        size, scale = abs(step), abs(point)
        if size < 1e-10 * scale or (size < 1e-6 * scale and size * last_step < 1e-11 * scale**2):
            return point - step
        previous, point, last_step = value, point - step, size
        value = function(point)
        slope = (previous - value) / step
    return None


def root(
    function: Callable[[float], float], low: float, high: float, *, xtol: float, rtol: float
) -> float:
    """A point within `xtol` + `rtol` × its size of a change of sign between `low` and `high`.

    This is Chandrupatla's method (Advances in Engineering Software 28(3), 1997): inverse quadratic
    interpolation where the last three points allow it, and bisection otherwise.

    >>> round(root(lambda x: x * x - 2, 0, 2, xtol=1e-14, rtol=1e-12), 9)
    1.414213562
    """
    new, other = float(low), float(high)
    at_new, at_other = float(function(new)), float(function(other))
    if at_new == 0 or at_other == 0:
        return new if at_new == 0 else other
    if not (at_new < 0 < at_other or at_other < 0 < at_new):
        raise ValueError(f"The function does not change sign between {low!r} and {high!r}.")
    step = at_new / (at_new - at_other)
    while True:
        best = new if abs(at_new) < abs(at_other) else other
        least = max(xtol + rtol * abs(best), 4 * math.ulp(best)) / 2 / abs(other - new)
        if least >= 0.5:
            return best
        point = new + min(max(step, least), 1 - least) * (other - new)
        if (value := float(function(point))) == 0:
            return point
        if (value > 0) == (at_new > 0):
            old, at_old = new, at_new
        else:
            old, at_old, other, at_other = other, at_other, new, at_new
        new, at_new = point, value
        across, rise = (new - other) / (old - other), (at_new - at_other) / (at_old - at_other)
        step = 0.5
        if 1 - math.sqrt(max(1 - across, 0)) < rise < math.sqrt(across):
            reach = (old - new) / (other - new)
            step = at_new / (at_other - at_new) * at_old / (at_other - at_old)
            step += reach * at_new / (at_old - at_new) * at_other / (at_old - at_other)
