"""Names are what varies: the effect and cost columns that pair up, and the strategy of each pair.

A header is cut in two, in every way that it can be: a run of words for the name, and the wording
around it. Effects with one wording and costs with another pair up where they have the same names.
"""

import difflib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import headers, vocabulary
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.headers import ROW_BREAK, Role, Word, Wording, Words
from bdcea.readers.detection.vocabulary import GIVEN, LETTER, NEUTRAL, OUTCOMES

UNITS = ("QALY", "effect", "DALY", "life year", "quality of life", "q", "e", "utility", "u")
"""The words for an effect, the most trusted first."""
_MOST_WORDINGS = 60
_ADJECTIVES = {"total", "mean", "per person", "discounted", "undiscounted", "increment"}


class Span(NamedTuple):
    """The words of a header that may be a strategy's name."""

    column: HeadedColumn
    start: int
    end: int

    @property
    def words(self) -> Words:
        return self.column.words[self.start : self.end]

    @property
    def key(self) -> str:
        return "".join(self.column.keys[self.start : self.end])

    @property
    def around(self) -> Words:
        return self.column.words[: self.start] + self.column.words[self.end :]

    @property
    def wording(self) -> Wording | None:
        return headers.wording_of(self.around, self.column.stated)

    @property
    def text(self) -> str:
        words, text = self.column.words, self.column.text
        start = words[self.start - 1].end if self.start else 0
        end = words[self.end].start if self.end < len(words) else len(text)
        is_last = end == len(text)  # Then a dash at the end is a minus, as in "Test-".
        return headers.trimmed(text[start:end] + " " * is_last) if self.words else ""

    def form(self, *, is_loose: bool = False) -> Hashable:
        """Equal for headers with one wording. A loose one may differ in order, or by "total"."""
        keys, stated = self.column.terms, self.column.stated
        if is_loose:
            tags = [word.tag for word in self.column.words]
            outside = [*range(self.start), *range(self.end, len(keys))]
            return stated, frozenset(keys[at] for at in outside if tags[at] not in NEUTRAL)
        return stated, keys[: self.start], keys[self.end :]


@dataclass(frozen=True, eq=False)
class Name:
    """A pair of columns, and the name that they share."""

    effect: Span
    cost: Span
    text: str

    @property
    def shown(self) -> str:
        """On one line, though it may have come from several rows of the header."""
        return " ".join(self.text.replace(ROW_BREAK, " ").split())

    @property
    def words(self) -> Words:
        return self.effect.words

    @property
    def samples(self) -> tuple[Sample, Sample]:
        return self.effect.column.sample(), self.cost.column.sample()

    @property
    def size(self) -> float:
        return self.samples[0].size

    @property
    def titles(self) -> list[str]:
        return [self.effect.column.title, self.cost.column.title]

    def narrowed(self, left: int, right: int) -> "Name":
        """With some words at either end counted as wording."""
        effect, cost = (
            Span(span.column, span.start + left, max(span.end - right, span.start + left))
            for span in (self.effect, self.cost)
        )
        return Name(effect, cost, effect.text)


@dataclass(frozen=True)
class Pairing:
    """The effects that have one wording, with the costs that have another."""

    names: list[Name]
    effect: Wording
    cost: Wording
    unmatched: tuple[list[Span], list[Span]]
    """The effects, and the costs, that have the wording and no partner."""

    @property
    def may_be_inputs(self) -> bool:
        """The utility and the cost of each health state pair up just as strategies do."""
        is_weight = self.effect.unit in ("utility", "u", "quality of life", "q")
        effects = [name.effect for name in self.names] or self.unmatched[0]
        is_marked = any(span.column.tags & {"increment", "total", "gain"} for span in effects)
        are_weights = all(span.column.sample().values.max() <= 1 for span in effects)
        return is_weight and are_weights and not is_marked and any(span.words for span in effects)


_Worded = tuple[Wording, dict[str, Span]]
"""A wording, and by name the columns that have it."""


def spans_in(column: HeadedColumn) -> Iterator[Span]:
    """Every run of a header's words, the empty ones too."""
    count = len(column.words)
    return (Span(column, a, b) for a in range(count + 1) for b in range(a, count + 1))


def unit_rank(wording: Wording) -> int:
    """Higher for a more trusted word."""
    if wording.strength == GIVEN:
        return 1
    return -UNITS.index(wording.unit) if wording.unit in UNITS else -len(UNITS)


def best_pairing(columns: Sequence[HeadedColumn]) -> Pairing | None:
    """Wordings are matched loosely only if no two pairs have the same."""
    strict = _best(columns, is_loose=False)
    if strict and _real_names(strict) > 1:
        return strict
    loose = _best(columns, is_loose=True)
    return loose if loose and _real_names(loose) > 1 else strict


def _real_names(pairing: Pairing) -> int:
    return sum(any(not word.tag for word in name.words) for name in pairing.names) or (
        len(pairing.names) if all(name.text for name in pairing.names) else 0
    )


