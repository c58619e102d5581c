"""A report's figures as PNG or SVG. Each is drawn once, where `savefig` would rehearse first."""

import io
from typing import TYPE_CHECKING

from bdcea.plots import fonts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def png(figure: "Figure", dpi: int) -> io.BytesIO:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    stream = io.BytesIO()
    figure.set_dpi(dpi)
    # The usual compression takes longer than the drawing, for a file that is a tenth smaller.
    quick = {"compress_level": 3}
    FigureCanvasAgg(figure).print_png(stream, pil_kwargs=quick)  # type: ignore[no-untyped-call]
    stream.seek(0)
    return stream


def svg(figure: "Figure") -> bytes:
    """Text stays text, which can be searched, if it is in the font that comes with matplotlib."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    stream, families = io.BytesIO(), figure.axes[0].title.get_fontfamily()
    is_bundled = {*map(fonts.locate, families)} == {fonts.locate(fonts.BUNDLED)}
    with rc_context({"svg.fonttype": "none" if is_bundled else "path"}):
        FigureCanvasSVG(figure).print_svg(stream)  # type: ignore[no-untyped-call]
    return stream.getvalue()
