"""The public measures: each checks its input and calls the code that `dcea()` uses."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bdcea import checks
from bdcea.arrays import NOISE, FloatArray
from bdcea.equity import checked, lorenz_curves, slope
from bdcea.equity import welfare as families
from bdcea.errors import InputError

Measure = float | FloatArray


def _plain(values: Any) -> Measure:
    return float(values) if np.ndim(values) == 0 else np.asarray(values)


def _signed(values: Any, less_is_better: bool) -> Measure:
    return _plain(checked.sign(less_is_better) * values + 0.0)


def ridits(size: ArrayLike) -> FloatArray:
    """Midpoint of each group's span in the cumulative population.

    >>> ridits([1, 1, 2])
    array([0.125, 0.375, 0.75 ])
    """
    return slope.ridits(checked.sizes(size))


def sii(
    health: ArrayLike, size: ArrayLike | None = None, *, less_is_better: bool = False
) -> Measure:
    """Slope index of inequality: the slope of health on ridit, weighted by group size.

    >>> round(sii([62.2, 65.5, 69.5, 71.1, 73.3]), 2)
    13.9
    >>> sii([30, 10], less_is_better=True)  # Admissions per 1,000 people.
    40.0
    """
    return _signed(slope.sii(*checked.groups(health, size, least=2)), less_is_better)


def rii(
    health: ArrayLike,
    size: ArrayLike | None = None,
    kind: str = "mean",
    *,
    less_is_better: bool = False,
) -> Measure:
    """Relative index of inequality.

    `"mean"` is the SII over mean health, and is 0 if all are equal. `"ratio"` is the form that
    statistics offices report: fitted health at the top of the ranking over that at the bottom,
    which is 1 if all are equal. `less_is_better` gives its reciprocal.

    >>> round(rii([60, 65, 70]), 3), round(rii([60, 65, 70], kind="ratio"), 3)
    (0.231, 1.261)
    """
    values, sizes = checked.groups(health, size, least=2)
    kind = checks.option(kind, "kind", ["mean", "ratio"])
    mean = checked.positive_mean(values, sizes)
    rise = checked.sign(less_is_better) * slope.sii(values, sizes) + 0.0
    if kind == "mean":
        return _plain(rise / mean)
    lowest = mean - np.abs(rise) / 2
    rule = 'kind="ratio" needs it to be positive at both ends of the ranking; use kind="mean"'
    checks.require(lowest > NOISE * mean, lowest, "fitted health", rule)
    return _plain((mean + rise / 2) / (mean - rise / 2))


def concentration(
    health: ArrayLike,
    size: ArrayLike | None = None,
    kind: str = "standard",
    *,
    bounds: tuple[float, float] | None = None,
    less_is_better: bool = False,
) -> Measure:
    """Concentration index: positive when health favours the advantaged.

    `kind` is `"standard"`, `"erreygers"` or `"wagstaff"`. The last two need `bounds`, the lowest
    and highest values that health can take.

    >>> concentration([0.25, 0.75], kind="erreygers", bounds=(0, 1))
    0.5
    """
    values, sizes = checked.groups(health, size, least=2)
    kind = checks.option(kind, "kind", ["standard", "erreygers", "wagstaff"])
    if kind == "standard" and bounds is not None:
        raise InputError('bounds: apply only to kind="erreygers" and kind="wagstaff".')
    per_sii = concentration_per_sii(values, sizes, kind, bounds)
    return _signed(slope.sii(values, sizes) * per_sii, less_is_better)


def concentration_per_sii(
    health: FloatArray, size: FloatArray, kind: str = "standard", bounds: object = None
) -> FloatArray:
    """Each kind of concentration index is the slope index times this."""
    covariance = 2 * slope.ridit_variance(size)
    if kind == "standard":
        return covariance / checked.positive_mean(health, size)
    low, high = checked.bounds(health, bounds, kind)
    mean = slope.mean(health, size)
    if kind == "erreygers":
        return np.full_like(mean, 4 * covariance / (high - low))
    room = (high - mean) * (mean - low)
    checks.require(room > 0, mean, "mean health", "Wagstaff's index needs it inside the bounds")
    return np.asarray(covariance * (high - low) / room)


def gap(
    health: ArrayLike,
    size: ArrayLike | None = None,
    kind: str = "predicted",
    *,
    less_is_better: bool = False,
) -> Measure:
    """Total health of the least disadvantaged, less that of the most.

    `"predicted"` is the fitted gap between the end fifths, 0.16 × people × SII, scaled down for
    very unequal groups so that a unit of health moves it by at most one unit. `"simple"` is the
    observed difference per head between the first and last group, times the smaller one's size.
    `"end_groups"` is their fitted difference in total, as Cookson et al. define it. Without `size`
    each group counts as one person.

    >>> round(gap([62.2, 65.5, 69.5, 71.1, 73.3], [11.54e6] * 5))
    128324800
    """
    values, sizes = checked.drop_empty_groups(*checked.groups(health, size, least=2))
    kind = checks.option(kind, "kind", ["predicted", "end_groups", "simple"])
    if kind == "predicted":
        return _signed(slope.gap_per_sii(sizes) * slope.sii(values, sizes), less_is_better)
    if kind == "simple":
        return _signed(slope.simple_gap(values[..., 0], values[..., -1], sizes), less_is_better)
    totals = sizes * slope.fitted(values, sizes)
    return _signed(totals[..., -1] - totals[..., 0], less_is_better)


def deficit(
    health: ArrayLike,
    size: ArrayLike | None = None,
    kind: str = "modelled",
    *,
    less_is_better: bool = False,
) -> Measure:
    """Total health needed to bring everyone up to the least disadvantaged.

    `"modelled"` is SII × people / 2, and `"simple"` uses the last group's observed health.
    """
    values, sizes = checked.drop_empty_groups(*checked.groups(health, size, least=2))
    if checks.option(kind, "kind", ["modelled", "simple"]) == "modelled":
        return _signed(slope.sii(values, sizes) * sizes.sum() / 2, less_is_better)
    return _signed((values[..., -1:] - values) @ sizes, less_is_better)


def ede(
    health: ArrayLike,
    size: ArrayLike | None = None,
    eta: float | None = None,
    *,
    welfare: str = "atkinson",
) -> Measure:
    """Equally distributed equivalent health. `eta=None` is the family's usual value.

    >>> ede([1, 4], eta=1)
    2.0
    """
    values, sizes = checked.groups(health, size)
    return _plain(
        families.ede(values, sizes, *checked.welfare(values, welfare, eta, allow_zero=True))
    )


def weights(
    health: ArrayLike,
    size: ArrayLike | None = None,
    eta: float | None = None,
    *,
    welfare: str = "atkinson",
) -> FloatArray:
    """The worth of a small gain to each group, scaled to a population mean of 1."""
    values, sizes = checked.groups(health, size)
    if not sizes.all():  # An empty group counts for nothing in the mean, but has its own weight.
        values = checks.finite(health, "health")
    return families.weights(values, sizes, *checked.welfare(values, welfare, eta))


def atkinson(health: ArrayLike, size: ArrayLike | None = None, eta: float = 10.95) -> Measure:
    """Atkinson index: the share of mean health that would be given up for equality.

    A group's health may be 0 if `eta` is below 1.

    >>> round(atkinson([0, 4, 9], eta=0.5), 3)
    0.359
    """
    values, sizes = checked.groups(health, size)
    return _plain(1 - ede(values, sizes, eta) / checked.positive_mean(values, sizes))


def kolm(health: ArrayLike, size: ArrayLike | None = None, eta: float = 0.15) -> Measure:
    """Kolm index: the health per person that would be given up for equality."""
    values, sizes = checked.groups(health, size)
    return _plain(slope.mean(values, sizes) - ede(values, sizes, eta, welfare="kolm"))


def gini(health: ArrayLike, size: ArrayLike | None = None, eta: float = 2.0) -> Measure:
    """Gini index, ranking by health; another `eta` gives the extended Gini index.

    >>> gini([1, 3])
    0.25
    """
    values, sizes = checked.groups(health, size)
    checked.not_negative(values)
    return _plain(
        1 - ede(values, sizes, eta, welfare="gini") / checked.positive_mean(values, sizes)
    )


def theil(health: ArrayLike, size: ArrayLike | None = None) -> Measure:
    """Theil's T index: 0 if all are equal. It needs no social order, and has no sign.

    >>> round(theil([0, 2]), 4)  # ln 2: half of the people have all of the health.
    0.6931
    """
    values, sizes = checked.groups(health, size)
    checked.not_negative(values)
    mean = checked.positive_mean(values, sizes)[..., None]
    excess = (values - mean) / mean
    logs = np.log1p(excess, out=np.zeros_like(excess), where=excess > -1)
    # The excesses have a mean of 0. Taking them off leaves no term negative, so none cancel.
    return _plain(slope.mean(((1 + excess) * logs - excess).clip(0), sizes))


class Lorenz(NamedTuple):
    population: FloatArray
    health: FloatArray


def lorenz(
    health: ArrayLike, size: ArrayLike | None = None, *, generalised: bool = False
) -> Lorenz:
    """The corners of the Lorenz curve, from (0, 0): cumulative `population` and `health`.

    The generalised curve ends at mean health instead of 1.
    """
    values, sizes = checked.groups(health, size)
    if not generalised:
        checked.not_negative(values)
        checked.positive_mean(values, sizes)
    return Lorenz(*lorenz_curves.curve(*checked.drop_empty_groups(values, sizes), generalised))
