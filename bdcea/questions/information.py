"""Which parameters matter: the value of partial information, and shares of the variance."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.analysis import settings
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import distribution, welfare
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, evenly, snap
from bdcea.errors import InputError, listing, unknown
from bdcea.inputs.parameters import Parameters
from bdcea.questions import progress
from bdcea.tables import draws
from bdcea.tables.terms import OBJECTIVES
from bdcea.voi import ancova as linear
from bdcea.voi import bases
from bdcea.voi import evppi as partial

_LEAST_DRAWS = 20
_MOST_DRAWS = 2_000_000


def need_parameters(state: State, what: str) -> Parameters:
    state.need_draws(what)
    if state.parameters is None:
        raise InputError(
            f"{what} needs the model's inputs, a row for each draw. Pass parameters= to dcea(), "
            "or call replace(parameters=...)."
        )
    if state.n_draws < _LEAST_DRAWS:
        raise InputError(f"{what} needs at least {_LEAST_DRAWS} draws; there are {state.n_draws}.")
    limits.check(state.n_draws, _MOST_DRAWS, f"{what}: number of draws")
    return state.parameters


def parameter_sets(known: Parameters, chosen: Any) -> dict[str, list[int]]:
    """Each set's label and columns."""
    if chosen is None:
        return {name: [at] for at, name in enumerate(known.names)}

    def columns(names: Any) -> list[int]:
        listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
        positions: list[int] = []
        for name in map(str, listed):
            elements = [
                at for at, column in enumerate(known.names) if column.startswith(f"{name}[")
            ]
            if name not in known.names and not elements:
                raise unknown("parameters: there is no", name, known.names)
            positions += [known.names.index(name)] if name in known.names else elements
        if not positions:
            raise InputError("parameters: a set is empty; it needs at least one name.")
        return list(dict.fromkeys(positions))

    if isinstance(chosen, Mapping) and chosen:
        return {str(label): columns(names) for label, names in chosen.items()}
    together = columns(chosen)
    return {
        chosen
        if isinstance(chosen, str)
        else ", ".join(known.names[at] for at in together): together
    }


class Response(NamedTuple):
    """An objective at each willingness to pay, as a mix of parts that are each regressed once."""

    parts: FloatArray
    """[draw, part, strategy], without the comparator."""
    mix: FloatArray
    """[willingness to pay, part]"""

    def flat(self) -> FloatArray:
        return self.parts.reshape(len(self.parts), -1)

    def mixed(self, values: FloatArray, at: int) -> FloatArray:
        """From the shape of `flat`, with any axes in between, to [strategy, draw, ...]."""
        split = np.moveaxis(
            values.reshape(*values.shape[:-1], *self.parts.shape[1:]), (-2, -1), (0, 1)
        )
        return np.asarray(sum(self.mix[at, p] * split[p] for p in np.flatnonzero(self.mix[at])))

    def evpi(self) -> list[float]:
        mixes = (self.mixed(self.flat(), at) for at in range(len(self.mix)))
        return [float(partial.gain_from_knowing(values).mean()) for values in mixes]


def response(state: State, objective: str, wtps: FloatArray) -> Response:
    draws.objective_draws(state, objective)
    delivery, ones = state.delivery, np.ones_like(wtps)
    if objective == "cost_effectiveness":
        parts, mix = [delivery.effect.extra, delivery.cost.extra], np.column_stack([wtps, -ones])
    else:
        given, population = state.opportunity_cost_threshold, state.flows.population
        thresholds = np.array([settings.threshold(wtp, given, population) for wtp in wtps])
        if objective == "health":
            parts = [delivery.benefit.sum(axis=2), delivery.spending]
            mix = np.column_stack([ones, -1 / thresholds])
        else:
            distinct, which = np.unique(thresholds, return_inverse=True)
            count = len(distinct) * state.flows.nhb.size
            limits.check(count, limits.VALUES, "wtp: values × draws × strategies")
            parts = [_welfare_values(state, objective, threshold) for threshold in distinct]
            mix = np.eye(len(distinct))[which]
    stacked = np.stack(parts, axis=1)
    stacked -= stacked[:, :, [state.reference]]
    return Response(np.delete(stacked, state.reference, axis=2), mix)


def _welfare_values(state: State, objective: str, threshold: float) -> FloatArray:
    flows = state.flows
    if threshold != flows.threshold:
        shared = flows.delivery, flows.population, flows.reference
        flows = distribution.flows(*shared, threshold, flows.cost_shares)
        welfare.check_defined(flows, state.welfare, state.outcomes)
    gain = welfare.strategy_gains(flows, state.welfare, state.aversion)
    return snap(gain - (flows.nhb if objective == "equity" else 0), flows.slack()[:, None])


def _method(method: str | None, sets: Mapping[str, list[int]], known: Parameters) -> str | None:
    method = None if method is None else checks.option(method, "method", ["spline", "gp"])
    for label, columns in sets.items() if method == "spline" else ():
        if len(bases.margins(known.values[:, columns])) > bases.MOST_FOR_SPLINES:
            raise InputError(
                f"method: 'spline' takes at most {bases.MOST_FOR_SPLINES} parameters, and "
                f"{label!r} has more. Use 'gp', or leave the method out."
            )
    return method


