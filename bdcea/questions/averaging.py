"""Structural uncertainty: one analysis whose draws are a mixture of several models' draws."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bdcea import checks, formats
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, IntArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import labels, parts, programme_costs
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.outcomes import Outcomes, check_size
from bdcea.inputs.parameters import Parameters
from bdcea.inputs.population import with_health
from bdcea.inputs.recipients import STEPS, Recipients, are_totals
from bdcea.tables.settings import SETTINGS, Settings, stated

_DRAWS_IF_ALL_DETERMINISTIC = 1_000


def model_weights(count: int, weights: Any, dic: Any) -> FloatArray:
    """
    >>> model_weights(2, None, [100, 100 + 2 * np.log(3)]).round(2)
    array([0.75, 0.25])
    """
    if weights is not None and dic is not None:
        raise InputError("average: give `weights` or `dic`, and not both.")
    name, given = ("weights", weights) if dic is None else ("dic", dic)
    values = np.ones(count) if given is None else checks.vector(given, name)
    if len(values) != count:
        given, results = formats.count(len(values), "value"), formats.count(count, "result")
        raise InputError(f"{name}: has {given} for {results}.")
    values = values if dic is None else np.exp((values.min() - values) / 2)
    if values.min() < 0 or values.sum() == 0:
        raise InputError("weights: none may be negative, and at least one must be positive.")
    return np.asarray(values / values.sum())


def _counts(available: IntArray, weights: FloatArray) -> IntArray:
    """The most draws that keep to the weights without using any draw twice."""
    limited = (available > 1) & (weights > 1e-12)
    total = _DRAWS_IF_ALL_DETERMINISTIC
    if limited.any():
        total = int((available[limited] / weights[limited]).min() + 1e-6)
        total = min(total, 100 * int(available.max()))
    counts = np.floor(total * weights + 1e-6).astype(np.intp)
    counts[np.argsort(counts - total * weights, kind="stable")[: total - counts.sum()]] += 1
    return counts


def _check_alike(states: Sequence[State]) -> None:
    first = states[0]

    def facts(state: State) -> dict[str, Any]:
        plain = (name for name, each in SETTINGS.items() if each.holds in ("text", "number"))
        shared: dict[str, Any] = {name: stated(Settings(state), name) for name in plain}
        shared["groups"] = state.groups
        shared["payers"] = {p: who for p, who in state.costing.payers.items() if who != "health"}
        shared |= {"perspective": state.perspective, "severity": state.severity or 1.0}
        shared["price_cuts"] = state.costing.cuts  # They do not show when printed.
        if people := state.population:
            shared["population"] = (people.size.tolist(), people.ordered, state.health is None)
            shared["fallback"] = state.fallback.name
        elif state.by_group_only:
            shared["groups"] = state.outcomes.groups or state.outcomes.effect.shape[2]
        return {"strategies": sorted(state.strategies), **shared}

    for number, state in enumerate(states[1:], 2):
        for (name, in_first), in_other in zip(
            facts(first).items(), facts(state).values(), strict=False
        ):
            if in_first != in_other:
                raise InputError(
                    f"average: results 1 and {number} differ in {name}: {in_first!r} and "
                    f"{in_other!r}. The models must answer the same question."
                )


class _Mixer:
    """Picks the same draws from each of the models' arrays."""

    def __init__(self, states: Sequence[State], counts: IntArray) -> None:
        self.states, self.draws = states, int(counts.sum())
        # Each model's draws are spread evenly through the mixture and keep their order, so that
        # any leading part is a fair sample and a Markov chain's autocorrelation still shows.
        self._spots = [(np.arange(count) + 0.5) / max(count, 1) for count in counts]
        self._order = np.argsort(np.concatenate(self._spots), kind="stable")

    def draw_by_draw(self, array_of: Callable[[State], FloatArray]) -> FloatArray:
        """The mixture of one array from each model, with a row for each of its draws."""
        return self.of([array_of(state) for state in self.states])

    def of(self, arrays: Sequence[FloatArray]) -> FloatArray:
        shape = np.broadcast_shapes(*(array.shape[1:] for array in arrays))
        picked = [
            np.broadcast_to(array[(at * len(array)).astype(np.intp)], (len(at), *shape))
            for array, at in zip(arrays, self._spots, strict=True)
        ]
        return np.asfortranarray(np.concatenate(picked)[self._order])

    def __call__(self, array_of: Callable[[State], FloatArray]) -> FloatArray:
        """As `draw_by_draw`, but a single row that every model shares stays a single row."""
        first = array_of(self.states[0])
        shared = len(first) == 1 and all(np.array_equal(array_of(s), first) for s in self.states)
        return first if shared else self.draw_by_draw(array_of)


