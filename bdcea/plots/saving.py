"""Saving a figure of any built-in backend."""

import base64
import html
import io
import os
import re
import warnings
from pathlib import Path
from typing import Any

from bdcea import checks, files
from bdcea.errors import InputError, missing_extra

FORMATS = {
    ".png": "png",
    ".tif": "tiff",
    ".tiff": "tiff",
    ".svg": "svg",
    ".pdf": "pdf",
    ".eps": "eps",
    ".html": "html",
}
_MOST_PIXELS = 400_000_000
_GENERIC = ("serif", "sans-serif", "monospace", "cursive", "fantasy")


def inches(size: Any) -> tuple[float, float] | None:
    if size is None:
        return None
    sides = checks.vector(size, "size")
    if len(sides) != 2 or sides.min() < 1 or sides.max() > 100:
        raise InputError(
            f"size: found {size!r}; it needs a width and a height, from 1 to 100 inches."
        )
    return float(sides[0]), float(sides[1])


def save_figure(
    figure: Any,
    path: str | os.PathLike[str],
    *,
    size: tuple[float, float] | None = None,
    dpi: float = 300,
) -> Path:
    """Save a matplotlib, plotnine or plotly figure as PNG, TIFF, SVG, PDF or EPS, by its suffix.

    Fonts are embedded, and TIFF is compressed without loss. EPS has no transparency, so what is
    translucent goes in as an image, under text and lines that stay vectors.

    A plotly figure can also be saved as standalone HTML; for the other formats it needs the
    `static` extra, and Chrome or Chromium.

    Args:
        figure: What `result.plot` returned. pyplot lets go of it, so that a loop does not pile
            figures up. It can still be edited and saved again.
        path: Where to write. A failure leaves any earlier file whole.
        size: Width and height in inches; by default the figure's own. Text is wrapped to fit when
            a figure is drawn, so give a much smaller size there.
        dpi: Pixels per inch, for PNG, TIFF and the image in an EPS.
    """
    file = files.destination(path, FORMATS, "save_figure")
    dots = checks.number(dpi, "dpi", "from 10 to 2,400", lambda x: 10 <= x <= 2400)
    written = files.write(file, render(figure, FORMATS[file.suffix.lower()], inches(size), dots))
    if _library(figure) == "matplotlib":
        from bdcea.plots.backends.matplotlib.artists import ChartFigure

        if isinstance(figure, ChartFigure):  # One that the user made is theirs to close.
            figure.release()
    return written


def _library(figure: object) -> str:
    for base in type(figure).__mro__:
        if (name := base.__module__.partition(".")[0]) in _WRITERS:
            return name
    raise InputError(
        f"save_figure: cannot save a {type(figure).__name__}; "
        "it takes a figure of matplotlib, plotnine or plotly."
    )


def render(
    figure: Any, kind: str, size: tuple[float, float] | None = None, dpi: float = 300
) -> bytes:
    library = _library(figure)
    if kind == "html" and library != "plotly":
        raise InputError("save_figure: only a plotly figure can be HTML. Use backend='plotly'.")
    through_png = kind == "tiff" or (library == "plotly" and kind in ("png", "eps"))
    content = _WRITERS[library](figure, "png" if through_png else kind, size, dpi)
    if not through_png:
        return content
    from PIL import PngImagePlugin

    # Opened by its own class, which has no limit on size against files from strangers.
    image, stream = PngImagePlugin.PngImageFile(io.BytesIO(content)), io.BytesIO()
    if kind == "eps":
        from bdcea.plots import postscript

        return postscript.from_image(image, dpi)
    packing: dict[str, Any] = {"compression": "tiff_lzw"} if kind == "tiff" else {}
    image.convert("RGB").save(stream, kind, dpi=(dpi, dpi), **packing)
    return stream.getvalue()


def _check_pixels(kind: str, size: tuple[float, float], dpi: float) -> None:
    if kind in ("png", "eps") and size[0] * size[1] * dpi**2 > _MOST_PIXELS:
        raise InputError(f"save_figure: that size and dpi make over {_MOST_PIXELS:,} pixels.")


