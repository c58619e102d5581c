"""Which effect goes with which cost, and which version of each is meant.

The words that a cost's header shares with an effect's are the strategy. What is left of either is
a variant, such as a part of the cost or a perspective.
"""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import NamedTuple

from bdcea.errors import listing
from bdcea.inputs import arithmetic, labels
from bdcea.readers.detection import measures, words
from bdcea.readers.detection.measures import Measure

Tokens = tuple[str, ...]
Slot = tuple[Tokens, str, Tokens]
"""The strategy, the group, and the comparator that a header names."""

_WHOLE = {"total", "tot", "all", "overall", "sum", "lifetime"}
_OF_A_PART = "ofapart"
"""Added to a word where it names a part of the cost, and not the strategy that also has it."""
_MOST_READINGS, _MOST_MATCHED = 12, 5_000


class Pair(NamedTuple):
    name: str
    effect: Measure
    cost: Measure

    @property
    def group(self) -> str:
        return self.effect.meaning.group

    @property
    def tokens(self) -> Tokens:
        return words.tokens(self.name)

    @property
    def headers(self) -> list[str]:
        return [self.effect.header, self.cost.header]


@dataclass(frozen=True)
class Reading:
    pairs: list[Pair]
    comparator: str | None = None
    """Set if the pairs are increments: what they are measured from, or "" if that has no name."""
    doubts: tuple[str, ...] = ()
    base: int | None = None
    """Which pair of totals the file's own increments are measured from, if not the first."""
    is_last_resort: bool = False
    """Whether it is only a guess, for columns that do not pair by name."""
    has_variants: bool = False
    """Whether a header that is used has words that nothing explains."""

    @property
    def is_plural(self) -> bool:
        return len({pair.tokens for pair in self.pairs}) > 1


@dataclass
class Ambiguous(Exception):
    question: str
    readings: list[tuple[str, Reading]] = field(default_factory=list)


def paired(
    effects: Sequence[Measure], costs: Sequence[Measure], *, by_name: bool
) -> list[tuple[str, Reading]]:
    """Each way of pairing the columns, under a title; none if no effect has a cost.

    Without `by_name`, the rows are the strategies, and any name in a header is a variant.
    """
    effects, costs, doubts = _respelt(effects, costs) if by_name else (effects, costs, ())
    shared = {t for m in effects for t in m.tokens} & {t for m in costs for t in m.tokens}
    shared = shared if by_name else set()
    costs = _with_parts_told_apart(effects, costs, shared)
    sides = [_slots(side, shared) for side in (effects, costs)]
    slots = [slot for slot in sides[0] if slot in sides[1]]
    for part in (0, 1):  # Named strategies before an unnamed pair, and groups before their sum.
        slots = [slot for slot in slots if slot[part]] or slots
    if not slots:
        return []
    versions = [[_versions(side[slot], shared) for slot in slots] for side in sides]
    versions = [_like_the_others(side) for side in versions]
    titles = [
        list(dict.fromkeys(t for each in side if len(each) > 1 for t in each)) or [""]
        for side in versions
    ]
    combinations = zip(*titles, strict=True) if titles[0] == titles[1] else product(*titles)
    readings = []
    for chosen in islice(combinations, _MOST_READINGS):
        picked = [
            [each.get(title) or next(iter(each.values())) for each in side]
            for side, title in zip(versions, chosen, strict=True)
        ]
        pairs = [
            Pair(_name(effect, shared), effect, cost) for effect, cost in zip(*picked, strict=True)
        ]
        pairs.sort(key=lambda pair: pair.effect.column)
        variants = [{_variant(measure, shared) for measure in side} for side in picked]
        uneven = [
            pair for pair in pairs if _variant(pair.effect, shared) or _variant(pair.cost, shared)
        ]
        more = [
            f"took {p.cost.header!r} and {p.effect.header!r} for one strategy" for p in uneven[:3]
        ]
        is_even = all(len(side) == 1 for side in variants)
        reading = Reading(
            pairs, None, (*doubts, *(() if is_even else more)), has_variants=bool(uneven)
        )
        shown = [side[0].header for side, title in zip(picked, chosen, strict=True) if title]
        readings.append((" and ".join(map(repr, shown)), reading))
    return readings


