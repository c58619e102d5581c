"""An .RData or .rds file: each of its tables as a grid, under its R path."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.readers import source
from bdcea.readers.formats import frames, r_objects, r_stream
from bdcea.readers.formats.r_objects import DEEPEST, Column, Columns, Node
from bdcea.readers.grid import Grid

_STRATEGIES = ("interventions", "strategies", "treats", "treatments", "v_names_str", "v_n_str")


class RFile:
    def __init__(self, file: Path, decimal: str | None, encoding: str | None) -> None:
        item, is_workspace, self._notes = r_stream.read(file, encoding)
        if item is None:
            raise InputError(f"{file.name}: holds no data.")
        self.file, self._decimal = file, decimal
        self._columns: dict[int, Columns] = {}
        self.root = Node("", "" if is_workspace else file.stem, item)

    @cached_property
    def unread(self) -> list[str]:
        """The objects that may hold results but are passed over, as "model (an R6 object)"."""
        return list(self._unread(self.root, 0))

    def _unread(self, node: Node, depth: int) -> Iterator[str]:
        reason = node.item.unread or ("nested too deeply" * (node.is_list and depth == DEEPEST))
        if reason:
            yield f"{node.path or node.name} ({reason})"
        elif depth < DEEPEST:
            for member in node.all_members():
                if not member.name.startswith(".__"):  # R's own record of a class or a method.
                    yield from self._unread(member, depth + 1)

    def find(self, path: str) -> tuple[Node, Node]:
        """An object and the list that holds it. A name alone may be that of any list's member."""
        with source.parsing(self.file, "an R file"):
            try:
                node, parent, rest = r_objects.find(self.root, path, self.file.name)
            except InputError:
                deeper = [pair for pair in self.walk(self.root, self.root) if pair[0].name == path]
                if len(deeper) != 1:
                    raise
                return deeper[0]
        if rest:
            raise InputError(f"{self.file.name}: {path!r} is not an R path such as fit$sims.list.")
        return node, parent

    def has(self, path: str) -> bool:
        try:
            self.find(path)
        except InputError:
            return False
        return True

    def walk(self, node: Node, parent: Node, depth: int = 0) -> Iterator[tuple[Node, Node]]:
        """Every object below a node, and then the node, each with its parent."""
        if node.is_list and depth < DEEPEST and not self.is_stack(node):
            for member in node.members():
                yield from self.walk(member, node, depth + 1)
        yield node, parent

    def is_stack(self, node: Node) -> bool:
        return node.is_list and bool(self.columns(node).columns)

    def columns(self, node: Node) -> Columns:
        known = self._columns
        if id(node.item) not in known:
            with source.parsing(self.file, "an R file"):
                known[id(node.item)] = (r_objects.stacked if node.is_list else r_objects.columns)(
                    node
                )
        return known[id(node.item)]

    def grid(self, node: Node, parent: Node) -> Grid:
        """A table, whose unnamed columns take the strategies' names if its list holds those."""
        table = self.columns(node)
        if not table.columns:
            raise InputError(f"{self.place(node)}: is not a table. Name a table inside it.")
        titles = list(dict.fromkeys(c.header[0] for c in table.columns if c.header))
        names = dict(zip(titles, _column_names(titles, node, parent), strict=True))
        columns = [
            c._replace(header=(names[c.header[0]], *c.header[1:]) if c.header else (node.name,))
            for c in table.columns
        ]
        grid = self._grid(columns, table.row_names, self.place(node), "")
        grid.sheet = node.path or None
        stated = {member.name: member.item for member in parent.members()}.get("currency")
        grid.currency = next(iter(r_stream.texts_of(stated)), None)
        return grid

    def place(self, node: Node) -> str:
        return f"{self.file.name}, object {node.path}" if node.path else self.file.name

    def joined(self, columns: Sequence[Column]) -> Grid:
        """Columns of several objects side by side, row for row."""
        grid = self._grid(columns, None, self.file.name, "")
        grid.references = self._by_grid_column(grid, [column.path for column in columns])
        return grid

    def at_paths(self, paths: Sequence[str]) -> Grid:
        """The columns at some R paths, with their rows matched by any labels that they have."""
        with source.parsing(self.file, "an R file"):
            located = [r_objects.column_at(self.root, path, self.file.name) for path in paths]
        columns: list[Column] = []
        draws, first = None, ""
        for column, holder in located:
            if len(column.cells) != len(located[0][0].cells):
                raise InputError(
                    f"{self.file.name}: {paths[0]} has "
                    f"{formats.count(len(located[0][0].cells), 'draw')}, but "
                    f"{column.path} has {len(column.cells):,}."
                )
            own_draws = self.draw_labels(holder)
            if own_draws is not None and len(own_draws) == len(column.cells):
                if draws is None:
                    draws, first = own_draws, column.path
                order = own_draws.get_indexer(draws)
                if order.min() < 0:
                    raise InputError(
                        f"{self.file.name}: {first} has a draw "
                        f"{labels.text(draws[int(order.argmin())])}"
                        f", but {column.path} has not."
                    )
                column = column._replace(cells=column.cells.iloc[order])
            columns.append(column._replace(header=(column.path,), group=""))
        labelled = None if draws is None else pd.Series(draws)
        grid = self._grid(columns, labelled, self.file.name, "draw")
        grid.references = self._by_grid_column(grid, [""] * (draws is not None) + list(paths))
        return grid

    def draw_labels(self, node: Node) -> "pd.Index[Any] | None":
        table = self.columns(node)
        named = {column.header[0]: column.cells for column in table.columns if column.header}
        frame = pd.DataFrame({name: np.asarray(named[name]) for name in named if node.is_frame})
        counter = labels.draw_column(frame)
        draws = table.row_names if counter is None else frame[counter]
        return pd.Index(draws) if draws is not None and draws.is_unique else None

    def _grid(
        self, columns: Sequence[Column], rows: "pd.Series[Any] | None", place: str, title: str
    ) -> Grid:
        if rows is not None:
            columns = [Column("", (title,), rows), *columns]
        headers, cells = [c.header for c in columns], [c.cells for c in columns]
        grid = frames.from_columns(headers, cells, place, self._decimal)
        grid.groups = self._by_grid_column(grid, [column.group for column in columns])
        grid.notes += self._notes
        if missing := len(cells[0]) - (len(grid.rows) - grid.header_rows):
            grid.notes.append(
                f"{place}: left out {formats.count(missing, 'row')} in which every value is NA. "
                "If the model failed in those draws, the rest may be biased."
            )
        return grid

    @staticmethod
    def _by_grid_column(grid: Grid, texts: list[str]) -> dict[int, str]:
        return {at: texts[column] for at, column in enumerate(grid.columns) if texts[column]}


def _column_names(titles: list[str], node: Node, parent: Node) -> list[str]:
    members = {member.name: member.item for member in parent.members()}
    names = next((r_stream.texts_of(members[name]) for name in _STRATEGIES if name in members), [])
    if node.name == "t" and "t0" in members:  # The replicates of boot().
        names = members["t0"].texts("names")
    unnamed = all(re.fullmatch(r"[^\W\d]*[._]?\d+", title) for title in titles)
    made_valid = [re.sub(r"\W", ".", name) for name in names] == titles
    if len(names) == len(titles) and set(names) != set(titles) and (unnamed or made_valid):
        return names
    if parent.name == "sims.list" and all(map(str.isdigit, titles)):
        return [f"Strategy {title}" for title in titles]
    return titles
