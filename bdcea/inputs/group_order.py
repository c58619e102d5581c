"""Doubts about whether a population's groups run from the most to the least disadvantaged."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.errors import listing, warn
from bdcea.inputs import labels

_HARDSHIP = "(?:deprived|deprivation|disadvantaged?|vulnerable|poor)"
_MEANS = "(?:affluent|advantaged|wealthy?|income|ses|education|educated)"
_WORST_OFF = re.compile(
    f"(?:most|more|high|highest){_HARDSHIP}|(?:least|less|low|lowest){_MEANS}|poorest|worstoff"
    "|^(?:poor|deprived|disadvantaged)$"
)
_BEST_OFF = re.compile(
    f"(?:least|less|low|lowest|non|not){_HARDSHIP}|(?:most|more|high|highest){_MEANS}|richest"
    "|wealthiest|bestoff|^(?:rich|wealthy|affluent|advantaged)$"
)
_SUPERLATIVE = re.compile("most|least|est|worst")
_ORDERED_WORDS = [
    {word: rank for rank, words in enumerate(scale.split()) for word in words.split("/")}
    for scale in (
        "poorest poorer/poor middle richer/rich richest",
        "lowest/verylow lower/low middle/medium/mid/moderate higher/high highest/veryhigh",
    )
]
_MEANING = r"\s*(?:[=:(]|is\b|being\b)\s*(?:the\b)?([\w\s-]+)"
_NO_RANK = re.compile(
    r"unknown|missing|unclassified|unassigned|unmatched|unspecified|unrecorded|undefined"
    r"|not(?:known|stated|recorded|available|applicable|classified|assigned|given|specified)"
    r"|^(?:na|nk|unk|nan|null|no(?:data|imd|postcode|rank)|total|all|overall|)$"
)
_TOTAL = re.compile(r"(?:grand)?totals?(?:population)?|sum|overall|all(?:groups|people|persons)?")
_CODES_FOR_MISSING = (-99, -9, -1, 98, 99, 999, 9999)
_NUMBER = re.compile(r"(\D*?)((?:^-)?\d{1,9})(?:st|nd|rd|th)?(\D*)")
_RULE = (
    "Groups must run from the most to the least disadvantaged, and a reversed list reverses the "
    "answer."
)


def warn_if_doubtful(
    groups: Sequence[str],
    health: FloatArray | None,
    remedy: str,
) -> None:
    """Warn of a group with no rank, and of health or labels that contradict the order."""
    unranked = _unranked(groups)
    if unranked:
        warn(
            f"population: {listing(unranked)} seems to have no social rank, but every group is "
            "ranked by where it stands, the last as the least disadvantaged. Leave it out, or "
            "share its people among the other groups."
        )
    kept = [at for at, group in enumerate(groups) if group not in unranked]
    ranked = [groups[at] for at in kept]
    steps = np.zeros(1) if health is None else np.diff(health[kept])
    if health is not None and (steps < 0).any():
        at = int(np.argmax(steps < 0))
        warn(
            f"population: health falls from {ranked[at]!r} ({health[kept[at]]:.4g}) to "
            f"{ranked[at + 1]!r} ({health[kept[at + 1]]:.4g}). {_RULE} {remedy}"
        )
    elif len(ranked) > 1 and (doubt := _contradiction(ranked, bool((steps > 0).all()))):
        warn(
            f"population: the groups are in the order {listing(ranked, 12)}, {doubt}. "
            f"{_RULE} {remedy}"
        )


def doubt_from(heading: str, groups: Sequence[str]) -> str:
    """How a table's heading shows that its groups start with the best off; empty if it does not.

    >>> bool(doubt_from("Deprivation", ["Low", "High"])), doubt_from("Income", ["Low", "High"])
    (True, '')
    """
    for group, wrong in ((groups[0], _BEST_OFF), (groups[-1], _WORST_OFF)):
        name = next(iter(re.findall(r"\d+", group)), re.escape(group))
        defined = re.findall(rf"(?i)(?<!\d)(?<!table )(?<!note ){name}{_MEANING}", heading)
        defined += re.findall(rf"(?i)\b((?:most|least) [a-z]+) \({name}\)", heading)
        described = [group + word for word in re.findall(r"[^\W\d_]+", heading)]
        if any(wrong.match(_words(text)) for text in defined) or any(
            wrong.fullmatch(_words(text)) for text in described
        ):
            return (
                f"says {heading[:80]!r}, so its rows seem to start with the least disadvantaged. "
                "They must start with the most, and a reversed list reverses the answer"
            )
    return ""


def doubt_of_numbers(heading: str, groups: Sequence[str]) -> str:
    """How a heading shows that groups are numbered from the best off; empty if it does not.

    >>> bool(doubt_of_numbers("IMD (5 = most deprived)", ["5", "1"]))
    True
    """
    if not re.search(r"\d", heading) or not len(numbers := _numbers(groups)) == len(groups) > 1:
        return ""
    if not doubt_from(heading, [group for _, group in sorted(zip(numbers, groups, strict=True))]):
        return ""
    return (
        f"says {heading[:80]!r}, but its groups are matched to a population's by their numbers, "
        "and the built-in ones count from the most disadvantaged. Unless yours is numbered alike, "
        "renumber them, or the answer is reversed"
    )


def total_row(size: "pd.Series[Any]") -> int | None:
    """The position of a row that is named as the total of the groups, and is their total."""
    people = pd.to_numeric(size, errors="coerce").to_numpy(float)
    at = int(people.argmax()) if len(size) > 2 and np.isfinite(people).all() else None
    if at is None or not np.isclose(people[at], (people / 2).sum(), rtol=1e-3):
        return None
    label = labels.text(size.index[at])
    if _TOTAL.fullmatch(_words(label)):
        return at
    if len(size) > 4:
        warn(
            f"population: {label!r} is as large as all the other groups together. If it is their "
            "total, leave it out, or its people count twice."
        )
    return None


def _words(group: str) -> str:
    return labels.word(labels.key(group))


def _numbers(groups: Sequence[str]) -> list[int]:
    """The numbers of the groups that have one, if they are of one series such as D1, D2, D3."""
    keys = (re.sub(r"\(.*\)", "", labels.key(group)) for group in groups)
    parts = [match for match in map(_NUMBER.fullmatch, keys) if match]
    numbers = [int(match[2]) for match in parts]
    one_series = len({match[1] for match in parts}) == 1 and len(set(numbers)) == len(numbers)
    return numbers if one_series else []


def _word_ranks(groups: Sequence[str]) -> list[int]:
    """Each group's place among words such as low, middle and high, if all have one."""
    names = [
        re.sub(f"{_HARDSHIP}$|{_MEANS}$|quintile|fifth", "", word) or word
        for word in map(_words, groups)
    ]
    ranks = next((ranks for ranks in _ORDERED_WORDS if ranks.keys() >= set(names)), None)
    return [ranks[name] for name in names] if ranks else []


