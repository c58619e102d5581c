"""Where a model's draws are: the result of detection, and all that reading needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bdcea.readers.refusals import Options
from bdcea.readers.table import Table

Terms = dict[int, float]
"""Columns to add up, each with its weight. Most have one column, and none stands for 0."""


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


@dataclass(frozen=True)
class Part:
    """A table, cut to the rows that are read."""

    table: Table
    keys: Keys
    where: dict[int, list[str]] = field(default_factory=dict)
    ignored: tuple[int, ...] = ()
    """The columns that the user ruled out."""
    is_in_order: bool = False
    """Whether each strategy's first row is draw 1, its second draw 2, and so on."""


@dataclass
class Layout:
    effects: Part
    costs: Part
    """The same as `effects`, unless the two are in different tables."""
    arms: list[Arm]
    comparator: str | None = None
    """What the strategies in a column are increments over, if they are."""
    base: str | None = None
    """The strategy that the file's own increments are measured from, if not the first."""
    is_comparison: bool = True
    """False if nothing says whether one pair of columns is a strategy or an increment."""
    is_unused_a_surprise: bool = True
    unit: str | None = None
    """The unit of health, where the name of a sheet or an object gives it."""
    doubts: list[str] = field(default_factory=list)
    """What detection decided that the user should check."""
    remarks: list[str] = field(default_factory=list)
    """What else it passed over."""

    @property
    def parts(self) -> list[Part]:
        return [self.effects] if self.costs is self.effects else [self.effects, self.costs]

    def outcomes_in(self, part: Part) -> list[int]:
        effects = {column for arm in self.arms for column in arm.effect if part is self.effects}
        costs = {column for arm in self.arms for column in arm.cost if part is self.costs}
        return sorted(effects | costs)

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
        return options | {
            name: value for name, value in (("where", where), ("columns", columns)) if value
        }


def arm_options(
    effects: Table, costs: Table, arms: Sequence[Arm], comparator: str | None
) -> Options:
    """`arms` for strategies that have columns of their own, and otherwise `columns`."""
    sides = [[c for arm in arms for c in arm.effect], [c for arm in arms for c in arm.cost]]
    sides = [sides[0] + sides[1]] * 2 if effects is costs else sides
    effect_names, cost_names = (
        dict(zip(side, table.references(side), strict=True))
        for side, table in zip(sides, (effects, costs), strict=True)
    )

    def written(terms: Terms, names: dict[int, str]) -> Any:
        weights = {names[column]: weight for column, weight in terms.items()}
        return next(iter(weights)) if list(weights.values()) == [1] else weights or 0

    def entry(arm: Arm) -> dict[str, Any]:
        if list(arm.effect.values()) == [-1]:
            return {
                "loss": effect_names[next(iter(arm.effect))],
                "cost": written(arm.cost, cost_names),
            }
        return {"effect": written(arm.effect, effect_names), "cost": written(arm.cost, cost_names)}

    listed: dict[str, Any] = {} if comparator is None else {comparator: 0}
    is_plain = all(isinstance(name, str) for name in entry(arms[0]).values())
    if len(arms) == 1 and is_plain and not (arms[0].strategy or arms[0].group):
        return {"columns": entry(arms[0])} | ({"arms": listed} if listed else {})
    for arm in arms:
        if arm.group:
            listed.setdefault(arm.strategy, {})[arm.group] = entry(arm)
        else:
            listed[arm.strategy] = entry(arm) if arm.effect or arm.cost else 0
    return {"arms": listed}
