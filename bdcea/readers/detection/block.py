"""The layout of one block of cells, or of a block of effects and one of costs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import labels
from bdcea.readers.detection import (
    keys,
    measures,
    outcomes,
    repeats,
    rows,
    strategy_rows,
    verification,
    words,
)
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.measures import Meanings, Measure
from bdcea.readers.detection.outcomes import Setting
from bdcea.readers.detection.pairing import Ambiguous, Reading
from bdcea.readers.detection.words import Role
from bdcea.readers.layout import Arm, Keys, Layout, Part, arm_options
from bdcea.readers.refusals import Choice, Options, Unrecognised
from bdcea.readers.request import GivenArm, Request
from bdcea.readers.table import Table

_ADVICE = (
    "Name the columns with columns={'effect': ..., 'cost': ...}, or each strategy's with arms=. If "
    "effects and costs are apart, pass the effects and then costs=."
)
_MOST_DERIVED = 40


class OneArm(Choice):
    """A block holds what seem to be one strategy's totals. Another block may hold the next."""

    layout: Layout


class Block:
    """A table on its way to being a `Part`."""

    def __init__(
        self, table: Table, request: Request, role: Role | None = None, title: str = ""
    ) -> None:
        self.table, self.request, self.role = table, request, role
        self.outcome = words.outcome_of(title, role or "effect")
        """What a table of one outcome holds, going by its name."""
        self.names = keys.names_in(table, request)
        if not (table.is_fixed or request.arms or request.roles):
            self.names = keys.without_traces(table, self.names)
        self.meanings = measures.from_headers(table, self.names, request)
        self.keys = Keys()

    def find_keys(self, values: Sequence[int]) -> None:
        self.keys = keys.find(self.table, self.names, self.request, list(values))

    @property
    def unkeyed(self) -> Names:
        taken = {*self.keys.columns, *self.keys.row_numbers}
        where = {self.table.named(name) for name in self.request.where}
        return {c: header for c, header in self.names.items() if c not in taken and c not in where}

    def cut(self, values: Sequence[int]) -> Part:
        """Only the rows that are draws of some columns, and that the user asked for."""
        table = rows.draws(self.table, self.keys, values)
        table, where = repeats.filtered(table, self.request.where)
        return Part(
            table,
            self.keys,
            where,
            tuple(self.table.headers.keys() - keys.names_in(table, self.request).keys()),
        )

    def sampled_rows(self, columns: Sequence[int]) -> Table:
        """Rows that are surely draws, found before it is known which columns are read."""
        filled = {c: int(np.count_nonzero(self.table.kinds(c))) for c in columns}
        strong = [
            c for c in columns if c not in self.meanings or self.meanings[c].strength
        ] or columns
        longest = max(filled[column] for column in strong)
        return self.cut([column for column in strong if filled[column] >= 0.8 * longest][:40]).table


def layout(table: Table, request: Request, costs: Table | None = None, title: str = "") -> Layout:
    """`costs` is the table of costs, if `table` holds only the effects; `title` is that one's name.

    Raises:
        Unrecognised: If the block is no model's output.
        Choice: If it can be read in several ways.
    """
    _check_names([table] if costs is None else [table, costs], request)
    blocks = (
        [Block(table, request)]
        if costs is None
        else [Block(table, request, "effect", title), Block(costs, request, "cost")]
    )
    given = request.arms or []
    if any(arm.effect or arm.cost for arm in given):
        return _as_given(blocks, given)
    try:
        return _detected(blocks, given[0].strategy if given else None)
    except Ambiguous as asked:
        tables = blocks[0].table, blocks[-1].table
        readings = [
            (title, _options(*tables, reading, blocks[0].keys)) for title, reading in asked.readings
        ]
        question = f"{_place(blocks)}: {asked.question}"
        raise (
            Choice(question, readings) if readings else InputError(f"{question} {_ADVICE}")
        ) from None


def _place(blocks: list[Block]) -> str:
    return " and ".join(dict.fromkeys(block.table.grid.place for block in blocks))


def _check_names(tables: list[Table], request: Request) -> None:
    """Refuse an option that names nothing in these tables."""
    headers = [table.header(column) for table in tables for column in table.headers]
    named = [("where", name, False) for name in request.where]
    named += [("columns", name, False) for name in request.renamed]
    named += [
        ("columns", name, role in ("effect", "cost", "loss"))
        for role, names in request.roles.items()
        for name in names
    ]
    for option, name, may_be_a_word in named:
        is_word = (
            may_be_a_word
            and labels.word(name)
            and any(labels.word(name) in labels.word(h) for h in headers)
        )
        if not is_word and all(table.named(name) is None for table in tables):
            lead = f"{option}: {tables[0].grid.place} has no column"
            raise Unrecognised(str(unknown(lead, name, filter(None, headers))))


