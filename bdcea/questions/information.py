"""Which parameters are worth knowing: the expected value of partial perfect information."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.analysis import defaults
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, evenly
from bdcea.errors import InputError
from bdcea.questions import objectives, progress
from bdcea.questions.parameter_sets import parameter_sets
from bdcea.questions.regressions import Regressions, regressions
from bdcea.tables.draws import checked_objective
from bdcea.tables.terms import OBJECTIVES
from bdcea.types import Method
from bdcea.voi import evppi as partial
from bdcea.voi import margins, terms
from bdcea.voi.conditional import Contrasts, Surface

NOISE_ERRORS = 3
"""An EVPPI of no more than this many standard errors cannot be told from 0."""
LEAST_SHARE = 0.001
"""Nor is one below this share of the EVPI worth naming."""
_METHODS: tuple[Method, ...] = ("spline", "gp")
_FEW_POINTS = 10
"""Up to this many values of willingness to pay are each fitted as they would be alone."""


class _PricedObjective(NamedTuple):
    objective: str
    price: float


def _method(shared: Regressions, method: object, sets: Mapping[str, list[int]]) -> Method | None:
    if method is None:
        return None
    chosen = checks.option(method, "method", _METHODS)
    for label, columns in sets.items() if chosen == "spline" else ():
        if len(margins.independent(shared.regressors(columns).margins)) > terms.MOST_FOR_SPLINES:
            raise InputError(
                f"method: 'spline' takes at most {terms.MOST_FOR_SPLINES} parameters, and "
                f"{label!r} has more. Use 'gp', or leave the method out."
            )
    return chosen


def _contrasts_of(
    state: State, shared: Regressions, most: int
) -> Callable[[_PricedObjective], Contrasts]:
    return lru_cache(maxsize=most)(lambda aim: shared.contrasts(state, *aim))


def _key(columns: Sequence[int], method: Method | None, aim: _PricedObjective) -> Hashable:
    return "evppi", frozenset(columns), method, aim


def _at_each_price(
    shared: Regressions,
    columns: Sequence[int],
    method: Method | None,
    aims: Sequence[_PricedObjective],
    contrasts: Callable[[_PricedObjective], Contrasts],
) -> list[partial.Estimate]:
    """One set's EVPPI for each aim, on one basis wherever they call for the same terms."""
    keys = {aim: _key(columns, method, aim) for aim in aims}
    if missing := [aim for aim, key in keys.items() if key not in shared.answers]:
        regressors = shared.regressors(columns, method)
        for aim in missing:
            shared.answers[keys[aim]] = partial.estimate(regressors, contrasts(aim))
    return [shared.answers[keys[aim]] for aim in aims]


def _along_a_curve(
    shared: Regressions,
    columns: Sequence[int],
    method: Method | None,
    aims: Sequence[_PricedObjective],
    line: partial.Line,
) -> list[partial.Estimate]:
    """One set's EVPPI along a curve, on which nearby points share their smoothing."""
    curve = frozenset(columns), method, frozenset(aims)
    keys: list[Hashable] = [("curve", curve, aim) for aim in aims]
    if keys[-1] not in shared.answers:
        estimates = partial.curve(shared.regressors(columns, method), line)
        shared.answers.update(zip(keys, estimates, strict=True))
    return [shared.answers[key] for key in keys]


def evppi(
    state: State,
    chosen: object = None,
    objective: str = "cost_effectiveness",
    wtp: Any = None,
    method: str | None = None,
) -> pd.DataFrame:
    shared = regressions(state, "evppi")
    sets = parameter_sets(shared.parameters, chosen)
    fitting, objective = _method(shared, method, sets), checked_objective(state, objective)
    wtps = defaults.grid(state.wtp if wtp is None else wtp, "wtp")
    prices, which = np.unique(
        [objectives.price(state, objective, point) for point in wtps], return_inverse=True
    )
    aims = [_PricedObjective(objective, price) for price in prices.tolist()]
    parts = objectives.linear_parts(state, objective, prices) if len(aims) > _FEW_POINTS else None
    if parts is None:
        line, count = None, len(aims) * state.n_draws * len(state.strategies)
        limits.check(count, limits.VALUES, "wtp: values × draws × strategies")
    else:
        line = partial.Line(shared.distinct.mean(parts[0]), parts[1], shared.share)
    # On a curve, the result's own willingness to pay gives just what it gives alone.
    base = _PricedObjective(objective, objectives.price(state, objective, state.wtp))
    contrasts = _contrasts_of(state, shared, len(aims))

    estimates = []
    for label, columns in progress.track(sets.items(), len(sets), "Value of information"):
        shared.check_count(label, columns)
        if line is None:
            estimates.append(_at_each_price(shared, columns, fitting, aims, contrasts))
            continue
        estimates.append(_along_a_curve(shared, columns, fitting, aims, line))
        if base in aims:
            [estimates[-1][aims.index(base)]] = _at_each_price(
                shared, columns, fitting, [base], contrasts
            )

    evpi = np.array([objectives.evpi(state, *aim) for aim in aims])[which]
    value, se = np.moveaxis(np.array(estimates)[:, which], -1, 0)
    value = np.minimum(value, evpi)
    figures = {"evppi": value, "se": se * (evpi > 0), "share_of_evpi": share_of(value, evpi)}
    if objective != "cost_effectiveness":
        figures["money"] = value * wtps
    index = pd.MultiIndex.from_product([list(sets), wtps], names=["parameters", "wtp"])
    table = pd.DataFrame({name: column.ravel() for name, column in figures.items()}, index)
    if np.ndim(wtp):
        return table
    table = table.droplevel("wtp")
    return table.sort_values("evppi", ascending=False, kind="stable") if chosen is None else table


