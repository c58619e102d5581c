"""The short briefing that `print` and a notebook show: the answer, tables, then assumptions."""

import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from html import escape
from typing import NamedTuple

import pandas as pd

from bdcea import formats
from bdcea.questions.result import Analysis
from bdcea.reports import answer, assumptions, columns
from bdcea.reports.columns import Column
from bdcea.reports.document import ReportTable
from bdcea.reports.findings import MOST_COMPARISONS, Findings
from bdcea.tables import costing, needs
from bdcea.tables.comparisons import Comparison

_WIDTH, _LINES, _GAP = 100, 35, "  "
_INTERVAL = "95% interval"
NOT_POOLED = (
    "The outcomes differ by group. A result for everyone together needs a population and "
    "recipients, which say how many people each group stands for."
)


class _Briefing(NamedTuple):
    answer: list[str]
    warnings: list[str]
    tables: list[ReportTable]
    """A table's caption is its footnote."""
    heading: str
    reading: list[str]
    assumptions: list[str]


def _compared(findings: Findings) -> tuple[list[Comparison], str]:
    """The result's comparisons, and then the other strategies against the best."""
    pairs = list(findings.pairs[:MOST_COMPARISONS])
    shown = {frozenset(pair[:2]) for pair in pairs}
    others = [rank.name for rank in findings.ranking()[1:]]
    current = [name for name in others[MOST_COMPARISONS:] if name == findings.result.comparator]
    for name in current + others[:MOST_COMPARISONS]:
        pair = findings.rivals(findings.best, name)
        pairs += [] if frozenset(pair[:2]) in shown else [pair]
    more = len(set(findings.pairs) - set(pairs))
    return pairs, f"The result's tables have {formats.count(more, 'more comparison')}." * bool(more)


def _per_person(findings: Findings, data: pd.DataFrame, index: list[str], note: str) -> ReportTable:
    def interval(rows: pd.DataFrame) -> list[str]:
        ends = zip(rows["eib_lower"], rows["eib_upper"], strict=True)
        return [" to ".join(findings.price(float(f"{end:.3g}")) for end in both) for both in ends]

    def means(header: str, name: str, show: columns.Show) -> Column:
        return Column(header, lambda rows: map(show, rows[name]))

    def ratios(rows: pd.DataFrame, times: float = 1) -> Iterable[str]:
        show = partial(answer.threshold, findings)
        return map(partial(columns.ratio, show=show), times * rows["icer"], rows["verdict"])

    weight = findings.result.severity
    shown = [
        means(findings.units, "effect", columns.common_rounding(data["effect"], 4)),
        means("Cost", "cost", findings.price),
        Column("ICER" if weight == 1 else "Weighted ICER", ratios),
        *[Column("Unweighted", partial(ratios, times=weight))] * (weight != 1),
        means("Net benefit", "eib", findings.price),
    ]
    if findings.probabilistic:
        chance = columns.benefit_chances("P(> 0)", findings.result.n_draws)
        shown += [Column(_INTERVAL, interval), chance]
    notes = " ".join(filter(None, [columns.saved_note(data, findings.unit), note]))
    return columns.table("", notes, data, index, shown)


def _in_total(findings: Findings, data: pd.DataFrame) -> ReportTable:
    def column(header: str, name: str, chance: str, has_chance: bool) -> Column:
        def cells(rows: pd.DataFrame) -> list[str]:
            chances = [f" ({formats.chance(p, findings.result.n_draws)})" for p in rows[chance]]
            values = map(columns.common_rounding(rows[name]), rows[name])
            return [value + p * has_chance for value, p in zip(values, chances, strict=True)]

        return Column(header, cells)

    shown = [column("Net health", "nhb", "p_health", findings.probabilistic)]
    notes = []
    if findings.has_gap:
        shown.append(column(findings.gap_name, "gap_reduction", "p_gap", findings.sampled))
        notes.append("The gap is between the most and least disadvantaged fifths.")
    if findings.weighted:
        shown.append(column("Welfare", "ede_gain", "p_welfare", findings.probabilistic))
    if findings.probabilistic or (findings.sampled and findings.has_gap):
        notes.insert(0, "In brackets: the probability above 0.")
    return columns.table("", " ".join(notes), data, [f"In total, in {findings.units}"], shown)


def _by_group(findings: Findings) -> tuple[list[str], list[ReportTable]]:
    table = findings.result.subgroups()
    labels, groups = (table.index.get_level_values(level) for level in (0, 1))
    some = labels.isin(labels.unique()[:MOST_COMPARISONS]) & groups.isin(
        groups.unique()[:MOST_COMPARISONS]
    )
    at = f"At {costing.basis(findings.result)}:"
    return (
        [at, *answer.best_in_each_group(findings, table), NOT_POOLED],
        [_per_person(findings, table[some], ["Comparison", "Per person"], "")],
    )


