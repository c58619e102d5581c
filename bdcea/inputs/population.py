"""The general population, in groups."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NoReturn, Self

import numpy as np
import pandas as pd

from bdcea import checks, formats, limits, units
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, collected_warnings, listing
from bdcea.inputs import baselines, draw_labels, group_order, labels
from bdcea.inputs import characteristics as levels_of
from bdcea.inputs.baseline_tables import PUBLISHED, Published
from bdcea.inputs.by_group import ByGroup, by_group
from bdcea.inputs.characteristics import CHARACTERISTICS, RANKED, Characteristic
from bdcea.inputs.draw_labels import DrawLabels
from bdcea.types import Array, ByGroupLike, LazyTable, Table

_FROM_LIFE_TABLE = "Baseline health is quality-adjusted life expectancy, from a life table."


class Population:
    """Groups in order from the most to the least disadvantaged.

    Args:
        size: People in each group. A Series or a dict also names the groups.
        health: Lifetime health per person with current practice: one value per group, or
            draws × groups. Without it the gap measures work and the welfare measures are NaN.
        groups: The groups' names.
        ordered: False if the groups have no social order. Rank-based measures are then NaN. By
            default they have one, unless they have several characteristics.
        name: What summaries and reports call the population.
        characteristics: Each group's level of each, as `{"region": [...], "imd": [...]}`. Values
            may then be given by the levels of one, and `pooled()` merges the groups by one.
        ranked: The characteristics whose levels have a social order. A name or a list takes the
            levels as they first appear, most disadvantaged first. A dict gives their order, as
            `{"imd": ["Q1", "Q2", "Q3"]}`.

    >>> Population([3_000, 7_000], [64, 71], groups=["Manual", "Non-manual"], name="Town")
    <Population 'Town': 10,000 people in 2 groups>
    """

    _size: FloatArray
    _health: FloatArray | None
    _draws: "DrawLabels | None" = None
    """The labels of the draws of health, if it has any."""
    _characteristics: tuple[Characteristic, ...] = ()
    _varies_within: bool = False
    """Whether its groups were pooled from others that differed in outcomes or uptake."""
    _notes: tuple[str, ...]
    groups: tuple[str, ...]
    ordered: bool
    name: str | None

    def __init__(
        self,
        size: ByGroupLike,
        health: ByGroupLike | None = None,
        *,
        groups: Sequence[object] | Array | None = None,
        ordered: bool | None = None,
        name: str | None = None,
        characteristics: Mapping[str, Any] | pd.DataFrame | None = None,
        ranked: str | Sequence[str] | Mapping[str, Sequence[object]] | None = None,
    ) -> None:
        if not isinstance(ordered, bool | np.bool_ | None):
            raise InputError(f"population: ordered must be True or False, not {ordered!r}.")
        if isinstance(characteristics, Mapping | pd.DataFrame):
            characteristics = {
                str(n): _unless_row_numbers(x, groups) for n, x in characteristics.items()
            }
        size, health = (_unless_row_numbers(values, groups) for values in (size, health))
        sizes = by_group(size, "population size")
        if len(sizes.values) > 1:
            raise InputError("population size: needs one value per group, not draws.")
        count = sizes.values.shape[1]
        limits.check(count, limits.GROUPS, "population: number of groups")
        names = sizes.groups or tuple(f"Group {i + 1}" for i in range(count))
        if groups is not None:
            names = labels.distinct(groups, "population groups")
        known = levels_of.checked(characteristics, ranked, names)
        if groups is None and sizes.groups is None and known:
            joined = [*map(" ".join, zip(*(each.of_groups() for each in known), strict=True))]
            names = tuple(joined) if len({*map(labels.key, joined)}) == count else names
        sizes = sizes._replace(values=sizes.aligned(names, one_per_group=True), groups=names)
        sizes.require(sizes.values >= 1 / limits.MAGNITUDE, "each group needs people")

        levels, draws = None, None
        if health is not None:
            given = by_group(health, "population health")
            levels, draws = given.aligned(names, one_per_group=True), given.draws
            given.require(given.values >= 1 / limits.MAGNITUDE, "lifetime health must be positive")
        ordered = len(known) < 2 if ordered is None else ordered
        people, mean = sizes.values[0], None if levels is None else levels.mean(axis=0)
        if ordered:
            in_a_file = ", or name a file's `characteristics` in `columns`" * (len(known) > 1)
            remedy = f"If they have no order, pass ordered=False{in_a_file}."
            group_order.warn_if_doubtful(names, mean, remedy)
        for each in (each for each in known if each.ranked):
            by_level = None if mean is None else each.total(mean * people) / each.total(people)
            remedy = f"Give their order as ranked={{{each.name!r}: [...]}}."
            group_order.warn_if_doubtful(each.levels, by_level, remedy)
        vars(self).update(
            _size=sizes.values[0],
            _health=levels,
            _draws=draws,
            _characteristics=known,
            _varies_within=False,
            _notes=(),
            groups=names,
            ordered=bool(ordered),
            name=None if name is None else checks.label(name, "population name"),
        )

    @property
    def size(self) -> FloatArray:
        """People in each group."""
        return self._size.copy()

    @property
    def health(self) -> FloatArray | None:
        """Lifetime health by group, or draws × groups; None if it was not given."""
        if self._health is None:
            return None
        return np.array(self._health[0] if len(self._health) == 1 else self._health)

    @property
    def characteristics(self) -> dict[str, tuple[str, ...]]:
        """Each group's level of each characteristic."""
        return {each.name: each.of_groups() for each in self._characteristics}

    @property
    def ranked(self) -> dict[str, tuple[str, ...]]:
        """The levels of each ranked characteristic, from the most disadvantaged."""
        return {each.name: each.levels for each in self._characteristics if each.ranked}

    @classmethod
    def builtin(
        cls,
        name: str,
        sex: Literal["all", "female", "male"] = "all",
        size: ByGroupLike | None = None,
    ) -> Self:
        """A published population; `bdcea.populations()` lists them.

        Args:
            name: Such as `"england"`.
            sex: `"all"`, `"female"` or `"male"`.
            size: A total, split like the built-in, or the people by group. Give it for a local
                area, and for `"netherlands"` and `"india"`, whose sources have none.

        >>> Population.builtin("england", size=200_000).size
        array([40000., 40000., 40000., 40000., 40000.])
        """
        table = baselines.load(name, sex, size)
        population = cls(
            table.size,
            table.health,
            ordered=table.source.ordered,
            groups=table.source.groups,
            name=table.name,
        )
        source = table.source
        known = levels_of.checked(source.characteristics, source.ranked, source.groups)
        vars(population).update(_characteristics=known, _notes=table.notes)
        return population

    @classmethod
    def from_life_table(
        cls,
        table: Table,
        by: str | Sequence[str] = "group",
        *,
        columns: Mapping[str, str] | None = None,
        order: Sequence[object] | str | None = None,
        ordered: bool = True,
        name: str | None = None,
    ) -> Self:
        """Quality-adjusted life expectancy at birth for each group, by Sullivan's method.

        Args:
            table: A DataFrame or a file, with a row per group and age band and the
                columns `start_age`, `mortality_rate`, `quality`, `population` and optionally
                `end_age`. A last band without an end age is open.
            by: The column or columns that define a group. Several are joined by spaces.
            columns: The table's name for any of those five, as `{"quality": "eq5d_mean"}`.
            order: The groups from most to least disadvantaged, or `"health"` to sort them by the
                result. By default one `by` column keeps the table's order, and several, which
                imply no order, are sorted by health.
            ordered: False if the groups have no social order.
            name: What summaries and reports call the population.
        """
        from bdcea.inputs import life_table

        expectancies = life_table.expectancies(table, by, columns or {})
        if order is None and not isinstance(by, str) and len(by) > 1:
            order = "health"
        notes = [_FROM_LIFE_TABLE]
        if isinstance(order, str):
            checks.option(order, "order", ["health"])
            expectancies = expectancies.sort_values("health", kind="stable")
            notes.append("The groups are ranked by their health, not by a measure of disadvantage.")
        elif order is not None:
            expectancies = expectancies.iloc[
                np.argsort(labels.group_order(order, list(expectancies.index), "order"))
            ]
        population = cls(expectancies["size"], expectancies["health"], ordered=ordered, name=name)
        vars(population).update(_notes=tuple(notes))
        return population

    @classmethod
    def from_areas(
        cls,
        table: pd.DataFrame | Array | LazyTable,
        *,
        rank: str,
        size: str,
        health: str | None = None,
        groups: int = 5,
        most_disadvantaged: Literal["high", "low"] | None = None,
        name: str | None = None,
    ) -> Self:
        """Groups of equal population, made from small areas in order of a deprivation score.

        An area that straddles two groups is shared between them. Areas with the same score are
        pooled first, so the order of the rows does not matter.

        Args:
            table: A DataFrame with a row for each area.
            rank: The column of the score or rank by which to order the areas.
            size: The column of their people.
            health: The column of their lifetime health per person. A group has its people's mean.
            groups: How many groups to make. Five are `Q1` to `Q5`, and ten are `D1` to `D10`.
            most_disadvantaged: Required: `"high"` if a high value of `rank` is the most
                disadvantaged, as for an IMD score, and `"low"` for an IMD rank or an income.
            name: What summaries and reports call the population.

        >>> wards = pd.DataFrame({"score": [9, 40], "people": [300, 100], "qale": [72, 60]})
        >>> Population.from_areas(
        ...     wards, rank="score", size="people", health="qale", groups=2,
        ...     most_disadvantaged="high",
        ... ).health
        array([66., 72.])
        """
        from bdcea.inputs import areas

        grouped = areas.grouped(table, rank, size, health, groups, most_disadvantaged)
        with collected_warnings():  # The score settles the order, even if health dips on the way.
            population = cls(grouped.size, grouped.health, groups=grouped.names, name=name)
        vars(population).update(_notes=(grouped.note,))
        return population

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Population cannot be changed; build another.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Population) or not draw_labels.same(self._draws, other._draws):
            return False
        names = (vars(self).keys() | vars(other).keys()) - {"_draws", "_characteristics"}
        return self._characteristics == other._characteristics and all(
            np.array_equal(getattr(self, name), getattr(other, name)) for name in names
        )

    def __hash__(self) -> int:
        return hash((self.groups, self.name))

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        people = formats.count(self._size.sum(), "person")
        return f"<Population{name}: {people} in {formats.count(len(self.groups), 'group')}>"