def _as_given(blocks: list[Block], given: list[GivenArm]) -> Layout:
    references = [
        [arm.effect for arm in given if arm.effect],
        [arm.cost for arm in given if arm.cost],
    ]
    if len(blocks) == 1:
        references = [references[0] + references[1]] * 2
    found = [
        dict(zip(names, block.table.find(names, "arms"), strict=True))
        for block, names in zip((blocks[0], blocks[-1]), references, strict=True)
    ]
    arms = [
        Arm(
            arm.strategy,
            arm.group,
            found[0].get(arm.effect or ""),
            found[1].get(arm.cost or ""),
            arm.is_loss,
        )
        for arm in given
    ]
    for block, columns in zip(blocks, found, strict=False):
        block.names = {c: header for c, header in block.names.items() if c not in columns.values()}
        block.find_keys(sorted(columns.values()))
    read = [arm for arm in arms if arm.effect is not None or arm.cost is not None]
    if all(arm.strategy for arm in read):
        return replace(_settled(blocks, arms), is_unused_a_surprise=False)
    comparator = next((arm.strategy for arm in arms if arm not in read), None)
    return replace(_settled(blocks, read, comparator), is_unused_a_surprise=False)


def _detected(blocks: list[Block], comparator: str | None) -> Layout:
    first = blocks[0]
    if len(blocks) == 1 and (net := _net_health(first)):
        return net
    for block in blocks:
        block.find_keys(
            [c for c, meaning in block.meanings.items() if meaning.strength or not block.role]
        )
    reading, candidates, setting = _in_one(first) if len(blocks) == 1 else _in_two(blocks)
    reading = verification.verified(reading, candidates, setting)
    if comparator is not None:
        reading = replace(reading, comparator=comparator)
    pair = reading.pairs[0]
    if (
        len(reading.pairs) == 1
        and pair.tokens
        and "gain" in pair.effect.marks
        and reading.comparator is None
    ):
        reading = replace(reading, comparator="")
    arms, comparator = _arms(reading, is_long=setting.is_long)
    result = _settled(
        blocks,
        arms,
        comparator,
        are_totals=reading.comparator is None and _may_be_totals(pair.effect),
    )
    result.doubts[:0] = [f"{_place(blocks)}: {doubt}." for doubt in reading.doubts]
    setting = replace(setting, is_long=result.effects.keys.strategy is not None)
    result.is_comparison = outcomes.is_comparison(reading, setting)
    if not result.is_comparison and reading.has_variants:
        raise Unrecognised(
            f"{_place(blocks)}: {listing(pair.headers)} may not be outcomes. {_ADVICE}"
        )
    if verification.is_one_arm(reading, setting) and not (
        result.effects.keys.groups and not pair.tokens
    ):
        as_increments = _options(
            first.table, blocks[-1].table, replace(reading, comparator=""), first.keys
        )
        refusal = OneArm(
            f"{_place(blocks)}: {listing(pair.headers)} seem to be one strategy's totals, and a "
            "comparison needs two. "
            "Say where the other strategy is with arms=, or put both in one file.",
            [("They are increments over the comparator after all", as_increments)],
        )
        refusal.layout = result
        raise refusal
    return result


def _may_be_totals(effect: Measure) -> bool:
    return "total" in effect.marks or measures.are_totals(effect.sample)


def _in_one(block: Block) -> tuple[Reading, list[Measure], Setting]:
    """A strategy's own name may hold "cost", so the headers are read from either end."""
    table, names = block.table, block.unkeyed
    sides = [{c: meaning for c, meaning in block.meanings.items() if c in names}]
    if any(meaning.name for meaning in sides[0].values()):
        sides += [
            other
            for other in [measures.from_headers(table, names, block.request, "end")]
            if other != sides[0]
        ]
    sides = [
        measures.with_whole_groups(side)
        for side in sides
        if len({m.role for m in side.values()}) == 2
    ]
    if not sides:
        raise _unrecognised(block)
    sides.sort(key=_unpaired)
    sampled = block.sampled_rows(list(sides[0]))
    others = [c for c in names if c not in sides[0] and table.is_numeric(c)]
    derived = [c for c in others if words.is_derived(table.header(c))]
    beside = (derived or [c for c in others if c > min(sides[0])])[:_MOST_DERIVED]
    samples = measures.samples(sampled, [*sides[0], *beside])
    candidates = [
        Measure(c, table.title(c), meaning, samples[c]) for c, meaning in sides[0].items()
    ]
    setting = Setting(
        False,
        len(sampled.rows) >= rows.MANY,
        len(others) > len(derived),
        [samples[c] for c in beside],
    )
    if block.keys.strategy is not None and not _names_strategies(candidates, setting):
        setting = replace(setting, is_long=True)
    if (reading := outcomes.reading_of(candidates, setting)) is None:
        raise _unrecognised(block)
    return reading, candidates, setting