def _briefing(result: Analysis) -> _Briefing:
    findings = Findings(result, brief=True)
    warnings = [findings.origin.note or ""]
    if needs.has_pooled_results(result):
        choice = [
            answer.best_choice(findings),
            answer.against_the_runner_up(findings),
            answer.why_health_differs(findings),
            answer.turns_with_wtp(findings),
        ]
        lead = [" ".join(filter(None, choice))]
        if findings.weighted:
            lead.append(f"{answer.best_for_welfare(findings)} {answer.turns_with_eta(findings)}")
        warnings.append(answer.sample_warning(findings))
        pairs, more = _compared(findings)
        data, title = findings.estimates(pairs), findings.per_person.capitalize()
        note = f"{answer.ruled_out(findings) if len(result.strategies) > 2 else ''} {more}".strip()
        tables = [_per_person(findings, data, [title], note)]
        tables += [_in_total(findings, data)] if findings.has_people else []
    else:
        lead, tables = _by_group(findings)
    assumed = assumptions.unweighted(findings, brief=True)
    assumed += [assumptions.aversion(findings)] if findings.weighted else []
    return _Briefing(
        lead,
        [*filter(None, warnings)],
        tables,
        f"Inputs and assumptions ({assumptions.scope(findings)})",
        assumptions.reading(findings),
        assumed,
    )


def _wrapped(text: str, first: str = "", width: int = _WIDTH) -> list[str]:
    """Lines that never part "η = 5" or "£5 million"."""
    held = text.replace("η = ", "η\0=\0").replace(" million", "\0million")
    lines = textwrap.wrap(
        held,
        width,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _width(text: str) -> int:
    """The columns that text takes in a terminal."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(unicodedata.combining(letter) > 0 for letter in text)


def _widths(rows: list[list[str]]) -> list[int]:
    return [
        max(map(_width, cells)) for cells in zip(*(row for row in rows if row[1:]), strict=True)
    ]


def _excess(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1) - _WIDTH


def _stacked(table: ReportTable) -> list[list[str]]:
    """The header over several lines, each column's no wider than its numbers need."""
    widths = _widths(table.rows)
    stacks = [[table.header[0]]] + [
        _wrapped(header, width=max(width, 16))
        for header, width in zip(table.header[1:], widths[1:], strict=True)
    ]
    height = max(map(len, stacks))
    return [
        list(line) for line in zip(*([""] * (height - len(s)) + s for s in stacks), strict=True)
    ]


def _aligned(table: ReportTable) -> list[str]:
    """A table in columns. If it is too wide, its interval goes, and then its words wrap."""
    rows = [table.header, *table.rows]
    if _excess(_widths(rows)) > 0:
        if _INTERVAL in table.header:
            at = table.header.index(_INTERVAL)
            header, *body = (row[:at] + row[at + 1 :] for row in rows)
            return _aligned(replace(table, header=header, rows=body))
        rows = _stacked(table) + table.rows
    first, *widths = _widths(rows)
    first = max(first - max(_excess([first, *widths]), 0), min(first, 12))
    lines = []
    for name, *cells in rows:
        room = max(first - (_width(name) - len(name)), first // 2)
        *above, last = _wrapped(name, width=room if cells else _WIDTH) or [""]
        padded = [
            " " * (width - _width(cell)) + cell for cell, width in zip(cells, widths, strict=False)
        ]
        lines += [*above, _GAP.join([last + " " * (first - _width(last)), *padded]).rstrip()]
    return lines + _wrapped(table.caption)


def text(result: Analysis) -> str:
    briefing = _briefing(result)
    lines = [line for said in briefing.answer + briefing.warnings for line in _wrapped(said)]
    for table in briefing.tables:
        lines += ["", *_aligned(table)]
    lines += ["", briefing.heading]
    lines += [line for item in briefing.reading for line in _wrapped(item, "- ")]
    listed = [line for item in briefing.assumptions for line in _wrapped(item, "- ")]
    running = _wrapped(" ".join(briefing.assumptions), "- ")
    fits_only_running = len(lines) + len(running) <= _LINES < len(lines) + len(listed)
    return "\n".join(lines + (running if fits_only_running else listed))


def _html_table(table: ReportTable) -> str:
    def row(cells: list[str], heads: bool) -> str:
        scope, tag = ("col", "th") if heads else ("row", "td")
        weight = "bold" if heads or len(cells) == 1 else "normal"
        span = f' colspan="{len(table.header)}"' * (len(cells) == 1)
        look = f'style="text-align: left; font-weight: {weight}"'
        first = f'<th scope="{scope}"{span} {look}>{escape(cells[0])}</th>'
        style = 'style="text-align: right; padding-left: 1em; white-space: nowrap"'
        return (
            f"<tr>{first}{''.join(f'<{tag} {style}>{escape(c)}</{tag}>' for c in cells[1:])}</tr>"
        )

    body = "".join(row(cells, heads=False) for cells in table.rows)
    note = f"<p><small>{escape(table.caption)}</small></p>" * bool(table.caption)
    head = f"<thead>{row(table.header, heads=True)}</thead>"
    return (
        f'<div style="overflow-x: auto"><table class="table table-sm" style="width: auto">{head}'
        f"<tbody>{body}</tbody></table></div>{note}"
    )


def html(result: Analysis) -> str:
    briefing = _briefing(result)
    items = briefing.reading + briefing.assumptions
    parts = [
        *(f"<p>{escape(said)}</p>" for said in briefing.answer),
        *(f"<p><em>{escape(said)}</em></p>" for said in briefing.warnings),
        *map(_html_table, briefing.tables),
        f"<p><strong>{escape(briefing.heading)}</strong></p>",
        f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>",
    ]
    # The classes keep a notebook from reading two dollar signs as mathematics.
    return f'<div class="bdcea tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
