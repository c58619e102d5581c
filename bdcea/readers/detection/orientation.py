"""Whether a table names its strategies and groups in a column, or in its headers."""

import re
from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import (
    columns,
    groups,
    headers,
    names,
    repeats,
    unrecognised,
    vocabulary,
)
from bdcea.readers.detection.block import Block
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.vocabulary import DIFFERENCE
from bdcea.readers.layout import Selection


def rows_and_columns(blocks: list[Block]) -> tuple[list[Selection], list[HeadedColumn]]:
    """The draws, and their columns. The strategies are in a column unless the headers name them."""
    for each in blocks:
        each.find_keys(each.outcomes)
    unrecognised.check(blocks)
    is_long = all(each.keys.strategy is not None for each in blocks)
    is_plain = any(map(_has_plain_outcome, blocks))
    if is_long and is_plain:
        return _by_strategy(blocks)
    cut = (each.cut(each.likely_values) for each in blocks)
    parts = [replace(part, keys=part.keys._replace(strategy=None)) for part in cut]
    found = _columns(blocks, parts)
    if is_long:
        listed = pairing.names if (pairing := names.best_pairing(found)) else []
        is_long = len(listed) < 2 or not all(name.text for name in listed)
    elif len(blocks) == 1:
        column = _unheaded_strategies(blocks[0], parts[0], found)
        blocks[0].keys, is_long = blocks[0].keys._replace(strategy=column), column is not None
    return _by_strategy(blocks) if is_long else (parts, found)


def _has_plain_outcome(each: Block) -> bool:
    """Whether a header is an outcome's wording, with no word that could be a strategy's name."""
    wordings = (each.given.get(c) or headers.wording_of(each.words(c)) for c in each.outcomes)
    return any(
        w and not w.extras and not w.is_increment and w.strength >= vocabulary.PLAIN
        for w in wordings
    )


def _by_strategy(blocks: list[Block]) -> tuple[list[Selection], list[HeadedColumn]]:
    parts = []
    for each in blocks:
        values = each.likely_values
        settler = repeats.Repeats(each.names, values, each.request, has_names=False)
        parts.append(settler.settled(each.cut(values)))
    return parts, _columns(blocks, parts)


def _unheaded_strategies(each: Block, part: Selection, found: list[HeadedColumn]) -> int | None:
    """A column under a header that says nothing, which has each of its names in every draw."""
    effects = [
        column
        for column in found
        if (w := column.wording)
        and w.role == "effect"
        and not (w.extras or w.is_increment or w.is_gain)
        and (
            "total" in w.marks or column.sample().values.std() < 0.2 * column.sample().values.mean()
        )
    ]
    settler = repeats.Repeats(each.names, each.likely_values, each.request, has_names=False)
    column = settler.unheaded_strategies(part) if effects else None
    if column is not None:
        is_sure = arithmetic.are_totals(effects[0].sample())
        said = f"took the column {each.table.title(column)!r} for the strategies"
        (each.notes if is_sure else each.doubts).append(said)
    return column


def _columns(blocks: list[Block], parts: list[Selection]) -> list[HeadedColumn]:
    """Those for each group, if the headers name groups; unless those are parts of some names."""
    plain = columns.of(blocks, parts, has_groups=False)
    if not any(groups.is_in(column.text) for column in plain) or blocks[0].table.grid.groups:
        return plain
    grouped = columns.of(blocks, parts, has_groups=True)
    pairing = names.best_pairing(grouped)
    if pairing is None:
        if by_group := [c.title for c in grouped if c.wording and not c.wording.extras][:3]:
            blocks[0].doubts.append(
                f"took every group to fare alike, although it has {listing(by_group)}; for "
                "outcomes by group, give each group's effect and cost in arms="
            )
        return plain
    known = {name.effect.key for name in pairing.names}
    listed = ungrouped.names if (ungrouped := names.best_pairing(plain)) else []
    rivals = [
        name
        for name in listed
        if name.text
        and not groups.is_in(name.text)
        and name.effect.key not in known
        and not any(word.tag in DIFFERENCE for word in name.words)
    ]
    are_arms = all(re.fullmatch(r"group\W*\d+", name.text, re.IGNORECASE) for name in listed)
    are_arms &= all(arithmetic.are_totals(name.samples[0]) for name in listed)
    has_both = len(rivals) < len(listed) and any(groups.is_in(name.text) for name in listed)
    return plain if has_both and (rivals or are_arms) else grouped
