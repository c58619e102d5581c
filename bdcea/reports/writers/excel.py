"""A workbook: the key findings, contents, the text, a sheet for each table, and the figures."""

import io
import math
import numbers
from collections.abc import Iterable
from functools import cache
from itertools import takewhile
from typing import Any

import pandas as pd
import xlsxwriter

from bdcea import limits
from bdcea.reports import glossary
from bdcea.reports.document import (
    PROBABILITY,
    SHARE,
    Block,
    Bullets,
    ColumnMeaning,
    Document,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    ReportTable,
    Sheet,
)
from bdcea.reports.writers import pictures

_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_DPI, _ROWS_PER_INCH = 150, 4.8
_PAGE_WIDTH, _LINE_HEIGHT, _TALLEST_ROW = 100, 15, 409
"""In letters, and in points."""
_WRAPPED = {"text_wrap": True, "valign": "top"}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, **_WRAPPED},
    "heading": {"bold": True, "font_size": 12, **_WRAPPED},
    "text": _WRAPPED,
    "warning": {"bg_color": "#FFF6E0", **_WRAPPED},
    "header": {"bold": True, "bottom": 1, "text_wrap": True},
    "number header": {"bold": True, "bottom": 1, "text_wrap": True, "align": "right"},
    "link": {"bold": True, "font_color": "#0B5394", "underline": 1, "top": 1, "valign": "top"},
    "about": {"bold": True, "top": 1, **_WRAPPED},
}
_OWN_SHEETS = {
    "key findings": "The answer, in words.",
    "report": "The whole text of the report. It names the sheet that holds each table.",
}


class _Book:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.look = cache(lambda name: book.add_format(_LOOKS[name]))
        self.digits = cache(lambda code: book.add_format({"num_format": code}))

    def sheet(self, name: str, gridlines: bool = False) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(0 if gridlines else 2)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def text(self, sheet: Any, row: int, column: int, text: str, look: str | None = None) -> None:
        """Text is never taken for a formula or a link, nor for xlsxwriter's own markup."""
        style = [self.look(look)] if look else []
        if text.startswith("<r>") and text.endswith("</r>"):
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
        else:
            sheet.write_string(row, column, text, *style)


def write(document: Document) -> bytes:
    stream = io.BytesIO()
    tables = [(sheet, sheet.data()) for sheet in document.sheets]
    figures = [(b, number) for b, number in document.numbered() if isinstance(b, Figure)]
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": document.title})
        book = _Book(workbook)
        first_page = takewhile(lambda part: not isinstance(part[0], PageBreak), document.numbered())
        _text(book, book.sheet("key findings"), document, first_page)
        _contents(book, book.sheet("contents"), document, tables, bool(figures))
        _text(book, book.sheet("report"), document, document.numbered())
        for sheet, table in tables:
            limits.check(len(table), _ROWS, f"report: rows of {sheet.name} in one sheet")
            _table(
                book,
                book.sheet(sheet.name, gridlines=True),
                table,
                meanings(document, sheet, table),
            )
        if figures:
            _figures(book, book.sheet("figures"), figures)
    return stream.getvalue()


def _height(text: str, width: int) -> float:
    """Some programs do not fit a row to its wrapped text when they open a file."""
    return min(_LINE_HEIGHT * max(1, math.ceil(1.08 * len(text) / width)) + 3, _TALLEST_ROW)


