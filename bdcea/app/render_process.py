"""Drawing and typesetting, which would block the server and share matplotlib's settings.

Each is done in a process of its own. That imports this module, which therefore does without Shiny.
"""

import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.context import BaseContext
from pathlib import Path
from typing import Any

import bdcea
from bdcea import DCEA, InputError
from bdcea.errors import collected_warnings, warn
from bdcea.frontend.figures import draw

Writer = Callable[[Path], Path]
"""Writes one file in a folder."""

_IMPORTED_FIRST = [
    __name__,
    "bdcea.plots.backends.matplotlib",
    "bdcea.reports.writing",
    "bdcea.saved.contents",
]


def report(result: DCEA, options: dict[str, Any], folder: Path) -> Path:
    return result.report(**options | {"path": folder / options["path"]})


def figure(result: DCEA, name: str, backend: str, kind: str, folder: Path) -> Path:
    if kind == "html" and backend != "plotly":
        raise InputError("Only plotly draws a figure as HTML. Choose it, or another format.")
    bdcea.save_figure(draw(result, name, backend), file := folder / f"{name}.{kind}")
    return file


def in_own_process(write: Writer) -> Writer:
    def run(folder: Path) -> Path:
        with ProcessPoolExecutor(1, _new_processes()) as pool:
            file, messages = pool.submit(_with_its_warnings, write, folder).result()
        for message in messages:
            warn(message)
        return file

    return run


def _with_its_warnings(write: Writer, folder: Path) -> tuple[Path, list[str]]:
    with collected_warnings() as messages:
        return write(folder), messages


def _new_processes() -> BaseContext:
    """On Linux each is a copy of one that has only imported, which saves a second or two."""
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_IMPORTED_FIRST)
    return context
