"""The result that some entries describe, with the questions that they ask of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bdcea.analysis.plausibility import is_pounds
from bdcea.errors import InputError, warn
from bdcea.frontend import entries as arguments
from bdcea.frontend import typed
from bdcea.frontend.analysis_file import READING
from bdcea.frontend.entries import Entries
from bdcea.inputs import labels
from bdcea.inputs.population import Population
from bdcea.record.questions import QUESTIONS, asked_of, prefixed
from bdcea.result import DCEA, dcea, load
from bdcea.tables.settings import record_of

SAVED_SUFFIX = ".bdcea"
_CODES = {"€": ("eur",), "$": ("usd", "cad", "aud", "nzd", "dollar"), "₹": ("inr", "rupee")}


def opened(entries: Entries, folder: Path) -> dict[str, Any]:
    """The entries with any saved result and population read, so that their groups are known."""
    ready, effects = dict(entries), arguments.path(entries["effects"], folder)
    if isinstance(effects, Path) and effects.suffix.lower() == SAVED_SUFFIX:
        for name in (
            key for key in ("costs", "bootstrap", *READING, "rename", "note") if key in entries
        ):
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
            settings = arguments.settings(ready, folder, saved)
            result = saved.replace(**settings)
        else:
            outcomes = arguments.outcomes(ready, folder)
            result = dcea(*outcomes, **(settings := arguments.settings(ready, folder)))
        _check_currency([entries, settings], result)
    if "leave_out" in ready:
        result = _without(result, ready["leave_out"])
    if "pooled" in ready:
        result = result.pooled(ready["pooled"])
    return with_record(result, ready, folder)


def _without(result: DCEA, given: Any) -> DCEA:
    dropped = {
        result.strategies[labels.find(name, result.strategies, "leave_out: no strategy")]
        for name in labels.distinct([given] if isinstance(given, str) else given, "leave_out")
    }
    kept = [name for name in result.strategies if name not in dropped]
    if len(kept) < 2:
        raise InputError("leave_out: would leave fewer than the two that a comparison needs.")
    return result.set_strategies(kept)


def with_record(result: DCEA, entries: Entries, folder: Path) -> DCEA:
    """The result with the entries' questions, each in place of its own, and with their `about`."""
    asked = asked_of(result)
    if "runs" in entries:
        asked["scenarios"] = asked.get("scenarios", {}) | arguments.named_runs(entries, folder)
    for name in (name for name in QUESTIONS if name in entries):
        if entries[name] is False:
            asked.pop(name, None)
        elif QUESTIONS[name].by_name:
            named = _scenarios(result, entries[name], entries, folder)
            earlier = asked.get(name, {})
            for label in named.keys() & earlier.keys() if "runs" in entries else ():
                if "effects" in earlier[label] and "effects" not in named[label]:
                    named[label] = {"effects": earlier[label]["effects"], **named[label]}
            asked[name] = earlier | named
        else:
            with prefixed(f"[{name}]"):
                asked[name] = arguments.values(entries[name], QUESTIONS[name].arguments, folder)
            if asked[name].get("runs") is not None:
                asked[name]["runs"] = arguments.with_new_names(asked[name]["runs"], entries)
    _check_currency(asked, result)
    about: Any = (record_of(result)["about"] or {}) | entries.get("about", {})
    with arguments.asking_about("parameters"):
        return result.replace(questions=asked, about=about)


def _scenarios(result: DCEA, named: Entries, entries: Entries, folder: Path) -> dict[str, Any]:
    settings, recipients = {}, entries.get("recipients")
    for name, changes in named.items():
        with prefixed(f"In scenario {name!r}:"):
            settings[name] = arguments.settings(_with_disease(changes, recipients), folder, result)
            settings[name] |= arguments.run(changes, entries, folder)
    return settings


def _with_disease(changes: Entries, base: Any) -> Entries:
    """A scenario that changes only the disease, or only its ages, keeps the other."""
    own, pair = changes.get("recipients"), {"disease", "ages"}
    if not (isinstance(own, dict) and isinstance(base, dict) and own.keys() & pair):
        return changes
    return {**changes, "recipients": {key: base[key] for key in base.keys() & pair} | own}


def _check_currency(given: Any, result: DCEA) -> None:
    """Nothing is converted, so an amount that was typed in another currency would be misread."""
    own = result.currency.casefold()
    for text, sign in dict(_priced(given)).items():
        both = (own, sign.casefold())
        is_same = any(a in b or b.startswith(_CODES.get(a, ())) for a, b in (both, both[::-1]))
        if not is_same and not (is_pounds(own) and is_pounds(sign)):
            warn(
                f"currency: is {result.currency!r}, so {text!r} is taken to be in that, and is not "
                f"converted. If it is all in {sign}, give currency={sign!r}."
            )


def _priced(value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _priced(part)
    elif isinstance(value, typed.Written) and (sign := typed.currency_of(value)):
        yield value.text, sign
