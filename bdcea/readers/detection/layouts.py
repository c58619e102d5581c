"""The layout of one table, or of a table of effects and one of costs."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from itertools import islice

from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import arithmetic, labels
from bdcea.readers.detection import (
    block,
    cautions,
    drafted_arms,
    drafting,
    further,
    headers,
    orientation,
    questions,
    repeats,
    reshaping,
    rows,
    unrecognised,
)
from bdcea.readers.detection.block import Block
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.draft import DraftLayout, Evidence
from bdcea.readers.detection.questions import Answers, Unanswered
from bdcea.readers.detection.vocabulary import GIVEN
from bdcea.readers.layout import Arm, Layout, Selection, Terms, arm_options
from bdcea.readers.refusals import Choice, Guess, Options, Unrecognised
from bdcea.readers.request import IN_ORDER, VALUE_ROLES, GivenArm, Request
from bdcea.readers.table import CellTable

_MOST_ANSWERS, _LONGEST_ANSWER = 8, 400


class OneArm(Choice):
    """A table holds what seem to be one strategy's totals. Another table may hold the next."""

    layout: Layout


def of(
    table: CellTable, request: Request, costs: CellTable | None = None, title: str = ""
) -> Layout:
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
        layout = _as_given(blocks, given)
    else:
        over = given[0].strategy if given else None
        layout = _net_health(blocks) or further.with_named(blocks, lambda: _detected(blocks, over))
    return further.with_categories(layout, blocks[-1].table)


def _check_names(tables: list[CellTable], request: Request) -> None:
    """Refuse an option that names nothing in these tables."""
    known = [table.header(column) for table in tables for column in table.headers]
    named = [("where", name) for name in request.where]
    named += [("columns", name) for name in request.renamed]
    for role, own in request.roles.items():
        for name, word in ((name, labels.word(name)) for name in own):
            is_a_word = role in VALUE_ROLES and word and any(word in labels.word(h) for h in known)
            named += [("columns", name)] * (not is_a_word and (role, name) != ("draw", IN_ORDER))
    for option, name in named:
        if all(table.named(name) is None for table in tables):
            lead = f"{option}: {tables[0].grid.place} has no column"
            raise Unrecognised(str(unknown(lead, name, filter(None, known))))


def _settled(blocks: Sequence[Block], arms: list[Arm], comparator: str | None = None) -> Layout:
    """The layout of some arms, with the rows that they are read from."""
    is_named = any(arm.strategy for arm in arms)
    sides = [{c for arm in arms for c in arm.effect}, {c for arm in arms for c in arm.cost}]
    parts, notes, doubts = [], [], []
    for each, side in zip(
        blocks, sides if len(blocks) == 2 else [sides[0] | sides[1]], strict=True
    ):
        if is_named:
            each.keys = each.keys._replace(strategy=None)
        if any(arm.group for arm in arms):
            each.keys = each.keys._replace(groups=())
        part, place = each.checked(sorted(side)), each.table.grid.place
        if part.keys.strategy is None and not part.keys.groups and not part.where:
            doubts += [
                f"{place}: {doubt}." for doubt in rows.doubts(each.table, part, sorted(side))
            ]
        settler = repeats.Repeats(each.names, sorted(side), each.request, has_names=is_named)
        parts.append(settler.settled(part))
        notes += [f"{place}: {note}." for note in settler.notes]
        doubts += [f"{place}: {doubt}." for doubt in settler.doubts]
    unit = blocks[0].outcome.unit if blocks[0].role else None
    return Layout(parts[0], parts[-1], arms, comparator, unit=unit, notes=notes, doubts=doubts)


def _as_given(blocks: list[Block], given: list[GivenArm]) -> Layout:
    sides = [
        [
            name
            for arm in given
            for terms in (arm.effect, *arm.other_outcomes.values())
            for name in terms
        ],
        [name for arm in given for terms in (arm.cost, *arm.cost_parts.values()) for name in terms],
    ]
    positions = []
    for each, own in zip(blocks, sides if len(blocks) == 2 else [sides[0] + sides[1]], strict=True):
        positions.append(dict(zip(own, each.table.find(own, "arms"), strict=True)))
        used = set(positions[-1].values())
        each.names = {column: header for column, header in each.names.items() if column not in used}
        each.find_keys(sorted(used))

    def found(terms: dict[str, float], side: int) -> Terms:
        return {positions[side][name]: weight for name, weight in terms.items()}

    arms = [
        Arm(
            arm.strategy,
            arm.group,
            found(arm.effect, 0),
            found(arm.cost, -1),
            {name: found(terms, -1) for name, terms in arm.cost_parts.items()},
            {name: found(terms, 0) for name, terms in arm.other_outcomes.items()},
        )
        for arm in given
    ]
    read = [arm for arm in arms if arm.effect or arm.cost]
    comparator = None
    if not all(arm.strategy for arm in read):
        if any(arm.strategy for arm in read):
            raise InputError("arms: a strategy with no name must be the only one that has columns.")
        arms, comparator = read, next((arm.strategy for arm in arms if arm not in read), None)
    return replace(_settled(blocks, arms, comparator), is_given=True)


