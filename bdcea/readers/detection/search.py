"""Finding a model's draws in a file: the options that the user gave fix parts of the search."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.readers import addresses
from bdcea.readers.detection import (
    blocks,
    header_rows,
    headers,
    keys,
    layouts,
    r_search,
    rivals,
    rows,
)
from bdcea.readers.detection.headers import Role
from bdcea.readers.detection.layouts import OneArm
from bdcea.readers.detection.rivals import DRAWS, GUESS, Candidate
from bdcea.readers.detection.vocabulary import PLAIN
from bdcea.readers.document import Document
from bdcea.readers.grid import Grid
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Options
from bdcea.readers.request import Request
from bdcea.readers.table import CellTable

_SHEET_NAMES = {"effect": r"effect|qaly|daly|^e$", "cost": r"cost|^c$"}
_MOST_BLOCKS = 60


@np.errstate(over="ignore", invalid="ignore")  # A number too large is refused later, by name.
def detect(document: Document, request: Request) -> tuple[Layout, Options]:
    """The layout, and the options that say where in the file its tables are."""
    references = [reference for arm in request.arms or () for reference in arm.references]
    if references and (
        grid := document.at_addresses(list(dict.fromkeys(references)), request.sheet)
    ):
        sheet = {} if request.sheet is None else {"sheet": request.sheet}
        return layouts.of(header_rows.whole(grid), request), sheet
    if "costs" in request.typed:
        return _apart(document, request)
    if document.r_file is not None and request.cells is None:
        candidates = r_search.candidates(document.r_file, request)
    else:
        candidates = _in_grids(document, request)
    unread = document.r_file.unread if document.r_file and request.sheet is None else []
    remaining = rivals.best(candidates, document.name, unread)
    are_arms = len(remaining) > 1 and all(isinstance(c.refusal, OneArm) for c in remaining)
    if (
        are_arms
        and document.workbook
        and (joined := _sheet_for_each_arm(document, request, remaining))
    ):
        return joined
    layout, address = rivals.only(remaining, candidates, document.name)
    if layout.effects.table.grid.references and layout.arms[-1].strategy:
        # Vectors from several objects: follow their paths, so that labelled rows are matched.
        options = {"sheet": None, "columns": None, "arms": layout.options()["arms"]}
        followed, address = detect(document, request.replaced(options))
        said = replace(followed, notes=layout.notes, doubts=layout.doubts, is_given=False)
        return replace(said, unit=layout.unit, base=layout.base), address
    return layout, address


def tables_in(
    document: Document, sheet: str | int | None, cells: str | None
) -> Iterator[Iterator[CellTable]]:
    """For each sheet that may be meant, its blocks, longest first."""
    if cells is None:
        yield from (islice(blocks.blocks(grid), _MOST_BLOCKS) for grid in document.grids(sheet))
        return
    bounds = document.range(cells)
    grids = document.grids(sheet if bounds.sheet is None else bounds.sheet)
    if sheet is not None and bounds.sheet is not None and grids != document.grids(sheet):
        raise InputError(
            f"cells: {cells!r} is on the sheet {bounds.sheet!r}, but sheet= is {sheet!r}."
        )
    for grid in grids:
        try:
            yield iter([blocks.block_in(grid, bounds)])
        except InputError:
            if len(grids) == 1:
                raise


def _title(table: CellTable) -> str:
    sheet = f"sheet {table.grid.sheet!r}" * (table.grid.sheet is not None)
    return ", ".join(filter(None, [sheet, f"cells {table.cells()}"]))


def _in_grids(document: Document, request: Request) -> list[Candidate]:
    """Short blocks are looked at only if no long one holds draws."""
    candidates: list[Candidate] = []
    short: list[tuple[CellTable, Iterator[CellTable]]] = []

    def consider(table: CellTable) -> None:
        if not any(_overlaps(table, other) for other in candidates):
            attempt = partial(layouts.of, table, request)
            candidates.append(
                Candidate.tried(_title(table), table.address(table.cells()), table, attempt)
            )

    for tables in tables_in(document, request.sheet, request.cells):
        for table in tables:
            if len(table.rows) < rows.MANY:
                short.append((table, tables))
                break
            consider(table)
    if document.workbook and request.sheet is None and request.cells is None:
        candidates += _sheets_of_one_outcome(document, request, candidates)
    candidates += _blocks_of_one_outcome(request, candidates)
    if not any(candidate.rank == DRAWS for candidate in candidates):
        for table, tables in short:
            for each in (table, *tables):
                consider(each)
    if request.cells is None:
        counts = Counter(c.table.grid.sheet for c in candidates if c.rank > rivals.TABLE)
        for candidate in (
            c
            for c in candidates
            if counts[c.table.grid.sheet] == 1
            and "costs" not in c.address
            and c.rank > rivals.TABLE
        ):
            candidate.address.pop("cells", None)
            candidate.title = candidate.title.partition(", cells ")[0]
    return candidates


def _overlaps(table: CellTable, other: Candidate) -> bool:
    """Whether a block is a piece of a recognised one, seen from a shorter table beside it."""
    if other.table.grid is not table.grid or other.rank <= rivals.GUESS:
        return False
    theirs = other.table if other.layout is None else other.layout.effects.table
    if (
        table.rows[0] > max(theirs.rows[-1], other.table.rows[-1])
        or table.rows[-1] < other.table.rows[0]
    ):
        return False
    outcomes = {column for column, header in table.headers.items() if headers.roles_in(header)}
    used = other.layout.outcomes_in(other.layout.effects) if other.layout else []
    return outcomes <= theirs.headers.keys() or not outcomes.isdisjoint(used)


def _sheets_for(document: Document, role: Role) -> list[str]:
    book = document.workbook
    names = [name for name in book.sheets if name not in book.hidden] if book else []
    return [name for name in names if re.search(_SHEET_NAMES[role], labels.word(name))]


def _longest(grid: Grid) -> CellTable:
    if (table := next(blocks.blocks(grid), None)) is None:
        raise InputError(f"{grid.place}: has no rows of data.")
    return table


def _sheets_of_one_outcome(
    document: Document, request: Request, others: list[Candidate]
) -> list[Candidate]:
    """A sheet that is named for effects, with one that is named for costs and is as long."""
    whole = {c.table.grid.sheet for c in others if c.rank > rivals.GUESS}
    sides = [
        [
            table
            for name in _sheets_for(document, role)
            if name not in whole
            for table in islice(blocks.blocks(document.grids(name)[0]), 1)
        ]
        for role in ("effect", "cost")
    ]
    pairs = [(e, c) for e in sides[0] for c in sides[1] if e.grid is not c.grid]
    alike = [(e, c) for e, c in pairs if abs(len(e.rows) - len(c.rows)) <= rows.MANY]
    return [
        Candidate.tried(
            f"sheet {effects.grid.sheet!r} with {costs.grid.sheet!r}",
            {"sheet": effects.grid.sheet, "costs": costs.grid.sheet},
            effects,
            partial(layouts.of, effects, request, costs, effects.grid.sheet or ""),
        )
        for effects, costs in (alike or pairs[:1])[:6]
    ]


def _heading(table: CellTable) -> str:
    """The title over a block, if that is only the name of an outcome."""
    titles = {
        table.context.get(c, "")
        for c in table.columns
        if table.is_numeric(c) and not keys.role_of(table.headers[c])
    }
    title = titles.pop() if len(titles) == 1 else ""
    wording = headers.wording(title)
    return title if wording and wording.strength >= PLAIN and len(wording.extras) < 4 else ""


def _blocks_of_one_outcome(request: Request, others: list[Candidate]) -> list[Candidate]:
    """A block under the title "QALYs", with one as long under the title "Costs"."""
    titled = [(c.table, headers.wording(_heading(c.table))) for c in others if c.rank <= GUESS]
    effects, costs = (
        [t for t, wording in titled if wording and wording.role == role]
        for role in ("effect", "cost")
    )
    return [
        Candidate.tried(
            f"{_title(first)} with {second.cells()}",
            {**first.address(first.cells()), "costs": str(second.cells())},
            first,
            partial(layouts.of, first, request, second, _heading(first)),
        )
        for first in effects[:4]
        for second in costs[:4]
        if first.grid is second.grid and abs(len(first.rows) - len(second.rows)) <= rows.MANY
    ]


def _apart(document: Document, request: Request) -> tuple[Layout, Options]:
    """Effects in one table, and costs in another sheet, object or file."""
    given = request.typed["costs"]
    effects = _one_outcome(document, "effect", request.sheet, request.cells)
    is_text = isinstance(given, str)
    if is_text and not document.r_file and (bounds := addresses.parse(given)):
        costs = _one_outcome(document, "cost", None if bounds.sheet else effects.grid.sheet, given)
    elif is_text and (
        document.sheet_named(given) or (document.r_file and document.r_file.has(given))
    ):
        costs = _one_outcome(document, "cost", given, None)
    else:
        costs = _one_outcome(
            Document(given, request.decimal, request.encoding, "costs"), "cost", None, None
        )
    address: Options = {
        name: request.typed[name] for name in ("sheet", "cells", "costs") if name in request.typed
    }
    return layouts.of(
        effects, request, costs, _heading(effects) or effects.grid.sheet or ""
    ), address


def _one_outcome(
    document: Document, role: Role, sheet: str | int | None, cells: str | None
) -> CellTable:
    if document.r_file is not None and cells is None:
        return r_search.one_outcome(document.r_file, role, sheet)
    has_sheet = sheet is not None or (cells is not None and document.range(cells).sheet is not None)
    if document.workbook and not has_sheet:
        filled = [grid.sheet or "" for grid in document.grids(None) if len(grid.rows)]
        named = filled if len(filled) == 1 else _sheets_for(document, role)
        if len(named) != 1:
            raise InputError(
                f"{document.name}: needs one sheet of {role}s, and has "
                f"{listing(filled) or 'none'}. "
                f"Choose with sheet=, or call the right one {role!r}."
            )
        sheet = named[0]
    if cells is not None:
        return next(next(tables_in(document, sheet, cells)))
    return _longest(document.grids(sheet)[0])


def _sheet_for_each_arm(
    document: Document, request: Request, arms: list[Candidate]
) -> tuple[Layout, Options] | None:
    """Sheets or blocks that each hold one strategy's totals, for the same draws."""
    listed, numberings = {}, set()
    is_stacked = len({candidate.table.grid.sheet for candidate in arms}) < len(arms)
    for candidate in arms:
        assert candidate.layout is not None
        part, (arm, *more) = candidate.layout.effects, candidate.layout.arms
        table = part.table
        lines = table.grid.rows[table.rows]
        if more or part.keys.groups or lines[-1] - lines[0] + 1 != len(lines):
            return None
        counter = None if part.keys.draw is None else tuple(table.distinct(part.keys.draw)[1])
        numberings.add((len(lines), counter))
        title = table.context.get(next(iter(arm.effect)), "") if is_stacked else table.grid.sheet
        listed[arm.strategy or title] = {
            role: {
                str(table.cells([c])._replace(sheet=table.grid.sheet)): weight
                for c, weight in terms.items()
            }
            for role, terms in (("effect", arm.effect), ("cost", arm.cost))
        }
    if len(numberings) > 1 or len(listed) < len(arms) or "" in listed:
        return None
    layout, address = detect(document, request.replaced({"arms": listed}))
    layout.notes.append(
        f"{document.name}: took {listing(listed)} for strategies, each from a table of its own, "
        "row for row."
    )
    return layout, address
