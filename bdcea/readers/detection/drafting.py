"""From a table's columns to the one reading of them that explains the table."""

from dataclasses import replace

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic, differences
from bdcea.readers.detection import (
    agreement,
    cautions,
    increments,
    leftovers,
    names,
    outcomes,
    series,
    strategies,
)
from bdcea.readers.detection.draft import DraftLayout, Evidence
from bdcea.readers.detection.vocabulary import GIVEN


def drafted(evidence: Evidence) -> DraftLayout | None:
    """None if no effect goes with any cost.

    Raises:
        Unanswered: If something that could change the answer is left unexplained.
    """
    draft, every = _unchecked(evidence)
    if draft is None:
        return None
    draft = cautions.with_signs_and_scales(draft, evidence)
    if len(draft.pairs) > 1 or draft.pairs[0].name:
        draft = agreement.with_net_benefits(draft, evidence)
    agreement.check_icer(draft, every, evidence)
    evidence.doubts += cautions.on_columns(draft, every)
    return draft


def _unchecked(evidence: Evidence) -> tuple[DraftLayout | None, list[series.OutcomeSeries]]:
    given = [c for c in evidence.columns if c.stated and c.stated.strength == GIVEN]
    is_one_pair = len(given) == 2 and given[0].stated != given[1].stated
    pairing = None if evidence.strategies or is_one_pair else names.best_pairing(evidence.columns)
    listed = strategies.named_in(pairing, evidence) if pairing else []
    every = series.of_names(listed, evidence) if listed else series.of_columns(evidence)
    texts = evidence.strategies or [name.shown for name in listed] or [""]
    every = series.with_d_explained(every, len(texts), evidence)
    if (draft := outcomes.drafted(every, texts, evidence)) is None:
        return None, every
    if evidence.strategies:
        draft = _without_rows_of_differences(draft, evidence)
    elif pairing and listed:
        draft = leftovers.accounted_for(draft, pairing, every, evidence)
        draft = leftovers.without_zero_strategies(draft, evidence)
        draft = increments.in_names(draft, evidence) if not evidence.is_one_arm else draft
        draft = leftovers.without_marked_twins(draft, evidence)
        draft = (
            draft if draft.comparator is None else increments.over_one_comparator(draft, evidence)
        )
    checked = agreement.with_own_increments(
        draft,
        every,
        evidence,
        lambda columns: _unchecked(replace(evidence, columns=columns, passed_over=set()))[0],
    )
    return checked, every


def _without_rows_of_differences(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """Rows that the user names are strategies."""
    if draft.comparator is not None or len(draft.pairs) > arithmetic.MOST_COMPARED:
        return draft
    texts = [pair.name for pair in draft.pairs]
    sides = [np.array([s.values for s in draft.samples(role)]) for role in ("effect", "cost")]
    review = differences.review(texts, sides)
    if evidence.are_rows_named:
        return (
            replace(draft, comparator="")
            if len(review.comparators) == 1 and not review.dropped
            else draft
        )
    evidence.notes += [differences.left_out(texts[at]) for at in review.dropped]
    evidence.doubts += [doubt.removesuffix(".") for doubt in review.doubts]
    pairs = [pair for at, pair in enumerate(draft.pairs) if at not in review.dropped]
    draft = replace(draft, pairs=pairs, comparator="" if review.comparators else None)
    return draft if review.comparators else _without_rows_of_sums(draft, evidence)


def _without_rows_of_sums(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    samples = [(pair.effect.sample, pair.cost.sample) for pair in draft.pairs]
    for whole, own in (
        zip(draft.pairs, samples, strict=True) if all(e.size for e, _ in samples) else ()
    ):
        if parts := names.parts_among(own, samples):
            shown = listing(draft.pairs[at].name for at in parts)
            question = (
                f"{shown} add up to {whole.name!r}, so may be parts of a total, not strategies."
            )
            answers = f"They are strategies, and {whole.name!r} is not", "All are strategies"
            is_kept = evidence.answers.to(question, *answers)
            evidence.are_strategies = True
            return replace(draft, pairs=[p for p in draft.pairs if is_kept or p is not whole])
    return draft
