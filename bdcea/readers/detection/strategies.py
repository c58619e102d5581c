"""Which of the pairs of columns in a wide table are strategies."""

from collections.abc import Sequence

import numpy as np

from bdcea.errors import listing
from bdcea.inputs import arithmetic, differences
from bdcea.readers.detection import names, versions, vocabulary
from bdcea.readers.detection.columns import HeadedColumn
from bdcea.readers.detection.draft import Evidence
from bdcea.readers.detection.names import Name, Pairing
from bdcea.readers.detection.vocabulary import DIFFERENCE, DISCOUNTING, GIVEN, NEUTRAL

_OF_WORDING = NEUTRAL | DISCOUNTING | DIFFERENCE | {"net", "gain", "scale"}


def named_in(pairing: Pairing, evidence: Evidence) -> list[Name]:
    """Empty if the headers name none, as those of one comparison's increments do not."""
    listed = pairing.names or _in_order(pairing, evidence)
    has_others = len(evidence.columns) > 2 * len(listed)
    if pairing.may_be_inputs and (has_others or pairing.effect.unit == "u"):
        titles = listing(title for name in listed for title in name.titles)
        question = f"{titles} may be the model's inputs, and not its outcomes."
        evidence.answers.to(question, "They are outcomes", is_guess=True)
    for name in (name for name in pairing.names if name.effect.key != name.cost.key):
        evidence.doubts.append("took {1!r} and {0!r} for one strategy".format(*name.titles))
    listed = names.without_wording(listed)
    wording = listed[0].effect.wording or pairing.effect
    is_increment = wording.is_increment or wording.is_gain or evidence.says_increments
    is_increment |= "d" in wording.marks and not arithmetic.are_totals(listed[0].samples[0])
    if not is_increment:
        listed = _without_differences(_without_inputs(listed, evidence), evidence)
    listed = names.without_wording(versions.one_of(listed, evidence))
    if not is_increment:
        listed = _without_differences(listed, evidence)
    if _are_wording(listed):
        return []
    listed = _with_plain_pair(listed, is_increment, evidence)
    if len(listed) > 1 and not evidence.are_strategies:
        listed = _as_asked(listed, is_increment, pairing.effect.strength == GIVEN, evidence)
    return listed if any(name.text for name in listed) else []


def _pass_over(dropped: Sequence[Name], listed: list[Name], evidence: Evidence) -> list[Name]:
    evidence.passed_over |= {span.column for name in dropped for span in (name.effect, name.cost)}
    return [name for name in listed if name not in dropped]


def net_benefit_fits(effect: HeadedColumn, cost: HeadedColumn, evidence: Evidence) -> bool:
    """Whether some column is the net benefit of these two."""
    return any(
        arithmetic.is_net_benefit(column.sample(), effect.sample(), cost.sample())
        for column in derived_columns(evidence)
    )


def derived_columns(evidence: Evidence) -> list[HeadedColumn]:
    """Those that may be net benefits or ratios: any that are named so, or else the last others."""
    others = [column for column in evidence.columns if not column.wording]
    named = [column for column in others if column.tags & {"ratio", "net benefit"}]
    return (named or others[::-1])[:40]


def _in_order(pairing: Pairing, evidence: Evidence) -> list[Name]:
    """As many effects as costs, under other names. Net benefits tell which go together."""
    effects, costs = pairing.unmatched
    partners = [
        [c for c in costs if net_benefit_fits(e.column, c.column, evidence)] for e in effects
    ]
    is_told = all(len(some) == 1 for some in partners)
    listed = [
        Name(effect, cost, cost.text if effect.text.isdigit() else effect.text)
        for effect, cost in zip(
            effects, [some[0] for some in partners] if is_told else costs, strict=True
        )
    ]
    counted = [str(at + 1) for at in range(len(listed))]
    if not (is_told or counted in ([span.text for span in side] for side in (effects, costs))):
        evidence.answers.to(
            f"no cost column goes with {listing(span.column.title for span in effects)} by name; "
            f"the costs are {listing(span.column.title for span in costs)}.",
            "Pair them in their order",
            is_guess=True,
        )
    shown = "; ".join(" with ".join(map(repr, name.titles)) for name in listed[:4])
    (evidence.notes if is_told else evidence.doubts).append(f"paired {shown}")
    return listed


