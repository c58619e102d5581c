"""Which columns beside a model's outcomes are outputs too, and so are not its inputs.

An output among the parameters would seem to be the most valuable thing to research.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise, permutations

import numpy as np

from bdcea.arrays import BoolArray, FloatArray
from bdcea.errors import InputError
from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.inputs.outcomes import Outcomes
from bdcea.readers import follow
from bdcea.readers.detection import measures, words
from bdcea.readers.layout import Layout
from bdcea.readers.table import Table

_VERDICT = re.compile(
    r"(?<![a-z])(?:optimal|best|dominan\w+|dominated|quadrant|cumulative|running|evpi|ceac|regret"
    r"|opportunity loss)(?![a-z])",
    re.IGNORECASE,
)
_INPUT = re.compile(
    r"(?:[cup]|rr|hr|or|pr?ob|rate|dist|util\w*|unit|price)(?:[\W_]|(?-i:[A-Z]))", re.IGNORECASE
)
_MARKS = {"total", "discounted", "undiscounted", "increment"}
_HEALTH = ("QALY", "life year", "DALY")
_MOST_STRATEGIES = 12
_FURTHEST = 200
"""How many columns after the outcomes are tested by arithmetic, and not only by their headers."""


def is_named_as_one(header: str) -> bool:
    """Whether a header alone shows an output, as ICER and "Incremental cost" do."""
    meaning = words.meaning((header,))
    is_threshold = re.search(
        "wtp|threshold|willingness|opportunity cost", header.replace("_", " "), re.IGNORECASE
    )
    is_change = bool(
        meaning and meaning.strength and "increment" in meaning.marks and not meaning.name
    )
    return (
        (words.is_derived(header) and not is_threshold) or is_change or header.casefold() == "seed"
    )


def _fingerprints(values: FloatArray) -> FloatArray:
    """For columns of draws, [draw, column], what does not depend on their order or sign."""
    return np.array([np.abs(values).mean(axis=0), values.std(axis=0)]).T


def _known(outcomes: Outcomes) -> FloatArray:
    both = np.hstack(
        [values.reshape(len(values), -1) for values in (outcomes.effect, outcomes.cost)]
    )
    return _fingerprints(both[:, both.any(axis=0)])


def are_those_of(layout: Layout, outcomes: Outcomes) -> bool:
    """Whether a layout holds the outcomes of the analysis, and perhaps more strategies."""
    try:
        table = follow.tidy(layout)
    except InputError:
        return False
    by = [key for key in ("strategy", "group") if key in table]
    sets = [rows for _, rows in table.groupby(by)] if by else [table]
    own = np.vstack([_fingerprints(rows[["effect", "cost"]].to_numpy()) for rows in sets])
    return all(np.isclose(own, row, rtol=1e-9).all(axis=1).any() for row in _known(outcomes)[:40])


def matching(table: Table, columns: Sequence[int], outcomes: Outcomes) -> list[int]:
    """The columns that are the outcomes, if all are there and something is beside them."""
    known = _known(outcomes)[:40]
    if len(table.rows) != len(outcomes.effect) or len(table.rows) < arithmetic.FEWEST_ROWS:
        return []
    own = _fingerprints(np.column_stack([table.values(column) for column in columns]))
    same = np.asarray(np.isclose(own[:, None], known, rtol=1e-9).all(axis=2))
    is_both = outcomes.effect.std(axis=0).any() and outcomes.cost.std(axis=0).any()
    hits = np.atleast_1d(same.any(axis=1))
    is_whole = is_both and same.any(axis=0).all() and not hits.all()
    return [column for column, hit in zip(columns, hits, strict=True) if hit] if is_whole else []


def among(
    table: Table, columns: Sequence[int], used: Sequence[int], outcomes: Outcomes
) -> list[int]:
    """`used` are the outcomes' own columns; without any, the table is taken to hold only inputs."""
    if not used:
        return []
    meanings = {column: words.meanings(table.headers[column]) for column in {*columns, *used}}
    strategies = {words.tokens(name) for name in outcomes.strategies}
    strategies |= {
        tuple(t for t in words.tokens(m.name) if t != "d") for c in used for m in meanings[c][:1]
    }
    strategies -= {()}
    templates = {column: _template(table.header(column), strategies) for column in columns}
    counts = Counter(templates.values())
    for_each_strategy = {
        c for c in columns if templates[c] is not None and counts[templates[c]] > 1
    }
    units = {meaning.unit for column in used for meaning in meanings[column][:1]}
    samples = measures.samples(table, [*columns, *used])
    outcome_samples = [samples[column] for column in used[: 2 * _MOST_STRATEGIES]]

    sure, likely = set(used), set()
    for column in columns:
        header, is_after = table.header(column), column > min(used)
        is_each = column in for_each_strategy
        as_outcome = [m for m in meanings[column] if m.strength > 0 or m.unit in units]
        as_outcome = [m for m in as_outcome if is_each or not (m.name or "loss" in m.marks)]
        is_marked = any(m.marks & _MARKS or m.unit in _HEALTH for m in as_outcome)
        is_under = _stands_under_a_strategy(table.headers[column], strategies)
        is_headed = is_each and (is_under or not templates[column])
        is_a_result = is_after and (is_headed or _VERDICT.search(header.replace("_", " ")))
        is_tested = min(used) < column < max(used) + _FURTHEST
        is_twin = (
            is_each
            and as_outcome
            and any(
                arithmetic.moves_with(samples[column], s.values[None], 0.8) for s in outcome_samples
            )
        )
        is_told = is_named_as_one(header) or is_marked or is_a_result or is_twin
        if is_told or (is_tested and _follows_from(samples[column], outcome_samples)):
            sure.add(column)
        elif as_outcome or (
            is_each and is_after and (column < max(used) or not _INPUT.match(header))
        ):
            likely.add(column)
    # A strategy's other results stand among its outcomes, or right beside them.
    for before, column in (*pairwise(columns), *pairwise(columns[::-1])):
        if (
            before in sure
            and column in likely
            and table.panels.get(column) == table.panels.get(before)
        ):
            sure.add(column)
    for total in used[: 2 * _MOST_STRATEGIES]:
        rivals = sorted(likely)
        sure |= {
            rivals[at] for at in arithmetic.parts_of(samples[total], [samples[c] for c in rivals])
        }
    known = {templates[column] for column in sure & for_each_strategy}
    return [c for c in columns if c in sure or (c in for_each_strategy and templates[c] in known)]


