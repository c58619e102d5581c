"""The columns that have one wording for each strategy, and which of them to read."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import headers, names, vocabulary
from bdcea.readers.detection.draft import Evidence, Measure, total
from bdcea.readers.detection.headers import Role, Wording
from bdcea.readers.detection.names import Name, Span
from bdcea.readers.detection.vocabulary import GIVEN, LETTER, NEUTRAL, OUTCOMES, PLAIN

_MOST_COMPARED, _MOST_OFFERED = 40, 5
_FEWEST_ROWS = 2 * arithmetic.FEWEST_ROWS


@dataclass(frozen=True, eq=False)
class OutcomeSeries:
    wording: Wording
    span: Span
    """Of its first column."""
    members: dict[str, Measure]
    """By strategy. One that is a part of the cost may lack some."""

    @property
    def title(self) -> str:
        return self.span.column.title

    @property
    def label(self) -> str:
        """The words that tell it from other series of its outcome, as they are written."""
        text, around = self.span.column.text, self.span.around
        own = [word for word in around if word.key in self.wording.extras] or list(around)
        return " ".join(text[word.start : word.end] for word in own)

    @property
    def part_name(self) -> str:
        """Its label, with the words that belong in a name, as in "Loss of earnings"."""
        text, around = self.span.column.text, self.span.around
        own = [at for at, w in enumerate(around) if w.key in self.wording.extras or w.tag == "loss"]
        words = (word for word in around[own[0] : own[-1] + 1] if word.tag != self.wording.unit)
        return " ".join(text[word.start : word.end] for word in words)

    @property
    def words(self) -> str:
        """Its wording on that side of the name which has the outcome."""
        column, start, end = self.span
        before, after = column.words[:start], column.words[end:]
        side = before if any(word.tag in OUTCOMES for word in before) else after
        return " ".join(column.text[word.start : word.end] for word in side)

    def sample(self, strategies: Sequence[str]) -> Sample:
        """The strategies' draws end to end, with 0 for one that it lacks."""
        zeros = 0 * next(iter(self.members.values())).sample.values
        values = [self.members[s].sample.values if s in self.members else zeros for s in strategies]
        return Sample(np.concatenate(values), max(m.sample.error for m in self.members.values()))

    @property
    def whole(self) -> Sample:
        return self.sample(list(self.members))

    def marked(self, *marks: str) -> "OutcomeSeries":
        return replace(self, wording=self.wording.marked(*marks))


def of_names(listed: list[Name], evidence: Evidence) -> list[OutcomeSeries]:
    """A header that holds several of the names goes with the wording that most strategies have."""
    texts = {span.key: name.shown for name in listed for span in (name.effect, name.cost)}
    is_loose = any(len({getattr(n, r).form() for n in listed}) > 1 for r in ("effect", "cost"))
    spans = [
        [
            (span.form(is_loose=is_loose), span)
            for span in names.spans_in(column)
            if span.key in texts
        ]
        for column in evidence.columns
        if column.may_be_an_outcome
    ]
    counts = Counter(form for form, _ in {(f, span.key) for own in spans for f, span in own})
    paired = {span for name in listed for span in (name.effect, name.cost)}
    forms: dict[Hashable, dict[str, Span]] = {}
    for own in filter(None, spans):
        form, span = max(own, key=lambda e: (e[1] in paired, counts[e[0]], len(e[1].words)))
        is_taken = texts[span.key] in forms.setdefault(form, {})
        if span in paired or not is_taken:
            forms[form][texts[span.key]] = span
    found = []
    for members in filter(None, forms.values()):
        ordered = {name: members[name] for name in dict.fromkeys(texts.values()) if name in members}
        first = next(iter(ordered.values()))
        if wording := first.wording:
            found.append(
                OutcomeSeries(wording, first, {n: Measure.of(s.column) for n, s in ordered.items()})
            )
    return found


def of_columns(evidence: Evidence) -> list[OutcomeSeries]:
    """Where no header names a strategy, each column is a series."""
    return [
        OutcomeSeries(
            wording,
            Span(column, 0, 0),
            {n: Measure.of(column, n) for n in evidence.strategies or [""]},
        )
        for column in evidence.columns
        if (wording := column.wording)
    ]


