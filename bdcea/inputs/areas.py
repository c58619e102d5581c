"""Small areas, put into groups of equal population by a deprivation score."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.equity import slope
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import frames, labels

_PREFIXES = {4: "Q", 5: "Q", 10: "D"}
_FEWEST_TO_SEE_A_TOTAL, _MOST_TOTALS = 6, 20


class Grouped(NamedTuple):
    names: list[str]
    size: FloatArray
    health: FloatArray | None
    note: str


def grouped(
    table: Any, rank: str, size: str, health: str | None, groups: int, most_disadvantaged: object
) -> Grouped:
    if most_disadvantaged is None:
        raise InputError(
            f"most_disadvantaged: say which end of {rank!r} is the most disadvantaged: 'high', as "
            "for a deprivation score, or 'low', as for an IMD rank or an income. The wrong end "
            "reverses the answer."
        )
    end = checks.option(most_disadvantaged, "most_disadvantaged", ["high", "low"])
    count = checks.whole(groups, "groups", 2, limits.GROUPS)
    areas = _frame(table)
    score = _column(areas, rank, "rank") * (-1 if end == "high" else 1)
    people = _column(areas, size, "size")
    checks.require(people >= 0, people, f"size {size!r}", "it cannot be negative", _rows(areas))
    _warn_of_a_total(areas, people)
    if re.search("thousands|millions|000s", str(size), re.IGNORECASE):
        warn(f"population: {size!r} is read as single people. Multiply it out first.")

    lived_in = people > 0
    scores, pool = np.unique(score[lived_in], return_inverse=True)
    if len(scores) < count:
        raise InputError(
            f"groups: {count:,} groups need as many different values of {rank!r} among the areas "
            f"with people, and there are {len(scores):,}. Ask for fewer groups."
        )
    pooled = np.bincount(pool, people[lived_in])
    reached = np.append(0, pooled.cumsum())
    group_size = reached[-1] / count
    if pooled.max() > 2 * group_size:
        warn(
            f"population: {pooled.max() / reached[-1]:.0%} of the people have one value of "
            f"{rank!r}, so the groups that share them cannot be told apart. Use fewer groups, or "
            "smaller areas."
        )

    means = None
    if health is not None:
        levels = _column(areas, health, "health")
        rule = "lifetime health must be positive"
        checks.require((levels > 0) | ~lived_in, levels, f"health {health!r}", rule, _rows(areas))
        total = np.append(0, np.bincount(pool, (people * levels)[lived_in]).cumsum())
        means = np.diff(np.interp(np.arange(count + 1) * group_size, reached, total)) / group_size
        if slope.sii(means, np.ones(count)) < -TOLERANCE * means.mean():
            warn(
                f"population: health is higher where {rank!r} is {end}, which is taken to be the "
                f"most disadvantaged end ({means[0]:.4g} against {means[-1]:.4g}). Check "
                f"most_disadvantaged, and that more of {health!r} is better."
            )
    note = (
        f"The groups are {count:,} equal parts of the people of {len(areas):,} areas, ranked by "
        f"{checks.label(rank, 'rank')}, whose {end} end is the most disadvantaged."
    )
    names = [f"{_PREFIXES.get(count, 'Group ')}{number}" for number in range(1, count + 1)]
    return Grouped(names, np.full(count, group_size), means, note)


def _frame(table: Any) -> pd.DataFrame:
    table = frames.as_pandas(table)
    if isinstance(table, Mapping):
        try:
            table = pd.DataFrame(dict(table))
        except ValueError as error:
            raise InputError(f"table: needs columns of equal length ({error}).") from None
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"table: found {type(table).__name__}; it needs a DataFrame with a row for each area. "
            "For a file, pass bdcea.read_table(path)."
        )
    return table


def _column(areas: pd.DataFrame, column: object, role: str) -> FloatArray:
    headers = [labels.text(header) for header in areas.columns]
    at = labels.find(column, headers, f"{role}: the table has no column")
    if [*map(labels.key, headers)].count(labels.key(column)) > 1:
        raise InputError(f"{role}: the table has two columns called {headers[at]!r}.")
    return checks.finite(areas.iloc[:, at], f"{role} {headers[at]!r}", _rows(areas))


def _rows(areas: pd.DataFrame) -> checks.Axes:
    return [("row", None) if isinstance(areas.index, pd.RangeIndex) else ("area", areas.index)]


def _warn_of_a_total(areas: pd.DataFrame, people: FloatArray) -> None:
    """Published tables often have a row for the whole region among those of its areas."""
    largest = int(people.argmax())
    rest = people.sum() - people[largest]
    if len(people) >= _FEWEST_TO_SEE_A_TOTAL and abs(people[largest] - rest) < 1e-3 * rest:
        warn(
            f"population: the size{checks.place([largest], _rows(areas))} is that of all the other "
            "areas together. If that row is a total, leave it out, or its people count twice."
        )
        return
    large = areas.iloc[np.argsort(-people, kind="stable")[:_MOST_TOTALS]]
    names = [*large.index, *large.select_dtypes(exclude="number").to_numpy().ravel()]
    if totals := [name for name in names if re.search(r"(?i)\b(?:sub)?total\b", str(name))]:
        warn(
            f"population: took {listing(totals)} for areas. If those rows are totals, leave them "
            "out, or their people count twice."
        )
