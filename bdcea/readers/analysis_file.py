"""`analysis.toml`: the arguments of `dcea()` in a file, with paths relative to it."""

import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea import checks
from bdcea.errors import InputError, unknown
from bdcea.inputs import baselines
from bdcea.inputs.outcomes import NOTE
from bdcea.inputs.population import Population, altered
from bdcea.inputs.recipients import STEPS, Recipients
from bdcea.readers import source, text
from bdcea.readers.psa import read_psa
from bdcea.readers.tables import read_parameter_table

FORMAT_VERSION = 1
_READING = ("sheet", "columns", "decimal")
_AS_THEY_ARE = (
    *("strategies", "comparator", "comparisons", "wtp", "wtp_grid", "opportunity_cost_threshold"),
    *("welfare", "eta", "eta_grid", "currency", "unit"),
)
_KEYS = (
    *("format_version", "note", "effects", "costs", *_READING),
    *(
        "population",
        "recipients",
        "programme_costs",
        "parameters",
        "opportunity_cost_shares",
        *_AS_THEY_ARE,
    ),
)
_RECIPIENTS = ("eligible", "shares", "prevalence", "eligibility", *STEPS, "fallback")


def load(path: object) -> tuple[dict[str, Any], Path]:
    """The file's entries, and the folder that its paths start from."""
    file = source.existing(path)
    with source.parsing(file, "TOML"):
        entries = tomllib.loads(text.utf8(file.read_bytes(), file.name).decode())
    _check_keys(entries, _KEYS, file.name)
    version = entries.pop("format_version", None)
    if version is None:
        raise InputError(f"{file.name}: needs the line format_version = {FORMAT_VERSION}.")
    if type(version) is not int or version != FORMAT_VERSION:
        raise InputError(
            f"{file.name}: has format_version {version!r}, but this bdcea reads "
            f"{FORMAT_VERSION}. If the file is newer, upgrade bdcea."
        )
    if "effects" not in entries:
        raise InputError(f"{file.name}: needs `effects`: a file, or a number.")
    return entries, file.parent


def _check_keys(table: Mapping[str, Any], known: Collection[str], where: str) -> None:
    for key in table:
        if key not in known:
            raise unknown(f"{where}: there is no key", key, known)


def arguments(entries: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The arguments of `dcea()`. An entry that is a `Path` is not taken to be in `folder`."""

    def file(value: Any) -> Any:
        return folder / Path(value).expanduser() if isinstance(value, str) else value

    def by_group(value: Any) -> Any:
        """A file here has a row for each draw and a column for each group."""
        if not isinstance(value, str):
            return value
        return read_parameter_table(file(value))

    found = {name: entries[name] for name in _AS_THEY_ARE if name in entries}
    found["effects"], found["costs"] = _outcomes(entries, file)
    found["parameters"] = file(entries.get("parameters"))
    if (shares := entries.get("opportunity_cost_shares")) is not None:
        is_file = isinstance(shares, str) and Path(shares).suffix
        found["opportunity_cost_shares"] = by_group(shares) if is_file else shares

    found["programme_costs"] = by_group(entries.get("programme_costs"))

    people = entries.get("population")
    if isinstance(people, dict) and "builtin" in people:
        _check_keys(people, ("builtin", "sex", "size", "name"), "population")
        builtin = Population.builtin(
            people["builtin"], people.get("sex", "all"), people.get("size")
        )
        people = altered(builtin, name=str(people.get("name", builtin.name)))
    elif isinstance(people, dict):
        _check_keys(
            people, ("builtin", "size", "health", "groups", "ordered", "name"), "population"
        )
        people = Population(**{"size": None, **people, "health": by_group(people.get("health"))})
    elif (
        isinstance(people, str)
        and people.casefold() not in baselines.names()
        and Path(people).suffix
    ):
        people = file(people)
    found["population"] = people

    found["recipients"] = given = entries.get("recipients")
    if isinstance(given, dict):
        _check_keys(given, _RECIPIENTS, "recipients")
        steps = {name: by_group(value) for name, value in given.items() if name != "fallback"}
        for name in (step for step in STEPS if isinstance(steps.get(step), dict)):
            steps[name] = {strategy: by_group(each) for strategy, each in steps[name].items()}
        found["recipients"] = Recipients(**steps, fallback=given.get("fallback"))
    return found


def _outcomes(entries: Mapping[str, Any], file: Any) -> tuple[Any, Any]:
    effects, costs = file(entries["effects"]), entries.get("costs")
    if isinstance(effects, Path):
        is_sheet = isinstance(costs, str) and not Path(costs).suffix
        options = {name: entries[name] for name in _READING if name in entries}
        table = read_psa(effects, costs=costs if is_sheet else file(costs), **options)
    elif "note" in entries:
        row = {"effect": checks.number(effects, "effects"), "cost": checks.number(costs, "costs")}
        table = pd.DataFrame([row])
    else:
        effects, costs = (pd.Series(x) if isinstance(x, dict) else x for x in (effects, costs))
        return effects, costs
    if "note" in entries:
        table.attrs[NOTE] = str(entries["note"])
    return table, None
