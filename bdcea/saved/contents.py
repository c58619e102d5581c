"""A result's inputs and settings as named files: `analysis.json`, and the arrays that it names."""

import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from bdcea.analysis import settings
from bdcea.analysis.settings import SETTINGS
from bdcea.analysis.state import GIVEN, State
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.inputs import opportunity_cost
from bdcea.inputs.by_group import ByGroup
from bdcea.record import about, questions
from bdcea.saved import model, people, values
from bdcea.saved.fields import Arrays, Fields, Json, UnknownEntry
from bdcea.tables.result import Tables
from bdcea.version import __version__

FORMAT_VERSION = 1
ANALYSIS = "analysis.json"

_HEADLINES = ("effect", "cost", "eib", "nhb", "gap_reduction", "ede_gain")


class Codec(NamedTuple):
    """How an input that has a form of its own in the file is written and read."""

    write: Callable[[Any, Arrays, str], object]
    read: Callable[[Fields, str], object]
    checked: bool = True
    """Whether `read` returns what `State` holds, and not an argument as `dcea()` takes it."""


def _part(write: Callable[[Any, Arrays, str], object], read: Callable[[Fields], object]) -> Codec:
    return Codec(write, lambda fields, key: fields.part(key, read))


def _write_shares(shares: str | ByGroup, arrays: Arrays, place: str) -> object:
    return shares if isinstance(shares, str) else people.write_by_group(shares, arrays, place)


def _read_shares(fields: Fields, key: str) -> object:
    if fields.holds(key, str):
        return opportunity_cost.parse(fields.text(key))
    return fields.part(key, lambda shares: people.read_shares(shares, key))


_INPUTS = {
    "outcomes": _part(model.write_outcomes, model.read_outcomes),
    "dropped_fallback": _part(model.write_outcomes, model.read_outcomes),
    "parameters": _part(model.write_parameters, model.read_parameters),
    "population": _part(people.write_population, people.read_population),
    "recipients": _part(people.write_recipients, people.read_recipients),
    "programme_costs": _part(people.write_programme_costs, people.read_programme_costs)._replace(
        checked=False
    ),
    "opportunity_cost_shares": Codec(_write_shares, _read_shares),
}
"""All else that `State` is given is saved as `dcea()` takes it, under the same name."""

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
    """What is at its default is left out, which keeps the file open to earlier versions."""
    arrays, document = Arrays(), Json()
    for name, value in state.given().items():
        if value is None:
            continue
        if name in _INPUTS:
            document[name] = _INPUTS[name].write(value, arrays, name)
        elif name not in SETTINGS:
            document[name] = values.write(value, arrays, name)
        else:
            written = values.write(state.as_given(name), arrays, name)
            if name in _REQUIRED or written != SETTINGS[name].default:
                document[name] = written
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
    for name in GIVEN:
        codec = _INPUTS.get(name, Codec(values.write, values.read, name not in SETTINGS))
        value = fields.optional(name, partial(codec.read, fields))
        fields.require(value is not None or name not in _REQUIRED, name, "is missing")
        if name not in _INPUTS and name in SETTINGS:
            value = SETTINGS[name].default if value is None else value
            fields.require(not _names_a_file(value, name), name, "cannot be the name of a file")
        (checked if codec.checked else arguments)[name] = value
    checked["about"] = about.checked(checked["about"])
    checked["questions"] = questions.checked(
        checked["questions"], checked["outcomes"], read_files=False
    )
    fields.require(len(checked["outcomes"].strategies) > 1, "outcomes", "needs two strategies")
    model.check_dropped_fallback(fields, checked["outcomes"], checked["dropped_fallback"])
    together = (checked["population"] is None) == (checked["recipients"] is None)
    fields.require(together, "recipients", "go with a population, and only with one")
    headlines = fields.optional_part("headlines", _read_headlines) or {}
    return settings.updated(checked, arguments), headlines


def _names_a_file(value: object, name: str) -> bool:
    """Loading opens no other file, since a saved result may come from a stranger."""
    if isinstance(value, dict):
        return any(_names_a_file(part, name) for part in value.values())
    return isinstance(value, str) and SETTINGS[name].holds == "table"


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
