"""Strategies that are really groups, as when a table has a column for each arm in each."""

import re
from collections.abc import Sequence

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
    stems: dict[str, set[str]] = {}
    for name in map(labels.word_by_word, strategies[is_first_zero:]):
        said = max((g for g in groups if spelled[g] in name), key=len, default=None)
        stem, _, number = name.rstrip().rpartition(" ")
        if said is not None:
            stems.setdefault(name.replace(spelled[said], " "), set()).add(said)
        elif number in numbers:
            stems.setdefault(stem, set()).add(numbers[number])
        else:
            return False
    return len(stems) + is_first_zero > 1 < len(groups) and all(
        len(found) == len(groups) for found in stems.values()
    )


def _one_for_each_social_group(strategies: Sequence[str]) -> bool:
    """As when a model has only IMD1 and IMD5. Without a Q1, Q3 and Q6 may be doses."""
    stems: dict[str, set[str]] = {}
    for name in map(labels.word_by_word, strategies):
        if not (group := _SOCIAL_GROUP.search(name)):
            return False
        stems.setdefault(name.replace(group[0], " "), set()).add(group[0])
    groups = set().union(*stems.values())
    if all(group.startswith(" q ") and not group.startswith(" q 1 ") for group in groups):
        return False
    return len(stems) > 1 < len(groups) and all(found == groups for found in stems.values())
