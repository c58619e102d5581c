"""Finding a model's draws in a file: the options that the user gave fix parts of the search."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.readers import addresses
from bdcea.readers.detection import block, blocks, header_rows, r_search, rivals, rows, words
from bdcea.readers.detection.block import OneArm
from bdcea.readers.detection.rivals import DRAWS, NOTHING, Candidate
from bdcea.readers.detection.words import Role
from bdcea.readers.document import Document
from bdcea.readers.grid import Grid
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Options
from bdcea.readers.request import Request
from bdcea.readers.request import request as checked
from bdcea.readers.table import Table

_SHEET_NAMES = {"effect": r"effect|qaly|daly|^e$", "cost": r"cost|^c$"}
_MOST_BLOCKS = 60


def detect(document: Document, request: Request) -> tuple[Layout, Options]:
    """The layout, and the options that say where in the file its tables are."""
    references = [ref for arm in request.arms or () for ref in (arm.effect, arm.cost) if ref]
    if references and (
        grid := document.at_addresses(list(dict.fromkeys(references)), request.sheet)
    ):
        sheet = {} if request.sheet is None else {"sheet": request.sheet}
        return block.layout(header_rows.whole(grid), request), sheet
    if "costs" in request.typed:
        return _apart(document, request)
    if document.r_file is not None and request.cells is None:
        candidates = r_search.candidates(document.r_file, request)
    else:
        candidates = _in_grids(document, request)
    remaining = rivals.best(candidates, document.name)
    are_arms = len(remaining) > 1 and all(isinstance(c.refusal, OneArm) for c in remaining)
    if (
        are_arms
        and document.workbook
        and (joined := _sheet_for_each_arm(document, request, remaining))
    ):
        return joined
    layout, address = rivals.only(remaining, candidates, document.name)
    if layout.effects.table.grid.references:  # Follow the paths, so that labelled rows are matched.
        followed, address = detect(
            document, checked({**request.typed, "sheet": None, "columns": None, **address})
        )
        return replace(followed, doubts=layout.doubts, unit=layout.unit), address
    return layout, address


def tables_in(
    document: Document, sheet: str | int | None, cells: str | None
) -> Iterator[Iterator[Table]]:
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


def _title(table: Table) -> str:
    sheet = f"sheet {table.grid.sheet!r}" * (table.grid.sheet is not None)
    return ", ".join(filter(None, [sheet, f"cells {table.cells()}"]))


def _in_grids(document: Document, request: Request) -> list[Candidate]:
    """Short blocks are looked at only if no long one holds draws."""
    candidates: list[Candidate] = []
    short: list[tuple[Table, Iterator[Table]]] = []

    def consider(table: Table) -> None:
        if not any(_overlaps(table, other) for other in candidates):
            attempt = partial(block.layout, table, request)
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
    if not any(candidate.rank == DRAWS for candidate in candidates):
        for table, tables in short:
            for each in (table, *tables):
                consider(each)
    if request.cells is None:
        counts = Counter(c.table.grid.sheet for c in candidates if c.rank > rivals.TABLE)
        for candidate in (
            c for c in candidates if counts[c.table.grid.sheet] == 1 and c.rank > rivals.TABLE
        ):
            candidate.address.pop("cells", None)
            candidate.title = candidate.title.partition(", cells ")[0]
    return candidates


def _overlaps(table: Table, other: Candidate) -> bool:
    """Whether a block is a piece of a recognised one, seen from a shorter table beside it."""
    if other.table.grid is not table.grid or other.rank == NOTHING:
        return False
    theirs = other.table if other.layout is None else other.layout.effects.table
    if (
        table.rows[0] > max(theirs.rows[-1], other.table.rows[-1])
        or table.rows[-1] < other.table.rows[0]
    ):
        return False
    outcomes = {column for column, header in table.headers.items() if words.meaning(header)}
    return outcomes <= theirs.headers.keys()


def _sheets_for(document: Document, role: Role) -> list[str]:
    book = document.workbook
    names = [name for name in book.sheets if name not in book.hidden] if book else []
    return [name for name in names if re.search(_SHEET_NAMES[role], labels.word(name))]


def _longest(grid: Grid) -> Table:
    if (table := next(blocks.blocks(grid), None)) is None:
        raise InputError(f"{grid.place}: has no rows of data.")
    return table


def _sheets_of_one_outcome(
    document: Document, request: Request, others: list[Candidate]
) -> list[Candidate]:
    """A sheet that is named for effects, with one that is named for costs and is as long."""
    whole = {c.table.grid.sheet for c in others if c.rank > NOTHING}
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
            partial(block.layout, effects, request, costs, effects.grid.sheet or ""),
        )
        for effects, costs in (alike or pairs[:1])[:6]
    ]


def _apart(document: Document, request: Request) -> tuple[Layout, Options]:
    """Effects in one table, and costs in another sheet, object or file."""
    given = request.typed["costs"]
    effects = _one_outcome(document, "effect", request.sheet, request.cells)
    is_text = isinstance(given, str)
    bounds = addresses.parse(given) if is_text and document.workbook else None
    if bounds and bounds.sheet:
        costs = _one_outcome(document, "cost", None, given)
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
    return block.layout(effects, request, costs, effects.grid.sheet or ""), address


def _one_outcome(
    document: Document, role: Role, sheet: str | int | None, cells: str | None
) -> Table:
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
    """Sheets that each hold one strategy's totals, for the same draws."""
    listed, numberings = {}, set()
    for candidate in arms:
        assert candidate.layout is not None
        part, (arm, *more) = candidate.layout.effects, candidate.layout.arms
        table = part.table
        lines = table.grid.rows[table.rows]
        if more or part.keys.groups or lines[-1] - lines[0] + 1 != len(lines):
            return None
        counter = None if part.keys.draw is None else tuple(table.distinct(part.keys.draw)[1])
        numberings.add((len(lines), counter))
        ranges = [
            str(table.cells([column or 0])._replace(sheet=table.grid.sheet))
            for column in (arm.effect, arm.cost)
        ]
        listed[arm.strategy or table.grid.sheet] = dict(
            zip(("loss" if arm.is_loss else "effect", "cost"), ranges, strict=True)
        )
    if len(numberings) > 1 or len(listed) < len(arms):
        return None
    layout, address = detect(document, checked({**request.typed, "arms": listed}))
    layout.doubts.append(
        f"{document.name}: took {listing(listed)} for strategies, each from a sheet of its own, "
        "row for row."
    )
    return layout, address
