"""Entries as the text of an `analysis.toml`."""

import json
import re
from collections.abc import Mapping
from typing import Any

from bdcea import checks
from bdcea.frontend.analysis_file import FORMAT_VERSION


def value(entry: Any) -> str:
    """
    >>> print(value({"Drug A": [1, 0.5], "note": 'a "b"'}))
    { "Drug A" = [1, 0.5], note = "a \\"b\\"" }
    """
    if isinstance(entry, Mapping):
        return "{ " + ", ".join(line(*item) for item in entry.items()) + " }"
    if isinstance(entry, list | tuple):
        return "[" + ", ".join(map(value, entry)) + "]"
    return json.dumps(entry, ensure_ascii=False).replace("\x7f", "\\u007f")


def key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else value(str(name))


def line(name: object, entry: Any) -> str:
    return f"{key(name)} = {value(entry)}"


def lines(entries: Mapping[str, Any]) -> list[str]:
    """Lines that can stand in any order, with one for each of the `arms`."""
    written = []
    for name, entry in entries.items():
        if name == "arms":
            written += [f"arms.{line(*arm)}" for arm in entry.items()]
        else:
            written.append(line(name, entry))
    return written


def comment(text: str) -> str:
    return f"# {checks.printable(text)}".rstrip()


def document(entries: Mapping[str, Any]) -> str:
    tables = {name: entry for name, entry in entries.items() if isinstance(entry, Mapping)}
    written = [comment("Run with: bdcea run analysis.toml"), line("format_version", FORMAT_VERSION)]
    written += [line(name, entry) for name, entry in entries.items() if name not in tables]
    for name, table in tables.items():
        written += ["", f"[{name}]", *(line(*item) for item in table.items())]
    return "\n".join(written) + "\n"
