"""How the expected objective moves with one of the model's inputs, or with two, from the draws."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import TOLERANCE, FloatArray, snap
from bdcea.cea import sampling
from bdcea.errors import InputError, listing
from bdcea.inputs.parameters import Parameters
from bdcea.questions import objectives, progress
from bdcea.questions.parameter_sets import columns_of
from bdcea.questions.regressions import Regressions, regressions
from bdcea.roots import root
from bdcea.tables.draws import checked_objective
from bdcea.voi.conditional import Contrasts, Regressors, Surface
from bdcea.voi.evidence import less_main_effects
from bdcea.voi.margins import standardised
from bdcea.voi.smooth_margin import SmoothMargin

ENDS = (0.025, 0.975)
CORRELATED = (
    "Other inputs vary as they do in the draws, so for a correlated input this is not the effect "
    "of moving it alone."
)
_POINTS = 61
_LEAST_CORRELATION = 0.2
_MOST_KEPT_CURVES = 2_000


class Curve(NamedTuple):
    """A comparison's expected objective along one parameter."""

    points: FloatArray
    """From the 2.5th to the 97.5th percentile, or the codes of a category's levels."""
    levels: tuple[str, ...] | None
    values: FloatArray
    se: FloatArray
    base: float
    """The mean over all draws."""
    switch: float
    switch_se: float

    def limits(self) -> FloatArray:
        """The regression's 95% limits, [2, point]."""
        return self.values + np.outer([-1.96, 1.96], self.se)


def column_of(known: Parameters, name: object, argument: str) -> int:
    columns = columns_of(known, name)
    if len(columns) > 1:
        raise InputError(
            f"{argument}: stands for {listing(known.names[at] for at in columns)}, and needs "
            "one parameter."
        )
    return columns[0]


def _chosen(known: Parameters, chosen: object) -> dict[str, int]:
    if isinstance(chosen, Mapping) and chosen:
        return {
            str(label): column_of(known, name, f"parameters {label!r}")
            for label, name in chosen.items()
        }
    columns = range(len(known.names)) if chosen is None else columns_of(known, chosen)
    return {known.names[column]: column for column in columns}


def surface(state: State, columns: list[int], objective: str, what: str) -> Surface:
    """The objective's expectation given some parameters. `what` names the question, for errors."""
    shared = regressions(state, what)
    return _fitted(shared, columns, _contrasts(state, shared, objective))


def _contrasts(state: State, shared: Regressions, objective: str) -> Contrasts:
    objective = checked_objective(state, objective)
    return shared.contrasts(state, objective, objectives.price(state, objective, state.wtp))


def _fitted(shared: Regressions, columns: list[int], contrasts: Contrasts) -> Surface:
    margins = [
        shared.margin(column)
        if shared.categories[column]
        else SmoothMargin(shared.distinct.first(shared.parameters.values[:, column]))
        for column in columns
    ]
    return Surface(Regressors(margins, shared.share), contrasts)


def _points(known: Parameters, column: int) -> FloatArray:
    """Even steps in the value and in its rank, so that a skewed input's bulk and tail are seen."""
    draws = known.values[:, column]
    if known.names[column] in known.levels:
        return np.unique(draws)
    by_rank = sampling.quantiles(draws, np.linspace(*ENDS, _POINTS))
    return np.union1d(by_rank, np.linspace(by_rank[0], by_rank[-1], _POINTS)[1:-1])


def _switch(
    fit: Surface, pair: Comparison, points: FloatArray, values: FloatArray, median: float
) -> tuple[float, float]:
    """The change of sign nearest to the median, and the curve's slope there; NaN if it has none."""

    def objective(point: float) -> float:
        [by_strategy] = fit.at(np.array([[point]]))
        return float(by_strategy[pair.a] - by_strategy[pair.b])

    points, values = points[values != 0], values[values != 0]
    crossings = []
    for at in np.flatnonzero(np.diff(values > 0)):
        low, high = points[at : at + 2]
        zero = root(objective, low, high, xtol=1e-10 * (high - low), rtol=0)
        step = 1e-3 * (points[-1] - points[0]) / _POINTS
        crossings.append((zero, (objective(zero + step) - objective(zero - step)) / (2 * step)))
    return min(crossings, key=lambda crossing: abs(crossing[0] - median), default=(np.nan, np.nan))


def _chain_factor(residual: FloatArray) -> float:
    """How much autocorrelation in the order of the draws widens a standard error."""
    independent = residual.std(ddof=1) / math.sqrt(len(residual))
    return sampling.monte_carlo_error(residual) / independent if independent else 1.0


def _curves(state: State, fit: Surface, known: Parameters, column: int) -> Iterator[Curve]:
    points, levels = _points(known, column), known.levels.get(known.names[column])
    fitted, replicates = fit.at(points[:, None]), fit.replicates(points[:, None])
    objective = fit.contrasts.values
    residual, means = objective - fit.at_draws(), objective @ fit.contrasts.share
    names = None if levels is None else tuple(levels[int(code)] for code in points)
    median = float(np.median(known.values[:, column]))
    for pair in state.pairs:
        a, b, _ = pair
        floor = TOLERANCE * np.abs(objective[a] - objective[b]).mean()
        values = snap(fitted[:, a] - fitted[:, b], floor)
        se = (replicates[..., a] - replicates[..., b]).std(axis=0, ddof=1)
        se *= _chain_factor(residual[a] - residual[b])
        switch, slope = (np.nan, np.nan) if levels else _switch(fit, pair, points, values, median)
        switch_se = float(np.interp(switch, points, se)) / abs(slope) if slope else np.nan
        yield Curve(points, names, values, se, float(means[a] - means[b]), switch, switch_se)


