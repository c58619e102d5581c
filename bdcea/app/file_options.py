"""The controls that say where in a file to read, and the options that they give."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from shiny import Inputs, ui

from bdcea import InputError
from bdcea.app import fields
from bdcea.frontend.entries import with_size
from bdcea.frontend.inspection import Inspection, Options
from bdcea.frontend.typed import number
from bdcea.frontend.words import by_name

_SPARE_ROWS, _FEWEST_ROWS, _MOST_ROWS = 1, 4, 200
_UNNAMED = "(as in the file)"
_DECIMALS = {"": "As the file shows", ".": "Point", ",": "Comma"}
_COLUMNS = {
    "outcomes": "effect=QALYs\nstrategy=Regimen",
    "parameters": "ignore=Seed",
    "population": "group=Decile\nsize=Residents",
}
_ARM_FIELDS = {"name": "Name", "group": "Group", "effect": "Effect column", "cost": "Cost column"}

Row = dict[str, Any]


def _lines(pairs: Mapping[str, Any]) -> str:
    listed = {left: _listed(right) for left, right in pairs.items()}
    return "\n".join(f"{left}={right}" for left, rights in listed.items() for right in rights)


def _pairs(text: str, name: str) -> dict[str, Any]:
    pairs = []
    for line in filter(str.strip, text.splitlines()):
        left, sign, right = line.partition("=")
        if not sign:
            raise InputError(f"{name}: found {line[:80]!r}; each line needs a name, = and a value.")
        pairs.append((left.strip(), right.strip()))
    return by_name(pairs)


def _written(terms: Any) -> str:
    """
    >>> _written({"G": 1000, "H": 1}), _terms("1000 * G + H")
    ('1000 * G + H', {'G': 1000.0, 'H': 1.0})
    """
    weights = terms if isinstance(terms, Mapping) else dict.fromkeys(_listed(terms), 1)
    parts = (f"{weight:.15g} * " * (weight != 1) + str(name) for name, weight in weights.items())
    return " + ".join(parts)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _terms(text: str) -> Any:
    weights = {}
    for part in text.split(" + "):
        match = re.fullmatch(r"(-?\d[-+\d.,e]*) \* (.+)", part)
        weight = number(match[1], "arms", amount="," in match[1]) if match else 1.0
        weights[match[2] if match else part] = weight
    return 0 if text == "0" else text if list(weights.items()) == [(text, 1)] else weights


def _arm_rows(seen: Inspection) -> list[Row]:
    """A row for each strategy and group as it is read now, and spare ones."""

    def rows(name: str, arm: Any, group: str = "") -> Iterator[Row]:
        if not isinstance(arm, Mapping):
            yield {"name": name, "group": group, "effect": "0", "cost": "0"}
        elif "cost" not in arm:
            for each, pair in arm.items():
                yield from rows(name, pair, each)
        else:
            columns = {"effect": arm.get("effect", arm.get("loss")), "cost": arm["cost"]}
            texts = {part: _written(terms) for part, terms in columns.items()}
            yield {"name": name or _UNNAMED, "group": group, **texts, "loss": "loss" in arm}

    arms = seen.options.get("arms") or seen.layout.get("arms", {})
    filled = [row for name, arm in arms.items() for row in rows(name, arm)]
    if len(filled) > _MOST_ROWS:
        return []
    return filled + [{}] * max(_SPARE_ROWS, _FEWEST_ROWS - len(filled))


def _arm_controls(seen: Inspection) -> ui.TagList:
    rows = _arm_rows(seen)
    has_groups = any(row.get("group") for row in rows)

    def one(at: int, row: Row) -> ui.Tag:
        texts = [
            ui.input_text(f"arm_{part}_{at}", label, row.get(part, ""))
            for part, label in _ARM_FIELDS.items()
            if part != "group" or has_groups
        ]
        loss = ui.input_checkbox(f"arm_loss_{at}", "Less is better", row.get("loss", False))
        return ui.tags.fieldset(
            ui.tags.legend(f"Strategy {at + 1}"), fields.grid(*texts, loss, narrow=True)
        )

    explained = fields.hint(
        "Give a column by its letter or its header, as a range such as C5:C1004, or as a sum such "
        "as G + H. Type 0 in both for a comparator that has no columns. Empty a name to drop it."
    )
    return ui.TagList(
        ui.input_checkbox(
            "own_arms", "Each strategy's columns: set them myself", "arms" in seen.options
        ),
        ui.panel_conditional("input.own_arms", explained, *(one(*row) for row in enumerate(rows))),
    )


def controls(role: str, seen: Inspection) -> ui.TagList:
    """What the visitor gave is filled in, and what was detected shows faintly."""
    given, detected = seen.options, seen.layout

    def sheet(name: str, label: str, unset: str) -> ui.Tag | None:
        listed = _sheets(seen, name)
        choices = {"": unset} | {fields.key(each): each for each in listed}
        selected = fields.key(given[name]) if given.get(name) in listed else ""
        return (
            ui.input_select(f"{role}_{name}", label, choices, selected=selected) if listed else None
        )

    def text(name: str, label: str, example: str) -> ui.Tag:
        faint = str(detected.get(name, f"such as {example}"))
        return ui.input_text(f"{role}_{name}", label, str(given.get(name, "")), placeholder=faint)

    def lines(name: str, label: str, example: str) -> ui.Tag:
        faint, value = (
            _lines(detected.get(name, {})) or f"such as\n{example}",
            _lines(given.get(name, {})),
        )
        return ui.input_text_area(f"{role}_{name}", label, value, placeholder=faint, rows=3)

    is_outcomes = role == "outcomes"
    return ui.TagList(
        fields.hint("Whatever you leave empty is detected."),
        fields.grid(
            sheet("sheet", "Sheet or R object", "Detect it"),
            sheet("costs", "Costs, if on another sheet", "The same") if is_outcomes else None,
            text("cells", "Cells", "B12:K1011"),
            ui.input_select(
                f"{role}_decimal", "Decimal mark", _DECIMALS, selected=given.get("decimal", "")
            ),
            text("encoding", "Encoding of the text", "cp1250"),
        ),
        fields.grid(
            lines("where", "Rows to keep, a rule on each line", "Scenario=Base case"),
            lines("columns", "Columns, a role on each line", _COLUMNS[role]),
        ),
        _arm_controls(seen) if is_outcomes else None,
    )


def _sheets(seen: Inspection, option: str) -> list[str]:
    """The file's sheets, and any other that one of its own readings named."""
    named = seen.options.get(option)
    return list(dict.fromkeys([*seen.sheets, *([named] if isinstance(named, str) else [])]))


