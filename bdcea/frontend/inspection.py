"""How a file is read, or each of the ways in which it could be, for the user to check."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from bdcea import formats
from bdcea.analysis import sources
from bdcea.errors import InputError, collected_warnings
from bdcea.frontend import entries, sheet_view
from bdcea.frontend.sheet_view import SheetView
from bdcea.inputs.outcomes import CURRENCY, READING, UNIT
from bdcea.inputs.population import notes
from bdcea.readers import addresses, psa
from bdcea.readers import parameters as parameter_files
from bdcea.readers.document import Document
from bdcea.readers.refusals import Choice
from bdcea.readers.refusals import Options as Options
from bdcea.readers.request import request

_MOST_TRIED, _MOST_ROWS, _MOST_OBJECTS = 12, 40, 200


@dataclass(frozen=True)
class Preview:
    """One way to read a file."""

    options: Options
    """Those that must be given to get it."""
    title: str = ""
    headline: str = ""
    summary: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A table of text, such as each strategy's means."""
    sentences: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    entries: Options = field(default_factory=dict)
    """What an analysis needs to say to read the file so."""
    read: Options = field(default_factory=dict)
    """What those entries give."""
    strategies: tuple[str, ...] = ()
    layout: Options = field(default_factory=dict)
    """The options with the rest filled in."""
    views: tuple[SheetView, ...] = ()


class Inspection(NamedTuple):
    """One reading; or a question and its readings; or a problem and none."""

    options: Options
    readings: list[Preview]
    question: str = ""
    problem: str = ""
    sheets: tuple[str, ...] = ()
    views: tuple[SheetView, ...] = ()

    @property
    def layout(self) -> Options:
        return {} if self.question or self.problem else self.readings[0].layout


Reader = Callable[[Path, Options], Inspection]


def _inspected(
    file: Path, options: Options, read: Callable[[Document, Options], Preview]
) -> Inspection:
    documents: dict[tuple[Any, Any], Document] = {}

    def document_for(given: Options) -> Document:
        key = given.get("decimal"), given.get("encoding")
        if key not in documents:
            documents[key] = entries.opened_file(file, given)
        return documents[key]

    def reading(given: Options) -> Preview:
        with collected_warnings() as doubts:
            done = read(document_for(given), given)
        return replace(done, doubts=tuple(dict.fromkeys(doubts)))

    def offered(at: int, title: str, given: Options) -> Preview:
        given = {name: value for name, value in given.items() if not isinstance(value, Path)}
        with suppress(InputError):  # The title says what is wrong with it, or choosing it will.
            if at < _MOST_TRIED:
                return replace(reading(given), title=title)
        return Preview(given, title)

    try:
        seen = Inspection(options, [reading(options)])
    except Choice as choice:
        readings = [offered(at, *each) for at, each in enumerate(choice.readings)]
        seen = Inspection(options, readings, choice.question)
    except InputError as error:
        seen = Inspection(options, [], problem=str(error))
    if not documents:
        return seen
    document = next(iter(documents.values()))
    sheets = _sheets(document)
    views = seen.readings[0].views if seen.readings and not seen.question else ()
    hinted = next((r.layout.get("sheet", r.options.get("sheet")) for r in seen.readings), None)
    views = views or _unread(document, options.get("sheet", hinted), sheets)
    return seen._replace(sheets=sheets, views=views)


def _sheets(document: Document) -> tuple[str, ...]:
    if (file := document.r_file) is None:
        return tuple(document.workbook.sheets) if document.workbook else ()
    paths = []
    with suppress(InputError):
        for node, _ in file.walk(file.root, file.root):
            if node.path and (len(file.columns(node).columns) > 1 or node.is_list):
                paths.append(node.path)
            if len(paths) == _MOST_OBJECTS:
                break
    return tuple(paths)


def _unread(document: Document, sheet: Any, sheets: tuple[str, ...]) -> tuple[SheetView, ...]:
    """The top of the sheet that is meant or, failing that, of the first that has any cells."""
    for name in dict.fromkeys([sheet, *sheets[:_MOST_TRIED]]):
        with suppress(InputError):
            if grids := [grid for grid in document.grids(name) if len(grid.rows)]:
                return (sheet_view.of_grid(grids[0]),)
    return ()


