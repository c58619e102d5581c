"""Quality-adjusted life expectancy from an abridged life table, by Sullivan's method."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing, unknown, warn
from bdcea.inputs import frames, labels

_HEADERS = {
    "start_age": ("startage", "agestart", "agefrom", "age"),
    "end_age": ("endage", "ageend", "ageto"),
    "mortality_rate": ("mortalityrate", "deathrate", "mortality", "mx"),
    "quality": ("quality", "qualityoflife", "hrqlscore", "hrql", "hrqol", "qol", "utility", "eq5d"),
    "population": ("population", "size", "people"),
}
_WHOLE = re.compile("(?:all)?(?:persons|people)|all|both(?:sexes)?|total|overall")
_LONGEST_LAST_BAND = 2
"""The years from a last band's end age may be this many times those from its death rate."""


def quality_adjusted_expectancy(width: FloatArray, rate: FloatArray, quality: FloatArray) -> float:
    """Years of full health expected by a newborn. An open last band has infinite width.

    >>> quality_adjusted_expectancy(np.array([10, np.inf]), np.array([0, 0.1]), np.array([1, 0.5]))
    15.0
    """
    span, deaths = width[:-1], width[:-1] * rate[:-1]
    dying = np.minimum(deaths / (1 + deaths / 2), 1)
    alive = np.append(1, np.cumprod(1 - dying))
    last = 1 / rate[-1] if np.isinf(width[-1]) else width[-1] / 2
    return float((alive * np.append(span * (1 - dying / 2), last)) @ quality)


def expectancies(table: Any, by: str | Sequence[str], columns: Mapping[str, str]) -> pd.DataFrame:
    """`size` and `health` by group, in order of first appearance."""
    frame = _frame(table)
    keys = [_column(frame, name) for name in ([by] if isinstance(by, str) else by)]
    if not keys or frame[keys].isna().to_numpy().any():
        raise InputError("life table: every row needs a group, in the columns that `by` names.")
    bands = pd.DataFrame({"group": [" ".join(map(labels.text, r)) for r in frame[keys].to_numpy()]})
    for role in columns:
        checks.option(role, "columns", _HEADERS)
    for role, headers in _HEADERS.items():
        found = [column for column in frame.columns if labels.word(column) in headers]
        found = [_column(frame, columns[role])] if role in columns else found
        if role == "end_age" and not found:
            bands[role] = np.inf
        elif len(found) != 1:
            raise InputError(
                f"life table: needs one column for {role} and found {len(found)} among "
                f"{listing(frame.columns)}. Name it with columns={{{role!r}: ...}}."
            )
        else:
            bands[role] = _numbers(frame[found[0]], role)
    _warn_of_wholes(frame, keys)
    by_group = bands.groupby("group", sort=False)
    health = {group: _expectancy(str(group), rows) for group, rows in by_group}
    return pd.DataFrame({"size": by_group["population"].sum(), "health": pd.Series(health)})


def _warn_of_wholes(frame: pd.DataFrame, keys: list[Any]) -> None:
    for key in keys:
        names = frame[key].unique()
        if len(names) > 2 and (wholes := [n for n in names if _WHOLE.fullmatch(labels.word(n))]):
            warn(
                f"life table: took {listing(wholes)} for groups of their own. If those rows stand "
                "for the others together, leave them out, or their people count twice."
            )


def _frame(table: Any) -> pd.DataFrame:
    if isinstance(table, str | os.PathLike):
        from bdcea.readers.tables import read_table

        return read_table(table)
    table = frames.as_pandas(table)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"life table: needs a DataFrame or a path, not {type(table).__name__}.")
    return table


def _column(frame: pd.DataFrame, name: str) -> Any:
    found = [column for column in frame.columns if labels.word(column) == labels.word(name)]
    if len(found) != 1:
        raise unknown("life table: has no single column", name, map(str, frame.columns))
    return found[0]


def _numbers(column: "pd.Series[Any]", role: str) -> FloatArray:
    name, axes = f"life table, column {column.name!r}", [("row", None)]
    is_open = (column.isna() | column.isin([np.inf])).to_numpy() & (role == "end_age")
    values = checks.finite(column.mask(is_open, 0), name, axes)
    if role == "quality":
        checks.require(np.abs(values) <= 1, values, name, "full health is 1", axes)
    elif role == "mortality_rate":
        rule = "it is deaths per person-year, not per 1,000 or 100,000"
        checks.require((values >= 0) & (values <= 2), values, name, rule, axes)
    else:
        checks.require(values >= 0, values, name, "it cannot be negative", axes)
    return np.where(is_open, np.inf, values)


def _expectancy(group: str, rows: pd.DataFrame) -> float:
    rows = rows.sort_values("start_age")
    start, end, rate, quality = (rows[role].to_numpy() for role in list(_HEADERS)[:4])
    where = f"life table, group {group!r}"
    if (np.diff(start) == 0).any():
        raise InputError(
            f"{where}: has two bands from age {start[np.argmin(np.diff(start))]:g}. "
            "Add the column that tells them apart to `by`."
        )
    # A band is written either as 0 to 4, in completed years, or as 0 to 5.
    slack = np.where(np.isinf(end[:-1]), 1, start[1:] - end[:-1])
    broken = ~np.isin(slack, (0, 1)) | (slack != slack[:1])
    if broken.any():
        at = np.argmax(broken)
        raise InputError(
            f"{where}: the band that ends at {end[at]:g} is followed by one from "
            f"{start[at + 1]:g}; bands must meet, with no gap or overlap."
        )
    width = np.diff(start, append=end[-1] + (slack[0] if len(slack) else 1))
    if width[-1] <= 0 or (np.isinf(width[-1]) and rate[-1] < 1 / limits.MAGNITUDE):
        raise InputError(f"{where}: the last band needs a later end age, or a positive death rate.")
    if np.isfinite(width[-1]) and width[-1] / 2 * rate[-1] > _LONGEST_LAST_BAND:
        warn(
            f"{where}: the end age of its last band gives {width[-1] / 2:.3g} more years from age "
            f"{start[-1]:g}, but its death rate gives {1 / rate[-1]:.3g}. The end age is used; "
            "leave "
            "it out to use the death rate."
        )
    if np.isinf(width[-1]) and start[-1] + 1 / rate[-1] > limits.LONGEST_LIFE:
        warn(
            f"{where}: its last band is open, so those aged {start[-1]:g} live {1 / rate[-1]:,.0f} "
            "more years on average. If the table stops early, add the later ages."
        )
    if rate[-1] == 1 and (width[:-1] > 1).any():
        warn(
            f"{where}: its last death rate is exactly 1, as a probability of dying (qx) is. It "
            "needs deaths per person-year (mx), which for a band of five years is far lower."
        )
    if start[0] != 0:
        warn(f"{where}: starts at age {start[0]:g}, so its health is not from birth.")
    return quality_adjusted_expectancy(width, rate, quality)