def _respelt(
    effects: Sequence[Measure], costs: Sequence[Measure]
) -> tuple[list[Measure], list[Measure], tuple[str, ...]]:
    """Give a cost the name of the one effect that it differs from only in spelling."""
    spellings = {labels.word(m.meaning.name): m.meaning.name for m in effects}
    known = {m.tokens for m in effects}
    renamed = [
        m
        if m.tokens in known
        else _renamed(m, spellings.get(labels.word(m.meaning.name), m.meaning.name))
        for m in costs
    ]
    alone = (
        [
            {m.meaning.name: m for m in side if m.tokens not in {o.tokens for o in other}}
            for side, other in ((effects, renamed), (renamed, effects))
        ]
        if len(effects) + len(costs) < 400
        else [{}, {}]
    )
    doubts = []
    for name, effect in alone[0].items():
        near = [other for other in alone[1] if _is_misspelt(name, other)]
        if len(near) == 1 and sum(_is_misspelt(other, near[0]) for other in alone[0]) == 1:
            doubts.append(
                f"took {alone[1][near[0]].header!r} and {effect.header!r} for one strategy"
            )
            better = max(name, near[0], key=len)  # A letter is more often left out than added.
            effects = [_renamed(m, better) if m.meaning.name == name else m for m in effects]
            renamed = [_renamed(m, better) if m.meaning.name == near[0] else m for m in renamed]
    return list(effects), renamed, tuple(doubts)


def _renamed(measure: Measure, name: str) -> Measure:
    return measure._replace(meaning=measure.meaning._replace(name=name))


def _is_misspelt(first: str, second: str) -> bool:
    """Whether two names differ in one word, and there by a slip of the hand."""
    one, other = words.tokens(first), words.tokens(second)
    differing = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    if len(one) != len(other) or len(differing) != 1 or not "".join(differing[0]).isalpha():
        return False
    return (
        min(map(len, differing[0])) >= 4
        and difflib.SequenceMatcher(None, *differing[0]).ratio() >= 0.8
    )


def _with_parts_told_apart(
    effects: Sequence[Measure], costs: Sequence[Measure], shared: set[str]
) -> list[Measure]:
    """A part of the cost may have a word of a strategy's name: "No screening, Screening costs"."""

    def name_in(measure: Measure) -> Tokens:
        return tuple(token for token in measure.tokens if token in shared)

    own = {name_in(m): m for m in effects}
    known = {name: own[name] for name in own.keys() & {*map(name_in, costs)} if name}
    if len(known) * len(costs) > _MOST_MATCHED:
        return list(costs)
    fits = {
        m.column: [
            (name, tuple((Counter(m.tokens) - Counter(name)).elements()))
            for name in sorted(known)
            if Counter(name) < Counter(m.tokens)
        ]
        for m in costs
        if name_in(m) not in own
    }
    seen = Counter(rest for some in fits.values() for _, rest in some)

    def told_apart(cost: Measure) -> Measure:
        def merit(fit: tuple[Tokens, Tokens]) -> tuple[int, int, bool]:
            return seen[fit[1]], len(fit[0]), cost.tokens[: len(fit[0])] == fit[0]

        name, rest = max(fits[cost.column], key=merit)
        part = (token + _OF_A_PART * (token in shared) for token in rest)
        return _renamed(cost, " ".join([_name(known[name], shared), *part]))

    return [told_apart(cost) if fits.get(cost.column) else cost for cost in costs]


def _slots(side: Sequence[Measure], shared: set[str]) -> dict[Slot, list[Measure]]:
    spellings: dict[Tokens, set[str]] = {}
    for measure in side:
        spellings.setdefault(measure.tokens, set()).add(_punctuation(measure))
    slots: dict[Slot, list[Measure]] = {}
    for measure in side:
        name = tuple(token for token in measure.tokens if token in shared)
        if name and len(spellings[measure.tokens]) > 1:  # As "A-B" and "A/B" are.
            name += (_punctuation(measure),)
        slot = name, labels.word(measure.meaning.group), words.tokens(measure.meaning.versus)
        slots.setdefault(slot, []).append(measure)
    return slots


def _punctuation(measure: Measure) -> str:
    return "".join(
        c for c in words.shown(measure.meaning.name) if not c.isalnum() and c not in " _.,()[]"
    )


def _variant(measure: Measure, shared: set[str]) -> Tokens:
    return tuple(token for token in measure.tokens if token not in shared and token not in _WHOLE)


def _name(measure: Measure, shared: set[str]) -> str:
    name = measure.meaning.name
    for token in (token for token in measure.tokens if token not in shared):
        name = words.without_token(name, token)
    return name


