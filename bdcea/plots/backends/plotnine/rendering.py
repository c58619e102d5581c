"""A ggplot or a composition as a matplotlib figure that pyplot never holds."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import matplotlib.pyplot as plt
import plotnine as p9
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

_ONE_AT_A_TIME = threading.Lock()


def to_figure(plot: Any, size: tuple[float, float] | None, dpi: float) -> Figure:
    sized = p9.theme(dpi=round(dpi)) + (p9.theme(figure_size=size) if size else p9.theme())
    copy = plot + sized if isinstance(plot, p9.ggplot) else deepcopy(plot) & sized
    with _ONE_AT_A_TIME, _plain_figures():
        figure: Figure = copy.draw()
    return figure


@contextmanager
def _plain_figures() -> Iterator[None]:
    """plotnine asks pyplot for its figure, which starts a window system and can crash a server.

    It has no option for that, so this thread's request gets a plain figure instead.
    """
    usual, thread = plt.figure, threading.get_ident()

    def figure(*arguments: Any, **options: Any) -> Any:
        if threading.get_ident() != thread:
            return usual(*arguments, **options)
        return FigureCanvasAgg(Figure(*arguments, **options)).figure

    plt.figure = figure
    try:
        yield
    finally:
        plt.figure = usual
