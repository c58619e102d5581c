"""Sizes and colours."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bdcea.errors import InputError, unknown
from bdcea.plots.chart import DASHES, MARKERS, Lettering, Style

# Okabe and Ito's colours for colour-blind readers, without their yellow, and then Paul Tol's.
COLOURS = (
    *("#4d4d4d", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#332288", "#882255", "#999933", "#44aa99", "#aa4499"),
)
GREYS = ("#777777", "#000000", "#999999", "#444444")


class LegendMetrics(NamedTuple):
    """How a library sets out a legend, which decides how much room to allow for it."""

    least_row: float = 0.0
    """Points."""
    least_key: float = 0.0
    """Points of width that an entry takes beside its text."""
    within_panels: bool = False
    """It is no wider than the plotting area, and a panel's own legend has one column."""
    separate_references: bool = False
    """References make a second legend under the first, and a row's legends start level."""
    lists_references: bool = False
    """References stay in it, because a name in the panel could not follow the reader's zoom."""


class Theme(NamedTuple):
    width: float
    """Inches."""
    panel_height: float
    """Of a single panel's plotting area, in inches."""
    font_size: float
    lettering: Lettering
    colours: tuple[str, ...] = COLOURS
    grey: bool = False
    adaptable: bool = False
    """Whether the sizes give way to the user's settings of the plotting library."""
    page: tuple[float, float] | None = None
    """The most inches across and down. Panels are stacked at `width` while they fit on it."""
    height: float | None = None
    """Inches to aim for with a single panel."""
    legend: LegendMetrics = LegendMetrics()


def lettering(size: float) -> Lettering:
    """The usual proportions of text around a font size."""
    return Lettering(1.15 * size, size, size, 0.9 * size, 0.9 * size, 0.8 * size)


THEMES = {
    "default": Theme(7.0, 3.5, 10.0, lettering(10), adaptable=True),
    "journal": Theme(3.5, 2.1, 7.0, Lettering(8, 7.5, 7, 7, 7, 7), page=(7.2, 9.0)),
    "greyscale": Theme(7.0, 3.5, 10.0, lettering(10), GREYS, grey=True, adaptable=True),
    "slides": Theme(12.0, 4.4, 16.0, lettering(16)),
}


def colour(given: Any) -> str:
    from matplotlib.colors import to_hex

    try:
        return to_hex(given)
    except (ValueError, TypeError):
        raise InputError(
            f"colors: {given!r} is not a colour, such as 'teal' or '#0072b2'."
        ) from None


def brightness(hex_colour: str) -> float:
    """From 0 for black to 1 for white."""
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def grey(hex_colour: str) -> str:
    """The grey of the same brightness."""
    return "#" + f"{round(255 * brightness(hex_colour)):02x}" * 3


class Palette:
    """Styles by position, so that a strategy keeps its own in every figure and after any setter."""

    def __init__(self, theme: Theme, colors: Any, strategies: Sequence[str]) -> None:
        self.theme = theme
        if colors is None or isinstance(colors, Mapping):
            named = dict(colors or {})
        elif isinstance(colors, list | tuple) and len(colors) >= len(strategies):
            named = dict(zip(strategies, colors, strict=False))
        else:
            raise InputError(
                "colors: needs a dict from a strategy or a name in the legend to a colour, or a "
                f"list with a colour for each of the {len(strategies)} strategies."
            )
        self.chosen = {str(name): colour(given) for name, given in named.items()}
        self.strategies = strategies

    def nth(self, position: int) -> Style:
        colours = self.theme.colours
        dashes, markers = list(DASHES), list(MARKERS)
        # The first strategy is usually the comparator, so the second gets the plainest style.
        turn = (1, 0)[position] if position < 2 else position
        return Style(
            colours[position % len(colours)],
            dashes[turn % len(dashes)],
            markers[(turn + position // len(COLOURS)) % len(markers)],
        )

    def strategy(self, position: int) -> Style:
        usual = self.nth(position)
        return Style(
            self.chosen.get(self.strategies[position], usual.color), usual.dash, usual.marker
        )

    def ordered(self, position: int, count: int) -> Style:
        """For groups: a scale that runs from dark to light."""
        from matplotlib import colormaps

        usual = self.nth(position)
        return Style(colour(colormaps["viridis"](0.85 * position / max(count - 1, 1))), usual.dash)

    def check_names(self, known: Sequence[str]) -> None:
        for name in self.chosen:
            if name not in (*self.strategies, *known):
                raise unknown("colors: this figure has no", name, [*self.strategies, *known])