def _unpaired(meanings: Meanings) -> int:
    names = [
        {
            (words.tokens(m.name), m.group)
            for m in meanings.values()
            if m.role == role and m.strength
        }
        for role in ("effect", "cost")
    ]
    return len(names[0] ^ names[1])


def _names_strategies(candidates: list[Measure], setting: Setting) -> bool:
    """Whether the headers name the strategies, though a column seems to."""
    if any(
        not measure.tokens and measure.meaning.strength and "increment" not in measure.marks
        for measure in candidates
    ):
        return False
    try:
        reading = outcomes.reading_of(candidates, setting)
    except Ambiguous:
        return False
    return (
        reading is not None
        and reading.comparator is None
        and len({pair.tokens for pair in reading.pairs}) > 1
    )


def _unrecognised(block: Block) -> Unrecognised:
    table = block.table
    place = table.grid.place
    if not any(table.headers.values()):
        return Unrecognised(
            f"{place}: needs a header above its numbers, or else arms= to name its columns by "
            "letter."
        )
    if (
        len(block.names) < len(table.headers)
        and len(
            {m.role for m in measures.from_headers(table, table.headers, block.request).values()}
        )
        == 2
    ):
        return Unrecognised(
            f"{place}: its rows follow cycles or thresholds, and are not draws. If they are, give "
            "their cells=."
        )
    roles = {meaning.role for meaning in block.meanings.values()}
    missing = " or ".join(role for role in ("effect", "cost") if role not in roles)
    what = f"has no {missing} column" if missing else "has no effect and cost that go together"
    return Unrecognised(
        f"{place}: {what} among {listing(map(table.title, table.headers), 12)}. {_ADVICE}"
    )


def _in_two(blocks: list[Block]) -> tuple[Reading, list[Measure], Setting]:
    sides, bare, counts = [], [], []
    for block in blocks:
        assert block.role is not None
        table, names = block.table, block.unkeyed
        roles = {
            block.meanings[c].role if c in block.meanings and block.meanings[c].strength else None
            for c in names
        }
        if roles and not roles & {None, block.role}:
            raise InputError(
                f"{table.grid.place}: should hold {block.role}s, but its columns are "
                f"{table.describe(names)}. "
                "The effects come first, and the costs go in costs=."
            )
        meanings, is_bare = measures.of_one_outcome(table, names, block.request, block.outcome)
        if not meanings:
            raise Unrecognised(f"{table.grid.place}: has no column of {block.role}s.")
        sampled = block.sampled_rows(list(meanings))
        sides.append(
            measures.measured(
                sampled, meanings if table.grid.groups else measures.with_whole_groups(meanings)
            )
        )
        bare.append(is_bare)
        counts.append(len(sampled.rows))
    is_long = all(block.keys.strategy is not None for block in blocks)
    setting = Setting(is_long, min(counts) >= rows.MANY, has_inputs=False, has_bare_names=all(bare))
    candidates = sides[0] + sides[1]
    if (reading := outcomes.reading_of(candidates, setting)) is None:
        raise Unrecognised(
            f"{_place(blocks)}: no cost goes with {listing(m.header for m in sides[0])}. {_ADVICE}"
        )
    if any(bare) and not is_long:
        _refuse_lone_strategies(blocks, sides, reading)
    return reading, candidates, setting


def _refuse_lone_strategies(
    blocks: list[Block], sides: list[list[Measure]], reading: Reading
) -> None:
    """In a table of one outcome, every column is a strategy, and needs a partner in the other."""
    used = [
        {pair.effect.column for pair in reading.pairs},
        {pair.cost.column for pair in reading.pairs},
    ]
    for at, missing in enumerate(("cost", "effect")):
        known = {measure.tokens for measure in sides[1 - at]}
        if alone := [
            m.header
            for m in sides[at]
            if m.column not in used[at] and m.tokens not in known and "increment" not in m.marks
        ]:
            others = [("Read the other strategies", reading)] * (len(reading.pairs) > 1)
            raise Ambiguous(f"no {missing} column goes with {listing(alone)}.", others)


