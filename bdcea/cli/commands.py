"""The small commands: `bdcea demo`, `bdcea populations` and `bdcea app`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import bdcea
from bdcea import checks, files
from bdcea.cli.console import say
from bdcea.cli.output import save_figures
from bdcea.errors import missing_extra


def demo(*, out: Path = Path("bdcea-demo")) -> None:
    """Run the illustrative screening example, and save its figures and report.

    Args:
        out: The folder to write in.
    """
    result = bdcea.dcea(**bdcea.examples.screening())
    print(result, end="\n\n", flush=True)
    names = ("ce_plane", "ceaf", "by_group", "equity_plane", "eta_profile")
    title = "Screening reminders: an illustrative analysis"
    with files.all_or_none():
        saved = save_figures(result, out, "matplotlib", names)
        report = result.report(out / "report.html", title=title)
    say(f"{saved}\nWrote {report}")


def populations() -> None:
    """List the built-in populations."""
    import textwrap

    import pandas as pd

    for name, row in bdcea.populations().iterrows():
        people = "size to be given" if pd.isna(row["size"]) else f"{row['size']:,} people"
        print(f"{name}: {people}, by {row['stratifier']}")
        about = f"{row['measure']}, {row['years']}. Source: {row['source']}. {row['notes']}"
        print(textwrap.fill(about, 96, initial_indent="  ", subsequent_indent="  "), end="\n\n")


def app(
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    browser: Annotated[bool, Parameter(negative="--no-browser")] = True,
) -> None:
    """Serve the web app.

    Args:
        host: The address to listen on. Anyone who can reach another address can use the app.
        port: The port to listen on.
        browser: Open the app in a browser.
    """
    try:
        from bdcea.app import serving
    except ModuleNotFoundError as error:
        raise missing_extra("The web app", "app") from error
    serving.serve(host, checks.whole(port, "--port", 1, 65_535), browser)