def _matplotlib(figure: Any, kind: str, size: tuple[float, float] | None, dpi: float) -> bytes:
    from matplotlib import rc_context
    from matplotlib.text import Text

    from bdcea.plots import fonts

    stream, original = io.BytesIO(), tuple(figure.get_size_inches())
    _check_pixels(kind, size or original, dpi)
    # An SVG carries its letters as outlines.
    settings: dict[Any, Any] = {"svg.fonttype": "path", "savefig.bbox": "standard"}
    if kind in ("pdf", "eps"):
        # Journals ask for TrueType, but matplotlib can embed other fonts only as Type 3.
        families = {name for text in figure.findobj(Text) for name in text.get_fontfamily()}
        embedding = 42 if all(map(fonts.is_truetype, families)) else 3
        settings |= {"pdf.fonttype": embedding, "ps.fonttype": embedding}
    with rc_context(settings):
        try:
            figure.set_size_inches(size or original)
            if kind == "eps":
                from bdcea.plots import postscript

                return postscript.from_figure(figure, dpi)
            figure.savefig(stream, format=kind, dpi=dpi)
        finally:
            figure.set_size_inches(original)
    return stream.getvalue()


def _plotnine(figure: Any, kind: str, size: tuple[float, float] | None, dpi: float) -> bytes:
    from bdcea.plots.backends.plotnine.rendering import to_figure

    return _matplotlib(to_figure(figure, size, dpi), kind, None, dpi)


def _plotly(figure: Any, kind: str, size: tuple[float, float] | None, dpi: float) -> bytes:
    if size:
        figure = type(figure)(figure).update_layout(width=96 * size[0], height=96 * size[1])
    if kind == "html":
        return str(figure.to_html(include_plotlyjs=True, config={"displaylogo": False})).encode()
    try:
        import kaleido
        from kaleido.errors import ChromeNotFoundError
    except ImportError:
        raise missing_extra(f"Saving a plotly figure as {kind.upper()}", "static") from None
    options: dict[str, Any] = {
        "format": kind,
        "width": figure.layout.width or 700,
        "height": figure.layout.height or 500,
        "scale": dpi / 96 if kind == "png" else 1,
    }
    _check_pixels(kind, (options["width"] / 96, options["height"] / 96), dpi)
    try:  # Without `mathjax` it would be fetched from the internet.
        with warnings.catch_warnings():  # A running browser has its own options.
            warnings.filterwarnings("ignore", "The kopts argument is ignored")
            content = bytes(kaleido.calc_fig_sync(figure, opts=options, kopts={"mathjax": False}))
    except ChromeNotFoundError:
        raise InputError(
            "Saving a plotly figure as an image needs Chrome or Chromium. Install one, or save "
            "it as HTML, or draw it with backend='matplotlib'."
        ) from None

    return _with_fonts(content.decode()).encode() if kind == "svg" else content


def _with_fonts(svg: str) -> str:
    """plotly's SVG only names its fonts, so the letters that it uses are put in."""
    from fontTools import subset

    from bdcea.plots import fonts

    text, faces = html.unescape(svg), []
    stacks = re.findall(r"font-family: ([^;]+);", text)
    for name in sorted({name.strip(" '\"") for stack in stacks for name in stack.split(",")}):
        if name in _GENERIC or not (file := fonts.locate(name)):
            continue
        options = subset.Options(flavor="woff", font_number=getattr(file, "face_index", 0))
        options.drop_tables += ["FFTM"]
        stream = io.BytesIO()
        with subset.load_font(os.fspath(file), options) as font:
            cutter = subset.Subsetter(options)
            cutter.populate(text=text)
            cutter.subset(font)
            subset.save_font(font, stream, options)
        address = f"data:font/woff;base64,{base64.b64encode(stream.getvalue()).decode()}"
        faces.append(f"@font-face {{ font-family: '{html.escape(name)}'; src: url({address}); }}")
    return svg.replace(">", f"><style>{' '.join(faces)}</style>", 1)


_WRITERS = {"matplotlib": _matplotlib, "plotnine": _plotnine, "plotly": _plotly}