def _template(header: str, strategies: set[tuple[str, ...]]) -> tuple[str, ...] | None:
    """A header's words beside a strategy's name; None if it names none."""
    tokens = words.tokens(words.spaced(header))
    for name in sorted(strategies, key=len, reverse=True):
        for at in range(len(tokens) - len(name) + 1):
            if tokens[at : at + len(name)] == name:
                return tokens[:at] + tokens[at + len(name) :]
    return None


def _stands_under_a_strategy(header: tuple[str, ...], strategies: set[tuple[str, ...]]) -> bool:
    """In a row of its own above the header, or in brackets after it, as TreeAge writes it."""
    bracketed = re.findall(r"\((.*)\)$", " ".join(header))
    return any(
        words.tokens(words.spaced(part)) in strategies for part in (*header[:-1], *bracketed)
    )


def _follows_from(column: Sample, outcomes: Sequence[Sample]) -> bool:
    """Whether a column is a difference, a net benefit, a ratio or a verdict of the outcomes."""
    if not column.varies and set(column.values.tolist()) != {0, 1}:
        return False
    changes = [
        a.values - b.values
        for a, b in islice(permutations(outcomes, 2), 600)
        if b.size / 30 <= a.size <= b.size * 30
    ]
    quantities = [sample.values for sample in outcomes] + changes
    if set(column.values.tolist()) == {0, 1}:
        return any(
            _is_a_verdict(column.values == 1, effect, cost)
            for effect, cost in islice(permutations(quantities, 2), 2000)
        )
    if any(arithmetic.is_same(column, sample) for sample in outcomes):
        return True
    is_linear = arithmetic.moves_with(
        column, np.array([sample.values for sample in outcomes]), 0.9999
    )
    return is_linear or any(
        arithmetic.is_ratio(column, cost, effect)
        for cost, effect in islice(permutations(changes or quantities, 2), 400)
    )


def _is_a_verdict(
    is_chosen: BoolArray,
    effect: FloatArray,
    cost: FloatArray,
) -> bool:
    """Whether some willingness to pay makes the net benefit positive in just these draws."""
    if min(is_chosen.sum(), (~is_chosen).sum()) < 3 or len(is_chosen) < 20 or not effect.all():
        return False
    is_floor = (effect > 0) == is_chosen
    ratios = cost / effect
    return bool(ratios[is_floor].max(initial=0) <= ratios[~is_floor].min(initial=np.inf))
