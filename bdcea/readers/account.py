"""What a layout read and left out, in sentences, and the currency and unit that the file states."""

from collections.abc import Iterator

import numpy as np

from bdcea.errors import InputError, listing
from bdcea.readers import surroundings
from bdcea.readers.detection import headers
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Arm, Layout, Role, Selection, Terms
from bdcea.readers.table import CellTable

_NOT_READ: dict[Role, str] = {
    "result": "Other results of the model, which are not used",
    "input": "Not used as costs or effects, and taken for the model's inputs",
    "label": "Labels that are not used",
    "other table": "Columns of another table, which are not used",
}
_MOST_ARMS_SHOWN = 12
UNITS = {"QALY": "QALY", "DALY": "DALY averted", "life year": "life year"}


def doubts(layout: Layout) -> list[str]:
    """What the user is warned of."""
    messages = [*layout.doubts, *surroundings.doubts(layout)]
    for part in layout.parts:
        messages += table_doubts(part.table, [*layout.outcomes_in(part), *part.keys.columns])
    return list(dict.fromkeys(messages))


def table_doubts(table: CellTable, columns: list[int]) -> list[str]:
    """Cells that were read though they are hidden or doubtful."""
    return [
        *table.grid.notes,
        *(f"{table.grid.place}: {each}." for each in _marked(table, columns)),
    ]


def table_notes(table: CellTable) -> list[str]:
    """Rows that were left out."""
    return [f"{table.grid.place}: {note}." for note in table.notes]


def _marked(table: CellTable, columns: list[int]) -> Iterator[str]:
    grid, marks = table.grid, table.grid.marks
    if (
        marks.hidden_rows
        and (hidden := np.isin(grid.rows[table.rows], list(marks.hidden_rows))).any()
    ):
        yield f"read {table.row_numbers(hidden)}, which the sheet hides or filters out"
    if concealed := [c for c in columns if grid.columns[c] in marks.hidden_columns]:
        yield f"read the hidden columns {table.describe(concealed)}"
    if marks.doubtful:
        rows, across = set(grid.rows[table.rows].tolist()), set(grid.columns[columns].tolist())
        if cells := sorted(
            cell for cell in marks.doubtful if cell[0] in rows and cell[1] in across
        ):
            row, column = (
                grid.rows.searchsorted(cells[0][0]),
                grid.columns.searchsorted(cells[0][1]),
            )
            more = f" and {len(cells) - 1:,} more" * (len(cells) > 1)
            yield (
                f"cell {grid.address(int(row), int(column))}{more}: a formula that may never have "
                "been "
                "calculated was read as 0. Open the file in Excel, and save it"
            )


def unused_beside(part: Selection, columns: list[int]) -> list[int]:
    """The filled columns that are neither these, nor keys, nor named in an option."""
    used = {*columns, *part.keys.columns, *part.keys.row_numbers, *part.where, *part.ignored}
    return [c for c in part.table.headers if c not in used and (part.table.kinds(c) != EMPTY).any()]


def place(table: CellTable, columns: list[int]) -> str:
    """A file, with its sheet or object, and the cells of a table in it."""
    return table.grid.place + f", cells {table.cells(columns)}" * (table.grid.origin != "frame")


def sentence(part: Selection, columns: list[int], what: str = "") -> str:
    """Where some columns were read."""
    table = part.table
    rows = [
        f"{table.title(column)!r} is {' or '.join(map(repr, values))}"
        for column, values in part.where.items()
    ]
    keys = [
        f"the {role} from {' and '.join(_column(table, c) for c in own)}"
        for role, own in part.keys.by_role.items()
    ]
    where = f", the rows where {' and '.join(rows)}" * bool(rows)
    cells = place(table, [*columns, *part.keys.columns])
    return f"Read {what}{cells}{where}{', with ' * bool(keys)}{', '.join(keys)}."


