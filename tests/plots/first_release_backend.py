"""An outside backend that relies on every attribute of the first release's `Chart`."""

import html

import numpy as np


def _mark(mark, place):
    style = mark.style
    look = f'stroke="{style.color}" stroke-width="{style.width}" opacity="{style.opacity}"'
    look += f' class="{style.dash} {style.marker} {style.hollow} {style.outline} {mark.glyph}"'
    yield f"<g {look}><title>{html.escape(mark.series + mark.role)}</title>"
    if mark.kind in ("bars", "tiles"):
        for x0, x1, y0, y1 in zip(*mark.boxes(), strict=True):
            yield f'<path d="M{place(x0, y0)} {place(x1, y0)} {place(x1, y1)} {place(x0, y1)}z"/>'
    elif mark.kind == "segments":
        for x, y, x2, y2 in zip(mark.x, mark.y, mark.x2, mark.y2, strict=True):
            yield f'<path d="M{place(x, y)} {place(x2, y2)}"/>'
    elif mark.kind == "text":
        for x, y, text in zip(mark.x, mark.y, mark.text, strict=True):
            yield f'<text transform="translate({place(x, y)})">{html.escape(text)}</text>'
    else:
        assert mark.kind in ("points", "line", "rule", "area")
        yield f'<polyline points="{" ".join(map(place, mark.x, mark.y))}"/>'
    yield "</g>"


def _panel(panel, left, top, wide, tall):
    def place(x, y):
        """Everything, a rule's ends and a corner's text included, must be within the limits."""
        (x0, x1), (y0, y1) = panel.x.limits, panel.y.limits
        across, up = (x - x0) / (x1 - x0), (y - y0) / (y1 - y0)
        assert np.abs(np.array([across, up]) - 0.5).max() <= 0.5 + 1e-9
        return f"{left + across * wide:.1f},{top + (1 - up) * tall:.1f}"

    for mark in panel.marks:
        yield from _mark(mark, place)
    for axis in (panel.x, panel.y):
        assert axis.ticks() and axis.power == 0 and axis.most_ticks and axis.span == axis.limits
        assert axis.quantity.split() == axis.label.replace("-\n", "-").split()
        for text in (*axis.ticks().values(), axis.label, panel.title):
            yield f'<text rotate="{axis.angle}">{html.escape(text)}</text>'


def draw(chart):
    wide, tall = (72 * side for side in chart.size)
    cell = wide / chart.columns, (tall - chart.legend_height) / chart.rows
    parts = [f'<svg width="{wide}" height="{tall}" font-size="{chart.font_size}">']
    for at, panel in enumerate(chart.panels):
        row, column = divmod(at, chart.columns)
        area = cell[0] - panel.y.depth, cell[1] - panel.x.depth
        assert min(area) > 0 and panel.x.depth > 0 and panel.y.depth > 0
        parts += _panel(panel, column * cell[0] + panel.y.depth, row * cell[1], *area)
    assert chart.legend_columns >= 1 and bool(chart.legend_height) == bool(chart.legend())
    texts = [chart.title, chart.note, *(mark.label for mark in chart.legend())]
    return "".join([*parts, *(f"<text>{html.escape(text)}</text>" for text in texts), "</svg>"])
