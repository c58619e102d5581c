"""Which pairs of columns are strategies, and which are differences, parts or variants of them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic, differences
from bdcea.readers.detection import words
from bdcea.readers.detection.measures import Measure
from bdcea.readers.detection.pairing import Ambiguous, Pair, Reading

_MOST_COMPARED = 30
_SPARE = re.compile(r"not.?(?:used|in use)|unused|spare|blank|placeholder|n/a", re.IGNORECASE)
_CONTROL = re.compile(r"comp|control|ctrl|usual|standard|soc|base", re.IGNORECASE)


def is_difference(pair: Pair, larger: Pair, base: Pair) -> bool:
    """In both outcomes, or in one where the other does not differ at all."""
    equalities = [
        arithmetic.is_difference(*(getattr(p, role).sample for p in (pair, larger, base)))
        or (None if not getattr(pair, role).sample.values.any() else False)
        for role in ("effect", "cost")
    ]
    return True in equalities and False not in equalities


def difference_of(pair: Pair, others: Sequence[Pair]) -> tuple[Pair, Pair] | None:
    alike = [p for p in others if p is not pair and p.group == pair.group][:_MOST_COMPARED]
    role = "effect" if pair.effect.sample.values.any() else "cost"
    if not arithmetic.difference_of(
        getattr(pair, role).sample, [getattr(p, role).sample for p in alike]
    ):
        return None
    return next(((a, b) for a, b in permutations(alike, 2) if is_difference(pair, a, b)), None)


def without_inputs(reading: Reading) -> Reading:
    """Such as the standard deviations sigma_e and sigma_c, beside a model's means."""
    named = [pair for pair in reading.pairs if not words.is_input(pair.name)]
    kept = [
        pair
        for pair in reading.pairs
        if not words.is_input(pair.name)
        or (
            named
            and pair.tokens != ("b", "cons")
            and is_like(pair.effect, [p.effect for p in named])
        )
    ]
    return replace(reading, pairs=kept) if named else reading


def without_spares(reading: Reading, changes: Sequence[tuple[str, Reading]]) -> Reading:
    """A template has room for more strategies than a model may use, and leaves it at 0."""
    idle = [
        p
        for p in reading.pairs[1:]
        if not (p.effect.sample.values.any() or p.cost.sample.values.any())
    ]
    used = [pair for pair in reading.pairs if not any(pair is other for other in idle)]
    if (
        not idle
        or len(used) < 2
        or not used[0].effect.sample.varies
        or any(pair.group for pair in idle)
    ):
        return reading
    names = listing(words.shown(pair.name) for pair in idle)
    are_totals = all(
        "total" in pair.effect.marks or arithmetic.are_totals(pair.effect.sample) for pair in used
    )
    is_compared = any(difference_of(pair, used) for _, each in changes for pair in each.pairs)
    if are_totals or is_compared or all(_SPARE.search(pair.name) for pair in idle):
        return replace(
            reading, pairs=used, doubts=(*reading.doubts, f"left out {names}, with 0 in every draw")
        )
    return replace(
        reading,
        doubts=(*reading.doubts, f"{names} has 0 in every draw; check that it is a strategy"),
    )


def without_differences(reading: Reading) -> Reading:
    """A difference stands after its strategies, or is named after both."""
    pairs, doubts = reading.pairs, list(reading.doubts)
    for pair in pairs[::-1] if 2 < len({p.tokens for p in pairs}) <= _MOST_COMPARED else ():
        if (both := difference_of(pair, pairs)) is None:
            continue
        is_named = all(set(p.tokens) < set(pair.tokens) for p in both) or bool(
            re.search("^[di]$|[-–−]", pair.name)
        )
        is_last = pair.effect.column > max(p.effect.column for p in both)
        is_sure = (
            pair.effect.sample.varies and len(pair.effect.sample.values) >= arithmetic.FEWEST_ROWS
        )
        if (is_last and (is_named or is_sure)) or (
            is_named and is_sure and not arithmetic.are_totals(pair.effect.sample)
        ):
            pairs = [other for other in pairs if other is not pair]
            doubts.append(differences.left_out(words.shown(pair.name)))
    return replace(reading, pairs=pairs, doubts=tuple(dict.fromkeys(doubts)))


