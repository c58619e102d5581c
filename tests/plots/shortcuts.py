"""Work that matplotlib repeats, or that nobody sees, and that the tests therefore spare it."""

from matplotlib import rcParams
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import findfont
from matplotlib.text import Text

import bdcea

_LOOK = ("_linespacing", "_horizontalalignment", "_verticalalignment", "_multialignment")
_LAST_USUAL_LETTER = "\u22ff"
"""Past it a text may need a second font, or a warning that it has none."""


def remember_text(patch):
    """Lay each text out once. matplotlib does it a dozen times in every figure that has it."""
    known, lay_out = {}, Text._get_layout

    def remembered(text, renderer):
        words, font = text.get_text(), text.get_fontproperties()
        is_usual = not text.get_wrap() and max(words, default="") <= _LAST_USUAL_LETTER
        if type(renderer) is not RendererAgg or not is_usual:
            return lay_out(text, renderer)
        key = (
            *(words, hash(font), findfont(font), text.get_usetex(), text.get_parse_math()),
            *(text.get_rotation(), text.get_rotation_mode(), *map(vars(text).__getitem__, _LOOK)),
            *(renderer.dpi, text.get_figure(root=True).dpi, rcParams["text.hinting"]),
        )
        if key not in known:
            known[key] = lay_out(text, renderer)
        return known[key]

    patch.setattr(Text, "_get_layout", remembered)


def coarsen(patch):
    """For pictures that nobody looks at: few pixels, and text that is placed but not painted."""
    patch.setitem(bdcea.save_figure.__kwdefaults__, "dpi", 50)
    for writer in ("word", "excel"):
        patch.setattr(f"bdcea.reports.writers.{writer}._DPI", 50)
    patch.setattr(RendererAgg, "draw_text", lambda *_, **__: None)
