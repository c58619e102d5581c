"""Cells and ranges as a spreadsheet writes them. Rows count from 1, and columns from 0."""

import re
from typing import NamedTuple

LAST_ROW = 2**62

_CORNER = r"\$?([A-Za-z]{1,4})\$?([0-9]{1,10})?"
_RANGE = re.compile(rf"=?(?:(?:'((?:[^']|'')+)'|([^'!]+))!)?{_CORNER}\s*:\s*{_CORNER}")


def letters(column: int) -> str:
    """
    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    more, letter = divmod(column, 26)
    return (letters(more - 1) if more else "") + chr(ord("A") + letter)


def column_of(name: str) -> int:
    """
    >>> column_of("AB")
    27
    """
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(reversed(name.upper()))) - 1


class Range(NamedTuple):
    """A rectangle of cells, with both corners in it."""

    top: int
    left: int
    bottom: int
    right: int
    sheet: str | None = None

    def __str__(self) -> str:
        cells = f"{letters(self.left)}{self.top}:{letters(self.right)}{self.bottom}"
        if self.sheet is None:
            return cells
        quoted = "'" + self.sheet.replace("'", "''") + "'"
        return f"{self.sheet if self.sheet.isidentifier() else quoted}!{cells}"


def parse(text: str) -> Range | None:
    """A range, or None if the text is not one. `B5:K` goes down to the last row.

    >>> print(parse("'My PSA'!$B$5:K20"), parse("Results"))
    'My PSA'!B5:K20 None
    """
    match = _RANGE.fullmatch(text.strip())
    if match is None:
        return None
    quoted, bare, left, top, right, bottom = match.groups()
    rows = sorted([int(top or 1), int(bottom or LAST_ROW)])
    columns = sorted([column_of(left), column_of(right)])
    sheet = quoted.replace("''", "'") if quoted else bare
    return Range(rows[0], columns[0], rows[1], columns[1], sheet)
