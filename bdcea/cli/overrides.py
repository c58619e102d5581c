"""How flags change the entries of an `analysis.toml`, or the settings of a saved result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bdcea.cli.flags import entry, flag
from bdcea.errors import InputError
from bdcea.frontend import appraisal, typed
from bdcea.frontend.entries import SHARES, warn_of_lost_keys, warn_of_lost_steps
from bdcea.readers.analysis_file import TABLE_READING

_OF_RECIPIENTS = ("uptake", *SHARES)


def overridden(
    entries: Mapping[str, Any], flags: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    given = {name: entry(name, value) for name, value in flags.items() if value is not None}
    steps = {name: given.pop(name) for name in _OF_RECIPIENTS if name in given}
    counts, size = given.pop("recipients", None), given.pop("population_size", None)
    family = str(entries.get("welfare", "atkinson"))
    stale = (
        ("eta", "eta_grid") if given.get("welfare", family).casefold() != family.casefold() else ()
    )
    merged = {name: value for name, value in entries.items() if name not in stale} | given
    for key in ("parameters", "population"):
        options = {o: merged.pop(f"{key}_{o}") for o in TABLE_READING if f"{key}_{o}" in merged}
        if options:
            merged[key] = _with_options(merged.get(key), options, key)
    for name in given.keys() & entries.keys() & {"where", "columns", "rename", "programme_costs"}:
        warn_of_lost_keys(flag(name), entries[name], given[name])
    if size is not None:
        merged["population"] = _sized(merged.get("population"), size)
    ready = appraisal.opened(merged, folder)

    earlier, groups = ready.get("recipients"), appraisal.group_count(ready)
    if counts is not None:
        is_total = "shares" in steps or "disease" in steps
        text = " ".join(counts)
        eligible = (
            typed.total(text, "--recipients")
            if is_total
            else typed.people(text, groups, "--recipients")
        )
        if isinstance(earlier, dict):
            replaced = {"eligible", *steps, *_outdated(steps)}
            warn_of_lost_steps([name for name in earlier if name not in replaced])
        ready["recipients"] = {"eligible": eligible, **steps} if steps else eligible
    elif steps:
        if earlier is None and getattr(ready["effects"], "recipients", None) is None:
            raise InputError(
                f"--{next(iter(steps))}: needs --population, and --recipients to say how many "
                "people are eligible."
            )
        if not isinstance(earlier, dict):
            earlier = {} if earlier is None else {"eligible": earlier}
        warn_of_lost_keys("--uptake", earlier.get("uptake"), steps.get("uptake"))
        outdated = _outdated(steps)
        kept = {name: value for name, value in earlier.items() if name not in outdated}
        ready["recipients"] = kept | steps
    return ready


def _outdated(steps: Mapping[str, Any]) -> tuple[str, ...]:
    """The earlier keys of the recipients that new shares, or a new disease, take the place of."""
    return SHARES if "shares" in steps else ("shares",) if "disease" in steps else ()


def _with_options(entry: Any, options: dict[str, Any], key: str) -> dict[str, Any]:
    is_file = isinstance(entry, str | Path) and Path(entry).suffix
    table = {"file": entry} if is_file else entry
    if not isinstance(table, dict) or "file" not in table:
        raise InputError(f"--{key}-{next(iter(options))}: needs --{key} to name a file.")
    for name in sorted(options.keys() & {"where", "columns"}):
        warn_of_lost_keys(flag(f"{key}_{name}"), table.get(name), options[name])
    return table | options


def _sized(population: Any, size: list[str]) -> dict[str, Any]:
    table = {"builtin": population} if isinstance(population, str) else population
    if not isinstance(table, dict) or "builtin" not in table:
        raise InputError("--population-size: needs --population to name a built-in population.")
    return table | {"size": typed.sizes(" ".join(size), "--population-size")}
