"""Where `bdcea run` is to write, checked before the work begins."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from bdcea import checks, files
from bdcea.errors import InputError
from bdcea.frontend.entries import path


def planned_reports(
    entries: Mapping[str, Any], folder: Path, flags: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """Each report's arguments. `--report` replaces the file's; `--template` and `--title` apply."""
    from bdcea.reports import templates, writing

    given = {name: flags[name] for name in ("template", "title") if flags[name] is not None}
    if "template" in given:
        checks.option(given["template"], "--template", templates.TEMPLATES)
    listed, where = entries.get("reports", []), "[[reports]] path"
    if flags["report"] is not None:
        listed, where = [{"path": flags["report"]}], "--report"
    reports = [report | given for report in listed]
    for report in reports:
        report["path"] = files.destination(path(report["path"], folder), writing.WRITERS, where)
        checks.option(
            report.get("template", "academic"), "[[reports]] template", templates.TEMPLATES
        )
    if len({report["path"].resolve() for report in reports}) < len(reports):
        raise InputError("[[reports]]: two have the same path, so one would replace the other.")
    return reports


def check_folder(folder: Path | None, name: str) -> None:
    if folder is not None and folder.exists() and not folder.is_dir():
        raise InputError(f"{name}: {str(folder)!r} is a file; it needs a folder.")


def note_sources(given: list[Any], folder: Path) -> None:
    """Protect each file that the analysis names, before any of them has been read."""
    for file in _files(given, folder):
        files.note_source(file)


def _files(value: Any, folder: Path) -> Iterator[Path]:
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _files(part, folder)
    elif isinstance(value, Path):
        yield path(str(value), Path())
    elif isinstance(value, str) and len(value) < 250 and value.isprintable() and "." in value[-9:]:
        yield path(value, folder)
