"""Checks of a reading against what else its columns say: signs, scales, net benefits and means."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import measures, vocabulary, words
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.outcomes import Setting, is_comparison
from bdcea.readers.detection.pairing import Ambiguous, Pair, Reading
from bdcea.readers.detection.words import GIVEN
from bdcea.readers.grid import NUMBER, WORD
from bdcea.readers.layout import Part
from bdcea.readers.table import Table

_MOST_CHECKED = 12
_BY_TITLE = "although their title suggests %s. If it is right, say so with arms="


def verified(reading: Reading, candidates: Sequence[Measure], setting: Setting) -> Reading:
    reading = _with_sign(reading, candidates, setting)
    used = [measure for pair in reading.pairs for measure in (pair.effect, pair.cost)]
    if logs := [m.header for m in used if {"log", "ln"} & set(m.tokens)]:
        raise Ambiguous(
            f"{listing(logs)} seem to be logarithms.",
            [("They are not", replace(reading, is_last_resort=True))],
        )
    _ask_of_signs(reading)
    _ask_of_scales(reading, used)
    if any(measure.meaning.strength != GIVEN for measure in used):
        _check_net_benefits(reading, setting)
    _check_discounting(reading, used, candidates)
    return replace(
        reading,
        doubts=(
            *reading.doubts,
            *_on_discounting(used, candidates),
            *_on_sizes(reading.pairs[0]),
            *_on_savings(used),
        ),
    )


def _ask_of_signs(reading: Reading) -> None:
    """The costs lack the word in "Lost QALYs", but share that in "Weight loss QALYs"."""

    def says_less(measure: Measure, other: Measure) -> bool:
        is_loss = measure.meaning.role == "effect" and "loss" in measure.marks
        less = vocabulary.LESS["loss" if is_loss else measure.meaning.role]
        own = set(measure.tokens) - set(other.tokens)
        return measure.meaning.strength != GIVEN and any(map(less.fullmatch, own))

    def turned(measure: Measure, other: Measure) -> Measure:
        return measures.combined([(measure, -1)]) if says_less(measure, other) else measure

    sides = [both for p in reading.pairs for both in ((p.effect, p.cost), (p.cost, p.effect))]
    if headers := [measure.header for measure, other in sides if says_less(measure, other)]:
        pairs = [
            Pair(pair.name, turned(pair.effect, pair.cost), turned(pair.cost, pair.effect))
            for pair in reading.pairs
        ]
        raise Ambiguous(
            f"{listing(headers)} may count the other way, as a loss or a saving does.",
            [("They do", replace(reading, pairs=pairs)), ("They do not", reading)],
        )


def _ask_of_scales(reading: Reading, used: list[Measure]) -> None:
    """A willingness to pay is not in thousands of pounds, nor for the QALYs of 1,000 people."""
    is_even = len({words.scale(m.header) for m in used}) == 1 and not any(
        "scaled" in m.marks for m in used
    )
    if is_even or all(words.scale(m.header) == 1 or m.meaning.strength == GIVEN for m in used):
        return

    def single(measure: Measure) -> Measure:
        return measures.combined([(measure, words.scale(measure.header))])

    pairs = [Pair(pair.name, single(pair.effect), single(pair.cost)) for pair in reading.pairs]
    raise Ambiguous(
        f"{listing(m.header for m in used if words.scale(m.header) != 1)} may be in thousands or "
        "millions, or for many people.",
        [
            ("Convert them to single units", replace(reading, pairs=pairs)),
            ("Read them as they stand", reading),
        ],
    )


def _with_sign(reading: Reading, candidates: Sequence[Measure], setting: Setting) -> Reading:
    """DALYs are incurred or averted, and a bare header does not say which."""
    first = reading.pairs[0]
    if first.effect.meaning.unit != "DALY" or first.effect.marks & {"gain", "loss"}:
        return reading
    lost = replace(
        reading, pairs=[pair._replace(effect=pair.effect.marked("loss")) for pair in reading.pairs]
    )
    turned = measures.combined([(first.effect, -1)]).sample
    averted = [m.sample for m in candidates if m.meaning.unit == "DALY" and "gain" in m.marks]
    totals = [pair.effect.sample for pair in reading.pairs]
    has_both = any(arithmetic.difference_of(sample, totals) for sample in averted)
    if has_both or any(
        arithmetic.is_net_benefit(d, turned, first.cost.sample) for d in setting.derived
    ):
        return lost
    raise Ambiguous(
        f"{first.effect.header!r} may be DALYs incurred, where less is better, or DALYs averted.",
        [("DALYs incurred", lost), ("DALYs averted", reading)],
    )


def _check_net_benefits(reading: Reading, setting: Setting) -> None:
    """A net benefit that fits the columns only in another arrangement shows a wrong header."""
    pairs = reading.pairs[:_MOST_CHECKED]

    def fits(effect: Measure, cost: Measure) -> bool:
        return any(
            arithmetic.is_net_benefit(d, effect.sample, cost.sample) for d in setting.derived
        )

    if not setting.derived or all(fits(pair.effect, pair.cost) for pair in pairs):
        return
    partners = [[other.cost for other in pairs if fits(pair.effect, other.cost)] for pair in pairs]
    if len(pairs) == len(reading.pairs) and all(len(some) == 1 for some in partners):
        fitted = [pair._replace(cost=some[0]) for pair, some in zip(pairs, partners, strict=True)]
    elif all(
        pair.effect.sample.size > pair.cost.sample.size and fits(pair.cost, pair.effect)
        for pair in pairs
    ):
        fitted = [pair._replace(effect=pair.cost, cost=pair.effect) for pair in reading.pairs]
    else:
        return
    raise Ambiguous(
        f"its net benefits do not follow from {listing(h for pair in pairs for h in pair.headers)} "
        "as they are headed.",
        [
            ("As the net benefits have them", replace(reading, pairs=fitted)),
            ("As the headers have them", reading),
        ],
    )


def _twin(measure: Measure, candidates: Sequence[Measure]) -> Measure | None:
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


def _check_discounting(
    reading: Reading, used: list[Measure], candidates: Sequence[Measure]
) -> None:
    """Discounting never makes a total larger."""
    twins = {
        (m.meaning.role, m.column): twin
        for m in used[: 4 * _MOST_CHECKED]
        if (twin := _twin(m, candidates))
    }
    wrong = [
        m
        for m in used
        if (twin := twins.get((m.meaning.role, m.column)))
        and "increment" not in m.marks
        and twin.sample.values.min() > 0
        and (m.sample.values > 1.001 * twin.sample.values).all()
    ]
    if wrong:
        swapped = {(m.meaning.role, m.column): twins[m.meaning.role, m.column] for m in wrong}
        pairs = [
            pair._replace(
                effect=swapped.get(("effect", pair.effect.column), pair.effect),
                cost=swapped.get(("cost", pair.cost.column), pair.cost),
            )
            for pair in reading.pairs
        ]
        raise Ambiguous(
            f"{listing(m.header for m in wrong)} should be discounted, but are larger than the "
            "undiscounted ones.",
            [
                ("The smaller ones", replace(reading, pairs=pairs)),
                ("As the headers have them", reading),
            ],
        )


def _on_discounting(used: list[Measure], candidates: Sequence[Measure]) -> list[str]:
    if undiscounted := [m.header for m in used if "undiscounted" in m.marks]:
        return [f"{listing(undiscounted)} are undiscounted, and there are no discounted ones"]
    if passed := [twin.header for m in used[:_MOST_CHECKED] if (twin := _twin(m, candidates))]:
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


def _on_sizes(pair: Pair) -> list[str]:
    if (
        pair.effect.sample.size > 100 * pair.cost.sample.size > 1
        and pair.cost.sample.size < 100 < pair.effect.sample.size
    ):
        return [
            f"{pair.effect.header!r} is far larger than {pair.cost.header!r}; check that the two "
            "are not swapped"
        ]
    return []


def is_one_arm(reading: Reading, setting: Setting) -> bool:
    """Whether a lone pair of columns seems to be one strategy's totals, and not increments."""
    effect, cost = reading.pairs[0].effect, reading.pairs[0].cost
    if is_comparison(reading, setting) or GIVEN in (effect.meaning.strength, cost.meaning.strength):
        return False
    if reading.pairs[0].tokens:
        return "gain" not in effect.marks and setting.has_many_rows
    is_positive = min(effect.sample.values.min(), cost.sample.values.min()) > 0
    if (
        [effect.header, cost.header] == ["effect", "cost"]
        or "gain" in effect.marks
        or not is_positive
    ):
        return False
    if reading.pairs[0].group or not setting.has_many_rows:
        return False
    return "total" in effect.marks & cost.marks or arithmetic.are_totals(effect.sample)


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
