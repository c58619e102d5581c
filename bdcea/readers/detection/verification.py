"""Checks of a reading against what else its columns say: signs, scales and net benefits."""

from collections.abc import Sequence
from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import cautions, measures, vocabulary, words
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.outcomes import Setting, is_comparison
from bdcea.readers.detection.pairing import Ambiguous, Pair, Reading
from bdcea.readers.detection.words import GIVEN

_MOST_CHECKED = 12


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
    return replace(reading, doubts=(*reading.doubts, *cautions.on_columns(reading, candidates)))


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


def _check_discounting(
    reading: Reading, used: list[Measure], candidates: Sequence[Measure]
) -> None:
    """Discounting never makes a total larger."""
    twins = {
        (m.meaning.role, m.column): twin
        for m in used[: 4 * _MOST_CHECKED]
        if (twin := cautions.undiscounted_twin(m, candidates))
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