def share_of(value: FloatArray, evpi: FloatArray | float) -> FloatArray:
    return np.asarray(value / np.where(np.asarray(evpi) > 0, evpi, np.inf))


def valuable(result: ResultBase, names: Sequence[str]) -> dict[str, pd.DataFrame]:
    """For each objective, the rows of `evppi()` that are above the noise and worth naming.

    This is quicker than `evppi()` for each: they share each basis, and tiny values need no error.
    """
    state = state_of(result)
    shared, names = regressions(state, "evppi"), [checked_objective(state, name) for name in names]
    aims = [_PricedObjective(name, objectives.price(state, name, state.wtp)) for name in names]
    contrasts, labels = _contrasts_of(state, shared, len(aims)), shared.parameters.names
    rows: dict[_PricedObjective, dict[str, partial.Estimate]] = {aim: {} for aim in aims}
    for column, label in progress.track(enumerate(labels), len(labels), "Value of information"):
        shared.check_count(label, [column])
        regressors = shared.regressors([column])
        for aim in aims:
            key = _key([column], None, aim)
            if key not in shared.answers and key not in shared.negligible:
                if (found := partial.at_least(regressors, contrasts(aim), LEAST_SHARE)) is None:
                    shared.negligible.add(key)
                else:
                    shared.answers[key] = found
            if key in shared.answers:
                rows[aim][label] = shared.answers[key]
    return {aim.objective: _above_noise(rows[aim], objectives.evpi(state, *aim)) for aim in aims}


def _above_noise(estimates: Mapping[str, partial.Estimate], evpi: float) -> pd.DataFrame:
    value, se = np.array(list(estimates.values())).reshape(-1, 2).T
    value = np.minimum(value, evpi)
    share = share_of(value, evpi)
    index = pd.Index(list(estimates), name="parameters")
    table = pd.DataFrame({"evppi": value, "se": se, "share_of_evpi": share}, index)
    clear: pd.DataFrame = table[(value > NOISE_ERRORS * se) & (share >= LEAST_SHARE)]
    return clear.sort_values("evppi", ascending=False, kind="stable")


def population_multiplier(
    state: State, objective: str, people: object, years: object, discount: object
) -> float | None:
    """What to multiply a value of information by, for everyone whom the decision will affect."""
    rate = checks.number(discount, "discount", "from 0 to 1, such as 0.035", lambda x: 0 <= x < 1)
    if people is None and years is None:
        return None
    periods = partial.annuity(checks.whole(1 if years is None else years, "years", 1, 1000), rate)
    eligible = float(state.staircase.eligible.sum(axis=1).mean()) if state.population else None
    count = eligible if people is None else checks.not_negative(people, "people")
    if count is None:
        raise InputError("people: is needed with `years`: how many face the decision each year.")
    if checks.option(objective, "objective", OBJECTIVES) == "cost_effectiveness":
        return count * periods
    return count / eligible * periods if eligible else 0.0


def add_totals(table: pd.DataFrame, value: str, multiplier: float | None) -> None:
    """Add the column `value`, and its `money`, for everyone affected."""
    for column, total in ((value, "total"), ("money", "total_money")):
        if multiplier is not None and column in table:
            table[total] = table[column] * multiplier


def residuals(
    result: ResultBase, chosen: object, objective: str, method: str | None
) -> tuple[str, dict[str, FloatArray]]:
    """One set's label, and each comparison's fitted values and residuals, as [2, draw]."""
    state = state_of(result)
    shared = regressions(state, "The figure of residuals")
    if chosen is None:
        chosen = evppi(state, None, objective, None, method).index[0]
    sets = parameter_sets(shared.parameters, chosen)
    if len(sets) > 1:
        raise InputError("parameters: the residuals are those of one set; give a name or a list.")
    [(label, columns)], objective = sets.items(), checked_objective(state, objective)
    aim = _PricedObjective(objective, objectives.price(state, objective, state.wtp))
    regressors = shared.regressors(columns, _method(shared, method, sets))
    fitted = Surface(regressors, shared.contrasts(state, *aim)).at_draws()[:, shared.distinct.place]
    both = np.stack([fitted, objectives.values(state, *aim) - fitted])
    return label, {pair.label: both[:, pair.a] - both[:, pair.b] for pair in state.pairs}


def curve_points(result: ResultBase, objective: str, wtp: Any) -> FloatArray:
    """The values of willingness to pay for a curve of the EVPPI: `wtp`, or else a default."""
    state = state_of(result)
    if wtp is None and objective == "cost_effectiveness":
        kinks = state.frontier.break_even.clip(state.grid[0], state.grid[-1])
        spread = state.grid[evenly(len(state.grid), 51)]
        wtp = np.union1d(spread, state.grid[np.searchsorted(state.grid, kinks)])
    elif wtp is None:
        wtp = np.unique(state.wtp * np.linspace(0.4, 2, 9))
    return defaults.grid(wtp, "wtp")


def evpi_curve(result: ResultBase, objective: str, wtps: FloatArray) -> list[float]:
    """An objective's EVPI at each willingness to pay."""
    state = state_of(result)
    name = checked_objective(state, objective)
    return [objectives.evpi(state, name, objectives.price(state, name, wtp)) for wtp in wtps]
