"""From the entries of `analysis.toml` to the library's arguments.

An entry may also hold what it stands for, already made: a `Path`, which is then not taken to be
in the analysis's folder, a table, a `Population`, `Recipients` or a result.
"""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.analysis import sources
from bdcea.arguments import Argument
from bdcea.errors import InputError, listing, warn
from bdcea.frontend import typed, words
from bdcea.frontend.analysis_file import (
    BACKSLASH,
    BOOTSTRAP,
    READING,
    RUN_READING,
    SETTINGS,
    TABLE_READING,
    check_keys,
)
from bdcea.inputs import baselines, labels, recipients, tidy
from bdcea.inputs.outcomes import COMPARATOR, NOTE, OF_INCREMENTS, SOURCE
from bdcea.inputs.outcomes import READING as SENTENCES
from bdcea.inputs.population import Population, altered, from_frame
from bdcea.inputs.recipients import STEPS, Recipients
from bdcea.readers import parameters, populations, source
from bdcea.readers.document import Document
from bdcea.readers.psa import read_psa
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import request
from bdcea.readers.runs import read_runs
from bdcea.readers.tables import read_table
from bdcea.readers.trials import bootstrap
from bdcea.result import DCEA

Entries = Mapping[str, Any]

NEED = ("eligible", "prevalence", "risk_factor")
SHARES = ("shares", "disease", "ages")
SIZE = Argument(
    "People in the population",
    "values",
    "The people in a built-in population: a total, or by group.",
    amount=True,
)
_EFFECTS, _COSTS = Argument("Effects", "values"), Argument("Costs", "values", amount=True)
_HEALTH = Argument("Health", "values")


class FileChoice(Choice):
    """A question about one of an analysis's files. `key` is the entry that names the file."""

    def __init__(self, choice: Choice, key: str) -> None:
        super().__init__(choice.question, choice.readings, choice.function)
        self.key = key


class FileFault(InputError):
    """A refusal that arose while the file of the entry `key` was being read."""

    def __init__(self, message: str, key: str) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def asking_about(key: str) -> Iterator[None]:
    try:
        yield
    except (FileChoice, FileFault):
        raise
    except Choice as choice:
        raise FileChoice(choice, key) from None
    except InputError as error:
        raise FileFault(str(error), key) from error


def path(value: Any, folder: Path) -> Any:
    if not isinstance(value, str):
        return value
    if any(ord(character) < 32 for character in value):
        raise InputError(f"The path {value!r} holds a line break or a tab. {BACKSLASH}")
    file = folder / (Path(value).expanduser() if value[:2] in ("~/", "~\\") else value)
    if "\\" in value and not os.path.lexists(file):  # Written on Windows, and run elsewhere.
        return folder / value.replace("\\", "/")
    return file


def _has_options(entry: Any) -> bool:
    """Whether a table names a file and how to read it, and is not values by group or strategy."""
    if not isinstance(entry, dict) or not isinstance(entry.get("file"), str | Path):
        return False
    return len(entry) == 1 or bool(entry.keys() & set(TABLE_READING))


def _file_and_options(entry: Entries, folder: Path, key: str) -> tuple[Any, Options]:
    check_keys(entry, ("file", *TABLE_READING), key)
    options = {name: value for name, value in entry.items() if name != "file"}
    return path(entry["file"], folder), options


def table_source(entry: Any, folder: Path, key: str) -> Any:
    """A file's path or, if it comes with options, the table that they say."""
    if not _has_options(entry):
        return path(entry, folder)
    file, options = _file_and_options(entry, folder, key)
    with asking_about(key):
        return read_table(file, **options) if options else file


def by_draw(entry: Any, folder: Path, key: str) -> Any:
    """A file here has a row for each draw, and a column for each group or strategy."""
    if not isinstance(entry, str | Path) and not (_has_options(entry) and len(entry) > 1):
        return entry
    with asking_about(key):
        return parameters.read(table_source(entry, folder, key))


