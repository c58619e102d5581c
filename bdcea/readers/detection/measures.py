"""The columns that may hold costs and effects, with what their headers and numbers say of them."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import group_spans, vocabulary, words
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.words import GIVEN, LOOSE, PART, WEAK, Meaning, Role
from bdcea.readers.grid import NUMBER
from bdcea.readers.layout import Terms
from bdcea.readers.request import VALUE_ROLES, Request
from bdcea.readers.table import Table

Meanings = dict[int, Meaning]

_SAMPLED = 60
_MOST_COMPARED = 60
SHORT_MARKS = {
    "discounted": ("disc", "dis", "dsc", "discont", "disct"),
    "undiscounted": ("undis", "ud", "nd", "und"),
}
_SHORT_INCREMENTS = ("d", "i", "inc", "incr", "delta", "diff", "dif")
_PRESENT_VALUE = re.compile(
    r"(?<![^\W_])(n?pv)(?![^\W_])|(?:cost|ly|effect)s?[\W_]*((?:at )?[1-6](?:\.\d+)? ?%)", re.I
)
"""A rate must follow the outcome's word. After a name, it may be a cream's strength."""
TOTALS = ("total", "tot")


class Measure(NamedTuple):
    column: int
    header: str
    meaning: Meaning
    sample: Sample
    terms: Terms
    """The column itself, unless it is a sum or a multiple."""

    @property
    def marks(self) -> frozenset[str]:
        return self.meaning.marks

    @property
    def tokens(self) -> tuple[str, ...]:
        return words.tokens(self.meaning.name)

    def marked(self, mark: str, token: str = "") -> "Measure":
        """With one more mark, which a word of its name turned out to be."""
        name = words.without_token(self.meaning.name, token)
        return self._replace(meaning=self.meaning._replace(marks=self.marks | {mark}, name=name))


def combined(parts: Sequence[tuple[Measure, float]]) -> Measure:
    """A weighted sum, which keeps the header and the meaning of its first part."""
    terms: Terms = {}
    for measure, weight in parts:
        terms |= {c: terms.get(c, 0) + weight * own for c, own in measure.terms.items()}
    values = np.sum([weight * measure.sample.values for measure, weight in parts], axis=0)
    error = sum(abs(weight) * measure.sample.error for measure, weight in parts)
    return parts[0][0]._replace(sample=Sample(values, error), terms=terms)


def may_be_totals(effect: Measure) -> bool:
    """Whether a column that names no strategy could be each strategy's total effect."""
    values, is_change = effect.sample.values, bool(effect.marks & {"increment", "gain"})
    is_plain = effect.meaning.role == "effect" and not (effect.tokens or is_change)
    return is_plain and ("total" in effect.marks or bool(values.std() < 0.2 * values.mean()))


def samples(table: Table, columns: Sequence[int]) -> dict[int, Sample]:
    """The same few rows of some columns."""
    rows = np.arange(len(table.rows))
    rows = (
        rows
        if len(rows) <= _SAMPLED
        else np.random.default_rng(0).choice(rows, _SAMPLED, replace=False)
    )
    some = table.only(np.sort(rows))
    filled = np.array([some.kinds(column) == NUMBER for column in columns]).reshape(-1, len(rows))
    complete = filled[filled.mean(axis=1) >= 0.7].all(axis=0)
    some = some.only(complete) if complete.any() else some
    values = some.grid.values[np.ix_(some.rows, np.array(columns, np.intp))].T
    return dict(zip(columns, arithmetic.samples(values), strict=True))


def measured(table: Table, meanings: Meanings) -> list[Measure]:
    sampled = samples(table, list(meanings))
    return [
        Measure(c, table.title(c), meaning, sampled[c], {c: 1}) for c, meaning in meanings.items()
    ]


def from_headers(table: Table, names: Names, request: Request) -> Meanings:
    """What each column of numbers may be. The user's word for a role shuts out the usual ones."""
    exact, spelled = _given(table, names, request)
    taken = {m.role for m in exact.values()} | {_outcome(role) for role, _ in spelled}
    possible = {column: [meaning] for column, meaning in exact.items()}
    for column, header in group_spans.hyphenated(names).items():
        readings = () if column in exact else words.meanings(header, spelled)
        if readings and table.is_numeric(column) and not _is_running_mean(table, column):
            possible[column] = list(readings)
    chosen = _borne_out(dict(sorted(possible.items())))
    return {c: m for c, m in chosen.items() if m.strength == GIVEN or m.role not in taken}


