"""A population's groups, sizes and health, from a table as a statistics office publishes it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.arrays import BoolArray
from bdcea.errors import InputError, listing
from bdcea.inputs import group_order, labels
from bdcea.inputs.characteristics import CHARACTERISTICS, RANKED, look_like_levels
from bdcea.readers import plain, surroundings
from bdcea.readers.detection import keys, repeats
from bdcea.readers.detection.headers import scale
from bdcea.readers.grid import EMPTY, WORD
from bdcea.readers.layout import Keys, Selection
from bdcea.readers.population_table import long_form
from bdcea.readers.population_table.ages import refuse_overlaps
from bdcea.readers.population_table.blank_labels import filled_down
from bdcea.readers.population_table.headers import (
    BIRTH,
    GROUP,
    LATER_AGE,
    SCALE,
    dimension,
    is_overall,
    only_sex,
    role_of,
)
from bdcea.readers.population_table.long_form import LongForm
from bdcea.readers.population_table.totals import without_totals
from bdcea.readers.refusals import Choice
from bdcea.readers.request import Request
from bdcea.readers.table import CellTable

Given = Mapping[str, Any]

_NOMINAL_SIZE = 1_000_000


class Reader:
    def __init__(self, table: CellTable, request: Request, given: Given) -> None:
        self.table, self._request, self._given = table, request, given
        self.part = Selection(table, Keys())
        self.used: list[int] = []
        self.named: dict[str, str] = {}
        """A column whose role is settled, as `columns=` would name it."""
        self.notes: list[str] = []
        """What was read, left out or put together."""
        self.doubts: list[str] = []
        """Reasons for which the population may be wrong."""
        self._form: LongForm | None = None

    @np.errstate(over="ignore", invalid="ignore")  # A number too large is refused later.
    def frame(self) -> pd.DataFrame:
        value = long_form.value_column(self.table)
        if value is not None and self._is_long(value):
            groups, size, health = self._read_long(value)
        else:
            groups, size, health = self._read_wide()
        values = list(dict.fromkeys([*size.values(), *health.values()]))
        self.used = [*groups, *values]
        self.table = self.table.with_mark_of(values)
        is_shared = bool({*size.values()} & {*health.values()})
        self.table, doubts = without_totals(
            self.table, groups, *([] if is_shared else [*own.values()] for own in (size, health))
        )
        self.doubts += doubts
        sex, age = self._dimensions(groups, values)
        if self._form and len(groups) == 1 and groups[0] not in self.part.where:
            long_form.refuse_mixed_groups(self.table, groups[0])
        rows = self._rows(groups, size, health, sex, age)
        if not size and not isinstance(self._given.get("size"), Real):
            raise self._needs_size(rows["group"].nunique() if groups else 0)
        self._check_scale(list(size.values()))
        self._check_order(groups)
        self._check_coverage(groups, list(health.values()))
        self._note_estimates(values)
        levels = self._levels(groups, values)
        self._note_unused(sex, age, has_health=bool(health))
        frame = self._combined(rows, is_named=bool(groups))
        for title, by_group in levels.items():
            frame = frame.assign(**{title: frame["group"].map(by_group)})
        if crossed := self._crossed():
            frame.attrs[CHARACTERISTICS] = tuple(map(self.table.title, crossed))
        if (ranked := self._given.get("ranked")) is not None:
            orders = ranked if isinstance(ranked, Mapping) else dict.fromkeys(_listed(ranked))
            frame.attrs[RANKED] = {
                self.table.title(self.table.find([str(name)], "columns")[0]): order
                for name, order in orders.items()
            }
        return frame

    def _crossed(self) -> list[int]:
        """The columns that were named as the groups' characteristics."""
        names = _listed(self._given.get("characteristics", []))
        return self.table.find([*map(str, names)], "columns") if names else []

    def _levels(self, groups: list[int], values: list[int]) -> dict[str, dict[str, str]]:
        """Each group's level of each characteristic: those named, and labels that groups share."""
        table, levels = self.table, {}
        if not groups:
            return {}
        names = [" ".join(row) for row in zip(*map(table.labels, groups), strict=True)]
        ranked = [str(name) for name in _listed(self._given.get("ranked", []))]
        named = [*self._crossed(), *(table.find(ranked, "columns") if ranked else [])]
        others = [c for c in (groups if self._form else table.headers) if c not in values]
        for column in dict.fromkeys([*named, *others]):
            title, filled = table.title(column), (table.kinds(column) != EMPTY).all()
            pairs = set(zip(names, table.labels(column), strict=True)) if filled else set()
            is_one_each = len(by_group := dict(pairs)) == len(pairs) > 0
            is_one_each &= labels.key(title) not in ("group", "size", "health")
            if column in named and not is_one_each:
                raise InputError(
                    f"{table.grid.place}: {title!r} cannot be a characteristic. It needs one level "
                    "for each group, and a header other than group, size or health."
                )
            is_shared = is_one_each and look_like_levels(list(by_group.values()))
            if column in named or (is_shared and not _may_be_health(table, column, least=20)):
                levels[title] = by_group
                self.used += [column] * (column not in self.used)
        return levels

    def _has_own_column(self, role: str, value: int) -> bool:
        """Whether a column other than that of all the values has a role."""
        if role in self._given:
            return self.table.named(str(self._given[role])) not in (None, value)
        return any(role_of(self.table.header(c))[0] == role for c in self._of_numbers())

    def _is_long(self, value: int) -> bool:
        """Whether rows must be chosen by what their labels say of the column of values."""
        if self._has_own_column("health", value):
            return False
        if "health" in self._given and self.table.named(str(self._given["health"])) is None:
            return True
        is_named = any(self.table.named(str(name)) == value for name in self._given.values())
        has_bookkeeping = long_form.without_bookkeeping(self.table) != self.table.columns
        if has_bookkeeping or not (is_named or self._has_own_column("size", value)):
            return True
        texts = (text for c in self.table.headers for text in self.table.distinct(c)[1])
        return any(role_of(text)[0] == "health" for text in texts)

    def _read_wide(self) -> tuple[list[int], dict[str, int], dict[str, int]]:
        """The columns of the groups, of their sizes and of their health."""
        health, size = self._columns("health"), self._columns("size")
        values = [*size.values(), *health.values()]
        if not values:
            raise self._needs_size()
        self.named = {"size" if size else "health": _references(self.table, values)[0]}
        groups = self._groups(values)
        named = [c for c in self.table.headers if c in groups or dimension(self.table, c)]
        self.table = filled_down(self.table, named, values)
        self.part = plain.cut(self.table, Keys(groups=tuple(groups)), values, self._request)
        self.table = self.part.table
        return groups, size, health

    def _read_long(self, value: int) -> tuple[list[int], dict[str, int], dict[str, int]]:
        """Every row is kept, so that a value that was suppressed is refused if it is needed."""
        size = self._columns("size") if self._has_own_column("size", value) else {}
        worded = [
            c for c in long_form.without_bookkeeping(self.table) if not self.table.is_numeric(c)
        ]
        self.table = filled_down(self.table, worded, [value])
        self.part = plain.cut(self.table, Keys(), [value], self._request, lambda table, *_: table)
        self._form = form = long_form.find(self.part.table, value, self._given, has_size=bool(size))
        role = "health" if "health" in form.names else "size"
        self.named = {role: form.names[role] or self.table.title(value)}
        self.table = form.rows_of(self.part.table, *form.names)
        if self._given.keys() & {"group", "characteristics"}:
            groups = self._groups([value])
        else:
            groups = [long_form.group_column(self.table, form)]
        filled = self.part.table.only(self.part.table.kinds(value) != EMPTY)
        have = {"", *self.table.distinct(groups[0])[1]}
        if lacking := [
            g for g in filled.distinct(groups[0])[1] if not (g in have or is_overall(g))
        ]:
            self.doubts.append(
                f"has no {self.named[role]!r} for {listing(lacking)}, so those people are left out"
            )
        chosen = {} if form.measure is None else {form.measure: list(form.names.values())}
        self.part = replace(
            self.part, keys=Keys(groups=tuple(groups)), where=self.part.where | chosen
        )
        held = {role: {"": value} for role in form.names}
        return groups, held.get("size", size), held.get("health", {})

    def _of_numbers(self) -> list[int]:
        """The columns of numbers, and those of text such as "about 62" that are headed as such."""
        table = self.table
        numeric = [column for column in table.headers if table.is_numeric(column)]
        found = {role_of(table.header(column))[0] for column in numeric}
        return numeric + [
            column
            for column in table.headers
            if role_of(table.header(column))[0] == "health" not in found
            and any(re.search(r"\d\d", text) for text in table.distinct(column)[1])
        ]

    def _of(self, role: str, table: CellTable) -> CellTable:
        """The rows that hold sizes, or health."""
        return self._form.rows_of(table, role) if self._form else table

    def _columns(self, role: str) -> dict[str, int]:
        """The columns of one measure, by sex; "" for everyone."""
        table, wanted = self.table, self._given.get(role)
        if isinstance(wanted, Real):
            if role != "size":
                raise InputError(
                    f"columns: {role} needs a column's header or letter, not {wanted}."
                )
            return {}
        roles = {column: role_of(table.header(column)) for column in self._of_numbers()}
        if wanted is not None:
            (chosen,) = table.find([wanted], "columns")
            _, word, sex = role_of(table.header(chosen))
            by_sex = {s: c for c, (_, w, s) in roles.items() if w == word and s}
            return by_sex if sex and len(by_sex) == 2 else {"": chosen}
        measures: dict[str, dict[str, list[int]]] = {}
        for column, (its_role, word, sex) in roles.items():
            if its_role == role and table.named(str(self._given.get("group", ""))) != column:
                measures.setdefault(word, {}).setdefault(sex, []).append(column)
        rivals = [measures[role]] if role in measures else list(measures.values())
        firsts = [
            column for by_sex in rivals for column in by_sex.get("", next(iter(by_sex.values())))
        ]
        if len(firsts) > 1:
            readings = [
                (repr(table.title(c)), {"columns": {role: name}})
                for c, name in zip(firsts, _references(table, firsts), strict=True)
            ]
            raise Choice(
                f"{table.grid.place}: {table.describe(firsts)} could each be the groups' {role}.",
                readings,
            )
        by_sex = {sex: columns[0] for measure in rivals for sex, columns in measure.items()}
        return {"": by_sex[""]} if "" in by_sex else by_sex

    def _groups(self, values: list[int]) -> list[int]:
        table = self.table
        if "group" in self._given:
            return table.find([str(self._given["group"])], "columns")
        if crossed := self._crossed():
            own = table.named("group", letters=False)
            if own is not None and repeats.count(table, [own]) == repeats.count(table, crossed):
                return [own]
            return crossed
        others = [
            column
            for column in table.headers
            if column not in values and (table.kinds(column) != EMPTY).any()
        ]
        named = [c for c in others if keys.role_of(table.headers[c]) == "group"]
        own = table.named("group", letters=False)
        if own is not None and own in named and self._names_each_group(own, named):
            return [own]
        ranked = [
            c
            for c in others
            if GROUP.search(labels.word(table.header(c))) and not role_of(table.header(c))[0]
        ]
        if named and not (ranked and all(len(table.distinct(c)[1]) == 1 for c in named)):
            return named
        if ranked:
            return ranked[:1]
        # Whatever it is called, the first other column names them, unless it only counts the rows.
        labelled = [
            c
            for c in others
            if not (keys.role_of(table.headers[c]) == "row" and table.is_numeric(c))
        ]
        unique = [c for c in labelled if not table.is_numeric(c) and len(table.distinct(c)[1]) > 1]
        plainest = [c for c in labelled if not dimension(table, c) and c < min(values)]
        return (plainest or unique or [c for c in labelled if c < min(values)])[:1]

    def _names_each_group(self, own: int, named: list[int]) -> bool:
        """Whether one column has whole names, of which the others only give the levels."""
        rows = zip(*map(self.table.labels, [own, *named]), strict=True)
        repeats_them = all(level in name for name, *levels in rows for level in levels)
        is_enough = repeats.count(self.table, [own]) == repeats.count(self.table, named)
        return is_enough and (repeats_them or "ranked" in self._given)

    def _dimensions(self, groups: list[int], values: list[int]) -> tuple[int | None, int | None]:
        """The columns of sex and of age, if they tell a group's rows apart. It asks of others."""
        table = self.table
        others = [
            c
            for c in (long_form.without_bookkeeping(table) if self._form else table.headers)
            if c not in (*groups, *values) and len(table.distinct(c)[1]) > 1
        ]
        if (
            not groups
            or len(table.distinct(groups[0])[1]) == len(table.rows)
            or repeats.count(table, groups) == len(table.rows)
        ):
            return None, None
        sex, age = (
            next((c for c in others if dimension(table, c) == kind), None)
            for kind in ("sex", "age")
        )
        measure = self._form.measure if self._form else None
        known = [column for column in (*groups, sex, age, measure) if column is not None]
        count = repeats.count(table, known)
        telling = [
            c
            for c in others
            if repeats.count(table, [*known, c]) > count
            and 2 * len(table.distinct(c)[1]) <= len(table.rows)
        ]
        if telling:
            column = min(
                telling,
                key=lambda c: (
                    dimension(table, c) != "period",
                    table.is_numeric(c),
                    len(table.distinct(c)[1]),
                ),
            )
            raise self._which(column, crossed_with=groups)
        if count < len(table.rows):
            raise InputError(
                f"{table.grid.place}: has several rows for one group, and no column tells them "
                "apart. Give cells=."
            )
        return sex, age

    def _which(self, column: int, crossed_with: Sequence[int] = ()) -> Choice:
        """The latest period is offered first."""
        (name,), texts = _references(self.table, [column]), self.table.distinct(column)[1]
        if dimension(self.table, column) == "period":
            texts = sorted(texts, reverse=True)
        readings: list[tuple[str, dict[str, Any]]] = [
            (f"Only {text!r}", {"where": {name: text}}) for text in texts
        ]
        if crossed_with and not self._form and not dimension(self.table, column):
            names = _references(self.table, sorted([*crossed_with, column]))
            if (
                not any(map(is_overall, texts))
                and "group" not in self._given
                and "," not in "".join(names)
            ):
                crossed = {"columns": {"characteristics": ", ".join(names)}}
                readings.insert(min(len(readings), 4), ("All, as separate groups", crossed))
        return Choice(
            f"{self.table.grid.place}: which {self.table.title(column)!r}? It has rows for "
            f"{listing(texts, 14)}.",
            readings,
        )

    def _rows(
        self,
        groups: list[int],
        size: dict[str, int],
        health: dict[str, int],
        sex: int | None,
        age: int | None,
    ) -> pd.DataFrame:
        """A row for each group and sex, with its size and its health at birth."""
        people = groups if sex is None else [*groups, sex]
        table, by_age = (self._of(role, self.table) for role in ("health", "size"))
        if sex is not None:
            table, by_age = (_overall_rows(rows, sex, groups) for rows in (table, by_age))
            self._check_parts(by_age, sex, groups, list(size.values()))
        if age is not None:
            by_age = _overall_rows(by_age, age, people)
            if size:
                self._check_parts(by_age, age, people, list(size.values()))
        if age is not None and health:
            codes, texts = table.distinct(age)
            births = [at for at, text in enumerate(texts) if BIRTH.fullmatch(text)]
            if len(births) != 1:
                raise self._which(age)
            table = _at_birth(table, codes == births[0], people)
            self.notes.append(f"took health at the age {texts[births[0]]!r}")
        sizes, healths = (
            self._by_group_and_sex(rows, groups, sex, columns)
            for rows, columns in ((by_age, size), (table, health))
        )
        if sizes is not None and age is not None and len(by_age.distinct(age)[1]) > 1:
            by_key = sizes.groupby(level=[0, 1], sort=False)
            if (by_key.nunique() == 1).all() and health:  # One size is repeated at every age.
                sizes = by_key.first()
            else:
                refuse_overlaps(by_age, age, people)
                sizes = by_key.sum()
                self.notes.append(f"added up the sizes over {listing(by_age.distinct(age)[1], 4)}")
        if sizes is not None and healths is not None and set(sizes.index) != set(healths.index):
            self.notes += ["weighted the sexes' health equally"] * (
                healths.index.get_level_values(1).nunique() > 1
            )
            for what, values in (("sizes", sizes), ("health", healths)):
                if one := only_sex(values.index.get_level_values(1)):
                    self.doubts.append(f"gives {what} for {one}s only")
            sizes, healths = _over_sexes(sizes, "sum"), _over_sexes(healths, "mean")
        columns = {
            name: values
            for name, values in (("size", sizes), ("health", healths))
            if values is not None
        }
        return pd.concat(columns, axis=1, sort=False).rename_axis(["group", "sex"]).reset_index()

    @staticmethod
    def _by_group_and_sex(
        table: CellTable, groups: list[int], sex: int | None, columns: dict[str, int]
    ) -> "pd.Series[float] | None":
        if not columns:
            return None
        names = [" ".join(row) for row in zip(*map(table.labels, groups), strict=True)] or list(
            map(str, range(len(table.rows)))
        )
        sexes = [""] * len(names) if sex is None else list(table.labels(sex))
        parts = [
            pd.Series(
                values * scale(table.header(column)) * long_form.multiples(table),
                pd.MultiIndex.from_arrays([names, [own + each for each in sexes]]),
            )
            for (own, column), values in zip(
                columns.items(), table.numbers(list(columns.values())), strict=True
            )
        ]
        return pd.concat(parts)

    def _combined(self, rows: pd.DataFrame, *, is_named: bool) -> pd.DataFrame:
        """Sizes add, and health is their weighted mean."""
        has_sexes, is_counted = rows["group"].duplicated().any(), "size" in rows
        if not is_counted:
            size = self._given["size"]
            rows["size"] = size / rows.groupby("group")["sex"].transform("size")
            self.notes.append(
                f"gives no sizes, so the groups are taken to be of equal size, {size:,.0f} people "
                "each"
            )
        if sex := only_sex(rows["sex"]):
            self.doubts.append(f"is for {sex}s only")
        if has_sexes:
            weighted = (
                rows.assign(health=rows["health"] * rows["size"]) if "health" in rows else rows
            )
            rows = (
                weighted.drop(columns="sex")
                .groupby("group", sort=False, as_index=False)
                .sum(min_count=1)
            )
            mean = "their weighted mean" if is_counted else "their mean"
            self.notes.append(
                "put the sexes together" + f", with health as {mean}" * ("health" in rows)
            )
            rows = rows.assign(health=rows["health"] / rows["size"]) if "health" in rows else rows
        return rows[
            [
                name
                for name in ("group", "size", "health")
                if name in rows and (is_named or name != "group")
            ]
        ]

    def _needs_size(self, groups: int = 0) -> InputError:
        table = self.table
        if not groups:
            return InputError(
                f"{table.grid.place}: needs one column called 'size', and has none like it among "
                f"{table.describe(table.headers)}. Name it with bdcea.read_table(..., "
                f"columns={{'group': ..., 'size': ..., 'health': ...}})."
            )
        question = (
            f"{table.grid.place}: needs the number of people in each of its {groups:,} groups, and "
            "has no column called 'size' or the like. Quintiles and deciles are of equal size. "
            "Other groups need a column of sizes."
        )
        title = f"Groups of equal size (write your own for {_NOMINAL_SIZE:,} people each)"
        return Choice(question, [(title, {"columns": {"size": _NOMINAL_SIZE}})])

    def _check_parts(
        self, table: CellTable, column: int, people: list[int], sizes: list[int]
    ) -> None:
        """Doubts about the sexes or ages that are put together for each set of `people`."""
        codes, texts = table.distinct(column)
        sets, is_part = repeats.combined(table, people), ~np.array([*map(is_overall, texts)])[codes]
        if not is_part.any():
            return
        counts = np.nan_to_num(table.values(sizes[0])) if sizes else np.zeros(len(codes))
        parts = pd.Series(counts[is_part]).groupby([sets[is_part], codes[is_part]]).sum().unstack()
        parts = parts.sort_index(axis=1)
        names, size = [texts[code] for code in np.unique(codes[is_part])], parts.to_numpy()
        if len(gaps := np.argwhere(np.isnan(size))):
            row = table.rows[np.argmax(sets == parts.index[gaps[0, 0]])]
            whose = " ".join(table.grid.text(row, c) for c in people)
            more = f", and lacks {len(gaps) - 1:,} more such rows" * (len(gaps) > 1)
            self.doubts.append(
                f"has no row for {names[gaps[0, 1]]!r} in {whose!r}{more}, so those people are "
                "not counted"
            )
        is_half = np.isclose(2 * size, size.sum(axis=1, keepdims=True), rtol=0.002) & (size > 0)
        if len(halves := np.flatnonzero(is_half.all(axis=0))) == 1:
            self.doubts.append(
                f"{names[halves[0]]!r} is as large as the rest of {table.title(column)!r} "
                "together; if it is their total, its people count twice, so choose the rows with "
                "where="
            )

    def _check_order(self, groups: list[int]) -> None:
        if len(groups) != 1 or len(names := self.table.distinct(groups[0])[1]) < 2:
            return
        headings = [self.table.header(groups[0]), *surroundings.texts(self.table)]
        doubts = (group_order.doubt_from(heading, names) for heading in headings)
        self.doubts += islice(filter(None, doubts), 1)

    def _check_coverage(self, groups: list[int], healths: list[int]) -> None:
        """Doubts about a table that is for one sex, or whose health starts at a later age."""
        table = self._of("health", self.table)
        titles = [table.header(column) for column in healths]
        titles += [self._form.names.get("health", "")] if self._form else []
        late = [title for title in titles if LATER_AGE.search(title)]
        for column in (column for column in table.headers if column not in groups):
            kind, texts = dimension(table, column), table.distinct(column)[1]
            if kind == "age" and healths and len(texts) == 1 and _is_after_birth(texts[0]):
                late.append(f"{table.title(column)}: {texts[0]}")
            if kind == "sex" and (sex := only_sex(pd.Index(texts))):
                said = self.notes if column in self.part.where else self.doubts
                said.append(f"is for {sex}s only")
        if late:
            self.doubts.append(
                f"took {listing(late)} for health over a whole life, although it is not measured "
                "from birth"
            )

    def _check_scale(self, sizes: list[int]) -> None:
        """A title may say that the sizes are in thousands, but it may be about something else."""
        if not sizes or any(scale(self.table.header(column)) != 1 for column in sizes):
            return
        if long_form.scale_column(self.table) is not None:
            return
        if title := next(filter(SCALE.search, surroundings.texts(self.table)), None):
            self.doubts.append(
                f"says {title[:80]!r}, but the sizes are read as single people; if they are in "
                "thousands, put '(thousands)' in their header"
            )

    def _note_estimates(self, values: list[int]) -> None:
        grid, rows = self.table.grid, self.table.rows.tolist()
        cells = (grid.cell(row, column) for column in values for row in rows)
        if text := next(filter(None, map(grid.marks.annotated.get, cells)), None):
            self.notes.append(f"took only the estimate from cells such as {text!r}")

    def _note_unused(self, *dimensions: int | None, has_health: bool) -> None:
        table = self.table
        unused = [
            c
            for c in (long_form.without_bookkeeping(table) if self._form else table.headers)
            if c not in (*self.used, *dimensions, *self.part.where)
            and keys.role_of(table.headers[c]) != "row"
            and (table.headers[c] or (table.kinds(c) != EMPTY).any())
        ]
        fixed = [c for c in unused if self._form and len(table.distinct(c)[1]) == 1]
        self.part.where.update({c: table.distinct(c)[1] for c in fixed if WORD in table.kinds(c)})
        unused = [column for column in unused if column not in self.part.where]
        if unused:
            self.notes.append(f"the columns {table.describe(unused)} are not used")
        if not has_health and (rivals := [c for c in unused if _may_be_health(table, c)]):
            self.doubts.append(
                f"has no column headed as health, so {table.describe(rivals)} is not used, and "
                "welfare cannot be measured. If it is lifetime health, head it 'health'"
            )
        self.part = replace(self.part, table=table)


