"""Regressions of a result's objectives on its parameters.

A result never changes, so what they share, and the answers that they give, are kept for as long as
the result lives.
"""

from collections.abc import Hashable, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from bdcea import limits
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.errors import warn
from bdcea.inputs.parameters import Parameters
from bdcea.questions import objectives
from bdcea.questions.parameter_sets import need_parameters
from bdcea.types import Method
from bdcea.voi import repeats, terms
from bdcea.voi.conditional import Contrasts, Regressors
from bdcea.voi.evppi import Estimate
from bdcea.voi.margins import Margin

_DRAWS_PER_PARAMETER = 10
_MOST_KEPT_VALUES = 2_000_000
"""Of parameters × draws, past which each parameter is sorted again whenever it is needed."""


class Regressions:
    """A result's parameters at its distinct draws. It must not hold the result itself."""

    def __init__(self, parameters: Parameters, outcomes: Sequence[FloatArray]) -> None:
        self.parameters = parameters
        self.categories = [name in parameters.levels for name in parameters.names]
        self.distinct = repeats.distinct(parameters.values, self.categories, outcomes)
        self.share = self.distinct.copies / len(parameters.values)
        self.answers: dict[Hashable, Estimate] = {}
        self.negligible: set[Hashable] = set()
        """Questions whose answers were too small to be worth finishing."""
        self.curves: dict[tuple[int, str], list[Any]] = {}
        """By a parameter's column and an objective: each comparison's one-way curve."""
        self._margins: dict[int, Margin] = {}

    def margin(self, column: int) -> Margin:
        if column in self._margins:
            return self._margins[column]
        draws = np.ascontiguousarray(self.distinct.first(self.parameters.values[:, column]))
        margin = Margin(draws, self.categories[column])
        if margin.category:
            what = f"parameters: the levels of {self.parameters.names[column]!r}"
            limits.check(len(margin.values), terms.MOST_LEVELS, what, "Merge some of them.")
            limits.check(len(margin.values) * len(draws), limits.VALUES, f"{what} × draws")
        if (len(self._margins) + 1) * len(draws) <= _MOST_KEPT_VALUES:
            self._margins[column] = margin
        return margin

    def regressors(self, columns: Sequence[int], method: Method | None = None) -> Regressors:
        return Regressors([self.margin(column) for column in columns], self.share, method)

    def contrasts(self, state: State, objective: str, price: float) -> Contrasts:
        return Contrasts(self.distinct.mean(objectives.values(state, objective, price)), self.share)

    def check_count(self, label: str, columns: Sequence[int]) -> None:
        """Warn of a set too large for its draws. A category counts its levels, less one."""
        levels = [self.parameters.levels.get(self.parameters.names[at]) for at in columns]
        count = sum(len(names) - 1 if names else 1 for names in levels)
        self.warn_if_many(repr(label[:60]), count, "parameter", " and levels" * any(levels))

    def warn_if_many(self, owner: str, count: int, thing: str, suffix: str = "") -> None:
        draws = len(self.share)
        if count * _DRAWS_PER_PARAMETER > draws:
            warn(
                f"{owner} has {count:,} {thing}{'s' * (count > 1)}{suffix} for {draws:,} distinct "
                "draws, so the regression fits noise and the value is likely to be too high. "
                f"Use at least {_DRAWS_PER_PARAMETER} distinct draws for each."
            )


_KEPT: WeakKeyDictionary[State, Regressions] = WeakKeyDictionary()


def regressions(state: State, what: str) -> Regressions:
    """`what` names the question, for the error if the result has no parameters."""
    parameters = need_parameters(state, what)
    if state not in _KEPT:
        _KEPT[state] = Regressions(parameters, _outcome_columns(state))
    return _KEPT[state]


def _outcome_columns(state: State) -> list[FloatArray]:
    """Everything that an objective is computed from, as views by draw."""
    effect, cost, benefit = state.delivery.effect, state.delivery.cost, state.delivery.benefit
    columns = [*effect.extra.T, *cost.extra.T, effect.origin, cost.origin]
    if state.population:
        if state.funding.cost is not cost:
            columns += [*state.funding.cost.extra.T]
        tables = [*benefit[:].transpose(1, 0, 2), state.cost_shares, state.health]
        columns += [column for table in tables if table is not None for column in table.T]
    return [column for column in columns if len(column) == state.n_draws]
