"""What a table's rows are: draws, several sets of them, runs of the model, or patients."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bdcea.arrays import FloatArray, IntArray
from bdcea.errors import InputError, listing, unknown
from bdcea.inputs import arithmetic, labels
from bdcea.readers import numbers
from bdcea.readers.detection import headers, keys
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.rows import MANY
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Selection
from bdcea.readers.refusals import Choice, Guess, Options, Unrecognised
from bdcea.readers.request import IN_ORDER, Request
from bdcea.readers.table import CellTable

RESAMPLE = (
    "Draws are of each strategy's mean cost and effect. Resample the patients into draws with "
    "bdcea.bootstrap(patients, arm=..., effect=..., cost=...)."
)
AS_RUNS = "Scenarios go beside a base case, in scenarios(bdcea.read_runs(...))."
AS_ONE_WAY = "A one-way table goes beside a base case, in one_way(runs=...)."
_MOST_VALUES, _MOST_OFFERED, _ROWS_COMPARED = 40, 5, 2_000
_NEVER_STRATEGIES = re.compile(
    r"perspective|horizon|discount|^dr$|categor|component|part|item|state|node|stage|period|cycle"
    r"|measure|outcome"
)
_VARIED = re.compile(r"(?:varied)?(?:param(?:eter)?|input|variable)(?:name|varied)?")
_RUN = re.compile(r"base.?case|scenario|sensitivity", re.IGNORECASE)
_SEX = re.compile("sex|gender|(?:is)?(?:fe)?male")
_WHOLE = ("total", "totalcost", "totalcosts", "overall")
_CATEGORY = re.compile("categor|component|costtype")


def filtered(
    table: CellTable, where: Mapping[str, list[object]]
) -> tuple[CellTable, dict[int, list[str]]]:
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


def combined(table: CellTable, columns: Sequence[int]) -> IntArray:
    """One code for each combination of some columns' values."""
    codes: IntArray = np.zeros(len(table.rows), np.intp)
    for at, own in enumerate(map(table.codes, columns)):
        codes = pd.factorize(codes.astype(np.intp) * (own.max() + 1) + own)[0] if at else own
    return codes


def are_unique(table: CellTable, columns: Sequence[int]) -> bool:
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


def count(table: CellTable, columns: Sequence[int]) -> int:
    return int(combined(table, columns).max()) + 1


