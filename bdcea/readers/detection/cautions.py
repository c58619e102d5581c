"""What the user is told to check in a reading that is taken as it stands."""

import re
from collections.abc import Sequence

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import measures, vocabulary, words
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.pairing import Pair, Reading
from bdcea.readers.detection.words import GIVEN
from bdcea.readers.grid import NUMBER, WORD
from bdcea.readers.layout import Part
from bdcea.readers.table import Table

_MOST_CHECKED = 12
_WHOLE = {"total", "mean", "gain"}
_BY_TITLE = "although their title suggests %s. If it is right, say so with arms="


def on_columns(reading: Reading, candidates: Sequence[Measure]) -> list[str]:
    used = [measure for pair in reading.pairs for measure in (pair.effect, pair.cost)]
    return [
        *_on_discounting(used, candidates),
        *_on_sizes(reading.pairs[0]),
        *_on_savings(used),
        *_on_other_costs(reading, candidates),
        *_on_groups(reading, candidates),
    ]


def undiscounted_twin(measure: Measure, candidates: Sequence[Measure]) -> Measure | None:
    """The undiscounted version of a discounted column."""
    name, kind = (
        measure.tokens,
        (measure.meaning.unit, measure.meaning.group, "increment" in measure.marks),
    )
    for other in candidates if "discounted" in measure.marks else ():
        is_alike = (other.meaning.unit, other.meaning.group, "increment" in other.marks) == kind
        is_named = (
            tuple(t for t in other.tokens if t not in measures.SHORT_MARKS["undiscounted"]) == name
        )
        is_alike &= other.sample.size > measure.sample.size / 2 or "increment" in other.marks
        if (
            is_alike
            and is_named
            and other.column != measure.column
            and "discounted" not in other.marks
        ):
            return other
    return None


def _on_discounting(used: list[Measure], candidates: Sequence[Measure]) -> list[str]:
    if undiscounted := [m.header for m in used if "undiscounted" in m.marks]:
        return [f"{listing(undiscounted)} are undiscounted, and there are no discounted ones"]
    if passed := [
        twin.header for m in used[:_MOST_CHECKED] if (twin := undiscounted_twin(m, candidates))
    ]:
        return [
            "took the discounted totals, and not the undiscounted "
            f"{listing(dict.fromkeys(passed), 4)}"
        ]
    return []


def on_titles(reading: Reading, effects: Table, costs: Table) -> list[str]:
    """What the name of a file, sheet or block says of its one outcome, and was not acted on."""
    pair, doubts = reading.pairs[0], []
    titles = [
        f"{table.grid.place} {table.context.get(measure.column, '')}".replace("_", " ")
        for table, measure in ((effects, pair.effect), (costs, pair.cost))
    ]
    for measure, title, other in zip((pair.effect, pair.cost), titles, titles[::-1], strict=True):
        role, own = measure.meaning.role, set(words.tokens(title)) - set(words.tokens(other))
        is_settled = measure.marks & {"loss", "saving"} or measure.meaning.strength == GIVEN
        if _suggests_the_other_sign(role, own) and not is_settled:
            doubts.append(f"read the {role}s as they stand, {_BY_TITLE % 'the other sign'}")
        if words.scale(title) not in (1, words.scale(other)):
            doubts.append(f"read the {role}s in single units, {_BY_TITLE % 'a scale'}")
    stated = words.meaning((effects.grid.sheet or effects.grid.place,))
    are_rivals = reading.is_plural and reading.comparator is None
    has_zeros = not all(each.effect.sample.size or each.cost.sample.size for each in reading.pairs)
    if stated and "increment" in stated.marks and are_rivals and not has_zeros:
        doubts.append(f"compared the columns with each other, {_BY_TITLE % 'increments'}")
    return doubts


def _suggests_the_other_sign(role: str, title: set[str]) -> bool:
    is_averted = any(map(vocabulary.SAVING.fullmatch, title))
    is_less = any(map(vocabulary.LESS[role].fullmatch, title))
    if role == "cost":
        return is_less or is_averted
    return (is_less or bool({"daly", "dalys"} & title)) and not is_averted


def _on_savings(used: list[Measure]) -> list[str]:
    savings = [measure.header for measure in used if "saving" in measure.marks]
    return [f"took {listing(savings)} for costs with the other sign"] * bool(savings)


