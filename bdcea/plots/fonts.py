"""The installed fonts that a figure's text needs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from bdcea.errors import listing, warn
from bdcea.plots.chart import Chart
from bdcea.plots.text import width

BUNDLED = "DejaVu Sans"
"""It comes with matplotlib, so it is always there."""
_COMMON = re.compile(r"[\x00-\u024f\u0391-\u03c9\u0400-\u045f\u2010-\u2026⁻⁷−€●■▲◆▼★]*")
"""Letters that the bundled font is known to have."""
_SAMPLE = "Willingness to pay (£ per QALY): 20,000 for the most deprived fifth"
_BY_SCRIPT = (
    (r"[\u3040-\u30ff]", r"\bJP\b|Hiragino|Yu Gothic|Meiryo"),
    (r"[\uac00-\ud7af]", r"\bKR\b|Malgun|Apple SD|Nanum"),
    (r"[\u3400-\u9fff]", r"\bSC\b|YaHei|PingFang|SimHei"),
)
"""Japanese, Korean and Chinese share characters but shape them differently."""


class FontChoice(NamedTuple):
    families: tuple[str, ...]
    stretch: float
    """How much wider the first is than text is estimated to be; at least 1."""


def is_common(text: str) -> bool:
    """Whether the bundled font is known to have every letter."""
    return bool(_COMMON.fullmatch(text))


def choose(chart: Chart, font: str | None, usual: Sequence[str]) -> FontChoice:
    """`font`, or else the `usual` families, followed by fonts for any letters that they lack."""
    text = "".join(_words(chart))
    if font is None and not usual and is_common(text):
        return FontChoice((), 1.0)
    families = list(usual)
    if font is not None and (locate(font) or (_register_new_fonts() and locate(font))):
        families = [font]
    elif font is not None:
        warn(f"font: {font!r} is not installed, so the figure is drawn in the usual font.")
    files = [file for family in families if (file := locate(family))]
    if not files:
        families, files = [BUNDLED], [locate(BUNDLED) or ""]
    missing = {letter for letter in text if letter.isprintable() and not letter.isspace()}
    for file in files:
        missing -= _letters_in(file, missing)
    for family in _fallbacks(text):
        if not missing:
            break
        if covered := _letters_in(locate(family), missing):
            families.append(family)
            missing -= covered
    if missing:
        warn(
            f"No installed font has {listing(sorted(missing), 5)}, so an image of this figure "
            "shows boxes in their place. Install one that does, such as Noto Sans CJK."
        )
    return FontChoice(tuple(families), _stretch(files[0]))


def _words(chart: Chart) -> Iterator[str]:
    yield from (chart.title, chart.note, "−×⁻⁷")
    for panel in chart.panels:
        yield panel.title
        for axis in (panel.x, panel.y):
            yield from (axis.label, *(axis.categories or {}).values())
        for mark in panel.marks:
            yield from (mark.label or "", *(mark.text if mark.kind == "text" else ()))


def locate(family: str) -> str | None:
    """The file of a family, or of a generic name such as "serif"."""
    from matplotlib.font_manager import FontProperties, findfont

    try:
        return findfont(FontProperties(family=[family]), fallback_to_default=False)
    except ValueError:
        return None


def _letters_in(file: str | None, letters: set[str]) -> set[str]:
    from matplotlib.font_manager import get_font

    if not file:
        return set()
    font = get_font(file)
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def _fallbacks(text: str) -> Iterator[str]:
    """Families to try: the bundled one, those made for the text's script, then the rest."""
    from matplotlib.font_manager import fontManager

    yield BUNDLED
    _register_new_fonts()
    suited = next((names for script, names in _BY_SCRIPT if re.search(script, text)), "^$")
    # Last Resort has a placeholder for every letter, and colour fonts cannot be drawn.
    names = {f.name for f in fontManager.ttflist if not re.search("Last ?Resort|Color", f.name)}
    yield from sorted(
        names,
        key=lambda name: (not re.search(suited, name), "Mono" in name, "Serif" in name, name),
    )


@cache
def _register_new_fonts() -> bool:
    """matplotlib lists the fonts once, and misses any installed since. Says if there were any."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    known = {str(font.fname) for font in fontManager.ttflist}
    before = len(fontManager.ttflist)
    for file in sorted(set(findSystemFonts()) - known):
        with suppress(OSError, RuntimeError, ValueError):  # Not a font that can be drawn.
            fontManager.addfont(file)
    return len(fontManager.ttflist) > before


@cache
def _stretch(file: str) -> float:
    from matplotlib.font_manager import get_font

    font = get_font(file)
    font.set_size(100, 72)
    ems = sum(font.load_char(ord(letter)).linearHoriAdvance for letter in _SAMPLE) / 65536 / 100
    return max(1.0, ems / width(_SAMPLE, 1))


def is_truetype(family: str) -> bool:
    """Whether its outlines are of the kind that matplotlib can embed in PDF and EPS as a font."""
    from matplotlib.font_manager import get_font

    file = locate(family)
    maxp = get_font(file).get_sfnt_table("maxp") if file else None
    return maxp is None or maxp["version"][0] == 1
