"""The options that the user typed, checked. Each fixes a part of the layout."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

from bdcea.errors import InputError, unknown
from bdcea.inputs import labels
from bdcea.readers.formats import encodings
from bdcea.readers.refusals import Options

OPTIONS = (
    "sheet",
    "cells",
    "costs",
    "where",
    "arms",
    "columns",
    "decimal",
    "encoding",
    "comparator",
)
KEY_ROLES = ("draw", "chain", "strategy", "group")
VALUE_ROLES = ("effect", "cost", "loss")
FURTHER = ("cost_parts", "other_outcomes")
ROLES = (*KEY_ROLES, *VALUE_ROLES, *FURTHER, "ignore")
IN_ORDER = "in order"
"""In place of a column of draws: each strategy's first row is draw 1, its second draw 2."""

_ARMS = (
    "arms: needs each strategy's two columns, as {'Usual care': {'effect': 'H', 'cost': 'G'}}. "
    "Write 'loss' for an effect where less is better, and 0 for a comparator with no columns"
)


class GivenArm(NamedTuple):
    """The columns to add up for the effect and for the cost, with their weights; none for 0."""

    strategy: str
    group: str
    effect: dict[str, float]
    cost: dict[str, float]
    cost_parts: dict[str, dict[str, float]]
    other_outcomes: dict[str, dict[str, float]]

    @property
    def references(self) -> list[str]:
        every = self.effect, self.cost, *self.cost_parts.values(), *self.other_outcomes.values()
        return [reference for terms in every for reference in terms]


@dataclass(frozen=True)
class Request:
    typed: Options
    """The options as they were given, without those left at None."""
    sheet: str | int | None = None
    cells: str | None = None
    where: dict[str, list[object]] = field(default_factory=dict)
    arms: list[GivenArm] | None = None
    roles: dict[str, list[str]] = field(default_factory=dict)
    """From `columns`: the file's headers, letters or words for each role."""
    renamed: dict[str, str] = field(default_factory=dict)
    """From `columns`: what some headers mean, such as "cost Drug A"."""
    decimal: str | None = None
    encoding: str | None = None
    comparator: str | None = None
    is_one_arm: bool = False
    """Whether the file is one of several, each with one strategy's totals."""

    def replaced(self, options: Options) -> "Request":
        """With some options in place of those that were typed."""
        return replace(request(self.typed | options), is_one_arm=self.is_one_arm)

    def merged(self, options: Options) -> Options:
        """The typed options with some more, and with both sets of `where` and of `columns`."""
        both = {**self.typed, **options}
        for name in {"where", "columns"} & self.typed.keys() & options.keys():
            replaced = ("effect", "loss") if {"effect", "loss"} & options[name].keys() else ()
            kept = {key: value for key, value in self.typed[name].items() if key not in replaced}
            both[name] = kept | options[name]
            if name == "columns" and "ignore" in kept and "ignore" in options[name]:
                both[name]["ignore"] = [*_listed(kept["ignore"]), *_listed(options[name]["ignore"])]
        return {name: both[name] for name in OPTIONS if name in both}


def request(options: Mapping[str, Any]) -> Request:
    typed = {name: value for name, value in options.items() if value is not None}
    for name in typed.keys() - OPTIONS:
        raise unknown("There is no option", name, OPTIONS)
    sheet, cells, decimal = (typed.get(name) for name in ("sheet", "cells", "decimal"))
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: found {decimal!r}; it must be '.' or ','.")
    if isinstance(sheet, bool) or not isinstance(sheet, str | Integral | None):
        raise InputError(f"sheet: found {sheet!r}; it needs a name, a position or an R path.")
    if not isinstance(cells, str | None):
        raise InputError(f"cells: found {cells!r}; it needs a range such as 'B12:K1011'.")
    where = _mapping(typed.get("where", {}), "where: needs a dict, such as {'Scenario': 'Base'}.")
    columns = _mapping(
        typed.get("columns", {}), "columns: needs a dict, such as {'effect': 'QALYs'}."
    )
    return Request(
        typed,
        int(sheet) if isinstance(sheet, Integral) else sheet,
        cells,
        {str(name): _listed(value) for name, value in where.items()},
        _arms(typed["arms"]) if "arms" in typed else None,
        *_roles(columns),
        decimal,
        encodings.checked(typed["encoding"]) if "encoding" in typed else None,
        labels.text(typed["comparator"]) if "comparator" in typed else None,
    )


def _mapping(value: object, message: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(message)
    return value


def _listed(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple | set) else [value]


def _roles(columns: Mapping[Any, Any]) -> tuple[dict[str, list[str]], dict[str, str]]:
    """An entry goes from a role to a header, or from a header to a role or to its meaning."""
    roles: dict[str, list[str]] = {}
    renamed = {}
    for left, right in columns.items():
        if right is not None and left in ROLES and right not in ("ignore", "loss"):
            roles.setdefault(left, []).extend(map(str, _listed(right)))
        elif right is None or right in ROLES:
            roles.setdefault(right or "ignore", []).append(str(left))
        else:
            renamed[str(left)] = str(right)
    return roles, renamed


def _arms(given: object) -> list[GivenArm]:
    arms = _mapping(given, f"{_ARMS}.")
    if not arms:
        raise InputError(f"{_ARMS}.")
    labels.distinct([name for name in arms if name != ""], "arms")
    listed = []
    for strategy, entry in ((labels.text(name), entry) for name, entry in arms.items()):
        fault = InputError(f"{_ARMS}; {strategy!r} has {entry!r}.")
        entry = {"effect": 0, "cost": 0} if _is_zero(entry) else entry
        if not isinstance(entry, Mapping) or not entry:
            raise fault
        for group, pair in ({"": entry} if "cost" in entry else entry).items():
            if not isinstance(pair, Mapping) or set(pair) - {*FURTHER} not in (
                {"effect", "cost"},
                {"loss", "cost"},
            ):
                raise fault
            effect = _terms(pair["loss"], -1) if "loss" in pair else _terms(pair["effect"], 1)
            if effect is None or (cost := _terms(pair["cost"], 1)) is None:
                raise fault
            further = (
                _named_terms(pair.get(key, {}), f"arms: {key} of {strategy!r}") for key in FURTHER
            )
            listed.append(GivenArm(strategy, labels.text(group), effect, cost, *further))
    return listed


def _named_terms(given: object, what: str) -> dict[str, dict[str, float]]:
    fault = f"{what} needs each one's name and column, as {{'Drug': 'J'}}; found {given!r}."
    named = {labels.text(name): _terms(own, 1) for name, own in _mapping(given, fault).items()}
    if None in named.values():
        raise InputError(fault)
    return {name: terms for name, terms in named.items() if terms}


def _terms(given: object, sign: int) -> dict[str, float] | None:
    """From a column, a list of columns to add, or columns with their weights."""
    if _is_zero(given):
        return {}
    if isinstance(given, str | list | tuple):
        names = _listed(given)
        given = (
            dict.fromkeys(map(str, names), 1) if all(isinstance(n, str) for n in names) else None
        )
    if not isinstance(given, Mapping) or not given:
        return None
    is_sound = all(
        isinstance(n, str) and isinstance(w, int | float) and math.isfinite(w)
        for n, w in given.items()
    )
    return {name: sign * weight for name, weight in given.items()} if is_sound else None


def _is_zero(value: object) -> bool:
    return isinstance(value, int | float) and value == 0
