"""A table's columns of numbers, each as its header's words and a sample of its draws."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bdcea.arrays import IntArray
from bdcea.inputs import arithmetic, labels
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import groups, headers
from bdcea.readers.detection.block import Block
from bdcea.readers.detection.headers import ROW_BREAK, Word, Wording, Words
from bdcea.readers.detection.vocabulary import GIVEN, OUTCOMES
from bdcea.readers.grid import NUMBER
from bdcea.readers.layout import Selection
from bdcea.readers.table import CellTable

_SAMPLED = 60
_RUNNING = re.compile(r"running|cum|converge|mean|average|avg", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class HeadedColumn:
    """Where headers name social groups, one of these stands for a column in each group."""

    table: CellTable
    positions: dict[str, int]
    """By group; the one key is empty if there are none."""
    text: str
    words: Words
    rows: dict[str, IntArray]
    """The grid's rows to sample, by strategy if a column names those, and else under one key."""
    stated: Wording | None = None
    """What its table's name, or the user, says that it holds."""
    is_repeat: bool = False
    """Whether another column has the same header, so that "Set 2" or the like was put before it."""
    _samples: dict[str, Sample] = field(default_factory=dict, init=False)

    @property
    def position(self) -> int:
        return next(iter(self.positions.values()))

    @property
    def title(self) -> str:
        return self.table.title(self.position)

    @cached_property
    def wording(self) -> Wording | None:
        """Of the whole header."""
        return headers.wording_of(self.words, self.stated)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """Its words as they count in a name."""
        return tuple(headers.key_of([word]) for word in self.words)

    @cached_property
    def terms(self) -> tuple[str, ...]:
        """Its words as they count in a wording, where "QALY" and "QALYs" are one."""
        return tuple(word.tag if word.tag in OUTCOMES else word.key for word in self.words)

    @cached_property
    def tags(self) -> set[str]:
        return {word.tag for word in self.words}

    @property
    def may_be_an_outcome(self) -> bool:
        return bool(self.stated or self.wording or self.tags & OUTCOMES.keys())

    @property
    def is_zero(self) -> bool:
        return all((self.table.values(at) == 0).all() for at in self.positions.values())

    def sample(self, strategy: str = "") -> Sample:
        """In a wide table, every strategy has the same rows."""
        strategy = strategy if strategy in self.rows else next(iter(self.rows))
        if strategy not in self._samples:
            cells = np.ix_(self.rows[strategy], np.array([*self.positions.values()]))
            self._samples[strategy] = arithmetic.sample(self.table.grid.values[cells].ravel("F"))
        return self._samples[strategy]


def of(
    blocks: Sequence[Block], parts: Sequence[Selection], *, has_groups: bool
) -> list[HeadedColumn]:
    """`parts` are the blocks' draws. With `has_groups`, only the columns that name a group."""
    rows = [_sampled_rows(block, part) for block, part in zip(blocks, parts, strict=True)]
    count = min(len(own) for each in rows for own in each.values())
    spellings = [{labels.key(name): own[:count] for name, own in each.items()} for each in rows]
    columns = []
    for block, part, known in zip(blocks, parts, spellings, strict=True):
        first = next(iter(known.values()))
        aligned = {name: known.get(labels.key(name), first) for name in rows[0]}
        columns += _without_repeats(_in_block(block, part.table, aligned, has_groups))
    return columns


def _sampled_rows(block: Block, part: Selection) -> dict[str, IntArray]:
    """The same few draws of each strategy, in which the outcomes have their numbers."""
    table, keys = part.table, part.keys
    if keys.strategy is None:
        some = np.unique(np.linspace(0, len(table.rows) - 1, _SAMPLED).astype(np.intp))
        by_name = {"": some}
    else:
        codes, names = table.distinct(keys.strategy)
        others = [table.codes(column) for column in keys.columns if column != keys.strategy]
        some = np.arange(len(codes))
        if keys.draw is not None:
            some = np.flatnonzero(table.codes(keys.draw) < _SAMPLED)
            some = some[np.lexsort([own[some] for own in others])]
        some = some[np.argsort(codes[some], kind="stable")]
        ends = codes[some].searchsorted(np.arange(len(names) + 1))
        by_name = {name: some[ends[at] : ends[at + 1]][:_SAMPLED] for at, name in enumerate(names)}
        by_name = {name: own if len(own) else some[:1] for name, own in by_name.items()}
    count = min(map(len, by_name.values()))
    rows = table.rows[np.array([own[:count] for own in by_name.values()])]
    filled = table.grid.kinds[rows[..., None], block.outcomes or table.columns] == NUMBER
    is_usual = filled.mean(axis=1, keepdims=True) >= 0.7
    complete = np.asarray((filled | ~is_usual).all(axis=(0, 2)))
    return dict(zip(by_name, rows[:, complete] if complete.any() else rows, strict=True))