def _text(book: _Book, sheet: Any, document: Document, blocks: Iterable[tuple[Block, int]]) -> None:
    lines = [(document.title, "title"), (document.byline, "text")]
    for block, number in blocks:
        match block:
            case Heading():
                lines += [("", "text"), (block.text, "heading")]
            case Paragraph():
                lines.append((block.text, "warning" if block.warning else "text"))
            case Bullets():
                lines += [(f"• {item}", "text") for item in block.items]
            case ReportTable():
                lines.append((f"Table {number} is on {_where(document, block)}.", "text"))
            case Figure():
                lines.append((f"Figure {number} is on the sheet 'figures'.", "text"))
    sheet.set_column(0, 0, _PAGE_WIDTH)
    for row, (text, look) in enumerate(lines):
        sheet.set_row(
            row,
            _height(text, _PAGE_WIDTH * 2 // 3 if look == "title" else _PAGE_WIDTH)
            + 3 * (look == "title"),
        )
        for start in range(0, len(text), _LONGEST_TEXT):
            book.text(sheet, row, start // _LONGEST_TEXT, text[start : start + _LONGEST_TEXT], look)


def _where(document: Document, table: ReportTable) -> str:
    names = [
        f"'{sheet.name}'"
        for sheet in document.sheets
        if sheet.name == table.name or sheet.name.startswith(f"{table.name} ")
    ]
    return f"the sheet{'s' * (len(names) > 1)} {', '.join(names)}"


def meanings(document: Document, sheet: Sheet, table: pd.DataFrame) -> list[ColumnMeaning | None]:
    """What each level of the index means, and then each column."""
    known = {**document.glossary, **sheet.meanings}
    keys = [glossary.meaning(str(name), known) for name in table.index.names]
    return keys + [sheet.every_column or glossary.meaning(str(name), known) for name in table]


def _contents(
    book: _Book,
    page: Any,
    document: Document,
    tables: list[tuple[Sheet, pd.DataFrame]],
    figures: bool,
) -> None:
    rows = [(name, "", about, "") for name, about in _OWN_SHEETS.items()]
    for sheet, table in tables:
        rows.append((sheet.name, "", sheet.about, ""))
        names = [*table.index.names, *table.columns]
        for name, meaning in zip(names, meanings(document, sheet, table), strict=True):
            rows.append(("", str(name), *(meaning or ColumnMeaning(""))))
    rows += [("figures", "", "The report's figures.", "")] * figures
    widths = (28, 32, 80, 30)
    for column, header in enumerate(("Sheet", "Column", "What it holds", "Unit")):
        page.set_column(column, column, widths[column])
        book.text(page, 0, column, header, "header")
    for row, texts in enumerate(rows, 1):
        page.set_row(row, max(map(_height, texts, widths)))
        for column, text in enumerate(texts):
            book.text(page, row, column, text[:_LONGEST_TEXT], "about" if texts[0] else "text")
        if name := texts[0]:
            page.write_url(row, 0, f"internal:'{name}'!A1", book.look("link"), name)
    page.freeze_panes(1, 0)


def number_format(value: float, unit: str) -> str:
    """How a cell shows its number, which it keeps in full. No probability shows as a certainty.

    >>> [number_format(x, "") for x in (25_000, 62.25, 0.0055, 2e-9)]
    ['#,##0', '#,##0.00', '0.00000', '0.00E+00']
    """
    size = abs(value)
    if unit == PROBABILITY:
        if value == 0 or value > 1 - 1e-12:
            return '[=0]"no draw";[>0.9999999]"all draws";0.0%'
        return "0.0%" if 0.001 <= value <= 0.999 else "0.000%"
    if unit == SHARE:
        return "0.0%" if size >= 0.01 or size == 0 else "0.000%"
    if size >= 1e15 or 0 < size < 1e-6:
        return "0.00E+00"
    if size >= 1_000 or size == round(size):
        return "#,##0"
    return "#,##0.00" if size >= 1 else "0." + "0" * (2 - math.floor(math.log10(size)))


def _table(
    book: _Book, sheet: Any, table: pd.DataFrame, meanings: list[ColumnMeaning | None]
) -> None:
    flat = table.reset_index(allow_duplicates=True)
    for column, ((name, values), meaning) in enumerate(zip(flat.items(), meanings, strict=True)):
        numeric = pd.api.types.is_numeric_dtype(values)
        book.text(sheet, 0, column, str(name), "number header" if numeric else "header")
        longest, unit = len(str(name)), meaning.unit if meaning else ""
        for row, value in enumerate(values.tolist(), 1):
            if isinstance(value, str):
                book.text(sheet, row, column, value[:_LONGEST_TEXT])
                longest = max(longest, len(value))
            elif isinstance(value, numbers.Real) and math.isfinite(number := float(value)):
                sheet.write_number(row, column, number, book.digits(number_format(number, unit)))
                longest = max(longest, len(f"{number:,.0f}") if abs(number) < 1e15 else 0)
        sheet.set_column(column, column, min(max(longest + 3, 13), 70))
    sheet.freeze_panes(1, table.index.nlevels)
    sheet.repeat_rows(0)


def _figures(book: _Book, sheet: Any, figures: list[tuple[Figure, int]]) -> None:
    sheet.set_column(0, 0, _PAGE_WIDTH)
    row, breaks = 0, []
    for block, number in figures:
        figure = block.draw(backend="matplotlib")
        book.text(sheet, row, 0, f"Figure {number}. {block.caption}", "heading")
        image = {"image_data": pictures.png(figure, _DPI), "description": block.alternative}
        sheet.insert_image(row + 1, 0, f"figure{number}.png", image)
        row += math.ceil(figure.get_size_inches()[1] * _ROWS_PER_INCH) + 3
        breaks.append(row)
    sheet.set_portrait()
    sheet.set_h_pagebreaks(breaks[:-1])
