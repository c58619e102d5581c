"""Strategies that are really groups, as when a table has a column for each arm in each."""

import re
from collections.abc import Callable, Sequence

from bdcea.errors import listing, warn
from bdcea.inputs import labels

_SOCIAL_GROUP = re.compile(
    r" (?:(?:[sw]?imd|quintiles?|deciles?|subgroup|q)(?: q)?(?: \d+)+|(?:most|least) deprived) "
)


def warn_of_groups_as_strategies(
    strategies: Sequence[str], groups: Sequence[str], is_first_zero: bool
) -> None:
    """For outcomes without groups, whose strategies each come once for every group.

    `groups` are the population's, if there is one.
    """
    if len(groups) < len(strategies) and _one_for_each(strategies, groups, is_first_zero):
        strategies = strategies[is_first_zero:]
        reason = "there is one for each of the population's groups"
    elif _one_for_each_social_group(strategies):
        reason = "each seems to come once for every group"
    else:
        return
    warn(
        f"effects: {listing(strategies)} were read as strategies, but {reason}. If they are "
        "groups, say so in arms=, or pass a table with a `group` column."
    )


def _one_for_each(strategies: Sequence[str], groups: Sequence[str], is_first_zero: bool) -> bool:
    numbers = {str(at + 1): group for at, group in enumerate(groups)} if len(groups) > 2 else {}
    spelled = {group: labels.word_by_word(group) for group in groups}

    def split(name: str) -> tuple[str, str] | None:
        said = max((g for g in groups if spelled[g] in name), key=len, default=None)
        if said is not None:
            return name.replace(spelled[said], " "), said
        stem, _, number = name.rstrip().rpartition(" ")
        return (stem, numbers[number]) if number in numbers else None

    crossed = _crossed(strategies[is_first_zero:], split, fewest_stems=2 - is_first_zero)
    return len(crossed) == len(groups) > 1


def _one_for_each_social_group(strategies: Sequence[str]) -> bool:
    """As when a model has only IMD1 and IMD5. Without a Q1, Q3 and Q6 may be doses."""

    def split(name: str) -> tuple[str, str] | None:
        group = _SOCIAL_GROUP.search(name)
        return (name.replace(group[0], " "), group[0]) if group else None

    groups = _crossed(strategies, split, fewest_stems=2)
    may_be_doses = all(g.startswith(" q ") and not g.startswith(" q 1 ") for g in groups)
    return len(groups) > 1 and not may_be_doses


def _crossed(
    strategies: Sequence[str], split: Callable[[str], tuple[str, str] | None], fewest_stems: int
) -> set[str]:
    """The groups, if every name splits into a stem and a group, and each stem has all of them."""
    stems: dict[str, set[str]] = {}
    for name in map(labels.word_by_word, strategies):
        if (parts := split(name)) is None:
            return set()
        stems.setdefault(parts[0], set()).add(parts[1])
    groups = set().union(*stems.values())
    is_crossed = len(stems) >= fewest_stems and all(own == groups for own in stems.values())
    return groups if is_crossed else set()