def _in_block(
    block: Block, table: CellTable, rows: dict[str, IntArray], has_groups: bool
) -> list[HeadedColumn]:
    texts = {
        at: headers.text_of(header)
        for at, header in block.unkeyed.items()
        if table.is_numeric(at) and not _is_running_mean(table, at)
    }
    if block.role:  # R and pandas call unnamed columns V1 or X1.
        texts = {at: re.sub(r"^[vxVX][._]?(?=\d+$)", "", text) for at, text in texts.items()}
    split = {at: (text, "") for at, text in texts.items()}
    if table.grid.groups:
        split = {at: (text, table.grid.groups.get(at, "")) for at, text in texts.items()}
    elif has_groups:
        split = groups.split(texts)
    columns: dict[tuple[str, int], HeadedColumn] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for at, (text, group) in split.items():
        words = block.with_given_words(headers.words_in(text))
        key = _key(words)
        stated = block.given.get(at) or (block.outcome if block.role else None)
        column = HeadedColumn(table, {}, text, words, rows, stated)
        columns.setdefault((key, seen[key, group]), column).positions[group] = at
        seen[key, group] += 1
    most = max((len(column.positions) for column in columns.values()), default=0)
    for column in columns.values():  # One that lacks a group is sampled as if it had them all.
        if len(column.positions) < most:
            values = np.resize(column.sample().values, most * len(next(iter(rows.values()))))
            column._samples[""] = Sample(values, column.sample().error)
    return list(columns.values())


def _key(words: Words) -> str:
    return headers.key_of([w._replace(key=w.tag) if w.tag in OUTCOMES else w for w in words])


def _is_running_mean(table: CellTable, column: int) -> bool:
    """Its steps shrink. A "cumulative mean cost" may instead be added up over the years."""
    if not _RUNNING.search(table.header(column)):
        return False
    values = table.values(column)
    steps = np.abs(np.diff(values[np.isfinite(values)]))
    early, late = steps[:8], steps[len(steps) // 2 :]
    return len(steps) > 24 and bool(late.mean() < early.mean() / 4 > late.max() / 4)


def _without_repeats(columns: list[HeadedColumn]) -> list[HeadedColumn]:
    """Of columns with one header, a copy is dropped, and any others are numbered."""
    alike: dict[str, list[HeadedColumn]] = {}
    for column in columns:
        own = alike.setdefault(_key(column.words), [])
        is_given = column.stated is not None and column.stated.strength == GIVEN
        if (
            is_given
            or not column.may_be_an_outcome
            or not any(_is_copy(column, other) for other in own[:4])
        ):
            own.append(column)
    kept = [
        _numbered(column, at) if len(own) > 1 and column.may_be_an_outcome else column
        for own in alike.values()
        for at, column in enumerate(own, 1)
    ]
    return sorted(kept, key=lambda column: column.position)


def _is_copy(first: HeadedColumn, second: HeadedColumn) -> bool:
    one, other = first.sample(), second.sample()
    is_long = len(one.values) >= arithmetic.FEWEST_ROWS
    return is_long and one.varies and arithmetic.is_same(one, other)


def _numbered(column: HeadedColumn, number: int) -> HeadedColumn:
    lead = f"Set {number}{ROW_BREAK}"
    words = [Word("set", "", 0, 3), Word(str(number), "", 4, len(lead) - 1)]
    words += [w._replace(start=w.start + len(lead), end=w.end + len(lead)) for w in column.words]
    return replace(column, text=lead + column.text, words=tuple(words), is_repeat=True)