def _arms(reading: Reading, *, is_long: bool) -> tuple[list[Arm], str | None]:
    """The arms, and the comparator of a long table of increments."""
    parts = [pair.name.split(words.PART) for pair in reading.pairs]
    while all(len(name) > 1 for name in parts) and len({name[0] for name in parts}) == 1:
        parts = [name[1:] for name in parts]  # A title over them all.
    spellings: dict[str, str] = {}
    arms = [
        Arm(
            spellings.setdefault(labels.key(shown := words.shown(words.PART.join(name))), shown),
            spellings.setdefault(f"group {labels.word(pair.group)}", pair.group),
            pair.effect.column,
            pair.cost.column,
            "loss" in pair.effect.marks,
        )
        for name, pair in zip(parts, reading.pairs, strict=True)
    ]
    if reading.comparator is None or not (arms[0].strategy or is_long or reading.comparator):
        return arms, None
    if is_long:
        return arms, reading.comparator
    still = {arm.strategy for arm in arms} - {
        arm.strategy
        for arm, pair in zip(arms, reading.pairs, strict=True)
        if pair.effect.sample.values.any() or pair.cost.sample.values.any()
    }
    if still and arms[0].strategy:
        return sorted(arms, key=lambda arm: arm.strategy not in still), None
    named = [arm._replace(strategy=arm.strategy or "Intervention") for arm in arms]
    return [Arm(reading.comparator or "Comparator", "", None, None), *named], None


def _options(effects: Table, costs: Table, reading: Reading, row_keys: Keys) -> Options:
    is_long = row_keys.strategy is not None and not reading.pairs[0].tokens
    arms, comparator = _arms(reading, is_long=is_long)
    return arm_options(effects, costs, arms, "Comparator" if comparator == "" else comparator)


def _settled(
    blocks: list[Block], arms: list[Arm], comparator: str | None = None, *, are_totals: bool = False
) -> Layout:
    """With the rows that these arms are read from."""
    is_named = any(arm.strategy for arm in arms)
    sides = [[arm.effect for arm in arms], [arm.cost for arm in arms]]
    parts, doubts = [], []
    for block, side in zip(
        blocks, sides if len(blocks) == 2 else [sides[0] + sides[1]], strict=True
    ):
        values = sorted({column for column in side if column is not None})
        if not values:
            raise InputError(f"arms: names no column of {block.table.grid.place}.")
        if is_named:
            block.keys = block.keys._replace(strategy=None)
        if any(arm.group for arm in arms):
            block.keys = block.keys._replace(groups=())
        part = block.cut(values)
        _refuse_overflow(part, values)
        if part.keys.strategy is None and not part.keys.groups and not part.where:
            doubts += [
                f"{part.table.grid.place}: {doubt}."
                for doubt in verification.on_stated_means(block.table, part.table, values)
            ]
        settler = repeats.Repeats(
            block.names, values, needs_strategy=not is_named, are_totals=are_totals
        )
        parts.append(settler.settled(part))
        doubts += settler.doubts
    result = Layout(
        parts[0], parts[-1], arms, comparator, unit=blocks[0].outcome.unit, doubts=doubts
    )
    return (
        strategy_rows.with_strategies_only(result) if parts[0].keys.strategy is not None else result
    )


def _refuse_overflow(part: Part, values: Sequence[int]) -> None:
    """An unquoted thousands separator pushes the rest of a row under the wrong headers."""
    table, grid = part.table, part.table.grid
    last = table.columns[-1]
    if (
        grid.origin == "text"
        and not table.is_fixed
        and not table.header(last)
        and last > values[-1]
        and table.header(values[-1])
    ):
        is_beside = table.panels.get(last) == table.panels.get(values[-1])
        is_wider = (
            grid.marks.fields.get(int(grid.rows[table.rows[0] - 1]), np.inf) <= grid.columns[last]
        )
        if (
            is_beside
            and (table.kinds(last) != 0).any()
            and (is_wider or 2 * np.count_nonzero(table.kinds(last)) > len(table.rows))
        ):
            row = int(np.argmax(table.kinds(last) != 0))
            raise InputError(
                f"{grid.place}: cell {grid.address(table.rows[row], last)} has a value but no "
                "header. A number may "
                "hold the mark that separates the columns. If not, give the table's cells=."
            )


def _net_health(block: Block) -> Layout | None:
    """The layouts of Asaria's DCEA tool: a population's health, net of opportunity cost."""
    names = {column: " ".join(header) for column, header in block.names.items()}
    if "population" not in map(labels.word, names.values()) or any(
        m.role == "cost" for m in block.meanings.values()
    ):
        return None
    decisions = {c: re.fullmatch(r"decision[\W_]+(.+)", name, re.I) for c, name in names.items()}
    arms = [Arm(match[1], "", column, None) for column, match in decisions.items() if match]
    arms = arms or [
        Arm("", "", c, None)
        for c, name in names.items()
        if labels.word(name) == "incrementalhealthbenefit"
    ]
    if not arms:
        return None
    block.find_keys([arm.effect for arm in arms if arm.effect is not None])
    result = _settled([block], arms)
    result.doubts.append(
        f"{block.table.grid.place}: has no costs, so its health is taken to be net of opportunity "
        "cost already, and every cost is 0."
    )
    return result
