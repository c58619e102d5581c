"""Tables that hold several sets of draws, one below another or row by row in turn."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bdcea.arrays import IntArray
from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import labels
from bdcea.readers import numbers
from bdcea.readers.detection import keys, words
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.rows import MANY
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Part
from bdcea.readers.refusals import Choice, Guess, Options, Unrecognised
from bdcea.readers.table import Table

_MOST_VALUES = 40
_SCENARIO = re.compile(
    r"scenario|analysis|perspective|horizon|case|setting|country|sex|gender|age|population|cohort"
    r"|discount|^dr$|category|model|type|variant|sensitivity|risk|comparison|year"
)
_VARIED = re.compile(r"(?:varied)?(?:param(?:eter)?|input|variable)(?:name|varied)?")
_WHOLE = ("total", "totalcost", "totalcosts", "overall")


def filtered(table: Table, where: Mapping[str, list[object]]) -> tuple[Table, dict[int, list[str]]]:
    """The rows that the user asked for. A column that this table lacks is passed over."""
    kept = {}
    for name, wanted in where.items():
        if (column := table.named(name)) is None:
            continue
        codes, texts = table.distinct(column)
        known = {labels.key(text): code for code, text in enumerate(texts)}
        chosen = []
        for value in map(labels.text, wanted):
            plain = labels.text(float(value)) if numbers.PLAIN.fullmatch(value) else value
            if labels.key(plain) not in known:
                lead = f"where: the column {table.title(column)!r} of {table.grid.place} has no"
                raise unknown(lead, value, filter(None, texts[:200]))
            chosen.append(known[labels.key(plain)])
        if not chosen:
            raise InputError(f"where: {name!r} needs at least one value to keep.")
        table, kept[column] = table.only(np.isin(codes, chosen)), [texts[at] for at in chosen]
    return table, kept


def combined(table: Table, columns: Sequence[int]) -> IntArray:
    """One code for each combination of some columns' values."""
    codes: IntArray = np.zeros(len(table.rows), np.intp)
    for at, own in enumerate(map(table.codes, columns)):
        codes = pd.factorize(codes.astype(np.intp) * (own.max() + 1) + own)[0] if at else own
    return codes


def are_unique(table: Table, columns: Sequence[int]) -> bool:
    """Whether no two rows have the same values in all of some columns."""
    codes = [table.codes(column) for column in columns]
    shape = [int(own.max()) + 1 for own in codes]
    if math.prod(shape) > 10 * len(table.rows):
        return count(table, columns) == len(table.rows)
    seen, cells = np.zeros(math.prod(shape), bool), codes[0].astype(np.intp)
    for own, size in zip(codes[1:], shape[1:], strict=True):
        cells *= size
        cells += own
    seen[cells] = True
    return int(np.count_nonzero(seen)) == len(table.rows)


def count(table: Table, columns: Sequence[int]) -> int:
    return int(combined(table, columns).max()) + 1


