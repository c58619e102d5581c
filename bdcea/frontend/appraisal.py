"""The result that some entries describe, and the answers to the questions that they ask."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdcea.errors import InputError, collected_warnings, warn
from bdcea.frontend import entries as arguments
from bdcea.frontend.entries import Entries
from bdcea.inputs import labels
from bdcea.inputs.population import Population
from bdcea.readers.analysis_file import READING
from bdcea.readers.refusals import Choice
from bdcea.result import DCEA, dcea, load

SAVED_SUFFIX = ".bdcea"


def opened(entries: Entries, folder: Path) -> dict[str, Any]:
    """The entries with any saved result and population read, so that their groups are known."""
    ready, effects = dict(entries), arguments.path(entries["effects"], folder)
    if isinstance(effects, Path) and effects.suffix.lower() == SAVED_SUFFIX:
        for name in (key for key in ("costs", *READING, "rename", "note") if key in entries):
            raise InputError(
                f"{name}: is for reading a model's output, but {effects.name} is a saved result, "
                "which holds its draws already. Leave it out."
            )
        ready["effects"] = load(effects)
    if "population" in entries:
        ready["population"] = arguments.population(entries["population"], folder)
    return ready


def group_count(ready: Entries) -> int:
    """How many groups the opened entries have; 0 without a population."""
    people = ready.get("population", getattr(ready["effects"], "population", None))
    return len(people.groups) if isinstance(people, Population) else 0


def result_of(entries: Entries, folder: Path) -> DCEA:
    ready = opened(entries, folder)
    with arguments.asking_about("parameters"):  # Every other file is read before the analysis.
        if isinstance(saved := ready["effects"], DCEA):
            if (fixed := saved.programme_costs) is not None:
                paid = {name: 1 for name, total in fixed.items() if np.any(total)}
                arguments.warn_of_lost_keys("programme_costs", paid, ready.get("programme_costs"))
            result = saved.replace(**arguments.settings(ready, folder, saved.recipients))
        else:
            result = dcea(*arguments.outcomes(ready, folder), **arguments.settings(ready, folder))
    if "leave_out" not in ready:
        return result
    names = [given] if isinstance(given := ready["leave_out"], str) else given
    dropped = {
        result.strategies[labels.find(name, result.strategies, "leave_out: no strategy")]
        for name in labels.distinct(names, "leave_out")
    }
    kept = [name for name in result.strategies if name not in dropped]
    if len(kept) < 2:
        raise InputError("leave_out: would leave fewer than the two that a comparison needs.")
    return result.set_strategies(kept)


@contextmanager
def section(heading: str) -> Iterator[None]:
    """Start each error and warning with the heading under which it arose."""
    messages: list[str] = []
    try:
        with collected_warnings() as messages:
            yield
    except Choice as choice:
        choice.question = f"{heading} {choice.question}"
        raise
    except InputError as error:
        raise InputError(f"{heading} {error}") from error
    finally:
        for message in messages:
            warn(f"{heading} {message}")


def scenarios(result: DCEA, entries: Entries, folder: Path) -> dict[str, dict[str, Any]]:
    named = {}
    for name, changes in entries.get("scenarios", {}).items():
        with section(f"In scenario {name!r}:"):
            whole = _with_disease(changes, entries.get("recipients"))
            named[name] = arguments.settings(whole, folder, result.recipients)
    return named


def _with_disease(changes: Entries, base: Any) -> Entries:
    """A scenario that changes only the disease, or only its ages, keeps the other."""
    own, pair = changes.get("recipients"), {"disease", "ages"}
    if not (isinstance(own, dict) and isinstance(base, dict) and own.keys() & pair):
        return changes
    return {**changes, "recipients": {key: base[key] for key in base.keys() & pair} | own}


def severity(result: DCEA, asked: Entries, folder: Path) -> dict[str, pd.DataFrame]:
    """The tables `shortfall` and `severity_weighted`."""
    from bdcea.questions.severity import shortfall

    given = {**asked, "norms": arguments.table_source(asked.get("norms"), folder, "norms")}
    remaining = arguments.by_draw(asked["remaining_qalys"], folder, "remaining_qalys")
    if isinstance(remaining, pd.DataFrame):
        remaining = remaining.drop(columns="draw", errors="ignore")
        if remaining.shape[1] != 1:
            raise InputError(
                "remaining_qalys: the file needs one column, with a row for each draw."
            )
        given["remaining_qalys"] = remaining.iloc[:, 0].to_numpy()
    lost = shortfall(**given)
    if not labels.key(result.unit).startswith(("qaly", "quality")):
        warn(f"The severity weight is defined for QALYs, but the unit here is {result.unit!r}.")
    return {
        "shortfall": pd.DataFrame([lost.to_dict()]),
        "severity_weighted": result.severity_weighted(lost),
    }


def answers(result: DCEA, entries: Entries, folder: Path) -> dict[str, pd.DataFrame]:
    """A table for each of the sections `evppi`, `evsi` and `shortfall` that the entries have."""
    tables: dict[str, pd.DataFrame] = {}
    if "shortfall" in entries:
        with section("[shortfall]"):
            tables |= severity(result, entries["shortfall"], folder)
    if "evppi" in entries:
        with section("[evppi]"):
            tables["evppi"] = result.evppi(**entries["evppi"])
    if "evsi" in entries:
        with section("[evsi]"):
            tables["evsi"] = result.evsi(**entries["evsi"])
    return tables
