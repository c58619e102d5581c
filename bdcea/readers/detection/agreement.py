"""Setting a reading against the file's own increments, ICER and net benefits."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import headers, strategies, vocabulary
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.draft import DraftLayout, Evidence, Pair
from bdcea.readers.detection.headers import ROLES, Role, Wording
from bdcea.readers.detection.series import OutcomeSeries
from bdcea.readers.detection.vocabulary import GIVEN, NEUTRAL

_MOST_COMPARED = 12
_FEWEST_ROWS = 2 * arithmetic.FEWEST_ROWS


def with_own_increments(
    draft: DraftLayout,
    every: list[OutcomeSeries],
    evidence: Evidence,
    read: Callable[[list[HeadedColumn]], DraftLayout | None],
) -> DraftLayout:
    """Totals, with the comparator that the increments show. `read` drafts from some columns."""
    if draft.comparator is not None or len(draft.pairs) < 2:
        return draft
    if (over_another := _over_another(draft, every, evidence)) is not None:
        return over_another
    own = {role: _own_increments(role, draft, every, evidence) for role in ROLES}
    if "" not in own["effect"] and (others := _of_other_strategies(draft, every, evidence)):
        question = f"{listing(c.title for c in others)} may be increments of one more strategy."
        evidence.answers.to(question, "Read the other strategies")
    wrong = [
        column
        for role, by_name in own.items()
        for columns in by_name.values()
        if not any(_agrees(c, v, evidence) for c in columns for v in _versions(role, draft, every))
        for column in columns[:1]
    ]
    if not (wrong and all(own.values())) or GIVEN == draft.effect.strength == draft.cost.strength:
        return _with_base(draft, every, evidence)
    columns = [column for by_name in own.values() for some in by_name.values() for column in some]
    if len(wrong) == len(columns) == 2 and _may_be_inputs(draft, wrong[0], evidence):
        passed = listing(pair.effect.title for pair in draft.pairs)
        evidence.doubts.append(f"took the increments, and not {passed}, which do not give them")
        return read(columns) or draft
    question = (
        f"{listing(dict.fromkeys(column.title for column in wrong))} are not the differences "
        f"between {listing(draft.titles, 4)}."
    )
    if evidence.answers.to(question, "The totals", "The increments"):
        return read(columns) or draft
    return draft


def _may_be_inputs(draft: DraftLayout, increment: HeadedColumn, evidence: Evidence) -> bool:
    """Whether the supposed totals could be utilities, with which the increment does not move."""
    totals = np.array([sample.values for sample in draft.samples("effect")])
    are_weights = totals.min() >= 0 and totals.max() <= 1 and "total" not in draft.effect.marks
    return bool(are_weights and not evidence.strategies) and not arithmetic.moves_with(
        increment.sample(), totals, 0.5
    )


def _wordings(
    every: list[OutcomeSeries], evidence: Evidence
) -> dict[HeadedColumn, tuple[Wording, str]]:
    """Each column's wording, and the strategy that its header names, if any."""
    known = {column: (column.wording, "") for column in evidence.columns if column.wording}
    for series in every:
        known |= {
            m.column: (series.wording, n * (not evidence.strategies))
            for n, m in series.members.items()
        }
    return known


def _own_increments(
    role: Role, draft: DraftLayout, every: list[OutcomeSeries], evidence: Evidence
) -> dict[str, list[HeadedColumn]]:
    """The columns that are headed as increments of the whole effect or cost, by strategy."""
    chosen = getattr(draft, role)
    known = {word.key for pair in draft.pairs for word in headers.words_in(pair.name)}
    found: dict[str, list[HeadedColumn]] = {}
    for column, (wording, name) in _wordings(every, evidence).items():
        is_headed = (
            wording.is_increment
            or ("d" in wording.marks and not name and column in evidence.passed_over)
            or (wording.is_gain and not wording.is_saving and not name)
        )
        is_same = wording.role == role and (
            role == "cost" or chosen.strength == GIVEN or wording.unit == chosen.unit
        )
        is_whole = {*wording.extras} <= {*known, *chosen.extras}
        if is_headed and is_same and is_whole and column not in draft.columns:
            found.setdefault(name, []).append(column)
    return found