def _detected(blocks: list[Block], comparator: str | None) -> Layout:
    where = block.place(blocks)
    parts, found = orientation.rows_and_columns(blocks)
    key = parts[0].keys.strategy

    def decide(answers: Answers) -> tuple[DraftLayout, Evidence]:
        evidence = Evidence(
            where,
            found,
            answers,
            strategies=None if key is None else parts[0].table.distinct(key)[1],
            has_many_rows=all(len(part.table.rows) >= rows.MANY for part in parts),
            is_one_arm=blocks[0].request.is_one_arm,
            says_increments=_says_increments(parts[0]) or _are_titled_increments(blocks, found),
            are_rows_named=key in parts[0].where,
        )
        if (draft := drafting.drafted(evidence)) is None:
            raise unrecognised.refusal(blocks)
        return (draft if comparator is None else replace(draft, comparator=comparator)), evidence

    draft, evidence = _answered(decide, blocks, parts[0])
    if evidence.is_one_arm and draft.comparator is not None:
        raise InputError(f"{where}: holds increments, but needs one strategy's totals.")
    arms, over, kept = drafted_arms.of(draft, parts[0])
    layout = _settled(blocks, arms, over)
    if kept is not None:
        layout = layout.only(kept)
    if len(blocks) == 2:
        titles = {
            role: f"{each.table.grid.place} {each.table.context.get(side.column.position, '')}"
            for role, each, side in zip(headers.ROLES, blocks, draft.pairs[0][1:3], strict=True)
        }
        evidence.doubts += cautions.on_titles(draft, titles)
    if comparator is None:  # Else arms= was given, where a column can have its weight.
        evidence.doubts += cautions.on_named_scales(draft)
    layout.notes[:0] = [f"{where}: {note}." for note in (*blocks[0].notes, *evidence.notes)]
    layout.doubts[:0] = [f"{where}: {doubt}." for doubt in (*blocks[0].doubts, *evidence.doubts)]
    layout.base = draft.base if draft.comparator is None else None
    layout.is_comparison = key is not None or len(draft.pairs) > 1 or draft.comparator is not None
    if not (layout.is_comparison or evidence.is_one_arm):
        as_increments = _options(replace(draft, comparator=""), evidence, blocks, parts[0])
        _check_lone_pair(draft, evidence, layout, as_increments, blocks[0].request.roles)
    return layout


def _answered(
    decide: Callable[[Answers], tuple[DraftLayout, Evidence]], blocks: list[Block], part: Selection
) -> tuple[DraftLayout, Evidence]:
    try:
        return decide(Answers())
    except Unanswered as asked:
        question = f"{block.place(blocks)}: {asked.question}"
        readings = [
            (title, _options(draft, evidence, blocks, part))
            for title, (draft, evidence) in islice(questions.outcomes(decide, asked), _MOST_ANSWERS)
        ]
        if not readings:
            raise InputError(f"{question} {unrecognised.ADVICE}") from None
        raise (Guess if asked.is_guess else Choice)(question, readings) from None


def _are_titled_increments(blocks: list[Block], found: list[HeadedColumn]) -> bool:
    """Whether the names of two tables say so, and their numbers do not look like totals."""
    titles = [each.table.grid.sheet or each.table.grid.place for each in blocks if each.role]
    tags = [{w.tag for w in headers.words_in(title) if len(w.key) > 1} for title in titles]
    are_totals = any(
        arithmetic.are_totals(c.sample()) for c in found if c.table.grid is blocks[0].table.grid
    )
    return len(tags) == 2 and all("increment" in own for own in tags) and not are_totals


def _says_increments(part: Selection) -> bool:
    table = part.table
    for column in (
        c for c in table.columns if c not in part.keys.columns and not table.is_numeric(c)
    ):
        first = table.grid.text(table.rows[0], column)
        if re.fullmatch("increment(?:al|s)?", first, re.I) and len(table.distinct(column)[1]) == 1:
            return True
    return False


