"""From a table's columns to the one reading of them that explains the table."""

from dataclasses import replace

import numpy as np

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
from bdcea.readers.detection.draft import Context, Draft
from bdcea.readers.detection.vocabulary import GIVEN


def drafted(context: Context) -> Draft | None:
    """None if no effect goes with any cost.

    Raises:
        Unanswered: If something that could change the answer is left unexplained.
    """
    draft, every = _unchecked(context)
    if draft is None:
        return None
    draft = cautions.with_signs_and_scales(draft, context)
    if len(draft.pairs) > 1 or draft.pairs[0].name:
        draft = agreement.with_net_benefits(draft, context)
    agreement.check_icer(draft, every, context)
    context.doubts += cautions.on_columns(draft, every)
    return draft


def _unchecked(context: Context) -> tuple[Draft | None, list[series.Series]]:
    given = [c for c in context.columns if c.stated and c.stated.strength == GIVEN]
    is_one_pair = len(given) == 2 and given[0].stated != given[1].stated
    pairing = None if context.strategies or is_one_pair else names.best_pairing(context.columns)
    listed = strategies.named_in(pairing, context) if pairing else []
    every = series.of_names(listed, context) if listed else series.of_columns(context)
    texts = context.strategies or [name.shown for name in listed] or [""]
    every = series.with_d_explained(every, len(texts), context)
    if (draft := outcomes.drafted(every, texts, context)) is None:
        return None, every
    if context.strategies:
        draft = _without_rows_of_differences(draft, context)
    elif pairing and listed:
        draft = leftovers.accounted_for(draft, pairing, every, context)
        draft = leftovers.without_zero_strategies(draft, context)
        draft = increments.in_names(draft, context) if not context.is_one_arm else draft
        draft = leftovers.without_marked_twins(draft, context)
        draft = (
            draft if draft.comparator is None else increments.over_one_comparator(draft, context)
        )
    checked = agreement.with_own_increments(
        draft,
        every,
        context,
        lambda columns: _unchecked(replace(context, columns=columns, passed_over=set()))[0],
    )
    return checked, every


def _without_rows_of_differences(draft: Draft, context: Context) -> Draft:
    """Rows that the user names are strategies."""
    if draft.comparator is not None or len(draft.pairs) > arithmetic.MOST_COMPARED:
        return draft
    texts = [pair.name for pair in draft.pairs]
    sides = [np.array([s.values for s in draft.samples(role)]) for role in ("effect", "cost")]
    review = differences.review(texts, sides)
    if context.are_rows_named:
        return (
            replace(draft, comparator="")
            if len(review.comparators) == 1 and not review.dropped
            else draft
        )
    context.notes += [differences.left_out(texts[at]) for at in review.dropped]
    context.doubts += [doubt.removesuffix(".") for doubt in review.doubts]
    pairs = [pair for at, pair in enumerate(draft.pairs) if at not in review.dropped]
    return replace(draft, pairs=pairs, comparator="" if review.comparators else None)
