"""A reading that is being put together: each strategy's effect and cost."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.headers import Role, Wording
from bdcea.readers.detection.questions import Answers
from bdcea.readers.layout import Terms


class Measure(NamedTuple):
    """One strategy's effect or cost: a weighted sum of columns, and most often just one."""

    weights: dict[HeadedColumn, float]
    sample: Sample

    @classmethod
    def of(cls, column: HeadedColumn, strategy: str = "") -> "Measure":
        return cls({column: 1}, column.sample(strategy))

    @property
    def column(self) -> HeadedColumn:
        return next(iter(self.weights))

    @property
    def title(self) -> str:
        return self.column.title

    def terms(self, group: str) -> Terms:
        return {c.positions[group]: w for c, w in self.weights.items() if group in c.positions}

    def times(self, weight: float) -> "Measure":
        return total([(self, weight)])


def total(parts: Sequence[tuple[Measure, float]]) -> Measure:
    weights: dict[HeadedColumn, float] = {}
    for measure, weight in parts:
        weights |= {c: weights.get(c, 0) + weight * own for c, own in measure.weights.items()}
    values = np.sum([weight * measure.sample.values for measure, weight in parts], axis=0)
    error = sum(abs(weight) * measure.sample.error for measure, weight in parts)
    return Measure(weights, Sample(values, error))


class Pair(NamedTuple):
    name: str
    effect: Measure
    cost: Measure
    cost_parts: dict[str, Measure] = {}  # noqa: RUF012
    other_outcomes: dict[str, Measure] = {}  # noqa: RUF012

    @property
    def titles(self) -> list[str]:
        return [self.effect.title, self.cost.title]

    def side(self, role: Role) -> Measure:
        return self.effect if role == "effect" else self.cost


@dataclass(frozen=True)
class DraftLayout:
    pairs: list[Pair]
    """An effect where less is better, or a saving, has had its sign turned."""
    effect: Wording
    cost: Wording
    comparator: str | None = None
    """Set if the pairs are increments: what they are measured from, or "" if that has no name."""
    base: str | None = None
    """The strategy from which the file's own increments are measured."""
    words: tuple[str, str] = ("", "")
    """The wordings of the effect and the cost, as they are written."""
    are_groups: bool = False
    """Whether the pairs are one comparison's increments in several groups of people."""

    @property
    def columns(self) -> set[HeadedColumn]:
        return {c for pair in self.pairs for side in (pair.effect, pair.cost) for c in side.weights}

    @property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(title for pair in self.pairs for title in pair.titles))

    def samples(self, role: Role) -> list[Sample]:
        return [pair.side(role).sample for pair in self.pairs]


@dataclass
class Evidence:
    """What the decisions on one table share."""

    place: str
    columns: list[HeadedColumn]
    answers: Answers
    strategies: list[str] | None = None
    """Their names, if a column gives those."""
    has_many_rows: bool = True
    is_one_arm: bool = False
    """Whether the user has said that the table holds one strategy's totals."""
    says_increments: bool = False
    """Whether a column of labels says that every row is an increment."""
    are_rows_named: bool = False
    """Whether the user has named the strategies whose rows are read."""
    are_strategies: bool = False
    """Whether the user has answered that each name in the headers is a strategy."""
    passed_over: set[HeadedColumn] = field(default_factory=set)
    """The columns that are known to be other versions, parts or differences."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