def _unranked(groups: Sequence[str]) -> list[str]:
    if len(groups) < 2:
        return []
    numbers = _numbers(groups)
    others_numbered = len(numbers) == len(groups) - 1 > 1
    coded = numbers if len(numbers) == len(groups) and len(groups) < 50 else [0] * len(groups)
    return [
        group
        for group, number in zip(groups, coded, strict=True)
        if number in _CODES_FOR_MISSING
        or (_NO_RANK.search(_words(group)) and (_words(group) or others_numbered))
        or (others_numbered and _words(group) in ("other", "none"))
    ]


def _contradiction(groups: Sequence[str], health_rises: bool) -> str | None:
    """How the labels contradict the order. Rising health answers for all but plain words."""
    best = [at for at, group in enumerate(groups) if _BEST_OFF.search(_words(group))]
    worst = [at for at, group in enumerate(groups) if _WORST_OFF.search(_words(group))]
    last = len(groups) - 1
    if 0 in best and 0 not in worst:
        return f"which takes {groups[0]!r} to be the most disadvantaged"
    if last in worst and last not in best:
        return f"which takes {groups[last]!r} to be the least disadvantaged"
    if health_rises:
        return None
    if best and worst and best[0] < worst[-1]:
        return f"which puts {groups[best[0]]!r} before {groups[worst[-1]]!r}"
    for extremes, place, end in ((worst, 0, "first"), (best, last, "last")):
        if (
            len(extremes) == 1
            and extremes != [place]
            and _SUPERLATIVE.search(_words(groups[extremes[0]]))
        ):
            return f"in which {groups[extremes[0]]!r} does not come {end}"
    steps = np.diff(_numbers(groups))
    for signs, moves in (("words", np.diff(_word_ranks(groups))), ("numbers", steps)):
        if (moves < 0).any() and (moves > 0).any():
            return f"which is not that of their {signs}"
    if (steps < 0).any() and 0 not in worst and last not in best:
        return (
            f"which takes {groups[0]!r} to be the most disadvantaged, though that is usually "
            f"number 1. If it is, call it {groups[0] + ' (most deprived)'!r}"
        )
    return None
