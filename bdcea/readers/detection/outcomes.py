"""Choosing the effect and the cost among the series: which unit, and totals or increments."""

from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import names, series, vocabulary
from bdcea.readers.detection.draft import DraftLayout, Evidence, Pair, total
from bdcea.readers.detection.series import OutcomeSeries
from bdcea.readers.detection.vocabulary import GIVEN, PLAIN
from bdcea.readers.refusals import Choice

_OTHER_OUTCOMES = {"life year": "Life years", "QALY": "QALYs", "DALY": "DALYs"}


def drafted(
    every: list[OutcomeSeries], strategies: list[str], evidence: Evidence
) -> DraftLayout | None:
    """None if no effect goes with any cost."""
    effects, costs = (
        series.candidates(every, role, len(strategies), evidence) for role in ("effect", "cost")
    )
    effects = [each for each in effects if not _may_be_an_input(each)]
    savings = [each for each in costs if each.wording.is_saving]
    costs = [each for each in costs if each not in savings and each.wording.strength >= PLAIN] or (
        savings or costs
    )
    if not (effects and costs):
        return None
    effects, costs, is_increment = _of_one_kind(effects, costs, len(strategies), evidence)
    effect = series.one_effect(_in_one_unit(effects, evidence), evidence)
    cost = series.one_cost(costs, every, evidence)
    effect, cost = (_checked_discounting(each, every, evidence) for each in (effect, cost))
    effect, cost = _as_asked(effect, cost, effects, costs, evidence)
    signs = -1 if _is_a_loss(effect, cost, evidence) else 1, -1 if cost in savings else 1
    if cost in savings:
        evidence.notes.append(f"took {cost.title!r} for costs with the other sign")
    parts = _parts(cost, every, strategies)
    parts = parts or _parts(cost, [*every, *series.unworded(cost, evidence)], strategies)
    others = _other_outcomes(effect, every, strategies)
    pairs = [
        Pair(
            name,
            effect.members[name].times(signs[0]),
            cost.members[name].times(signs[1]),
            {p.part_name: p.members[name].times(signs[1]) for p in parts if name in p.members},
            {label: other.members[name] for label, other in others.items()},
        )
        for name in strategies
    ]
    wording = effect.wording.marked(*["loss"] * (signs[0] < 0))
    draft = DraftLayout(
        pairs, wording, cost.wording, "" if is_increment else None, words=(effect.words, cost.words)
    )
    return draft if cost in savings else _less_savings(draft, savings, evidence)


def _may_be_an_input(effect: OutcomeSeries) -> bool:
    """Such as `utility_after_op` or `rr_effect`."""
    wording = effect.wording
    if not wording.extras or wording.strength == GIVEN:
        return False
    is_weight = wording.strength < PLAIN and effect.whole.values.max() <= 1
    return bool(is_weight or vocabulary.INPUT.search(" ".join(wording.extras)))


def _of_one_kind(
    effects: list[OutcomeSeries], costs: list[OutcomeSeries], count: int, evidence: Evidence
) -> tuple[list[OutcomeSeries], list[OutcomeSeries], bool]:
    """Totals if they make a comparison, and else increments. A gain may be either."""
    totals, changes = [], []
    for side in (effects, costs):
        plain = [each for each in side if not each.wording.is_increment]
        gains = [each for each in plain if each.wording.is_gain]
        totals.append(plain)
        changes.append([each for each in side if each.wording.is_increment] or gains)
    are_gains = all(
        e.wording.is_gain and e.wording.strength < GIVEN for side in totals for e in side
    )
    ranks = [
        max(map(names.unit_rank, (e.wording for e in k[0])), default=-99) for k in (totals, changes)
    ]
    if evidence.is_one_arm and all(totals):
        return totals[0], totals[1], False
    if all(changes) and (count == 1 or are_gains or not all(totals) or ranks[0] < ranks[1]):
        is_plain = all(any(not each.wording.extras for each in side) for side in changes)
        if is_plain or not all(totals) or all(each.wording.extras for each in totals[0]):
            return changes[0], changes[1], True
    if all(totals):
        is_gain = count == 1 and all(each.wording.is_gain for each in totals[0])
        return totals[0], totals[1], is_gain or evidence.says_increments
    if not any(each.wording.strength == GIVEN for each in (*effects, *costs)):
        question = f"{listing([effects[0].title, costs[0].title])} mix a total and an increment."
        evidence.answers.to(question, "They are alike", is_guess=True)
    return effects, costs, evidence.says_increments


