"""The same analysis, with the groups that share a level of one characteristic merged.

The pooled result has inputs of its own, from which the groups' totals follow draw by draw. So it is
saved, and takes setters, as any other does.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.analysis.blocks.delivery import people_to_average_over
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray, chunks, rows
from bdcea.errors import InputError, collected_warnings, listing, warn
from bdcea.inputs import labels, recipients
from bdcea.inputs import population as populations
from bdcea.inputs.baseline_tables import NO_SINGLE_ORDER
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.characteristics import Characteristic
from bdcea.inputs.outcomes import NOTE, Outcomes
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import STEPS, Recipients

_BY_GROUP = {"population", "recipients", "effects", "costs", "cost_parts", "other_outcomes"}
"""Settings that a scenario gives for the groups as they were."""


def pooled(state: State, name: object) -> State:
    known = populations.characteristics_of(state.need_population("pooled"))
    if not known:
        raise InputError(
            "pooled: the population's groups have no characteristics. Give each group's level of "
            "each, as Population(..., characteristics={'region': [...], 'imd': [...]}), or as "
            "columns of its file."
        )
    by = known[labels.find(name, [each.name for each in known], "pooled: no characteristic")]
    if by.levels == state.groups and by.ranked == state.need_population("pooled").ordered:
        return state
    pooler = _Pooler(state, by)
    given = state.given() | pooler.outcomes() | {"questions": _questions(state.questions)}
    given["programme_costs"] = state.matched.programme_costs
    if not (isinstance(shares := state.opportunity_cost_shares, str) and shares == "flat"):
        summed = by.total(state.cost_shares)
        draws = state.matched.labels if len(summed) > 1 else None
        given["opportunity_cost_shares"] = ByGroup(
            "opportunity_cost_shares", summed, by.levels, draws
        )
    with collected_warnings():  # Any that apply were given when the result was made.
        given["population"] = pooler.population([each for each in known if each is not by])
        given["recipients"] = pooler.recipients()
        return State(given)


def _is_same_for_all(values: FloatArray) -> bool:
    return all((values[..., g] == values[..., 0]).all() for g in range(1, values.shape[-1]))


class _Pooler:
    def __init__(self, state: State, by: Characteristic) -> None:
        self._state, self._by, self._stairs = state, by, state.staircase
        self._size = state.need_population("pooled").size[None, :]
        self._fallback = state.listed.strategies.index(state.fallback.name)

    def _mean(self, values: FloatArray, *weights: FloatArray) -> FloatArray:
        """By level, as [draw, level], weighted by the product of the `weights`.

        Where those are all 0 the mean plays no part, and is weighted by size. A value that is the
        same in every group stays exactly so, as one column.
        """
        if _is_same_for_all(values):
            return values[:, :1]
        by, count = self._by, max(map(len, (values, *weights)))
        means = np.empty((count, len(by.levels)), order="F")
        for run in chunks(count, len(by.codes)):
            weight, part = rows(weights[0], run), rows(values, run)
            for factor in weights[1:]:
                weight = weight * rows(factor, run)
            total = by.total(weight)
            means[run] = by.total(part * weight) / np.where(total, total, 1)
            if not total.all():
                per_head = by.total(part * self._size) / by.total(self._size)
                means[run] = np.where(total, means[run], per_head)
        return means

    def _factors(self, strategy: int) -> list[FloatArray]:
        """The eligible people, and then each step that scales them."""
        return [self._stairs.eligible, *(getattr(self._stairs, step)[strategy] for step in STEPS)]

    def _by_strategy(self, column: Callable[[int], FloatArray]) -> FloatArray:
        """[draw, strategy, level], in which the fallback's own column is 0."""
        draws, count, _ = self._state.listed.effect.shape
        values = np.zeros((max(draws, self._stairs.draws), count, len(self._by.levels)), order="F")
        for s in set(range(count)) - {self._fallback}:
            values[:, s] = column(s)
        return values

    def _outcome(self, values: FloatArray, steps: int) -> FloatArray:
        """The fallback's mean in the eligible, plus the mean change in those whom `steps` reach."""
        base = values[:, self._fallback]
        means = self._by_strategy(
            lambda s: self._mean(values[:, s] - base, *self._factors(s)[: 1 + steps])
        )
        means += self._mean(base, self._stairs.eligible)[:, None]
        return means

    def _at_fallback_price(self) -> dict[str, FloatArray]:
        """What lets a price be cut after pooling, where uptake and cost differ within a level."""
        if all(map(_is_same_for_all, self._stairs.uptake)):
            return {}

        def amounts(base: FloatArray) -> FloatArray:
            in_all = self._mean(base, self._stairs.eligible)
            return self._by_strategy(lambda s: in_all - self._mean(base, *self._factors(s)[:2]))

        bases = {name: part[:, self._fallback] for name, part in self._state.every_part.items()}
        return {name: amounts(base) for name, base in bases.items() if not _is_same_for_all(base)}

    def outcomes(self) -> dict[str, Outcomes | None]:
        """At list price. Uptake scales the costs, and every step scales the effects."""
        state, model = self._state, self._state.listed
        if model.effect.shape[2] == 1 and model.groups is None:
            return {}
        shares = self._at_fallback_price()
        merged = replace(
            model,
            effect=self._outcome(model.effect, 3),
            cost=self._outcome(model.cost, 1),
            cost_parts={name: self._outcome(x, 1) for name, x in model.cost_parts.items()},
            other_outcomes={name: self._outcome(x, 3) for name, x in model.other_outcomes.items()},
            at_fallback_price=shares,
            pooled_fallback=state.fallback.name if shares else None,
            groups=self._by.levels,
            draws=state.matched.labels if len(model.effect) < self._stairs.draws else model.draws,
        )
        count = len(state.strategies)

        def only(some: slice) -> Outcomes:
            names = merged.strategies[some]
            return merged.mapped(lambda x: np.asfortranarray(x[:, some]), strategies=names)

        dropped = state.dropped_fallback and only(slice(count, None))
        return {"outcomes": only(slice(count)), "dropped_fallback": dropped}

    def _table(self, values: FloatArray) -> Any:
        """As `Recipients` takes it, labelled so that its draws stay in their order."""
        if values.size == 1:
            return values.item()
        values = np.broadcast_to(values, (len(values), len(self._by.levels)))
        if len(values) == 1:
            return pd.Series(values[0], self._by.levels)
        draws = self._state.matched.labels
        return values if draws is None else pd.DataFrame(values, draws, self._by.levels)

    def recipients(self) -> Recipients:
        state, stairs = self._state, self._stairs
        assert state.recipients is not None
        steps: dict[str, Any] = {step: {} for step in STEPS}
        for s, name in enumerate(state.strategies):
            for at, step in enumerate(STEPS if s != stairs.fallback else (), 1):
                factors = self._factors(s)
                if (factors[at] != 1).any():
                    steps[step][name] = self._table(self._mean(factors[at], *factors[:at]))
        steps = {step: by_strategy or 1.0 for step, by_strategy in steps.items()}
        need = self._table(self._by.total(stairs.need))
        if stairs.equal_need and len(stairs.need) == 1:
            need = state.recipients.eligible
        elif notes := recipients.notes(state.recipients):
            if not isinstance(need, pd.Series | pd.DataFrame):
                need = pd.DataFrame(np.atleast_2d(need), columns=self._by.levels)
            need.attrs[NOTE] = " ".join(notes)
        return Recipients(
            need,
            eligibility=self._table(self._mean(stairs.eligibility, stairs.need)),
            fallback=state.recipients.fallback,
            **steps,
        )

    def population(self, others: list[Characteristic]) -> Population:
        state, by = self._state, self._by
        people = state.matched.population
        assert people is not None
        health = populations.health_by_draw(people)
        if health is not None:
            health = by.total(health * self._size) / by.total(self._size)
        merged = Population(
            by.total(self._size)[0],
            health,
            groups=by.levels,
            ordered=by.ranked,
            name=people.name,
            characteristics={by.name: by.levels},
            ranked=[by.name] * by.ranked,
        )
        within = f", such as that by {formats.series([each.name for each in others])}" * bool(
            others
        )
        note = (
            f"Its {len(people.groups):,} groups are pooled by {by.name}, so the results ignore "
            f"inequality within each level{within}."
        )
        varies = people_to_average_over(state.all_counted, state.fallback, state.staircase)
        return populations.annotated(
            merged,
            (*(n for n in populations.notes(people) if n != NO_SINGLE_ORDER), note),
            populations.health_draw_labels(people),
            varies is not None,
        )


def _questions(asked: dict[str, dict[str, Any]] | None) -> dict[str, dict[str, Any]] | None:
    """Without the scenarios that cannot be put to the pooled groups."""

    def is_by_group(changes: Mapping[str, Any]) -> bool:
        shares = changes.get("opportunity_cost_shares", "flat")
        return bool(_BY_GROUP & changes.keys()) or not (
            isinstance(shares, str) and shares == "flat"
        )

    scenarios = (asked or {}).get("scenarios", {})
    if asked is None or not (lost := [n for n, x in scenarios.items() if is_by_group(x)]):
        return asked
    warn(
        f"pooled: the scenarios {listing(lost)} are for the groups as they were, so they are left "
        "out. To see one pooled, apply it with replace() first."
    )
    kept = {name: changes for name, changes in scenarios.items() if name not in lost}
    return {
        name: each
        for name, each in (asked | {"scenarios": kept}).items()
        if each or name != "scenarios"
    } or None
