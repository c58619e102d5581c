"""A draft as the arms of a layout, with the comparator that increments are measured from."""

import re

from bdcea.inputs import differences, labels
from bdcea.readers.detection.draft import DraftLayout, Measure, Pair
from bdcea.readers.layout import Arm, Selection, Terms
from bdcea.readers.refusals import Choice

_COMPARATOR = re.compile(r"comparator|comparison|versus|vs\.?|reference|ref", re.IGNORECASE)


def of(draft: DraftLayout, part: Selection) -> tuple[list[Arm], str | None, list[str] | None]:
    """The arms; and for a long table, what it is measured from and any strategies to keep."""
    pairs = draft.pairs
    moved = [pair.name for pair in pairs if pair.effect.sample.size or pair.cost.sample.size]
    if part.keys.strategy is not None:
        texts, comparator = [pair.name for pair in pairs], draft.comparator
        if comparator == "":
            idle = [name for name in texts if name not in moved]
            comparator = _stated_comparator(part, texts) or next(iter(idle), "Comparator")
        is_whole = len(texts) == len(part.table.distinct(part.keys.strategy)[1])
        return _of_pair(pairs[0], ""), comparator, None if is_whole else texts
    if draft.are_groups:
        return (
            [arm._replace(group=pair.name) for pair in pairs for arm in _of_pair(pair, "")],
            None,
            None,
        )
    arms = [arm for pair in pairs for arm in _of_pair(pair, pair.name)]
    if draft.comparator is None or not (pairs[0].name or draft.comparator):
        return arms, None, None
    if len(pairs) > len(moved) > 0:  # The comparator has columns of 0.
        return sorted(arms, key=lambda arm: arm.strategy in moved), None, None
    is_taken = "comparator" in (labels.key(pair.name) for pair in pairs)
    zero = Arm(draft.comparator or ("Baseline" if is_taken else "Comparator"), "", {}, {})
    return (
        [zero, *(arm._replace(strategy=arm.strategy or "Intervention") for arm in arms)],
        None,
        None,
    )


def _of_pair(pair: Pair, name: str) -> list[Arm]:
    def terms(measures: dict[str, Measure], group: str) -> dict[str, Terms]:
        return {label: own for label, measure in measures.items() if (own := measure.terms(group))}

    return [
        Arm(
            name,
            group,
            pair.effect.terms(group),
            pair.cost.terms(group),
            terms(pair.cost_parts, group),
            terms(pair.other_outcomes, group),
        )
        for group in pair.effect.column.positions
        if pair.cost.terms(group)
    ]


def _stated_comparator(part: Selection, texts: list[str]) -> str | None:
    """What the strategies' own names, or a column, say that the increments are measured from."""
    table, stated = part.table, differences.comparators(texts)
    headed = [
        c
        for c in table.headers
        if c not in part.keys.columns and _COMPARATOR.fullmatch(table.header(c))
    ]
    column, kept = part.keys.strategy or 0, {name: differences.over(texts, name) for name in stated}
    if len(stated) != 1 and headed:
        column, kept = headed[0], {name: [name] for name in table.distinct(headed[0])[1]}
    if len(kept) < 2:
        return next(iter(kept), None)
    [key] = table.references([column])
    raise Choice(
        f"{table.grid.place}: its increments are over different comparators.",
        [(f"Only those over {name!r}", {"where": {key: own}}) for name, own in kept.items()],
    )