def mixture(states: Sequence[State], weights: FloatArray) -> State:
    _check_alike(states)
    first = states[0]
    counts = _counts(np.array([state.n_draws for state in states]), weights)
    mix = _Mixer(states, counts)
    check_size(mix.draws, len(first.strategies), len(first.groups or "1"))
    shares = formats.series([formats.percent(count / mix.draws) for count in counts])
    if np.abs(counts / mix.draws - weights).max() > 0.005 or (weights[counts == 0] > 0).any():
        warn(f"average: with {mix.draws:,} draws, the nearest to the weights is {shares}.")

    _warn_of_unused_draws(states, counts)

    notes = [*dict.fromkeys(state.outcomes.note for state in states if state.outcomes.note)]
    notes.append(f"The draws are a mixture of {len(states)} models, in shares of {shares}.")
    shared = {kind: _shared(states, kind) for kind in parts.KINDS}
    given = first.given()
    given["outcomes"] = replace(_outcomes(mix, first.strategies, shared), note=" ".join(notes))
    kept = {*map(labels.key, shared["cost_parts"])}
    payers = {
        p: who
        for p, who in (first.payers or {}).items()
        if who != "health" or labels.key(p) in kept
    }
    given["payers"] = payers or None
    given["parameters"] = _parameters(mix)
    if people := first.population:
        if first.health is not None:
            given["population"] = with_health(people, mix(lambda s: s.need_health("average")))
        if (cost_shares := mix(lambda s: s.cost_shares)) is not first.cost_shares:
            name = "opportunity_cost_shares"
            given[name] = ByGroup(name, cost_shares, first.groups)
        differ = any(s.recipients != first.recipients or s.staircase.draws > 1 for s in states)
        if differ or are_totals(first.recipients):  # The mixed outcomes are per head.
            given["recipients"] = _recipients(mix)
        if first.dropped_fallback is not None:
            given["dropped_fallback"] = _outcomes(mix, (first.fallback.name,), shared)
        given["programme_costs"] = _programme_costs(mix)
    return State(given)


def _shared(states: Sequence[State], kind: str) -> list[str]:
    """The parts, or the other outcomes, that every model has."""
    models = [getattr(state.outcomes, kind) for state in states]
    shared = [name for name in models[0] if all(name in model for model in models)]
    if lost := sorted({name for model in models for name in model} - set(shared)):
        fate = "are left out"
        if kind == "cost_parts":
            fate, costs = f"count as {parts.OTHER!r}", [state.costing for state in states]
            cut = any(parts.OTHER in by_part for by_part in costs[0].cuts.values())
            if cut or any(each.payers.get(parts.OTHER, "health") != "health" for each in costs):
                raise InputError(
                    f"average: {listing(lost)} are not in every model, so {parts.OTHER!r} cannot "
                    "have a payer or a price cut. Give the models the same cost_parts."
                )
        warn(f"average: the {kind} {listing(lost)} are not in every model, and {fate}.")
    return shared


def _outcomes(mix: _Mixer, strategies: tuple[str, ...], shared: dict[str, list[str]]) -> Outcomes:
    """The mixture of these strategies' outcomes, at list price."""
    models, first = [state.listed for state in mix.states], mix.states[0]
    places = [[model.strategies.index(name) for name in strategies] for model in models]

    def mixed(arrays: list[FloatArray]) -> FloatArray:
        return mix.of([values[:, at] for values, at in zip(arrays, places, strict=True)])

    effect, cost = mixed([x.effect for x in models]), mixed([x.cost for x in models])
    groups = (first.groups or first.outcomes.groups) if effect.shape[2] > 1 else None
    extra: dict[str, Any] = {
        kind: {name: mixed([getattr(model, kind)[name] for model in models]) for name in names}
        for kind, names in shared.items()
    }
    extra["at_fallback_price"] = {
        part: mixed([x.at_fallback_price.get(part, np.zeros_like(x.cost)) for x in models])
        for part in dict.fromkeys(part for model in models for part in model.at_fallback_price)
    }
    pooled_fallback = next(filter(None, (model.pooled_fallback for model in models)), None)
    return Outcomes(effect, cost, strategies, groups, pooled_fallback=pooled_fallback, **extra)