def value(entry: Any, declared: Argument, folder: Path, key: str) -> Any:
    """An entry as the library takes it: its typed numbers are parsed, and its files found."""
    is_file = isinstance(entry, Path) or (isinstance(entry, str) and words.names_a_file(entry))
    if declared.reader and isinstance(entry, str | Path | dict):
        file, options = _run_file(entry, folder, key)
        with asking_about("one_way"):
            return declared.reader(file, **options)
    if declared.holds == "table" and not (declared.keys and isinstance(entry, dict)):
        return table_source(entry, folder, key)
    if _has_options(entry) and len(entry) > 1:
        is_file = True
    elif isinstance(entry, dict):
        return {name: value(part, declared, folder, key) for name, part in entry.items()}
    if is_file and declared.holds in ("numbers", "values", "table"):
        read = table_source if declared.holds == "table" else by_draw
        return read(entry, folder, key)
    if not declared.is_numeric or (
        declared.choices and isinstance(entry, str) and entry[:1].isalpha()
    ):
        return entry
    if isinstance(entry, list):
        return [value(item, replace(declared, holds="number"), folder, key) for item in entry]
    if isinstance(entry, typed.Written) and declared.amount:
        typed.check_amount(entry, key)
    return words.numeric(entry, declared, key) if isinstance(entry, str) else entry


def values(entries: Entries, declared: Mapping[str, Argument], folder: Path) -> dict[str, Any]:
    return {key: value(entry, declared[key], folder, key) for key, entry in entries.items()}


def is_file_name(text: str) -> bool:
    """Whether `costs` names a file, and not a sheet, an R object or a range."""
    return Path(text).suffix.lower() in source.FORMATS


def outcomes(entries: Entries, folder: Path) -> tuple[Any, Any]:
    """The arguments `effects` and `costs`."""
    effects, costs = entries["effects"], entries.get("costs")
    if by_arm := _is_a_file_for_each_arm(effects):
        effects = {arm: path(file, folder) for arm, file in effects.items()}
    elif not (isinstance(effects, str) and typed.is_number(effects)):
        effects = path(effects, folder)
    if "bootstrap" in entries:
        with asking_about("effects"):
            table = _resampled(effects, entries, folder)
    elif by_arm or isinstance(effects, Path):
        is_part = isinstance(costs, str) and not is_file_name(costs)
        options = {name: entries[name] for name in READING if name in entries}
        with asking_about("effects"):
            table = read_psa(effects, costs=costs if is_part else path(costs, folder), **options)
    elif isinstance(effects, pd.DataFrame):
        table = effects.copy(deep=False)
    else:
        effects = value(effects, _EFFECTS, folder, "effects")
        if not (isinstance(costs, str) and is_file_name(costs)):
            costs = value(costs, _COSTS, folder, "costs")
        effects, costs = (pd.Series(x) if isinstance(x, dict) else x for x in (effects, costs))
        if "note" not in entries and "rename" not in entries:
            return effects, costs
        table = _tidy(effects, costs, entries, folder)
    if "note" in entries:
        table.attrs[NOTE] = str(entries["note"])
    return (_renamed(table, entries["rename"]) if "rename" in entries else table), None


def _run_file(entry: Any, folder: Path, key: str) -> tuple[Any, Options]:
    """A file or a list of them, and any options for reading it."""
    options = dict(entry) if isinstance(entry, dict) else {"file": entry}
    check_keys(options, ("file", *RUN_READING), key)
    if not isinstance(file := options.pop("file", None), str | Path | list):
        raise InputError(
            f'{key}: needs a file, as {key} = "runs.xlsx" or {{ file = "runs.xlsx" }}.'
        )
    return [path(x, folder) for x in file] if isinstance(file, list) else path(
        file, folder
    ), options


def named_runs(entries: Entries, folder: Path) -> dict[str, dict[str, Any]]:
    """The scenarios that the entry `runs` names."""
    file, options = _run_file(entries["runs"], folder, "runs")
    with asking_about("runs"):
        read = read_runs(file, **options)
    return {name: {"effects": with_new_names(run, entries)} for name, run in read.items()}


def run(changes: Entries, entries: Entries, folder: Path) -> dict[str, Any]:
    """A scenario's `effects` and `costs`, as `replace` takes them."""
    own = {name: changes[name] for name in ("effects", "costs") if name in changes}
    if "effects" not in own:
        return {name: value(costs, _COSTS, folder, name) for name, costs in own.items()}
    options: Options = {}
    if isinstance(own["effects"], dict) and "file" in own["effects"]:
        own["effects"], options = _run_file(own["effects"], folder, "effects")
    try:
        effects, costs = outcomes(own | options, folder)
    except FileChoice as choice:
        given = changes["effects"]
        file = str(given.get("file", "...") if isinstance(given, dict) else given)
        choice.readings = [(title, {"file": file, **each}) for title, each in choice.readings]
        raise FileChoice(choice, "scenarios") from None
    if costs is not None or not isinstance(effects, pd.DataFrame):
        return {"effects": effects, "costs": costs}
    if "comparator" in options:
        effects.attrs[COMPARATOR] = options["comparator"]
    return {"effects": with_new_names(effects, entries)}


