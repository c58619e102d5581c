"""What a layout read and left out, in sentences, and the currency and unit that the file states."""

from collections.abc import Iterator

import numpy as np

from bdcea.errors import InputError, listing
from bdcea.readers import surroundings
from bdcea.readers.detection import words
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Arm, Layout, Part, Terms
from bdcea.readers.table import Table

_UNUSED = "not used as costs or effects"
"""They may still be read as the model's parameters."""
_MOST_ARMS_SHOWN, _MOST_SORTED = 12, 500
_UNITS = {"QALY": "QALY", "DALY": "DALY averted", "life year": "life year"}


def doubts(layout: Layout) -> list[str]:
    """What the user is warned of."""
    messages = [*layout.doubts, *surroundings.doubts(layout)]
    for part in layout.parts:
        table = part.table
        messages += table_doubts(table, [*layout.outcomes_in(part), *part.keys.columns])
        if layout.is_unused_a_surprise and (unused := _unused(layout, part)):
            messages.append(
                f"{table.grid.place}: the columns {table.describe(unused)} are {_UNUSED}."
            )
    return list(dict.fromkeys(messages))


def table_doubts(table: Table, columns: list[int]) -> list[str]:
    """Rows that were left out, and cells that were read though they are hidden or doubtful."""
    return [
        *table.grid.notes,
        *(f"{table.grid.place}: {note}." for note in (*table.notes, *_marked(table, columns))),
    ]


def _marked(table: Table, columns: list[int]) -> Iterator[str]:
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


def _unused(layout: Layout, part: Part) -> list[int]:
    """Those that are headed as outcomes come first, since a long list is cut short."""
    unused = unused_beside(part, layout.outcomes_in(part))
    if len(unused) > _MOST_SORTED:
        return unused
    return sorted(unused, key=lambda column: not _is_named_as_an_outcome(part.table, column))


def _is_named_as_an_outcome(table: Table, column: int) -> bool:
    meaning = words.meaning(table.headers[column])
    return bool(meaning and meaning.strength) or words.is_derived(table.header(column))


def unused_beside(part: Part, columns: list[int]) -> list[int]:
    """The filled columns that are neither these, nor keys, nor named in an option."""
    used = {*columns, *part.keys.columns, *part.keys.row_numbers, *part.where, *part.ignored}
    return [c for c in part.table.headers if c not in used and (part.table.kinds(c) != EMPTY).any()]


def place(table: Table, columns: list[int]) -> str:
    """A file, with its sheet or object, and the cells of a table in it."""
    return table.grid.place + f", cells {table.cells(columns)}" * (table.grid.origin != "frame")


def sentence(part: Part, columns: list[int], what: str = "") -> str:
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
        sentence(part, layout.outcomes_in(part), what)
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
    unused = [
        f"{_UNUSED.capitalize()}: {part.table.describe(columns)}."
        for part in layout.parts
        if (columns := _unused(layout, part))
    ]
    noted = [doubt for doubt in warned if not doubt.endswith(f"{_UNUSED}.")]
    return (
        *said,
        *(without_place(doubt, layout.effects.table) for doubt in noted),
        *unused,
        *layout.remarks,
    )


def _is_its_own_header(layout: Layout, arm: Arm) -> bool:
    sides = (layout.effects.table, arm.effect), (layout.costs.table, arm.cost)
    return all(
        [(table.header(c), w) for c, w in terms.items()] == [(arm.strategy, 1)]
        for table, terms in sides
    )


def without_place(doubt: str, table: Table) -> str:
    text = doubt.removeprefix(f"{table.grid.place}: ")
    return text if text == doubt else text[0].upper() + text[1:]


def _column(table: Table, column: int) -> str:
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
    name = ", ".join(
        filter(None, (arm.strategy or ("Each strategy" if is_long else "Increments"), arm.group))
    )
    if not (arm.effect or arm.cost):
        return f"{name}: 0, since the others are increments over it."
    effect, cost = _sum(layout.effects.table, arm.effect), _sum(layout.costs.table, arm.cost)
    return f"{name}: the effect is {effect}, and the cost is {cost}."


def _sum(table: Table, terms: Terms) -> str:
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
        words.currency(table.header(c)) or words.currency(table.context.get(c, ""))
        for c in columns
        if c not in grid.references
    }
    written = {words.sign(sign) for column in columns for sign in table.currencies(column)}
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
    table = layout.effects.table
    meanings = [words.meaning(table.headers[c]) for arm in layout.arms for c in arm.effect]
    units = {_UNITS[meaning.unit] for meaning in meanings if meaning and meaning.unit in _UNITS}
    return units.pop() if len(units) == 1 else _UNITS.get(layout.unit or "")
