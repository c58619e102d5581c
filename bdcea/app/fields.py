"""Kinds of control that several parts of the page use, and reading what a visitor put in them."""

import hashlib
import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from shiny import Inputs, ui

from bdcea import InputError
from bdcea.app.uploads import Locker
from bdcea.app.work import wait


def number(name: str, label: str, value: Any = None, **limits: Any) -> ui.Tag:
    return ui.input_numeric(name, label, value, **{"step": "any", **limits})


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


def uploaded(form: Inputs, locker: Locker, name: str) -> Path | None:
    """The file in a field, once it has arrived. A key that the server did not give names none."""
    if (given := value(form, name)) == "uploading":
        wait()
    try:
        return locker.file(given)
    except InputError:
        return None
