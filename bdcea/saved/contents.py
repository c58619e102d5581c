"""A result's inputs and settings as named files: `analysis.json`, and the arrays that it names."""

import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from bdcea.analysis import settings
from bdcea.analysis.state import State
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.inputs import opportunity_cost
from bdcea.inputs.by_group import ByGroup
from bdcea.saved import model, people
from bdcea.saved.fields import Arrays, Fields, Json, UnknownEntry
from bdcea.tables.result import Tables
from bdcea.version import __version__

FORMAT_VERSION = 1
ANALYSIS = "analysis.json"

_HEADLINES = ("effect", "cost", "eib", "nhb", "gap_reduction", "ede_gain")


class Entry(NamedTuple):
    """How one setting is saved. A setting that is None is left out."""

    write: Callable[[Any, Arrays, str], object]
    read: Callable[[Fields, str], object]
    checked: bool = False
    """Whether `read` returns the checked setting, and not an argument as `dcea()` takes it."""


def _part(
    write: Callable[[Any, Arrays, str], object],
    read: Callable[[Fields], object],
    checked: bool = True,
) -> Entry:
    return Entry(write, lambda fields, key: fields.part(key, read), checked)


def _write_shares(shares: str | ByGroup, arrays: Arrays, place: str) -> object:
    return shares if isinstance(shares, str) else people.write_by_group(shares, arrays, place)


def _read_shares(fields: Fields, key: str) -> object:
    if fields.holds(key, str):
        return opportunity_cost.parse(fields.text(key))
    return fields.part(key, lambda shares: people.read_shares(shares, key))


_TEXT = Entry(lambda text, *_: text, Fields.text)
_NUMBER = Entry(lambda number, *_: number, Fields.number)
_GRID = Entry(lambda points, *_: points.tolist(), Fields.items)

ENTRIES = {
    "outcomes": _part(model.write_outcomes, model.read_outcomes),
    "dropped_fallback": _part(model.write_outcomes, model.read_outcomes),
    "parameters": _part(model.write_parameters, model.read_parameters),
    "population": _part(people.write_population, people.read_population),
    "recipients": _part(people.write_recipients, people.read_recipients),
    "programme_costs": _part(
        people.write_programme_costs, people.read_programme_costs, checked=False
    ),
    "comparator": _TEXT,
    "comparisons": Entry(lambda pairs, *_: pairs, Fields.items),
    "wtp": _NUMBER,
    "wtp_grid": _GRID,
    "opportunity_cost_shares": Entry(_write_shares, _read_shares, checked=True),
    "opportunity_cost_threshold": _NUMBER,
    "welfare": _TEXT,
    "eta": _NUMBER,
    "eta_grid": _GRID,
    "currency": _TEXT,
    "unit": _TEXT,
}
"""Every setting of `State`, by its key in `analysis.json`. A released key never changes."""

_REQUIRED = (
    "outcomes",
    "comparator",
    "wtp",
    "opportunity_cost_shares",
    "welfare",
    "currency",
    "unit",
)


def write(state: State) -> dict[str, bytes]:
    given, arrays = state.given(), Arrays()
    if state.comparisons is not None:
        names = state.strategies
        given["comparisons"] = [[names[pair.a], names[pair.b]] for pair in state.comparisons]
    document: Json = {
        name: ENTRIES[name].write(value, arrays, name)
        for name, value in given.items()
        if value is not None
    }
    document["headlines"] = _headlines(state)
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    return {ANALYSIS: text.encode(errors="backslashreplace"), **arrays.files}


def check_version(version: object, name: str, written_by: object = None) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"{name}: has been altered or damaged: it has no valid format_version.")
    if version > FORMAT_VERSION:
        writer = f" ({written_by[:40]!r})" if isinstance(written_by, str) else ""
        raise InputError(
            f"{name}: was saved by a newer bdcea{writer}, with format_version {version}. This is "
            f"bdcea {__version__}, which reads up to {FORMAT_VERSION}. Upgrade bdcea."
        )


def read(files: Mapping[str, bytes], name: str) -> State:
    """The analysis, computed again. Its warnings were given when it was first made."""
    try:
        with collected_warnings():
            given, headlines = _settings_and_headlines(files)
            state = State(given)
    except UnknownEntry as error:
        raise InputError(
            f"{name}: holds {error}, which bdcea {__version__} does not know. It may have been "
            "saved by a newer bdcea, so upgrade."
        ) from None
    except InputError as error:
        raise InputError(f"{name}: does not hold a valid analysis. {error}") from None
    _warn_if_different(headlines, _headlines(state), name)
    return state


def check_readable(files: Mapping[str, bytes]) -> None:
    """Refuse now what `read` would refuse years later, such as an old pickle's overlong name."""
    try:
        with collected_warnings():
            _settings_and_headlines(files)
    except InputError as error:
        raise InputError(f"save: this result could not be loaded again. {error}") from None


def parse_json(files: Mapping[str, bytes], name: str) -> object:
    if name not in files:
        raise InputError(f"{name}: is missing.")
    try:
        return json.loads(files[name])
    except (ValueError, RecursionError):
        raise InputError(f"{name}: is not JSON.") from None


Headlines = dict[str, dict[str, float]]
"""Some means, by comparison and then by statistic."""


def _settings_and_headlines(files: Mapping[str, bytes]) -> tuple[dict[str, Any], Headlines]:
    return Fields(parse_json(files, ANALYSIS), ANALYSIS, files).whole(_read_document)


def _read_document(fields: Fields) -> tuple[dict[str, Any], Headlines]:
    checked: dict[str, Any] = {}
    arguments: dict[str, Any] = {}
    for name, entry in ENTRIES.items():
        read = partial(entry.read, fields)
        value = read(name) if name in _REQUIRED else fields.optional(name, read)
        (checked if entry.checked else arguments)[name] = value
    fields.require(len(checked["outcomes"].strategies) > 1, "outcomes", "needs two strategies")
    model.check_dropped_fallback(fields, checked["outcomes"], checked["dropped_fallback"])
    together = (checked["population"] is None) == (checked["recipients"] is None)
    fields.require(together, "recipients", "go with a population, and only with one")
    headlines = fields.optional_part("headlines", _read_headlines) or {}
    return settings.updated(checked, arguments), headlines


def _read_headlines(fields: Fields) -> Headlines:
    def means(row: Fields) -> dict[str, float]:
        return {statistic: row.number(statistic) for statistic in row.names()}

    return {comparison: fields.part(comparison, means) for comparison in fields.names()}


def _headlines(state: State) -> Headlines:
    """A few answers, by which a later version can tell whether it still gives the same ones."""
    if state.by_group_only:
        return {}
    tables = Tables(state)
    table = tables.incremental.join(tables.impact) if state.population else tables.incremental
    return {
        str(comparison): {s: row[s] for s in _HEADLINES if math.isfinite(row.get(s, math.nan))}
        for comparison, row in table.to_dict("index").items()
    }


def _warn_if_different(saved: Headlines, computed: Headlines, name: str) -> None:
    for comparison, means in computed.items():
        for statistic, now in means.items():
            before = saved.get(comparison, {}).get(statistic, now)
            if not math.isclose(before, now, rel_tol=1e-6, abs_tol=1e-9):
                warn(
                    f"{name}: when it was saved, the {statistic} of {comparison} was "
                    f"{before:,.7g}, but bdcea {__version__} computes {now:,.7g} from the same "
                    "inputs. Other results may differ too."
                )
                return