def _of_other_strategies(
    draft: DraftLayout, every: list[OutcomeSeries], evidence: Evidence
) -> list[HeadedColumn]:
    """An incremental effect and cost under a name that no totals have or give."""
    named = {measure.column for series in every for measure in series.members.values()}
    by_name: dict[tuple[str, ...], dict[Role, HeadedColumn]] = {}
    for column in (c for c in evidence.columns if c not in named and c not in evidence.passed_over):
        if (
            (own := column.wording)
            and own.is_increment
            and own.unit == getattr(draft, own.role).unit
        ):
            is_given = _agrees(column, draft.samples(own.role), evidence)
            by_name.setdefault(own.extras, {}).update({} if is_given else {own.role: column})
    return next(([*own.values()] for name, own in by_name.items() if name and len(own) == 2), [])


def _versions(role: Role, draft: DraftLayout, every: list[OutcomeSeries]) -> list[list[Sample]]:
    """The totals that were read, and those that differ from them only in being undiscounted."""
    chosen = getattr(draft, role)
    others = [
        [series.members[pair.name].sample for pair in draft.pairs]
        for series in every
        if (series.wording.unit, series.wording.extras) == (chosen.unit, chosen.extras)
        and series.wording.discounting != chosen.discounting
        and all(pair.name in series.members for pair in draft.pairs)
    ]
    return [draft.samples(role), *others]


def _agrees(column: HeadedColumn, totals: list[Sample], evidence: Evidence) -> bool:
    """Whether each value is one strategy's total less another's, if need be on another scale."""
    if len(totals) > 2 * _MOST_COMPARED:
        return True
    steps = np.array([a.values - b.values for a, b in permutations(totals, 2)])
    rounding = 2 * max(total.error for total in totals)
    for sample in map(column.sample, evidence.strategies or [""]):
        values = sample.values
        if not sample.varies or len(values) < _FEWEST_ROWS:
            continue
        allowed = sample.error + 0.05 * values.std()
        is_near = (np.abs(steps - values) <= rounding + allowed).any(axis=0) | (values == 0)
        with np.errstate(all="ignore"):
            scales = (steps @ values / (steps**2).sum(axis=1))[:, None]
            misfit = np.abs(scales * steps - values) - np.abs(scales) * rounding
        is_scaled = (misfit <= allowed).all(axis=1) & (
            np.abs(np.log10(np.abs(scales[:, 0]) + 1e-300)) > 1
        )
        if is_near.mean() < 0.9 and not is_scaled.any():
            return False
    return True


def _over_another(
    draft: DraftLayout, every: list[OutcomeSeries], evidence: Evidence
) -> DraftLayout | None:
    """The increments, if every strategy has them over one that has no totals of its own."""
    found: dict[Role, OutcomeSeries] = {}
    for series in (
        s for s in every if s.wording.is_increment and len(s.members) == len(draft.pairs)
    ):
        role, steps = series.wording.role, [series.members[p.name].sample for p in draft.pairs]
        sign = -1 if role == "effect" and draft.effect.is_loss and not series.wording.is_gain else 1
        bases = [
            total.values - sign * step.values
            for total, step in zip(draft.samples(role), steps, strict=True)
        ]
        error = 2 * max(each.error for each in (*steps, *draft.samples(role)))
        is_common = all(
            arithmetic.is_close(Sample(bases[0], 0), base, 2 * error) for base in bases[1:]
        )
        if is_common and not any(
            arithmetic.is_close(t, bases[0], error) for t in draft.samples(role)
        ):
            found.setdefault(
                role, replace(series, members={n: m.times(sign) for n, m in series.members.items()})
            )
    if len(found) < 2:
        return None
    effect, cost = found["effect"], found["cost"]
    evidence.passed_over |= draft.columns
    evidence.notes.append("took the increments, which are over a comparator that has no totals")
    pairs = [Pair(p.name, effect.members[p.name], cost.members[p.name]) for p in draft.pairs]
    return DraftLayout(
        pairs, effect.wording, cost.wording, effect.label * ("versus" in effect.wording.marks)
    )


def _with_base(draft: DraftLayout, every: list[OutcomeSeries], evidence: Evidence) -> DraftLayout:
    """Columns that are one strategy less another, in effect and in cost, show the comparator."""
    wordings, used = _wordings(every, evidence), draft.columns
    others = [
        c for c in evidence.columns if c not in used and (c.may_be_an_outcome or c in wordings)
    ]
    bases: dict[Role, set[int]] = {"effect": set(), "cost": set()}
    for role, column in product(ROLES, others[-10 * _MOST_COMPARED :]):
        wording, totals = wordings.get(column, (None,))[0], draft.samples(role)
        if wording and (wording.role != role or wording.is_saving):
            continue
        is_turned = role == "effect" and draft.effect.is_loss and not (wording and wording.is_gain)
        for sample in map(column.sample, evidence.strategies or [""]):
            step = Sample(-sample.values if is_turned else sample.values, sample.error)
            if both := arithmetic.difference_of(step, totals):
                bases[role].add(both[1])
    if len(bases["effect"]) != 1 or bases["effect"] != bases["cost"] or 0 in bases["effect"]:
        return draft
    first, base = draft.pairs[0].name, draft.pairs[bases["effect"].pop()].name
    is_odd = vocabulary.USUAL_CARE.fullmatch(first) and not vocabulary.USUAL_CARE.fullmatch(base)
    (evidence.doubts if is_odd else evidence.notes).append(
        f"its own increments are measured from {base!r}, so that is the comparator unless you give "
        "another, or give the strategies' order"
    )
    return replace(draft, base=base)