def _on_other_costs(reading: Reading, candidates: Sequence[Measure]) -> list[str]:
    """Such as "Other costs" beside "Total drug costs", or "Net costs" beside "Total costs"."""
    used = {column for pair in reading.pairs for column in pair.cost.terms}
    spare = [m for m in candidates if m.meaning.role == "cost" and m.column not in used]
    for pair in reading.pairs[:_MOST_CHECKED]:
        cost, name = pair.cost, set(pair.tokens)
        if cost.meaning.strength == GIVEN:
            continue
        alike = [
            other
            for other in spare
            if (other.meaning.unit, other.meaning.group) == (cost.meaning.unit, cost.meaning.group)
            and name <= set(other.tokens)
            and other.marks - _WHOLE == cost.marks - _WHOLE
        ]
        is_total = "total" in cost.marks or not set(cost.tokens).isdisjoint(measures.TOTALS)
        may_be_partial = (
            is_total
            and set(cost.tokens) - {*name, *measures.TOTALS}
            and not arithmetic.parts_of(cost.sample, [other.sample for other in alike])
        )
        for other in alike:
            rest = " ".join(token for token in other.tokens if token not in name)
            is_rival = "gain" in other.marks or words.is_setting(rest)
            is_rival &= other.sample.size > cost.sample.size / 4
            if is_rival or may_be_partial:
                return [
                    f"took {cost.header!r} for the whole cost, and neither added nor preferred "
                    f"{other.header!r}; if that is wrong, say so with arms="
                ]
    return []


def _on_groups(reading: Reading, candidates: Sequence[Measure]) -> list[str]:
    read = {(m.meaning.unit, m.tokens) for p in reading.pairs for m in (p.effect, p.cost)}
    by_group = [
        m.header for m in candidates if m.meaning.group and (m.meaning.unit, m.tokens) in read
    ]
    if len(by_group) < 2 or any(pair.group for pair in reading.pairs):
        return []
    return [
        f"took every group to fare alike, although it has {listing(by_group, 3)}; for outcomes by "
        "group, give each group's effect and cost in arms="
    ]


def _on_sizes(pair: Pair) -> list[str]:
    is_each = [bool(re.search(vocabulary.PER_PERSON, h, re.IGNORECASE)) for h in pair.headers]
    own = " ".join(token for token in pair.effect.tokens if token not in pair.cost.tokens)
    if re.fullmatch("(?:in )?(?:day|week|month)s", own):
        return [f"{pair.effect.header!r} is not in years; give `unit`, and a `wtp` for that unit"]
    if is_each == [True, False] and pair.cost.sample.size > 1e6:
        return [f"{pair.effect.header!r} is for one person; check that {pair.cost.header!r} is too"]
    if (
        pair.effect.sample.size > 100 * pair.cost.sample.size > 1
        and pair.cost.sample.size < 100 < pair.effect.sample.size
    ):
        return [
            f"{pair.effect.header!r} is far larger than {pair.cost.header!r}; check that the two "
            "are not swapped"
        ]
    return []


def on_rows(block: Table, part: Part, columns: Sequence[int]) -> list[str]:
    """Doubts that the rows of a wide table are just its draws."""
    doubts, count = _on_stated_means(block, part.table, columns), len(part.table.rows)
    if (
        part.keys.draw is not None
        and part.table.values(part.keys.draw)[0] == 0
        and count % 50 == 1 < count
    ):
        doubts.append(
            f"read {count:,} draws, from number 0; if that one is the base case, give cells= "
            "without it"
        )
    return doubts


def _on_stated_means(block: Table, draws: Table, columns: Sequence[int]) -> list[str]:
    """A doubt, if a row that the file calls the mean is not the mean of the rows that were read."""
    grid = block.grid
    near = np.r_[
        max(block.rows[0] - 3, 0) : draws.rows[0],
        draws.rows[-1] + 1 : min(draws.rows[-1] + 15, len(grid.rows)),
    ]
    labelled = [
        row
        for row in near[-60:]
        for column in np.flatnonzero(grid.kinds[row, : min(columns)] == WORD)[-2:]
        if words.is_mean(grid.text(row, int(column))) and (grid.kinds[row, columns] == NUMBER).all()
    ]
    if not labelled or len(draws.rows) < 2:
        return []
    values = np.array([draws.values(column) for column in columns])
    for row in labelled:
        stated = grid.values[row, columns]
        if np.allclose(stated, values.mean(axis=1), rtol=1e-9):
            return []
        rounding = arithmetic.rounding_of(stated)
        if not (np.abs(stated - values.mean(axis=1)) > rounding + 0.01 * values.std(axis=1)).any():
            return []
    return [
        f"row {grid.rows[labelled[0]]} states means that are not those of the draws that were read"
    ]
