"""Where a model's draws are: the result of detection, and all that reading needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from bdcea.arrays import IntArray
from bdcea.readers.refusals import Options
from bdcea.readers.request import FURTHER, IN_ORDER
from bdcea.readers.table import CellTable

Terms = dict[int, float]
"""Columns to add up, each with its weight. Most have one column, and none stands for 0."""
Role = Literal[
    "effect", "cost", "cost part", "other outcome", "key", "result", "input", "label", "other table"
]
"""What a column is. A result is one that is not read, such as an ICER or an undiscounted total."""


class Keys(NamedTuple):
    """The columns that say what a row is."""

    draw: int | None = None
    chain: int | None = None
    strategy: int | None = None
    groups: tuple[int, ...] = ()
    row_numbers: tuple[int, ...] = ()
    """Columns that only count the rows."""

    @property
    def by_role(self) -> dict[str, list[int]]:
        single = {"chain": self.chain, "draw": self.draw, "strategy": self.strategy}
        roles = {role: [column] for role, column in single.items() if column is not None}
        return roles | ({"group": list(self.groups)} if self.groups else {})

    @property
    def columns(self) -> list[int]:
        return [column for columns in self.by_role.values() for column in columns]


class Arm(NamedTuple):
    """The columns of one strategy in one group.

    The strategy or the group is empty where a column names it, or where there is none.
    """

    strategy: str
    group: str
    effect: Terms
    cost: Terms
    cost_parts: dict[str, Terms] = {}  # noqa: RUF012
    """By name. They add up to the cost, or the user named them."""
    other_outcomes: dict[str, Terms] = {}  # noqa: RUF012
    """Such as life years."""


@dataclass(frozen=True)
class Selection:
    """A table, cut to the rows that are read."""

    table: CellTable
    keys: Keys
    where: dict[int, list[str]] = field(default_factory=dict)
    ignored: tuple[int, ...] = ()
    """The columns that the user ruled out."""
    is_in_order: bool = False
    """Whether each strategy's first row is draw 1, its second draw 2, and so on."""
    categories: dict[str, "Selection"] = field(default_factory=dict)
    """If these rows are the total of some categories of cost, the rows of each category."""

    @property
    def draw_codes(self) -> IntArray:
        """For each row, which draw it is, from 0."""
        table, keys = self.table, self.keys
        counted = [table.codes(column) for column in (keys.chain, keys.draw) if column is not None]
        if counted:
            return pd.factorize(counted[0] * np.int64(len(table.rows)) + counted[-1])[0]
        if not keys.columns:
            return np.arange(len(table.rows))
        sets = pd.DataFrame({column: table.codes(column) for column in keys.columns})
        return np.asarray(sets.groupby(keys.columns).cumcount(), np.intp)