def health_by_draw(population: Population) -> FloatArray | None:
    """Lifetime health as [draw, group], not copied; None if it was not given."""
    return population._health


def notes(population: Population) -> tuple[str, ...]:
    """The caveats that came with the population."""
    return population._notes


def characteristics_of(population: Population) -> tuple[Characteristic, ...]:
    return population._characteristics


def varies_within(population: Population) -> bool:
    return population._varies_within


def for_each_group(quantity: ByGroup, population: Population, *, adds: bool = False) -> ByGroup:
    """A quantity that may be given by levels. One that `adds` up is shared out per head."""
    size = population._size if adds else None
    return levels_of.for_each_group(quantity, population.groups, population._characteristics, size)


def adds_to_health(population: Population, unit: str) -> bool:
    """Whether an effect in this unit can be added to the population's baseline health.

    A baseline that the user gave is taken to be in the effect's unit, unless that counts events.
    """
    return units.is_years(unit) or not (health_measure(population) or units.counts_events(unit))


def in_unit(population: Population | None, unit: str) -> Population | None:
    """The population without its health, if an effect in this unit cannot be added to that."""
    if population is None or population._health is None or adds_to_health(population, unit):
        return population
    return altered(population, _health=None)


def altered(population: Population, **attributes: object) -> Population:
    """A copy, caveats and all, with some attributes replaced by values known to be sound."""
    changed = copy.copy(population)
    if "_health" in attributes:
        attributes.setdefault("_draws", None)
    if isinstance(name := attributes.get("name"), str):
        attributes["name"] = checks.label(name, "population name")
    vars(changed).update(attributes)
    return changed


