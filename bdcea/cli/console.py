"""The terminal: messages, tables, progress, and signs that an old console cannot show."""

import codecs
import io
import sys
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

QUIET_SECONDS = 1.0
"""Seconds before a step says that it is at work."""
_STATUS_WIDTH = 72
_SPELLED = {"η": "eta", "λ": "lambda", "α": "alpha", "Δ": "delta ", "−": "-", "–": "-", "—": "-"}
_SPELLED |= {"×": "x", "≥": ">=", "≤": "<=", "≈": "~", "±": "+/-", "→": "->", "…": "...", "’": "'"}
_SPELLED |= {
    "‘": "'",
    "“": '"',
    "”": '"',
    "£": "GBP ",
    "€": "EUR ",
    "₹": "INR ",
    "─": "-",
    "·": ".",
}


def _readable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    escaped = sign.encode("ascii", "backslashreplace").decode()  # Two names must not read alike.
    return _SPELLED.get(sign) or plain or escaped, error.start + 1


def spell_out_missing_signs() -> None:
    codecs.register_error("bdcea_readable", _readable)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="bdcea_readable")


def say(message: str) -> None:
    clear = "\r" + " " * _STATUS_WIDTH + "\r" if sys.stderr.isatty() else ""
    print(clear + message, file=sys.stderr)


def show(title: str, cells: pd.DataFrame) -> None:
    """Print a table of text. Its headings wrap, and no number is cut short."""
    from rich import box
    from rich.cells import cell_len
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table, needed = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False), 0
    for at, heading in enumerate(map(str, cells.columns)):
        longest = max(map(cell_len, [*cells.iloc[:, at], *heading.split()]), default=0)
        width = min(max(longest, min(len(heading), 11)), 60)
        has_words = any(cell[:2].isalpha() for cell in cells.iloc[:, at])
        is_text = has_words or at < cells.attrs.get("labels", 1)
        table.add_column(
            Text(heading), justify="left" if is_text else "right", width=width, overflow="fold"
        )
        needed += width + 3
    for row in cells.itertuples(index=False):
        table.add_row(*map(Text, row))
    page = io.StringIO()
    Console(file=page, width=needed, height=25, color_system=None, force_jupyter=False).print(table)
    lines = page.getvalue().splitlines()
    print("\n".join(["", *filter(None, [title]), *(line.rstrip() for line in lines)]))


@contextmanager
def working(task: str) -> Iterator[None]:
    """Show a long task and its seconds so far on a terminal, and clear the line afterwards."""
    stream, done, start = sys.stderr, threading.Event(), time.monotonic()
    if not stream.isatty():
        yield
        return

    def tick() -> None:
        line, wait = "", QUIET_SECONDS
        while not done.wait(wait):
            if sys.stderr is stream:  # A progress bar takes the stream over while it is shown.
                line = f"{task[:60]}… {time.monotonic() - start:.0f} s"
                print(f"\r{line}", end="", file=stream, flush=True)
            wait = 0.5
        if line:
            print("\r" + " " * (len(line) + 2), end="\r", file=stream, flush=True)

    clock = threading.Thread(target=tick, daemon=True)
    clock.start()
    try:
        yield
    finally:
        done.set()
        clock.join()
