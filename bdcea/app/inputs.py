"""From what a visitor typed or uploaded to an analysis, and to the files that would repeat it.

Nothing typed is ever used as a path: names are looked up, and numbers are parsed.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import bdcea
from bdcea import InputError, Population, Recipients

NO_POPULATION, OWN_POPULATION = "none", "own"


@dataclass
class Inputs:
    """The same inputs twice: as arguments of `dcea()`, and as entries of `analysis.toml`."""

    arguments: dict[str, Any] = field(default_factory=dict)
    entries: dict[str, Any] = field(default_factory=dict)
    files: dict[str, bytes | Path] = field(default_factory=dict)

    def add(self, name: str, argument: Any, entry: Any = None) -> None:
        self.arguments[name], self.entries[name] = argument, argument if entry is None else entry

    def attach(self, file: Path) -> str:
        """Keep an upload, and give its path within the bundle."""
        name = f"{file.parent.parent.name}/{file.name}"
        self.files[name] = file
        return name


def example() -> Inputs:
    given = bdcea.examples.smoking()
    people, recipients, outcomes = given["population"], given["recipients"], given["effects"]
    tables = {
        "outcomes": outcomes,
        "parameters": given["parameters"].reset_index(),
        "prevalence": pd.DataFrame(recipients.prevalence, columns=people.groups),
        "uptake": pd.DataFrame(recipients.uptake, columns=people.groups),
    }
    names = {part: f"illustrative_smoking_{part}.csv" for part in tables}
    entries = {
        "note": outcomes.attrs["bdcea_note"],
        "effects": names["outcomes"],
        "parameters": names["parameters"],
        "wtp": given["wtp"],
        "population": {"builtin": "england", "size": people.size.tolist(), "name": people.name},
        "recipients": {"prevalence": names["prevalence"], "uptake": names["uptake"]},
    }
    written = (table.to_csv(index=False, lineterminator="\n") for table in tables.values())
    return Inputs(
        dict(given),
        entries,
        {name: text.encode() for name, text in zip(names.values(), written, strict=True)},
    )


def numbers(text: object, what: str) -> float | list[float]:
    """One number, or one for each group.

    >>> numbers("9000, 7500; 40%", "Eligible")
    [9000.0, 7500.0, 0.4]
    """
    words = re.split(r"[,;\s]+", str(text or "").strip(" ,;"))
    if not all(re.fullmatch(r"-?(?!0\d)(\d+\.?\d*|\.\d+)(e-?\d+)?%?", word) for word in words):
        raise InputError(
            f"{what}: found {str(text or '')[:80]!r}. Type one number, or one for each group "
            "between commas, with no thousands separators."
        )
    values = [float(word[:-1]) / 100 if word[-1] == "%" else float(word) for word in words]
    return values[0] if len(values) == 1 else values


def typed(effect: object, cost: object) -> Inputs:
    if not isinstance(effect, int | float) or not isinstance(cost, int | float):
        raise InputError("Type a number for both the extra effect and the extra cost.")
    inputs = Inputs()
    inputs.add("effects", effect)
    inputs.add("costs", cost)
    return inputs


class Upload(NamedTuple):
    outcomes: Path | None
    costs: Path | None
    parameters: Path | None
    sheet: str
    decimal: str
    columns: str


def uploaded(given: Upload) -> Inputs:
    if given.outcomes is None:
        raise InputError("Choose a file of costs and effects first.")
    pairs = [entry.split("=") for entry in re.split("[;,]", given.columns) if entry.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("Columns: type entries such as effect=QALYs; strategy=Regimen.")
    typed_options = {
        "sheet": given.sheet.strip(),
        "decimal": given.decimal,
        "columns": {left.strip(): right.strip() for left, right in pairs},
    }
    options: dict[str, Any] = {name: value for name, value in typed_options.items() if value}
    inputs = Inputs()
    table = bdcea.read_psa(given.outcomes, costs=given.costs, **options)
    inputs.add("effects", table, inputs.attach(given.outcomes))
    if given.costs:
        inputs.entries["costs"] = inputs.attach(given.costs)
    if given.parameters:
        inputs.add("parameters", given.parameters, inputs.attach(given.parameters))
    inputs.entries |= options
    return inputs


class Need(NamedTuple):
    """Who is eligible. `kind` says which of the other fields apply."""

    kind: str
    counts: str
    total: object
    shares: str
    codes: str
    risk_factor: str
    uptake: str


def add_people(inputs: Inputs, population: str, file: Path | None, need: Need) -> None:
    if population == NO_POPULATION:
        return
    if population != OWN_POPULATION:
        inputs.add("population", Population.builtin(population), population)
    elif file is None:
        raise InputError("Choose a population file, with the columns group, size and health.")
    else:
        inputs.add("population", file, inputs.attach(file))

    steps: dict[str, Any]
    if need.kind == "counts":
        steps = {"eligible": numbers(need.counts, "Eligible people")}
    elif need.kind == "risk":
        steps = {"prevalence": bdcea.diseases.risk_factor(need.risk_factor)}
    elif not isinstance(need.total, int | float):
        raise InputError("Type the total number of eligible people.")
    elif need.kind == "disease":
        steps = {"eligible": need.total, "shares": bdcea.diseases.shares(need.codes)}
        inputs.entries["note"] = steps["shares"].attrs["bdcea_note"]
    else:
        steps = {"eligible": need.total, "shares": numbers(need.shares, "Shares")}
    steps["uptake"] = numbers(need.uptake, "Uptake")
    entry = {name: x.to_dict() if isinstance(x, pd.Series) else x for name, x in steps.items()}
    inputs.add("recipients", Recipients(**steps), entry)