def with_mean_health(population: Population) -> Population:
    health = population._health
    if health is None or len(health) == 1:
        return population
    return altered(population, _health=health.mean(axis=0, keepdims=True))


def in_england(population: Population) -> bool:
    """Whether its name or its built-in baseline says that a population is in England."""
    english = (
        table.source for name, table in PUBLISHED.items() if name in ("england", "england_2015")
    )
    notes = " ".join(population._notes)
    return (population.name or "").casefold().startswith("england") or any(
        s in notes for s in english
    )


def is_abroad(population: Population | None) -> bool:
    """Whether it is known to be outside the United Kingdom, as only a built-in one can be."""
    table = published(population) if population else None
    return table is not None and not table.in_uk


def published(population: Population) -> Published | None:
    """The built-in table from which a population's health comes, as its notes say."""
    opening = population._notes[:1]
    return next((t for t in PUBLISHED.values() if opening == (baselines.health_note(t),)), None)


def health_measure(population: Population) -> str | None:
    """What the baseline health is, if it came with a population; None if the user gave it."""
    if table := published(population):
        return table.measure
    return "Quality-adjusted life expectancy" if _FROM_LIFE_TABLE in population._notes else None


def health_draw_labels(population: Population) -> "DrawLabels | None":
    return population._draws


def annotated(
    population: Population, caveats: tuple[str, ...], draws: "DrawLabels | None", varies: bool
) -> Population:
    """A copy with these caveats, these labels for its draws of health, and `varies_within`."""
    return altered(population, _notes=caveats, _draws=draws, _varies_within=varies)


