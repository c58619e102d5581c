"""A progress bar that appears only once the work has proved to be long."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import TypeVar

T = TypeVar("T")

PATIENCE = 2.0
"""Seconds before the bar appears."""


def track(items: Iterable[T], total: int, description: str) -> Iterator[T]:
    start, show = time.monotonic(), None
    with ExitStack() as stack:
        for done, item in enumerate(items, 1):
            yield item
            if show is None and done < total and time.monotonic() - start >= PATIENCE:
                show = _bar(stack, total, description)
            if show is not None:
                show(done)


def _bar(stack: ExitStack, total: int, description: str) -> Callable[[int], None]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        return lambda _: None
    bar = stack.enter_context(Progress(console=console, transient=True, redirect_stdout=False))
    task = bar.add_task(description, total=total)
    return lambda done: bar.update(task, completed=done, refresh=True)