def _text(table: pd.DataFrame, labels: int = 1) -> pd.DataFrame:
    """The first rows as text, with the index as the first columns."""
    shown = table.head(_MOST_ROWS).map(lambda value: formats.number(value, 5))
    shown.index = shown.index.map(lambda label: label if labels > 1 else str(label))
    shown = shown.reset_index(allow_duplicates=True).astype(str)
    if len(table) > _MOST_ROWS:
        more = f"and {len(table) - _MOST_ROWS:,} more"
        shown.loc[len(shown)] = [more] + [""] * (shown.shape[1] - 1)
    shown.attrs = {"labels": labels}
    return shown


def _check_is_inside(document: Document, costs: str | None) -> None:
    """The reader would take any other text for a path, and the app must open only uploads."""
    if costs is None or document.sheet_named(costs):
        return
    cells = addresses.parse(costs) if document.workbook else None
    if not (cells and cells.sheet) and not (document.r_file and document.r_file.has(costs)):
        raise InputError(f"costs: {document.name} has no sheet or object {costs!r}.")


def outcomes(file: Path, options: Options, costs: Path | None = None) -> Inspection:
    """`costs` is their own file, if they have one."""

    def read(document: Document, given: Options) -> Preview:
        _check_is_inside(document, given.get("costs"))
        own_file = {} if costs is None else {"costs": costs}
        asked = request(given | own_file)
        layout, address = psa.detected(document, asked)
        table = psa.table_of(document, layout)
        with collected_warnings():  # The analysis will give these.
            draws, _ = sources.read_outcomes(table, None, None, None)
        count, groups = len(draws.effect), draws.groups
        counts = [formats.count(count, "draw"), f"{len(draws.strategies):,} strategies"]
        counts += [formats.count(len(groups), "group")] if groups else []
        unit, currency = table.attrs.get(UNIT), table.attrs.get(CURRENCY)
        means = {
            "Mean effect" + (f" ({formats.plural(unit)})" if unit else ""): draws.effect,
            "Mean cost" + (f" ({currency})" if currency else ""): draws.cost,
        }
        index: pd.Index[Any] = pd.Index(draws.strategies, name="Strategy")
        if groups:
            index = pd.MultiIndex.from_product(
                [draws.strategies, groups], names=["Strategy", "Group"]
            )
        summary = pd.DataFrame({name: x.mean(axis=0).ravel() for name, x in means.items()}, index)
        return Preview(
            given,
            headline=f"Read as {formats.series(counts)}.",
            summary=_text(summary, index.nlevels),
            sentences=tuple(table.attrs.get(READING, ())),
            entries={"effects": file, **given, **own_file},
            read={"effects": table},
            strategies=draws.strategies,
            layout=psa.options_of(asked, layout, address),
            views=tuple(sheet_view.of_layout(layout)),
        )

    return _inspected(file, options, read)


def _entry(file: Path, options: Options) -> Any:
    return {"file": file, **options} if options else file


def population(file: Path, options: Options) -> Inspection:
    def read(document: Document, given: Options) -> Preview:
        people = entries.population_in(document, given)
        columns = {"People": people.size}
        columns |= {} if (health := people.health) is None else {"Lifetime health": health}
        headline = (
            f"Read as {formats.count(len(people.groups), 'group')}, most disadvantaged first."
        )
        return Preview(
            given,
            headline=headline,
            summary=_text(pd.DataFrame(columns, pd.Index(people.groups, name="Group"))),
            sentences=notes(people),
            entries={"population": _entry(file, given)},
            read={"population": people},
        )

    return _inspected(file, options, read)


def parameters(file: Path, options: Options, draws: pd.DataFrame) -> Inspection:
    """`draws` is the outcomes' tidy table, against which outputs are told from inputs."""
    with collected_warnings():
        model, _ = sources.read_outcomes(draws, None, None, None)

    def read(document: Document, given: Options) -> Preview:
        entry = _entry(file, given)
        table = parameter_files.read(entries.table_source(entry, Path(), "parameters"), model)
        inputs = table.drop(columns=["draw", "chain"], errors="ignore").select_dtypes("number")
        summary = pd.DataFrame({"Mean": inputs.mean(), "Standard deviation": inputs.std()})
        counts = formats.count(len(table), "draw"), formats.count(inputs.shape[1], "parameter")
        return Preview(
            given,
            headline="Read as {} of {}.".format(*counts),
            summary=_text(summary.rename_axis("Parameter")),
            sentences=tuple(table.attrs.get(READING, ())),
            entries={"parameters": entry},
            read={"parameters": table},
        )

    return _inspected(file, options, read)