def _is_after_birth(age: str) -> bool:
    return bool(re.search(r"[1-9]", age)) and not BIRTH.fullmatch(age)


def _listed(names: Any) -> list[Any]:
    """Several columns are a list, or text with commas between them."""
    if isinstance(names, list | tuple | Mapping):
        return list(names)
    return [name.strip() for name in str(names).split(",")]


def _may_be_health(table: CellTable, column: int, least: float = 0) -> bool:
    values = table.values(column)
    return table.is_numeric(column) and bool(least < np.nanmedian(values) <= limits.LONGEST_LIFE)


def _overall_rows(table: CellTable, column: int, people: list[int]) -> CellTable:
    """For each set of `people`, its rows for both sexes or all ages, or else all of its rows."""
    codes, texts = table.distinct(column)
    rank = np.where([*map(is_overall, texts)], np.arange(len(texts)), len(texts))[codes]
    least = pd.Series(rank).groupby(repeats.combined(table, people)).transform("min")
    return table.only(rank == least.to_numpy())


def _at_birth(table: CellTable, is_birth: BoolArray, people: list[int]) -> CellTable:
    """The rows at birth, of which each set of `people` needs one."""
    codes = repeats.combined(table, people)
    if (lacking := ~np.isin(codes, codes[is_birth])).any():
        whose = " ".join(table.grid.text(table.rows[lacking.argmax()], c) for c in people)
        raise InputError(
            f"{table.grid.place}: has no row for {whose!r} at birth. Add one, or choose the rows "
            "with where=."
        )
    return table.only(is_birth)


def _over_sexes(values: "pd.Series[float]", how: str) -> "pd.Series[float]":
    """One value for each group, under the empty sex that stands for everyone."""
    by_group = values.groupby(level=0, sort=False).agg(how)
    return by_group.set_axis(pd.MultiIndex.from_product([by_group.index, [""]]))


def _references(table: CellTable, columns: list[int]) -> list[str]:
    """Headers say more than letters, and a published table's are clear."""
    return [
        table.header(c)
        if table.named(table.header(c), letters=False) == c
        else table.references([c])[0]
        for c in columns
    ]