def _cached_curves(
    state: State, shared: Regressions, column: int, objective: str, contrasts: Contrasts
) -> list[Curve]:
    if (found := shared.curves.get((column, objective))) is None:
        fit = _fitted(shared, [column], contrasts)
        found = list(_curves(state, fit, shared.parameters, column))
        if (len(shared.curves) + 1) * len(found) <= _MOST_KEPT_CURVES:
            shared.curves[column, objective] = found
    return found


def curves(result: ResultBase, parameter: object, objective: str) -> tuple[str, list[Curve]]:
    """One parameter's name, and each comparison's curve along it."""
    state = state_of(result)
    shared = regressions(state, "one_way_curve")
    column = column_of(shared.parameters, parameter, "parameter")
    found = _cached_curves(state, shared, column, objective, _contrasts(state, shared, objective))
    return shared.parameters.names[column], found


def _most_correlated(known: Parameters, columns: list[int]) -> list[str | None]:
    """For each column, the parameter most correlated with it, if one is by more than chance."""
    scaled = standardised(np.ascontiguousarray(known.values.T))
    scaled[[len(known.levels.get(name, ())) > 2 for name in known.names]] = 0
    draws, partners = len(known.values), []
    least = max(_LEAST_CORRELATION, math.tanh(4 / math.sqrt(draws - 3)))
    for start in range(0, len(columns), 256):
        some = columns[start : start + 256]
        correlation = np.abs(scaled[some] @ scaled.T) / draws
        correlation[range(len(some)), some] = 0
        partners += [
            known.names[row.argmax()] if row.max() > least else None for row in correlation
        ]
    return partners


def _row(curve: Curve) -> dict[str, Any]:
    low, high = (curve.values.argmin(), curve.values.argmax()) if curve.levels else (0, -1)
    places = curve.levels or curve.points
    return {
        "low": curve.values[low],
        "high": curve.values[high],
        "switch": curve.switch,
        "base": curve.base,
        "swing": np.ptp(curve.values),
        "low_at": places[low],
        "high_at": places[high],
        "low_se": curve.se[low],
        "high_se": curve.se[high],
        "switch_se": curve.switch_se,
    }


def candidates(result: ResultBase, pair: Comparison, most: int) -> list[str]:
    """The parameters among which are the `most` that swing a comparison's net benefit the widest.

    A rough fit picks twice as many. Every category is kept, as a rare level can give it its swing.
    """
    state = state_of(result)
    shared = regressions(state, "one_way")
    names = shared.parameters.names
    if len(names) <= 2 * most:
        return list(names)
    values = _contrasts(state, shared, "cost_effectiveness").values
    target, swings = standardised(values[[pair.a]] - values[[pair.b]]), []
    for margin in map(shared.margin, range(len(names))):
        if margin.discrete:
            swings.append(math.inf)
            continue
        [fitted] = target - less_main_effects([margin], target)
        low, high = np.searchsorted(margin.counts.cumsum(), np.multiply(ENDS, len(fitted)))
        swings.append(np.ptp(fitted[(margin.level >= low) & (margin.level <= high)]))
    count = 2 * most + swings.count(math.inf)
    return [names[at] for at in sorted(np.argsort(swings)[::-1][:count])]


def regression_objective(objective: str) -> str:
    if isinstance(objective, str) and objective.strip().casefold() in ("gap", "icer"):
        raise InputError(
            f"objective: {objective!r} needs the model's own one-way table, in `runs`."
        )
    return objective


def ranges(
    result: ResultBase, parameters: object, objective: str
) -> tuple[pd.DataFrame, dict[tuple[str, str], Curve]]:
    """The table of `one_way`, and the curve behind each of its rows."""
    state = state_of(result)
    shared = regressions(state, "one_way")
    known, chosen = shared.parameters, _chosen(shared.parameters, parameters)
    contrasts = _contrasts(state, shared, objective)
    partners = dict(zip(chosen, _most_correlated(known, list(chosen.values())), strict=True))
    by_row = {}
    for label, column in progress.track(chosen.items(), len(chosen), "One-way analysis"):
        found = _cached_curves(state, shared, column, objective, contrasts)
        for pair, curve in zip(state.pairs, found, strict=True):
            by_row[pair.label, label] = curve
    place = {pair.label: at for at, pair in enumerate(state.pairs)}
    order = sorted(by_row, key=lambda key: (place[key[0]], -np.ptp(by_row[key].values)))
    rows = [_row(by_row[key]) | {"correlated_with": partners[key[1]]} for key in order]
    table = pd.DataFrame(rows, pd.MultiIndex.from_tuples(order, names=["comparison", "parameters"]))
    table.attrs["note"] = CORRELATED
    return table, by_row