def with_new_names(table: pd.DataFrame, entries: Entries) -> pd.DataFrame:
    """A run of the model has the names that `rename` changes in the base case."""
    if "strategy" not in table:
        return table
    old = {*map(labels.key, strategies_of(table))}
    names = {a: b for a, b in entries.get("rename", {}).items() if labels.key(a) in old}
    return _renamed(table, names) if names else table


def _resampled(file: Any, entries: Entries, folder: Path) -> pd.DataFrame:
    if not isinstance(file, Path | pd.DataFrame):
        raise InputError("bootstrap: needs one file, with a row for each patient of every arm.")
    for name in (key for key in ("costs", "columns", "arms") if key in entries):
        raise InputError(f"{name}: is for a model's draws. Name patients' columns in `bootstrap`.")
    options = {name: entries[name] for name in READING if name in entries}
    try:
        return bootstrap(file, **values(entries["bootstrap"], BOOTSTRAP, folder), **options)
    except InputError as error:
        if str(error).partition(":")[0] in BOOTSTRAP:
            raise InputError(f"bootstrap {error}") from None
        raise


def _is_a_file_for_each_arm(effects: Any) -> bool:
    given = effects.values() if isinstance(effects, dict) else ()
    return bool(given) and all(
        isinstance(file, Path) or (isinstance(file, str) and not typed.is_number(file))
        for file in given
    )


def _tidy(effects: Any, costs: Any, entries: Entries, folder: Path) -> pd.DataFrame:
    """Numbers as the tidy table, which can carry a note and take new names."""
    people = population(entries.get("population"), folder)
    strategies = None if "rename" in entries else entries.get("strategies")
    parts = values({"cost_parts": entries.get("cost_parts")}, SETTINGS, folder)
    read, _ = sources.read_outcomes(effects, costs, strategies, people, parts)
    draws, _, count = read.effect.shape
    axes = {"draw": range(1, draws + 1), "strategy": read.strategies}
    if read.groups is not None or count > 1:
        known = people.groups if people and len(people.groups) == count else range(1, count + 1)
        axes["group"] = read.groups or known
    rows = pd.MultiIndex.from_product([*map(list, axes.values())], names=list(axes))
    table = rows.to_frame(index=False).assign(effect=read.effect.ravel(), cost=read.cost.ravel())
    table.attrs[SENTENCES] = ()
    return table


def strategies_of(table: pd.DataFrame) -> list[str]:
    if "strategy" not in table:
        return list(OF_INCREMENTS)
    return [labels.text(name) for name in table["strategy"].unique()]


def comparator_of(table: pd.DataFrame) -> str:
    """The strategy that the file's own increments are measured from, or else the first."""
    return str(table.attrs.get(COMPARATOR) or strategies_of(table)[0])


def _renamed(table: pd.DataFrame, names: Any) -> pd.DataFrame:
    if not isinstance(names, dict):
        raise InputError('rename: needs the new name of each old one, as { V1 = "Usual care" }.')
    labels.refuse_repeats(list(names), "rename")
    old = strategies_of(table)
    new = list(old)
    for name, replacement in names.items():
        new[labels.find(name, old, "rename: the outcomes have no strategy")] = replacement
    distinct = labels.distinct(new, "rename")
    if "strategy" in table:
        by_old = dict(zip(table["strategy"].unique(), distinct, strict=True))
        renamed = table.assign(strategy=table["strategy"].astype(object).map(by_old))
        if (stated := table.attrs.get(COMPARATOR)) in old:
            renamed.attrs[COMPARATOR] = distinct[old.index(stated)]
        return renamed
    both = pd.concat(
        [
            table.assign(
                strategy=distinct[0], **{str(x): 0.0 for x in table if x not in tidy.KEYS}
            ),
            table.assign(strategy=distinct[1]),
        ],
        ignore_index=True,
    )
    both.attrs = table.attrs
    return both


def population_in(document: Document, options: Options) -> Population:
    """The options' `columns` name the group, size and health. A size may be one for all groups."""
    roles = options.get("columns", {})
    if not isinstance(roles, dict) or not all(
        isinstance(x, str | int | float) or role in populations.OF_LEVELS
        for role, x in roles.items()
    ):
        raise InputError("columns: needs one column for each of group, size and health.")
    check_keys(roles, sorted(populations.ROLES), "columns")
    with asking_about("population"):
        table = populations.read(document, request(options | {"columns": None}), roles)
    return from_frame(table, table.attrs.get(SOURCE), table.attrs.get(SENTENCES, ()))


