"""The general population's survival and quality of life, by single year of age and by sex."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing
from bdcea.inputs import labels

_SEXES = {
    **dict.fromkeys(("female", "females", "f", "woman", "women"), "female"),
    **dict.fromkeys(("male", "males", "m", "man", "men"), "male"),
}
_ROUNDING = 0.01
"""How far a published table's deaths may be from its fall in survivors, as a share of them."""


class Norms(NamedTuple):
    """One sex's table, with a value for each year of age."""

    first_age: int
    alive: FloatArray
    """The survivors at the start of each year, and then at the end of the last."""
    deaths: FloatArray
    utility: FloatArray

    @property
    def last_age(self) -> int:
        """The last age that anyone reaches."""
        return self.first_age + int(np.flatnonzero(self.alive[:-1] > 0)[-1])


def by_sex(frame: pd.DataFrame) -> dict[str, Norms]:
    """Checked norms for "female" and "male". A table without `sex` serves for both."""
    table = frame.reset_index() if any(frame.index.names) else frame
    table = table.set_axis([labels.key(column) for column in table.columns], axis=1)
    columns = set(table.columns)
    has_deaths = "qx" in columns or {"lx", "dx"} <= columns
    if not ({"age", "utility"} <= columns and has_deaths and table.columns.is_unique):
        raise InputError(
            f"norms: has the columns {listing(frame.columns, 15)}. It needs `age`, `utility` and "
            "either `qx` or both `lx` and `dx`, once each, and may have `sex`."
        )
    if "sex" not in columns:
        return dict.fromkeys(("female", "male"), _one_sex(table, "norms"))
    sexes = table["sex"].map(lambda word: _SEXES.get(labels.key(word), ""))
    if (sexes == "").any():
        word = table["sex"][sexes == ""].iloc[0]
        raise InputError(f"norms: found the sex {listing([word])}; it needs 'female' or 'male'.")
    return {sex: _one_sex(table[sexes == sex], f"norms ({sex})") for sex in sexes.unique()}


def _one_sex(table: pd.DataFrame, name: str) -> Norms:
    ages = checks.finite(table["age"], f"{name} age")
    checks.require((ages >= 0) & (ages % 1 == 0), ages, f"{name} age", "it needs whole years")
    order = np.argsort(ages)
    ages = ages[order].astype(int)
    if len(gaps := np.flatnonzero(np.diff(ages) != 1)):
        raise InputError(
            f"{name}: age {ages[gaps[0]]} is followed by {ages[gaps[0] + 1]}; it needs one row "
            "for each single year of age."
        )
    axes = [("age", ages)]

    def column(header: str, low: float, high: float, rule: str) -> FloatArray:
        values = checks.finite(table[header].iloc[order], f"{name} {header}", axes)
        checks.require((values >= low) & (values <= high), values, f"{name} {header}", rule, axes)
        return values

    utility = column("utility", -1, 1, "it must be from −1 to 1")
    if not {"lx", "dx"} <= set(table.columns):
        risk = column("qx", 0, 1, "it is a probability, from 0 to 1")
        alive = np.append(1, np.cumprod(1 - risk))
        return Norms(int(ages[0]), alive, alive[:-1] * risk, utility)
    alive, deaths = (column(header, 0, np.inf, "it cannot be negative") for header in ("lx", "dx"))
    checks.require(alive[:1] > 0, alive, f"{name} lx", "the table must start with people", axes)
    alive = np.append(alive, max(alive[-1] - deaths[-1], 0))
    fits = np.abs(np.diff(alive) + deaths) <= _ROUNDING * alive[:-1] + 1e-4 * alive[0]
    checks.require(fits, deaths, f"{name} dx", "it must be the fall in lx over that year", axes)
    return Norms(int(ages[0]), alive, deaths, utility)
