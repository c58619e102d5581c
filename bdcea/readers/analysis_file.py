"""`analysis.toml`: a whole appraisal in a file. This reads its text and checks its keys."""

import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from bdcea.errors import InputError, unknown
from bdcea.readers import source
from bdcea.readers.formats import encodings

FORMAT_VERSION = 1
TABLE_READING = ("sheet", "cells", "where", "columns", "decimal", "encoding")
"""The options of a file of parameters, a population, or any other table."""
READING = (*TABLE_READING, "arms")
PLAIN_SETTINGS = (
    *("strategies", "comparator", "comparisons", "wtp", "wtp_grid", "opportunity_cost_threshold"),
    *("welfare", "eta", "eta_grid", "currency", "unit"),
)
SETTINGS = (
    *PLAIN_SETTINGS,
    *("population", "recipients", "programme_costs", "parameters", "opportunity_cost_shares"),
)
_VALUE = ("parameters", "objective", "people", "years", "discount")
_QUESTIONS = {
    "evppi": (*_VALUE, "method"),
    "evsi": (*_VALUE, "n", "study", "sd", "fixed_cost", "cost_per_participant", "seed"),
    "shortfall": ("age", "remaining_qalys", "female", "discount", "norms"),
}
_REQUIRED = {"evsi": ("parameters", "n", "study"), "shortfall": ("age", "remaining_qalys")}
_REPORT = ("path", "template", "title", "figures", "weighted")
_KEYS = (
    *("format_version", "note", "effects", "costs", *READING, "rename", "leave_out", *SETTINGS),
    *("scenarios", *_QUESTIONS, "about", "reports"),
)
BACKSLASH = (
    "Between double quotes a backslash has a special meaning, so write a Windows path in single "
    "quotes, as 'C:\\models\\psa.csv', or with forward slashes."
)
_DEEPEST = 12
_LONG_KEY = re.compile(rf"^[ \t\[]*(?:[\w-]+[ \t]*\.[ \t]*){{{_DEEPEST * 10}}}", re.MULTILINE)


def load(path: object) -> tuple[dict[str, Any], Path]:
    """The file's entries, and the folder that its paths start from."""
    file = source.existing(path)
    entries = _parsed(file)
    version = entries.pop("format_version", None)
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(
            f"{file.name}: has format_version {version}, but this bdcea reads {FORMAT_VERSION}. "
            "If the file is newer, upgrade bdcea."
        )
    check_keys(entries, _KEYS, file.name)
    if type(version) is not int or version != FORMAT_VERSION:
        hint = " Drop the quotes around the number." if isinstance(version, str) else ""
        raise InputError(
            f"{file.name}: needs the line format_version = {FORMAT_VERSION} at the top.{hint}"
        )
    if "effects" not in entries:
        raise InputError(f"{file.name}: needs `effects`: a file, or a number.")
    _check_sections(entries)
    return entries, file.parent


def _parsed(file: Path) -> dict[str, Any]:
    too_deep = InputError(f"{file.name}: is nested too deeply to be an analysis.")
    with source.parsing(file, "TOML"):
        data, encoding, _ = encodings.text(file.read_bytes(), file.name)
        content = str(data, encoding)
        if _LONG_KEY.search(content):
            raise too_deep
        try:
            entries = tomllib.loads(content)
        except RecursionError:
            raise too_deep from None
        except tomllib.TOMLDecodeError as error:
            if re.search("hex value|Unescaped|Escaped character|escape", str(error)):
                raise InputError(f"{file.name}: {error}. {BACKSLASH}") from None
            raise
    level: list[Any] = [entries]
    for _ in range(_DEEPEST):
        parts = (part.values() if isinstance(part, dict) else part for part in level)
        level = [inner for part in parts for inner in part if isinstance(inner, dict | list)]
    if level:
        raise too_deep
    return entries


def check_keys(table: Mapping[str, Any], known: Collection[str], where: str) -> None:
    for key in table:
        if key in known:
            continue
        if key in _KEYS:
            raise InputError(
                f"{where}: has no key {key!r}. If it is meant for the whole analysis, move it "
                "above the first [heading], since a heading claims every line below it."
            )
        raise unknown(f"{where}: there is no key", key, known)


def _table(value: Any, heading: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{heading}: needs to be a heading, with its keys on the lines below.")
    return value


def _check_sections(entries: Mapping[str, Any]) -> None:
    for name, settings in _table(entries.get("scenarios", {}), '[scenarios."A name"]').items():
        if not isinstance(settings, dict):
            raise InputError(
                f"[scenarios]: {name!r} needs to stand under a scenario's own heading, such as "
                '[scenarios."Low aversion"].'
            )
        check_keys(settings, SETTINGS, f"scenario {name!r}")
    for name in _QUESTIONS.keys() & entries.keys():
        check_keys(_table(entries[name], f"[{name}]"), _QUESTIONS[name], f"[{name}]")
        for key in _REQUIRED.get(name, ()):
            if key not in entries[name]:
                raise InputError(f"[{name}]: needs the key {key!r}.")
    _table(entries.get("about", {}), "[about]")
    reports = entries.get("reports", [])
    if not isinstance(reports, list):
        raise InputError("reports: each needs the heading [[reports]], in double brackets.")
    for report in reports:
        check_keys(_table(report, "[[reports]]"), _REPORT, "[[reports]]")
        if not isinstance(report.get("path"), str):
            raise InputError('[[reports]]: each needs a path, such as path = "report.docx".')
