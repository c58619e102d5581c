"""Where a model's draws are: the result of detection, and all that reading needs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bdcea.readers.refusals import Options
from bdcea.readers.table import Table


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
    """The columns of one strategy in one group. None stands for 0 in every draw.

    The strategy or the group is empty where a column names it, or where there is none.
    """

    strategy: str
    group: str
    effect: int | None
    cost: int | None
    is_loss: bool = False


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
        effects = [arm.effect for arm in self.arms if part is self.effects]
        costs = [arm.cost for arm in self.arms if part is self.costs]
        return sorted({column for column in (*effects, *costs) if column is not None})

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
    effects: Table, costs: Table, arms: Sequence[Arm], comparator: str | None = None
) -> Options:
    """`arms` for strategies that have columns of their own, and otherwise `columns`."""
    effect_columns = [arm.effect for arm in arms if arm.effect is not None]
    cost_columns = [arm.cost for arm in arms if arm.cost is not None]
    effect_names: dict[int | None, Any] = {None: 0}
    cost_names = effect_names.copy()
    if effects is costs:
        effect_columns = cost_columns = effect_columns + cost_columns
    effect_names.update(zip(effect_columns, effects.references(effect_columns), strict=True))
    cost_names.update(zip(cost_columns, costs.references(cost_columns), strict=True))

    def entry(arm: Arm) -> dict[str, Any]:
        role = "loss" if arm.is_loss else "effect"
        return {role: effect_names[arm.effect], "cost": cost_names[arm.cost]}

    listed: dict[str, Any] = {} if comparator is None else {comparator: 0}
    if len(arms) == 1 and not (arms[0].strategy or arms[0].group) and arms[0].cost is not None:
        return {"columns": entry(arms[0])} | ({"arms": listed} if listed else {})
    for arm in arms:
        if arm.effect is None and arm.cost is None:
            listed[arm.strategy] = 0
        elif arm.group:
            listed.setdefault(arm.strategy, {})[arm.group] = entry(arm)
        else:
            listed[arm.strategy] = entry(arm)
    return {"arms": listed}