def typed(form: Inputs, role: str, seen: Inspection) -> Options:
    """`costs` can be a path, so it is only ever one of the listed sheets."""
    options: Options = {}
    for name in ("sheet", "costs"):
        key = fields.text(form, f"{role}_{name}")
        options[name] = next((s for s in _sheets(seen, name) if fields.key(s) == key), None)
    for name in ("cells", "decimal", "encoding"):
        options[name] = fields.text(form, f"{role}_{name}")
    for name in ("where", "columns"):
        options[name] = _pairs(fields.text(form, f"{role}_{name}"), name)
    if role == "population":
        options["columns"] = with_size(options["columns"])
    if role == "outcomes" and fields.value(form, "own_arms"):
        arms = options["arms"] = _typed_arms(form, len(_arm_rows(seen)))
        for name, arm in seen.layout.get("arms", {}).items():  # What the form does not show.
            if arm and "cost" in arm and arms.get(name) and arms[name].items() <= arm.items():
                arms[name] = arm
        if seen.layout.get("comparator") in arms:
            options["comparator"] = seen.layout["comparator"]
    return {name: value for name, value in options.items() if value}


def _typed_arms(form: Inputs, count: int) -> dict[str, Any]:
    arms: dict[str, Any] = {}
    for at in range(count):
        name, group, effect, cost = (fields.text(form, f"arm_{part}_{at}") for part in _ARM_FIELDS)
        if not name:
            continue
        if not (effect and cost):
            raise InputError(f"arms: {name!r} needs both an effect column and a cost column.")
        role = "loss" if fields.value(form, f"arm_loss_{at}") else "effect"
        pair = {part: _terms(text) for part, text in ((role, effect), ("cost", cost))}
        name = "" if name == _UNNAMED else name
        if name in arms and (
            not (group and arms[name]) or group in arms[name] or "cost" in arms[name]
        ):
            raise InputError(f"arms: {name!r} is there twice; each name must differ.")
        arms[name] = (
            arms.get(name, {}) | {group: pair} if group else pair if any(pair.values()) else 0
        )
    return arms
