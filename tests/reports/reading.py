"""Reading text and numbers back out of summaries and reports."""

import html
import re
from contextlib import closing

import docx
import openpyxl
import pypdf

from bdcea.reports import writing
from bdcea.reports.document import Bullets, Heading, PageBreak, Paragraph, ReportTable

NUMBER = r"−?£?[\d,]*\.?\d+(?:e[−+]\d+)?(?: [mbt]r?illion)?"
_WORDS = {"million": 1e6, "billion": 1e9, "trillion": 1e12}


def value(text):
    digits, _, word = re.search(NUMBER, text)[0].partition(" ")
    return float(re.sub("[£,]", "", digits).replace("−", "-")) * _WORDS.get(word, 1)


def flat(text):
    return " ".join(str(text).split())


def text_of(path):
    if path.suffix == ".html":
        body = path.read_text("utf-8").partition("<main>")[2].partition("</main>")[0]
        parts = [html.unescape(re.sub("<[^>]+>", " ", body))]
    elif path.suffix == ".docx":
        parts = [
            "".join(node.text or " " for node in p.iter("{*}t", "{*}br"))
            for p in docx.Document(path).element.iter("{*}p")
        ]
    elif path.suffix == ".pdf":
        parts = [page.extract_text() for page in pypdf.PdfReader(path).pages]
    else:
        with closing(openpyxl.load_workbook(path, read_only=True)) as book:
            cells = [cell for sheet in book for row in sheet for cell in row]
        assert all(cell.data_type != "f" for cell in cells)
        parts = [str(cell.value) for cell in cells if cell.value is not None]
    return flat(" ".join(parts))


def words(blocks, tables=True):
    parts = []
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            parts.append(block.text)
        elif isinstance(block, Bullets):
            parts += block.items
        elif isinstance(block, ReportTable) and tables:
            parts += [block.caption, *block.header, *(cell for row in block.rows for cell in row)]
    return flat(" ".join(parts))


def page(result, template="academic", **options):
    """All the words of a report, without writing it."""
    return words(writing.compose(result, template, figures=False, **options).blocks)


def first_page(result, template="academic", **options):
    """The sentences of the key findings."""
    blocks = writing.compose(result, template, figures=False, **options).blocks
    return words(blocks[: blocks.index(PageBreak())], tables=False)