def with_health(population: Population, health: FloatArray) -> Population:
    """A copy with other, unlabelled draws of health, as [draw, group]."""
    return altered(population, _health=health)


def is_plain(frame: pd.DataFrame) -> bool:
    """Whether a table has a `size`, and no other column that may say more of its groups."""
    table = frame.set_axis([labels.key(column) for column in frame.columns], axis=1)
    if "size" not in table or not table.columns.is_unique:
        return False
    if CHARACTERISTICS in frame.attrs:
        return True
    if "health" in table and any(isinstance(cell, str) for cell in table["health"]):
        return False
    others = set(table.columns) - {"group", "size", "health"}
    return not others or ("group" in table and table["group"].is_unique and "health" in table)


def from_frame(
    frame: pd.DataFrame, name: str | None = None, notes: Sequence[str] = ()
) -> Population:
    """A population from a table with `size`, and optionally `group`, `health` and labels."""
    table = frame.set_axis([labels.key(column) for column in frame.columns], axis=1)
    titles = dict(zip(table.columns, map(labels.text, frame.columns), strict=True))
    notes, named = list(notes), [*map(labels.key, frame.attrs.get(CHARACTERISTICS, ()))]
    if "group" in table:
        table = table.set_index("group")
    if (total := group_order.total_row(table["size"])) is not None:
        notes.append(f"Left out {labels.text(table.index[total])!r}, the total of the groups.")
        table = table.iloc[np.arange(len(table)) != total]
    others = [column for column in table.columns if column not in ("size", "health")]
    used = [c for c in others if c in named or levels_of.look_like_levels(table[c].tolist())]
    if unused := [column for column in others if column not in used]:
        notes.append(f"The columns {listing(unused)} are not used.")
    people = Population(
        table["size"],
        table.get("health"),
        ordered=len(used if RANKED in frame.attrs else named) < 2,
        name=name,
        characteristics={titles[column]: table[column].tolist() for column in used},
        ranked=frame.attrs.get(RANKED),
    )
    return altered(people, _notes=tuple(map(checks.printable, notes)))


def _unless_row_numbers(value: Any, groups: object) -> Any:
    """A table's own row numbers name no group: its rows define the population, in their order."""
    if not isinstance(value, pd.Series):
        return value
    rows = groups.index if isinstance(groups, pd.Series) else pd.RangeIndex(len(value))
    return value.to_numpy() if value.index.equals(rows) else value
