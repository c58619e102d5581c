"""From every column that may be a cost or an effect, to the one reading that the file bears out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.inputs.arithmetic import Sample
from bdcea.readers.detection import increments, measures, pairing, strategies
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.pairing import Ambiguous, Pair, Reading
from bdcea.readers.detection.words import GIVEN, PLAIN, WEAK

_UNITS = ("given", "QALY", "effect", "DALY", "life year", "q", "e", "utility", "benefit")
"""The words for an effect, the most trusted first."""
_MANY_COLUMNS = 200


@dataclass(frozen=True)
class Setting:
    """What else the table tells."""

    is_long: bool
    """Whether a column names the strategies."""
    has_many_rows: bool
    has_inputs: bool
    """Whether other columns of numbers stand beside these."""
    derived: Sequence[Sample] = ()
    """The columns that may be net benefits."""
    has_bare_names: bool = False
    """Whether every column of a table of effects, and of one of costs, is a strategy."""


def reading_of(candidates: Sequence[Measure], setting: Setting) -> Reading | None:
    """None if no effect goes with any cost.

    Raises:
        Ambiguous: With each reading that remains.
    """
    families: dict[str, dict[str, list[Measure]]] = {"effect": {}, "cost": {}}
    savings = [measure for measure in candidates if "saving" in measure.marks]
    spent = [
        m
        for m in candidates
        if m.meaning.role == "cost" and m.meaning.strength and "saving" not in m.marks
    ]
    turned = (
        [] if spent else [measures.combined([(saving, -1)]).marked("gain") for saving in savings]
    )
    for measure in [m for m in candidates if "saving" not in m.marks] + turned:
        families[measure.meaning.role].setdefault(measure.meaning.unit, []).append(measure)
    attempts: list[tuple[Reading, Ambiguous | None]] = []
    for effects, costs in product(families["effect"].values(), families["cost"].values()):
        try:
            if reading := _of_family(effects, costs, setting):
                attempts.append((reading, None))
        except Ambiguous as raised:
            stand_in = Reading(
                [Pair("?", effects[0], costs[0])] * 2, has_variants=True, is_last_resort=True
            )
            attempts.append((raised.readings[0][1] if raised.readings else stand_in, raised))
    if not attempts:
        return None
    attempts.sort(key=lambda attempt: _merit(attempt[0], setting), reverse=True)
    best, asked = attempts[0]
    if _are_inputs(best, setting):
        headers = listing(header for pair in best.pairs for header in pair.headers)
        question = f"{headers} may be the model's inputs, and not its outcomes."
        raise Ambiguous(question, [("They are outcomes", replace(best, is_last_resort=True))])
    if asked:
        raise asked
    _ask_of_savings(best, savings)
    rivals = {_unit(r): r for r, _ in attempts[::-1] if _is_rival(r, best, setting)}
    if rivals:
        readings = [(repr(r.pairs[0].effect.header), r) for r in (best, *rivals.values())]
        raise Ambiguous(
            f"{', '.join(title for title, _ in readings)} could each be the effect.", readings
        )
    return best


def _ask_of_savings(reading: Reading, savings: list[Measure]) -> None:
    """A cost beside a saving may be before it or after it."""
    net = []
    for pair in reading.pairs:
        own = [
            m
            for m in savings
            if set(pair.tokens) <= set(m.tokens) and m.meaning.group == pair.group
        ]
        is_net = pair.cost.marks & {"saving", "gain", "increment"} or "total" in pair.cost.marks
        if is_net or not own:
            return
        net.append(
            pair._replace(
                cost=measures.combined([(pair.cost, 1), *((saving, -1) for saving in own)])
            )
        )
    raise Ambiguous(
        f"{reading.pairs[0].cost.header!r} may be before or after "
        f"{listing(m.header for m in savings)}.",
        [
            ("The cost less the savings", replace(reading, pairs=net)),
            ("The cost as it stands", reading),
        ],
    )


def _unit(reading: Reading) -> str:
    return reading.pairs[0].effect.meaning.unit


def is_comparison(reading: Reading, setting: Setting) -> bool:
    return setting.is_long or reading.is_plural or reading.comparator is not None


def _are_inputs(reading: Reading, setting: Setting) -> bool:
    """The cost and utility of each health state pair up just as strategies do."""
    effects = [pair.effect for pair in reading.pairs]
    are_weights = all(m.sample.values.max() <= 1 and "total" not in m.marks for m in effects)
    is_named = reading.comparator is None and bool(reading.pairs[0].tokens)
    is_weight = _unit(reading) in ("utility", "q") and not setting.is_long
    is_short = _unit(reading) == "utility" and all(
        m.header[:2] in ("u_", "u.") or m.header[1:2].isupper() for m in effects
    )
    return is_named and are_weights and is_weight and (setting.has_inputs or is_short)


def _merit(reading: Reading, setting: Setting) -> tuple[object, ...]:
    effect, cost = reading.pairs[0].effect.meaning, reading.pairs[0].cost.meaning
    return (
        not _are_inputs(reading, setting),
        is_comparison(reading, setting) and not reading.is_last_resort,
        reading.pairs[0].effect.header == ".effect",  # The one that the modeller gave to heemod.
        effect.unit == "QALY" or not reading.has_variants,
        -_UNITS.index(effect.unit if effect.strength != GIVEN else "given"),
        not reading.has_variants,
        reading.comparator is None,
        cost.strength,
    )


def _is_rival(other: Reading, best: Reading, setting: Setting) -> bool:
    """Whether another measure of health has as good a claim. Among draws, QALYs beat life years."""
    first, second = best.pairs[0].effect, other.pairs[0].effect
    units = _unit(best), _unit(other)
    if (
        units[0] == units[1]
        or first.header == ".effect"
        or _merit(other, setting)[:2] != _merit(best, setting)[:2]
    ):
        return False
    if arithmetic.is_same(first.sample, second.sample) or (
        other.has_variants and not best.has_variants
    ):
        return False
    if first.meaning.strength == PLAIN == second.meaning.strength:
        return not (setting.has_many_rows or best.is_plural) or set(units) == {"QALY", "DALY"}
    are_weak = first.meaning.strength == WEAK == second.meaning.strength
    is_weight = second.sample.values.max() <= 1 < first.sample.values.max()
    is_alike = len(other.pairs) == len(best.pairs) and not is_weight
    return (
        is_alike
        and units[1] in ("q", "utility")
        and (units[0] == "life year" or (are_weak and units[0] != "q"))
    )


def _of_family(effects: list[Measure], costs: list[Measure], setting: Setting) -> Reading | None:
    """One word for the effect with one for the cost: totals if they compare, else increments."""
    effects, costs = _relevant(effects, costs), _relevant(costs, effects)
    is_d_discounted = measures.is_d_discounting(effects) and not setting.has_bare_names
    if not setting.has_bare_names:
        effects, costs = (
            measures.refined(side, is_d_discounted=is_d_discounted) for side in (effects, costs)
        )
    (total_effects, gains), (total_costs, extra_costs) = (
        _by_kind(side) for side in (effects, costs)
    )
    if all("gain" in m.marks for m in (*total_effects, *total_costs)):
        total_effects = []
    changes = _paired(gains, extra_costs, setting)
    totals = _paired(total_effects, total_costs, setting)
    is_named = bool(totals) and bool(totals[0][1].pairs[0].tokens)
    if not (is_named or changes or setting.is_long) and (
        ordered := strategies.in_order(total_effects, total_costs, setting.derived)
    ):
        return ordered
    if totals and (setting.is_long or is_named or not changes):
        if len(totals) > 1:
            raise pairing.which_version([(title, _trimmed(reading)) for title, reading in totals])
        reading = _trimmed(totals[0][1])
        reading = strategies.with_leftovers(
            strategies.of_one_variant(reading), total_effects, total_costs, setting.derived
        )
        if is_comparison(reading, setting) or not changes:
            return _checked(
                strategies.without_spares(reading, changes),
                changes,
                total_effects,
                total_costs,
                setting,
            )
    if len(changes) > 1:
        raise pairing.which_version(
            [(title, increments.over_one_comparator(reading)) for title, reading in changes]
        )
    if changes:
        reading = increments.of_one_analysis(increments.over_one_comparator(changes[0][1]))
        return strategies.with_leftovers(reading, gains, extra_costs, ())
    if mixed := _paired(effects, costs, setting):
        reading = replace(mixed[0][1], is_last_resort=True)
        raise Ambiguous(
            f"{listing(reading.pairs[0].headers)} mix a total and an increment.",
            [("They are alike", reading)],
        )
    return None


def _relevant(side: list[Measure], other: list[Measure]) -> list[Measure]:
    """Of hundreds of columns, those whose names have a word in common with the other outcome's."""
    if len(side) <= _MANY_COLUMNS:
        return side
    known = {token for measure in other for token in measure.tokens}
    return [m for m in side if not m.tokens or not known.isdisjoint(m.tokens)] or side[
        :_MANY_COLUMNS
    ]


