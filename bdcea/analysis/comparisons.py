"""Which strategies are set against which."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.inputs.outcomes import Outcomes


class Comparison(NamedTuple):
    """A comparison: strategy `a` minus strategy `b`."""

    a: int
    b: int
    label: str


def labelled_pair(a: int, b: int, names: tuple[str, ...]) -> Comparison:
    return Comparison(a, b, f"{names[a]} vs {names[b]}")


def checked_pairs(value: Any, names: tuple[str, ...]) -> tuple[Comparison, ...]:
    """The `comparisons` setting: "all", or a list of pairs or labels."""
    if isinstance(value, str) and value.casefold() == "all":
        count = len(names) * (len(names) - 1) // 2
        limits.check(count, limits.COMPARISONS, "comparisons", "List the pairs that matter.")
        return tuple(labelled_pair(a, b, names) for a in range(len(names)) for b in range(a))
    given = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    limits.check(len(given), limits.COMPARISONS, "comparisons")
    if not given:
        raise InputError("comparisons: is empty; it needs at least one pair of strategies.")
    return tuple(pair(comparison, names) for comparison in given)


def pair(given: Any, names: tuple[str, ...]) -> Comparison:
    """A comparison from a pair of strategies, or from its label."""
    if isinstance(given, str):
        parts = given.split(" vs ")
        splits = [(" vs ".join(parts[:i]), " vs ".join(parts[i:])) for i in range(1, len(parts))]
        given = next((s for s in splits if set(s) <= set(names)), splits[0] if splits else given)
    if not isinstance(given, tuple | list | np.ndarray | pd.Index) or len(given) != 2:
        raise InputError(
            f"comparisons: found {given!r}; it needs a list of pairs, such as "
            f"[({names[1]!r}, {names[0]!r})], or 'all'."
        )
    a, b = (labels.find(name, names, "comparisons: no strategy") for name in given)
    if a == b:
        raise InputError(f"comparisons: {names[a]!r} is set against itself.")
    return labelled_pair(a, b, names)


def comparator_position(outcomes: Outcomes, comparator: str) -> int:
    return outcomes.strategies.index(comparator)


def pairs_in_use(
    outcomes: Outcomes, reference: int, comparisons: tuple[Comparison, ...] | None, n_draws: int
) -> tuple[Comparison, ...]:
    """The comparisons that were chosen, or else each strategy against the comparator."""
    names = outcomes.strategies
    default = (labelled_pair(a, reference, names) for a in range(len(names)) if a != reference)
    chosen = comparisons or tuple(default)
    labels.refuse_repeats([comparison.label for comparison in chosen], "comparisons")
    what = f"{len(chosen):,} comparisons × {n_draws:,} draws"
    limits.check(len(chosen) * n_draws, limits.VALUES, what, "List the pairs that matter.")
    return chosen
