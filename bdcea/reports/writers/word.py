"""A Word document, with Word's own headings, lists, tables and numbered captions."""

import io
import re
from copy import deepcopy
from functools import cache
from typing import Any, cast

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from bdcea.reports.document import (
    TEXT_WIDTH,
    Bullets,
    Document,
    Figure,
    Heading,
    PageBreak,
    Paragraph,
    ReportTable,
    fitted_width,
)
from bdcea.reports.writers import pictures

_DPI = 250


def _legal(text: str) -> str:
    """XML cannot hold most control characters, so each is shown as a replacement character."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def write(document: Document) -> bytes:
    word: Any = docx.Document()
    _set_up(word, document)
    new_page = False
    for block, number in document.numbered():
        match block:
            case Heading():
                heading = word.add_heading(_legal(block.text), block.level)
                heading.paragraph_format.page_break_before = new_page or None
            case Paragraph():
                paragraph = word.add_paragraph(_legal(block.text))
                if block.warning:
                    paragraph._p.get_or_add_pPr().append(
                        _element("shd", val="clear", fill="FFF6E0")
                    )
                paragraph.paragraph_format.page_break_before = new_page or None
                paragraph.paragraph_format.keep_with_next = block.keep_with_next or None
                if block.small:
                    paragraph.runs[0].font.size = Pt(8.5)
            case Bullets():
                for item in block.items:
                    word.add_paragraph(_legal(item), "List Bullet")
            case ReportTable():
                _caption(
                    word, "Table", number, block.caption
                ).paragraph_format.keep_with_next = True
                _table(word, block)
            case Figure():
                _figure(word, block)
                _caption(word, "Figure", number, block.caption)
        new_page = isinstance(block, PageBreak)
    stream = io.BytesIO()
    word.save(stream)
    return stream.getvalue()


def _set_up(word: Any, document: Document) -> None:
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = (page.page_width - Inches(TEXT_WIDTH)) // 2
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _field(footer, "PAGE", "1")
    word.styles["Normal"].font.name, word.styles["Normal"].font.size = "Arial", Pt(10)
    for name in ("Title", "Subtitle", "Heading 1", "Heading 2", "Caption"):
        word.styles[name].font.color.rgb = RGBColor(0x1A, 0x1A, 0x1A)
    word.styles["Title"].font.size = Pt(20)
    word.styles["Caption"].font.bold = False
    about = word.core_properties
    about.title, about.author, about.comments = _legal(document.title)[:255], "", ""
    word.add_heading(_legal(document.title), 0)
    word.add_paragraph(document.byline, "Subtitle")


def _field(paragraph: Any, instruction: str, shown: str) -> Any:
    """A value that Word keeps up to date."""
    run, field = paragraph.add_run(shown), _element("fldSimple", instr=instruction)
    paragraph._p.append(field)
    field.append(run._r)
    return run


def _caption(word: Any, kind: str, number: int, text: str) -> Any:
    paragraph = word.add_paragraph(style="Caption")
    paragraph.add_run(f"{kind} ").bold = True
    _field(paragraph, f"SEQ {kind} \\* ARABIC", str(number)).bold = True
    paragraph.add_run(f". {_legal(text)}")
    return paragraph


def _table(word: Any, block: ReportTable) -> None:
    table = word.add_table(0, len(block.header), "Table Grid")
    table.autofit = False
    margins = _element("tblCellMar")
    margins.extend(_element(side, w="70", type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.find(qn("w:tblLook")).addprevious(margins)
    for column, share in zip(table.columns, block.column_shares(), strict=True):
        column.width = Inches(TEXT_WIDTH * share)
    for number, texts in enumerate([block.header, *block.rows]):
        row = table.add_row()
        cells, heads = row.cells, number == 0 or len(texts) == 1
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
        if number == 0:
            row._tr.get_or_add_trPr().append(_element("tblHeader"))
        elif heads:
            cells = [cells[0].merge(cells[-1])]
        keep = heads or number < len(block.rows) <= 18
        for at, (cell, text) in enumerate(zip(cells, texts, strict=True)):
            paragraph = deepcopy(_empty_cell(heads, keep, at < block.words))
            paragraph.r_lst[0].text = _legal(text)
            cell._tc.replace(cell._tc.p_lst[0], paragraph)
            if heads:
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="F2F2F2"))
    word.add_paragraph().paragraph_format.space_after = Pt(2)


@cache
def _empty_cell(bold: bool, keep_with_next: bool, is_words: bool) -> Any:
    """A cell's paragraph. Copying one is quicker than formatting each."""
    paragraph = WordParagraph(_element("p"), cast(Any, None))
    run = paragraph.add_run()
    run.font.name, run.font.size, run.bold = "Arial", Pt(8), bold
    paragraph.alignment = WD_ALIGN_PARAGRAPH.LEFT if is_words else WD_ALIGN_PARAGRAPH.RIGHT
    paragraph.paragraph_format.keep_with_next = keep_with_next
    return paragraph._p


def _figure(word: Any, block: Figure) -> None:
    figure = block.draw(backend="matplotlib")
    paragraph = word.add_paragraph()
    paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    width = Inches(fitted_width(figure.get_size_inches()))
    picture = paragraph.add_run().add_picture(pictures.png(figure, _DPI), width)
    picture._inline.docPr.set("descr", _legal(block.alternative))
