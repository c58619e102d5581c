"""The format-independent description of a report. Its text is plain, never markup."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

_LETTERS_ON_A_LINE = 100


@dataclass
class Heading:
    text: str
    level: int = 1


@dataclass
class Paragraph:
    text: str
    warning: bool = False


@dataclass
class Bullets:
    items: list[str]


@dataclass
class Table:
    name: str
    """Short, for a spreadsheet's tab."""
    caption: str
    data: pd.DataFrame
    """The numbers in full, for a spreadsheet."""
    header: list[str]
    rows: list[list[str]]
    """The same, rounded for a page. A row of one cell heads the rows below it."""
    words: int = 1
    """How many leading columns are words and not numbers."""

    def column_shares(self) -> list[float]:
        """Each column's share of the page's width. No word is broken; lines wrap if they must."""
        least, wanted = [], []
        for at, header in enumerate(self.header):
            lines = [line for row in self.rows if len(row) > 1 for line in row[at].split("\n")]
            words = [len(word) for line in lines for word in line.split()]
            bold = 1.1 * max(map(len, header.replace("-", "- ").split()))
            least.append(2.5 + min(max(bold, *words, 0), 22))
            wanted.append(max(least[-1], 2 + min(max(map(len, lines), default=0), 22)))
        spare, asked = max(_LETTERS_ON_A_LINE - sum(least), 0), sum(wanted) - sum(least)
        granted = min(spare / asked, 1) if asked else 0
        needs = [low + granted * (high - low) for low, high in zip(least, wanted, strict=True)]
        return [need / sum(needs) for need in needs]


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


Block = Heading | Paragraph | Bullets | Table | Figure


@dataclass
class Document:
    title: str
    byline: str
    blocks: list[Block]
    data: dict[str, pd.DataFrame]
    """Further tables, too long for a page, for a spreadsheet."""

    def numbered(self) -> Iterator[tuple[Block, int]]:
        """Each block with its number, counted by kind, as in Table 1, Figure 1, Table 2."""
        counts: dict[type, int] = {}
        for block in self.blocks:
            counts[type(block)] = counts.get(type(block), 0) + 1
            yield block, counts[type(block)]