def _best(columns: Sequence[HeadedColumn], *, is_loose: bool) -> Pairing | None:
    forms: dict[Hashable, dict[str, Span]] = {}
    for column in (column for column in columns if column.may_be_an_outcome):
        for span in spans_in(column):
            forms.setdefault(span.form(is_loose=is_loose), {}).setdefault(span.key, span)
    sides: dict[Role, list[_Worded]] = {"effect": [], "cost": []}
    for spans in forms.values():
        first = next(iter(spans.values()))
        if len(spans) == 1 and not _may_stand_alone(first):
            continue
        if (wording := first.wording) and not (wording.strength == LETTER and wording.extras):
            sides[wording.role].append((wording, spans))
    for role, side in sides.items():
        side = [each for each in side if each[0].strength == GIVEN] or side
        side.sort(key=lambda each: (len(each[0].extras), -len(each[1])))
        sides[role] = side[:_MOST_WORDINGS]
    found: list[Pairing] = []
    for has_extras in (False, True):  # A comparison in plain words cannot be bettered.
        effects = [each for each in sides["effect"] if bool(each[0].extras) == has_extras]
        found += filter(None, (_paired(*both) for both in product(effects, sides["cost"])))
        if (best := max(found, key=_merit, default=None)) and all(_merit(best)[:2]):
            break
    return best


def _may_stand_alone(span: Span) -> bool:
    """Whether it could be the one pair's name, or the place of a name that the pair has not."""
    is_after_outcome = span.start and span.column.words[span.start - 1].tag in OUTCOMES
    if not span.words:
        return bool(is_after_outcome or span.start == len(span.column.words))
    return all(word.tag for word in span.around)


def _paired(effect_side: _Worded, cost_side: _Worded) -> Pairing | None:
    (effect, effects), (cost, costs) = effect_side, cost_side
    shared = [(span, costs[key]) for key, span in effects.items() if key in costs]
    if not shared and (effect.extras or cost.extras or len(effects) != len(costs)):
        return None
    whole = [Name(*both, both[0].text) for both in shared if _is_whole(*both)]
    names = [name for name in whole if not _has_one_column_twice(name)]
    if shared and not names:
        return None
    used = {span.column for name in whole for span in (name.effect, name.cost)}
    lone_effects, lone_costs = (
        [span for span in side.values() if span.column not in used] for side in (effects, costs)
    )
    lone_effects = [s for s in lone_effects if all(word.tag != "money" for word in s.words)]
    pairing = _with_respelt(Pairing(names, effect, cost, (lone_effects, lone_costs)))
    return pairing if pairing.names or _may_pair_in_order(pairing) else None


def _has_one_column_twice(name: Name) -> bool:
    """Costs that equal the effects are something else, such as a tree's shares of end states."""
    effect, cost = name.samples
    is_same = effect.size == cost.size and np.array_equal(effect.values, cost.values)
    return is_same and len(effect.values) > 10 and effect.varies


def _is_whole(effect: Span, cost: Span) -> bool:
    """Whether two headers share no more words on either side of a name."""
    first, second = effect.column.words, cost.column.words
    neighbours = [
        (first[effect.start - 1 : effect.start], second[cost.start - 1 : cost.start]),
        (first[effect.end : effect.end + 1], second[cost.end : cost.end + 1]),
    ]
    is_more = any(a and b and a[0].key == b[0].key for a, b in neighbours)
    return effect.column is not cost.column and not is_more


def _with_respelt(pairing: Pairing) -> Pairing:
    """With the effects and costs whose names differ only by a slip of the hand."""
    effects, costs = (list(side) for side in pairing.unmatched)
    names = list(pairing.names)
    for effect in list(effects) if len(effects) * len(costs) < 400 else ():
        near = [cost for cost in costs if _is_misspelt(effect, cost)]
        if len(near) == 1 and sum(_is_misspelt(other, near[0]) for other in effects) == 1:
            better = max(effect.text, near[0].text, key=len)  # Letters are more often left out.
            names.append(Name(effect, near[0], better))
            effects.remove(effect)
            costs.remove(near[0])
    names.sort(key=lambda name: name.effect.column.position)
    return replace(pairing, names=names, unmatched=(effects, costs))


def _is_misspelt(first: Span, second: Span) -> bool:
    one, other = (
        [w.key for w in span.words if w.key.isalnum() or w.tag] for span in (first, second)
    )
    differing = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    if len(one) != len(other) or not one or len(differing) != 1:
        return one == other != []
    is_word = "".join(differing[0]).isalpha() and min(map(len, differing[0])) >= 4
    is_known = all((word,) in vocabulary.TAGS for word in differing[0])
    return is_word and not is_known and difflib.SequenceMatcher(None, *differing[0]).ratio() >= 0.8


