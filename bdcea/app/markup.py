"""Tables written straight as HTML. A tag object for each cell would hold up every visitor."""

from collections.abc import Iterable
from html import escape

from shiny import ui


def cell(tag: str, text: str, kind: str = "", **attributes: str) -> str:
    """A `td` or `th`, of the class `kind`. Empty attributes are left out.

    >>> cell("th", "<b>", scope="row", title="")
    '<th scope="row">&lt;b&gt;</th>'
    """
    given = {"class": kind.strip(), **attributes}
    written = "".join(f' {name}="{escape(value)}"' for name, value in given.items() if value)
    return f"<{tag}{written}>{escape(text)}</{tag}>"


def table(head: Iterable[str], rows: Iterable[Iterable[str]], kind: str | None = None) -> ui.Tag:
    """The head and each row are what `cell` wrote."""

    def row(cells: Iterable[str]) -> str:
        return "<tr>\n" + "\n".join(cells) + "\n</tr>"

    body = "".join(map(row, rows))
    return ui.tags.table(ui.HTML(f"<thead>{row(head)}</thead><tbody>{body}</tbody>"), class_=kind)