def with_size(columns: Options) -> Options:
    """Typed columns of a population, in which a `size` above any year stands for the people."""
    if not re.fullmatch(r"[\d,]+", text := str(columns.get("size", ""))):
        return columns
    size = int(typed.number(text, "columns size", amount=True))
    return columns if 1900 <= size <= 2100 else columns | {"size": size}


def opened_file(file: Path, options: Options) -> Document:
    asked = request({name: options.get(name) for name in ("decimal", "encoding")})
    return Document(file, asked.decimal, asked.encoding)


def population(entry: Any, folder: Path) -> Population | None:
    if isinstance(entry, dict) and "file" in entry:
        file, options = _file_and_options(entry, folder, "[population]")
        with asking_about("population"):
            return population_in(opened_file(file, options), options)
    if isinstance(entry, dict) and "builtin" in entry:
        check_keys(entry, ("builtin", "sex", "size", "name"), "[population]")
        size = value(entry.get("size"), SIZE, folder, "size")
        builtin = Population.builtin(entry["builtin"], entry.get("sex", "all"), size)
        return altered(builtin, name=str(entry.get("name", builtin.name)))
    if isinstance(entry, dict):
        known = (
            "builtin",
            "size",
            "health",
            "groups",
            "ordered",
            "name",
            "file",
            "characteristics",
            "ranked",
        )
        check_keys(entry, known, "[population]")
        numeric = {"size": SIZE, "health": _HEALTH}
        return Population(
            **entry | values({key: entry.get(key) for key in numeric}, numeric, folder)
        )
    if isinstance(entry, str) and entry.casefold() not in baselines.names() and Path(entry).suffix:
        entry = path(entry, folder)
    with asking_about("population"):
        return sources.read_population(entry)


def _recipients(entry: Any, folder: Path, earlier: Recipients | None, groups: int) -> Any:
    """A table changes the `earlier` recipients key by key. Numbers alone replace them."""
    parts = SETTINGS["recipients"].parts

    def eligible(given: Any, is_total: bool) -> Any:
        if not isinstance(given, str) or words.names_a_file(given):
            return value(given, parts["eligible"], folder, "recipients")
        if is_total:
            return typed.number(given, "recipients", amount=True)
        return typed.people(given, groups, "recipients")

    if not isinstance(entry, dict):
        if earlier is not None and not isinstance(entry, Recipients):
            warn_of_lost_steps([step for step in (*STEPS, "eligibility") if _is_set(earlier, step)])
        return eligible(entry, False)
    check_keys(entry, parts, "[recipients]")
    given = values({key: x for key, x in entry.items() if key != "eligible"}, parts, folder)
    steps = {key: x for key, x in given.items() if key not in ("disease", "ages", "risk_factor")}
    if "eligible" in entry:
        steps["eligible"] = eligible(entry["eligible"], bool(entry.keys() & SHARES))
    steps |= _published_need(entry | given)
    if earlier is None:
        return Recipients(**steps)
    for step in STEPS:
        warn_of_lost_keys(f"recipients {step}", getattr(earlier, step), steps.get(step))
    if "outcomes" in steps:
        steps = {"eligible": None, "shares": None, "prevalence": None} | steps
    elif "prevalence" in steps:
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


def warn_of_lost_keys(name: str, earlier: Any, later: Any) -> None:
    """A table by strategy or by column takes the place of the whole of an earlier one."""
    if isinstance(earlier, dict) and isinstance(later, dict):
        kept = set(map(labels.key, later))
        if lost := [key for key in earlier if labels.key(key) not in kept]:
            warn(f"{name}: replaces all that was given before, including that for {listing(lost)}.")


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


def settings(entries: Entries, folder: Path, base: DCEA | None = None) -> dict[str, Any]:
    """The settings that the entries give, as `dcea()` takes them, or `replace` of a `base`."""
    own = ("population", "recipients")
    plain = {name: entries[name] for name in SETTINGS if name in entries and name not in own}
    given = values(plain, SETTINGS, folder)
    if "population" in entries:
        given["population"] = population(entries["population"], folder)
    if "recipients" in entries:
        people = given.get("population", base and base.population)
        earlier, groups = base.recipients if base else None, len(people.groups) if people else 0
        given["recipients"] = _recipients(entries["recipients"], folder, earlier, groups)
    return {name: given[name] for name in entries if name in given}