def _may_pair_in_order(pairing: Pairing) -> bool:
    """Whether as many effects as costs, under other names, could be the same strategies."""
    effects, costs = pairing.unmatched
    is_named = all(any(not word.tag for word in span.words) for span in (*effects, *costs))
    if not is_named or not 1 < len(effects) == len(costs) or pairing.effect.extras:
        return False
    sizes = [span.column.sample().size for span in effects]
    return not pairing.cost.extras and max(sizes) <= 2 * min(sizes)


def _merit(pairing: Pairing) -> tuple[object, ...]:
    effect, cost, count = pairing.effect, pairing.cost, len(pairing.names)
    is_worded = effect.is_increment or cost.is_increment or "d" in effect.marks
    is_a_change = effect.is_increment or effect.is_gain or "d" in effect.marks
    is_named = count > 0 and all(
        any(word.tag in vocabulary.DIFFERENCE for word in name.words) for name in pairing.names
    )
    has_outcome_words = any(OUTCOMES.get(w.tag, 0) > LETTER for n in pairing.names for w in n.words)
    return (
        not pairing.may_be_inputs,
        count > 1 or (count == 1 and (is_named or is_a_change)),
        count == 0,  # Several in their order are more of a comparison than one pair is.
        not effect.extras,
        effect.strength > LETTER or not has_outcome_words,  # As "E utility" and "C utility" have.
        unit_rank(effect),
        not (is_worded or is_named),
        count > 1,
        not is_worded or count == 1,
        not effect.is_gain,
        "total" in effect.marks,
        count,
        not cost.extras,
        effect.marks == cost.marks,
        -sum(len(name.words) for name in pairing.names) if count == 1 else 0,
    )


def without_wording(names: list[Name]) -> list[Name]:
    """Names without the words at their ends that every one has, and that describe an outcome.

    In "Drug total cost" that is "total". It is not in "Cost Total hip" or "Bed net cost".
    """
    while names and all(name.words for name in names):
        ends = [(size, 0) for size in _row_sizes(names, 0)]
        ends += [(0, size) for size in _row_sizes(names, -1)]
        ends += [(1, 0)] * _is_shared_wording(names, 0) + [(0, 1)] * _is_shared_wording(names, -1)
        if not ends or any(name.effect.key != name.cost.key for name in names):
            break
        names = [name.narrowed(*ends[0]) for name in names]
    texts = headers.unwrapped([name.text for name in names])
    return [replace(name, text=text) for name, text in zip(names, texts, strict=True)]


def _row_sizes(names: list[Name], end: int) -> list[int]:
    """How many words are in a row of the header that is the same for every name, as a title is."""
    rows = [name.text.split(ROW_BREAK) for name in names]
    if min(map(len, rows)) < 2 or len({own[end] for own in rows}) > 1:
        return []
    words = headers.words_in(rows[0][end])
    return [len(words)] if words and all(word.tag != "versus" for word in words) else []


def _is_shared_wording(names: list[Name], end: int) -> bool:
    if len({name.words[end].key for name in names}) > 1:
        return False
    return all(_is_wording(name.effect, name.words[end], end == -1) for name in names)


def _is_wording(span: Span, word: Word, is_last: bool) -> bool:
    """Whether a word is set off from the name by punctuation, or describes the outcome after it."""
    text, words = span.column.text, span.column.words
    if len(span.words) == 1:
        return word.tag == "increment" and not arithmetic.are_totals(span.column.sample())
    inner = span.words[-2 if is_last else 1]
    gap = text[inner.end : word.start] if is_last else text[word.end : inner.start]
    is_set_off = bool(gap.strip(" -–") or gap == " - ")
    is_small = text[word.start : word.end].islower()
    if len(word.key) < 3 and word.key not in "δ∆":
        return is_set_off and is_small and word.tag in _ADJECTIVES | {"d"} and " " not in text
    leads_to_outcome = is_last and bool(gap) and span.end < len(words)
    is_plain = word.tag not in NEUTRAL or is_small or "(" in gap or ")" in gap
    is_described = word.tag in _ADJECTIVES and word.key != "all"
    return is_described and (leads_to_outcome or (is_set_off and is_plain))


def is_discounted(lower: Sample, twin: Sample) -> bool:
    """Whether one column could be the other, discounted."""
    is_used = twin.values != 0
    ratio = lower.values[is_used] / twin.values[is_used]
    return not len(ratio) or bool(
        ratio.max() <= 1.001 and ratio.min() > 0.15 and ratio.std() < 0.15
    )


def parts_among(whole: Sequence[Sample], others: Sequence[Sequence[Sample]]) -> list[int]:
    """Which pairs of an effect and a cost add up to another pair, in both."""
    smaller = [at for at, other in enumerate(others) if other[0].size < whole[0].size][:13]
    if len(whole[0].values) < arithmetic.FEWEST_ROWS or not whole[0].varies:
        return []
    effects, costs = (
        arithmetic.parts_of(whole[side], [others[at][side] for at in smaller]) for side in (0, 1)
    )
    return [smaller[at] for at in effects] if costs else []


def is_sum(whole: Name, others: Sequence[Name]) -> bool:
    return bool(parts_among(whole.samples, [other.samples for other in others]))
