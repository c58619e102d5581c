"""The places in an R file that may hold draws: a table, two tables, or vectors side by side."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice, product

from bdcea.errors import InputError, listing
from bdcea.inputs import labels
from bdcea.readers.detection import header_rows, headers, keys, layouts, rivals
from bdcea.readers.detection.headers import Role, Wording
from bdcea.readers.detection.rivals import Candidate
from bdcea.readers.detection.vocabulary import PLAIN
from bdcea.readers.formats.r_file import RFile
from bdcea.readers.formats.r_objects import Column, Node
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Choice, Guess, Options
from bdcea.readers.request import VALUE_ROLES, Request
from bdcea.readers.table import CellTable

PARAMETERS = re.compile(r"(.*[._])?(param(eter)?s?|pars|inputs?|mat)([._].*)?", re.IGNORECASE)
_DEEPEST, _MOST_COLUMNS = 12, 2000


def candidates(file: RFile, request: Request) -> list[Candidate]:
    node, parent = (
        file.find(str(request.sheet)) if request.sheet is not None else (file.root, file.root)
    )
    search = _Search(file, request)
    search.visit(node, parent, 0, is_named=True)
    if not search.candidates and not (file.unread and request.sheet is None):
        names = [member.name for member in node.members()]
        raise InputError(
            f"{file.place(node)}: has no costs and effects among "
            f"{listing(names) or 'its objects'}. Name "
            "them with columns={'effect': ..., 'cost': ...}, or give each strategy's R paths in "
            "arms=."
        )
    return search.candidates


def _table(file: RFile, node: Node, parent: Node) -> CellTable:
    """An array's third dimension is its groups, unless either of the last two names outcomes."""
    table = header_rows.whole(file.grid(node, parent))
    groups = table.grid.groups
    if _is_by_outcome(file.columns(node).columns):
        table.grid.groups = {}
        return replace(
            table,
            headers={
                c: (*header, *filter(None, [groups.get(c)])) for c, header in table.headers.items()
            },
        )
    return table


def _is_by_outcome(columns: list[Column]) -> bool:
    """Not so a sampler's array of iterations × chains × variables."""
    for names in ({c.group for c in columns}, {"".join(c.header) for c in columns if c.group}):
        if len({wording.role for wording in _plain([(name,) for name in islice(names, 50)])}) == 2:
            return not any("chain" in "".join(column.header) for column in columns)
    return False


def _plain(titles: list[tuple[str, ...]]) -> list[Wording]:
    """The wordings of those headers that name an outcome and no strategy."""
    return [
        wording for title in titles if (wording := headers.wording(*title)) and not wording.extras
    ]


def _outcome_of(node: Node) -> Wording | None:
    """What an object holds, if it is named for one outcome and for no strategy."""
    return next((own for own in _plain([(node.name,)]) if "d" not in own.marks), None)