class Repeats:
    """Settles why a table's rows repeat, or asks."""

    def __init__(
        self, names: Names, values: Sequence[int], request: Request, *, has_names: bool
    ) -> None:
        """`values` are the columns to read. With `has_names`, their headers name strategies."""
        self._names, self._values, self._has_names = names, values, has_names
        self._given = request.roles
        self._is_whole_layout = "strategy" in self._given and (
            "cost" in self._given or bool(request.arms)
        )
        self.notes: list[str] = []
        self.doubts: list[str] = []

    def settled(self, part: Selection) -> Selection:
        table, row_keys = part.table, part.keys
        is_repeated = bool(row_keys.columns) and not are_unique(table, row_keys.columns)
        if self._given.get("draw") == [IN_ORDER]:
            return self._in_order(part)
        if "draw" not in self._given:
            self._refuse_patients(part, is_repeated)
            self._refuse_runs(part)
            if not row_keys.by_role.keys() - {"draw"} and not is_repeated:
                self._refuse_by_sex(part)
        if row_keys.draw is None:
            return self._without_draws(part, is_repeated)
        if is_repeated:
            return self._one_set(part)
        has_sets = row_keys.strategy is not None and len(table.distinct(row_keys.strategy)[1]) > 1
        if has_sets and len(table.rows) >= MANY and are_unique(table, [row_keys.draw]):
            counted = row_keys._replace(
                draw=None, row_numbers=(*row_keys.row_numbers, row_keys.draw)
            )
            return self._without_draws(replace(part, keys=counted), is_repeated=True)
        self._ask_if_stacked(part)
        return part

    def _one_set(self, part: Selection) -> Selection:
        """Each draw comes more than once, so some column has to tell the sets apart."""
        table, known = part.table, count(part.table, part.keys.columns)
        telling = [
            c for c in self._labelling(part) if count(table, [*part.keys.columns, c]) > known
        ]
        if not telling or (
            np.ptp(np.bincount(combined(table, part.keys.columns))) > 1
            and not any(not table.is_numeric(c) or keys.is_setting(self._names[c]) for c in telling)
        ):
            raise self._duplicates(part)
        for column in telling:
            if (value := _usual_value(table, column) or self._any_value(table, column)) is not None:
                self.notes.append(f"took the rows whose {table.title(column)!r} is {value!r}")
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

    def _refuse_patients(self, part: Selection, is_repeated: bool) -> None:
        table, draw = part.table, part.keys.draw
        if draw is not None and keys.role_of(self._names[draw]) == "draw" and not is_repeated:
            return
        for column in (c for c in self._others(part) if keys.is_about_people(self._names[c])):
            is_label = not table.is_numeric(column) or bool((table.values(column) % 1 == 0).all())
            if is_label and count(table, [column]) > 1:
                (name,) = table.references([column])
                raise Unrecognised(
                    f"{table.grid.place}: its rows are people ({table.title(column)!r}), such as a "
                    f"trial's patients, and not draws. {RESAMPLE}"
                    + f" If they are draws after all, say columns={{'draw': {name!r}}}."
                    * (draw is None)
                )

    def _refuse_by_sex(self, part: Selection) -> None:
        """A draw has no sex of its own. Where it stands for a subgroup, the rows are in order."""
        table, draw = part.table, part.keys.draw
        if draw is not None and keys.names_draws(self._names[draw]):
            return
        for column in (
            c for c in self._others(part) if _SEX.fullmatch(labels.word(self._names[c]))
        ):
            steps = np.count_nonzero(np.diff(table.codes(column)))
            if count(table, [column]) == 2 and 0.2 < steps / len(table.rows) < 0.8 and steps > MANY:
                (name,) = table.references([column])
                raise Guess(
                    f"{table.grid.place}: each row has its own {table.title(column)!r}, so the "
                    f"rows may be patients, and not draws. {RESAMPLE}",
                    [("They are draws", {"columns": {"ignore": name}})],
                )

    def _refuse_runs(self, part: Selection) -> None:
        """A label for each row, or for each parameter's few rows, shows scenarios and not draws."""
        table, row_keys, key = part.table, part.keys, part.keys.strategy
        each = len(table.rows) // count(table, row_keys._replace(draw=None, chain=None).columns)
        if each == 1 and key is not None and not self._names[key] and "strategy" not in self._given:
            texts, (name,) = table.distinct(key)[1], table.references([key])
            if any(map(_RUN.search, texts)):
                question = f"{table.grid.place}: seems to be a table of runs: {listing(texts)}."
                question += f" {AS_RUNS}"
                raise Guess(question, [("They are strategies", {"columns": {"strategy": name}})])
        for column in [*self._others(part), *row_keys.by_role.get("draw", ())] if each > 1 else ():
            is_varied = _VARIED.fullmatch(labels.word(self._names[column]))
            if (
                is_varied
                and not table.is_numeric(column)
                and 12 * count(table, [column]) >= max(each, 24)
            ):
                (name,) = table.references([column])
                raise Unrecognised(
                    f"{table.grid.place}: its rows vary one {table.title(column)!r} at a time, and "
                    f"are not draws. If they are, say columns={{'ignore': {name!r}}}. {AS_ONE_WAY}"
                )
            if self._names_runs(part, column, each):
                what = "seems to be a table of runs, and not of draws"
                raise self._which(part, column, what, may_ignore=True, are_runs=True)

    def _names_runs(self, part: Selection, column: int, each: int) -> bool:
        """Whether a column has a name, and no mere code, for nearly each of so many draws."""
        table, draw = part.table, part.keys.draw
        is_headed = bool(_RUN.search(labels.word(self._names[column])))
        is_counted = draw is not None and keys.names_draws(self._names[draw])
        if not is_headed and (table.is_numeric(column) or is_counted):
            return False
        if not (
            count(table, [column]) == each or count(table, [column]) > max(MANY / 2, each / 3.5)
        ):
            return False
        texts = table.distinct(column)[1][:100]
        if is_headed or any(map(_RUN.search, texts)):
            return True
        are_numbered = len({re.sub(r"\d+", "1", text) for text in texts}) == 1
        are_codes = all(re.search(r"\d", text) and " " not in text for text in texts)
        return column != draw and not (are_numbered or (are_codes and each >= MANY))

    def unheaded_strategies(self, part: Selection) -> int | None:
        """A column of names, each of which is there once in every draw."""
        table, known = part.table, part.keys.columns
        if part.keys.draw is None or count(table, known) == len(table.rows):
            return None
        named = (
            c for c in self._labelling(part) if not (table.is_numeric(c) or self._is_setting(c))
        )
        crossed = (c for c in named if count(table, [*known, c]) == len(table.rows))
        return next((c for c in crossed if _usual_value(table, c) is None), None)

    def _any_value(self, table: CellTable, column: int) -> str | None:
        """The first, if the outcomes are the same for each, as they are at each threshold."""
        codes, texts = table.distinct(column)
        for outcome in self._values:
            first, *others = (table.values(outcome)[codes == code] for code in range(len(texts)))
            if not all(np.array_equal(first, other) for other in others):
                return None
        return texts[0] if keys.is_axis(self._names[column]) else None

    def _is_setting(self, column: int) -> bool:
        header = self._names[column]
        return keys.is_setting(header) or bool(_NEVER_STRATEGIES.search(labels.word(header)))

    def _others(self, part: Selection) -> list[int]:
        """The columns that are filled in every row, and have no role yet."""
        used = {*part.keys.columns, *self._values, *part.where}
        return [
            column
            for column, header in self._names.items()
            if column not in used
            and (keys.is_axis(header) or not headers.is_derived(" ".join(header)))
            and (part.table.kinds(column) != EMPTY).all()
        ]

    def _labelling(self, part: Selection) -> list[int]:
        """The other columns with few values, each of which is used again and again."""
        table, most = part.table, min(_MOST_VALUES, len(part.table.rows) // 2)
        head = table.only(np.s_[: 2 * _MOST_VALUES])
        few = [
            c
            for c in self._others(part)
            if not head.is_numeric(c) or len(set(head.values(c).tolist())) <= most
        ]
        return [c for c in few if 1 < count(table, [c]) <= most]

    def _which(
        self,
        part: Selection,
        column: int,
        what: str,
        *,
        may_ignore: bool = False,
        are_runs: bool = False,
    ) -> Choice:
        """Ask about one column. Whatever its answer leaves open is asked next."""
        table, header = part.table, labels.word(self._names[column])
        (name,), texts, title = (
            table.references([column]),
            table.distinct(column)[1],
            table.title(column),
        )
        may_name = not (
            _NEVER_STRATEGIES.search(header)
            or (are_runs and any(map(_RUN.search, [header, *texts])))
        )
        only: list[tuple[str, Options]] = [
            (f"Only {text!r}", {"where": {name: text}}) for text in texts[:_MOST_OFFERED]
        ]
        named: list[tuple[str, Options]] = [
            (f"{title!r} names the strategies", {"columns": {"strategy": name}})
        ]
        named *= may_name and not self._has_names and part.keys.strategy is None
        readings = only + named if self._is_setting(column) else named + only
        if may_name and not part.keys.groups:
            readings.append((f"{title!r} names groups of people", {"columns": {"group": name}}))
        if may_ignore:
            readings.append(
                (f"All rows are draws, whatever their {title!r}", {"columns": {"ignore": name}})
            )
        more = " Any of its values can be given so." * (len(texts) > _MOST_OFFERED)
        if _VARIED.fullmatch(header):
            more += f" {AS_ONE_WAY}"
        elif are_runs or any(map(_RUN.search, [header, *texts])):
            more += f" {AS_RUNS}"
        question = f"{table.grid.place}: {what}, by its column {title!r}: {listing(texts)}.{more}"
        return Choice(question, readings)

    def _duplicates(self, part: Selection) -> InputError:
        table = part.table
        codes = combined(table, part.keys.columns)
        second = int(np.argmax(pd.Series(codes).duplicated().to_numpy()))
        first = int(np.argmax(codes == codes[second]))
        lines = table.grid.rows[table.rows[[first, second]]]
        is_free = not self._has_names and part.keys.strategy is None
        are_many = len(codes) > 2 * (codes.max() + 1)
        return InputError(
            f"{table.grid.place}: has duplicate rows: rows {lines[0]} and {lines[1]} have the same "
            f"{' and '.join(part.keys.by_role)}, and no column tells them apart."
            + " A strategy column may be missing." * is_free
            + " If the rows are patients, average them within each draw." * bool(are_many)
            + " To read only some rows, give cells= or where=."
        )

    def _ask_if_stacked(self, part: Selection) -> None:
        """Scenarios may follow each other under one running number, or under none."""
        table = part.table
        known = part.keys._replace(draw=None, chain=None).columns
        for column in self._labelling(part) if len(table.rows) >= MANY else ():
            (codes, texts), sets = table.distinct(column), count(table, known)
            if 5 * len(texts) * sets > len(codes) or count(table, [*known, column]) == sets:
                continue
            in_blocks = np.count_nonzero(np.diff(codes)) == len(texts) - 1
            in_turn = (codes == np.arange(len(codes)) % len(texts)).all()
            is_even, is_setting = not np.ptp(np.bincount(codes)), self._is_setting(column)
            is_label = is_setting or not table.is_numeric(column) or (is_even and in_blocks)
            is_doubtful = (is_even and is_setting) or (is_label and self._differ(table, codes))
            if (in_blocks or in_turn or (is_even and is_setting and sets > 1)) and is_doubtful:
                raise self._which(part, column, "may hold several sets of draws", may_ignore=True)

    def _differ(self, table: CellTable, codes: IntArray) -> bool:
        """Whether sets of rows of one size have means too far apart for chance."""
        sizes = np.bincount(codes)
        for column in self._values[:8]:
            values = table.values(column)
            means = np.bincount(codes, values) / sizes
            between = sizes @ (means - values.mean()) ** 2 / (len(sizes) - 1)
            if between > 12 * np.mean((values - means[codes]) ** 2) > 0:
                return True
        return False

    def _without_draws(self, part: Selection, is_repeated: bool) -> Selection:
        table, row_keys, others = part.table, part.keys, self._others(part)
        if row_keys.columns and not is_repeated:
            return part
        if not row_keys.columns:
            for column in others if len(table.rows) > 1 else ():
                if self._may_label_rows(table, column):
                    raise self._which(part, column, "may say what each row is for", may_ignore=True)
            self._ask_if_stacked(part)
            return part
        for column in others:
            if _is_counter(table, column, self._names[column]) and not self._is_setting(column):
                counted = replace(part, keys=row_keys._replace(draw=column))
                if labels.word(self._names[column]) == "id" and self._vary_as_people(part):
                    self._ask_if_patients(part, table.references([column])[0])
                return self.settled(counted)
        paired = self._in_order(part)
        self._ask_if_patients(part, IN_ORDER)
        self.notes.append(
            f"no column numbers the draws, so the rows of each {' and '.join(row_keys.by_role)} "
            "are paired in their order"
        )
        return paired

    def _may_label_rows(self, table: CellTable, column: int) -> bool:
        """A verdict on each draw, such as "Dominant", comes in no order and in no fixed number."""
        if table.is_numeric(column) or self._has_names or len(table.distinct(column)[1]) < 2:
            return False
        sizes = np.bincount(table.distinct(column)[0])
        is_before = column < min(self._values) and sizes.max() > 1
        return len(table.rows) < MANY or is_before

    def _in_order(self, part: Selection) -> Selection:
        """Rows with no number can be paired only if they stand in a regular order."""
        row_keys = part.keys._replace(draw=None, chain=None)
        part, table = replace(part, keys=row_keys), part.table
        if not row_keys.columns:
            return part
        codes = combined(table, row_keys.columns)
        sizes = np.bincount(codes)
        for column in self._labelling(part):
            crossed = count(table, [*row_keys.columns, column])
            is_label = not table.is_numeric(column) or (
                self._is_setting(column) and sizes[0] < MANY
            )
            if is_label and len(codes) == crossed == len(sizes) * count(table, [column]):
                raise self._which(part, column, "holds several runs")
        in_turn = (codes == np.arange(len(codes)) % len(sizes)).all()
        in_blocks = not (np.diff(codes) < 0).any()
        rank = pd.Series(codes).groupby(codes).cumcount().to_numpy()
        is_contradicted = len(sizes) > 1 and any(
            count(table, [c]) == sizes[0]
            and count(table, [*row_keys.columns, c]) == len(codes)
            and pd.Series(table.codes(c)).groupby(rank).nunique().max() > 1
            for c in self._others(part)[:50]
        )
        if np.ptp(sizes) or not (in_turn or in_blocks) or is_contradicted or sizes[0] < 3:
            what = " and ".join(row_keys.by_role)
            found = (
                f"unequal numbers of rows for each {what}"
                if np.ptp(sizes)
                else f"duplicate rows for one {what}"
            )
            raise InputError(
                f"{table.grid.place}: has {found}, and no column that numbers the draws. "
                + f"The rows may be patients. {RESAMPLE} " * bool(sizes.min() >= MANY / 2)
                + "If they are draws, add a `draw` column, or name it with columns={'draw': ...}."
            )
        self._ask_if_stacked(part)
        return replace(part, is_in_order=True)

    def _by_set(self, part: Selection, column: int) -> FloatArray:
        """A column's first rows for each strategy and group, [set, row]."""
        codes = combined(part.table, part.keys.columns)
        values = part.table.values(column)[np.argsort(codes, kind="stable")]
        return values.reshape(codes.max() + 1, -1)[:, :_ROWS_COMPARED]

    def _vary_as_people(self, part: Selection) -> bool:
        sets = [self._by_set(part, column) for column in self._values[:8]]
        return any((own.std(axis=1) > 0.3 * np.abs(own.mean(axis=1))).all() for own in sets)

    def _move_together(self, part: Selection) -> bool:
        """The rows of one draw share its inputs, so they are correlated. Patients' rows are not."""
        for column in (*self._values[:8], *self._others(part)[:50]):
            first, *others = self._by_set(part, column)
            if arithmetic.is_smooth(first):
                continue
            if column not in self._values:
                is_varied = 4 * len(np.unique(first)) > len(first)
                is_shared = is_varied and all(np.array_equal(first, other) for other in others)
            elif np.ptp(first) and np.ptp(others[0]):
                correlation = min(np.corrcoef(first, others[0])[0, 1], 0.999999)
                is_shared = np.arctanh(max(correlation, 0)) * math.sqrt(len(first) - 3) > 4
            else:  # Such as a comparator of zeros.
                is_shared = True
            if is_shared:
                return True
        return False

    def _ask_if_patients(self, part: Selection, counter: str) -> None:
        table = part.table
        is_counted = any(keys.names_draws(self._names[c]) for c in part.keys.row_numbers)
        wordings = (headers.wording(*header) for header in table.headers.values())
        if is_counted or any(wording and wording.is_increment for wording in wordings):
            return
        if count(table, part.keys.columns) == 1 or self._move_together(part):
            return
        question = (
            "nothing shows that the rows of its strategies go together, so they may be patients, "
            f"and not draws. {RESAMPLE}"
        )
        if not self._is_whole_layout:
            answer = "They are draws" + ", paired in their order" * (counter == IN_ORDER)
            options = {"columns": {"draw": counter}}
            raise Guess(f"{table.grid.place}: {question}", [(answer, options)])
        self.doubts.append(f"{question} If they are draws, say columns={{'draw': {counter!r}}}")


def _is_counter(table: CellTable, column: int, header: tuple[str, ...]) -> bool:
    """Whether a column counts 1, 2, 3 … once for each strategy."""
    values = table.values(column)
    if keys.is_axis(header) or not (values % 1 == 0).all():
        return False
    sizes = np.unique(values, return_counts=True)[1]
    is_named = keys.role_of(header) == "row"
    counts = len(sizes) >= MANY and values.min() in (0, 1) and np.ptp(values) == len(sizes) - 1
    return bool(sizes.min() == sizes.max() > 1 and len(sizes) > 1 and (is_named or counts))


def is_total(table: CellTable, column: int, kept: Sequence[str]) -> bool:
    """Whether the values that are `kept` of a column are just the total of its categories."""
    is_category = _CATEGORY.search(labels.word(table.header(column)))
    return bool(is_category) and len(kept) == 1 and labels.word(kept[0]) in _WHOLE


def _usual_value(table: CellTable, column: int) -> str | None:
    """The total among categories of cost, or the discounted among rates."""
    texts, header = table.distinct(column)[1], labels.word(table.header(column))
    if _CATEGORY.search(header):
        return next((text for text in texts if labels.word(text) in _WHOLE), None)
    undiscounted = [t for t in texts if re.fullmatch(r"un.?discounted", t, re.IGNORECASE)]
    if re.fullmatch(r"dr|disc(?:ount(?:ed|ing|rate)?)?", header):
        undiscounted += [text for text in texts if text.casefold() in ("0", "0%", "false", "no")]
    if len(texts) == 2 and len(undiscounted) == 1:
        return texts[texts[0] in undiscounted]
    return None
