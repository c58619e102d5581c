"""The figures that a command saves."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import bdcea
from bdcea.errors import InputError
from bdcea.frontend.figures import draw
from bdcea.record.declaration import Answer
from bdcea.record.questions import QUESTIONS


def save_figures(
    result: bdcea.DCEA,
    folder: Path,
    backend: str,
    names: Sequence[str],
    answers: Mapping[str, Answer] | None = None,
) -> str:
    """Save those that suit the result, and those of the answers. Returns what to tell the user."""
    folder.mkdir(parents=True, exist_ok=True)
    wanted: dict[str, Mapping[str, Any]] = {name: {} for name in ("overview", *names)}
    for name, answer in (answers or {}).items():
        if own := QUESTIONS[name].figure(answer):
            wanted[own.name] = own.options
    suffix, unsuited = ".html" if backend == "plotly" else ".png", []
    for name, options in wanted.items():
        try:
            figure = draw(result, name, backend, **options)
        except InputError:
            unsuited.append(name)
            continue
        bdcea.save_figure(figure, folder / f"{name}{suffix}", dpi=200)
    left = f" These do not suit this analysis: {', '.join(unsuited)}." if unsuited else ""
    return f"Saved {len(wanted) - len(unsuited)} figures in {folder}.{left}"