def _in_one_unit(effects: list[OutcomeSeries], evidence: Evidence) -> list[OutcomeSeries]:
    """QALYs beat life years. Where another unit has as good a claim, ask."""
    units: dict[str, list[OutcomeSeries]] = {}
    for each in effects:
        units.setdefault(each.wording.unit, []).append(each)
    leaders = [series.best(own)[0] for own in units.values()]
    largest = max((each.whole.size for each in leaders if not each.wording.extras), default=0)

    def merit(each: OutcomeSeries) -> tuple[bool, bool, int]:
        is_whole = each.wording.unit == "QALY" and each.whole.size > largest / 3
        return (
            each.title == ".effect",
            is_whole or not each.wording.extras,
            names.unit_rank(each.wording),
        )

    first, *others = sorted(leaders, key=merit, reverse=True)
    rivals = [first, *(other for other in others if _is_rival(first, other, evidence))]
    if len(rivals) > 1:
        question = f"{listing(each.title for each in rivals)} could each be the effect."
        first = rivals[evidence.answers.to(question, *(repr(each.title) for each in rivals))]
    return units[first.wording.unit]


def _is_rival(first: OutcomeSeries, other: OutcomeSeries, evidence: Evidence) -> bool:
    mine, theirs = first.wording, other.wording
    if first.title == ".effect" or theirs.extras or arithmetic.is_same(first.whole, other.whole):
        return False
    if (mine.unit, theirs.unit) == ("QALY", "life year"):
        return False
    if mine.strength == PLAIN == theirs.strength:
        is_sure = evidence.has_many_rows or (len(first.members) > 1 and not evidence.strategies)
        return not is_sure or {mine.unit, theirs.unit} == {"QALY", "DALY"}
    is_weight = other.whole.values.max() <= 1 < first.whole.values.max()
    is_unsure = mine.unit == "life year" or mine.unit in ("e", "utility")
    return is_unsure and not is_weight and theirs.unit in ("quality of life", "q", "utility", "u")


def _checked_discounting(
    chosen: OutcomeSeries, every: list[OutcomeSeries], evidence: Evidence
) -> OutcomeSeries:
    """Discounting never makes a total larger."""
    wording = chosen.wording
    if wording.discounting < 0 and wording.strength < GIVEN:
        evidence.doubts.append(f"{chosen.title!r} is undiscounted, and no column is discounted")
    twins = [
        other
        for other in every
        if other.members.keys() == chosen.members.keys()
        and (other.wording.unit, other.wording.extras) == (wording.unit, wording.extras)
        and other.wording.is_increment == wording.is_increment
        and other.wording.discounting < wording.discounting
    ]
    if not twins or twins[0].span.column in evidence.passed_over:
        return chosen
    twin = twins[0].whole.values
    if not wording.is_increment and twin.min() > 0 and (chosen.whole.values > 1.001 * twin).all():
        question = f"{chosen.title!r} should be discounted, but is larger than {twins[0].title!r}."
        if not evidence.answers.to(question, "The smaller one", "As the headers have them"):
            return twins[0]
    passed = listing(dict.fromkeys(measure.title for measure in twins[0].members.values()), 4)
    evidence.notes.append(f"took the discounted {wording.role}s, and not the undiscounted {passed}")
    return chosen


def _as_asked(
    effect: OutcomeSeries,
    cost: OutcomeSeries,
    effects: list[OutcomeSeries],
    costs: list[OutcomeSeries],
    evidence: Evidence,
) -> tuple[OutcomeSeries, OutcomeSeries]:
    """A second pair, as large as the plain one, may be the one that is meant."""
    if GIVEN in (effect.wording.strength, cost.wording.strength):
        return effect, cost
    for other in effects:
        extras = other.wording.extras
        partners = [each for each in costs if each.wording.extras == extras]
        is_second = (
            extras not in ((), effect.wording.extras) and other.wording.unit == effect.wording.unit
        )
        is_as_large = 0.9 < other.whole.size / (effect.whole.size or 1) < 2
        is_known = vocabulary.SPREAD.fullmatch(other.label) or vocabulary.PERSPECTIVE.fullmatch(
            other.label
        )
        if partners and is_second and is_as_large and not is_known:
            options = [(effect, cost), (other, series.best(partners)[0])]
            titles = [listing(each.title for each in both) for both in options]
            question = f"has {titles[1]} beside {titles[0]}, and only one pair can be read."
            return options[evidence.answers.to(question, *titles)]
    return effect, cost


