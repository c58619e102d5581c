"""What a reader sees once each backend's library has drawn a figure, read without any of bdcea."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from plotly.offline import get_plotlyjs

from tests.browser import UNPAINTED, VIEWPORT


class Words(NamedTuple):
    text: str
    box: tuple[float, float, float, float]
    """Left, bottom, right and top, in points."""
    size: float
    font: str


class Drawn(NamedTuple):
    figure: Any
    """The matplotlib figure, or for plotly what the page computed."""
    size: tuple[float, float]
    """Inches."""
    words: list[Words]

    @property
    def text(self):
        return " ".join(" ".join(words.text for words in self.words).split())


class _Recorder(RendererAgg):
    """Draws as usual, and lists the ids of the texts that it draws."""

    def __init__(self, figure):
        super().__init__(*map(int, figure.bbox.size), figure.dpi)
        self.text_ids = []

    def open_group(self, s, gid=None):
        if s == "text":
            self.text_ids.append(gid)


def _draw(figure):
    """The renderer, and the texts that it drew: a figure holds others, such as unused ticks."""
    texts = {}
    for text in figure.findobj(Text):
        text.set_gid(text.get_gid() or f"text{id(text)}")
        texts[text.get_gid()] = text
    figure.draw(renderer := _Recorder(figure))
    if None in renderer.text_ids:  # Drawing made more ticks.
        return None
    return renderer, [texts[gid] for gid in dict.fromkeys(renderer.text_ids)]


def render(figure):
    """Lay out and draw a matplotlib or plotnine figure, noting each text as it is drawn."""
    figure = figure if hasattr(figure, "savefig") else figure.draw()
    renderer, texts = _draw(figure) or _draw(figure)
    words = []
    for text in (text for text in texts if text.get_text().strip()):
        assert "$" not in text.get_text().replace(r"\$", ""), "it would be read as mathematics"
        box = text.get_window_extent(renderer)
        if (
            text.get_clip_on()
            and text.axes
            and text in text.axes.texts
            and not text.axes.bbox.overlaps(box)
        ):
            continue
        extents = tuple(box.extents * 72 / figure.dpi)
        shown = text.get_text().replace(r"\$", "$")
        words.append(Words(shown, extents, text.get_size(), text.get_fontname()))
    return Drawn(figure, tuple(figure.get_size_inches()), words)


_DRAW = """async json => {
  const place = document.getElementById("figure"), figure = JSON.parse(json);
  Plotly.purge(place);
  await Plotly.newPlot(place, figure.data, figure.layout, {displayModeBar: false});
  const page = place.querySelector(".main-svg").getBoundingClientRect(), full = place._fullLayout;
  const words = [...place.querySelectorAll(".main-svg text")].map(text => {
    const box = text.getBoundingClientRect(), style = getComputedStyle(text);
    const lines = [...text.querySelectorAll("tspan.line")].map(line => line.textContent);
    return [
      lines.length ? lines.join("\\n") : text.textContent,
      [box.left - page.left, page.bottom - box.bottom,
       box.right - page.left, page.bottom - box.top],
      parseFloat(style.fontSize), style.fontFamily];
  });
  const bars = [...place.querySelectorAll(".scrollbar")];
  const scrolls = bars.some(bar => +bar.getAttribute("height"));
  return {words, scrolls, size: [page.width, page.height], top: full._size.t,
          background: full.plot_bgcolor, ink: full.font.color, range: full.xaxis.range,
          traces: place.querySelectorAll(".cartesianlayer .trace").length};
}"""


class Viewer:
    """One page of Chromium, which draws one plotly figure after another."""

    def __init__(self, browser):
        self.page, self.errors = browser.new_page(viewport=VIEWPORT), []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.set_content(f'<style>{UNPAINTED}</style><div id="figure"></div>')
        self.page.add_script_tag(content=get_plotlyjs())

    def show(self, figure):
        page = self.page.evaluate(_DRAW, figure.to_json())
        assert not self.errors and not page["scrolls"]
        words = [
            Words(text, tuple(0.75 * np.array(box)), 0.75 * size, font)
            for text, box, size, font in page["words"]
            if text.strip()
        ]
        return Drawn(page, tuple(np.array(page["size"]) / 96), words)


def faults(drawn):
    """Text that leaves the figure, and pairs that overlap.

    A line's box holds the font's leading as well as its letters, so boxes may share a point.
    """
    wide, tall = 72 * np.array(drawn.size)
    clipped = [
        f"clipped: {words.text!r}"
        for words in drawn.words
        if min(*words.box[:2], wide - words.box[2], tall - words.box[3]) < -0.5
    ]
    return clipped + [
        f"overlap: {a.text!r} and {b.text!r}"
        for a, b in combinations(drawn.words, 2)
        if min(a.box[2], b.box[2]) - max(a.box[0], b.box[0]) > 1
        and min(a.box[3], b.box[3]) - max(a.box[1], b.box[1]) > 1
    ]
