"""Errors and warnings in the terms of flags, or of the keys of `analysis.toml`."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bdcea.cli.flags import WITH_OWN_FILE, entry, flag, spelled
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.frontend import toml_text
from bdcea.frontend.analysis_file import TABLE_READING
from bdcea.frontend.entries import FileChoice, FileFault
from bdcea.frontend.wording import InterfaceTerms
from bdcea.readers.refusals import Options

_EACH_ARM = r"\{'Usual care': 'a\.csv', 'Drug': 'b\.csv'\}"
_BOOTSTRAP = r"bdcea\.bootstrap\([^()]*\)"
_RUNS, _ONE_WAY = r"scenarios\(bdcea\.read_runs\(\.\.\.\)\)", r"one_way\(runs=\.\.\.\)"
_IN_FLAGS = {
    _RUNS: "--runs FILE",
    _ONE_WAY: "--one-way runs=FILE",
    _BOOTSTRAP: "bdcea run FILE --bootstrap arm=COLUMN effect=COLUMN cost=COLUMN",
    r"with missing='drop'": "with --bootstrap missing=drop",
    _EACH_ARM: "bdcea run --arm Usual=a.csv --arm Drug=b.csv",
    r"Pass a total, counts by group, or Recipients\(\.\.\.\)": "Give --recipients a total, or "
    "counts by group such as 9000,7500,6000,5000,4000",
    r"(?:pass )?Recipients\(total, shares=\.\.\.\)": "a total with --shares or --disease",
    r"give its size: Population\.builtin\(.*": "give --population-size.",
    r"with set_strategies\(\)": "with --leave-out",
    r"pass ordered=False": "write ordered = false under [population] in an analysis.toml",
    r"so `eligible` must be": "so --recipients must be",
    r"use None for no upper age": "give one age alone for no upper limit",
}
_IN_KEYS = {
    _RUNS: "the key runs",
    _ONE_WAY: "the key runs under [one_way]",
    _BOOTSTRAP: "the heading [bootstrap], and below it the columns of the arm, effect and cost",
    r"with missing='drop'": 'with missing = "drop" under [bootstrap]',
    _EACH_ARM: 'effects = { Usual = "a.csv", Drug = "b.csv" }',
    r"Pass a total, counts by group, or Recipients\(\.\.\.\)": "Give a total, counts by group, or "
    "a [recipients] table",
    r"(?:pass )?Recipients\(total, shares=\.\.\.\)": "`eligible` and `shares` under [recipients]",
    r"Population\.builtin\([^()]*\) in Python, or ": "",
    r"with set_strategies\(\)": "with `leave_out`",
    r"pass ordered=False": "write ordered = false under [population]",
    r"use None for no upper age": "give one age alone for no upper limit",
    r"^codes:": "disease:",
    r"Pass parameters= to dcea\(\)": "Name their file in `parameters`, above the first heading",
}
_PLACES = {"scenarios": "under that scenario's heading", "one_way": "under [one_way]"}
_ALSO = {"codes": "disease", "recipients uptake": "uptake", "recipients shares": "shares"}
_ALSO |= {"recipients eligible": "recipients", "size": "population_size"}


def interface_terms(names: Collection[str], flagged: Collection[str]) -> InterfaceTerms:
    """Of the options `names`, those in `flagged` are called by their flags, the others by keys."""

    def spell(name: str, value: Any) -> str:
        return spelled(name, value) if name in flagged else toml_text.line(name, value)

    terms = {name: flag(name) if name in flagged else name for name in names if name != "note"}
    terms |= {name: flag(option) for name, option in _ALSO.items() if option in flagged}
    only_flags = len(flagged) == len(names)
    phrases = _IN_FLAGS if only_flags else _IN_KEYS
    if "disease" in flagged:
        phrases = {pattern: words for pattern, words in phrases.items() if pattern != "^codes:"}
    return InterfaceTerms(terms, spell, phrases)


def as_flags(options: Options, key: str, typed: Mapping[str, Any]) -> str:
    """The flags to add to those `typed`, for a reading of the file that the entry `key` names."""
    added = []
    for option, value in options.items():
        name = option if key == "effects" else f"{key}_{option}"
        earlier = None if typed.get(name) is None else entry(name, typed[name])
        if isinstance(earlier, dict):
            value = {left: right for left, right in value.items() if earlier.get(left) != right}
        if value != earlier and value != {}:
            added.append(spelled(name, value))
    return " ".join(added)


def _as_lines(options: Options, key: str, entries: Mapping[str, Any]) -> str:
    if key == "effects":
        new = {name: x for name, x in options.items() if x != entries.get(name)}
        return "\n      ".join(
            toml_text.lines({k: x for k, x in new.items() if not isinstance(x, Path)})
        )
    if key == "scenarios":
        return toml_text.line("effects", options)
    if key == "one_way":
        key, entries = "runs", entries.get(key) or {}
    file = entries.get(key, "...")
    file = file.get("file", "...") if isinstance(file, dict) else file
    return toml_text.line(key, {"file": str(file), **options})


def _asked(choice: FileChoice, typed: Mapping[str, Any], entries: Mapping[str, Any] | None) -> str:
    which, key = "this" if len(choice.readings) == 1 else "one of these", choice.key
    options = {option for _, reading in choice.readings for option in reading}
    has_flags = key == "effects" or (key in WITH_OWN_FILE and options <= TABLE_READING.keys())
    if has_flags and (entries is None or typed.get(key) is not None):
        lead = f"Add {which} to the command:"
        return choice.worded(lead, lambda options: as_flags(options, key, typed))
    among_the_first = "above its first [heading], in place of any line with the same key"
    place = among_the_first if key == "effects" else f"in place of its {key}"
    place = _PLACES.get(key, place)
    lead = f"Put {which} in {'an' if entries is None else 'the'} analysis.toml, {place}:"
    return choice.worded(lead, lambda options: _as_lines(options, key, entries or {}))


@contextmanager
def worded_for(
    interface: InterfaceTerms,
    typed: Mapping[str, Any] | None = None,
    entries: Mapping[str, Any] | None = None,
) -> Iterator[None]:
    """`typed` is the command's flags, and `entries` are those of its analysis.toml, if any."""
    messages: list[str] = []
    try:
        with collected_warnings() as messages:
            yield
    except FileChoice as choice:
        choice.question = interface.reworded(choice.question)
        choice.readings = [
            (interface.reworded(title), options) for title, options in choice.readings
        ]
        raise InputError(_asked(choice, typed or {}, entries)) from choice
    except InputError as error:
        raise InputError(_for_its_file(interface, error).reworded(str(error))) from error
    finally:
        for message in messages:
            warn(interface.reworded(message, subject=False))


def _for_its_file(interface: InterfaceTerms, error: InputError) -> InterfaceTerms:
    """A fault in the file of the parameters or the population is put right by that file's flags."""
    key = error.key if isinstance(error, FileFault) else ""
    names = {option: f"{key}_{option}" for option in TABLE_READING}
    if key not in WITH_OWN_FILE or interface.terms.get(key) != flag(key):
        return interface
    terms = {**interface.terms, **{option: flag(name) for option, name in names.items()}}
    return InterfaceTerms(
        terms, lambda name, value: spelled(names.get(name, name), value), interface.phrases
    )