class Repeats:
    """Settles why a part's rows repeat, or asks."""

    def __init__(
        self, names: Names, values: Sequence[int], *, needs_strategy: bool, are_totals: bool
    ) -> None:
        """`needs_strategy` is whether the headers name none. `are_totals` rules out increments."""
        self._names, self._values = names, values
        self._needs_strategy, self._are_totals = needs_strategy, are_totals
        self.doubts: list[str] = []

    def settled(self, part: Part) -> Part:
        table, row_keys = part.table, part.keys
        self._refuse_a_one_way_analysis(part)
        is_repeated = bool(row_keys.columns) and not are_unique(table, row_keys.columns)
        if row_keys.draw is None:
            return self._without_draws(part, is_repeated)
        if not is_repeated:
            if (
                row_keys.strategy is not None
                and len(table.rows) >= MANY
                and are_unique(table, [row_keys.draw])
            ):
                counted = row_keys._replace(
                    draw=None, row_numbers=(*row_keys.row_numbers, row_keys.draw)
                )
                return self.settled(replace(part, keys=counted))
            self._ask_if_stacked(part)
            return part
        known = count(table, row_keys.columns)
        telling = [c for c in self._labelling(part) if count(table, [*row_keys.columns, c]) > known]
        if not telling:
            raise self._duplicates(part)
        for column in telling:
            if (value := _usual_value(table, column) or self._any_value(table, column)) is not None:
                self.doubts.append(
                    f"{table.grid.place}: took the rows whose {table.title(column)!r} is {value!r}."
                )
                codes, texts = table.distinct(column)
                kept = table.only(codes == texts.index(value))
                return self.settled(replace(part, table=kept, where=part.where | {column: [value]}))
        if any(labels.word(table.header(column)) == "stateid" for column in telling):
            raise InputError(
                f"{table.grid.place}: has a row for each health state. In hesim, save what "
                "$summarize() gives."
            )
        # The column that divides the rows evenly, and in words if there is such a one.
        column = max(
            telling,
            key=lambda c: (not np.ptp(np.bincount(table.distinct(c)[0])), not table.is_numeric(c)),
        )
        raise self._which(part, column, "holds several sets of draws")

    def _refuse_a_one_way_analysis(self, part: Part) -> None:
        table = part.table
        for column, header in self._names.items():
            if (
                _VARIED.fullmatch(labels.word(header))
                and column not in (*part.keys.columns, *part.where)
                and not table.is_numeric(column)
            ):
                texts = table.distinct(column)[1]
                if len(table.rows) <= 12 * len(texts) and len(texts) > 1:
                    raise Unrecognised(
                        f"{table.grid.place}: its rows vary one {table.title(column)!r} at a time, "
                        "and are not draws. If they are, say "
                        f"columns={{'ignore': {table.references([column])[0]!r}}}."
                    )

    def unnamed_strategies(self, part: Part) -> int | None:
        """A column under a header that says nothing, which has each of its names in every draw."""
        table, known = part.table, part.keys.columns
        if part.keys.draw is None or count(table, known) == len(table.rows):
            return None
        named = (
            c for c in self._labelling(part) if not (table.is_numeric(c) or self._is_scenario(c))
        )
        crossed = (c for c in named if count(table, [*known, c]) == len(table.rows))
        return next((c for c in crossed if _usual_value(table, c) is None), None)

    def _any_value(self, table: Table, column: int) -> str | None:
        """The first, if the outcomes are the same for each, as they are at each threshold."""
        codes, texts = table.distinct(column)
        for outcome in self._values:
            first, *others = (table.values(outcome)[codes == code] for code in range(len(texts)))
            if not all(np.array_equal(first, other) for other in others):
                return None
        return texts[0] if keys.is_axis(self._names[column]) else None

    def _is_scenario(self, column: int) -> bool:
        return bool(_SCENARIO.search(labels.word(self._names[column])))

    def _others(self, part: Part) -> list[int]:
        """The columns that are filled in every row, and have no role yet."""
        used = {*part.keys.columns, *self._values, *part.where}
        table = part.table
        return [
            column
            for column, header in self._names.items()
            if column not in used
            and (keys.is_axis(header) or not words.is_derived(" ".join(header)))
            and (table.kinds(column) != EMPTY).all()
        ]

    def _labelling(self, part: Part) -> list[int]:
        """The other columns with few values, each of which is used again and again."""
        table, most = part.table, min(_MOST_VALUES, len(part.table.rows) // 2)
        head = table.only(np.s_[: 2 * _MOST_VALUES])
        few = [
            c
            for c in self._others(part)
            if not head.is_numeric(c) or len(set(head.values(c).tolist())) <= most
        ]
        return [c for c in few if 1 < len(table.distinct(c)[1]) <= most]

    def _which(self, part: Part, column: int, what: str, *, may_ignore: bool = False) -> Choice:
        table = part.table
        (name,), texts = table.references([column]), table.distinct(column)[1]
        title = table.title(column)
        readings: list[tuple[str, Options]] = []
        is_free = self._needs_strategy and part.keys.strategy is None
        if is_free:
            readings.append((f"{title!r} names the strategies", {"columns": {"strategy": name}}))
        if not (is_free and self._are_totals):
            readings += [
                (f"Only {text!r}", {"where": {name: text}}) for text in texts[:_MOST_VALUES]
            ]
        if not part.keys.groups:
            readings.append((f"{title!r} names groups of people", {"columns": {"group": name}}))
        if may_ignore:
            readings.append(
                (f"All rows are draws, whatever their {title!r}", {"columns": {"ignore": name}})
            )
        return Choice(
            f"{table.grid.place}: {what}, by its column {title!r}: {listing(texts)}.", readings
        )

    def _duplicates(self, part: Part) -> InputError:
        table = part.table
        codes = combined(table, part.keys.columns)
        second = int(np.argmax(pd.Series(codes).duplicated().to_numpy()))
        first = int(np.argmax(codes == codes[second]))
        lines = table.grid.rows[table.rows[[first, second]]]
        what = " and ".join(part.keys.by_role)
        missing = " A strategy column may be missing." * (
            self._needs_strategy and part.keys.strategy is None
        )
        return InputError(
            f"{table.grid.place}: has duplicate rows: rows {lines[0]} and {lines[1]} have the same "
            f"{what}, and no column tells them apart.{missing} To read only some rows, give cells= "
            "or where=."
        )

    def _ask_if_stacked(self, part: Part) -> None:
        """Scenarios may follow each other under one running number, or under none."""
        table = part.table
        known = part.keys._replace(draw=None, chain=None).columns
        for column in self._labelling(part) if len(table.rows) >= MANY else ():
            (codes, texts), sets = table.distinct(column), count(table, known)
            if 5 * len(texts) * sets > len(codes) or count(table, [*known, column]) == sets:
                continue
            in_blocks = np.count_nonzero(np.diff(codes)) == len(texts) - 1
            in_turn = (codes == np.arange(len(codes)) % len(texts)).all()
            is_even, is_scenario = not np.ptp(np.bincount(codes)), self._is_scenario(column)
            is_label = is_scenario or not table.is_numeric(column) or (is_even and in_blocks)
            is_doubtful = (is_even and is_scenario) or (is_label and self._differ(table, codes))
            if (in_blocks or in_turn) and is_doubtful:
                raise self._which(part, column, "may hold several sets of draws", may_ignore=True)

    def _differ(self, table: Table, codes: IntArray) -> bool:
        """Whether sets of rows of one size have means too far apart for chance."""
        sizes = np.bincount(codes)
        for column in self._values[:8]:
            values = table.values(column)
            means = np.bincount(codes, values) / sizes
            between = sizes @ (means - values.mean()) ** 2 / (len(sizes) - 1)
            if between > 12 * np.mean((values - means[codes]) ** 2) > 0:
                return True
        return False

    def _without_draws(self, part: Part, is_repeated: bool) -> Part:
        table, row_keys = part.table, part.keys
        others = self._others(part)
        if row_keys.columns and not is_repeated:
            return part
        if people := [
            column for column, header in self._names.items() if keys.is_about_people(header)
        ]:
            (name,) = table.references(people[:1])
            raise Unrecognised(
                f"{table.grid.place}: its rows are people ({table.title(people[0])!r}), and not "
                "draws of "
                "the mean cost and effect. If they are draws after all, say "
                f"columns={{'draw': {name!r}}}."
            )
        if not row_keys.columns:
            for column in others if len(table.rows) > 1 else ():
                if self._may_label_rows(table, column):
                    raise self._which(part, column, "may say what each row is for", may_ignore=True)
            self._ask_if_stacked(part)
            return part
        for column in others:
            if _is_counter(table, column, self._names[column]) and not self._is_scenario(column):
                return self.settled(replace(part, keys=row_keys._replace(draw=column)))
        return self._in_order(part, others)

    def _may_label_rows(self, table: Table, column: int) -> bool:
        """A verdict on each draw, such as "Dominant", comes in no order and in no fixed number."""
        if table.is_numeric(column) or len(table.distinct(column)[1]) < 2:
            return False
        sizes = np.bincount(table.distinct(column)[0])
        is_regular = not np.ptp(sizes)
        is_before = column < min(self._values)
        return bool(
            sizes.max() == 1
            or (
                self._needs_strategy
                and (len(table.rows) < MANY or (is_before and (is_regular or self._are_totals)))
            )
        )

    def _in_order(self, part: Part, others: list[int]) -> Part:
        """Rows with no number can be paired only if they stand in a regular order."""
        table, row_keys = part.table, part.keys
        codes = combined(table, row_keys.columns)
        sizes = np.bincount(codes)
        for column in self._labelling(part):
            is_crossed = count(table, [*row_keys.columns, column]) == len(sizes) * len(
                table.distinct(column)[1]
            )
            if is_crossed and (
                not table.is_numeric(column) or (self._is_scenario(column) and sizes[0] < MANY)
            ):
                if count(table, [*row_keys.columns, column]) == len(codes):
                    raise self._which(part, column, "holds several analyses")
                self._ask_if_stacked(part)
        in_turn = (codes == np.arange(len(codes)) % len(sizes)).all()
        in_blocks = not (np.diff(codes) < 0).any()
        rank = pd.Series(codes).groupby(codes).cumcount().to_numpy()
        shared = (
            c
            for c in others[:50]
            if len(sizes) > 1
            and count(table, [c]) == sizes[0]
            and count(table, [*row_keys.columns, c]) == len(codes)
        )
        is_contradicted = any(
            pd.Series(table.distinct(c)[0]).groupby(rank).nunique().max() > 1 for c in shared
        )
        if np.ptp(sizes) or not (in_turn or in_blocks) or is_contradicted or sizes[0] < 3:
            raise InputError(
                f"{table.grid.place}: has duplicate rows for one {' and '.join(row_keys.by_role)}, "
                "and no "
                "column that numbers the draws. Add a `draw` column, or name it with "
                "columns={'draw': ...}."
            )
        self._ask_if_stacked(part)
        ids = [c for c in row_keys.row_numbers if labels.word(table.header(c)) == "id"]
        if ids and count(table, ids[:1]) == len(codes):
            raise Guess(
                f"{table.grid.place}: each row has an {table.title(ids[0])!r} of its own, so the "
                "rows may be patients, and not draws.",
                [
                    (
                        "They are draws, paired in their order",
                        {"columns": {"ignore": table.references(ids[:1])[0]}},
                    )
                ],
            )
        self.doubts.append(
            f"{table.grid.place}: no column numbers the draws, so the rows of each "
            f"{' and '.join(row_keys.by_role)} are paired in their order."
        )
        return replace(part, is_in_order=True)


def _is_counter(table: Table, column: int, header: tuple[str, ...]) -> bool:
    """Whether a column counts 1, 2, 3 … once for each strategy."""
    values = table.values(column)
    if keys.is_axis(header) or not (values % 1 == 0).all():
        return False
    sizes = np.unique(values, return_counts=True)[1]
    is_named = keys.role_of(header) == "row"
    counts = len(sizes) >= MANY and values.min() in (0, 1) and np.ptp(values) == len(sizes) - 1
    return bool(sizes.min() == sizes.max() > 1 and len(sizes) > 1 and (is_named or counts))


def _usual_value(table: Table, column: int) -> str | None:
    """The total among categories of cost, or the discounted among rates."""
    texts, header = table.distinct(column)[1], labels.word(table.header(column))
    if re.search("categor|component|costtype", header):
        return next((text for text in texts if labels.word(text) in _WHOLE), None)
    undiscounted = [t for t in texts if re.fullmatch(r"un.?discounted", t, re.IGNORECASE)]
    if re.fullmatch(r"dr|disc(?:ount(?:ed|ing|rate)?)?", header):
        undiscounted += [text for text in texts if text.casefold() in ("0", "0%", "false", "no")]
    if len(texts) == 2 and len(undiscounted) == 1:
        return texts[texts[0] in undiscounted]
    return None
