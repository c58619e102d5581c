"""Text inside a panel that keeps its meaning, and stays in view, when the user changes limits."""

from typing import Any, Self

import numpy as np
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, offset_copy


class _AnchoredText(Text):
    @classmethod
    def _replacing(cls, text: Text) -> Self:
        ax: Any = text.axes
        new = cls(*text.get_position(), text.get_text())
        new.update_from(text)
        new.set(zorder=text.get_zorder(), in_layout=False)
        text.remove()
        ax.add_artist(new)
        return new


class LineName(_AnchoredText):
    """The name beside a line. It breaks or moves to stay in the panel, and goes with its line."""

    line: tuple[float, float]
    """The nearest point of the line. For a vertical line, y is NaN."""
    words: str
    """Its text, before any line break that it needs to fit."""

    @classmethod
    def replace(cls, text: Text, line: tuple[float, float]) -> None:
        new = cls._replacing(text)
        new.line, new.words = line, text.get_text()

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        if self.get_text().split() != self.words.split():  # The user has reworded it.
            self.words = self.get_text()
        x, y = ax.transData.transform(np.nan_to_num(self.line, nan=1))
        if not ax.bbox.containsx(x) or not (np.isnan(self.line[1]) or ax.bbox.containsy(y)):
            return
        self.set(transform=ax.transData, text=self.words)
        area, box = ax.bbox.padded(-1), self.get_window_extent(renderer)
        if box.x1 > area.x1 or box.x0 < area.x0:
            self.set_text(self.words if "\n" in self.words else self.words.replace(": ", ":\n", 1))
            box = self.get_window_extent(renderer)
        across = 0 if area.x0 <= box.x0 <= box.x1 <= area.x1 else 2 * x - box.x0 - box.x1
        across = min(max(across, area.x0 - box.x0), area.x1 - box.x1)
        up = min(max(0, area.y0 - box.y0), area.y1 - box.y1)
        if (across or up) and np.isnan(self.line[1]):
            up += self._clear_of_curves(box.translated(across, up), area)
        self.set_transform(ax.transData + Affine2D().translate(across, up))
        super().draw(renderer)

    def _clear_of_curves(self, box: Bbox, area: Bbox) -> float:
        """The shortest move along a vertical line to where no curve crosses the box, if any."""
        ax: Any = self.axes
        curves = [line for line in ax.lines if len(line.get_xdata()) > 2]
        paths = [line.get_transform().transform_path(line.get_path()) for line in curves]
        for move in sorted(np.linspace(area.y0 - box.y0, area.y1 - box.y1, 30), key=abs):
            room = box.translated(0, move).padded(3)
            if not any(path.intersects_bbox(room, filled=False) for path in paths):
                return float(move)
        return 0.0


class CornerText(_AnchoredText):
    """A quadrant's text, in that quadrant's corner of the panel for as long as it has one."""

    signs: tuple[float, float]
    """Of x and y in the quadrant."""
    inset: tuple[float, float]
    """Points from the corner."""

    @classmethod
    def replace(cls, text: Text, signs: tuple[float, float], inset: tuple[float, float]) -> None:
        new, patch = cls._replacing(text), text.get_bbox_patch()
        new.signs, new.inset = signs, inset
        if patch is not None:
            new.set_bbox({"facecolor": patch.get_facecolor(), "linewidth": 0, "pad": 0.3})

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        reach = np.array(self.signs)[:, None] * [ax.get_xlim(), ax.get_ylim()]
        if not (reach.max(axis=1) > 0).all():
            return
        corner = reach.argmax(axis=1)
        dx, dy = np.abs(self.inset) * (1 - 2 * corner)
        self.set_position((corner[0], corner[1]))
        self.set_horizontalalignment("right" if corner[0] else "left")
        self.set_transform(offset_copy(ax.transAxes, ax.get_figure(root=True), dx, dy, "points"))
        super().draw(renderer)
