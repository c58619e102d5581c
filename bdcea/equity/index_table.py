"""The usual indices of inequality, side by side."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bdcea.arrays import BoolArray, FloatArray
from bdcea.equity import checked, measures, slope
from bdcea.equity.measures import Measure
from bdcea.equity.welfare import FAMILIES
from bdcea.errors import InputError, listing, warn

_COLUMNS = ("value", "se", "p_value", "r_squared", "eta")


def indices(
    health: ArrayLike,
    size: ArrayLike | None = None,
    *,
    bounds: tuple[float, float] | None = None,
    less_is_better: bool = False,
    se: ArrayLike | None = None,
) -> pd.DataFrame:
    """The usual indices as a table, with `value`, `se`, `p_value`, `r_squared` and `eta`.

    The middle three belong to the regression on ridit, and are given for the indices that rescale
    its slope, with mean health taken as known. A low R² says that a straight line is a poor
    summary. Given `se`, the standard error of each group's health, the errors and p-values come
    from those instead, taking the groups as independent.

    `bounds` adds the Erreygers and Wagstaff indices. Draws add an outer `draw` level.
    With `less_is_better` the measures of welfare, which take more to be better, are NaN. So, with
    a warning, is an index that these values do not have, such as Atkinson's when one is 0.
    """
    values, sizes = checked.groups(health, size, least=2)
    if values.ndim > 2:
        raise InputError(f"health: needs groups, or draws × groups, not shape {values.shape}.")
    ends = None if bounds is None else checked.bounds(values, bounds, "erreygers")
    errors = None if se is None else checked.standard_errors(se, health, sizes)[sizes > 0]
    draws, sizes = checked.drop_empty_groups(np.atleast_2d(values), sizes)
    mean, lowest = slope.mean(draws, sizes), draws.min(axis=1)
    undefined: dict[tuple[str, int], list[str]] = {}

    def where(
        name: str,
        defined: BoolArray,
        need: str,
        measure: Callable[[FloatArray, FloatArray], Measure],
    ) -> FloatArray:
        """A measure for the draws that have it, and NaN for the rest."""
        column = np.full(len(draws), np.nan)
        if defined.any():
            column[defined] = measure(draws[defined], sizes)
        if not defined.all():
            undefined.setdefault((need, int((~defined).sum())), []).append(name)
        return column

    relative = mean >= checked.LEAST, "mean health is not positive"
    per_sii: dict[str, Measure] = {
        "sii": 1.0,
        "rii": where("rii", *relative, lambda health, size: 1 / slope.mean(health, size)),
        "concentration": where("concentration", *relative, measures.concentration_per_sii),
        "gap": slope.gap_per_sii(sizes),
        "deficit": sizes.sum() / 2,
    }
    if ends is not None:
        bounded = partial(measures.concentration_per_sii, bounds=ends)
        inside = (ends[1] - mean) * (mean - ends[0]) > 0, "mean health is at a bound"
        per_sii["erreygers"] = bounded(draws, sizes, "erreygers")
        per_sii["wagstaff"] = where("wagstaff", *inside, partial(bounded, kind="wagstaff"))
    fit, index = slope.fit(draws, sizes), measures.sii(draws, sizes, less_is_better=less_is_better)
    rows: dict[str, dict[str, Measure]] = {
        name: {**fit._asdict(), "value": index * scale, "se": fit.se * scale}
        for name, scale in per_sii.items()
    }
    for name, simple in (("simple_gap", measures.gap), ("simple_deficit", measures.deficit)):
        rows[name] = {"value": simple(draws, sizes, "simple", less_is_better=less_is_better)}
    if errors is not None:
        for name, columns in _carried_errors(draws, sizes, errors, per_sii, ends):
            rows[name] |= columns

    shared = relative[0] & (lowest >= 0), "health is negative in a group, or 0 in all"
    rows["gini"] = {"value": where("gini", *shared, measures.gini), "eta": FAMILIES["gini"].usual}
    rows |= {"atkinson": {}, "kolm": {}, "ede": {}}
    if not less_is_better:
        positive, usual = lowest >= checked.LEAST, FAMILIES["atkinson"].usual
        for name, measure in (("atkinson", measures.atkinson), ("ede", measures.ede)):
            column = where(name, positive, "a group's health is not positive", measure)
            rows[name] = {"value": column, "eta": usual}
        rows["kolm"] = {"value": measures.kolm(draws, sizes), "eta": FAMILIES["kolm"].usual}
    rows["theil"] = {"value": where("theil", *shared, measures.theil)}

    if undefined:
        reasons = [
            f"{listing(names)}, because {reason}"
            + f" in {count:,} of {len(draws):,} draws" * (len(draws) > 1)
            for (reason, count), names in undefined.items()
        ]
        warn(f"indices: NaN is given for {'; and for '.join(reasons)}.")
    table = pd.DataFrame(
        {
            column: np.column_stack(
                [np.broadcast_to(row.get(column, np.nan), len(draws)) for row in rows.values()]
            ).ravel()
            for column in _COLUMNS
        },
        pd.MultiIndex.from_product([range(1, len(draws) + 1), list(rows)], names=["draw", "index"]),
    )
    return table if values.ndim == 2 else table.droplevel("draw")


def _carried_errors(
    health: FloatArray,
    size: FloatArray,
    errors: FloatArray,
    per_sii: dict[str, Measure],
    bounds: tuple[float, float] | None,
) -> Iterator[tuple[str, dict[str, Measure]]]:
    """Each ranked index's `se` and `p_value`, from the groups' own errors.

    They are exact for an index that is linear in health, and otherwise by the delta method.
    """
    from scipy.special import ndtr

    def tested(weights: FloatArray) -> dict[str, Measure]:
        """For a weighted sum of the groups' health, whose weights add up to 0."""
        error = np.linalg.norm(weights * errors)
        with np.errstate(divide="ignore", invalid="ignore"):
            z = (health - health[:, :1]) @ weights / error
        return {"se": float(error), "p_value": 2 * ndtr(-np.abs(z))}

    mean, share, weights = slope.mean(health, size), size / size.sum(), slope.slope_weights(size)
    # An index that is the SII over some function of the mean also moves with the mean.
    divisors = dict.fromkeys(("rii", "concentration"), (mean, np.ones_like(mean)))
    if bounds is not None:
        low, high = bounds
        divisors["wagstaff"] = (high - mean) * (mean - low), high + low - 2 * mean
    for name, scale in per_sii.items():
        divisor, derivative = divisors.get(name, (np.ones_like(mean), np.zeros_like(mean)))
        through_mean = slope.sii(health, size) * derivative / np.where(divisor > 0, divisor, np.nan)
        gradient = weights - through_mean[:, None] * share
        yield name, tested(weights) | {"se": scale * np.linalg.norm(gradient * errors, axis=1)}
    first, last = np.zeros((2, len(size)))
    first[0] = last[-1] = 1
    yield "simple_gap", tested(slope.simple_gap(first, last, size))
    yield "simple_deficit", tested(size.sum() * last - size)
