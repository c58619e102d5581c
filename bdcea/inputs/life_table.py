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
from bdcea.inputs import age_bands, frames, labels

_HEADERS = {
    "start_age": (
        "startage",
        "agestart",
        "agefrom",
        "age",
        "ages",
        "ageband",
        "agegroup",
        "ageinterval",
    ),
    "end_age": ("endage", "ageend", "ageto"),
    "mortality_rate": ("mortalityrate", "deathrate", "mortality", "mx"),
    "quality": ("quality", "qualityoflife", "hrqlscore", "hrql", "hrqol", "qol", "utility", "eq5d"),
    "population": ("population", "size", "people"),
}
_TOTAL = re.compile("(?:all)?(?:persons|people)|all|both(?:sexes)?|total|overall")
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
        if role == "start_age" and len(found) > 1:  # Labels may stand beside the start ages.
            found = [name for name in found if labels.word(name) in headers[:4]]
        found = [_column(frame, columns[role])] if role in columns else found
        if role == "end_age" and not found:
            bands[role] = bands.get(role, np.nan)
        elif len(found) != 1:
            raise InputError(
                f"life table: needs one column for {role} and found {len(found)} among "
                f"{listing(frame.columns)}. Name it with columns={{{role!r}: ...}}."
            )
        elif role == "start_age" and any(isinstance(cell, str) for cell in frame[found[0]]):
            bands["start_age"], bands["end_age"] = _labelled_ages(frame[found[0]])
        else:
            bands[role] = _numbers(frame[found[0]], role)
            if role == "end_age":  # Only a group's last band is open; an earlier blank is unstated.
                is_last = bands["start_age"] == bands.groupby("group")["start_age"].transform("max")
                bands[role] = bands[role].mask(np.isinf(bands[role]) & ~is_last)
    _warn_of_totals(frame, keys)
    by_group = bands.groupby("group", sort=False)
    health = {group: _expectancy(str(group), rows) for group, rows in by_group}
    _warn_of_missing_bands(bands)
    return pd.DataFrame({"size": by_group["population"].sum(), "health": pd.Series(health)})


def _labelled_ages(column: "pd.Series[Any]") -> tuple[FloatArray, FloatArray]:
    """Each band's first and last age in completed years. A lone age, such as 5, gives no last."""
    texts = [labels.text(cell) for cell in column]
    written = [age_bands.ends(text) for text in texts]
    if None in written:
        row = written.index(None)
        raise InputError(
            f"life table, column {column.name!r}: found {texts[row][:60]!r} in row {row + 1}; it "
            "needs an age, or a band such as '1-4' or '85+'. Leave out any row for all ages."
        )
    start, end = np.array(written, float).T
    is_under = np.array([not re.search(r"(?<!\d)0+(?!\d)", text) for text in texts]) & (start == 0)
    is_range = (start < end) & np.isfinite(end) & ~is_under
    do_touch = is_range.any() and np.isin(end[is_range], start).mean() > 0.5  # As 5-10, 10-15.
    return start, np.where(start == end, np.nan, end - (is_under | (is_range & do_touch)))


def _warn_of_missing_bands(bands: pd.DataFrame) -> None:
    """A band with no stated end covers any that are missing after it, at its own death rate."""
    ages, lacking = np.unique(bands["start_age"]), {}
    for group, rows in bands.sort_values("start_age").groupby("group", sort=False):
        start, end = rows["start_age"].to_numpy(), rows["end_age"].to_numpy()
        others = np.setdiff1d(ages[ages > start[0]], start)
        is_stretched = np.isnan(end[start.searchsorted(others) - 1])
        if len(missing := others[is_stretched | (others >= end[-1])]):
            lacking[group] = missing
    if lacking:
        group, missing = next(iter(lacking.items()))
        more = (
            f" Bands are missing from {listing(list(lacking)[1:], 4)} too."
            if len(lacking) > 1
            else ""
        )
        warn(
            f"life table, group {group!r}: lacks the bands that other groups have from age "
            f"{', '.join(f'{age:g}' for age in missing[:8])}, so its health and its size may be "
            f"wrong.{more} Add those rows or, if its bands are wider, give each band's end_age."
        )


def _warn_of_totals(frame: pd.DataFrame, keys: list[Any]) -> None:
    for key in keys:
        names = frame[key].unique()
        if len(names) > 2 and (totals := [n for n in names if _TOTAL.fullmatch(labels.word(n))]):
            warn(
                f"life table: took {listing(totals)} for groups of their own. If those rows stand "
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
    # A band is written either as 0 to 4, in completed years, or as 0 to 5. NaN is an unstated end.
    slack = np.where(np.isnan(end[:-1]), 1, start[1:] - end[:-1])
    broken = ~np.isin(slack, (0, 1)) | (slack != slack[:1])
    end = np.where(np.isnan(end), np.inf, end)
    if broken.any():
        at = np.argmax(broken)
        band = f"that ends at {end[at]:g}" if np.isfinite(end[at]) else f"of {start[at]:g} and over"
        raise InputError(
            f"{where}: the band {band} is followed by one from "
            f"{start[at + 1]:g}; bands must meet, with no gap or overlap."
        )
    width = np.diff(start, append=end[-1] + (slack[0] if len(slack) else 1))
    if width[-1] <= 0 or (np.isinf(width[-1]) and rate[-1] < 1 / limits.MAGNITUDE):
        raise InputError(f"{where}: the last band needs a later end age, or a positive death rate.")
    if np.isfinite(width[-1]) and width[-1] / 2 * rate[-1] > _LONGEST_LAST_BAND:
        warn(
            f"{where}: the end age of its last band gives {width[-1] / 2:.3g} more years from age "
            f"{start[-1]:g}, but its death rate gives {1 / rate[-1]:.3g}. The end age is used; "
            "leave it out to use the death rate."
        )
    if np.isfinite(width[-1]) and 0 < width[-1] * rate[-1] < 1 / _LONGEST_LAST_BAND:
        warn(
            f"{where}: its last band ends at {end[-1]:g}, though at its death rate most people "
            "live longer. If the table stops early, add the later ages. If that band is open, give "
            "it no end."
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