def _programme_costs(mix: _Mixer) -> programme_costs.ProgrammeCosts | None:
    """A model that gives a strategy no programme cost gives it one of 0."""
    first = mix.states[0]
    none = np.zeros((1, len(first.strategies)))
    totals = mix(lambda s: none if s.programme is None else s.programme[:, _places(s, first)])
    named = {name for state in mix.states for name in state.programme_costs or ()}
    columns = zip(first.strategies, totals.T, strict=True)
    return programme_costs.parse({s: total for s, total in columns if s in named}, first.strategies)


def _warn_of_unused_draws(states: Sequence[State], counts: IntArray) -> None:
    """A model with no draws at all was given no weight, or has had a warning of its own."""
    unused = [
        f"{count:,} of model {number}'s {state.n_draws:,} draws"
        for number, (state, count) in enumerate(zip(states, counts, strict=True), 1)
        if state.n_draws > 1 and 0 < 10 * count < 9 * state.n_draws
    ]
    if unused:
        warn(
            f"average: only {formats.series(unused)} are used, since each model's share of the "
            "draws is its weight and no draw is used twice. To use them all, give each model "
            "draws in proportion to its weight."
        )


def _places(state: State, first: State) -> list[int]:
    return [state.strategies.index(name) for name in first.strategies]


def _recipients(mix: _Mixer) -> Recipients:
    first = mix.states[0]
    fallback = first.fallback.name

    def factor(step: str, name: str) -> FloatArray:
        return mix(lambda s: getattr(s.staircase, step)[s.strategies.index(name)])

    others = [name for name in first.strategies if name != fallback]
    uptake, adherence, effect = ({name: factor(step, name) for name in others} for step in STEPS)
    return Recipients(
        mix(lambda s: s.staircase.need),
        eligibility=mix(lambda s: s.staircase.eligibility),
        uptake=uptake,
        adherence=adherence,
        effect=effect,
        fallback=fallback,
    )


def _parameters(mix: _Mixer) -> Parameters:
    """The parameters that every model has, after a category for the model of each draw."""
    nothing = Parameters(np.empty((1, 0)), ())
    models = [state.parameters or nothing for state in mix.states]
    shared = [name for name in models[0].names if all(name in model.names for model in models)]
    if lost := sorted({name for model in models for name in model.names} - set(shared)):
        warn(f"average: the parameters {listing(lost)} are not in every model, and are left out.")
    categories = [name for name in shared if any(name in model.levels for model in models)]
    if mixed := [name for name in categories if not all(name in model.levels for model in models)]:
        warn(
            f"average: the parameters {listing(mixed)} are categories in some models and numbers "
            "in others, and are left out."
        )
        shared = [name for name in shared if name not in mixed]
    levels = {
        name: tuple(dict.fromkeys(level for model in models for level in model.levels[name]))
        for name in categories
        if name in shared
    }

    def values(number: int) -> FloatArray:
        model, columns = models[number], [np.full(mix.states[number].n_draws, float(number))]
        for name in shared:
            column = model.values[:, model.names.index(name)]
            if name in levels:  # Each model numbers the levels that it has in its own way.
                codes = np.array([levels[name].index(level) for level in model.levels[name]])
                column = codes[column.astype(np.intp)]
            columns.append(column)
        return np.column_stack(columns)

    label = "model"
    while label in shared:
        label += "_"
    numbers = tuple(str(number) for number in range(1, len(models) + 1))
    mixed_values = mix.of([values(number) for number in range(len(models))])
    return Parameters(mixed_values, (label, *shared), levels={label: numbers, **levels})
