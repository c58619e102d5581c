"""The layout of one table, or of a table of effects and one of costs."""

import re
from dataclasses import replace

from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import labels
from bdcea.readers.detection import (
    block,
    cautions,
    columns,
    measures,
    outcomes,
    reshaping,
    verification,
    words,
)
from bdcea.readers.detection.block import Block
from bdcea.readers.detection.pairing import Ambiguous, Reading
from bdcea.readers.layout import Arm, Layout, arm_options
from bdcea.readers.refusals import Choice, Guess, Options, Unrecognised
from bdcea.readers.request import VALUE_ROLES, GivenArm, Request
from bdcea.readers.table import Table


class OneArm(Choice):
    """A table holds what seem to be one strategy's totals. Another table may hold the next."""

    layout: Layout


def of(table: Table, request: Request, costs: Table | None = None, title: str = "") -> Layout:
    """`costs` is the table of costs, if `table` holds only the effects; `title` is that one's name.

    Raises:
        Unrecognised: If the table is no model's output.
        Choice: If it can be read in several ways.
    """
    if costs is None:
        blocks = [Block(reshaping.with_outcomes_across(table), request)]
    else:
        blocks = [Block(table, request, "effect", title), Block(costs, request, "cost")]
    _check_names([each.table for each in blocks], request)
    given = request.arms or []
    if any(arm.effect or arm.cost for arm in given):
        return replace(_as_given(blocks, given), is_unused_a_surprise=False)
    try:
        return _net_health(blocks) or _detected(blocks, given[0].strategy if given else None)
    except Ambiguous as asked:
        question = f"{block.place(blocks)}: {asked.question}"
        if not asked.readings:
            raise InputError(f"{question} {columns.ADVICE}") from None
        readings = [(title, _options(blocks, reading)) for title, reading in asked.readings]
        raise (Guess if asked.readings[0][1].is_last_resort else Choice)(
            question, readings
        ) from None


def _check_names(tables: list[Table], request: Request) -> None:
    """Refuse an option that names nothing in these tables."""
    headers = [table.header(column) for table in tables for column in table.headers]
    named = [("where", name) for name in request.where] + [
        ("columns", name) for name in request.renamed
    ]
    for role, names in request.roles.items():
        for name, word in ((name, labels.word(name)) for name in names):
            if not (role in VALUE_ROLES and word and any(word in labels.word(h) for h in headers)):
                named.append(("columns", name))
    for option, name in named:
        if all(table.named(name) is None for table in tables):
            lead = f"{option}: {tables[0].grid.place} has no column"
            raise Unrecognised(str(unknown(lead, name, filter(None, headers))))


def _as_given(blocks: list[Block], given: list[GivenArm]) -> Layout:
    names = [
        [name for arm in given for name in arm.effect],
        [name for arm in given for name in arm.cost],
    ]
    names = names if len(blocks) == 2 else [names[0] + names[1]]
    positions = []
    for each, own in zip(blocks, names, strict=True):
        positions.append(dict(zip(own, each.table.find(own, "arms"), strict=True)))
        used = set(positions[-1].values())
        each.names = {column: header for column, header in each.names.items() if column not in used}
        each.find_keys(sorted(used))
    arms = [
        Arm(
            arm.strategy,
            arm.group,
            {positions[0][name]: weight for name, weight in arm.effect.items()},
            {positions[-1][name]: weight for name, weight in arm.cost.items()},
        )
        for arm in given
    ]
    read = [arm for arm in arms if arm.effect or arm.cost]
    if all(arm.strategy for arm in read):
        return block.settled(blocks, arms)
    if any(arm.strategy for arm in read):
        raise InputError("arms: a strategy with no name must be the only one that has columns.")
    return block.settled(
        blocks, read, next((arm.strategy for arm in arms if arm not in read), None)
    )


