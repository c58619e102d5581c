"""What a reading leaves unexplained: columns that could be one more strategy, or are none."""

import re
from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import headers, names, strategies, vocabulary
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.draft import DraftLayout, Evidence, Measure, Pair
from bdcea.readers.detection.headers import Role, Wording
from bdcea.readers.detection.names import Pairing, Span
from bdcea.readers.detection.series import OutcomeSeries
from bdcea.readers.detection.vocabulary import DIFFERENCE, GIVEN, PLAIN

_SPARE = re.compile(r"not.?(?:used|in use)|unused|spare|blank|placeholder|n/a", re.IGNORECASE)


def accounted_for(
    draft: DraftLayout, pairing: Pairing, every: list[OutcomeSeries], evidence: Evidence
) -> DraftLayout:
    """With any effect and cost that are one more strategy. Ask about those that may be."""
    whole = [each for each in every if len(each.members) == len(draft.pairs) > 1]
    explained = {m.column for each in whole for m in each.members.values()}
    explained |= draft.columns | evidence.passed_over
    named = {m.column: each.wording for each in every for m in each.members.values()}
    unmatched = {span.column: span for side in pairing.unmatched for span in side}
    alone: dict[Role, list[HeadedColumn]] = {"effect": [], "cost": []}
    for column in (column for column in evidence.columns if column not in explained):
        span = unmatched.get(column)
        wording = span.wording if span else named.get(column, column.wording)
        if wording and _may_be_one_more(
            column, wording, draft, is_bare=bool(span and not span.around)
        ):
            is_a_part = column in named and column.sample().size < min(_sizes(draft, "effect"))
            alone[wording.role] += [column] * (wording.role == "cost" or not is_a_part)
    if alone["effect"] and alone["cost"] and (more := _as_pairs(alone, unmatched, draft)):
        return _with_more(draft, more, evidence)
    effects = [column for column in alone["effect"] if column in unmatched]
    costs = [
        c
        for c in alone["cost"]
        if c in unmatched and _stands_as_a_strategy(unmatched[c], draft, c in named)
    ]
    if effects or costs:
        missing, titles = (
            "cost" if effects else "effect",
            listing(c.title for c in effects or costs),
        )
        answers = ["Read the other strategies"] * (len(draft.pairs) > 1)
        evidence.answers.to(f"no {missing} column goes with {titles}.", *answers)
    return draft


def _ends(draft: DraftLayout) -> tuple[int, int]:
    positions = [column.position for column in draft.columns]
    return min(positions), max(positions)


def _stands_as_a_strategy(cost: Span, draft: DraftLayout, is_named: bool) -> bool:
    """A cost with no effect is most often a part or an input, unless it stands among the others."""
    first, last = _ends(draft)
    is_among = bool(cost.words) and not is_named and first < cost.column.position <= last + 1
    is_large = cost.column.sample().size >= min(_sizes(draft, "cost")) / 2
    return not cost.around or (is_among and is_large)


def _sizes(draft: DraftLayout, role: Role) -> list[float]:
    return [sample.size for sample in draft.samples(role)]


def _may_be_one_more(
    column: HeadedColumn, wording: Wording, draft: DraftLayout, *, is_bare: bool
) -> bool:
    """In a table of one outcome, every column is a strategy. Elsewhere it has to be as large."""
    chosen: Wording = getattr(draft, wording.role)
    keys = [word.key for word in column.words if word.tag not in vocabulary.OUTCOMES]
    if arithmetic.difference_of(column.sample(), draft.samples(wording.role)):
        return False
    if is_bare:
        return not headers.is_derived(column.text)
    is_same_unit = wording.unit == chosen.unit or (
        chosen.strength < GIVEN
        and wording.strength == PLAIN
        and names.unit_rank(wording) > names.unit_rank(chosen)
    )
    if not is_same_unit or wording.is_increment != chosen.is_increment or wording.is_saving:
        return False
    if vocabulary.INPUT.search(" ".join(keys)) or (
        keys in (["treatment"], ["trt"], ["tx"]) and wording.unit == "effect"
    ):
        return False
    reach = 2 if wording.role == "effect" else 10
    return column.sample().size >= min(_sizes(draft, wording.role)) / reach