def _versions(rivals: list[Measure], shared: set[str]) -> dict[str, Measure]:
    """The best of one strategy's costs, or of its effects. Several, by title, if none is best."""

    def is_total(measure: Measure) -> bool:
        return "total" in measure.marks or bool(_WHOLE & (set(measure.tokens) - shared))

    def wholeness(measure: Measure) -> tuple[bool, bool, bool]:
        is_plain = not _variant(measure, shared)
        return "scaled" not in measure.marks, is_plain, not is_plain and is_total(measure)

    def merit(measure: Measure) -> tuple[bool, int, bool, bool]:
        is_heemods = measure.header.startswith(".")
        return (
            "loss" not in measure.marks,
            measure.meaning.discounting,
            is_total(measure) or is_heemods,
            measure.sample.varies,
        )

    best = max(map(wholeness, rivals))
    by_variant: dict[Tokens, list[Measure]] = {}
    for measure in (measure for measure in rivals if wholeness(measure) == best):
        by_variant.setdefault(_variant(measure, shared), []).append(measure)
    versions: dict[str, Measure] = {}
    for variant, alike in by_variant.items():
        top, count = max(map(merit, alike)), 0
        for measure in (measure for measure in alike if merit(measure) == top):
            if not any(_is_copy(measure, other) for other in versions.values()):
                count += 1
                versions[" ".join((*variant, str(count)))] = measure
    return versions


def _like_the_others(side: list[dict[str, Measure]]) -> list[dict[str, Measure]]:
    """Where only some strategies have several versions, the one headed as the others' are."""

    def form(measure: Measure) -> str:
        header = measure.header.casefold()
        for token in (token.removesuffix(_OF_A_PART) for token in measure.tokens):
            header = re.sub(rf"(?<![^\W_]){re.escape(token)}(?![^\W_])", "", header, count=1)
        return "".join(header.split())

    if all(len(versions) == 1 for versions in side):
        return side
    forms = {form(m) for versions in side if len(versions) == 1 for m in versions.values()}
    return [
        {t: m for t, m in versions.items() if form(m) in forms} or versions for versions in side
    ]


def _is_copy(first: Measure, second: Measure) -> bool:
    is_long = len(first.sample.values) >= arithmetic.FEWEST_ROWS
    return is_long and first.sample.varies and arithmetic.is_same(first.sample, second.sample)


def _sum_of(parts: list[Measure]) -> Measure:
    """A strategy with fewer parts than another has some of them in several readings."""
    return measures.combined([(part, 1) for part in {p.column: p for p in parts}.values()])


def which_version(readings: list[tuple[str, Reading]]) -> Ambiguous:
    """The question to ask where `paired` gives several readings."""
    count = min(len(reading.pairs) for _, reading in readings)
    by_strategy = [[reading.pairs[at] for _, reading in readings] for at in range(count)]
    firsts = max(
        by_strategy, key=lambda pairs: len({(p.effect.column, p.cost.column) for p in pairs})
    )
    rivals = [
        {m.column: m.header for m in side}
        for side in ([p.effect for p in firsts], [p.cost for p in firsts])
    ]
    headers = [header for side in rivals if len(side) > 1 for header in side.values()]
    is_repeated = max(Counter(headers).values(), default=0) > 1
    first = readings[0][1]
    if is_repeated and len(first.pairs) == 1 and not firsts[0].name:
        numbered = [pair._replace(name=f"Strategy {at}") for at, pair in enumerate(firsts, 1)]
        question = f"{listing(dict.fromkeys(headers))} repeat, and no header names a strategy."
        return Ambiguous(
            question, [("Each pair of columns is a strategy", replace(first, pairs=numbered))]
        )
    if is_repeated:
        readings = [(f"Set {at} of the columns", r) for at, (_, r) in enumerate(readings, 1)]
    elif len(rivals[0]) == 1 and len({len(reading.pairs) for _, reading in readings}) == 1:
        totals = [
            pair._replace(cost=_sum_of([r.pairs[at].cost for _, r in readings]))
            for at, pair in enumerate(first.pairs)
        ]
        if len(readings) < _MOST_READINGS and not any(map(words.variant_in, headers)):
            readings = [("Their sum", replace(first, pairs=totals)), *readings]
    return Ambiguous(f"{listing(headers)} are versions or parts of one outcome.", readings)
