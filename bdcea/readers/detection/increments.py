"""Increments, as strategies that are all measured from one comparator."""

import re
from dataclasses import replace

from bdcea.errors import listing
from bdcea.inputs import arithmetic, labels
from bdcea.readers.detection import headers, vocabulary
from bdcea.readers.detection.draft import DraftLayout, Evidence, Pair, total
from bdcea.readers.detection.vocabulary import DIFFERENCE

_EACH_COMPARATOR = re.compile(
    r"\W*(?:each \w+|(?:all |the |other )*(?:comparators|others|alternatives|treatments))\W*", re.I
)
_MOST_OFFERED = 5


def in_names(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """Totals, unless every name says that it is an increment. That is asked, or borne out."""
    worded = [headers.words_in(pair.name) for pair in draft.pairs]
    effects = [sample for sample in draft.samples("effect") if sample.size]
    are_totals = all(map(arithmetic.are_totals, effects))
    if draft.comparator is not None:
        words, first = draft.pairs[0].effect.column.words, draft.pairs[0]
        marks = [at for at, word in enumerate(words) if word.tag in DIFFERENCE]
        is_in_doubt = are_totals and len(draft.pairs) > 1 and not evidence.strategies
        is_in_doubt &= bool(marks) and not _leads(first, marks[0])
        if not is_in_doubt:
            return draft
    elif all(_versus(pair.name)[1] for pair in draft.pairs):
        are_regimens = are_totals and all("minus" in pair.name.casefold() for pair in draft.pairs)
        return draft if are_regimens else replace(draft, comparator="")
    else:
        tags = [{word.tag for word in words if word.key != "i"} for words in worded]
        is_plain = all(
            any(w.tag == "increment" and w.key not in ("delta", "i") for w in own) for own in worded
        )
        are_steady = all(abs(s.values.mean()) > 5 * s.values.std() for s in effects)
        if not (is_plain or (all(own & {*DIFFERENCE, "gain"} for own in tags) and not are_steady)):
            return draft
    question = f"{listing(draft.titles, 4)} may be each strategy's totals, or its increments."
    answer = evidence.answers.to(
        question, "They are totals", "They are increments over a comparator"
    )
    return replace(draft, comparator="" if answer else None)


def _leads(pair: Pair, mark: int) -> bool:
    """Whether a word for an increment has a row to itself, or stands on the outcome's far side."""
    column = pair.effect.column
    word, name = column.words[mark], column.text.find(pair.name.split(" ")[0])
    outcome = next((w.start for w in column.words if w.tag in vocabulary.EFFECTS), 0)
    between = column.text[min(word.start, name) : max(word.start, name)]
    return headers.ROW_BREAK in between or min(word.start, name) < outcome < max(word.start, name)


def _versus(name: str) -> tuple[str, str]:
    """A strategy and what it is measured from, which is empty if its name does not say.

    >>> _versus("B_vs_A"), _versus("Results for New versus each comparator Usual"), _versus("B")
    (('B', 'A'), ('New', 'Usual'), ('B', ''))
    """
    word = next((w for w in headers.words_in(name) if w.tag == "versus" or w.key == "v"), None)
    if word is None or (word.key == "v" and " v " not in name):
        return name, ""
    own, other = name[: word.start], name[word.end :]
    if (each := _EACH_COMPARATOR.match(other)) or other.startswith(":"):
        own, other = (
            re.split(r"[:,]|\b(?:for|[Rr]esults)\b", own)[-1],
            other[each.end() if each else 0 :],
        )
    return headers.trimmed(own), headers.trimmed(other)


def over_one_comparator(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """B vs A and C vs B add up to C vs A."""
    split = [_versus(pair.name) for pair in draft.pairs]
    if not any(other for _, other in split):
        return _of_one_analysis(draft, evidence)
    strategies = {labels.key(own) for own, _ in split}
    root = next((other for _, other in split if labels.key(other) not in strategies), split[0][1])
    known: dict[str, Pair] = {}
    waiting = sorted(zip(split, draft.pairs, strict=True), key=lambda each: each[0][1] != root)
    while step := next(
        ((at, p) for at, each in enumerate(waiting) if (p := _reached(*each, root, known))), None
    ):
        del waiting[step[0]]
        known.setdefault(labels.key(step[1].name), step[1])
    pairs = [pair for key, pair in known.items() if key != labels.key(root)]
    if waiting:
        evidence.answers.to(
            f"{listing(waiting[0][1].titles)} and {listing(pairs[0].titles)} are increments over "
            "different comparators.",
            f"Only the increments over {root!r}",
        )
    if any(len(pair.effect.weights) > 1 for pair in pairs):
        evidence.notes.append(f"added up the increments, so that all are over {root!r}")
    evidence.passed_over |= draft.columns
    return replace(draft, pairs=pairs, comparator=root)


def _reached(ends: tuple[str, str], pair: Pair, root: str, known: dict[str, Pair]) -> Pair | None:
    """A strategy as measured from the root, if one of a pair's two ends is known."""
    if labels.key(ends[1]) == labels.key(root):
        return pair._replace(name=ends[0])
    for start, name, sign in ((ends[1], ends[0], 1), (ends[0], ends[1], -1)):
        if base := known.get(labels.key(start)):
            effect = total([(base.effect, 1), (pair.effect, sign)])
            return Pair(name, effect, total([(base.cost, 1), (pair.cost, sign)]))
    return None


def _of_one_analysis(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    """Increments side by side are often one comparison, under several scenarios or in subgroups."""
    first, *others = draft.pairs
    if not others:
        return draft
    usual = [pair.name for pair in draft.pairs if vocabulary.USUAL_CARE.fullmatch(pair.name)]
    if usual and all(pair.effect.sample.size or pair.cost.sample.size for pair in draft.pairs):
        evidence.doubts.append(
            f"took the columns under {usual[0]!r} for its own gain over a comparator; if they are "
            f"an intervention's gain over it, the ranking is reversed: head them 'vs {usual[0]}'"
        )
    effect = first.effect.sample
    is_priced = effect.varies and all(arithmetic.is_same(effect, p.effect.sample) for p in others)
    if not (is_priced or any(vocabulary.SETTING.fullmatch(pair.name) for pair in draft.pairs)):
        return draft
    shown = draft.pairs[:_MOST_OFFERED]
    answer = evidence.answers.to(
        f"has increments for {listing(pair.name for pair in draft.pairs)}, which may be versions "
        "of one comparison, and not strategies.",
        *(f"Only {pair.name!r}" for pair in shown),
        "Each is a strategy of its own",
        *["Each is a group of people"] * ("" in first.effect.column.positions),
    )
    evidence.passed_over |= draft.columns
    if answer < len(shown):
        return replace(draft, pairs=[shown[answer]._replace(name="")])
    return replace(draft, are_groups=answer > len(shown))
