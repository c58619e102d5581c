"""Parts of the cost and other outcomes: those that are named, and checks on those that are not."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bdcea.errors import InputError, listing
from bdcea.inputs.tidy import PREFIXES
from bdcea.readers import apply_layout
from bdcea.readers.detection import repeats
from bdcea.readers.detection.block import Block
from bdcea.readers.layout import Arm, Layout, Selection, Terms
from bdcea.readers.table import CellTable

_WORDS = {"cost_parts": "parts of the cost", "other_outcomes": "other outcomes"}


def with_named(blocks: Sequence[Block], detect: Callable[[], Layout]) -> Layout:
    """The layout, with any columns that `columns` lists, or that are headed as the tidy table's."""
    sides = {"cost_parts": blocks[-1], "other_outcomes": blocks[0]}
    named: dict[str, list[int]] = {}
    for kind, side in sides.items():
        table, given = side.table, side.request.roles.get(kind)
        headed = [c for c in side.names if table.header(c).startswith(PREFIXES[kind])]
        if given:
            named[kind] = list(table.find(given, "columns"))
        elif headed and {"effect", "cost"} <= {table.header(column) for column in side.names}:
            named[kind] = headed

    def hide(is_hidden: Callable[[str, int], bool]) -> None:
        for kind, columns in named.items():
            side, hidden = sides[kind], {c for c in columns if is_hidden(kind, c)}
            side.names = {c: header for c, header in side.names.items() if c not in hidden}

    hide(lambda kind, column: sides[kind].table.header(column).startswith(PREFIXES[kind]))
    try:  # Where detection finds them too, they keep the names that it gives them.
        layout = detect()
    except InputError:
        if not named:
            raise
        hide(lambda *_: True)
        layout = detect()
    for kind, columns in named.items():
        read = [at for at, arm in enumerate(layout.arms) if arm.effect or arm.cost]
        if len(read) > 1:
            raise InputError(
                f"columns: {kind} is for a table with one column of effects and one of costs. "
                "Here each strategy has its own, so name them in arms=, as detect_layout() does."
            )
        arm, table = layout.arms[read[0]], sides[kind].table
        found = {c: (n, own) for n, own in getattr(arm, kind).items() if len(own) == 1 for c in own}
        further = dict(
            found.get(c) or (table.title(c).removeprefix(PREFIXES[kind]), {c: 1.0}) for c in columns
        )
        layout.arms[read[0]] = _with(arm, kind, further)
    for kind in (kind for kind in sides if kind not in named):
        _drop_if_faulty(layout, kind)
    return layout


def _with(arm: Arm, kind: str, further: dict[str, Terms]) -> Arm:
    if kind == "cost_parts":
        return arm._replace(cost_parts=further)
    return arm._replace(other_outcomes=further)


def _drop_if_faulty(layout: Layout, kind: str) -> None:
    """What nobody asked for must not stop a file from being read."""
    try:
        apply_layout.further_numbers(layout, kind)
    except InputError as error:
        names = listing(dict.fromkeys(name for arm in layout.arms for name in getattr(arm, kind)))
        layout.notes.append(f"The {_WORDS[kind]}, {names}, were left out. {error}")
        layout.arms = [_with(arm, kind, {}) for arm in layout.arms]


def with_categories(layout: Layout, whole: CellTable) -> Layout:
    """If the costs are a category "total", with the other categories in the `whole` table."""
    total = layout.costs
    column = next((c for c, kept in total.where.items() if repeats.is_total(whole, c, kept)), None)
    if column is None or not total.keys.columns or any(arm.cost_parts for arm in layout.arms):
        return layout
    for other, kept in total.where.items():
        codes, texts = whole.distinct(other)
        whole = whole if other == column else whole.only(np.isin(texts, kept)[codes])
    codes, texts = whole.distinct(column)
    categories = {
        text: Selection(whole.only(codes == code), total.keys, is_in_order=total.is_in_order)
        for code, text in enumerate(texts)
        if text and text not in total.where[column]
    }
    costs = replace(total, categories=categories)
    found = replace(
        layout, costs=costs, effects=costs if layout.effects is total else layout.effects
    )
    if not categories:
        return layout
    try:
        apply_layout.check_categories(found)
    except InputError as error:
        layout.notes.append(
            f"The categories of cost, {listing(categories)}, were left out. {error}"
        )
        return layout
    found.notes.append(f"The parts of the cost are {listing(categories)}.")
    return found
