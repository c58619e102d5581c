"""EPS files. PostScript has no transparency, so whatever is translucent goes in as one image."""

import base64
import io
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.spines import Spine
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image

_SHAPES = (Line2D, Patch, Collection, AxesImage)


def from_image(image: Image.Image, dpi: float) -> bytes:
    """An EPS file of one losslessly compressed image."""
    wide, tall = (72 * side / dpi for side in image.size)
    header = (
        "%!PS-Adobe-3.0 EPSF-3.0\n%%LanguageLevel: 3\n"
        f"%%BoundingBox: 0 0 {np.ceil(wide):.0f} {np.ceil(tall):.0f}\n"
        f"%%HiResBoundingBox: 0 0 {wide:.3f} {tall:.3f}\n%%EndComments\n"
    )
    return header.encode() + _image_commands(image, wide, tall) + b"showpage\n%%EOF\n"


def _image_commands(image: Image.Image, wide: float, tall: float) -> bytes:
    columns, rows = image.size
    pixels = base64.a85encode(zlib.compress(image.convert("RGB").tobytes()), wrapcol=100)
    # Inside a procedure, so that the data's end is read before PostScript goes on. The space
    # keeps a line that starts with % from being taken for a comment.
    commands = (
        f"gsave {wide:.3f} {tall:.3f} scale /DeviceRGB setcolorspace\n"
        "{ currentfile /ASCII85Decode filter dup /FlateDecode filter\n"
        "1 dict begin /pixels exch def\n"
        f"<< /ImageType 1 /Width {columns} /Height {rows} /BitsPerComponent 8 /DataSource pixels\n"
        f"/Decode [0 1 0 1 0 1] /ImageMatrix [{columns} 0 0 -{rows} 0 {rows}] >> image\n"
        "end flushfile } exec\n "
    )
    return commands.encode() + pixels.replace(b"\n", b"\n ") + b"~>\ngrestore\n"


def from_figure(figure: Figure, dpi: float) -> bytes:
    """Text, axes and the lines above anything translucent stay vectors."""
    figure.draw_without_rendering()
    drawn = [part for part in figure.findobj() if isinstance(part, (*_SHAPES, Text))]
    flattened = _to_flatten(figure, drawn)
    if not flattened:
        return _saved(figure, "eps", dpi)
    engine = figure.get_layout_engine()
    try:  # Both passes must have one layout.
        figure.set_layout_engine("none")
        with _clipped_away(part for part in drawn if part not in flattened):
            raster = Image.open(io.BytesIO(_saved(figure, "png", dpi))).convert("RGBA")
        texts = {part for part in flattened if isinstance(part, Text)}
        with _clipped_away(texts), _hidden(flattened - texts):
            vectors = _saved(figure, "eps", dpi)
    finally:
        figure.set_layout_engine(engine or "none")
    paper = Image.alpha_composite(Image.new("RGBA", raster.size, "white"), raster)
    picture = _image_commands(paper, *(72 * side / dpi for side in raster.size))
    return vectors.replace(b"%%EndProlog\n", b"%%EndProlog\n" + picture, 1)


def _saved(figure: Figure, kind: str, dpi: float) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()


def _is_translucent(part: Any) -> bool:
    if isinstance(part, Text | AxesImage | Line2D) and 0 < (part.get_alpha() or 1) < 1:
        return True
    colours: list[Any]
    if isinstance(part, Text):
        colours = [part.get_color()]
    elif isinstance(part, Line2D):
        colours = [part.get_color(), part.get_markerfacecolor(), part.get_markeredgecolor()]
    elif isinstance(part, Patch | Collection):
        colours = [part.get_facecolor(), part.get_edgecolor()]
    else:
        return False
    alphas = np.concatenate([to_rgba_array(colour)[:, 3] for colour in colours])
    return bool(part.get_visible() and ((alphas > 0) & (alphas < 1)).any())


def _to_flatten(figure: Figure, drawn: list[Any]) -> set[Artist]:
    """What is translucent, and all that lies under it."""
    flattened = {part for part in drawn if _is_translucent(part)}
    if not flattened:
        return flattened
    last = max((ax.zorder for ax in figure.axes), default=0)
    backgrounds = [p for p in figure.artists if isinstance(p, _SHAPES) and p.zorder < last]
    flattened |= {figure.patch, *backgrounds}
    for ax in figure.axes:
        layers = [
            p for p in ax.get_children() if isinstance(p, _SHAPES) and not isinstance(p, Spine)
        ]
        top = max((part.zorder for part in layers if part in flattened), default=-np.inf)
        flattened |= {ax.patch, *(part for part in layers if part.zorder <= top)}
        flattened |= {*ax.get_xgridlines(), *ax.get_ygridlines()}
    # A legend's frame and its keys' backgrounds would hide translucent keys.
    for box in (*figure.legends, *figure.artists, *(ax.get_legend() for ax in figure.axes)):
        parts = [part for part in box.findobj() if isinstance(part, _SHAPES)] if box else []
        if not flattened.isdisjoint(parts):
            flattened.update(parts)
    return flattened


@contextmanager
def _clipped_away(parts: Iterable[Artist]) -> Iterator[None]:
    """Unlike hiding them, this leaves their room in a legend or beside an axis."""
    clips = {part: (part.get_clip_on(), part.get_clip_box()) for part in parts}
    for part in clips:
        part.set(clip_on=True, clip_box=Bbox.from_bounds(-100, -100, 1, 1))
    try:
        yield
    finally:
        for part, (on, box) in clips.items():
            part.set(clip_on=on, clip_box=box)


@contextmanager
def _hidden(parts: Iterable[Artist]) -> Iterator[None]:
    visible = [part for part in parts if part.get_visible()]
    for part in visible:
        part.set_visible(False)
    try:
        yield
    finally:
        for part in visible:
            part.set_visible(True)
