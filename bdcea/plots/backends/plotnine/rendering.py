"""A ggplot or a composition as a matplotlib figure, without opening a window."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from typing import Any

import matplotlib.pyplot as plt
import plotnine as p9
from matplotlib import get_backend
from matplotlib.figure import Figure

_ONE_AT_A_TIME = threading.Lock()


def to_figure(plot: Any, size: tuple[float, float] | None, dpi: float) -> Figure:
    sized = p9.theme(dpi=round(dpi)) + (p9.theme(figure_size=size) if size else p9.theme())
    copy = plot + sized if isinstance(plot, p9.ggplot) else deepcopy(plot) & sized
    with _ONE_AT_A_TIME, _no_windows():
        figure: Figure = copy.draw()
    return figure


@contextmanager
def _no_windows() -> Iterator[None]:
    """plotnine gets its figure from pyplot, and a window made in a server's thread can crash it.

    So pyplot uses Agg meanwhile. If it has no backend yet, that state cannot be restored: the main
    thread lets it choose, as any plot would, and another thread leaves it with Agg.
    """
    backend = get_backend(auto_select=False)
    if backend is None:
        switch = threading.current_thread() is not threading.main_thread()
    else:
        switch = backend.lower() != "agg" and "inline" not in backend
    if switch:
        plt.switch_backend("agg")
    try:
        with plt.ioff():
            yield
    finally:
        if switch and backend is not None:
            with suppress(ImportError):  # It was only named, and cannot run on this machine.
                plt.switch_backend(backend)
