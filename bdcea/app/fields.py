"""Kinds of control that several parts of the page use, and reading what a visitor put in them."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from shiny import Inputs, ui

from bdcea import InputError
from bdcea.app.uploads import UploadFolder
from bdcea.app.work import wait
from bdcea.arguments import Argument
from bdcea.frontend import words


def control(name: str, declared: Argument) -> Any:
    """A number is typed as text, since a browser's number field would make 5 of 0,5."""
    label, default = declared.label, declared.default
    if declared.holds == "table":
        return file(name, label)
    if declared.holds == "parameters":
        return ui.input_select(name, label, {}, multiple=True, size="5")
    if is_choice(declared):
        unset = {"": "The usual"} if default is None and not declared.required else {}
        return ui.input_select(name, label, unset | dict(declared.choices), selected=default)
    usual = declared.help.partition("by default ")[2].rstrip(".")
    faint = (
        usual[:1].upper() + usual[1:] or declared.help or str("" if default is None else default)
    )
    if _is_in_lines(declared):
        return ui.input_text_area(name, f"{label}, one on each line", placeholder=faint, rows=2)
    return ui.input_text(name, label, placeholder=faint)


def is_choice(declared: Argument) -> bool:
    return bool(declared.choices) and not _is_in_lines(declared)


def _is_in_lines(declared: Argument) -> bool:
    return declared.holds == "labels" or (
        bool(declared.keys) and declared.holds not in ("values", "numbers")
    )


def filled(
    form: Inputs,
    upload_folder: UploadFolder,
    name: str,
    declared: Argument,
    parameters: Collection[str] = (),
) -> Any:
    """What is in a `control`: an upload, the `parameters` that are chosen, or text."""
    if declared.holds == "table":
        return uploaded(form, upload_folder, name)
    if declared.holds == "parameters":
        return [each for each in parameters if key(each) in (value(form, name) or ())]
    return text(form, name)


def entries(given: Mapping[str, Any], declared: Mapping[str, Argument]) -> dict[str, Any]:
    """The entries of `analysis.toml` for the controls that are `filled`."""

    def entry(name: str, typed: str) -> Any:
        each = declared[name]
        if is_choice(each):
            return one_of(typed, each.choices, name)
        lines = re.split(r"\s*\n\s*|\s*;\s*(?=[^;]*=)", typed)
        return words.entry(lines, each, name, files=False)

    return {n: entry(n, x) if isinstance(x, str) else x for n, x in given.items() if x}


def one_of(value: object, known: Collection[str], control: str) -> str:
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{control}: choose one from the list.")
    return value


def file(name: str, label: str) -> ui.Tag:
    """A plain file field, which `static/app.js` uploads."""
    return ui.div(
        ui.tags.label(label, {"for": name}, class_="control-label"),
        ui.tags.input(id=name, type="file", class_="form-control", data_shiny_no_bind_input=True),
        ui.tags.button(
            "Remove",
            id=f"{name}_remove",
            type="button",
            hidden=True,
            class_="btn btn-link btn-sm p-0",
            data_removes=name,
            aria_label=f"Remove: {label}",
        ),
        ui.div(id=f"{name}_status", role="status", class_="help"),
        class_="form-group shiny-input-container",
    )


def when(name: str, values: Collection[str], *shown: Any, negated: bool = False) -> ui.Tag:
    condition = f"{'!' * negated}{json.dumps(list(values))}.includes(input.{name})"
    return ui.panel_conditional(condition, *shown)


def grid(*controls: Any, narrow: bool = False) -> ui.Tag:
    return ui.div(*controls, class_="fields narrow" if narrow else "fields")


def hint(text: str) -> ui.Tag:
    return ui.p(text, class_="help")


def key(name: str) -> str:
    """What stands for a user's name in an id or an option, so that the name is only ever text."""
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def value(form: Inputs, name: str) -> Any:
    """A control's value; None while it is not on the page."""
    return form[name]() if form[name].is_set() else None


def text(form: Inputs, name: str) -> str:
    given = value(form, name)
    return "" if given is None else str(given).strip()


def uploaded(form: Inputs, upload_folder: UploadFolder, name: str) -> Path | None:
    """The file in a field, once it has arrived. A key that the server did not give names none."""
    if (given := value(form, name)) == "uploading":
        wait()
    try:
        return upload_folder.file(given)
    except InputError:
        return None
