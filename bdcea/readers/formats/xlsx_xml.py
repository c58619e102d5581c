"""What calamine does not tell of an xlsx sheet, looked up in the sheet's own XML.

calamine reads a failed formula as an empty cell, so a row of #DIV/0! would pass for an empty row.
It also sets aside memory for every cell between the two corners, however few are filled.
"""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from bdcea.arrays import IntArray
from bdcea.readers import addresses
from bdcea.readers.formats import currency_formats
from bdcea.readers.grid import UNCALCULATED, Cell, Marks

_TOP_ROWS = 300
_ROW_OR_CELL = re.compile(rb"<(row|c)((?:\s[^>]*?)?)(/?)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_CELL = rb'<c r="([A-Z]+)(\d+)"([^>]*)>'
_FORMULA = rb"<f\b[^<]*(?:</f>)?"
_HIDDEN = rb'[^>]*\bhidden="(?:1|true)"'


class Sheet(NamedTuple):
    """A sheet's XML, in which every cell starts `<c r="`."""

    xml: bytes
    height: int
    width: int
    rows: IntArray | None = None
    """The real number of each row, if the XML was rewritten with the empty ones closed up."""
    columns: IntArray | None = None

    def cell(self, letters: bytes, row: bytes) -> Cell:
        """An address in the XML, as the user knows it."""
        column = addresses.column_of(letters.decode())
        if self.rows is None or self.columns is None:
            return int(row), column
        return int(self.rows[int(row) - 1]), int(self.columns[column])


def compact(xml: bytes) -> Sheet:
    """The sheet as it is if calamine can read it safely, and otherwise with its gaps closed."""
    if prefix := re.search(rb"<(\w+:)sheetData", xml[:100_000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        return _rewritten(xml)
    data = np.frombuffer(xml + bytes(20), np.uint8)
    starts = np.flatnonzero(data[1:] == ord("c"))
    starts = starts[(data[starts] == ord("<")) & (data[starts + 2] <= ord(">"))]
    tags = np.lib.stride_tricks.sliding_window_view(data, 18)[starts]
    if not (tags[:, 2:6].copy().view("S4") == b' r="').all():
        return _rewritten(xml)
    row, column, is_open = (
        np.zeros(len(tags), int),
        np.zeros(len(tags), int),
        np.ones(len(tags), bool),
    )
    for byte in np.ascontiguousarray(tags[:, 6:].T):
        is_open &= byte != ord('"')
        if not is_open.any():
            break
        column = np.where(is_open & (byte > 64), 26 * column + (byte & 31), column)
        row = np.where(is_open & (byte <= 64), 10 * row + (byte & 15), row)
    height, width = int(row.max(initial=0)), int(column.max(initial=0))
    if is_open.any() or height * width > 4 * len(tags) + 100_000:
        return _rewritten(xml)
    return Sheet(xml, height, width)


def _rewritten(xml: bytes) -> Sheet:
    """Give every filled cell an address, counting only the rows and columns that have one."""
    cells: list[tuple[int, int, bytes]] = []
    row, column = 0, -1
    start, end = xml.find(b"<sheetData"), xml.rfind(b"</sheetData>")
    for tag in _ROW_OR_CELL.finditer(xml, max(start, 0), max(end, 0)):
        address = _ADDRESS.search(tag[2])
        if tag[1] == b"row":
            row, column = int(address[2]) if address else row + 1, -1
            continue
        column += 1
        if address:
            row, column = int(address[2]), addresses.column_of(address[1].decode())
        if not tag[3] and (content := xml[tag.end() : xml.index(b"</c>", tag.end())]):
            cells.append((row, column, _ADDRESS.sub(b"", tag[2]) + b">" + content))
    rows, new_rows = np.unique([cell[0] for cell in cells], return_inverse=True)
    columns, new_columns = np.unique([cell[1] for cell in cells], return_inverse=True)
    names = [addresses.letters(at).encode() for at in range(len(columns))]
    body = b"".join(
        b'<c r="%s%d"%s</c>' % (names[across], down + 1, cell[2])
        for down, across, cell in zip(new_rows, new_columns, cells, strict=True)
    )
    whole = b"<worksheet><sheetData><row>" + body + b"</row></sheetData></worksheet>"
    return Sheet(whole, len(rows), len(columns), rows.astype(np.intp), columns.astype(np.intp))


def inspect(
    original: bytes, sheet: Sheet, currencies: dict[bytes, str], recalculates: bool
) -> tuple[Marks, dict[Cell, str]]:
    """The sheet's marks, and the text of each cell that failed.

    `currencies` is the sign of each style, and `recalculates` says that the workbook asks Excel to
    calculate everything on opening, as it does when a program wrote formulas without their values.
    """
    xml, marks = sheet.xml, _layout_marks(original)
    failures = {}
    if b't="e"' in xml:
        for letters, row, _, text in re.findall(
            rb'<c r="([A-Z]+)(\d+)"([^>]*\bt="e"[^>]*)>(?:%s)?<v>([^<]*)' % _FORMULA, xml
        ):
            failures[sheet.cell(letters, row)] = text.decode()
    cut = xml.find(b'<row r="%d"' % _TOP_ROWS)
    top = xml[: cut if cut > 0 else 2_000_000]
    if b"<f>" in xml or b"<f " in xml:
        for letters, row, _, kind in re.findall(_CELL + rb"<f\b([^>]*)", top):
            if b"dataTable" not in kind and b"array" not in kind:
                marks.formulas.add(sheet.cell(letters, row))
        if re.search(rb"</f>(?:<v ?/>|<v></v>)?</c>", xml):
            for letters, row, kind in re.findall(
                _CELL + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>", xml
            ):
                if b't="str"' not in kind:
                    failures[sheet.cell(letters, row)] = UNCALCULATED
        if recalculates:
            zeros = re.findall(_CELL + _FORMULA + rb"<v>0</v>", xml)
            marks.doubtful = {sheet.cell(letters, row) for letters, row, _ in zeros}
            if not re.search(rb"</f><v>(?!0?<)", xml):  # No formula has any other value.
                failures |= dict.fromkeys(marks.doubtful, UNCALCULATED)
    if currencies:
        styled = rb'<c r="([A-Z]+)(\d+)"[^>]*? s="(%s)"' % b"|".join(currencies)
        for letters, row, style in re.findall(styled, xml):
            marks.currencies[sheet.cell(letters, row)] = currencies[style]
    return marks, failures


def _layout_marks(xml: bytes) -> Marks:
    marks = Marks()
    if b"hidden=" in xml:
        row = 0
        for attributes in re.findall(rb"<(?:\w+:)?row\b([^>]*)", xml):
            address = _ADDRESS.search(attributes)
            row = int(address[2]) if address else row + 1
            if re.match(_HIDDEN, attributes):
                marks.hidden_rows.add(row)
        for tag in re.findall(rb"<(?:\w+:)?col\b%s[^>]*" % _HIDDEN, xml):
            ends = [int(end) for end in re.findall(rb'\bm(?:in|ax)="(\d+)"', tag)] or [0]
            marks.hidden_columns.update(range(min(ends) - 1, min(max(ends), 16_384)))
    for text in re.findall(rb'mergeCell ref="([^"]+)"', xml[xml.rfind(b"sheetData>") :]):
        if merged := addresses.parse(text.decode()):
            marks.merged.append(merged)
    return marks


def currency_styles(styles: bytes) -> dict[bytes, str]:
    """The currency of each style whose number format shows one."""
    root = ElementTree.fromstring(styles)
    codes = {
        int(each.attrib["numFmtId"]): each.get("formatCode")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf")]
    signs = {number: currency_formats.in_excel(number, codes.get(number)) for number in set(used)}
    return {b"%d" % at: sign for at, number in enumerate(used) if (sign := signs[number])}