def sentences(layout: Layout, warned: list[str]) -> tuple[str, ...]:
    """For the summary and the reports. `warned` are the layout's `doubts`."""
    whats = [""] if len(layout.parts) == 1 else ["effects from ", "costs from "]
    said = [
        sentence(part, layout.columns_in(part), what)
        for part, what in zip(layout.parts, whats, strict=True)
    ]
    arms = [arm for arm in layout.arms if not _is_its_own_header(layout, arm)]
    if len(arms) < len(layout.arms):
        names = dict.fromkeys(arm.strategy for arm in layout.arms if arm not in arms)
        said.append(f"The columns {listing(names, _MOST_ARMS_SHOWN)} of each are the strategies.")
    said += [_arm(layout, arm) for arm in arms[:_MOST_ARMS_SHOWN]]
    if (more := len(arms) - _MOST_ARMS_SHOWN) > 0:
        said.append(f"{more:,} more pairs of columns were read likewise.")
    if layout.comparator is not None:
        said.append(f"These are increments over {layout.comparator!r}, which is 0.")
    for key, lead in (
        ("cost_parts", "The parts of the cost"),
        ("other_outcomes", "The other outcomes"),
    ):
        if further := dict.fromkeys(name for arm in layout.arms for name in getattr(arm, key)):
            said.append(f"{lead} are {listing(further)}.")
    notes = [*layout.notes, *(note for part in layout.parts for note in table_notes(part.table))]
    said += [without_place(each, layout.effects.table) for each in dict.fromkeys([*notes, *warned])]
    for part, roles in zip(layout.parts, layout.roles, strict=True):
        given = {*part.keys.row_numbers, *part.ignored}
        for role, lead in _NOT_READ.items():
            if columns := [c for c, own in roles.items() if own == role and c not in given]:
                said.append(f"{lead}: {part.table.describe(columns)}.")
    return tuple(said)


def _is_its_own_header(layout: Layout, arm: Arm) -> bool:
    sides = (layout.effects.table, arm.effect), (layout.costs.table, arm.cost)
    return all(
        [(table.header(c), w) for c, w in terms.items()] == [(arm.strategy, 1)]
        for table, terms in sides
    )


def without_place(doubt: str, table: CellTable) -> str:
    text = doubt.removeprefix(f"{table.grid.place}: ")
    return text if text == doubt else text[0].upper() + text[1:]


def _column(table: CellTable, column: int) -> str:
    if column in table.grid.references:
        return table.grid.references[column]
    letter, header = f"column {table.grid.letters(column)}", listing([table.header(column)])
    return (
        letter
        if not table.header(column)
        else f"{letter} ({header})"
        if table.grid.origin == "workbook"
        else header
    )


def _arm(layout: Layout, arm: Arm) -> str:
    is_long = layout.effects.keys.strategy is not None
    unnamed = "Each strategy" if is_long else "Totals" if layout.is_one_arm else "Increments"
    name = ", ".join(filter(None, (arm.strategy or unnamed, arm.group)))
    if not (arm.effect or arm.cost):
        return f"{name}: 0, since the others are increments over it."
    effect, cost = _sum(layout.effects.table, arm.effect), _sum(layout.costs.table, arm.cost)
    return f"{name}: the effect is {effect}, and the cost is {cost}."


def _sum(table: CellTable, terms: Terms) -> str:
    signed = [
        f"{'minus' if weight < 0 else 'plus'} "
        f"{f'{abs(weight):,g} × ' * (abs(weight) != 1)}{_column(table, column)}"
        for column, weight in terms.items()
    ]
    return " ".join(signed).removeprefix("plus ") or "0"


def currency(layout: Layout) -> str | None:
    """From the costs' headers, or failing that their cells, or failing that their formats."""
    table = layout.costs.table
    grid, columns = table.grid, [column for arm in layout.arms for column in arm.cost]
    headed = {
        headers.currency(table.header(c)) or headers.currency(table.context.get(c, ""))
        for c in columns
        if c not in grid.references
    }
    written = {
        headers.currency_sign(sign) for column in columns for sign in table.currencies(column)
    }
    formatted = {grid.marks.currencies.get(grid.cell(table.rows[0], column)) for column in columns}
    for signs in (headed - {None}, written, formatted - {None}, {grid.currency} - {None}):
        if len(signs) > 1 and signs is not formatted:
            raise InputError(
                f"{grid.place}: its costs mix the currencies "
                f"{' and '.join(sorted(map(str, signs)))}."
            )
        if len(signs) == 1:
            return signs.pop()
    return None


def unit(layout: Layout) -> str | None:
    """That which every effect's header has a word for, or else the name of their sheet."""
    table = layout.effects.table
    tags = [
        {word.tag for word in headers.words_in(table.header(column))}
        for arm in layout.arms
        for column in arm.effect
    ]
    shared = (unit for unit in UNITS if all(unit in own for own in tags))
    return UNITS.get(next(shared, layout.unit or ""))