def unworded(cost: OutcomeSeries, evidence: Evidence) -> list[OutcomeSeries]:
    """The columns that name no outcome, as if they were parts of a cost: "Drug", "Admin"."""
    by_key = {headers.key_of(headers.words_in(name)): name for name in cost.members}
    found: dict[Hashable, OutcomeSeries] = {}
    for column in (c for c in evidence.columns[: 10 * _MOST_COMPARED] if not c.wording):
        if evidence.strategies or "" in cost.members:
            span, members = Span(column, 0, 0), {n: Measure.of(column, n) for n in cost.members}
        elif named := [each for each in names.spans_in(column) if each.key in by_key]:
            span = max(named, key=lambda each: len(each.words))
            members = {by_key[span.key]: Measure.of(column)}
        else:
            continue
        wording = cost.wording._replace(extras=tuple(word.key for word in span.around))
        if wording.extras and all(len(m.sample.values) >= _FEWEST_ROWS for m in members.values()):
            found.setdefault(span.form(), OutcomeSeries(wording, span, {})).members.update(members)
    return [each for each in found.values() if each.whole.size > cost.whole.size / 1000]


def with_d_explained(
    every: list[OutcomeSeries], count: int, evidence: Evidence
) -> list[OutcomeSeries]:
    """A "d" stands for a difference or for discounting, and the numbers have to tell which."""
    whole = [series for series in every if len(series.members) == count][: 5 * _MOST_COMPARED]
    meant = ""
    explained = []
    for series in sorted(every, key=lambda each: each.wording.role == "cost"):
        wording = series.wording
        if "d" not in wording.marks or wording.discounting or wording.is_increment:
            explained.append(series)
            continue
        twin = next((other for other in whole if _is_twin(series, other)), None)
        if wording.strength == GIVEN:
            mark = "discounted" if count > 1 else "increment"
        elif twin is not None:
            is_discounted = names.is_discounted(series.whole, twin.sample(list(series.members)))
            mark = "discounted" if is_discounted and series in whole else "increment"
        elif series not in whole or (wording.extras and not meant):
            mark = meant or "increment"
        else:
            mark = meant or _meaning_of_d(series, evidence)
        meant = meant or mark * (wording.role == "effect" and series in whole)
        explained.append(series.marked(mark))
    return explained


def _is_twin(series: OutcomeSeries, other: OutcomeSeries) -> bool:
    """Whether another series differs only in not being discounted."""
    mine, theirs = series.wording, other.wording
    ignored = NEUTRAL | vocabulary.DISCOUNTING | {"scale"}
    is_alike = (mine.unit, mine.extras, mine.marks - ignored) == (
        theirs.unit,
        theirs.extras,
        theirs.marks - ignored,
    )
    return is_alike and "d" not in theirs.marks and theirs.discounting < max(mine.discounting, 1)


def _meaning_of_d(series: OutcomeSeries, evidence: Evidence) -> str:
    samples = [measure.sample for measure in series.members.values()]
    tags = [word.tag for word in series.span.around]
    leads = not any(tag in OUTCOMES for tag in tags[: tags.index("d")]) if "d" in tags else True
    if series.wording.role == "cost":
        return "increment" if leads else "discounted"
    are_steady = all(abs(s.values.mean()) > 5 * s.values.std() for s in samples)
    if (
        all(map(arithmetic.are_totals, samples))
        or (are_steady and not leads)
        or evidence.is_one_arm
    ):
        return "discounted"
    if leads and (len(samples) == 1 or not are_steady):
        return "increment"
    question = f"the d of {series.title!r} may stand for discounted, or for a difference."
    options = {"Discounted": "discounted", "A difference": "increment"}
    return evidence.answers.among(question, options)


def best(rivals: list[OutcomeSeries]) -> list[OutcomeSeries]:
    """Those of some series that the wording and the numbers prefer. Copies count as one."""

    def merit(series: OutcomeSeries) -> tuple[object, ...]:
        wording = series.wording
        is_total = "total" in wording.marks
        return (
            series.title in (".effect", ".cost"),  # Those that the modeller gave to heemod.
            wording.strength == GIVEN,
            not wording.marks & {"logarithm", "fall", "shortfall"},
            not wording.extras,
            is_total and bool(wording.extras),
            wording.strength >= PLAIN,
            "scale" not in wording.marks,
            not wording.is_loss,
            not wording.is_gain or wording.is_increment,
            any(measure.sample.varies for measure in series.members.values())
            or not wording.marks & {"mean"},
            wording.discounting,
            is_total,
        )

    top = max(map(merit, rivals), default=None)
    kept: list[OutcomeSeries] = []
    for series in (series for series in rivals if merit(series) == top):
        is_long = len(series.whole.values) >= arithmetic.FEWEST_ROWS
        if not (is_long and any(arithmetic.is_same(series.whole, o.whole) for o in kept[:4])):
            kept.append(series)
    return kept


def candidates(
    every: list[OutcomeSeries], role: Role, count: int, evidence: Evidence
) -> list[OutcomeSeries]:
    """The series of one outcome that every strategy has; the user's own, if any is named."""
    own = [
        series
        for series in every
        if series.wording.role == role
        and not (series.wording.strength == LETTER and series.wording.extras)
        and series.span.column not in evidence.passed_over
    ]
    own = [series for series in own if series.wording.strength == GIVEN] or own
    return [series for series in own if len(series.members) == count]


