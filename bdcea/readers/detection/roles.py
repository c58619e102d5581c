"""The role of every column that is not read: one of the model's inputs, another result, or a label.

A result among the parameters would seem to be the most valuable thing to research.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, pairwise, permutations

import numpy as np

from bdcea.arrays import BoolArray, FloatArray
from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import headers, keys, names
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.headers import ROW_BREAK, Wording
from bdcea.readers.detection.names import Span
from bdcea.readers.detection.vocabulary import DISCOUNTING, PLAIN
from bdcea.readers.grid import EMPTY, NUMBER
from bdcea.readers.layout import Layout, Role, Selection
from bdcea.readers.table import CellTable

_VERDICT = re.compile(
    r"(?<![a-z])(?:optimal|best|dominan\w+|dominated|quadrant|cumulative|running|evpi|ceac|regret"
    r"|opportunity loss)(?![a-z])",
    re.IGNORECASE,
)
_INPUT = re.compile(
    r"(?:[cup]|rr|hr|or|pr?ob|rate|dist|util\w*|unit|price)(?:[\W_]|(?-i:[A-Z]))", re.IGNORECASE
)
_OF_RESULTS = {"total", "increment", *DISCOUNTING} - {"d", "rate"}
_HEALTH = ("QALY", "life year", "DALY")
_MOST_STRATEGIES, _SAMPLED = 12, 60
_FURTHEST = 200
"""How many columns after the outcomes are tested by arithmetic, and not only by their headers."""


def of(layout: Layout, part: Selection) -> dict[int, Role]:
    """For each filled column of one of a layout's tables."""
    table, known = part.table, layout.roles_read(part)
    rest = [c for c in table.headers if c not in known and (table.kinds(c) != EMPTY).any()]
    if not rest:
        return known
    used, traced = layout.outcomes_in(part), keys.without_traces(table, table.headers)
    below = (table.grid.kinds[table.rows[-1] + 1 :][:20] == NUMBER).sum(axis=0)
    numeric = [column for column in rest if table.is_numeric(column)]
    beside = [  # Other columns of numbers belong to another table, such as a curve.
        column
        for column in numeric
        if column in traced
        and below[column] <= below[used].max() + 2
        and (table.kinds(column) != EMPTY).mean() > 0.9
    ]
    if len(layout.parts) > 1 or table.grid.references:
        results = beside
    elif part.keys.strategy is None and not part.keys.groups:
        others = [c for c, role in known.items() if role in ("cost part", "other outcome")]
        strategies = [arm.strategy for arm in layout.arms]
        results = results_among(table, sorted([*beside, *used, *others]), used, strategies)
    else:
        results = _results_by_row(part, beside)
    roles: dict[int, Role] = dict.fromkeys(rest, "label")
    narrower: dict[Role, list[int]] = {"other table": numeric, "input": beside, "result": results}
    for role, own in narrower.items():
        roles |= dict.fromkeys(own, role)
    return roles | known


def _results_by_row(part: Selection, columns: list[int]) -> list[int]:
    """In a long table, an input is the same for every strategy in a draw."""
    table, draws = part.table, part.draw_codes
    firsts = np.unique(draws, return_index=True)[1][draws]
    return [
        column
        for column in columns
        if not np.array_equal(table.values(column), table.values(column)[firsts])
        or is_named_as_a_result(table.header(column))
        or table.header(column).startswith(".")
    ]


def is_named_as_a_result(header: str) -> bool:
    """Whether a header alone shows one, as ICER and "Incremental cost" do."""
    wording = headers.wording(header)
    is_threshold = re.search("wtp|threshold|willingness|opportunity.cost", header, re.IGNORECASE)
    is_change = (
        wording and wording.strength >= PLAIN and wording.is_increment and not wording.extras
    )
    return bool(
        (headers.is_derived(header) and not is_threshold)
        or is_change
        or header.casefold() == "seed"
    )


def is_named_as_a_verdict(header: str) -> bool:
    return bool(_VERDICT.search(header.replace("_", " ")))


