"""The format-independent description of a report. Its text is plain, never markup."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

_LETTERS_ON_A_LINE = 106


@dataclass
class Heading:
    text: str
    level: int = 1


@dataclass
class Paragraph:
    text: str
    warning: bool = False
    small: bool = False
    keep_with_next: bool = False


@dataclass
class Bullets:
    items: list[str]


@dataclass
class PageBreak:
    """It ends the page of key findings."""


class ColumnMeaning(NamedTuple):
    """What a spreadsheet's column holds."""

    words: str
    unit: str = ""


PROBABILITY, SHARE = "probability", "share"
"""The units that a spreadsheet shows as percentages."""


@dataclass
class Sheet:
    """A table with its numbers in full, for a spreadsheet."""

    name: str
    about: str
    data: Callable[[], pd.DataFrame]
    """It is computed only if a spreadsheet is written."""
    meanings: Mapping[str, ColumnMeaning] = field(default_factory=dict)
    """For the columns that mean something else here than in the document's glossary."""
    every_column: ColumnMeaning | None = None
    """For a table whose columns are strategies or comparisons."""


def _bold_width(word: str) -> float:
    """In ordinary letters."""
    return 1.1 * len(word) + 0.3 * sum(map(str.isupper, word))


@dataclass
class ReportTable:
    """A table worded and rounded for a page."""

    name: str
    caption: str
    header: list[str]
    rows: list[list[str]]
    """A row of one cell heads the rows below it."""
    words: int = 1
    """How many leading columns are words and not numbers."""
    outer: str | None = None
    """What the heading rows are, such as "Comparison"."""

    def column_shares(self) -> list[float]:
        """Each column's share of the page's width. No word is broken; lines wrap if they must."""
        least, wanted = [], []
        for at, header in enumerate(self.header):
            lines = [line for row in self.rows if len(row) > 1 for line in row[at].split("\n")]
            words = [len(word) for line in lines for word in line.split()]
            bold = max(map(_bold_width, header.replace("-", "- ").split()))
            longest = max(map(len, lines), default=0)
            least.append(2.5 + min(max(bold, *words, min(longest, 14) * (at == 0)), 22))
            wanted.append(max(least[-1], 2.5 + min(max(longest, 0.45 * len(header)), 40)))
        widths = least.copy()
        # Numbers get what they want before names do, since a name wraps more gracefully.
        for some in (range(self.words, len(least)), range(self.words)):
            spare = max(_LETTERS_ON_A_LINE - sum(widths), 0)
            asked = sum(wanted[at] - least[at] for at in some)
            for at in some if asked else ():
                widths[at] += min(spare / asked, 1) * (wanted[at] - least[at])
        return [width / sum(widths) for width in widths]


@dataclass
class Figure:
    caption: str
    alternative: str
    """What it shows, for someone who cannot see it."""
    draw: Callable[..., Any]
    """It takes `backend=`."""


TEXT_WIDTH = 6.5
"""Of a printed page, in inches."""


def fitted_width(size: Any) -> float:
    """The width in inches at which a figure of this size fits a printed page."""
    wide, tall = size
    return float(min(TEXT_WIDTH, 0.8 * wide, 8.4 * wide / tall))


Block = Heading | Paragraph | Bullets | ReportTable | Figure | PageBreak


@dataclass
class Document:
    title: str
    byline: str
    blocks: list[Block]
    sheets: list[Sheet]
    glossary: Mapping[str, ColumnMeaning]
    """The meaning of each column of the sheets, by its name."""

    def numbered(self) -> Iterator[tuple[Block, int]]:
        """Each block with its number, counted by kind, as in Table 1, Figure 1, Table 2."""
        counts: dict[type, int] = {}
        for block in self.blocks:
            counts[type(block)] = counts.get(type(block), 0) + 1
            yield block, counts[type(block)]