def _by_kind(side: list[Measure]) -> tuple[list[Measure], list[Measure]]:
    """Totals and increments. "QALYs gained" are whichever the file has not got otherwise."""
    increments = [m for m in side if "increment" in m.marks]
    gains = [m for m in side if "gain" in m.marks and "increment" not in m.marks]
    return [m for m in side if not m.marks & {"gain", "increment"}] or gains, increments or gains


def _paired(
    effects: list[Measure], costs: list[Measure], setting: Setting
) -> list[tuple[str, Reading]]:
    return pairing.paired(effects, costs, by_name=not setting.is_long)


def _trimmed(reading: Reading) -> Reading:
    return strategies.without_parts(
        strategies.without_differences(strategies.without_inputs(reading))
    )


def _checked(
    reading: Reading,
    changes: list[tuple[str, Reading]],
    effects: list[Measure],
    costs: list[Measure],
    setting: Setting,
) -> Reading:
    """Totals, set against the file's own increments and against each other."""
    if setting.is_long:
        return reading
    if changes and not strategies.explains(changes[0][1].pairs, effects, costs):
        other = increments.over_one_comparator(changes[0][1])
        if (
            all(
                pair.effect.sample.values.max() <= 1 and "total" not in pair.effect.marks
                for pair in reading.pairs
            )
            and not other.is_plural
        ):
            doubt = (
                f"took the increments, and not {listing(p.effect.header for p in reading.pairs)}, "
                "which do not give them"
            )
            return replace(other, doubts=(*other.doubts, doubt))
        raise Ambiguous(
            f"{listing(other.pairs[0].headers)} are not the differences between "
            f"{listing(p.effect.header for p in reading.pairs)} and between their costs.",
            [("The totals", reading), ("The increments", other)],
        )
    for extra in (pair for _, each in changes[:1] for pair in each.pairs if pair.tokens):
        is_new = not any(set(pair.tokens) <= set(extra.tokens) for pair in reading.pairs)
        is_like = strategies.is_like(extra.effect, [pair.effect for pair in reading.pairs])
        if (
            is_new
            and is_like
            and extra.effect.sample.varies
            and not strategies.difference_of(extra, reading.pairs)
        ):
            raise Ambiguous(
                f"{listing(extra.headers)} are headed as increments, but are as large as totals.",
                [
                    ("They are one more strategy", replace(reading, pairs=[*reading.pairs, extra])),
                    ("Leave them out", reading),
                ],
            )
    lifetimes = [pair for pair in reading.pairs if pair.effect.sample.size > 2]
    weights = [pair for pair in reading.pairs if 0 < pair.effect.sample.values.max() <= 1]
    if (
        setting.has_inputs
        and weights
        and len(lifetimes) > 1
        and len(weights) + len(lifetimes) == len(reading.pairs)
    ):
        raise Ambiguous(
            f"{listing(h for pair in weights for h in pair.headers)} may be the model's inputs, or "
            "strategies.",
            [
                ("They are inputs", replace(reading, pairs=lifetimes)),
                ("They are strategies", reading),
            ],
        )
    return strategies.with_base(reading, [pair for _, each in changes for pair in each.pairs])