def check_icer(draft: DraftLayout, every: list[OutcomeSeries], evidence: Evidence) -> None:
    """Ask if the file has an ICER in each draw, and none follows from what was read."""
    known = {word.key for pair in draft.pairs for word in headers.words_in(pair.name)}
    allowed = {"ratio", "QALY", "cost", *NEUTRAL, *vocabulary.DIFFERENCE, *vocabulary.DISCOUNTING}
    outcomes = {measure.column for series in every for measure in series.members.values()}
    columns = [
        column
        for column in evidence.columns
        if "ratio" in column.tags
        and column not in outcomes
        and all(word.tag in allowed or word.key in {*known, "per", "/"} for word in column.words)
        and column.table is draft.pairs[0].effect.column.table is draft.pairs[0].cost.column.table
    ]
    stated = [
        (column, sample)
        for column in columns
        for sample in map(column.sample, evidence.strategies or [""])
        if (
            sample.varies and not arithmetic.is_smooth(sample.values)
            if len(sample.values) >= _FEWEST_ROWS
            else not evidence.strategies and sample.values.all()
        )
    ]
    if (
        not stated
        or len(draft.pairs) > _MOST_COMPARED
        or GIVEN == draft.effect.strength == draft.cost.strength
    ):
        return
    versions = product(*(_versions(role, draft, every) for role in ROLES))
    if not any(
        _is_icer(sample, *both) for both in versions for _, sample in stated[:_MOST_COMPARED]
    ):
        question = f"its {stated[0][0].title!r} does not follow from {listing(draft.titles, 4)}."
        evidence.answers.to(question, "Read them all the same")


def _is_icer(ratio: Sample, effects: list[Sample], costs: list[Sample]) -> bool:
    """In most draws, and for any two strategies in each. Rounding moves a few ratios far."""

    def steps(totals: list[Sample]) -> FloatArray:
        values = [total.values for total in totals]
        return np.abs([*values, *(a - b for a, b in permutations(values, 2))])

    gains, extra, stated = steps(effects), steps(costs), np.abs(ratio.values)
    rounding = 2 * (stated * max(e.error for e in effects) + max(c.error for c in costs))
    allowed = 0.02 * extra + rounding + ratio.error * gains
    return bool((np.abs(stated * gains - extra) <= allowed).any(axis=0).mean() > 0.7)


def with_net_benefits(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """A net benefit that fits the columns only in another arrangement shows a wrong header."""
    pairs, derived = draft.pairs[:_MOST_COMPARED], strategies.derived_columns(evidence)

    def fits(effect: Sample, cost: Sample, name: str) -> bool:
        return any(arithmetic.is_net_benefit(c.sample(name), effect, cost) for c in derived)

    is_given = GIVEN == draft.effect.strength == draft.cost.strength
    if is_given or all(fits(pair.effect.sample, pair.cost.sample, pair.name) for pair in pairs):
        return draft
    partners = [
        [o.cost for o in pairs if fits(p.effect.sample, o.cost.sample, p.name)] for p in pairs
    ]
    if len(pairs) == len(draft.pairs) and all(len(some) == 1 for some in partners):
        fitted = [Pair(p.name, p.effect, some[0]) for p, some in zip(pairs, partners, strict=True)]
    elif all(
        pair.effect.sample.size > pair.cost.sample.size
        and fits(pair.cost.sample, pair.effect.sample, pair.name)
        for pair in pairs
    ):
        fitted = [Pair(pair.name, pair.cost, pair.effect) for pair in draft.pairs]
    else:
        return draft
    question = f"its net benefits do not follow from {listing(draft.titles)} as they are headed."
    answers = "As the net benefits have them", "As the headers have them"
    return draft if evidence.answers.to(question, *answers) else replace(draft, pairs=fitted)
