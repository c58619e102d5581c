"""In a long table, which of the names in the strategy column are strategies."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bdcea import limits
from bdcea.arrays import FloatArray
from bdcea.inputs import differences
from bdcea.readers.layout import Layout, Part
from bdcea.readers.refusals import Choice

_COMPARATOR = re.compile(r"comparator|comparison|versus|vs\.?|reference|ref", re.IGNORECASE)


def with_strategies_only(layout: Layout) -> Layout:
    """Without the rows of differences, and with the comparator of a table of increments."""
    part, key = layout.effects, layout.effects.keys.strategy
    assert key is not None
    codes, names = part.table.distinct(key)
    if layout.comparator == "":
        if stated := _stated_comparator(part, names):
            return replace(layout, comparator=stated)
        moved = np.zeros(len(names), bool)
        for column in layout.outcomes_in(part):
            moved[codes[part.table.values(column) != 0]] = True
        return replace(
            layout, comparator="Comparator" if moved.all() else names[int(np.argmin(moved))]
        )
    if layout.comparator is not None or len(names) > limits.STRATEGIES:
        return layout
    dropped, comparators, doubts = differences.review(names, _first_draws(layout))
    if key in part.where:  # Rows that the user names are strategies.
        is_clear = len(comparators) == 1 and not dropped
        return replace(layout, comparator=comparators[0]) if is_clear else layout
    layout.doubts.extend(f"{part.table.grid.place}: {doubt}" for doubt in doubts)
    for at in dropped:
        parts = [_without(each, names[at]) for each in layout.parts]
        layout = replace(layout, effects=parts[0], costs=parts[-1])
    return replace(layout, comparator=_only_one(comparators, part, names))


def _first_draws(layout: Layout) -> list[FloatArray]:
    """An effect and then a cost, each as [strategy, draw], so far as one table holds them."""
    part, most = layout.effects, differences.ROWS_COMPARED
    codes, names = part.table.distinct(part.keys.strategy or 0)
    firsts = [np.flatnonzero(codes[:10_000] == code)[:most] for code in range(len(names))]
    if min(map(len, firsts)) < most:
        firsts = [np.flatnonzero(codes == code)[:most] for code in range(len(names))]
    rows = np.array([each[: min(map(len, firsts))] for each in firsts])
    arm = layout.arms[0]
    sides = (arm.effect, arm.cost) if layout.costs is part else (arm.effect,)
    return [part.table.values(column)[rows] for side in sides for column in list(side)[:1]]


def _stated_comparator(part: Part, names: list[str]) -> str | None:
    """What the strategies' own names, or a column, say that the increments are measured from."""
    table = part.table
    columns = [
        c
        for c in table.headers
        if c not in part.keys.columns and _COMPARATOR.fullmatch(table.header(c))
    ]
    if len(named := differences.comparators(names)) == 1 or not columns:
        return _only_one(named, part, names)
    if len(stated := table.distinct(columns[0])[1]) == 1:
        return stated[0]
    raise _over_which(part, columns[0], {name: name for name in stated[:12]})


def _only_one(comparators: list[str], part: Part, names: list[str]) -> str | None:
    """Of the comparators in names such as "B vs A"."""
    if len(comparators) > 1:
        rows = {name: differences.over(names, name) for name in comparators}
        raise _over_which(part, part.keys.strategy or 0, rows)
    return comparators[0] if comparators else None


def _over_which(part: Part, column: int, rows: Mapping[str, object]) -> Choice:
    """`rows` has the column's value or values for each comparator."""
    [key] = part.table.references([column])
    return Choice(
        f"{part.table.grid.place}: its increments are over different comparators.",
        [(f"Only those over {name!r}", {"where": {key: kept}}) for name, kept in rows.items()],
    )


def _without(part: Part, name: str) -> Part:
    if part.keys.strategy is None:
        return part
    codes, names = part.table.distinct(part.keys.strategy)
    kept = [other for other in names if other != name]
    table = part.table.only(np.array([other != name for other in names])[codes])
    return replace(part, table=table, where=part.where | {part.keys.strategy: kept})
