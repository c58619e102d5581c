"""The public measures: each checks its input and calls the code that `dcea()` uses."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bdcea import checks, limits
from bdcea.arrays import FloatArray
from bdcea.equity import lorenz_curves, slope
from bdcea.equity import welfare as families
from bdcea.errors import InputError, listing

Measure = float | FloatArray


def _sizes(size: object) -> FloatArray:
    sizes = checks.vector(size, "size")
    checks.require(sizes >= 1 / limits.MAGNITUDE, sizes, "size", "each group needs people")
    return sizes


def _groups(health: object, size: object, least: int = 1) -> tuple[FloatArray, FloatArray]:
    values = np.atleast_1d(checks.finite(health, "health"))
    count = values.shape[-1]
    if count < least:
        raise InputError("health: has one group; a gradient needs at least two.")
    if isinstance(size, pd.Series) and isinstance(health, pd.Series | pd.DataFrame):
        labels = health.axes[-1]
        if not labels.equals(size.index):
            if not labels.is_unique or sorted(map(str, labels)) != sorted(map(str, size.index)):
                raise InputError(
                    f"size: has the groups {listing(size.index)}, but health has {listing(labels)}."
                )
            size = size.reindex(labels)
    sizes = np.ones(count) if size is None else _sizes(size)
    if len(sizes) != count:
        raise InputError(
            f"size: has {len(sizes)} groups, but health has {count} along its last axis."
        )
    return values, sizes


def _positive_mean(health: FloatArray, size: FloatArray) -> FloatArray:
    mean = slope.mean(health, size)
    rule = "a relative measure needs it to be positive"
    checks.require(mean >= 1 / limits.MAGNITUDE, mean, "mean health", rule)
    return mean


def _not_negative(health: FloatArray) -> None:
    checks.require(health >= 0, health, "health", "shares of health need values of 0 or more")


def _welfare(health: FloatArray, welfare: str, eta: object) -> tuple[str, float]:
    family = checks.option(welfare, "welfare", families.FAMILIES)
    if family == "atkinson":
        rule = "Atkinson welfare needs positive health"
        checks.require(health >= 1 / limits.MAGNITUDE, health, "health", rule)
    return family, families.aversion(family, eta)


def _plain(values: Any) -> Measure:
    return float(values) if np.ndim(values) == 0 else np.asarray(values)


def _sign(less_is_better: object) -> float:
    """What makes an index positive when the disadvantaged are worse off."""
    if not isinstance(less_is_better, bool | np.bool_):
        raise InputError(f"less_is_better: must be True or False, not {less_is_better!r}.")
    return -1.0 if less_is_better else 1.0


def _signed(values: Any, less_is_better: bool) -> Measure:
    return _plain(_sign(less_is_better) * values + 0.0)


def ridits(size: ArrayLike) -> FloatArray:
    """Midpoint of each group's span in the cumulative population.

    >>> ridits([1, 1, 2])
    array([0.125, 0.375, 0.75 ])
    """
    return slope.ridits(_sizes(size))


def sii(
    health: ArrayLike, size: ArrayLike | None = None, *, less_is_better: bool = False
) -> Measure:
    """Slope index of inequality: the slope of health on ridit, weighted by group size.

    >>> round(sii([62.2, 65.5, 69.5, 71.1, 73.3]), 2)
    13.9
    >>> sii([30, 10], less_is_better=True)  # Admissions per 1,000 people.
    40.0
    """
    return _signed(slope.sii(*_groups(health, size, least=2)), less_is_better)


def rii(
    health: ArrayLike, size: ArrayLike | None = None, *, less_is_better: bool = False
) -> Measure:
    """Relative index of inequality: the SII over mean health."""
    values, sizes = _groups(health, size, least=2)
    return _signed(slope.sii(values, sizes) / _positive_mean(values, sizes), less_is_better)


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
    values, sizes = _groups(health, size, least=2)
    kind = checks.option(kind, "kind", ["standard", "erreygers", "wagstaff"])
    if kind == "standard" and bounds is not None:
        raise InputError('bounds: apply only to kind="erreygers" and kind="wagstaff".')
    per_sii = _concentration_per_sii(values, sizes, kind, bounds)
    return _signed(slope.sii(values, sizes) * per_sii, less_is_better)


def _concentration_per_sii(
    health: FloatArray, size: FloatArray, kind: str, bounds: object
) -> FloatArray:
    covariance = 2 * slope.ridit_variance(size)
    if kind == "standard":
        return covariance / _positive_mean(health, size)
    ends = np.zeros(0) if bounds is None else checks.vector(bounds, "bounds")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(
            f"bounds: the {kind} index needs the lowest and highest possible health, "
            "such as bounds=(0, 1)."
        )
    low, high = ends
    rule = f"it must lie within the bounds, {low:g} to {high:g}"
    checks.require((health >= low) & (health <= high), health, "health", rule)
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

    `"predicted"` is the fitted gap between the end fifths, 0.16 × people × SII. `"end_groups"`
    is the fitted gap between the first and last group, the general form of Cookson et al., and
    `"simple"` is the observed one. Without `size` each group counts as one person.

    >>> round(gap([62.2, 65.5, 69.5, 71.1, 73.3], [11.54e6] * 5))
    128324800
    """
    values, sizes = _groups(health, size, least=2)
    kind = checks.option(kind, "kind", ["predicted", "end_groups", "simple"])
    if kind == "predicted":
        return _signed(slope.FIFTHS * sizes.sum() * slope.sii(values, sizes), less_is_better)
    totals = sizes * (values if kind == "simple" else slope.fitted(values, sizes))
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
    values, sizes = _groups(health, size, least=2)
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
    values, sizes = _groups(health, size)
    return _plain(families.ede(values, sizes, *_welfare(values, welfare, eta)))


