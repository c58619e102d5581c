"""Which of a table's strategies are only differences between others, or increments over one."""

import re
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import listing
from bdcea.inputs import arithmetic, labels
from bdcea.inputs.arithmetic import MOST_COMPARED, Sample

ROWS_COMPARED = 50

_INCREMENT = r"incremental|increments?|incr?|differences?|diff|delta|Δ|∆"
_ONLY_A_DIFFERENCE = re.compile(rf"(?:{_INCREMENT})(?: results?| analysis)?\W*", re.IGNORECASE)
"""A name that says nothing but that it is a difference."""
_SAYS_DIFFERENCE = re.compile(
    rf"(?<![a-z])(?:{_INCREMENT}|vs|versus|minus)(?![a-z])", re.IGNORECASE
)
_VERSUS = re.compile(r"(.+?)\s+(?:vs\.?|versus|minus)\s+(.+)", re.IGNORECASE)
_MINUS = re.compile(r"\sminus\s", re.IGNORECASE)


def comparators(names: Sequence[str]) -> list[str]:
    """What the strategies are measured from, if every name says so; otherwise nothing.

    >>> comparators(["B vs A", "C vs. a", "D vs C"]), comparators(["A", "B vs A"])
    (['A', 'C'], [])
    """
    spellings: dict[str, str] = {}
    for name in names:
        if not (versus := _VERSUS.fullmatch(name)):
            return []
        spellings.setdefault(labels.key(versus[2]), versus[2])
    return list(spellings.values())


def over(names: Sequence[str], comparator: str) -> list[str]:
    """The names that say that they are measured from this comparator."""
    return [n for n in names if [*map(labels.key, comparators([n]))] == [labels.key(comparator)]]


def left_out(name: str) -> str:
    return f"left out {name!r}, a difference between strategies and not one itself"


class Review(NamedTuple):
    dropped: list[int]
    """The positions of those that are only one strategy less another."""
    comparators: list[str]
    """What the others are measured from, if they are all increments."""
    doubts: list[str]
    """Sentences on what is kept, but may not be a strategy."""


def review(names: Sequence[str], outcomes: Sequence[FloatArray]) -> Review:
    """`outcomes` are some draws of the effects and of the costs, each as [strategy, draw]."""
    numbers, kept = _Numbers(outcomes), list(range(len(names)))
    for at in reversed(range(len(names))) if len(names) <= MOST_COMPARED else ():
        others = [other for other in kept if other != at]
        if len(others) >= 2 and _is_only_a_difference(names, at, others, numbers):
            kept.remove(at)
    dropped = [at for at in range(len(names)) if at not in kept]
    doubts: list[str] = []
    are_regimens = all(_MINUS.search(names[at]) and numbers.are_totals(at) for at in kept)
    bases = [] if are_regimens else comparators([names[at] for at in kept])
    if not bases and len(names) <= MOST_COMPARED:
        doubts += filter(None, (_doubt(names, at, kept, numbers) for at in kept))
    return Review(dropped, bases, doubts)


class _Numbers:
    """Each strategy's effects and costs, with allowance for their rounding."""

    def __init__(self, outcomes: Sequence[FloatArray]) -> None:
        self._sides = [arithmetic.samples(outcome) for outcome in outcomes]
        self._firsts = np.array([[each.values[0] for each in side] for side in self._sides])
        self._slack = np.array([3 * max(each.error for each in side) for side in self._sides])
        self.moves = np.any([[each.values.any() for each in side] for side in self._sides], axis=0)
        """Whether each strategy has any number but 0."""

    def varies(self, at: int) -> bool:
        return all(side[at].varies for side in self._sides)

    def are_totals(self, at: int) -> bool:
        return arithmetic.are_totals(self._sides[0][at])

    def is_as_large(self, at: int, others: Sequence[int], share: float = 0.8) -> bool:
        """Whether its effects are of the size of the others', as one more strategy's would be."""
        sizes = [self._sides[0][other].size for other in others]
        return self._sides[0][at].size > share * min(sizes, default=0)

    def is_difference(self, at: int, among: Sequence[int]) -> bool:
        """Whether it is one of those strategies less another, in every draw."""
        others = [other for other in among if self.moves[other]]
        firsts = self._firsts[:, others].T
        is_near = (abs(firsts[:, None] - firsts - self._firsts[:, at]) <= self._slack).all(axis=2)
        return bool(self.moves[at]) and any(
            all(_agrees(side[at], side[others[a]], side[others[b]]) for side in self._sides)
            for a, b in np.argwhere(is_near).tolist()
            if a != b
        )

    def is_like_a_difference(self, at: int, others: list[int]) -> bool:
        """Whether its mean effect is nearer to a difference between the others' than to any one."""
        means = np.array([each.values.mean() for each in self._sides[0]])
        steps = np.array([means[a] - means[b] for a, b in permutations(others, 2)])
        return bool(abs(steps - means[at]).min() < abs(means[others] - means[at]).min())