def _detected(blocks: list[Block], comparator: str | None) -> Layout:
    for each in blocks:
        each.find_keys(
            [c for c, meaning in each.meanings.items() if meaning.strength or not each.role]
        )
    found = columns.in_one(blocks[0]) if len(blocks) == 1 else columns.in_two(blocks)
    reading, where = verification.verified(*found), block.place(blocks)
    pair = reading.pairs[0]
    if comparator is not None:
        reading = replace(reading, comparator=comparator)
    elif pair.tokens and not reading.is_plural and "gain" in pair.effect.marks:
        reading = replace(reading, comparator=reading.comparator or "")
    arms, comparator = _arms(reading, is_long=found.setting.is_long)
    are_totals = reading.comparator is None and measures.may_be_totals(pair.effect)
    layout = block.settled(blocks, arms, comparator, are_totals=are_totals)
    doubts = [*blocks[0].doubts, *reading.doubts]
    if len(blocks) == 2:
        doubts += cautions.on_titles(reading, blocks[0].table, blocks[1].table)
    layout.doubts[:0] = [f"{where}: {doubt}." for doubt in doubts]
    if reading.base is not None and reading.comparator is None:
        layout.base = arms[reading.base].strategy
        layout.doubts.append(
            f"{where}: its own increments are measured from {layout.base!r}, so that is the "
            "comparator unless you give another, or give the strategies' order."
        )
    setting = replace(found.setting, is_long=layout.effects.keys.strategy is not None)
    layout.is_comparison = outcomes.is_comparison(reading, setting)
    if layout.is_comparison or (layout.effects.keys.groups and not pair.tokens):
        return layout
    increments = [
        (
            "They are increments over the comparator",
            _options(blocks, replace(reading, comparator="")),
        )
    ]
    if reading.has_variants:
        raise Guess(f"{where}: {listing(pair.headers)} may not be its outcomes.", increments)
    if verification.is_one_arm(reading, setting):
        refusal = OneArm(
            f"{where}: {listing(pair.headers)} seem to be one strategy's totals, and a comparison "
            "needs two. Say where the other strategy is with arms=, or put both in one file.",
            increments,
        )
        refusal.layout = layout
        raise refusal
    return layout


def _arms(reading: Reading, *, is_long: bool) -> tuple[list[Arm], str | None]:
    """The arms, and the comparator of a long table of increments."""
    parts = [pair.name.split(words.PART) for pair in reading.pairs]
    while all(len(name) > 1 for name in parts) and len({name[0] for name in parts}) == 1:
        parts = [name[1:] for name in parts]  # A title over them all.
    names, groups = dict[str, str](), dict[str, str]()
    arms, moved = [], set()
    for name, pair in zip(
        (words.shown(words.PART.join(name)) for name in parts), reading.pairs, strict=True
    ):
        sign = -1 if "loss" in pair.effect.marks else 1
        effect = {column: sign * weight for column, weight in pair.effect.terms.items()}
        name, group = (
            names.setdefault(labels.key(name), name),
            groups.setdefault(labels.word(pair.group), pair.group),
        )
        arms.append(Arm(name, group, effect, pair.cost.terms))
        if pair.effect.sample.values.any() or pair.cost.sample.values.any():
            moved.add(name)
    if reading.comparator is None or not (arms[0].strategy or is_long or reading.comparator):
        return arms, None
    if is_long:
        return arms, reading.comparator
    if arms[0].strategy and len(moved) < len(names):  # The comparator has columns of 0.
        return sorted(arms, key=lambda arm: arm.strategy in moved), None
    named = [arm._replace(strategy=arm.strategy or "Intervention") for arm in arms]
    comparator = reading.comparator or ("Baseline" if "comparator" in names else "Comparator")
    return [Arm(comparator, "", {}, {}), *named], None


def _options(blocks: list[Block], reading: Reading) -> Options:
    is_long = blocks[0].keys.strategy is not None and not reading.pairs[0].tokens
    arms, comparator = _arms(reading, is_long=is_long)
    return arm_options(
        blocks[0].table, blocks[-1].table, arms, "Comparator" if comparator == "" else comparator
    )


def _net_health(blocks: list[Block]) -> Layout | None:
    """The layouts of Asaria's DCEA tool: a population's health, net of opportunity cost."""
    names = {column: " ".join(header) for column, header in blocks[0].names.items()}
    has_costs = len(blocks) > 1 or any(m.role == "cost" for m in blocks[0].meanings.values())
    if has_costs or "population" not in map(labels.word, names.values()):
        return None
    decisions = {c: re.fullmatch(r"decision[\W_]+(.+)", name, re.I) for c, name in names.items()}
    gains = [c for c, name in names.items() if labels.word(name) == "incrementalhealthbenefit"]
    arms = [Arm(match[1], "", {column: 1}, {}) for column, match in decisions.items() if match]
    if not (arms := arms or [Arm("", "", {column: 1}, {}) for column in gains]):
        return None
    blocks[0].find_keys([column for arm in arms for column in arm.effect])
    layout = block.settled(blocks, arms)
    layout.doubts.append(
        f"{block.place(blocks)}: has no costs, so its health is taken to be net of opportunity "
        "cost already, and every cost is 0."
    )
    return layout
