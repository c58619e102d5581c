"""Work that other libraries repeat, or that nobody sees, and that the tests spare them."""

from cyclopts import App
from matplotlib import rcParams
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import findfont
from matplotlib.text import Text

import bdcea

_LOOK = ("_horizontalalignment", "_verticalalignment", "_multialignment", "_rotation_mode")
_LOOK += ("_linespacing", "_usetex", "_parse_math")
_LAST_USUAL_LETTER = "\u22ff"
"""Past it a text may need a second font, or a warning that it has none."""


def _lettering(renderer, words, font):
    """All that the size of some words depends on, or None if they are not to be remembered."""
    if type(renderer) is RendererAgg and max(words, default="") <= _LAST_USUAL_LETTER:
        return words, hash(font), findfont(font), renderer.dpi, rcParams["text.hinting"]
    return None


def remember_text(patch):
    """Measure and lay out each text once. matplotlib does it a dozen times in every figure."""
    known, measure, lay_out = {}, RendererAgg.get_text_width_height_descent, Text._get_layout

    def measured(renderer, words, font, ismath):
        if (lettering := _lettering(renderer, words, font)) is None:
            return measure(renderer, words, font, ismath)
        if (key := (lettering, ismath)) not in known:
            known[key] = measure(renderer, words, font, ismath)
        return known[key]

    def laid_out(text, renderer):
        lettering = _lettering(renderer, text.get_text(), text.get_fontproperties())
        if lettering is None or text.get_wrap():
            return lay_out(text, renderer)
        look = (
            text.get_rotation(),
            text.get_figure(root=True).dpi,
            *map(vars(text).__getitem__, _LOOK),
        )
        if (key := (lettering, look)) not in known:
            known[key] = lay_out(text, renderer)
        return known[key]

    patch.setattr(RendererAgg, "get_text_width_height_descent", measured)
    patch.setattr(Text, "_get_layout", laid_out)


def remember_flags(patch):
    """Read each command's signature once, as a user's process does."""
    known, assemble = {}, App.assemble_argument_collection

    def assembled(app, **options):
        if (key := (id(app), repr(options))) not in known:
            known[key] = app, assemble(app, **options)
        return known[key][1].copy(reset_tokens=True)

    patch.setattr(App, "assemble_argument_collection", assembled)


def coarsen(patch):
    """For pictures that nobody looks at: few pixels, and text that is placed but not painted."""
    patch.setitem(bdcea.save_figure.__kwdefaults__, "dpi", 50)
    for writer in ("word", "excel"):
        patch.setattr(f"bdcea.reports.writers.{writer}._DPI", 50)
    patch.setattr(RendererAgg, "draw_text", lambda *_, **__: None)
