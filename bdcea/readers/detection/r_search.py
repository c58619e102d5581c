"""The places in an R file that may hold draws: a table, two tables, or vectors side by side."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product

from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.readers.detection import block, header_rows, keys, rivals, words
from bdcea.readers.detection.rivals import Candidate
from bdcea.readers.detection.words import Meaning, Role
from bdcea.readers.formats.r_file import RFile
from bdcea.readers.formats.r_objects import Column, Node
from bdcea.readers.layout import Layout
from bdcea.readers.request import VALUE_ROLES, Request
from bdcea.readers.request import request as checked
from bdcea.readers.table import Table

PARAMETERS = re.compile(r"(.*[._])?(param(eter)?s?|pars|inputs?|mat)([._].*)?", re.IGNORECASE)
_DEEPEST, _MOST_COLUMNS = 12, 2000


def candidates(file: RFile, request: Request) -> list[Candidate]:
    node, parent = (
        file.find(str(request.sheet)) if request.sheet is not None else (file.root, file.root)
    )
    search = _Search(file, request)
    search.visit(node, parent, 0, is_named=True)
    if not search.candidates:
        names = [member.name for member in node.members()]
        raise InputError(
            f"{file.place(node)}: has no costs and effects among "
            f"{listing(names) or 'its objects'}. Name "
            "them with columns={'effect': ..., 'cost': ...}, or give each strategy's R paths in "
            "arms=."
        )
    return search.candidates


def _table(file: RFile, node: Node, parent: Node) -> Table:
    return header_rows.whole(file.grid(node, parent))


def one_outcome(file: RFile, role: Role, path: str | int | None) -> Table:
    """The table of effects, or of costs, in a file or a list."""
    node, parent = file.find(str(path)) if path is not None else (file.root, file.root)
    tables = [pair for pair in file.walk(node, parent) if file.columns(pair[0]).columns]
    named = [
        pair
        for pair in tables
        if (m := words.meaning((pair[0].name,))) and m.role == role and not m.name
    ]
    chosen = (
        tables
        if len(tables) == 1
        else named or [p for p in tables if len(file.columns(p[0]).columns) > 1]
    )
    if len(chosen) != 1:
        paths = listing(table.path for table, _ in chosen or tables)
        raise InputError(
            f"{file.place(node)}: needs one table of {role}s, and has {paths or 'none'}. Choose "
            "with sheet=."
        )
    return _table(file, *chosen[0])


class _Search:
    def __init__(self, file: RFile, request: Request) -> None:
        self._file, self._request = file, request
        self.candidates: list[Candidate] = []

    def visit(
        self, node: Node, parent: Node, depth: int, *, is_named: bool = False
    ) -> list[Column]:
        """Try an object. Returns its columns that may yet go with those of other objects."""
        file = self._file
        if node.is_list and not file.is_stack(node):
            return self._visit_list(node, depth) if depth < _DEEPEST else []
        columns = file.columns(node).columns
        has_outcomes = self._has_both([column.header for column in columns[:_MOST_COLUMNS]])
        if len(columns) > 1 and (has_outcomes or is_named):
            table = _table(file, node, parent)
            attempt = partial(block.layout, table, self._request)
            if self._is_complete(
                node.path or file.file.name,
                {"sheet": node.path} if node.path else {},
                table,
                attempt,
            ):
                return []
        is_long = any(
            keys.role_of(c.header) in ("strategy", "group") and c.cells.dtype.kind not in "f"
            for c in columns
            if c.header
        )
        is_usable = not (is_long or PARAMETERS.fullmatch(node.name))
        return [
            c
            for c in columns
            if c.path and not c.group and c.cells.dtype.kind in "iuf" and is_usable
        ]

    def _has_both(self, headers: list[tuple[str, ...]]) -> bool:
        if self._request.arms or self._request.renamed or self._request.roles.keys() & VALUE_ROLES:
            return True
        return len({meaning.role for header in headers if (meaning := words.meaning(header))}) == 2

    def _is_complete(
        self, title: str, address: dict[str, object], table: Table, attempt: "partial[Layout]"
    ) -> bool:
        """Try a place, and tell whether it needs nothing from elsewhere."""
        candidate = Candidate.tried(title, address, table, attempt)
        if table.grid.references and candidate.layout is not None:
            candidate.address = candidate.layout.options()
        self.candidates.append(candidate)
        return candidate.rank > rivals.NOTHING and (
            candidate.layout is None or candidate.layout.is_comparison
        )

    def _visit_list(self, node: Node, depth: int) -> list[Column]:
        members = list(node.members())
        loose = [
            column._replace(header=(member.name, *column.header))
            for member in members
            for column in self.visit(member, node, depth + 1)
        ]
        tables = [member for member in members if self._file.columns(member).length]
        pairs = [
            (effects, costs)
            for effects, costs in product(
                self._holding(tables, "effect"), self._holding(tables, "cost")
            )
            if len(self._file.columns(effects).columns) == len(self._file.columns(costs).columns)
            or effects.is_frame
        ]
        if [pair for pair in pairs[:6] if self._try_pair(*pair, node)]:
            return []
        for columns in _by_length(loose):
            is_new = len({column.header[0] for column in columns}) > 1 and not (
                pairs and len(columns) == 2
            )
            if (
                is_new
                and len(columns) <= _MOST_COLUMNS
                and self._has_both([c.header for c in columns])
            ):
                table = header_rows.whole(self._file.joined(columns))
                title = f"the objects in {node.path}" if node.path else "the file's own objects"
                if self._is_complete(
                    title,
                    {"sheet": node.path} if node.path else {},
                    table,
                    partial(block.layout, table, self._request),
                ):
                    loose = [
                        column for column in loose if len(column.cells) != len(columns[0].cells)
                    ]
        return loose

    def _holding(self, tables: list[Node], role: Role) -> list[Node]:
        """The members that are named for one outcome and for no strategy; the likeliest only."""
        given = [
            name
            for key in VALUE_ROLES
            if (key == "cost") == (role == "cost")
            for name in self._request.roles.get(key, ())
        ]
        if chosen := [
            table for table in tables if labels.word(table.name) in map(labels.word, given)
        ]:
            return chosen
        meanings = [
            (table, m)
            for table in tables
            if (m := words.meaning((table.name,))) and m.role == role and not m.name
        ]
        top = max((_merit(meaning) for _, meaning in meanings), default=None)
        return [table for table, meaning in meanings if _merit(meaning) == top]

    def _try_pair(self, effects: Node, costs: Node, parent: Node) -> bool:
        tables = [_table(self._file, member, parent) for member in (effects, costs)]
        members = {labels.word(effects.name), labels.word(costs.name)}
        roles = {
            role: kept
            for role, names in self._request.roles.items()
            if (
                kept := [
                    n for n in names if role not in VALUE_ROLES or labels.word(n) not in members
                ]
            )
        }
        stated = {
            role: words.meaning((member.name,))
            for role, member in (("effect", effects), ("cost", costs))
        }
        is_loss = labels.word(effects.name) in map(labels.word, self._request.roles.get("loss", ()))
        is_given = any(
            labels.word(effects.name) in map(labels.word, self._request.roles.get(r, ()))
            for r in VALUE_ROLES
        )
        title = (
            "effects lost"
            if is_loss
            else "effects"
            if is_given or not stated["effect"]
            else effects.name
        )
        request = checked({**self._request.typed, "columns": {**roles, **self._request.renamed}})
        attempt = partial(block.layout, tables[0], request, tables[1], title)
        return self._is_complete(
            f"{effects.path} with {costs.path}",
            {"sheet": effects.path, "costs": costs.path},
            tables[0],
            attempt,
        )


def _merit(meaning: Meaning) -> tuple[bool, int, bool, bool, bool]:
    discounting = ("discounted" in meaning.marks) - ("undiscounted" in meaning.marks)
    is_usual = meaning.unit in ("QALY", "effect", "e", "cost", "c")
    return (
        "increment" not in meaning.marks,
        discounting,
        "mean" not in meaning.marks,
        "total" in meaning.marks,
        is_usual,
    )


def _by_length(columns: list[Column]) -> Iterator[list[Column]]:
    for length in sorted({len(column.cells) for column in columns}, reverse=True):
        yield [column for column in columns if len(column.cells) == length]
