"""Columns of increments, as strategies that are all measured from one comparator."""

import re
from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import measures, strategies, words
from bdcea.readers.detection.pairing import Ambiguous, Pair, Reading

_USUAL_CARE = re.compile(
    r"bsc|soc|tau|placebo|(?:comparator|control)\W*\w?|do nothing|no (?:treatment|intervention)"
    r"|(?:usual|standard(?: of)?|best supportive|current) (?:care|practice)",
    re.IGNORECASE,
)


def over_one_comparator(reading: Reading) -> Reading:
    """B vs A and C vs B add up to C vs A."""
    pairs = strategies.without_parts(replace(reading, comparator="")).pairs
    names = {pair.tokens for pair in pairs}
    against = [pair.effect.meaning.versus for pair in pairs]
    root = next((name for name in against if words.tokens(name) not in names), against[0])
    known: dict[tuple[tuple[str, ...], str], Pair] = {}
    waiting = list(pairs)
    while step := next(
        filter(
            None,
            (
                _reached(pair, root, known)
                for pair in sorted(waiting, key=lambda p: p.effect.meaning.versus != root)
            ),
        ),
        None,
    ):
        source, pair = step
        waiting = [other for other in waiting if other is not source]
        known.setdefault((pair.tokens, pair.group), pair)
    kept = replace(reading, pairs=list(known.values()), comparator=root)
    if waiting:
        raise Ambiguous(
            f"{listing(waiting[0].headers)} and {listing(kept.pairs[0].headers)} are increments "
            "over different comparators.",
            [(f"Only the increments over {root!r}", kept)],
        )
    if any(len(pair.effect.terms) > 1 for pair in kept.pairs):
        return replace(
            kept, doubts=(*kept.doubts, f"added up the increments, so that all are over {root!r}")
        )
    return kept


def _reached(
    pair: Pair, root: str, known: dict[tuple[tuple[str, ...], str], Pair]
) -> tuple[Pair, Pair] | None:
    """A pair, and the strategy that it measures from the root, if one of its two ends is known."""
    versus = pair.effect.meaning.versus
    if words.tokens(versus) == words.tokens(root):
        return pair, pair
    for end, name, sign in ((words.tokens(versus), pair.name, 1), (pair.tokens, versus, -1)):
        if base := known.get((end, pair.group)):
            effect = measures.combined([(base.effect, 1), (pair.effect, sign)])
            return pair, Pair(name, effect, measures.combined([(base.cost, 1), (pair.cost, sign)]))
    return None


def _with_doubt_of_direction(reading: Reading) -> Reading:
    """One intervention's increments over each of its comparators are headed by their names."""
    moved = [p for p in reading.pairs if p.effect.sample.size or p.cost.sample.size]
    usual = [name for p in moved if _USUAL_CARE.fullmatch(name := words.shown(p.name))]
    if not usual or len(moved) < len(reading.pairs):
        return reading
    doubt = (
        f"took the columns under {usual[0]!r} for its own gain over a comparator; if they are an "
        f"intervention's gain over it, the ranking is reversed, so head them 'vs {usual[0]}'"
    )
    return replace(reading, doubts=(*reading.doubts, doubt))


def of_one_analysis(reading: Reading) -> Reading:
    """Increments side by side are often one comparison, under several scenarios or in subgroups."""
    if not reading.is_plural or any(pair.effect.meaning.versus for pair in reading.pairs):
        return reading
    reading = _with_doubt_of_direction(reading)
    first, *others = reading.pairs
    is_priced = first.effect.sample.varies and all(
        arithmetic.is_same(first.effect.sample, p.effect.sample) for p in others
    )
    if not (is_priced or any(words.is_setting(pair.name) for pair in reading.pairs)):
        return reading
    by_name: dict[str, list[Pair]] = {}
    for pair in reading.pairs:
        by_name.setdefault(words.shown(pair.name), []).append(pair._replace(name=""))
    readings = [
        (f"Only {name!r}", replace(reading, pairs=pairs)) for name, pairs in by_name.items()
    ]
    if not first.group:
        grouped = [
            Pair(
                "",
                p.effect._replace(meaning=p.effect.meaning._replace(group=words.shown(p.name))),
                p.cost,
            )
            for p in reading.pairs
        ]
        readings.append(("Each is a group of people", replace(reading, pairs=grouped)))
    raise Ambiguous(
        f"has increments for {listing(by_name)}, which may be versions of one comparison, and not "
        "strategies.",
        [*readings, ("Each is a strategy of its own", reading)],
    )
