"""From the entries of `analysis.toml` to the library's arguments.

An entry may also hold what it stands for, already made: a `Path`, which is then not taken to be
in the analysis's folder, a table, a `Population`, `Recipients` or a result.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea import checks
from bdcea.analysis import sources
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import baselines, labels, recipients
from bdcea.inputs.outcomes import NOTE
from bdcea.inputs.population import Population, altered
from bdcea.inputs.recipients import STEPS, Recipients
from bdcea.readers import parameters
from bdcea.readers.analysis_file import BACKSLASH, PLAIN_SETTINGS, READING, check_keys
from bdcea.readers.psa import read_psa

Entries = Mapping[str, Any]

NEED = ("eligible", "prevalence", "risk_factor")
SHARES = ("shares", "disease", "ages")
_RECIPIENTS = (*NEED, *SHARES, "eligibility", *STEPS, "fallback")


def path(value: Any, folder: Path) -> Any:
    if not isinstance(value, str):
        return value
    if any(ord(character) < 32 for character in value):
        raise InputError(f"The path {value!r} holds a line break or a tab. {BACKSLASH}")
    file = folder / (Path(value).expanduser() if value[:2] in ("~/", "~\\") else value)
    if "\\" in value and not os.path.lexists(file):  # Written on Windows, and run elsewhere.
        return folder / value.replace("\\", "/")
    return file


def by_draw(value: Any, folder: Path) -> Any:
    """A file here has a row for each draw, and a column for each group or strategy."""
    return parameters.read(path(value, folder)) if isinstance(value, str | Path) else value


def outcomes(entries: Entries, folder: Path) -> tuple[Any, Any]:
    """The arguments `effects` and `costs`."""
    effects, costs = path(entries["effects"], folder), entries.get("costs")
    if isinstance(effects, Path):
        is_sheet = isinstance(costs, str) and not Path(costs).suffix
        options = {name: entries[name] for name in READING if name in entries}
        table = read_psa(effects, costs=costs if is_sheet else path(costs, folder), **options)
    elif isinstance(effects, pd.DataFrame):
        table = effects.copy(deep=False)
    elif "note" in entries or "rename" in entries:
        row = {"effect": checks.number(effects, "effects"), "cost": checks.number(costs, "costs")}
        table = pd.DataFrame([row])
    else:
        effects, costs = (pd.Series(x) if isinstance(x, dict) else x for x in (effects, costs))
        return effects, costs
    if "note" in entries:
        table.attrs[NOTE] = str(entries["note"])
    return (_renamed(table, entries["rename"]) if "rename" in entries else table), None


def strategies_of(table: pd.DataFrame) -> list[str]:
    if "strategy" not in table:
        return ["Comparator", "Intervention"]
    return [labels.text(name) for name in table["strategy"].unique()]


def _renamed(table: pd.DataFrame, names: Any) -> pd.DataFrame:
    if not isinstance(names, dict):
        raise InputError('rename: needs the new name of each old one, as { V1 = "Usual care" }.')
    old = strategies_of(table)
    new = list(old)
    for name, replacement in names.items():
        new[labels.find(name, old, "rename: the outcomes have no strategy")] = replacement
    distinct = labels.distinct(new, "rename")
    if "strategy" in table:
        by_old = dict(zip(table["strategy"].unique(), distinct, strict=True))
        return table.assign(strategy=table["strategy"].astype(object).map(by_old))
    both = pd.concat(
        [
            table.assign(strategy=distinct[0], effect=0.0, cost=0.0),
            table.assign(strategy=distinct[1]),
        ],
        ignore_index=True,
    )
    both.attrs = table.attrs
    return both


def population(entry: Any, folder: Path) -> Population | None:
    if isinstance(entry, dict) and "builtin" in entry:
        check_keys(entry, ("builtin", "sex", "size", "name"), "[population]")
        builtin = Population.builtin(entry["builtin"], entry.get("sex", "all"), entry.get("size"))
        return altered(builtin, name=str(entry.get("name", builtin.name)))
    if isinstance(entry, dict):
        known = ("builtin", "size", "health", "groups", "ordered", "name")
        check_keys(entry, known, "[population]")
        return Population(**{"size": None, **entry, "health": by_draw(entry.get("health"), folder)})
    if isinstance(entry, str) and entry.casefold() not in baselines.names() and Path(entry).suffix:
        entry = path(entry, folder)
    return sources.read_population(entry)


def _recipients(entry: Any, folder: Path, earlier: Recipients | None) -> Any:
    """A table changes the `earlier` recipients key by key. Numbers alone replace them."""
    if not isinstance(entry, dict):
        if earlier is not None and not isinstance(entry, Recipients):
            warn_of_lost_steps([step for step in (*STEPS, "eligibility") if _is_set(earlier, step)])
        return entry
    check_keys(entry, _RECIPIENTS, "[recipients]")
    steps = {name: entry[name] for name in ("fallback",) if name in entry}
    for name in entry.keys() - {"fallback", "disease", "ages", "risk_factor"}:
        steps[name] = by_draw(entry[name], folder)
        if name in STEPS and isinstance(steps[name], dict):
            steps[name] = {each: by_draw(value, folder) for each, value in steps[name].items()}
    steps |= _published_need(entry)
    if earlier is None:
        return Recipients(**steps)
    if "prevalence" in steps:
        steps = {"eligible": None, "shares": None} | steps
    elif "eligible" in steps:
        is_total = isinstance(steps["eligible"], int | float)
        steps = {"prevalence": None, **({} if is_total else {"shares": None})} | steps
    return recipients.changed(earlier, **steps)


def _is_set(earlier: Recipients, step: str) -> bool:
    value = getattr(earlier, step)
    return not isinstance(value, int | float) or value != 1


def warn_of_lost_steps(steps: list[str]) -> None:
    if steps:
        warn(
            f"recipients: replaces all that was said of the recipients before, so {listing(steps)} "
            f"no longer {'applies' if len(steps) == 1 else 'apply'}. Give that again to keep it."
        )


def _published_need(entry: Entries) -> dict[str, Any]:
    for name, rival in (("disease", "shares"), ("risk_factor", "prevalence")):
        if name in entry and rival in entry:
            raise InputError(f"recipients: give `{name}` or `{rival}`, and not both.")
    if "ages" in entry and "disease" not in entry:
        raise InputError("ages: are those of a disease, so give `disease` too.")
    if not {"disease", "risk_factor"} & entry.keys():
        return {}
    from bdcea import diseases

    if "risk_factor" in entry:
        return {"prevalence": diseases.risk_factor(entry["risk_factor"])}
    return {"shares": diseases.shares(entry["disease"], age_range(entry.get("ages")))}


def age_range(ages: Any) -> Any:
    """A first age alone has no upper limit, as TOML cannot write None."""
    listed = [ages] if isinstance(ages, int | float) else ages
    return [*listed, None] if isinstance(listed, list) and len(listed) == 1 else listed


def settings(entries: Entries, folder: Path, earlier: Recipients | None = None) -> dict[str, Any]:
    """The settings that the entries give, as `dcea()` and `replace` take them."""
    given = {name: entries[name] for name in PLAIN_SETTINGS if name in entries}
    if "population" in entries:
        given["population"] = population(entries["population"], folder)
    if "recipients" in entries:
        given["recipients"] = _recipients(entries["recipients"], folder, earlier)
    if "parameters" in entries:
        given["parameters"] = path(entries["parameters"], folder)
    if "programme_costs" in entries:
        given["programme_costs"] = by_draw(entries["programme_costs"], folder)
    if (shares := entries.get("opportunity_cost_shares")) is not None:
        is_name = isinstance(shares, str) and not Path(shares).suffix
        given["opportunity_cost_shares"] = shares if is_name else by_draw(shares, folder)
    return given