def _options(
    draft: DraftLayout, evidence: Evidence, blocks: list[Block], part: Selection
) -> Options:
    arms, comparator, kept = drafted_arms.of(draft, part)
    if draft.comparator == "" and not any(arm.strategy for arm in arms) and not draft.are_groups:
        comparator = comparator or "Comparator"
    options = arm_options(blocks[0].table, blocks[-1].table, arms, comparator)
    if len(str(options)) > _LONGEST_ANSWER:
        arms = [arm._replace(cost_parts={}, other_outcomes={}) for arm in arms]
        options = arm_options(blocks[0].table, blocks[-1].table, arms, comparator)
    if len(str(options)) > _LONGEST_ANSWER and (short := _by_wording(draft, blocks, arms)):
        return short
    if part.keys.strategy is not None and (kept or evidence.are_strategies):
        [key] = part.table.references([part.keys.strategy])
        options["where"] = {key: [pair.name for pair in draft.pairs]}
    return options | ({"comparator": draft.base} if draft.base and draft.comparator is None else {})


def _by_wording(draft: DraftLayout, blocks: list[Block], arms: list[Arm]) -> Options | None:
    """The words for the effect and the cost, if those alone give the same reading."""
    effect, cost = draft.words
    options = {"columns": {"loss" if draft.effect.is_loss else "effect": effect, "cost": cost}}
    first, *others = blocks
    if "cost" in first.request.roles:
        return None
    try:
        request = first.request.replaced(first.request.merged(options))
        found = of(first.table, request, others[0].table if others else None, first.title)
    except InputError:
        return None
    return options if [arm[:4] for arm in found.arms] == [arm[:4] for arm in arms] else None


def _check_lone_pair(
    draft: DraftLayout,
    evidence: Evidence,
    layout: Layout,
    as_increments: Options,
    given: Container[str],
) -> None:
    """One pair of columns is an increment, unless it seems to be one strategy's totals."""
    pair, titles = draft.pairs[0], listing(draft.titles)
    effect, is_given = pair.effect.sample, GIVEN in (draft.effect.strength, draft.cost.strength)
    offer = [("They are increments over the comparator", as_increments)]
    table, key = layout.effects.table, layout.effects.keys.groups
    is_unsure = [labels.word(table.header(column)) for column in key] == ["group"]
    if is_unsure:  # A trial's arms are often called groups.
        [name] = table.references(key)
        offer.insert(0, (f"{name!r} names the strategies", {"columns": {"strategy": name}}))
    is_given |= bool(key) and (not is_unsure or "group" in given)
    is_named = bool(pair.name) or draft.effect.extras == draft.cost.extras != ()
    if (draft.effect.extras != draft.cost.extras) and not (is_given or layout.effects.keys.groups):
        raise Guess(f"{evidence.place}: {titles} may not be its outcomes.", offer)
    if not evidence.has_many_rows or pair.titles == ["effect", "cost"]:
        return
    is_positive = min(effect.values.min(), pair.cost.sample.values.min()) > 0
    is_worded = (
        "total" in draft.effect.marks & draft.cost.marks
        and not pair.effect.column.positions.keys() - {""}
    )
    are_totals = (is_named and not is_given) or (
        is_positive and (is_worded or arithmetic.are_totals(effect))
    )
    question = f"{evidence.place}: {titles} seem to be one strategy's totals"
    if are_totals and not is_given:
        refusal = OneArm(
            f"{question}, and a comparison needs two. If each strategy has a file, give them all, "
            "as {'Usual care': 'a.csv', 'Drug': 'b.csv'}; or say where the other is with arms=.",
            offer,
        )
        refusal.layout = layout
        raise refusal
    if are_totals or (is_positive and effect.values.std() < 0.05 * effect.values.mean()):
        layout.doubts.append(
            f"{question}, but are read as its increments over the comparator. If that is right, "
            "say so with arms={'Comparator': 0}."
        )


def _net_health(blocks: list[Block]) -> Layout | None:
    """The layouts of Asaria's DCEA tool: a population's health, net of opportunity cost."""
    texts = {column: " ".join(header) for column, header in blocks[0].names.items()}
    if (
        len(blocks) > 1
        or "population" not in map(labels.word, texts.values())
        or any((w := headers.wording(text)) and w.role == "cost" for text in texts.values())
    ):
        return None
    decisions = {c: re.fullmatch(r"decision[\W_]+(.+)", text, re.I) for c, text in texts.items()}
    gains = [c for c, text in texts.items() if labels.word(text) == "incrementalhealthbenefit"]
    arms = [Arm(match[1], "", {column: 1}, {}) for column, match in decisions.items() if match]
    if not (arms := arms or [Arm("", "", {column: 1}, {}) for column in gains]):
        return None
    blocks[0].find_keys([column for arm in arms for column in arm.effect])
    layout = _settled(blocks, arms)
    layout.doubts.append(
        f"{block.place(blocks)}: has no costs, so its health is taken to be net of opportunity "
        "cost already, and every cost is 0."
    )
    return layout
