"""A chart's marks as layers that read rows of the plot's data, and the scales that they map to."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotnine as p9

from bdcea.plots import ranges
from bdcea.plots.backends.matplotlib.style import SHAPES, linestyle, plain
from bdcea.plots.backends.plotnine.extensions import MAPPED, series_legend
from bdcea.plots.backends.plotnine.geoms import PER_SIZE, fixed_look, geometry
from bdcea.plots.chart import INK, LINE_NAME, Chart, Mark, Style, shares_axis, source_data, stacked

FACET_STEP = 10_000
"""Facets have one scale, so different categories in each need places of their own on it."""


@dataclass(frozen=True)
class Rows:
    """A layer's data: its rows of the plot's table, or of `source`."""

    layer: int
    series: tuple[str, ...]
    """The series in the legend's order. With none, the layer is drawn in every facet of series."""
    source: pd.DataFrame | None = None

    def __call__(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table if self.source is None else self.source
        rows = table[table["layer"] == self.layer].reset_index(drop=True)
        if not self.series:
            return rows.drop(columns="series")
        return rows.assign(series=pd.Categorical(rows["series"], self.series))


class Layers:
    """`table` is `chart.to_frame()`, with a `layer` and a `mark` number and what geoms need."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        titles = [" ".join(panel.title.split()) for panel in chart.panels]
        distinct = all(titles) and len(set(titles)) == len(titles)
        self.panel_names = titles if distinct else list(range(1, len(titles) + 1))
        self.shifted = [
            side
            for side in ("x", "y")
            if getattr(chart.panels[0], side).categories and not shares_axis(chart, side)
        ]
        marks = [mark for panel in chart.panels for mark in panel.marks]
        self.shaded = any(mark.opacity is not None for mark in marks)
        self.styles: dict[str, Style] = {}
        self.by_glyph: dict[tuple[str, str], Style] = {}
        for mark in (*chart.legend(), *marks):
            plain_whiskers = mark.kind == "segments" and mark.style.color == INK
            if mark.series and not (mark.reference or plain_whiskers or mark.kind == "text"):
                self.styles.setdefault(mark.series, mark.style)
                self.by_glyph.setdefault((mark.series, mark.glyph), mark.style)
        self.entries = {m.series: m for m in reversed(chart.legend()) if self._mapped(m)}

        self.groups: dict[Any, list[Mark]] = {}
        shapes: list[dict[str, Any]] = []
        names: list[dict[str, Any]] = []
        for at, panel in enumerate(chart.panels):
            for mark in panel.marks:
                key = self._layer_key(mark)
                self.groups.setdefault(key, []).append(mark)
                columns = self._columns(mark, at)
                columns |= {"layer": list(self.groups).index(key), "mark": len(shapes)}
                (names if mark.role == LINE_NAME else shapes).append(columns)
        self.table, self.names = self._joined(shapes), self._joined(names)

    def _joined(self, parts: list[dict[str, Any]]) -> pd.DataFrame:
        table = stacked(parts or [{"panel": [], "x": [], "y": []}])
        return table.assign(panel=pd.Categorical(table["panel"], self.panel_names))

    def _mapped(self, mark: Mark) -> tuple[str, ...]:
        """The aesthetics in which a mark looks like its series, and so takes from `series`."""
        style = self.styles.get(mark.series)
        if style is None or mark.reference or style.color != mark.style.color:
            return ()
        usual = self.by_glyph.get((mark.series, mark.glyph), style)
        if mark.glyph == "patch":
            return ("fill",)
        if mark.glyph == "point" and mark.style.marker == usual.marker:
            return ("color", "shape")
        if mark.kind in ("line", "rule") and mark.style.dash == usual.dash:
            return ("color", "linetype")
        return ("color",)

    def _has_own_key(self, mark: Mark) -> bool:
        """Whether it has an entry in the legend that is not its series' own."""
        entry = self.entries.get(mark.series) if self._mapped(mark) else None
        return bool(mark.label) and (entry is None or entry.label != mark.label)

    def _reference_key(self, mark: Mark) -> str:
        """The aesthetic that lists it in a legend, leaving colours and shapes to the series."""
        return "size" if mark.glyph == "line" or self.shaded else "alpha"

    def _layer_key(self, mark: Mark) -> tuple[Any, ...]:
        """Marks that agree in this are one layer."""
        mapped = self._mapped(mark)
        look = _without(fixed_look(mark, 0), mapped) | {"outline": mark.style.outline}
        direction = mark.kind == "rule" and (mark.x[0] == mark.x[1], mark.y[0] == mark.y[1])
        shared = mark.reference or not mark.series
        entry = mark.label if self._has_own_key(mark) else None
        kind = (mark.kind, mark.role == LINE_NAME, bool(mark.corner), direction)
        return kind, mapped, tuple(look.items()), shared, entry

    def _columns(self, mark: Mark, at: int) -> dict[str, Any]:
        columns: dict[str, Any] = {"panel": self.panel_names[at], **source_data(mark)}
        if self.shifted:
            columns["shift"] = at * FACET_STEP
        if mark.kind in ("bars", "tiles"):
            columns |= dict(zip(("xmin", "xmax", "ymin", "ymax"), mark.boxes(), strict=True))
            columns["opacity"] = mark.style.opacity if mark.opacity is None else mark.opacity
        elif mark.kind == "rule" and mark.x[0] != mark.x[1]:
            columns["slope"], columns["intercept"] = ranges.line_through(mark)
        elif mark.kind == "text":
            columns |= {"label": [plain(text) for text in mark.text], "align": mark.align}
        if mark.beside:
            x, y = mark.beside
            columns |= {"x2": x, "y2": mark.y if np.isnan(y) else y, "vertical": np.isnan(y)}
        if mark.corner:
            columns["east"], columns["north"], _ = mark.corner
            columns["dx"], columns["dy"] = ranges.corner_offset(mark, self.chart.lettering.small)
        if self._has_own_key(mark):
            columns["reference"] = mark.label
        return columns

    def components(self) -> list[Any]:
        """The geoms, then the scales and guides."""
        geoms: list[Any] = []
        # One layer of each glyph draws all the keys: the one whose look most of them have.
        keyed: dict[tuple[str, bool], list[Mark]] = {}
        for marks in sorted(self.groups.values(), key=len, reverse=True):
            if any(mark.label for mark in marks):
                keyed.setdefault((marks[0].glyph, self._has_own_key(marks[0])), marks)
        for number, marks in enumerate(self.groups.values()):
            geoms += self._geoms(number, marks, any(marks is each for each in keyed.values()))
        return [*geoms, *self._series_scales(), *self._reference_scales()]

    def _geoms(self, number: int, marks: list[Mark], in_legend: bool) -> Iterator[Any]:
        mark, mapped = marks[0], self._mapped(marks[0])
        geom, mapping = geometry(mark)
        for name, column in mapping.items():
            if name[0] in self.shifted:
                mapping[name] = f"{column} + shift"
        look = fixed_look(mark, self.chart.lettering.small)
        if mark.opacity is not None:
            mapping["alpha"] = "opacity"
        if self._has_own_key(mark):
            mapping[self._reference_key(mark)] = "reference"
        mapping |= dict.fromkeys(mapped, "series")
        series = tuple(self.styles) if mapped else tuple(dict.fromkeys(m.series for m in marks))
        rows = Rows(
            number,
            () if mark.reference or not mark.series else series,
            self.names if mark.role == LINE_NAME else None,
        )
        apart = in_legend and self._has_own_key(mark) and dict.fromkeys(MAPPED, False)
        common = {"data": rows, "show_legend": apart or in_legend, "inherit_aes": False}
        if mark.style.outline:  # A dark point behind it, so that the point itself follows `color`.
            behind = {name: column for name, column in mapping.items() if name != "color"}
            edge = look | {"color": INK, "size": look["size"] + 1.2 * mark.style.width / PER_SIZE}
            yield geom(p9.aes(**behind), **common, **_without(edge, behind))
        yield geom(p9.aes(**mapping), **common, **_without(look, mapping))

    def _series_scales(self) -> Iterator[Any]:
        if not self.styles:
            return
        entries, looks = self.entries, self.by_glyph

        def values(glyph: str, value: Any, otherwise: str) -> dict[str, Any]:
            """A key shows every layer of the legend, so a series is blank in those it has not."""
            return {
                name: value(looks[name, glyph]) if (name, glyph) in looks else otherwise
                for name in self.styles
            }

        chosen = {
            "color": {name: style.color for name, style in self.styles.items()},
            "fill": values("patch", lambda style: style.color, "#00000000"),
            "shape": values("point", lambda style: SHAPES[style.marker], "None"),
            "linetype": values("line", lambda style: linestyle(style.dash), "None"),
        }
        listed = [name for name in self.styles if name in entries]
        tint = {"alpha": [entries[name].style.opacity for name in listed]} if self.shaded else {}
        for name in MAPPED:
            yield getattr(p9, f"scale_{name}_manual")(values=chosen[name], limits=list(self.styles))
            guide = series_legend(
                entries={series: plain(entries[series].label or "") for series in listed},
                hollow=frozenset(series for series in listed if entries[series].style.hollow),
                ncol=min(self.chart.legend_columns, max(len(listed), 1)),
                order=1,
                override_aes=tint if name == "fill" else {},
            )
            shown: Any = guide if listed else "none"
            yield p9.guides(**{name: shown})
        yield p9.labs(**dict.fromkeys(MAPPED, ""))

    def _reference_scales(self) -> Iterator[Any]:
        if self.shaded:
            yield p9.scale_alpha_identity(guide=None)
        references = [mark for mark in self.chart.legend() if self._has_own_key(mark)]
        for order, key in enumerate(("alpha", "size"), 2):
            marks = [mark for mark in references if self._reference_key(mark) == key]
            if not marks:
                continue
            looks, labels = [fixed_look(mark, 0) for mark in marks], [m.label or "" for m in marks]
            yield getattr(p9, f"scale_{key}_manual")(
                values={label: look[key] for label, look in zip(labels, looks, strict=True)},
                limits=labels,
                labels=[plain(label) for label in labels],
                name="",
            )
            common = set.intersection(*map(set, looks)) - {key}
            guide = p9.guide_legend(
                title="",
                ncol=1,
                override_aes={name: [look[name] for look in looks] for name in common},
                order=order,
            )
            yield p9.guides(**{key: guide})


def _without(look: dict[str, Any], mapping: Container[str]) -> dict[str, Any]:
    return {name: value for name, value in look.items() if name not in mapping}