def _agrees(target: Sample, larger: Sample, base: Sample) -> bool:
    step, error = larger.values - base.values, larger.error + base.error
    if not target.values.any():
        return not step.any()
    return arithmetic.is_close(target, step, error)


def _is_only_a_difference(
    names: Sequence[str], at: int, others: list[int], numbers: _Numbers
) -> bool:
    """A name alone is not enough: "A minus steroid" is a regimen, and "Delta" may be a vaccine."""
    versus = _VERSUS.fullmatch(names[at])
    if versus and {*map(labels.key, versus.groups())} <= {*map(labels.key, names)}:
        return not (
            numbers.are_totals(at) and numbers.is_as_large(at, others)
        ) or numbers.is_difference(at, others)
    if numbers.is_difference(at, others):
        is_apart = all(map(numbers.are_totals, others)) and not numbers.is_as_large(
            at, others, 0.25
        )
        return _may_be_a_difference(names, at) or (is_apart and numbers.varies(at))
    is_bare = _ONLY_A_DIFFERENCE.fullmatch(names[at]) and numbers.moves[others].all()
    return bool(is_bare) and numbers.is_like_a_difference(at, others)


def _doubt(names: Sequence[str], at: int, kept: list[int], numbers: _Numbers) -> str:
    name, others = names[at], [other for other in kept if other != at]
    if numbers.varies(at) and numbers.is_difference(at, [other for other in others if other < at]):
        return f"{name!r} is the difference between two others. Is it a strategy?"
    stated = [*map(labels.key, comparators([name]))]
    if not (stated or _ONLY_A_DIFFERENCE.fullmatch(name)):
        return ""
    # Over a comparator of zeros, an increment is as good as a total.
    bases = [other for other in others if labels.key(names[other]) in stated] or others
    if not numbers.moves[bases].all() or numbers.is_as_large(at, others):
        return ""
    return (
        f"took {name!r} for a strategy's own totals, to set against those of "
        f"{listing(names[other] for other in bases)}. If it holds increments, the results are "
        "wrong."
    )


def _may_be_a_difference(names: Sequence[str], at: int) -> bool:
    """Whether a name reads as a difference. A hyphen must join two other names, perhaps shortened.

    >>> [_may_be_a_difference(["Control", "Drug", n], 2) for n in ("Drug-Ctrl", "Low-dose")]
    [True, False]
    """
    name, others = (
        names[at],
        [n for n in names if n != names[at] and not _SAYS_DIFFERENCE.search(n)],
    )
    if _SAYS_DIFFERENCE.search(name) or (at == len(names) - 1 and labels.key(name) in ("d", "i")):
        return True
    sides = [(name[: dash.start()], name[dash.end() :]) for dash in re.finditer("[-–−]", name)]
    return any(
        _shortens(left, first) and _shortens(right, second)
        for left, right in sides
        for first, second in permutations(others, 2)
    )


def _shortens(short: str, name: str) -> bool:
    """Whether some letters stand in a name in their order, from the start of one of its words."""
    initials = {labels.word(word)[:1] for word in re.split(r"[\s_.]+", name)}
    letters, wanted = iter(labels.word(name)), labels.word(short)
    return bool(wanted) and wanted[0] in initials and all(letter in letters for letter in wanted)