def _as_pairs(
    alone: dict[Role, list[HeadedColumn]], spans: dict[HeadedColumn, Span], draft: DraftLayout
) -> list[Pair]:
    """Those that share a name; or else the one effect with the one cost near the rest."""
    pairing = names.best_pairing([*alone["effect"], *alone["cost"]])
    if listed := [
        name for name in names.without_wording(pairing.names if pairing else []) if name.text
    ]:
        return [
            Pair(n.shown, Measure.of(n.effect.column), Measure.of(n.cost.column)) for n in listed
        ]
    first, last = _ends(draft)
    costs = [column for column in alone["cost"] if first - 2 <= column.position <= last + 2]
    costs = alone["cost"] if len(alone["cost"]) == 1 else costs
    if len(alone["effect"]) != 1 or len(costs) != 1:
        return []
    effect, cost = alone["effect"][0], costs[0]
    name = spans[effect].text if effect in spans else spans[cost].text if cost in spans else ""
    return [Pair(name or "Comparator", Measure.of(effect), Measure.of(cost))]


def _with_more(draft: DraftLayout, more: list[Pair], evidence: Evidence) -> DraftLayout:
    def signed(measure: Measure) -> Measure:
        wording = measure.column.wording
        return measure.times(-1 if wording and (wording.is_loss or wording.is_saving) else 1)

    if draft.effect.is_loss and draft.effect.strength == GIVEN:
        more = [pair._replace(effect=pair.effect.times(-1)) for pair in more]
    else:
        more = [Pair(pair.name, signed(pair.effect), signed(pair.cost)) for pair in more]
    bare = [Pair(*pair[:3]) for pair in draft.pairs]
    whole = sorted([*bare, *more], key=lambda pair: pair.effect.column.position)
    extra = more[0]
    is_told = strategies.net_benefit_fits(extra.effect.column, extra.cost.column, evidence)
    if len(more) == 1 and is_told and extra.name != "Comparator":
        evidence.doubts.append("took {1!r} and {0!r} for one strategy".format(*extra.titles))
        return replace(draft, pairs=whole)
    options = {"They are strategies too" if more[1:] else "They are one more strategy": whole}
    options |= {"Leave them out": draft.pairs} if len(draft.pairs) > 1 else {}
    options |= {"Read them instead": more} if more[1:] else {}
    titles = listing(title for pair in more for title in pair.titles)
    question = f"{titles} may be one more strategy beside {listing(p.name for p in draft.pairs)}."
    return replace(draft, pairs=evidence.answers.among(question, options))


def without_zero_strategies(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """A template has room for more strategies than a model may use, and leaves it at 0."""
    idle = [p for p in draft.pairs[1:] if p.effect.column.is_zero and p.cost.column.is_zero]
    used = [pair for pair in draft.pairs if not any(pair is other for other in idle)]
    if (
        not idle
        or len(used) < 2
        or draft.comparator is not None
        or not used[0].effect.sample.varies
    ):
        return draft
    shown = listing(pair.name for pair in idle)
    are_totals = "total" in draft.effect.marks or all(
        arithmetic.are_totals(pair.effect.sample) for pair in used
    )
    if are_totals or all(_SPARE.search(pair.name) for pair in idle):
        evidence.notes.append(f"left out {shown}, with 0 in every draw")
        evidence.passed_over |= draft.columns
        return replace(draft, pairs=used)
    evidence.doubts.append(f"{shown} has 0 in every draw; check that it is a strategy")
    return draft


def without_marked_twins(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """Ask about a strategy whose name and numbers both suggest another's increment or twin."""
    by_key = {headers.key_of(headers.words_in(pair.name)): pair for pair in draft.pairs}
    marks = {*DIFFERENCE, "discounted", "undiscounted"}
    suspects = []
    for pair in draft.pairs if draft.comparator is None else ():
        words = headers.words_in(pair.name)
        tags = {word.tag for word in words if word.key not in ("delta", "i")} & marks
        twin = by_key.get(headers.key_of([word for word in words if word.tag not in marks]))
        effect = pair.effect.sample
        if twin and twin is not pair and tags & {"discounted", "undiscounted"}:
            low, high = sorted([effect, twin.effect.sample], key=lambda sample: sample.size)
            is_suspect = names.is_discounted(low, high) and low.size < 0.95 * high.size
        else:
            others = [other.effect.sample.size for other in draft.pairs if other is not pair]
            is_bare = all(word.tag in marks | vocabulary.NEUTRAL for word in words)
            is_worded = "versus" in tags or ("increment" in tags and (is_bare or bool(twin)))
            is_suspect = is_worded and effect.size < 0.8 * min(others, default=0)
        suspects += [pair] * is_suspect
    if not suspects:
        return draft
    kept = [pair for pair in draft.pairs if not any(pair is other for other in suspects)]
    options = {"Leave them out": kept} if len(kept) > 1 else {}
    options["They are strategies"] = draft.pairs
    titles = listing(title for pair in suspects for title in pair.titles)
    question = f"{titles} may be increments or other versions of the rest, and not strategies."
    return replace(draft, pairs=evidence.answers.among(question, options))
