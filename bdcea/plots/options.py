"""The options that every figure takes, and the types of the figures' arguments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict

from bdcea.questions.result import Analysis
from bdcea.types import Array, Comparisons, Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Matplotlib: TypeAlias = Literal["matplotlib"] | None
"""A type checker cannot see `set_backend`, so it takes no backend to mean matplotlib."""
Plotnine: TypeAlias = Literal["plotnine"]
Plotly: TypeAlias = Literal["plotly"]
AsChart: TypeAlias = Literal["chart"]

Colour: TypeAlias = str | Sequence[float]
ThemeName: TypeAlias = Literal["default", "journal", "greyscale", "slides"]
Across: TypeAlias = Literal["equity_gain", "gap_reduction", "sii", "atkinson", "gini"]
Others: TypeAlias = Analysis | Iterable[Analysis] | Mapping[str, Analysis]


class Options(TypedDict, total=False):
    comparisons: Comparisons | None
    title: str | None
    xlabel: str | None
    ylabel: str | None
    xlim: Numbers | None
    ylim: Numbers | None
    colors: Mapping[str, Colour] | Sequence[Colour] | None
    legend: bool
    size: Numbers | None
    theme: ThemeName
    ax: Axes | Sequence[Axes] | Array | None
    note: bool
    font: str | None
    pyplot: bool


DEFAULTS: Options = {
    "comparisons": None,
    "title": None,
    "xlabel": None,
    "ylabel": None,
    "xlim": None,
    "ylim": None,
    "colors": None,
    "legend": True,
    "size": None,
    "theme": "default",
    "ax": None,
    "note": True,
    "font": None,
    "pyplot": True,
}