@dataclass
class Layout:
    effects: Selection
    costs: Selection
    """The same as `effects`, unless the two are in different tables."""
    arms: list[Arm]
    comparator: str | None = None
    """What the strategies in a column are increments over, if they are."""
    base: str | None = None
    """The comparator among strategies that have totals, if it is not the first."""
    is_comparison: bool = True
    """False if nothing says whether one pair of columns is a strategy or an increment."""
    is_given: bool = False
    """Whether the user named every strategy's columns."""
    is_one_arm: bool = False
    """Whether it is one strategy's totals, to be joined to those in other files."""
    unit: str | None = None
    """The unit of health, where the name of a sheet or an object gives it."""
    doubts: list[str] = field(default_factory=list)
    """Where the answer may be wrong. These are warned of."""
    notes: list[str] = field(default_factory=list)
    """What else detection decided."""
    roles: list[dict[int, Role]] = field(default_factory=list)
    """For each of `parts`, the role of every column."""

    @property
    def parts(self) -> list[Selection]:
        return [self.effects] if self.costs is self.effects else [self.effects, self.costs]

    def outcomes_in(self, part: Selection) -> list[int]:
        effects = {column for arm in self.arms for column in arm.effect if part is self.effects}
        costs = {column for arm in self.arms for column in arm.cost if part is self.costs}
        return sorted(effects | costs)

    def roles_read(self, part: Selection) -> dict[int, Role]:
        """The roles of the columns that are read, or that an option names."""
        roles: dict[int, Role] = dict.fromkeys([*part.keys.row_numbers, *part.ignored], "label")
        roles |= dict.fromkeys([*part.keys.columns, *part.where], "key")
        for arm in self.arms:
            if part is self.effects:
                roles |= {
                    c: "other outcome" for terms in arm.other_outcomes.values() for c in terms
                }
                roles |= dict.fromkeys(arm.effect, "effect")
            if part is self.costs:
                roles |= {c: "cost part" for terms in arm.cost_parts.values() for c in terms}
                roles |= dict.fromkeys(arm.cost, "cost")
        return roles

    def columns_in(self, part: Selection) -> list[int]:
        """Those of the outcomes, their parts and the other outcomes."""
        return sorted(
            c for c, role in self.roles_read(part).items() if role not in ("key", "label")
        )

    def only(self, strategies: list[str]) -> "Layout":
        """A long table's layout, with the rows of some strategies."""
        parts = []
        for part in self.parts:
            assert part.keys.strategy is not None
            codes, names = part.table.distinct(part.keys.strategy)
            table = part.table.only(np.isin(names, strategies)[codes])
            parts.append(
                replace(part, table=table, where=part.where | {part.keys.strategy: strategies})
            )
        return replace(self, effects=parts[0], costs=parts[-1])

    def options(self) -> Options:
        """The options that say which rows and columns of the tables are read."""
        options = arm_options(self.effects.table, self.costs.table, self.arms, self.comparator)
        columns, where = options.get("columns", {}), {}
        for part in self.parts:
            table = part.table
            names = table.references(list(part.where))
            for name, values in zip(names, part.where.values(), strict=True):
                where[name] = values[0] if len(values) == 1 else values
        if len(self.parts) == 1:  # Two tables may call a key by two names.
            for role, keys in self.effects.keys.by_role.items():
                names = self.effects.table.references(keys)
                columns[role] = names[0] if len(names) == 1 else names
        if self.effects.is_in_order:
            columns["draw"] = IN_ORDER
        more = {"where": where, "columns": columns, "comparator": self.base}
        return options | {name: value for name, value in more.items() if value}


def arm_options(
    effects: CellTable, costs: CellTable, arms: Sequence[Arm], comparator: str | None
) -> Options:
    """`arms` for strategies that have columns of their own, and otherwise `columns`."""
    sides = [
        [c for arm in arms for terms in (arm.effect, *arm.other_outcomes.values()) for c in terms],
        [c for arm in arms for terms in (arm.cost, *arm.cost_parts.values()) for c in terms],
    ]
    sides = [sides[0] + sides[1]] * 2 if effects is costs else sides
    effect_names, cost_names = (
        dict(zip(side, table.references(side), strict=True))
        for side, table in zip(sides, (effects, costs), strict=True)
    )

    def written(terms: Terms, names: dict[int, str]) -> Any:
        weights = {names[column]: weight for column, weight in terms.items()}
        return next(iter(weights)) if list(weights.values()) == [1] else weights or 0

    def entry(arm: Arm) -> dict[str, Any]:
        own = {"effect": written(arm.effect, effect_names), "cost": written(arm.cost, cost_names)}
        if list(arm.effect.values()) == [-1]:
            own = {"loss": effect_names[next(iter(arm.effect))], "cost": own["cost"]}
        for key, names in zip(FURTHER, (cost_names, effect_names), strict=True):
            if further := getattr(arm, key):
                own[key] = {name: written(terms, names) for name, terms in further.items()}
        return own

    listed: dict[str, Any] = {} if comparator is None else {comparator: 0}
    lone = {
        key: list(own.values()) if key in FURTHER else own for key, own in entry(arms[0]).items()
    }
    is_plain = all(
        isinstance(name, str)
        for own in lone.values()
        for name in (own if isinstance(own, list) else [own])
    )
    if len(arms) == 1 and is_plain and not (arms[0].strategy or arms[0].group):
        return {"columns": lone} | ({"arms": listed} if listed else {})
    for arm in arms:
        if arm.group:
            listed.setdefault(arm.strategy, {})[arm.group] = entry(arm)
        else:
            listed[arm.strategy] = entry(arm) if arm.effect or arm.cost else 0
    return {"arms": listed}
