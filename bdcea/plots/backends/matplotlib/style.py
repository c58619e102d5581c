"""The user's `rcParams` where they have set them, and the library's own look where not."""

from dataclasses import replace
from typing import Any

from matplotlib import rcParams, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties

from bdcea.plots.chart import DASHES, GRID, INK, MUTED, Lettering, Panel
from bdcea.plots.themes import Theme, brightness, grey, lettering

SHAPES = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "down": "v", "star": "*"}
_SIZES = {
    "title": ("figure.titlesize",),
    "heading": ("axes.titlesize",),
    "label": ("axes.labelsize",),
    "tick": ("xtick.labelsize", "ytick.labelsize"),
    "legend": ("legend.fontsize",),
}
_FRAME = (
    *("axes.grid", "axes.facecolor", "axes.edgecolor", "axes.linewidth", "grid.color"),
    *(f"axes.spines.{side}" for side in ("left", "right", "top", "bottom")),
    *("xtick.top", "ytick.right"),
)


def plain(text: str) -> str:
    """Escape dollar signs, between which matplotlib would read mathematics."""
    return text.replace("$", r"\$")


def linestyle(dash: str) -> Any:
    return (0, DASHES[dash]) if DASHES[dash] else "solid"


def is_set(*keys: Any) -> bool:
    """Whether the user's style has changed any of these from matplotlib's default."""
    return any(rcParams[key] != rcParamsDefault[key] for key in keys)


def adapt(theme: Theme) -> Theme:
    """The theme with the user's font, and with their sizes and colours unless it fixes those."""
    fonts = tuple(rcParams["font.family"])
    if not theme.adaptable:
        return theme._replace(lettering=replace(theme.lettering, fonts=fonts))
    sizes: dict[str, Any] = vars(lettering(rcParams["font.size"])) | {"fonts": fonts}
    for name, keys in _SIZES.items():
        if chosen := [rcParams[key] for key in keys if is_set(key)]:  # type: ignore[index]
            sizes[name] = FontProperties(size=chosen[0]).get_size_in_points()
    theme = theme._replace(font_size=rcParams["font.size"], lettering=Lettering(**sizes))
    if is_set("figure.figsize"):
        wide, tall = rcParams["figure.figsize"]
        theme = theme._replace(width=wide, height=tall)
    cycle = rcParams["axes.prop_cycle"].by_key().get("color")
    if cycle and is_set("axes.prop_cycle") and not theme.grey:
        theme = theme._replace(colours=tuple(map(to_hex, cycle)))
    return theme


def background() -> str:
    panel = rcParams["axes.facecolor"]
    return to_hex(rcParams["figure.facecolor"] if panel == "none" else panel)


def visible(colour: str) -> str:
    """A mark's colour, with greys inverted on a dark background."""
    if colour == INK and is_set("text.color"):
        return to_hex(rcParams["text.color"])
    if colour == grey(colour) and brightness(background()) < 0.4:
        return "#" + f"{255 - int(colour[1:3], 16):02x}" * 3
    return colour


def muted() -> str:
    return to_hex(rcParams["text.color"]) if is_set("text.color") else MUTED


def line_scale() -> float:
    return float(rcParams["lines.linewidth"] / rcParamsDefault["lines.linewidth"])


def frame(ax: Axes, panel: Panel, font: float) -> None:
    """Two spines and a faint grid, unless the user's style has a frame of its own."""
    if is_set(*_FRAME):
        return
    ax.set_axisbelow(True)
    for side, spine in ax.spines.items():
        spine.set(visible=side in ("left", "bottom"), color=MUTED, linewidth=font / 12)
    for axis, spec in ((ax.xaxis, panel.x), (ax.yaxis, panel.y)):
        axis.set_tick_params(grid_color=GRID, grid_linewidth=font / 14, width=font / 12)
        if not is_set("xtick.color", "ytick.color"):
            axis.set_tick_params(color=MUTED)
        axis.grid(spec.categories is None)