def one_outcome(file: RFile, role: Role, path: str | int | None) -> CellTable:
    """The table of effects, or of costs, in a file or a list."""
    node, parent = file.find(str(path)) if path is not None else (file.root, file.root)
    tables = [pair for pair in file.walk(node, parent) if file.columns(pair[0]).columns]
    named = [pair for pair in tables if (m := _outcome_of(pair[0])) and m.role == role]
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
        if "boot" in parent.item.texts("class") and not is_named:
            if node.name != "t":  # Such as the patients that were resampled.
                return []
            is_named = True
        columns = file.columns(node).columns
        has_outcomes = self._has_both([column.header for column in columns[:_MOST_COLUMNS]])
        is_melted = node.is_frame and any(column.header == ("value",) for column in columns)
        if len(columns) > 1 and (has_outcomes or is_named or is_melted or _is_by_outcome(columns)):
            table = _table(file, node, parent)
            if self._is_complete(
                node.path or file.file.name,
                _address(node),
                table,
                partial(layouts.of, table, self._request),
            ):
                return []
        keyed = [c for c in columns if keys.role_of(c.header) in ("strategy", "group")]
        if any(column.cells.dtype.kind != "f" for column in keyed) or PARAMETERS.fullmatch(
            node.name
        ):
            return []
        return [c for c in columns if c.path and not c.group and c.cells.dtype.kind in "iuf"]

    def _has_both(self, titles: list[tuple[str, ...]]) -> bool:
        if self._request.arms or self._request.renamed or self._request.roles.keys() & VALUE_ROLES:
            return True
        return headers.name_both_outcomes(titles)

    def _is_complete(
        self, title: str, address: Options, table: CellTable, attempt: Callable[[], Layout]
    ) -> bool:
        """Try a place, and tell whether it needs nothing from elsewhere."""
        candidate = Candidate.tried(title, address, table, attempt)
        asked = candidate.refusal
        if isinstance(asked, Choice) and PARAMETERS.fullmatch(title.rpartition("$")[2]):
            candidate.refusal = Guess(asked.question, asked.readings)
        self.candidates.append(candidate)
        is_whole = candidate.layout is None or candidate.layout.is_comparison
        return candidate.rank > rivals.GUESS and is_whole

    def _visit_list(self, node: Node, depth: int) -> list[Column]:
        members, columns_of = list(node.members()), self._file.columns
        loose = [
            column._replace(header=(member.name, *column.header))
            for member in members
            for column in self.visit(member, node, depth + 1)
        ]
        pairs = list(islice(self._pairs(members), 6))
        complete = [effects for effects, costs in pairs if self._try_pair(effects, costs, node)]
        if any(len(columns_of(effects).columns) > 1 for effects in complete):
            return []
        for columns in _by_length(loose):
            is_new = len({c.header[0] for c in columns}) > (2 if pairs else 1)
            if (
                is_new
                and len(columns) <= _MOST_COLUMNS
                and self._has_both([c.header for c in columns])
            ):
                table = header_rows.whole(self._file.joined(columns))
                title = f"the objects in {node.path}" if node.path else "the file's own objects"
                if self._is_complete(
                    title, _address(node), table, partial(layouts.of, table, self._request)
                ):
                    loose = [c for c in loose if len(c.cells) != len(columns[0].cells)]
        return [] if complete else loose

    def _pairs(self, members: list[Node]) -> Iterator[tuple[Node, Node]]:
        """A table of effects with one of costs, of the same shape or else both long."""
        by_shape: dict[tuple[int, int], list[Node]] = {}
        for member in members:
            table = self._file.columns(member)
            titles = [column.header for column in table.columns[:_MOST_COLUMNS]]
            wordings = _plain(titles)
            # Strategy C's own table of costs and effects is not the table of costs.
            is_an_arm = len({own.role for own in wordings}) == 2 and not {("A",), ("B",)} <= {
                *titles
            }
            is_long = (
                member.is_frame
                and any(keys.role_of(header) == "strategy" for header in titles)
                and any(own.strength >= PLAIN for own in wordings)
            )
            if table.length and not is_an_arm:
                by_shape.setdefault(
                    (0, 0) if is_long else (table.length, len(titles) > 1), []
                ).append(member)
        alike = [
            pair
            for tables in by_shape.values()
            for pair in product(self._holding(tables, "effect"), self._holding(tables, "cost"))
        ]
        tables = [
            member
            for shaped in by_shape.values()
            for member in shaped
            if len(self._file.columns(member).columns) > 1
        ]
        yield from alike or product(self._holding(tables, "effect"), self._holding(tables, "cost"))

    def _given(self, *roles: str) -> set[str]:
        return {labels.word(name) for role in roles for name in self._request.roles.get(role, ())}

    def _holding(self, tables: list[Node], role: Role) -> list[Node]:
        """The members that are named for one outcome; the likeliest only."""
        given = self._given("cost") if role == "cost" else self._given("effect", "loss")
        if chosen := [table for table in tables if labels.word(table.name) in given]:
            return chosen
        named = [
            (table, own) for table in tables if (own := _outcome_of(table)) and own.role == role
        ]
        top = max((_merit(wording) for _, wording in named), default=None)
        return [table for table, wording in named if _merit(wording) == top]

    def _try_pair(self, effects: Node, costs: Node, parent: Node) -> bool:
        """`columns=` may have named the two objects, and is then no name for a column in them."""
        tables = [_table(self._file, member, parent) for member in (effects, costs)]
        name, members = (
            labels.word(effects.name),
            {labels.word(effects.name), labels.word(costs.name)},
        )
        roles = {
            role: [
                each
                for each in names
                if role not in VALUE_ROLES or labels.word(each) not in members
            ]
            for role, names in self._request.roles.items()
        }
        columns = {role: names for role, names in roles.items() if names} | self._request.renamed
        request = self._request.replaced({"columns": columns})
        title = (
            "effects lost"
            if name in self._given("loss")
            else "effects"
            if name in self._given("effect")
            else effects.name
        )
        address = {"sheet": effects.path, "costs": costs.path}
        attempt = partial(layouts.of, tables[0], request, tables[1], title)
        is_complete = self._is_complete(
            f"{effects.path} with {costs.path}", address, tables[0], attempt
        )
        if (layout := self.candidates[-1].layout) and (
            twins := self._twins(effects, costs, parent)
        ):
            layout.doubts.append(
                f"{self._file.place(parent)}: took {effects.name!r} and {costs.name!r}, and not "
                f"{listing(twins)}, which have the same shape; check that they are the discounted "
                "outcomes that you mean."
            )
        return is_complete

    def _twins(self, effects: Node, costs: Node, parent: Node) -> list[str]:
        """Other tables whose names only add to these two's, as `m_cost_d` does."""

        def shape(node: Node) -> tuple[int, int]:
            table = self._file.columns(node)
            return table.length, len(table.columns)

        def words(node: Node) -> set[str]:
            return {word.key for word in headers.words_in(node.name) if word.tag != "undiscounted"}

        names = [words(effects), words(costs)]
        members = list(parent.members())
        twins = [
            [m.name for m in members if own < words(m) and shape(m) == shape(effects)]
            for own in names
        ]
        return [*twins[0], *twins[1]] if all(twins) and shape(effects)[1] > 1 else []


def _address(node: Node) -> Options:
    return {"sheet": node.path} if node.path else {}


def _merit(wording: Wording) -> tuple[bool, int, bool, bool, bool]:
    return (
        not wording.is_increment,
        wording.discounting,
        "mean" not in wording.marks,
        "total" in wording.marks,
        wording.unit in ("QALY", "effect", "e", "cost", "c"),
    )


def _by_length(columns: list[Column]) -> Iterator[list[Column]]:
    for length in sorted({len(column.cells) for column in columns}, reverse=True):
        yield [column for column in columns if len(column.cells) == length]