def _is_running_mean(table: Table, column: int) -> bool:
    """A "cumulative mean cost" may instead be added up over the years, and is then a draw."""
    if not vocabulary.RUNNING.search(table.header(column)):
        return False
    values = table.values(column)
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    early, late = steps[:8], steps[len(steps) // 2 :]
    return len(steps) > 24 and bool(np.median(late) < early.mean() / 4)


def _borne_out(possible: dict[int, list[Meaning]]) -> Meanings:
    """For each header, the reading that gives it a partner, in the form that most headers have."""
    owners: dict[tuple[bool, tuple[str, ...]], set[int]] = {}
    for column, readings in possible.items():
        for meaning in readings:
            owners.setdefault((meaning.role == "cost", words.tokens(meaning.name)), set()).add(
                column
            )
    forms = Counter((m.unit, m.place) for readings in possible.values() for m in readings)
    chosen = {}
    for column, readings in possible.items():
        merits = [
            (
                m.strength == GIVEN,
                any(
                    other != column
                    for other in owners.get((m.role != "cost", words.tokens(m.name)), ())
                ),
                max(m.strength, WEAK),
                forms[m.unit, m.place],
            )
            for m in readings
        ]
        best = readings[merits.index(max(merits))]
        if best.strength > LOOSE or max(merits)[1]:
            chosen[column] = best._replace(strength=max(best.strength, WEAK))
        elif usual := next((m for m in readings if m.strength > LOOSE), None):
            chosen[column] = usual
    return chosen


def _outcome(role: str) -> Role:
    return "cost" if role == "cost" else "effect"


def _given(
    table: Table, names: Names, request: Request
) -> tuple[Meanings, tuple[tuple[str, str], ...]]:
    """The columns that the user named, and the words that the user gave for an outcome."""
    exact: Meanings = {}
    spelled: list[tuple[str, str]] = []
    for role in VALUE_ROLES:
        for name in request.roles.get(role, ()):
            column = table.named(name, letters=False)
            as_word = ((role, name),)
            if column is None and not name.startswith("$") and words.tokens(name):
                meanings = (m for header in names.values() for m in words.meanings(header, as_word))
                if any(meaning and meaning.strength == GIVEN for meaning in meanings):
                    spelled += as_word
                    continue
            if (column := table.named(name)) is not None:
                header = table.headers[column]
                usual = words.meaning(header) or words.of_name(
                    " ".join(header), Meaning("cost", "", 0)
                )
                marks = (usual.marks & {"increment"}) | ({role} & {"loss"})
                name_left = usual.name if len(request.roles[role]) > 1 else ""
                exact[column] = Meaning(_outcome(role), "given", GIVEN, marks, name_left)
    if len({"increment" in meaning.marks for meaning in exact.values()}) > 1:
        exact = {c: m._replace(marks=m.marks - {"increment"}) for c, m in exact.items()}
    return exact, tuple(spelled)


def of_one_outcome(
    table: Table, names: Names, request: Request, outcome: Meaning
) -> tuple[Meanings, bool]:
    """For a table of effects alone, or of costs alone; and whether its headers are bare names."""
    role = outcome.role
    numeric = {c: header for c, header in names.items() if table.is_numeric(c)}
    named = from_headers(table, numeric, request)
    mine = {c: m for c, m in named.items() if m.role == role and m.strength}
    if mine and (len(mine) > 1 or len(numeric) == 1 or not next(iter(mine.values())).name):
        return mine, False
    bare = {
        c: " ".join(header)
        for c, header in group_spans.hyphenated(numeric).items()
        if not words.is_derived(" ".join(header))
    }
    # R and pandas number unnamed columns as V1 or X1; people write e1 and c1.
    bare = {c: re.sub(r"^[vxec][._]?(?=\d+$)", "", name, flags=re.I) for c, name in bare.items()}
    if all(re.match(rf"{role[0]}[._].", name) for name in bare.values()):
        bare = {column: name[2:] for column, name in bare.items()}
    if len(bare) == 1:
        is_increment = any("increment" in m.marks for m in named.values())
        bare = dict.fromkeys(bare, "incremental" * is_increment)
    meanings = {column: words.of_name(name, outcome) for column, name in bare.items()}
    groups = table.grid.groups
    return {c: m._replace(group=groups.get(c, m.group)) for c, m in meanings.items()}, True


def with_whole_groups(meanings: Meanings) -> Meanings:
    """Groups share out the numbers from 1. Others, as the doses Q3 and Q6, are part of a name."""
    spans = {tuple(map(int, re.findall(r"\d+", m.group))) for m in meanings.values() if m.group}
    ranges = [span for span in spans if len(span) == 2]
    starts, ends = ({span[at] for span in ranges} for at in (0, 1))
    is_crossed = len(starts) > 1 and len(ranges) == len(starts) * len(ends)
    if is_crossed or any(start >= end for start, end in ranges):  # IMD1-10 mg has an arm in it.
        return with_whole_groups({column: _with_arm(m) for column, m in meanings.items()})
    if len(spans) > 2 and ranges == [(1, len(spans) - 1)]:
        return with_whole_groups(  # "Q1-5" beside all five is their total.
            {c: m for c, m in meanings.items() if len(re.findall(r"\d+", m.group)) < 2}
        )
    numbers = sorted(number for span in spans for number in range(span[0], span[-1] + 1))
    grouped = {words.tokens(m.name) for m in meanings.values() if m.group}
    others = [m for m in meanings.values() if not m.group and words.tokens(m.name) not in grouped]
    # "Targeted IMD1" and "Screen deciles 1-2" stand beside a strategy that has no group.
    may_be_targets = len(spans) == 1 or bool(ranges)
    has_rival = any(
        m.role == "effect" and m.strength and "increment" not in m.marks for m in others
    )
    if numbers == list(range(1, len(numbers) + 1)) and not (may_be_targets and has_rival):
        return meanings
    return {
        c: m._replace(name=f"{m.name} {m.group}".strip(), group="") for c, m in meanings.items()
    }


def _with_arm(meaning: Meaning) -> Meaning:
    if not (parts := re.fullmatch(r"(.*\d)[-–](\D*\d+)", meaning.group)):
        return meaning
    name = f"{parts[2]} {meaning.name}" if meaning.name.islower() else f"{meaning.name} {parts[2]}"
    return meaning._replace(name=name.strip(), group=parts[1])


def refined(family: list[Measure], *, is_d_discounted: bool) -> list[Measure]:
    """Columns with one word for their outcome: short marks are read, and means and parts go."""
    if len(family) > 1:
        varying = {m.tokens for m in family if m.sample.varies}
        family = [
            m for m in family if m.sample.varies or not ("mean" in m.marks and m.tokens in varying)
        ]
    family = _with_present_values(family)
    family = [_with_short_marks(measure, family, is_d_discounted) for measure in family]
    parts = {
        part.column for total in family[: 4 * _MOST_COMPARED] for part in _parts(total, family)
    }
    return [measure for measure in family if measure.column not in parts]


def _with_present_values(family: list[Measure]) -> list[Measure]:
    """Smaller twins headed "PV" or "3.5%" are discounted, unless one strategy alone has any."""
    plain = {(m.tokens, m.meaning.group): m for m in family if "increment" not in m.marks}
    marked = {}
    for at, measure in enumerate(family[: 4 * _MOST_COMPARED]):
        if match := _PRESENT_VALUE.search(measure.header):
            name = words.without_tokens(measure.meaning.name, match[1] or match[2])
            twin = plain.get((words.tokens(name), measure.meaning.group))
            if twin and twin is not measure and _is_discounted(measure.sample, twin.sample):
                meaning = measure.meaning._replace(name=name, marks=measure.marks | {"discounted"})
                marked[at] = measure._replace(meaning=meaning)
    is_general = len({m.tokens for m in marked.values()}) > 1 or not any(
        m.tokens for m in marked.values()
    )
    return [marked.get(at, measure) for at, measure in enumerate(family)] if is_general else family


def _with_short_marks(measure: Measure, family: list[Measure], is_d_discounted: bool) -> Measure:
    """A letter is a mark only if the other columns bear that out: there may be a strategy D."""
    is_code = " " not in measure.header.strip() or PART in measure.meaning.name
    for token in dict.fromkeys(measure.tokens):
        is_more = len(measure.tokens) > 1
        if mark := next((mark for mark, short in SHORT_MARKS.items() if token in short), None):
            if is_more or len(token) > 3 or any(not other.tokens for other in family):
                measure = measure.marked(mark, token)
        elif token in TOTALS and is_more and is_code and token in measure.meaning.name:
            measure = measure.marked("total", token)
        elif token in _SHORT_INCREMENTS and (
            mark := _short_increment(measure, token, family, is_d_discounted)
        ):
            measure = measure.marked(mark, token)
    return measure


def _short_increment(
    measure: Measure, token: str, family: list[Measure], is_d_discounted: bool
) -> str | None:
    """ "d" may stand for a difference or for discounting."""
    rest = words.tokens(words.without_token(measure.meaning.name, token))
    others = [
        m for m in family if token not in m.tokens and m.meaning.group == measure.meaning.group
    ]
    others = others[:_MOST_COMPARED]
    is_lettered = (chr(ord(token[0]) - 1),) in {m.tokens for m in others}  # As in a, b, c, d.
    is_lead = measure.meaning.lead == token and not is_lettered
    is_last = not rest and measure.column > max((m.column for m in others), default=0)
    if (rest or is_lead or is_last) and arithmetic.difference_of(
        measure.sample, [m.sample for m in others]
    ):
        return "increment"
    twins = [
        m
        for m in others
        if m.tokens == rest and (m.marks ^ measure.marks) <= {"total", "undiscounted"}
    ]
    if token == "d" and twins and _is_discounted(measure.sample, twins[0].sample):
        return "discounted"
    if token == "d" and (is_lead or rest) and is_d_discounted:
        return "discounted"
    if is_lead or (len(token) > 1 and not others):
        return "increment"
    return None


def _is_discounted(lower: Sample, twin: Sample) -> bool:
    with np.errstate(all="ignore"):
        ratio = lower.values / twin.values
    ratio = ratio[np.isfinite(ratio)]
    return len(ratio) > 0 and bool(
        ratio.max() <= 1.001 and ratio.min() > 0.15 and ratio.std() < 0.15
    )


def is_d_discounting(effects: list[Measure]) -> bool:
    """Whether "d" marks totals as discounted, going by the effects that have it."""
    effects = [
        m for m in effects if not words.is_input(m.meaning.name) and "increment" not in m.marks
    ]
    marked = [
        m for m in effects if "d" in m.tokens and (m.meaning.lead == "d" or len(m.tokens) > 1)
    ]
    twinned = [
        _is_discounted(m.sample, twin.sample)
        for m in marked[:_MOST_COMPARED]
        for twin in effects
        if "discounted" not in twin.marks
        and twin.tokens == words.tokens(words.without_token(m.meaning.name, "d"))
    ]
    if twinned:
        return all(twinned)
    return len(marked) == len(effects) > 0 and (
        not any(m.meaning.lead for m in marked)
        or all(arithmetic.are_totals(m.sample) for m in marked)
    )


def _parts(total: Measure, family: list[Measure]) -> list[Measure]:
    """The columns that add up to this one, and whose names allow that they are its parts."""
    if len(family) < 3:
        return []
    own = set(total.tokens) - {*TOTALS, "all", "overall"}
    candidates = [
        m
        for m in family
        if m is not total
        and m.meaning.group == total.meaning.group
        and ("increment" in m.marks) == ("increment" in total.marks)
        and m.sample.size < total.sample.size
        and (not own or own & set(m.tokens))
    ]
    if len(candidates) < 2 or words.variant_in(total.meaning.name):
        return []
    closest = [m for m in candidates if own <= set(m.tokens)]
    tidier = [m for m in closest if (m.marks ^ total.marks) <= {"total"}]
    is_sure = (
        len(total.sample.values) >= arithmetic.FEWEST_ROWS or "total" in total.marks or not own
    )
    for pool in (tidier, closest, candidates) if is_sure else ():
        parts = [pool[at] for at in arithmetic.parts_of(total.sample, [m.sample for m in pool])]
        if parts and _are_named_as_parts(parts, own):
            return parts
    return []


def _are_named_as_parts(parts: list[Measure], whole: set[str]) -> bool:
    """B is also the sum of A and "B - A", and a combination may be the sum of its treatments."""
    names = [set(part.tokens) for part in parts]
    others = [name for name in names if not whole <= name]
    if all(name <= whole for name in names) or any(
        whole | other <= name for name in names for other in others
    ):
        return False
    # Each has the strategy's name, or another first word for its period, as "Later, Drug" has.
    is_stacked = all(PART in part.meaning.name for part in parts)
    is_prefixed = len(whole) > 1 and all(
        len(part.tokens) > 1 and part.tokens[0] not in whole for part in parts
    )
    return not others or is_stacked or is_prefixed
