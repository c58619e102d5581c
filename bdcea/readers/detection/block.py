"""A block of cells on its way into a layout: its keys, and its rows of draws."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from bdcea.errors import InputError
from bdcea.readers.detection import headers, keys, repeats, rows, vocabulary
from bdcea.readers.detection.headers import Role, Word, Wording, Words
from bdcea.readers.detection.keys import Names
from bdcea.readers.detection.vocabulary import GIVEN, PLAIN
from bdcea.readers.grid import EMPTY
from bdcea.readers.layout import Keys, Selection
from bdcea.readers.request import VALUE_ROLES, Request
from bdcea.readers.table import CellTable

_MOST_SAMPLED = 40


class Block:
    """`role` is set for a table of one outcome, and `title` is that table's name."""

    def __init__(
        self, table: CellTable, request: Request, role: Role | None = None, title: str = ""
    ) -> None:
        self.table, self.request, self.role, self.title = table, request, role, title
        self.names = keys.names_in(table, request)
        self._ignored = tuple(table.headers.keys() - self.names.keys())
        if not (table.is_fixed or request.arms or request.roles):
            self.names = keys.without_traces(table, self.names)
        self.keys = Keys()
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.given: dict[int, Wording] = {}
        """The columns that the user named as the effect or the cost."""
        self._given_words: list[tuple[str, list[str]]] = []
        for given in VALUE_ROLES:
            for name in request.roles.get(given, ()):
                self._take(given, name)
        self._cuts: dict[tuple[Keys, tuple[int, ...]], Selection] = {}

    def _take(self, given: str, name: str) -> None:
        """A name is a whole header, or else some words of the headers, or else a letter."""
        role: Role = "cost" if given == "cost" else "effect"
        if self.role not in (None, role):
            return
        column = self.table.named(name, letters=False)
        if column is None and not name.startswith("$"):
            self._given_words.append((f"given {given}", [*map(_spelling, headers.words_in(name))]))
            words = (self.words(at) for at in self.names)
            if any(word.tag == f"given {given}" for own in words for word in own):
                return
            self._given_words.pop()
        if (column := self.table.named(name)) is not None:
            self.given[column] = Wording(
                role, f"given {role}", GIVEN, frozenset({given} & {"loss"})
            )

    def words(self, column: int) -> Words:
        return self.with_given_words(headers.words_in(headers.text_of(self.names[column])))

    def with_given_words(self, words: Words) -> Words:
        """With each run of words that the user gave for an outcome as one word."""
        for tag, wanted in self._given_words:
            spelt, size = [*map(_spelling, words)], len(wanted)
            starts = [at for at in range(len(words)) if spelt[at : at + size] == wanted != []]
            for at in starts[-1:]:
                run = words[at : at + size]
                merged = Word(headers.key_of(run), tag, run[0].start, run[-1].end)
                words = (*words[:at], merged, *words[at + size :])
        return words

    @cached_property
    def outcome(self) -> Wording:
        """What the table's name says of the one outcome in it."""
        role = self.role or "effect"
        stated = headers.wording(self.title.rpartition("$")[2])
        if (
            stated is None
            or stated.role != role
            or (stated.strength < PLAIN and stated.unit != "u")
        ):
            return Wording(role, role, PLAIN)
        marks = stated.marks & ({"gain", "averted", "loss"} if role == "effect" else set())
        return Wording(role, stated.unit, max(stated.strength, PLAIN), marks)

    @cached_property
    def outcomes(self) -> list[int]:
        """The columns of numbers whose headers name an outcome; the surest, if there are both."""
        numeric = [column for column in self.names if self.table.is_numeric(column)]
        roles = {column: self._roles(column) for column in numeric}
        sure = [column for column in numeric if self._roles(column, PLAIN)]
        has_both = len({role for column in sure for role in roles[column]}) == 2
        return sure if has_both or self.role else [column for column in numeric if roles[column]]

    def _roles(self, column: int, strength: int = vocabulary.LETTER) -> set[Role]:
        if column in self.given:
            return {self.given[column].role}
        tags = {word.tag for word in self.words(column)} if self._given_words else set()
        given: set[Role] = {"cost"} if "given cost" in tags else set()
        given |= {"effect"} if tags & {"given effect", "given loss"} else set()
        return given or headers.roles_in(self.names[column], strength)

    @property
    def roles(self) -> set[Role]:
        return {role for column in self.outcomes for role in self._roles(column)}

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

    def cut(self, values: Sequence[int]) -> Selection:
        """Only the rows that are draws of some columns, and that the user asked for."""
        if (asked := (self.keys, tuple(values))) not in self._cuts:
            drawn = rows.draws(self.table, self.keys, values)
            table, where = repeats.filtered(drawn, self.request.where)
            self._cuts[asked] = Selection(table, self.keys, where, self._ignored)
        return self._cuts[asked]

    @property
    def likely_values(self) -> list[int]:
        """Columns whose rows are surely the draws', before it is known which columns are read."""
        unkeyed = self.unkeyed
        columns = [column for column in self.outcomes if column in unkeyed]
        columns = columns or [column for column in unkeyed if self.table.is_numeric(column)]
        filled = {column: np.count_nonzero(self.table.kinds(column)) for column in columns}
        longest = 0.8 * max(filled.values(), default=0)
        return [column for column in filled if filled[column] >= longest][:_MOST_SAMPLED]

    def checked(self, values: Sequence[int]) -> Selection:
        """As `cut`, for the columns that are read."""
        if not values:
            raise InputError(f"arms: names no column of {self.table.grid.place}.")
        part = self.cut(values)
        _refuse_overflow(part, values)
        _refuse_other_orders(self.names, part, values)
        return part


def place(blocks: Sequence[Block]) -> str:
    return " and ".join(dict.fromkeys(block.table.grid.place for block in blocks))


def _spelling(word: Word) -> str:
    return word.tag if vocabulary.OUTCOMES.get(word.tag) == PLAIN else word.key.removesuffix("s")


def _refuse_overflow(part: Selection, values: Sequence[int]) -> None:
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


def _refuse_other_orders(names: Names, part: Selection, values: Sequence[int]) -> None:
    """Tables side by side may each number their draws, and one may have been sorted."""
    table, draw = part.table, part.keys.draw
    if draw is None:
        return
    panels = {table.panels.get(column) for column in values} - {table.panels.get(draw)}
    for column, header in names.items():
        if table.panels.get(column) in panels and header[-1:] == table.headers[draw][-1:]:
            differs = np.nan_to_num(table.values(column)) != np.nan_to_num(table.values(draw))
            if differs.any():
                raise InputError(
                    f"{table.grid.place}: {table.place(column, int(differs.argmax()))} numbers its "
                    f"row otherwise than column {table.grid.letters(draw)} does. Put the two "
                    "tables in one order."
                )