def evppi(
    state: State,
    chosen: Any = None,
    objective: str = "cost_effectiveness",
    wtp: Any = None,
    method: str | None = None,
) -> pd.DataFrame:
    known = need_parameters(state, "evppi")
    sets = parameter_sets(known, chosen)
    method = _method(method, sets, known)
    objective = checks.option(objective, "objective", OBJECTIVES)
    wtps = settings.grid(state.wtp if wtp is None else wtp, "wtp")
    target = response(state, objective, wtps)
    outputs, points = target.flat(), range(len(wtps))
    evpi = target.evpi()

    rows = []
    for columns in progress.track(sets.values(), len(sets), "Value of information"):
        values = known.values[:, columns]
        constant = (values == values[0]).all()
        fit = partial.conditional_means(values, outputs, method)
        for at in points:
            value, se = partial.estimate(*(target.mixed(part, at) for part in fit))
            certain = constant or evpi[at] == 0
            value, se = (0.0, 0.0) if certain else (min(max(value, 0.0), evpi[at]), se)
            rows.append((value, se, value / evpi[at] if evpi[at] > 0 else 0.0))
    index = pd.MultiIndex.from_product([list(sets), wtps], names=["parameters", "wtp"])
    table = pd.DataFrame(rows, index, ["evppi", "se", "share_of_evpi"])
    if objective != "cost_effectiveness":
        table["money"] = table["evppi"] * np.tile(wtps, len(sets))
    if np.ndim(wtp):
        return table
    table = table.droplevel("wtp")
    return table.sort_values("evppi", ascending=False, kind="stable") if chosen is None else table


def reach(state: State, objective: str, people: Any, years: Any, discount: Any) -> float | None:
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


def residuals(
    result: ResultBase, chosen: Any, objective: str, method: str | None
) -> tuple[str, dict[str, FloatArray]]:
    """One set's label, and each comparison's fitted values and residuals, as [2, draw]."""
    state = state_of(result)
    known = need_parameters(state, "The figure of residuals")
    if chosen is None:
        chosen = evppi(state, None, objective, None, method).index[0]
    sets = parameter_sets(known, chosen)
    if len(sets) > 1:
        raise InputError("parameters: the residuals are those of one set; give a name or a list.")
    [(label, columns)] = sets.items()
    target = response(state, objective, np.array([state.wtp]))
    outputs = target.flat()
    fit = partial.conditional_means(known.values[:, columns], outputs, _method(method, sets, known))
    fitted, actual = target.mixed(fit.fitted, 0), target.mixed(outputs, 0)
    both = np.insert(np.stack([fitted.T, (actual - fitted).T]), state.reference, 0, axis=2)
    return label, {pair.label: both[:, :, pair.a] - both[:, :, pair.b] for pair in state.pairs}


def curve_points(result: ResultBase, objective: str, wtp: Any) -> FloatArray:
    """The values of willingness to pay for a curve of the EVPPI: `wtp`, or else a default."""
    state = state_of(result)
    if wtp is None and objective == "cost_effectiveness":
        kinks = state.frontier.break_even.clip(state.grid[0], state.grid[-1])
        spread = state.grid[evenly(len(state.grid), 51)]
        wtp = np.union1d(spread, state.grid[np.searchsorted(state.grid, kinks)])
    elif wtp is None:
        wtp = np.unique(state.wtp * np.linspace(0.4, 2, 9))
    return settings.grid(wtp, "wtp")


def evpi_curve(result: ResultBase, objective: str, wtps: FloatArray) -> list[float]:
    """An objective's EVPI at each willingness to pay."""
    return response(state_of(result), objective, wtps).evpi()


def ancova(state: State, chosen: Any, objective: str) -> pd.DataFrame:
    known = need_parameters(state, "ancova")
    sets = parameter_sets(known, chosen)
    columns = [at for members in sets.values() for at in members]
    repeated = {known.names[at] for at in columns if columns.count(at) > 1}
    if repeated or "unexplained" in sets:
        raise InputError(
            f"parameters: {listing(sorted(repeated) or ['unexplained'])} would be counted twice; "
            "shares of the variance need sets that do not overlap."
        )
    if len(columns) > state.n_draws - 2:
        raise InputError(
            f"ancova needs more draws than parameters, and has {state.n_draws:,} for "
            f"{len(columns):,}. Choose some with parameters=."
        )
    statistic = OBJECTIVES[draws.objective_draws(state, objective).name]
    outputs = np.column_stack([draws.all_draws(state, pair)[statistic] for pair in state.pairs])
    singly = linear.variance_shares(known.values[:, columns], outputs)
    shares = np.add.reduceat(singly, np.cumsum([0, *map(len, sets.values())])[:-1], axis=0)
    rest = np.where(np.ptp(outputs, axis=0) > 0, 1 - shares.sum(axis=0), 1).clip(0)
    keys = [[pair.label for pair in state.pairs], [*sets, "unexplained"]]
    index = pd.MultiIndex.from_product(keys, names=["comparison", "parameters"])
    return pd.DataFrame({"share": np.vstack([shares, rest]).T.ravel()}, index)