def _without_inputs(listed: list[Name], evidence: Evidence) -> list[Name]:
    """Such as the standard deviations sigma_e and sigma_c, beside a model's means."""
    worded = [n for n in listed if vocabulary.INPUT.fullmatch(" ".join(w.key for w in n.words))]
    others = [name.size for name in listed if name not in worded]
    dropped = [name for name in worded if name.size < min(others, default=0) / 4]
    return _pass_over(dropped, listed, evidence)


def _without_differences(listed: list[Name], evidence: Evidence) -> list[Name]:
    """One that is only headed as a difference goes too, and is later set against the totals."""
    if not 1 < len(listed) <= arithmetic.MOST_COMPARED:
        return listed
    sides = [np.array([name.samples[side].values for name in listed]) for side in (0, 1)]
    texts = [name.shown or "difference" for name in listed]
    dropped = [listed[at] for at in differences.review(texts, sides).dropped]
    marked = [
        name
        for name in listed
        if any(
            w.tag in DIFFERENCE or name.effect.column.text[w.start : w.end] == "d"
            for w in name.words
        )
    ]
    known = {word.key for name in listed if name not in marked for word in name.words}
    headed = [
        name for name in marked if all(w.tag in _OF_WORDING or w.key in known for w in name.words)
    ]
    totals = [name.size for name in listed if name not in (*headed, *dropped)]
    dropped += [name for name in headed if totals and name.size < min(totals) / 2]
    if dropped and len(listed) - len({*dropped}) < 2:  # One strategy's totals, and the increments.
        is_told = any(name in marked for name in dropped)
        return [] if is_told and _is_increment(dropped[0], listed) else listed
    evidence.notes += [differences.left_out(name.shown) for name in dropped[:3] if name.shown]
    return _pass_over(dropped, listed, evidence)


def _is_increment(name: Name, listed: list[Name]) -> bool:
    """Whether a name leaves no doubt, as "Incremental" does. "Change" may be a strategy."""
    is_plain = any(w.tag in ("increment", "versus") and w.key != "delta" for w in name.words)
    return is_plain or any(arithmetic.are_totals(other.samples[0]) for other in listed)


def _are_wording(listed: list[Name]) -> bool:
    """Whether what varies only tells versions of one pair apart, as "discounted" and "total" do."""
    tags = [{word.tag for word in name.words} for name in listed]
    if not all(own <= _OF_WORDING for own in tags):
        return False
    if len(listed) < 2 or not all(tags):
        return True
    ranked = sorted(listed, key=lambda name: name.size)
    has_twins = names.is_discounted(ranked[0].samples[0], ranked[-1].samples[0])
    has_twins &= names.is_discounted(ranked[0].samples[1], ranked[-1].samples[1])
    has_twins &= any(own & {"discounted", "undiscounted"} for own in tags)
    are_increments = all("increment" in own for own in tags)
    return has_twins or (are_increments and not arithmetic.are_totals(ranked[0].samples[0]))


def _with_plain_pair(listed: list[Name], is_increment: bool, evidence: Evidence) -> list[Name]:
    """A pair with no name may be the total of the named ones, an input, or one more strategy."""
    plain = next((name for name in listed if not name.text), None)
    named = [name for name in listed if name is not plain]
    if plain is None or not named:
        return listed
    is_confirmed = [_is_confirmed(name, evidence) for name in (plain, *named)]
    is_whole = names.is_sum(plain, named) or (is_confirmed[0] and not any(is_confirmed[1:]))
    is_larger = not is_increment and all(name.size < plain.size / 2 for name in named)
    if is_whole or is_larger or all(vocabulary.SPREAD.fullmatch(name.text) for name in named):
        return _pass_over(named, listed, evidence)
    if len(named) > 1 and not is_increment and all(plain.size < name.size / 2 for name in named):
        return _pass_over([plain], listed, evidence)
    has_control = any(vocabulary.USUAL_CARE.fullmatch(name.text) for name in named)
    plain_named = Name(plain.effect, plain.cost, "Intervention" if has_control else "Comparator")
    every = [*named, plain_named] if has_control else [plain_named, *named]
    if has_control and len(named) == 1 and not is_increment:
        evidence.notes.append(f"took {listing(plain.titles)} for the intervention")
        return every
    options = {"Only the plain columns": [plain], "Each pair is a strategy": every}
    if len(named) > 1 or is_increment:
        options["Only the others"] = named
    question = (
        f"has {listing(plain.titles)} beside {listing((t for n in named for t in n.titles), 4)}, "
        "which may be other strategies, or versions or parts of one outcome."
    )
    kept = evidence.answers.among(question, options)
    _pass_over([n for n in listed if all(n.effect != k.effect for k in kept)], listed, evidence)
    return kept


