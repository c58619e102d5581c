"""The built-in populations, for one sex or both, and at any size."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.errors import InputError
from bdcea.inputs.baseline_tables import HEALTHY_LIFE, PUBLISHED, Published
from bdcea.inputs.by_group import by_group

HEAD_COUNT = "The number of people"
"""How the note on a population's size begins."""
STRONGER_WEIGHTS = (
    "Healthy life expectancy has about twice the gradient of quality-adjusted life expectancy, so "
    "the same η gives much stronger weights."
)


class Baseline(NamedTuple):
    name: str
    source: Published
    size: FloatArray
    health: FloatArray
    notes: tuple[str, ...]


def names() -> list[str]:
    return list(PUBLISHED)


def health_note(table: Published) -> str:
    return f"Baseline health is {table.measure.lower()}, {table.years} ({table.source})."


def load(name: str, sex: str = "all", size: Any = None) -> Baseline:
    name = checks.option(name, "population (a built-in name, or a file)", PUBLISHED)
    table, sex = PUBLISHED[name], checks.option(sex, "sex", ["all", "female", "male"])
    notes = [health_note(table)]
    if sex in table.health:
        health = np.array(table.health[sex])
    elif sex == "all":
        health = np.mean(list(table.health.values()), axis=0)
        notes.append("The source gives each sex alone, so health is the mean of the two.")
    else:
        raise InputError(f"sex: {name!r} is published for both sexes together; use sex='all'.")
    if table.measure == HEALTHY_LIFE:
        notes.append(STRONGER_WEIGHTS)
    notes += table.caveats
    if size is None and table.people is None:
        raise InputError(
            f"population: the source of {name!r} does not say how many people it has, so give its "
            f'size: Population.builtin({name!r}, size=...) in Python, or builtin = "{name}" and '
            "size = ... under [population] in analysis.toml."
        )

    count, equal = len(table.groups), not isinstance(table.people, tuple)
    people = np.array(table.people or 1, dtype=float) * (np.full(count, 1 / count) if equal else 1)
    split = "split equally among the groups" if equal else "by group"
    title = table.title if sex == "all" else f"{table.title}, {sex}"
    if size is None:
        notes.append(f"{HEAD_COUNT} is from {table.people_source}, {split}.")
        if sex != "all":
            people /= 2
            notes.append("Each sex is taken to be half of the people.")
    else:
        given = by_group(size, "size")
        given.require(given.values > 0, "it must be a positive number of people")
        local = given.aligned(table.groups)
        people = local * (people / people.sum() if given.for_all else 1)
        title += "" if table.people is None else ", resized"
        notes.append(
            f"{HEAD_COUNT} was given{', and ' + split if given.for_all else ' by group'}; "
            "each group's health is the published one."
        )
    return Baseline(title, table, people.round(6), health, tuple(notes))


def populations() -> pd.DataFrame:
    """The built-in populations, with their measure, years, source and caveats.

    `size` is missing where the source gives none, and `Population.builtin` then needs it.

    >>> populations().loc["scotland", "stratifier"]
    'SIMD quintile'
    """
    rows = []
    for name, table in PUBLISHED.items():
        sized = table.people is not None
        baseline = load(name, size=None if sized else 1)
        notes = baseline.notes[1:] if sized else (*baseline.notes[1:-1], "Its size must be given.")
        rows.append(
            {
                "stratifier": table.stratifier,
                "groups": len(table.groups),
                "size": round(baseline.size.sum()) if sized else None,
                "measure": table.measure,
                "years": table.years,
                "source": table.source,
                "notes": " ".join(notes),
            }
        )
    return pd.DataFrame(rows, pd.Index(names(), name="name")).astype({"size": "Int64"})
