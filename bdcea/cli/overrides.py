"""How flags change the entries of an `analysis.toml`, or the settings of a saved result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bdcea.cli.flags import OF_RECIPIENTS, flag
from bdcea.errors import InputError
from bdcea.frontend import appraisal
from bdcea.frontend.analysis_file import TABLE_READING
from bdcea.frontend.entries import NEED, SHARES, warn_of_lost_keys, warn_of_lost_steps
from bdcea.record.questions import QUESTIONS


def overridden(
    entries: Mapping[str, Any], flags: Mapping[str, Any], folder: Path
) -> dict[str, Any]:
    """`flags` has the entry of each flag that was given."""
    given = dict(flags)
    steps = {step: given.pop(name) for name, step in OF_RECIPIENTS.items() if name in given}
    counts, size = given.pop("recipients", None), given.pop("population_size", None)
    family = str(entries.get("welfare", "atkinson"))
    stale = (
        ("eta", "eta_grid") if given.get("welfare", family).casefold() != family.casefold() else ()
    )
    merged = {name: value for name, value in entries.items() if name not in stale} | given
    for key in ("parameters", "population", "runs"):
        options = {o: merged.pop(f"{key}_{o}") for o in TABLE_READING if f"{key}_{o}" in merged}
        if options:
            merged[key] = _with_options(merged.get(key), options, key)
    for name in (name for name in given if name in entries and name != "arms"):
        if name in (*QUESTIONS, "about", "bootstrap"):
            merged[name] = (entries[name] or {}) | given[name]
        else:
            warn_of_lost_keys(flag(name), entries[name], given[name])
    options = {o: merged.pop(f"one_way_{o}") for o in TABLE_READING if f"one_way_{o}" in merged}
    if options:
        asked = merged.get("one_way") or {}
        merged["one_way"] = asked | {"runs": _with_options(asked.get("runs"), options, "one_way")}
    if size is not None:
        merged["population"] = _sized(merged.get("population"), size)
    ready = appraisal.opened(merged, folder)

    earlier = ready.get("recipients")
    if isinstance(counts, dict):
        steps, counts = {**counts, **steps}, None
    if counts is not None:
        if isinstance(earlier, dict):
            replaced = {"eligible", *steps, *_outdated(steps)}
            warn_of_lost_steps([name for name in earlier if name not in replaced])
        ready["recipients"] = {"eligible": counts, **steps} if steps else counts
    elif steps:
        has_need = steps.keys() & {*NEED, "outcomes"} or getattr(
            ready["effects"], "recipients", None
        )
        if earlier is None and not has_need:
            raise InputError(
                f"{flag(next(n for n in flags if n in (*OF_RECIPIENTS, 'recipients')))}: needs "
                "--population, and --recipients to say how many people are eligible."
            )
        if not isinstance(earlier, dict):
            earlier = {} if earlier is None else {"eligible": earlier}
        for name, step in OF_RECIPIENTS.items():
            warn_of_lost_keys(flag(name), earlier.get(step), steps.get(step))
        outdated = _outdated(steps)
        kept = {name: value for name, value in earlier.items() if name not in outdated}
        ready["recipients"] = kept | steps
    return ready


def _outdated(steps: Mapping[str, Any]) -> tuple[str, ...]:
    """The earlier keys of the recipients that a new need, shares or disease take the place of."""
    if steps.keys() & {"prevalence", "risk_factor", "outcomes"}:
        return (*NEED, *SHARES, "sample_size")
    return SHARES if "shares" in steps else ("shares",) if "disease" in steps else ()


def _with_options(entry: Any, options: dict[str, Any], key: str) -> dict[str, Any]:
    is_file = isinstance(entry, str | Path) and Path(entry).suffix
    table = {"file": entry} if is_file else entry
    if not isinstance(table, dict) or "file" not in table:
        raise InputError(
            f"{flag(f'{key}_{next(iter(options))}')}: needs {flag(key)} to name a file."
        )
    for name in sorted(options.keys() & {"where", "columns"}):
        warn_of_lost_keys(flag(f"{key}_{name}"), table.get(name), options[name])
    return table | options


def _sized(population: Any, size: float | list[float]) -> dict[str, Any]:
    table = {"builtin": population} if isinstance(population, str) else population
    if not isinstance(table, dict) or "builtin" not in table:
        raise InputError("--population-size: needs --population to name a built-in population.")
    return table | {"size": size}