@np.errstate(all="ignore")  # An outcome may be the same in every draw.
def results_among(
    table: CellTable, columns: Sequence[int], used: Sequence[int], strategies: Iterable[str]
) -> list[int]:
    """Of a wide table's columns. `used` are the effects and costs themselves."""
    rows = {"": table.rows[np.unique(np.linspace(0, len(table.rows) - 1, _SAMPLED).astype(int))]}
    texts = {at: headers.text_of(table.headers[at]) for at in {*columns, *used}}
    every = {
        at: HeadedColumn(table, {"": at}, text, headers.words_in(text), rows)
        for at, text in texts.items()
    }
    named = _names_in(every, used, strategies)
    counts = Counter(span.form() for span in named.values())
    forms: dict[int, Hashable] = {at: s.form() for at, s in named.items() if counts[s.form()] > 1}
    wordings = {at: named[at].wording if at in named else every[at].wording for at in every}
    units = {wording.unit for at in used if (wording := wordings[at])}
    outcomes = [every[at].sample() for at in used[: 2 * _MOST_STRATEGIES]]
    quantities = _quantities(outcomes)

    sure, likely = set(used), set()
    for at in (at for at in columns if at not in sure):
        header, is_after, wording = table.header(at), at > min(used), wordings[at]
        if wording and not _may_be_a_result(wording, units, is_named=at in named):
            wording = None
        is_marked = wording and (wording.marks & _OF_RESULTS or wording.unit in _HEALTH)
        is_headed = at in forms and _stands_under_a_strategy(named[at])
        is_told = is_after and (is_headed or is_named_as_a_verdict(header))
        is_twin = wording and at in forms and _is_correlated(every[at].sample(), quantities[0])
        is_tested = min(used) < at < max(used) + _FURTHEST
        if (
            is_named_as_a_result(header)
            or is_marked
            or is_told
            or is_twin
            or (is_tested and _follows_from(every[at].sample(), outcomes, quantities))
        ):
            sure.add(at)
        elif wording or (at in forms and is_after and (at < max(used) or not _INPUT.match(header))):
            likely.add(at)
    # A strategy's other results stand among its outcomes, or right beside them.
    for before, at in (*pairwise(columns), *pairwise(columns[::-1])):
        if before in sure and at in likely and table.panels.get(at) == table.panels.get(before):
            sure.add(at)
    rivals = sorted(likely)[: 2 * _MOST_STRATEGIES]
    for total in outcomes:
        sure |= {
            rivals[at] for at in arithmetic.parts_of(total, [every[c].sample() for c in rivals])
        }
    known = {forms[at] for at in sure & forms.keys()}
    return [at for at in columns if at in sure or (at in forms and forms[at] in known)]


def _names_in(
    every: dict[int, HeadedColumn], used: Sequence[int], given: Iterable[str]
) -> dict[int, Span]:
    """Where each header holds a strategy's name: one that is given, or one of the outcomes' own."""
    known = {headers.key_of(headers.words_in(name)) for name in given}
    if pairing := names.best_pairing([every[at] for at in used]):
        known |= {name.effect.key for name in names.without_wording(pairing.names)}
    spans = {
        at: [span for span in names.spans_in(column) if span.words and span.key in known]
        for at, column in every.items()
    }
    return {at: max(own, key=lambda span: len(span.words)) for at, own in spans.items() if own}


def _may_be_a_result(wording: Wording, units: set[str], *, is_named: bool) -> bool:
    is_outcome = wording.strength >= PLAIN or wording.unit in units
    return is_outcome and (is_named or not (wording.extras or wording.is_loss))


def _stands_under_a_strategy(span: Span) -> bool:
    """Alone; in a row above the header; or in brackets after it, as TreeAge writes it."""
    text = span.column.text
    is_above = span.start == 0 and ROW_BREAK in text[span.words[-1].end :]
    return not span.around or is_above or text.endswith(f"({span.text.strip()[1:-1]})")


def _quantities(outcomes: Sequence[Sample]) -> tuple[FloatArray, FloatArray]:
    """The outcomes, and the differences between those of one size, each as [quantity, row]."""
    pairs = islice(permutations(outcomes, 2), 600)
    changes = [a.values - b.values for a, b in pairs if b.size / 30 <= a.size <= b.size * 30]
    values = np.array([sample.values for sample in outcomes])
    return values, np.array(changes[:40]) if changes else values


def _is_correlated(column: Sample, outcomes: FloatArray) -> bool:
    """Whether one of the outcomes, [outcome, row], explains most of a column."""
    if not column.varies or len(column.values) <= arithmetic.FEWEST_ROWS:
        return False
    return bool((np.corrcoef(column.values, outcomes)[0, 1:] ** 2 > 0.8).any())


def _follows_from(
    column: Sample, outcomes: Sequence[Sample], quantities: tuple[FloatArray, FloatArray]
) -> bool:
    """Whether a column is a difference, a net benefit, a ratio or a verdict of the outcomes."""
    values, changes = quantities
    if set(column.values.tolist()) == {0, 1}:
        both = islice(permutations([*values, *changes], 2), 2000)
        return any(_is_a_verdict(column.values == 1, effect, cost) for effect, cost in both)
    if not column.varies:
        return False
    if any(arithmetic.is_same(column, sample) for sample in outcomes):
        return True
    is_near = np.abs(column.values * changes[:, None] - changes) <= 0.02 * np.abs(changes)
    is_ratio = (
        len(column.values) >= arithmetic.FEWEST_ROWS
        and is_near.mean(axis=2)[~np.eye(len(changes), dtype=bool)].max(initial=0) > 0.7
    )
    return bool(is_ratio) or arithmetic.moves_with(column, values, 0.9999)


def _is_a_verdict(is_chosen: BoolArray, effect: FloatArray, cost: FloatArray) -> bool:
    """Whether some willingness to pay makes the net benefit positive in just these draws."""
    if min(is_chosen.sum(), (~is_chosen).sum()) < 3 or len(is_chosen) < 20 or not effect.all():
        return False
    is_floor = (effect > 0) == is_chosen
    ratios = cost / effect
    return bool(ratios[is_floor].max(initial=0) <= ratios[~is_floor].min(initial=np.inf))
