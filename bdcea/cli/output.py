"""The figures that a command saves."""

from collections.abc import Sequence
from pathlib import Path

import bdcea
from bdcea.cli.console import say
from bdcea.errors import InputError
from bdcea.frontend.figures import draw


def save_figures(result: bdcea.DCEA, folder: Path, backend: str, names: Sequence[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    suffix, saved, unsuited = ".html" if backend == "plotly" else ".png", 0, []
    for name in ("overview", *names):
        try:
            figure = draw(result, name, backend)
        except InputError:
            unsuited.append(name)
            continue
        bdcea.save_figure(figure, folder / f"{name}{suffix}", dpi=200)
        saved += 1
    left = f" These do not suit this analysis: {', '.join(unsuited)}." if unsuited else ""
    say(f"Saved {saved} figures in {folder}.{left}")