def weights(
    health: ArrayLike,
    size: ArrayLike | None = None,
    eta: float | None = None,
    *,
    welfare: str = "atkinson",
) -> FloatArray:
    """The worth of a small gain to each group, scaled to a population mean of 1."""
    values, sizes = _groups(health, size)
    return families.weights(values, sizes, *_welfare(values, welfare, eta))


def atkinson(health: ArrayLike, size: ArrayLike | None = None, eta: float = 10.95) -> Measure:
    """Atkinson index: the share of mean health that would be given up for equality."""
    values, sizes = _groups(health, size)
    return _plain(1 - ede(values, sizes, eta) / slope.mean(values, sizes))


def kolm(health: ArrayLike, size: ArrayLike | None = None, eta: float = 0.15) -> Measure:
    """Kolm index: the health per person that would be given up for equality."""
    values, sizes = _groups(health, size)
    return _plain(slope.mean(values, sizes) - ede(values, sizes, eta, welfare="kolm"))


def gini(health: ArrayLike, size: ArrayLike | None = None, eta: float = 2.0) -> Measure:
    """Gini index, ranking by health; another `eta` gives the extended Gini index.

    >>> gini([1, 3])
    0.25
    """
    values, sizes = _groups(health, size)
    _not_negative(values)
    return _plain(1 - ede(values, sizes, eta, welfare="gini") / _positive_mean(values, sizes))


def theil(health: ArrayLike, size: ArrayLike | None = None) -> Measure:
    """Theil's T index: 0 if all are equal. It needs no social order, and has no sign.

    >>> round(theil([0, 2]), 4)  # ln 2: half of the people have all of the health.
    0.6931
    """
    values, sizes = _groups(health, size)
    _not_negative(values)
    mean = _positive_mean(values, sizes)[..., None]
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
    values, sizes = _groups(health, size)
    if not generalised:
        _not_negative(values)
        _positive_mean(values, sizes)
    return Lorenz(*lorenz_curves.curve(values, sizes, generalised))


def indices(
    health: ArrayLike,
    size: ArrayLike | None = None,
    *,
    bounds: tuple[float, float] | None = None,
    less_is_better: bool = False,
) -> pd.DataFrame:
    """The usual indices as a table, with `value`, `se`, `p_value`, `r_squared` and `eta`.

    The middle three belong to the regression on ridit, and are given for the indices that rescale
    its slope, with mean health taken as known. A low R² says that a straight line is a poor
    summary. `bounds` adds the Erreygers and Wagstaff indices. Draws add an outer `draw` level.
    With `less_is_better` the measures of welfare, which take more to be better, are NaN.
    """
    values, sizes = _groups(health, size, least=2)
    if values.ndim > 2:
        raise InputError(f"health: needs groups, or draws × groups, not shape {values.shape}.")
    draws = np.atleast_2d(values)
    per_sii: dict[str, Measure] = {
        "sii": 1.0,
        "rii": 1 / _positive_mean(draws, sizes),
        "concentration": _concentration_per_sii(draws, sizes, "standard", None),
        "gap": slope.FIFTHS * sizes.sum(),
        "deficit": sizes.sum() / 2,
    }
    for kind in ("erreygers", "wagstaff") if bounds is not None else ():
        per_sii[kind] = _concentration_per_sii(draws, sizes, kind, bounds)
    fit, index = slope.fit(draws, sizes), sii(draws, sizes, less_is_better=less_is_better)
    rows: dict[str, dict[str, Measure]] = {
        name: {**fit._asdict(), "value": index * scale, "se": fit.se * scale}
        for name, scale in per_sii.items()
    }
    rows["simple_gap"] = {"value": gap(draws, sizes, "simple", less_is_better=less_is_better)}
    rows["simple_deficit"] = {
        "value": deficit(draws, sizes, "simple", less_is_better=less_is_better)
    }
    for name, measure in (("gini", gini), ("atkinson", atkinson), ("kolm", kolm), ("ede", ede)):
        usual = families.FAMILIES["atkinson" if name == "ede" else name].usual
        defined = name == "gini" or not less_is_better
        rows[name] = {"value": measure(draws, sizes), "eta": usual} if defined else {}
    table = pd.DataFrame(
        {
            column: np.column_stack(
                [np.broadcast_to(row.get(column, np.nan), len(draws)) for row in rows.values()]
            ).ravel()
            for column in ("value", "se", "p_value", "r_squared", "eta")
        },
        pd.MultiIndex.from_product([range(1, len(draws) + 1), list(rows)], names=["draw", "index"]),
    )
    return table if values.ndim == 2 else table.droplevel("draw")
