"""A zip of the data and an `analysis.toml` that gives the same numbers through `bdcea run`."""

import io
import json
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bdcea import DCEA
from bdcea.app.inputs import Inputs


def _value(value: Any) -> str:
    """
    >>> print(_value({"Drug A": [1, 0.5], "note": 'a "b"'}))
    { "Drug A" = [1, 0.5], note = "a \\"b\\"" }
    """
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_line(*item) for item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _line(key: str, value: Any) -> str:
    return f"{key if re.fullmatch(r'[A-Za-z0-9_]+', key) else _value(key)} = {_value(value)}"


def analysis_toml(entries: Mapping[str, Any]) -> str:
    lines = ["# Run with: bdcea run analysis.toml", _line("format_version", 1)]
    lines += [_line(key, value) for key, value in entries.items() if not isinstance(value, Mapping)]
    for name, table in entries.items():
        if isinstance(table, Mapping):
            lines += ["", f"[{name}]", *(_line(*item) for item in table.items())]
    return "\n".join(lines) + "\n"


def archive(inputs: Inputs, settings: Mapping[str, Any], result: DCEA) -> bytes:
    """The zip's bytes. `settings` are those that the visitor changed after the first analysis."""
    entries = {
        name: value for name, value in {**inputs.entries, **settings}.items() if value is not None
    }
    if result.recipients is not None:  # It stays as it was when the comparator is changed.
        entries["recipients"] = entries["recipients"] | {"fallback": result.recipients.fallback}
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("analysis.toml", analysis_toml(entries))
        for name, content in inputs.files.items():
            packed.writestr(name, content.read_bytes() if isinstance(content, Path) else content)
    return stream.getvalue()