def one_effect(rivals: list[OutcomeSeries], evidence: Evidence) -> OutcomeSeries:
    """Of series in one unit. Where several tie, the file's own increments may tell."""
    tied = best(rivals)
    if len(tied) > 1:
        tied = [series for series in tied if _is_confirmed(series, evidence)] or tied
    if len(tied) == 1:
        return tied[0]
    shown = tied[:_MOST_OFFERED]
    question = f"{listing(series.title for series in tied)} are versions or parts of one outcome."
    return shown[evidence.answers.to(question, *(_answer(series, shown) for series in shown))]


def one_cost(
    rivals: list[OutcomeSeries], every: list[OutcomeSeries], evidence: Evidence
) -> OutcomeSeries:
    """The whole cost: the series that is worded so, that the others add up to, or their sum."""
    tied = best(rivals)
    first, strategies = tied[0].wording, list(tied[0].members)
    if len(rivals) > 1 and all(
        s.span.column.stated and s.wording.strength == GIVEN for s in rivals
    ):
        return _sum(rivals, strategies)
    parts = [series for series in every if _may_be_a_part(series, first, evidence)]
    if not first.extras or first.strength == GIVEN or "total" in first.marks:
        return one_effect(tied, evidence)
    wholes = [series for series in tied[:_MOST_COMPARED] if parts_of(series, parts, strategies)]
    if len(wholes) == 1 and not any(vocabulary.SETTING.fullmatch(s.label) for s in parts):
        return wholes[0]
    if len(parts) < 2:
        return tied[0]
    options = {_answer(series, tied): series for series in tied[:_MOST_OFFERED]}
    if not (wholes or any(vocabulary.SETTING.fullmatch(series.label) for series in parts)):
        options = {"Their sum": _sum(parts, strategies), **options}
    confirmed = [series for series in options.values() if _is_confirmed(series, evidence)]
    if len(confirmed) == 1:
        evidence.notes.append("took the cost from which the file's own increments follow")
        return confirmed[0]
    question = f"{listing(series.title for series in parts)} are versions or parts of one outcome."
    return evidence.answers.among(question, options)


def _answer(series: OutcomeSeries, rivals: list[OutcomeSeries]) -> str:
    is_repeated = sum(other.title == series.title for other in rivals) > 1
    return f"Set {rivals.index(series) + 1} of the columns" if is_repeated else repr(series.title)


def _may_be_a_part(series: OutcomeSeries, whole: Wording, evidence: Evidence) -> bool:
    """Whether a cost could be added to others, with nothing counted twice."""
    wording = series.wording
    is_alike = (wording.unit, wording.is_increment) == (whole.unit, whole.is_increment)
    is_alike &= wording.discounting == whole.discounting and not wording.is_saving
    is_input = vocabulary.INPUT.search(" ".join(wording.extras))
    return is_alike and not is_input and series.span.column not in evidence.passed_over


def _sum(parts: list[OutcomeSeries], strategies: list[str]) -> OutcomeSeries:
    members = {
        name: total([(part.members[name], 1) for part in parts if name in part.members])
        for name in strategies
    }
    return OutcomeSeries(parts[0].wording._replace(extras=()), parts[0].span, members)


def parts_of(
    whole: OutcomeSeries, others: list[OutcomeSeries], strategies: list[str]
) -> list[OutcomeSeries]:
    """The series that add up to a whole, for every strategy."""
    used = {column for measure in whole.members.values() for column in measure.weights}
    if len(used) > len(whole.members) or len(whole.members[strategies[0]].weights) > 1:
        return [series for series in others if series.span.column in used]
    others = [series for series in others if series.span.column not in used][:_MOST_COMPARED]
    samples = [series.sample(strategies[:_MOST_COMPARED]) for series in others]
    return [
        others[at] for at in arithmetic.parts_of(whole.sample(strategies[:_MOST_COMPARED]), samples)
    ]


def _is_confirmed(series: OutcomeSeries, evidence: Evidence) -> bool:
    """Whether some column of the file is the difference between two strategies of a series."""
    samples = [measure.sample for measure in series.members.values()][:_MOST_COMPARED]
    others = [c for c in evidence.columns if c.wording is None or c.wording.is_increment]
    last = list(series.members)[-1]
    return len(samples[0].values) >= arithmetic.FEWEST_ROWS and any(
        column.sample(last).varies and arithmetic.difference_of(column.sample(last), samples)
        for column in others[-5 * _MOST_COMPARED :]
    )
