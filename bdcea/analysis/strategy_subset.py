"""Keeping some of the strategies, and what that does to the settings that name the others."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bdcea.analysis.comparisons import Comparison, checked_pairs
from bdcea.errors import InputError, listing
from bdcea.inputs import labels, recipients
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.prices import PriceCuts


def with_strategies(
    settings: Mapping[str, Any], wanted: Any, by_strategy: Iterable[str]
) -> dict[str, Any]:
    """The settings with only the `wanted` strategies, in that order. None keeps them all.

    `by_strategy` names the settings that are dicts by strategy.
    """
    outcomes: Outcomes = settings["outcomes"]
    kept = outcomes.strategies if wanted is None else _checked_names(wanted, outcomes.strategies)
    if kept == outcomes.strategies:
        return dict(settings)
    comparator = settings["comparator"] if settings["comparator"] in kept else kept[0]
    dicts = {name: settings[name] for name in by_strategy if isinstance(settings[name], dict)}
    given = settings["recipients"]
    return {
        **settings,
        "outcomes": only(outcomes, kept),
        "comparator": comparator,
        "comparisons": _comparisons(settings["comparisons"], outcomes.strategies, kept),
        **{name: {s: x[s] for s in kept if s in x} or None for name, x in dicts.items()},
        "recipients": given and recipients.for_strategies(given, kept, comparator),
    }


def dropped_fallback(before: Mapping[str, Any], after: Mapping[str, Any]) -> Outcomes | None:
    """The outcomes of the fallback, if the settings `after` a change no longer compare it."""
    if after["recipients"] is None:
        return None
    fallback = labels.key(after["recipients"].fallback)
    if fallback in map(labels.key, after["outcomes"].strategies):
        return None
    for outcomes in filter(None, (before.get("dropped_fallback"), before["outcomes"])):
        for name in outcomes.strategies:
            if labels.key(name) == fallback:
                return only(outcomes, (name,))
    return None


def remaining_cuts(before: Mapping[str, Any], after: Mapping[str, Any]) -> PriceCuts | None:
    """The price cuts, less those of strategies that have been dropped and are not the fallback."""

    def keys(settings: Mapping[str, Any]) -> set[str]:
        known = filter(None, (settings["outcomes"], settings.get("dropped_fallback")))
        return {labels.key(name) for outcomes in known for name in outcomes.strategies}

    gone, cuts = keys(before) - keys(after), before.get("price_cuts") or {}
    return {name: cut for name, cut in cuts.items() if labels.key(name) not in gone} or None


def _checked_names(wanted: Any, names: tuple[str, ...]) -> tuple[str, ...]:
    given = labels.distinct([wanted] if isinstance(wanted, str) else wanted, "strategies")
    kept = tuple(names[labels.find(name, names, "strategies: there is no")] for name in given)
    if len(kept) < 2:
        raise InputError(
            f"strategies: has {f'only {kept[0]!r}' if kept else 'no names'}, and a comparison "
            f"needs two. Choose from {listing(names, 30)}."
        )
    return kept


def only(outcomes: Outcomes, kept: tuple[str, ...]) -> Outcomes:
    if kept == outcomes.strategies:
        return outcomes
    columns = [outcomes.strategies.index(name) for name in kept]
    return outcomes.mapped(lambda values: np.asfortranarray(values[:, columns]), strategies=kept)


def _comparisons(
    pairs: tuple[Comparison, ...] | None, names: tuple[str, ...], kept: tuple[str, ...]
) -> tuple[Comparison, ...] | None:
    """The chosen comparisons that remain; None, for the default, if none does."""
    if pairs is None:
        return None
    all_of_them = len(names) > 2 and len(pairs) == len(names) * (len(names) - 1) // 2
    if all_of_them and pairs == checked_pairs("all", names):
        return checked_pairs("all", kept)
    remaining = [(names[a], names[b]) for a, b, _ in pairs if {names[a], names[b]} <= set(kept)]
    return checked_pairs(remaining, kept) if remaining else None