def without_parts(reading: Reading) -> Reading:
    """Such as the costs and QALYs of one health state, beside each strategy's totals."""
    pairs = reading.pairs
    if len(pairs) < 3:
        return reading
    wholes = [p for p in pairs if "total" in p.effect.marks | p.cost.marks]
    if 1 < len(wholes) < len(pairs) and reading.comparator is None:
        least = min(p.effect.sample.size for p in wholes)
        pairs = [p for p in pairs if p.effect.sample.size > least / 2]
    by_name = {(p.tokens, p.group): p for p in pairs}
    extras: dict[tuple[str, ...], list[tuple[Pair, Pair]]] = {}
    for pair in pairs:
        for start, end in ((a, b) for b in range(len(pair.tokens) + 1) for a in range(b)):
            base = by_name.get((pair.tokens[:start] + pair.tokens[end:], pair.group))
            if base is not None:
                extras.setdefault(pair.tokens[start:end], []).append((pair, base))
    parts = {
        part.effect.column
        for matches in extras.values()
        if len({base.tokens for _, base in matches}) > 1
        and all(
            p.effect.sample.size < 0.9 * base.effect.sample.size
            and p.cost.sample.size < base.cost.sample.size
            for p, base in matches
        )
        for part, _ in matches
    }
    return replace(reading, pairs=[p for p in pairs if p.effect.column not in parts])


def of_one_variant(reading: Reading) -> Reading:
    """Where each strategy comes again for a perspective, a horizon or a scenario, take one."""
    for split in (_by_variant, _by_setting, _by_upper_row):
        sets: dict[str, list[Pair]] = {}
        for pair in reading.pairs:
            title, name = split(pair.name)
            sets.setdefault(title.casefold(), []).append(pair._replace(name=name))
        names = {frozenset(pair.tokens for pair in pairs) for pairs in sets.values()}
        is_crossed = len(sets) > 1 and len(names) == 1
        if not is_crossed or (split is not _by_variant and len(next(iter(names))) < 2):
            continue
        if "" in sets and (
            split is _by_variant or all(re.search("^$|cohort|pop", title) for title in sets)
        ):
            doubt = f"took the plain columns, and not those for {listing(filter(None, sets))}"
            return of_one_variant(replace(reading, pairs=sets[""], doubts=(*reading.doubts, doubt)))
        readings = [
            (
                f"Only {title!r}" if title else "Only the plain columns",
                replace(reading, pairs=pairs),
            )
            for title, pairs in sets.items()
        ]
        raise Ambiguous(
            f"has its outcomes several times over, for {listing(filter(None, sets))}; these may be "
            "versions of one outcome, not strategies.",
            [*readings, ("Each is a strategy of its own", reading)],
        )
    return reading


def _without(name: str, variant: str) -> tuple[str, str]:
    return variant, words.without_tokens(name, variant)


def _by_variant(name: str) -> tuple[str, str]:
    return _without(name, words.variant_in(name))


def _by_setting(name: str) -> tuple[str, str]:
    return _without(name, words.variant_in(name, beside_a_name=True))


def _by_upper_row(name: str) -> tuple[str, str]:
    upper, _, lower = name.rpartition(words.PART)
    return words.shown(upper), lower


def is_like(measure: Measure, others: Sequence[Measure]) -> bool:
    """Whether a column is of the size that another strategy's would be."""
    sizes = [other.sample.size for other in others]
    reach = 2 if measure.meaning.role == "effect" else 10
    return min(sizes) / reach <= measure.sample.size <= max(sizes) * reach


def _is_a_part(measure: Measure, names: set[tuple[str, ...]], chosen: Sequence[Measure]) -> bool:
    """Whether a column has a strategy's name, and is not as large as "Drug plus" would be."""
    sizes = [other.sample.size for other in chosen]
    is_whole = measure.meaning.role == "effect" and min(sizes) <= measure.sample.size <= 1.15 * max(
        sizes
    )
    if (
        is_whole
        and not words.variant_in(measure.meaning.name, beside_a_name=True)
        and measure.tokens not in names
    ):
        return False
    return any(set(name) <= set(words.tokens(words.spaced(measure.header))) for name in names)


def _is_input(measure: Measure) -> bool:
    is_effect_size = measure.meaning.unit == "effect" and measure.tokens in (
        ("treatment",),
        ("trt",),
        ("tx",),
    )
    is_weight = measure.header[:2] in ("u_", "u.") and measure.sample.values.max() <= 1
    return is_effect_size or bool(is_weight) or words.is_input(measure.meaning.name)


