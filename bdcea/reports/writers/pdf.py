"""A PDF, set by Typst. The document reaches the fixed template as JSON, so no text is markup."""

import json
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib
import typst

from bdcea.plots import fonts
from bdcea.reports.document import Document, Figure, ReportTable, fitted_width
from bdcea.reports.writers import pictures


def write(document: Document) -> bytes:
    with TemporaryDirectory() as name:
        folder, blocks = Path(name), []
        for block, number in document.numbered():
            fields: dict[str, Any] = {"kind": type(block).__name__, **vars(block)}
            if isinstance(block, Figure):
                figure = fields.pop("draw")(backend="matplotlib")
                fields |= {"file": f"{number}.svg", "width": fitted_width(figure.get_size_inches())}
                (folder / fields["file"]).write_bytes(pictures.svg(figure))
            elif isinstance(block, ReportTable):
                fields["shares"] = block.column_shares()
            blocks.append(fields)
        content = {"title": document.title, "byline": document.byline, "blocks": blocks}
        (folder / "document.json").write_text(json.dumps(content), "utf-8")
        (folder / "report.typ").write_bytes((files(__package__) / "report.typ").read_bytes())
        # Listing the system's fonts is slow, and only other scripts need them.
        pdf = typst.compile(
            str(folder / "report.typ"),
            font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
            ignore_system_fonts=fonts.is_common(json.dumps(content, ensure_ascii=False)),
        )
        return bytes(pdf)
