"""The reading of a block's columns, or of those of a block of effects and one of costs."""

import re
from dataclasses import replace
from typing import NamedTuple

from bdcea.errors import InputError, listing
from bdcea.readers.detection import measures, outcomes, repeats, rows, words
from bdcea.readers.detection.block import Block, place
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.outcomes import Setting
from bdcea.readers.detection.pairing import Ambiguous, Reading
from bdcea.readers.layout import Part
from bdcea.readers.refusals import Guess, Options, Unrecognised

ADVICE = (
    "Name the columns with columns={'effect': ..., 'cost': ...}, or each strategy's with arms=. If "
    "effects and costs are apart, pass the effects and then costs=."
)
_MOST_DERIVED = 40
_GAIN = re.compile(
    r"averted|avoided|prevented|gained|detected|saved|cured|^(?:inc|delta|Δ)", re.IGNORECASE
)


class Found(NamedTuple):
    reading: Reading
    candidates: list[Measure]
    setting: Setting


def in_one(block: Block) -> Found:
    table, names = block.table, block.unkeyed
    meanings = measures.with_whole_groups({c: m for c, m in block.meanings.items() if c in names})
    if len({meaning.role for meaning in meanings.values()}) < 2:
        raise _unrecognised(block)
    sampled = block.sampled_rows(list(meanings))
    others = [c for c in names if c not in meanings and table.is_numeric(c)]
    derived = [c for c in others if words.is_derived(table.header(c))]
    beside = (derived or [c for c in others if c > min(meanings)])[:_MOST_DERIVED]
    samples = measures.samples(sampled, [*meanings, *beside])
    candidates = [Measure(c, table.title(c), m, samples[c], {c: 1}) for c, m in meanings.items()]
    has_many_rows, has_inputs = len(sampled.rows) >= rows.MANY, len(others) > len(derived)
    setting = Setting(False, has_many_rows, has_inputs, [samples[c] for c in beside])
    if block.keys.strategy is None and any(map(measures.may_be_totals, candidates)):
        settler = repeats.Repeats(names, list(meanings), needs_strategy=True, are_totals=True)
        column = settler.unnamed_strategies(Part(sampled, block.keys))
        if column is not None and not _names_strategies(candidates, setting):
            block.keys = block.keys._replace(strategy=column)
            block.doubts.append(f"took the column {table.title(column)!r} for the strategies")
    if block.keys.strategy is not None and not _names_strategies(candidates, setting):
        setting = replace(setting, is_long=True)
    if (reading := outcomes.reading_of(candidates, setting)) is None:
        raise _unrecognised(block)
    return Found(reading, candidates, setting)


def _names_strategies(candidates: list[Measure], setting: Setting) -> bool:
    """Whether the headers name the strategies, though a column seems to."""
    if any(m.meaning.strength and not (m.tokens or "increment" in m.marks) for m in candidates):
        return False
    try:
        reading = outcomes.reading_of(candidates, setting)
    except Ambiguous:
        return False
    return reading is not None and reading.comparator is None and reading.is_plural


def _unrecognised(block: Block) -> InputError:
    table, where = block.table, block.table.grid.place
    if not any(table.headers.values()):
        return Unrecognised(
            f"{where}: needs a header above its numbers, or else arms= to name its columns by "
            "letter."
        )
    traced = {c: header for c, header in table.headers.items() if c not in block.names}
    if len({m.role for m in measures.from_headers(table, traced, block.request).values()}) == 2:
        return Unrecognised(
            f"{where}: its rows follow cycles or thresholds, and are not draws. If they are, give "
            "their cells=."
        )
    roles = {meaning.role for meaning in block.meanings.values()}
    for column, header in block.names.items() if len(roles) == 1 else ():
        meaning = None if table.is_numeric(column) else words.meaning(header)
        if meaning and meaning.strength and meaning.role not in roles:
            return Unrecognised(
                f"{where}: the column {table.title(column)!r} has too few numbers to be the "
                f"{meaning.role}s. {ADVICE}"
            )
    missing = " or ".join(role for role in ("effect", "cost") if role not in roles)
    what = f"has no {missing} column" if missing else "has no effect and cost that go together"
    message = f"{where}: {what} among {listing(map(table.title, table.headers), 12)}."
    if missing == "effect" and (offers := _other_effects(block)):
        return Guess(message, offers)
    return Unrecognised(f"{message} {ADVICE}")


def _other_effects(block: Block) -> list[tuple[str, Options]]:
    """Health may be counted in cases averted, or in any other gain."""
    strategies = {
        token for meaning in block.meanings.values() for token in words.tokens(meaning.name)
    }
    offers: dict[str, None] = {}
    for column in block.unkeyed.keys() - block.meanings.keys():
        header = block.table.header(column)
        if _GAIN.search(header) and not words.is_derived(header) and block.table.is_numeric(column):
            own = [token for token in words.tokens(words.spaced(header)) if token not in strategies]
            offers[
                header if len(own) == len(words.tokens(words.spaced(header))) else " ".join(own)
            ] = None
    return [
        (f"The effect is {name!r}", {"columns": {"effect": name}}) for name in sorted(offers)[:6]
    ]


def in_two(blocks: list[Block]) -> Found:
    sides, bare, counts = [], [], []
    for block in blocks:
        table, names = block.table, block.unkeyed
        roles = {m.role if (m := block.meanings.get(c)) and m.strength else None for c in names}
        if roles and not roles & {None, block.role}:
            raise InputError(
                f"{table.grid.place}: should hold {block.role}s, but its columns are "
                f"{table.describe(names)}. The effects come first, and the costs go in costs=."
            )
        meanings, is_bare = measures.of_one_outcome(table, names, block.request, block.outcome)
        if not meanings:
            raise Unrecognised(f"{table.grid.place}: has no column of {block.role}s.")
        sampled = block.sampled_rows(list(meanings))
        meanings = meanings if table.grid.groups else measures.with_whole_groups(meanings)
        sides.append(measures.measured(sampled, meanings))
        bare.append(is_bare)
        counts.append(len(sampled.rows))
    is_long = all(block.keys.strategy is not None for block in blocks)
    setting = Setting(is_long, min(counts) >= rows.MANY, has_inputs=False, has_bare_names=all(bare))
    candidates = sides[0] + sides[1]
    if (reading := outcomes.reading_of(candidates, setting)) is None:
        headers = listing(measure.header for measure in sides[0])
        raise Unrecognised(f"{place(blocks)}: no cost goes with {headers}. {ADVICE}")
    if any(bare) and not is_long:
        _refuse_lone_strategies(sides, reading)
    return Found(reading, candidates, setting)


def _refuse_lone_strategies(sides: list[list[Measure]], reading: Reading) -> None:
    """In a table of one outcome, every column is a strategy, and needs a partner in the other."""
    used = [{p.effect.column for p in reading.pairs}, {p.cost.column for p in reading.pairs}]
    for at, missing in enumerate(("cost", "effect")):
        known = {measure.tokens for measure in sides[1 - at]}
        unused = [m for m in sides[at] if m.column not in used[at] and "increment" not in m.marks]
        if alone := [measure.header for measure in unused if measure.tokens not in known]:
            others = [("Read the other strategies", reading)] * reading.is_plural
            raise Ambiguous(f"no {missing} column goes with {listing(alone)}.", others)