def with_leftovers(
    reading: Reading,
    effects: Sequence[Measure],
    costs: Sequence[Measure],
    derived: Sequence[arithmetic.Sample],
) -> Reading:
    """Account for a column that looks like one more strategy's, and has no partner by name."""
    pairs = reading.pairs
    if not pairs[0].tokens:
        return reading
    used = [[pair.effect for pair in pairs], [pair.cost for pair in pairs]]
    names = {pair.tokens for pair in pairs} | {m.tokens for side in used for m in side}
    partnered = {m.tokens for m in effects} & {m.tokens for m in costs} - {()}
    alone = [
        [
            m
            for m in side
            if m.tokens not in partnered
            and not _is_a_part(m, names, chosen)
            and m.marks - {"total", "mean"} == chosen[0].marks - {"total", "mean"}
            and is_like(m, chosen)
            and not _is_input(m)
        ]
        for side, chosen in zip((effects, costs), used, strict=True)
    ]
    first, last = (end(m.column for side in used for m in side) for end in (min, max))
    if not alone[0]:
        alone[1] = [
            m
            for m in alone[1]
            if first < m.column <= last + 1
            and m.tokens
            and m.sample.size > min(c.sample.size for c in used[1]) / 2
        ]
    headers = [m.header for side in alone for m in side]
    if not headers:
        return reading
    if len(alone[0]) == 1 and len(alone[1]) > 1:
        alone[1] = [m for m in alone[1] if first - 2 <= m.column <= last + 2]
    if len(alone[0]) == len(alone[1]) == 1:
        (effect,), (cost,) = alone
        extra = Pair(effect.meaning.name or cost.meaning.name, effect, cost)
        if difference_of(extra, pairs):
            return reading
        has_control = any(_CONTROL.match(words.shown(pair.name)) for pair in pairs)
        named = extra._replace(name=extra.name or ("Intervention" if has_control else "Comparator"))
        doubt = f"took {cost.header!r} and {effect.header!r} for one strategy"
        ordered = sorted([*pairs, named], key=lambda pair: pair.effect.column)
        ordered = ordered if extra.name else [*pairs, named] if has_control else [named, *pairs]
        whole = replace(reading, pairs=ordered, doubts=(*reading.doubts, doubt))
        is_confirmed = any(
            arithmetic.is_net_benefit(d, effect.sample, cost.sample) for d in derived
        )
        is_in_step = effect.column - cost.column == pairs[0].effect.column - pairs[0].cost.column
        if (extra.name or (has_control and len(pairs) == 1)) and (is_confirmed or is_in_step):
            return whole
        options = [("They are one more strategy", whole), ("Leave them out", reading)]
        raise Ambiguous(
            f"{listing(headers)} may be one more strategy.", options[: 1 + (len(pairs) > 1)]
        )
    missing = "cost" if alone[0] else "effect"
    raise Ambiguous(
        f"no {missing} column goes with {listing(m.header for m in alone[0] or alone[1])}.",
        [("Read the other strategies", reading)] * (len(pairs) > 1),
    )


def in_order(
    effects: Sequence[Measure], costs: Sequence[Measure], derived: Sequence[arithmetic.Sample]
) -> Reading | None:
    """As many effects as costs, under other names. Net benefits tell which go together."""
    effects, costs = ([m for m in side if not _is_input(m)] for side in (effects, costs))
    if not 1 < len(effects) == len(costs) <= _MOST_COMPARED or not all(
        is_like(m, effects[:1]) for m in effects
    ):
        return None
    if len({m.tokens for m in effects}) < len(effects) or any(
        words.variant_in(m.meaning.name) for m in costs
    ):
        return None
    partners = [
        [c for c in costs if any(arithmetic.is_net_benefit(d, e.sample, c.sample) for d in derived)]
        for e in effects
    ]
    is_told = all(len(some) == 1 for some in partners)
    chosen = [some[0] for some in partners] if is_told else costs
    pairs = [
        Pair(c.meaning.name if e.meaning.name.isdigit() else e.meaning.name or c.meaning.name, e, c)
        for e, c in zip(effects, chosen, strict=True)
    ]
    shown = "; ".join(" with ".join(map(repr, pair.headers)) for pair in pairs[:4])
    reading = Reading(pairs, None, (f"paired {shown}",), is_last_resort=True)
    is_numbered = any(
        [m.meaning.name for m in side] == [str(at + 1) for at in range(len(side))]
        for side in (effects, costs)
    )
    if is_told or is_numbered:
        return reading
    raise Ambiguous(
        f"no cost column goes with {listing(m.header for m in effects)} by name; the costs are "
        f"{listing(m.header for m in costs)}.",
        [("Pair them in their order", reading)],
    )


def with_base(reading: Reading, increments: Sequence[Pair]) -> Reading:
    """The file's own increments tell which strategy is the comparator."""
    bases = {
        both[1].tokens
        for pair in increments[:_MOST_COMPARED]
        if (both := difference_of(pair, reading.pairs))
    }
    if len(bases) != 1 or reading.pairs[0].tokens in bases:
        return reading
    if _CONTROL.match(words.shown(reading.pairs[0].name)):  # Its increments are back to front.
        return reading
    return replace(
        reading, base=next(at for at, p in enumerate(reading.pairs) if p.tokens in bases)
    )


def explains(
    increments: Sequence[Pair], effects: Sequence[Measure], costs: Sequence[Measure]
) -> bool:
    """Whether increments follow from some totals, if only roughly, as discounted ones would."""
    for role, side in (("effect", effects), ("cost", costs)):
        totals = np.array([m.sample.values for m in side[:_MOST_COMPARED]])
        for sample in (getattr(pair, role).sample for pair in increments[:_MOST_COMPARED]):
            is_short = len(sample.values) < len(totals) + 2 * arithmetic.FEWEST_ROWS
            if is_short or not sample.varies or arithmetic.moves_with(sample, totals, 0.8):
                return True
    return False