def _is_confirmed(name: Name, evidence: Evidence) -> bool:
    """Whether the file's own ICER is that of a pair."""
    effect, cost = name.samples
    ratios = (column for column in evidence.columns if "ratio" in column.tags)
    return any(
        arithmetic.is_ratio(column.sample(), cost.values, effect.values) for column in ratios
    )


def _as_asked(
    listed: list[Name], is_increment: bool, is_given: bool, evidence: Evidence
) -> list[Name]:
    """Ask about names that may be perspectives, parts of a total or pieces of one model."""
    texts = listing(name.shown for name in listed)
    each = "Each is a strategy of its own"
    if listed[0].effect.column.is_repeat and all(len(name.words) == 2 for name in listed):
        question = f"{listing(listed[0].titles)} repeat, and no header names a strategy."
        evidence.answers.to(question, "Each pair of columns is a strategy")
        return [Name(n.effect, n.cost, f"Strategy {at}") for at, n in enumerate(listed, 1)]
    whole = next(
        (name for name in listed[: arithmetic.MOST_COMPARED] if names.is_sum(name, listed)), None
    )
    is_total = whole is not None and all(word.tag in NEUTRAL for word in whole.words)
    if whole is not None and is_total:
        evidence.notes.append(f"took {listing(whole.titles)} for the total of the others")
        _pass_over([name for name in listed if name is not whole], listed, evidence)
        return [Name(whole.effect, whole.cost, "")]
    if whole is not None and not is_increment and all(name.size for name in listed):
        parts = [listed[at] for at in names.parts_among(whole.samples, [n.samples for n in listed])]
        shown = listing(name.shown for name in parts)
        question = f"{shown} add up to {whole.shown!r}, so may be parts of a total, not strategies."
        if not evidence.answers.to(question, "Leave the parts out", each):
            return _pass_over(parts, listed, evidence)
    elif all(vocabulary.OF_ONE_STRATEGY.fullmatch(name.shown) for name in listed):
        question = (
            f"has outcomes for {texts}; these may be versions of one outcome, not strategies."
        )
        answer = evidence.answers.to(
            question, *(f"Only {name.shown!r}" for name in listed[:5]), each
        )
        if answer < len(listed[:5]):
            _pass_over([name for name in listed if name is not listed[answer]], listed, evidence)
            return [Name(listed[answer].effect, listed[answer].cost, "")]
    elif not (is_increment or is_given) and (reason := _unlike_strategies(listed, evidence)):
        large = [name for name in listed if name.size > max(n.size for n in listed) / 1.5]
        small = [name for name in listed if name not in large]
        has_two_sizes = len(large) > 1 and all(n.size < large[0].size / 3 for n in small) and small
        answers = [f"Only {listing(name.shown for name in large)} are strategies"] * bool(
            has_two_sizes
        )
        question = (
            f"{texts} may be the model's inputs or parts of a total, not strategies: {reason}."
        )
        if evidence.answers.to(question, *answers, each) < len(answers):
            return _pass_over(small, listed, evidence)
    return listed


def _unlike_strategies(listed: list[Name], evidence: Evidence) -> str:
    """Strategies are for the same people, so their total effects are of one size."""
    wording = listed[0].effect.wording
    assert wording is not None
    if wording.is_loss or wording.unit == "DALY" or any(_is_difference_named(n) for n in listed):
        return ""
    means = np.array([name.samples[0].values.mean() for name in listed])
    if means[0] > 0 and means.min() >= 0 and means.max() > 4 * means[means > 0].min():
        return f"their effects run from {means[means > 0].min():.3g} to {means.max():.3g}"
    keys = {name.effect.key for name in listed}
    counts = {
        span.key: column.sample().size
        for column in evidence.columns
        if "count" in column.tags
        for span in names.spans_in(column)
        if span.key in keys and {word.tag for word in span.around} <= {"count", "filler"}
    }
    if len(counts) == len(keys) and max(counts.values()) > 2 * min(counts.values()):
        return "each has its own count of people"
    pieces = [
        vocabulary.PIECE_OF_A_MODEL.fullmatch(word.key) for word in listed[0].effect.column.words
    ]
    is_numbered = all(name.words and name.words[-1].key.isdigit() for name in listed)
    return "they are numbered as a model's nodes or states" * (any(pieces) and is_numbered)


def _is_difference_named(name: Name) -> bool:
    return any(word.tag == "versus" for word in name.words)
