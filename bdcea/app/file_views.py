"""How a file was read, as parts of a page."""

from shiny import ui

from bdcea.app import markup, views
from bdcea.app.messages import in_page_terms, notice
from bdcea.frontend.inspection import Inspection, Preview
from bdcea.frontend.sheet_view import GAP, SheetView

_MARKS = {"effect": "effects", "cost": "costs", "label": "labels of the rows"}


def inspection(role: str, seen: Inspection, asked: Inspection | None) -> ui.TagList:
    """`asked` is the question that the file raised, which may have been answered since."""
    parts: list[ui.Tag | ui.TagList] = []
    if seen.problem:
        parts.append(notice(in_page_terms(seen.problem), "danger"))
    if asked is not None:
        choices = [_choice(role, at, reading, seen) for at, reading in enumerate(asked.readings)]
        question = in_page_terms(asked.question)
        if seen.question:
            parts += [notice(f"{question} Choose a reading.", "warning"), *choices]
        else:
            parts.append(ui.tags.details(ui.tags.summary("Choose another reading"), *choices))
    if not (seen.question or seen.problem):
        [reading] = seen.readings
        sentences = (ui.tags.li(in_page_terms(sentence)) for sentence in reading.sentences)
        parts += [
            ui.p(ui.strong(reading.headline)),
            views.cells("What was read", reading.summary),
            ui.tags.ul(*sentences, class_="sentences"),
        ]
    return ui.TagList(*parts, *map(_sheet, seen.views))


def _choice(role: str, at: int, reading: Preview, seen: Inspection) -> ui.Tag:
    is_chosen = not seen.question and reading.options == seen.options
    title = in_page_terms(reading.title)
    button = ui.tags.button(
        title[:1].upper() + title[1:],
        type="button",
        value=str(at),
        data_picks=f"{role}_pick",
        aria_pressed=str(is_chosen).lower(),
        class_=f"btn btn-sm text-start {'btn-primary' if is_chosen else 'btn-outline-primary'}",
    )
    summary = None if reading.summary.empty else views.cells(title, reading.summary)
    return ui.div(button, ui.div(reading.headline, class_="help mt-1"), summary, class_="choice")


def _sheet(view: SheetView) -> ui.TagList:
    def cell(text: str, mark: str) -> str:
        kind = f"read-{mark}" * bool(mark) + " text" * text[:1].isalpha()
        return markup.cell("td", text, kind, title=text * (len(text) > 20))

    head = [markup.cell("td", ""), *(markup.cell("th", name, scope="col") for name in view.columns)]
    rows = [
        [markup.cell("th", number, scope="row"), *map(cell, texts, marks)]
        for number, texts, marks in zip(view.rows, view.texts, view.marks, strict=True)
    ]
    if any(view.roles):  # Words as well as colours say what each column was read as.
        roles = (markup.cell("td", role, f"read-{role}" * bool(role)) for role in view.roles)
        rows.insert(0, [markup.cell("th", "Read as", scope="row"), *roles])
    key = [ui.span(words, class_=f"read-{m}") for m, words in _MARKS.items() if m in view.roles]
    gap = f" {GAP} stands for rows or columns that are not shown." * (
        GAP in view.rows + view.columns
    )
    return ui.TagList(
        ui.h3(view.place, class_="part"),
        ui.p("Marked cells were read: " if key else "", *key, gap, class_="help key mb-1"),
        views.scrolling(f"Preview of {view.place}", markup.table(head, rows), "sheet"),
    )
