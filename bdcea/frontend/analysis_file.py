"""`analysis.toml`: a whole appraisal in a file. This reads its text and checks its keys."""

import re
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from bdcea.analysis.settings import SETTINGS as SETTINGS
from bdcea.arguments import Argument
from bdcea.errors import InputError, unknown
from bdcea.frontend import typed
from bdcea.readers import source
from bdcea.readers.formats import encodings
from bdcea.record.questions import QUESTIONS

FORMAT_VERSION = 1
TABLE_READING = {
    "sheet": Argument("Sheet", help="The workbook's sheet, or the R file's object."),
    "cells": Argument("Cells", help="The cells of the draws, as B12:K1011, or a defined name."),
    "where": Argument(
        "Rows to keep", help='The rows to keep, as "Scenario=Base case".', keys=("column",)
    ),
    "columns": Argument(
        "Columns", help="What the file calls a role, as effect=LYs.", keys=("role",)
    ),
    "decimal": Argument("Decimal mark", help="The file's decimal mark, where it gives no clue."),
    "encoding": Argument("Encoding", help="The text's encoding, as cp1250."),
}
"""The options of a file of parameters, a population, or any other table."""
READING = TABLE_READING | {
    "arms": Argument(
        "Each strategy's columns",
        help='A strategy\'s name and columns, as "Usual care" effect=H cost=G. Repeat it for each.',
        keys=("strategy",),
    )
}
OF_THE_MODEL = {
    "costs": Argument(
        "Costs", help="The file or sheet with the costs, if they are apart from the effects."
    ),
    "note": Argument("Note", help="A caveat that the summary, figures and reports repeat."),
    "rename": Argument("Name", help='New names for strategies, as "V1=Usual care".', keys=("old",)),
    "leave_out": Argument("Leave out", "labels", "Strategies that are not to be options."),
    "pooled": Argument("Pool by", help="A characteristic by whose levels to merge the groups."),
}
"""What else an analysis can say of the model's output."""
BOOTSTRAP = {
    "arm": Argument("Arm"),
    "effect": Argument("Effect"),
    "cost": Argument("Cost"),
    "group": Argument("Social group"),
    "adjust": Argument("Adjust for", "names"),
    "cluster": Argument("Cluster"),
    "imputation": Argument("Imputation"),
    "missing": Argument("Missing values"),
    "draws": Argument("Resamples", "number", amount=True),
    "seed": Argument("Seed", "number"),
}
"""The keys of `[bootstrap]`, which says that `effects` has a row for each of a trial's patients."""
RUN_READING = (*READING, "comparator")
"""The options of a file that holds runs of the model."""
_REPORT = ("path", "template", "title", "figures", "weighted")
_KEYS = (
    *("format_version", "effects", "bootstrap", "runs", *OF_THE_MODEL, *READING),
    *(*SETTINGS, *QUESTIONS, "about", "reports"),
)
BACKSLASH = (
    "Between double quotes a backslash has a special meaning, so write a Windows path in single "
    "quotes, as 'C:\\models\\psa.csv', or with forward slashes."
)
_NEEDS_QUOTES = r"=[^\"']*(?:\d,\d|\d ?%|[£$€])"
_QUOTES = 'In TOML, a number with a comma, a currency or % needs quotes: "£30,000", "60%".'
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
            entries = tomllib.loads(content, parse_float=typed.toml_float)
        except RecursionError:
            raise too_deep from None
        except tomllib.TOMLDecodeError as error:
            if re.search("hex value|Unescaped|Escaped character|escape", str(error)):
                raise InputError(f"{file.name}: {error}. {BACKSLASH}") from None
            if (line := re.search(r"at line (\d+)", str(error))) and re.search(
                _NEEDS_QUOTES, "".join(content.split("\n")[int(line[1]) - 1 : int(line[1])])
            ):
                raise InputError(f"{file.name}: {error}. {_QUOTES}") from None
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
    for name, question in QUESTIONS.items():
        if entries.get(name, False) is False:
            continue
        if not question.by_name:
            check_keys(_table(entries[name], f"[{name}]"), question.arguments, f"[{name}]")
            continue
        for label, settings in _table(entries[name], f'[{name}."A name"]').items():
            if not isinstance(settings, dict):
                raise InputError(
                    f"[{name}]: {label!r} needs to stand under a scenario's own heading, such as "
                    f'[{name}."Low aversion"].'
                )
            check_keys(settings, question.arguments, f"scenario {label!r}")
    check_keys(_table(entries.get("bootstrap", {}), "[bootstrap]"), BOOTSTRAP, "[bootstrap]")
    _table(entries.get("about", {}), "[about]")
    reports = entries.get("reports", [])
    if not isinstance(reports, list):
        raise InputError("reports: each needs the heading [[reports]], in double brackets.")
    for report in reports:
        check_keys(_table(report, "[[reports]]"), _REPORT, "[[reports]]")
        if not isinstance(report.get("path"), str):
            raise InputError('[[reports]]: each needs a path, such as path = "report.docx".')
