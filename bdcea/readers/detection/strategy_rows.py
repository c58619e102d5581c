"""In a long table, which of the names in the strategy column are strategies."""

import re
from dataclasses import replace

import numpy as np

from bdcea.inputs import labels
from bdcea.inputs.not_strategies import ONLY_A_DIFFERENCE, VERSUS, may_be_a_difference
from bdcea.readers.detection import arithmetic
from bdcea.readers.layout import Layout, Part
from bdcea.readers.refusals import Choice, Options

_COMPARATOR = re.compile(r"comparator|comparison|versus|vs\.?|reference|ref", re.IGNORECASE)
_MOST_COMPARED = 30


def with_strategies_only(layout: Layout) -> Layout:
    """Without the rows of differences, and with the comparator of a table of increments."""
    part = layout.effects
    assert part.keys.strategy is not None
    codes, names = part.table.distinct(part.keys.strategy)
    place = part.table.grid.place
    compared = [VERSUS.fullmatch(name) for name in names]
    against = {match[2] if match else None for match in compared}
    if layout.comparator in (None, "") and len(against) == 1 and None not in against:
        return replace(layout, comparator=against.pop())
    if layout.comparator == "" and (stated := _stated_comparator(part, against, names)):
        return replace(layout, comparator=stated)
    if layout.comparator == "":
        moved = np.zeros(len(names), bool)
        for column in layout.outcomes_in(part):
            moved[codes[part.table.values(column) != 0]] = True
        return replace(
            layout, comparator="Comparator" if moved.all() else names[int(np.argmin(moved))]
        )
    if (
        layout.comparator is not None
        or part.keys.strategy in part.where
        or not 2 < len(names) <= _MOST_COMPARED
    ):
        return layout
    firsts = [np.flatnonzero(codes[:10_000] == code)[:50] for code in range(len(names))]
    if min(map(len, firsts)) < 50:
        firsts = [np.flatnonzero(codes == code)[:50] for code in range(len(names))]
    count, columns = min(map(len, firsts)), layout.outcomes_in(part)[:2]
    samples = [
        [arithmetic.sample(part.table.values(c)[rows[:count]]) for rows in firsts] for c in columns
    ]
    kept = list(range(len(names)))

    def is_difference(at: int, end: int) -> bool:
        """Whether it is that of two strategies before the position `end`."""
        others = [other for other in kept if other != at and other < end]
        sources = {
            arithmetic.difference_of(side[at], [side[other] for other in others])
            for side in samples
        }
        return len(sources) == 1 and None not in sources

    for at, name in reversed(list(enumerate(names))):
        versus = compared[at]
        # "B vs A" may be an increment over a comparator of zeros, and "A minus steroid" a regimen.
        names_two = versus and {*map(labels.key, versus.groups())} <= {*map(labels.key, names)}
        is_named = names_two or (at > 1 and ONLY_A_DIFFERENCE.fullmatch(name))
        if len(kept) > 2 and (
            is_named or (is_difference(at, len(names)) and may_be_a_difference(names, at))
        ):
            layout.doubts.append(
                f"{place}: left out {name!r}, a difference between strategies and not one itself."
            )
            parts = [_without(each, name) for each in layout.parts]
            layout = replace(layout, effects=parts[0], costs=parts[-1])
            kept.remove(at)
    for at in kept[2:]:
        if is_difference(at, at) and all(side[at].varies for side in samples):
            layout.doubts.append(
                f"{place}: {names[at]!r} is the difference between two others. Is it a strategy?"
            )
        elif compared[at]:
            layout.doubts.append(
                f"{place}: took {names[at]!r} for a strategy, as it is not the difference between "
                "two others."
            )
    return layout


def _stated_comparator(part: Part, against: set[str | None], names: list[str]) -> str | None:
    """What a column, or the strategies' own names, say that the increments are measured from."""
    table = part.table
    columns = [
        c
        for c in table.headers
        if c not in part.keys.columns and _COMPARATOR.fullmatch(table.header(c))
    ]
    if columns and len(stated := table.distinct(columns[0])[1]) == 1:
        return stated[0]
    readings: list[tuple[str, Options]]
    if columns:
        readings = [
            (f"Only those over {name!r}", {"where": {table.references(columns)[0]: name}})
            for name in stated[:12]
        ]
    elif None not in against:
        key = table.references([part.keys.strategy or 0])[0]
        readings = [
            (
                f"Only those over {name!r}",
                {"where": {key: [n for n in names if n.endswith(f" {name}")]}},
            )
            for name in sorted(map(str, against))
        ]
    else:
        return None
    raise Choice(f"{table.grid.place}: its increments are over different comparators.", readings)


def _without(part: Part, name: str) -> Part:
    if part.keys.strategy is None:
        return part
    codes, names = part.table.distinct(part.keys.strategy)
    kept = [other for other in names if other != name]
    table = part.table.only(np.array([other != name for other in names])[codes])
    return replace(part, table=table, where=part.where | {part.keys.strategy: kept})