def _is_a_loss(effect: OutcomeSeries, cost: OutcomeSeries, evidence: Evidence) -> bool:
    """DALYs are incurred or averted, and a bare header does not say which."""
    wording = effect.wording
    if wording.unit != "DALY" or wording.is_gain or wording.is_loss or wording.strength == GIVEN:
        return wording.is_loss
    totals = [measure.sample for measure in effect.members.values()]
    last = list(effect.members)[-1]
    turned, spent = effect.members[last].times(-1).sample, cost.members[last].sample
    for column in evidence.columns[-200:]:
        sample, said = column.sample(last), column.wording
        is_averted = said is not None and said.unit == "DALY" and said.is_gain
        if (
            arithmetic.difference_of(sample, totals)
            if is_averted
            else (said is None and arithmetic.is_net_benefit(sample, turned, spent))
        ):
            return True
    text, around = effect.span.column.text, effect.span.around
    word = next((text[w.start : w.end] for w in around if w.tag == "DALY"), "")
    question = f"{effect.title!r} may be DALYs incurred, where less is better, or DALYs averted."
    if not word or word == effect.title:
        return not evidence.answers.to(question, "DALYs incurred", "DALYs averted")
    answers = {"DALYs incurred": "loss", "DALYs averted": "effect"}
    raise Choice(
        f"{evidence.place}: {question}",
        [(title, {"columns": {role: word}}) for title, role in answers.items()],
    )


def _parts(
    cost: OutcomeSeries, every: list[OutcomeSeries], strategies: list[str]
) -> list[OutcomeSeries]:
    """The parts that add up to the cost. Those that are discounted as it is are tried first."""
    others = [
        each
        for each in every
        if each.wording.role == "cost"
        and each.wording.extras
        and each.wording.is_increment == cost.wording.is_increment
    ]
    alike = [each for each in others if each.wording.discounting == cost.wording.discounting]
    found = series.parts_of(cost, alike, strategies) or series.parts_of(cost, others, strategies)
    return found if len({part.part_name for part in found}) == len(found) else []


def _other_outcomes(
    effect: OutcomeSeries, every: list[OutcomeSeries], strategies: list[str]
) -> dict[str, OutcomeSeries]:
    found = {}
    for unit, label in _OTHER_OUTCOMES.items():
        own = [
            each
            for each in every
            if (each.wording.unit, each.wording.extras) == (unit, ())
            and len(each.members) == len(strategies)
            and each.wording.is_increment == effect.wording.is_increment
            and not any(
                word.tag == unit or word.key.startswith(unit.lower()) for word in effect.span.around
            )
        ]
        if own and effect.wording.unit != unit and len(tied := series.best(own)) == 1:
            found[label + " lost" * tied[0].wording.is_loss] = tied[0]
    return found


def _less_savings(
    draft: DraftLayout, savings: list[OutcomeSeries], evidence: Evidence
) -> DraftLayout:
    """A cost beside a saving may be before it or after it."""
    cost = draft.cost
    is_net = cost.is_gain or cost.is_increment or "total" in cost.marks or cost.strength == GIVEN
    if is_net or not savings:
        return draft
    question = (
        f"{draft.pairs[0].cost.title!r} may be before or after {listing(s.title for s in savings)}."
    )
    if evidence.answers.to(question, "The cost less the savings", "The cost as it stands"):
        return draft
    pairs = [
        pair._replace(
            cost=total([(pair.cost, 1), *((each.members[pair.name], -1) for each in savings)]),
            cost_parts={},
        )
        for pair in draft.pairs
    ]
    return replace(draft, pairs=pairs)
