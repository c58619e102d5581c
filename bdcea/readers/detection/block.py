"""A block of cells on its way to being a part of a layout: its keys, and its rows of draws."""

from collections.abc import Sequence

import numpy as np

from bdcea.errors import InputError
from bdcea.readers.detection import (
    cautions,
    keys,
    measures,
    repeats,
    rows,
    strategy_rows,
    words,
)
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.words import Role
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Arm, Keys, Layout, Part
from bdcea.readers.request import Request
from bdcea.readers.table import Table

_MOST_SAMPLED = 40


class Block:
    """`role` is set for a table of one outcome, and `title` is that table's name."""

    def __init__(
        self, table: Table, request: Request, role: Role | None = None, title: str = ""
    ) -> None:
        self.table, self.request, self.role = table, request, role
        self.outcome = words.outcome_of(title, role or "effect")
        self.names = keys.names_in(table, request)
        self._ignored = tuple(table.headers.keys() - self.names.keys())
        if not (table.is_fixed or request.arms or request.roles):
            self.names = keys.without_traces(table, self.names)
        self.meanings = measures.from_headers(table, self.names, request)
        self.keys = Keys()
        self.doubts: list[str] = []

    def find_keys(self, values: Sequence[int]) -> None:
        self.keys = keys.find(self.table, self.names, self.request, list(values))

    @property
    def unkeyed(self) -> Names:
        taken = {
            *self.keys.columns,
            *self.keys.row_numbers,
            *map(self.table.named, self.request.where),
        }
        return {column: header for column, header in self.names.items() if column not in taken}

    def cut(self, values: Sequence[int]) -> Part:
        """Only the rows that are draws of some columns, and that the user asked for."""
        table, where = repeats.filtered(
            rows.draws(self.table, self.keys, values), self.request.where
        )
        return Part(table, self.keys, where, self._ignored)

    def sampled_rows(self, columns: Sequence[int]) -> Table:
        """Rows that are surely draws, found before it is known which columns are read."""
        strong = [c for c in columns if c not in self.meanings or self.meanings[c].strength]
        filled = {c: np.count_nonzero(self.table.kinds(c)) for c in strong or columns}
        longest = [column for column in filled if filled[column] >= 0.8 * max(filled.values())]
        return self.cut(longest[:_MOST_SAMPLED]).table


def place(blocks: Sequence[Block]) -> str:
    return " and ".join(dict.fromkeys(block.table.grid.place for block in blocks))


def settled(
    blocks: Sequence[Block],
    arms: list[Arm],
    comparator: str | None = None,
    *,
    are_totals: bool = False,
) -> Layout:
    """The layout of some arms, with the rows that they are read from."""
    is_named = any(arm.strategy for arm in arms)
    sides = [{c for arm in arms for c in arm.effect}, {c for arm in arms for c in arm.cost}]
    parts, doubts = [], []
    for block, side in zip(
        blocks, sides if len(blocks) == 2 else [sides[0] | sides[1]], strict=True
    ):
        values, place = sorted(side), block.table.grid.place
        if not values:
            raise InputError(f"arms: names no column of {place}.")
        if is_named:
            block.keys = block.keys._replace(strategy=None)
        if any(arm.group for arm in arms):
            block.keys = block.keys._replace(groups=())
        part = block.cut(values)
        _refuse_overflow(part, values)
        _refuse_other_orders(block, part, values)
        if part.keys.strategy is None and not part.keys.groups and not part.where:
            doubts += [
                f"{place}: {doubt}." for doubt in cautions.on_rows(block.table, part, values)
            ]
        settler = repeats.Repeats(
            block.names, values, needs_strategy=not is_named, are_totals=are_totals
        )
        parts.append(settler.settled(part))
        doubts += settler.doubts
    layout = Layout(
        parts[0], parts[-1], arms, comparator, unit=blocks[0].outcome.unit, doubts=doubts
    )
    return layout if parts[0].keys.strategy is None else strategy_rows.with_strategies_only(layout)


def _refuse_overflow(part: Part, values: Sequence[int]) -> None:
    """An unquoted thousands separator pushes the rest of a row under the wrong headers."""
    table, grid, last = part.table, part.table.grid, part.table.columns[-1]
    if (
        grid.origin != "text"
        or table.is_fixed
        or table.header(last)
        or not table.header(values[-1])
    ):
        return
    filled = table.kinds(last) != EMPTY
    header_width = grid.marks.fields.get(int(grid.rows[table.rows[0] - 1]), np.inf)
    is_beside = table.panels.get(last) == table.panels.get(values[-1])
    is_counter = (np.diff(table.values(last)) == 1).all() and len(table.rows) > 3
    if (
        is_beside
        and filled.any()
        and not is_counter
        and (header_width <= grid.columns[last] or filled.mean() > 0.5)
    ):
        raise InputError(
            f"{grid.place}: cell {grid.address(table.rows[filled.argmax()], last)} has a value but "
            "no header. A number may hold the mark that separates the columns. If not, give the "
            "table's cells=."
        )


def _refuse_other_orders(block: Block, part: Part, values: Sequence[int]) -> None:
    """Tables side by side may each number their draws, and one may have been sorted."""
    table, draw = part.table, part.keys.draw
    if draw is None:
        return
    panels = {table.panels.get(column) for column in values} - {table.panels.get(draw)}
    for column, header in block.names.items():
        if table.panels.get(column) in panels and header[-1:] == table.headers[draw][-1:]:
            differs = np.nan_to_num(table.values(column)) != np.nan_to_num(table.values(draw))
            if differs.any():
                raise InputError(
                    f"{table.grid.place}: {table.place(column, int(differs.argmax()))} numbers its "
                    f"row otherwise than column {table.grid.letters(draw)} does. Put the two "
                    "tables in one order."
                )
