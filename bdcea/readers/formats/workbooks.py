"""Spreadsheets: xlsx and xlsm, ods and xls. A sheet is loaded only when it is asked for."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from bdcea.arrays import IntArray
from bdcea.errors import InputError
from bdcea.readers import addresses, source
from bdcea.readers.addresses import Range
from bdcea.readers.formats import currency_formats, xlsx_xml
from bdcea.readers.grid import UNCALCULATED, Cell, Cells, Grid, Marks

_BYTES_PER_CELL = 64  # calamine's own cell, a Python object's pointer, and ours.
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


class Content(NamedTuple):
    cells: Any
    """An array of Python objects, [row, column]."""
    rows: IntArray
    columns: IntArray
    marks: Marks


class Workbook:
    """The names of a file's sheets and ranges. Its limit on size holds for all sheets together."""

    def __init__(self, file: Path, decimal: str | None) -> None:
        self.file, self._decimal, self._bytes = file, decimal, 0
        self.hidden: set[str] = set()
        self.ranges: dict[str, Range] = {}
        self._loaders: dict[str, Callable[[], Content]] = {}
        self._grids: dict[str, Grid] = {}
        with source.parsing(file, "a workbook"):
            if not zipfile.is_zipfile(file):
                self._list_xls()
                return
            with source.open_zip(file) as archive:
                parts = archive.namelist()
                if "xl/workbook.bin" in parts:
                    raise source.binary_workbook(file)
                manifest = "META-INF/manifest.xml"
                if manifest in parts and b"encryption-data" in archive.read(manifest):
                    raise _needs_password(file)
                (self._list_ods if "content.xml" in parts else self._list_xlsx)(archive)

    @property
    def sheets(self) -> list[str]:
        return list(self._loaders)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with source.parsing(self.file, "a workbook"):
                content = self._loaders[sheet]()
                cells = Cells(*content.cells.shape)
                cells.put_objects(np.s_[:, :], content.cells)
            self._grids[sheet] = Grid(
                cells,
                "workbook",
                f"{self.file.name}, sheet {sheet!r}",
                sheet=sheet,
                decimal=self._decimal,
                rows=content.rows,
                columns=content.columns,
                marks=content.marks,
            )
        return self._grids[sheet]

    def _reserve(self, height: int, width: int, sheet: str, corner: Cell) -> None:
        self._bytes += _BYTES_PER_CELL * height * width
        last = f"{addresses.letters(corner[1])}{corner[0]}"
        advice = f"The sheet {sheet!r} reaches cell {last}. Name the sheet with the draws, or save"
        source.check_unpacked(self._bytes, self.file, f"{advice} it alone.")

    def _list_xlsx(self, archive: zipfile.ZipFile) -> None:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {
            link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"])[1:]
            for link in links
            if link.attrib["Type"].endswith("/worksheet")
        }
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        calculation = book.find("{*}calcPr")
        recalculates = calculation is not None and calculation.get("fullCalcOnLoad") in (
            "1",
            "true",
        )
        has_styles = "xl/styles.xml" in archive.namelist()
        currencies = xlsx_xml.currency_styles(archive.read("xl/styles.xml")) if has_styles else {}
        for sheet in book.iterfind(".//{*}sheet"):
            link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
            if link in targets:
                name = sheet.attrib["name"]
                self._loaders[name] = partial(
                    self._xlsx, name, targets[link], currencies, recalculates
                )
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)
        for defined in book.iterfind(".//{*}definedName"):
            if cells := addresses.parse(defined.text or ""):
                self.ranges[defined.attrib["name"]] = cells

    def _xlsx(
        self, name: str, member: str, currencies: dict[bytes, str], recalculates: bool
    ) -> Content:
        from python_calamine import CalamineWorkbook

        stream = io.BytesIO()
        with source.open_zip(self.file) as archive, zipfile.ZipFile(stream, "w") as unpacked:
            original = archive.read(member)
            sheet = xlsx_xml.compact(original)
            rows = np.arange(1, sheet.height + 1) if sheet.rows is None else sheet.rows
            columns = np.arange(sheet.width) if sheet.columns is None else sheet.columns
            corner = int(rows.max(initial=1)), int(columns.max(initial=0))
            self._reserve(sheet.height, sheet.width, name, corner)
            # Only this sheet and what it needs, so that nothing is unpacked twice.
            for part in archive.namelist():
                if re.search(r"(?i)^_rels/|workbook\.xml|sharedStrings\.xml|styles\.xml", part):
                    unpacked.writestr(part, archive.read(part))
            unpacked.writestr(member, sheet.xml)
        stream.seek(0)
        with CalamineWorkbook.from_filelike(stream) as book:
            read = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        cells = np.full((sheet.height, sheet.width), "", dtype=object)
        if read and read[0]:
            cells[: len(read), : len(read[0])] = read
        marks, failures = xlsx_xml.inspect(original, sheet, currencies, recalculates)
        for (row, column), text in failures.items():
            cells[rows.searchsorted(row), columns.searchsorted(column)] = text
        return Content(cells, rows, columns, marks)

    def _list_ods(self, archive: zipfile.ZipFile) -> None:
        root = ElementTree.fromstring(archive.read("content.xml"))
        hidden_styles = {
            value
            for style in root.iterfind(".//{*}style")
            if any(part.get(f"{_TABLE}display") == "false" for part in style)
            for name, value in style.attrib.items()
            if name.endswith("}name")
        }
        shared = ["styles.xml"] if "styles.xml" in archive.namelist() else []
        currencies = _ods_currencies(
            [*map(ElementTree.fromstring, map(archive.read, shared)), root]
        )
        for sheet in root.iter(f"{_TABLE}table"):
            name = sheet.attrib[f"{_TABLE}name"]
            self._loaders[name] = partial(self._ods, name, sheet, currencies)
            if sheet.get(f"{_TABLE}style-name") in hidden_styles:
                self.hidden.add(name)
        for defined in root.iter(f"{_TABLE}named-range"):
            text = defined.get(f"{_TABLE}cell-range-address", "").lstrip("$")
            if cells := addresses.parse(re.sub(r"\.(\$?\w+\$?\d+):.*\.", r"!\1:", text)):
                self.ranges[defined.attrib[f"{_TABLE}name"]] = cells

    def _ods(self, name: str, sheet: ElementTree.Element, currencies: dict[str, str]) -> Content:
        """Not by calamine, which would fill in every cell that the file says is repeated."""
        values: dict[Cell, Any] = {}
        marks, row, column = Marks(), 1, 0
        column_styles: dict[int, str] = {}
        for element in sheet.iter(f"{_TABLE}table-column"):
            span = min(int(element.get(f"{_TABLE}number-columns-repeated", 1)), 16_384)
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                marks.hidden_columns.update(range(column, column + span))
            if (style := element.get(f"{_TABLE}default-cell-style-name", "")) in currencies:
                column_styles |= dict.fromkeys(range(column, min(column + span, 16_384)), style)
            column += span
        for line in sheet.iter(f"{_TABLE}table-row"):
            column, height = 0, int(line.get(f"{_TABLE}number-rows-repeated", 1))
            for cell in line:
                span = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if (value := _ods_value(cell)) != "":
                    if height * span > 1:
                        self._reserve(3 * height, span, name, (row + height - 1, column + span - 1))
                    style = cell.get(f"{_TABLE}style-name", column_styles.get(column, ""))
                    sign = currencies.get(style) or cell.get(f"{_OFFICE}currency")
                    for down in range(row, row + height):
                        places = [(down, column + across) for across in range(span)]
                        values |= dict.fromkeys(places, value)
                        if sign:
                            marks.currencies |= dict.fromkeys(places, currency_formats.shown(sign))
                        if line.get(f"{_TABLE}visibility", "visible") != "visible":
                            marks.hidden_rows.add(down)
                column += span
            row += height
        return self._without_gaps(name, values, marks)

    def _without_gaps(self, name: str, values: dict[Cell, Any], marks: Marks) -> Content:
        places = np.array(list(values), np.intp).reshape(-1, 2)
        rows, down = np.unique(places[:, 0], return_inverse=True)
        columns, across = np.unique(places[:, 1], return_inverse=True)
        self._reserve(len(rows), len(columns), name, max(values, default=(1, 0)))
        cells = np.full((len(rows), len(columns)), "", dtype=object)
        cells[down, across] = np.array(list(values.values()), dtype=object)
        return Content(cells, rows, columns, marks)

    def _list_xls(self) -> None:
        """The old binary format, by xlrd, which keeps failed cells."""
        import xlrd

        data = self.file.read_bytes()
        try:
            book = xlrd.open_workbook(
                file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
        except Exception as error:
            # With a password, an xlsx too is kept inside the old format's container.
            if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
                raise _needs_password(self.file) from None
            raise
        signs = {
            number: currency_formats.in_excel(number, each.format_str)
            for number, each in book.format_map.items()
        }
        currencies = [signs.get(style.format_key) for style in book.xf_list]
        for sheet in book.sheets():
            self._loaders[sheet.name] = partial(self._xls, sheet, currencies)
            if sheet.visibility:
                self.hidden.add(sheet.name)
        for defined in book.name_obj_list:
            if cells := addresses.parse(getattr(defined.result, "text", None) or ""):
                self.ranges[defined.name] = cells

    def _xls(self, sheet: Any, currencies: list[str | None]) -> Content:
        import xlrd

        def value(cell: Any) -> Any:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_DATE:
                return "a date"
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        values = {
            (row, column): value(cell)
            for row, line in enumerate(sheet.get_rows(), 1)
            for column, cell in enumerate(line)
            if cell.value != ""
        }
        marks = Marks(
            hidden_rows={row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden},
            hidden_columns={at for at, about in sheet.colinfo_map.items() if about.hidden},
            merged=[
                Range(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells
            ],
            currencies={
                (row, column): sign
                for row, column in values
                if (sign := currencies[sheet.cell_xf_index(row - 1, column)])
            },
        )
        return self._without_gaps(sheet.name, values, marks)


def _needs_password(file: Path) -> InputError:
    return InputError(
        f"{file.name}: needs a password to open. Open it in Excel or LibreOffice, and save a copy "
        "with no password. In Excel, clear it under File, Info, Protect Workbook."
    )


def _ods_currencies(roots: list[ElementTree.Element]) -> dict[str, str]:
    """The currency of each style that shows one, itself or through its parent or number format."""
    signs: dict[str, str] = {}
    styles = [
        style
        for root in roots
        for section in root
        if section.tag.endswith("styles")
        for style in section
    ]
    for style in styles:
        texts = (currency_formats.in_text(part.text or "") for part in style.iterfind("{*}text"))
        if sign := style.findtext("{*}currency-symbol") or next(filter(None, texts), None):
            signs[style.get(f"{_STYLE}name", "")] = sign
    for style in styles:
        origin = style.get(f"{_STYLE}data-style-name") or style.get(f"{_STYLE}parent-style-name")
        if origin in signs:
            signs[style.get(f"{_STYLE}name", "")] = signs[origin]
    return signs


def _ods_value(cell: ElementTree.Element) -> float | str:
    kinds = [kind for name, kind in cell.attrib.items() if name.endswith("value-type")]
    if not kinds:
        # A formula that gives "" is stored with no type of value either.
        formula = cell.get(f"{_TABLE}formula")
        return "" if not formula or '""' in formula or len(cell) else UNCALCULATED
    if "error" not in kinds and kinds[0] in ("float", "currency", "percentage"):
        return float(cell.attrib[f"{_OFFICE}value"])
    for space in cell.iterfind(".//{*}s"):
        space.text = " "
    text = " ".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("{*}p"))
    return text or cell.get(f"{_OFFICE}string-value", "")
