"""Names that come several times over, as "A", "B", "A discounted" and "B discounted" do.

Words that every strategy has in turn mark a version: discounted, a part, a perspective. The numbers
have to bear that out, since a factorial design's strategies are crossed as well.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.errors import listing
from bdcea.inputs import arithmetic
from bdcea.readers.detection import headers, names, vocabulary
from bdcea.readers.detection.draft import Evidence
from bdcea.readers.detection.headers import ROW_BREAK
from bdcea.readers.detection.names import Name, Span
from bdcea.readers.detection.vocabulary import DIFFERENCE, DISCOUNTING, NEUTRAL

_MOST_NAMES, _MOST_TRIED, _MOST_OFFERED = 200, 30, 5


class Version(NamedTuple):
    words: Span
    """Those that mark it, in its first name."""
    is_a_row: bool
    """Whether they have a row of the header to themselves."""
    names: list[Name]
    """Without those words."""

    @property
    def title(self) -> str:
        return self.words.text.replace(ROW_BREAK, " ")

    @property
    def tags(self) -> set[str]:
        return {word.tag for word in self.words.words}

    @property
    def is_explained(self) -> bool:
        return self.tags <= NEUTRAL | DISCOUNTING

    def sizes(self, side: int) -> FloatArray:
        return np.array([name.samples[side].size for name in self.names])


def one_of(listed: list[Name], evidence: Evidence) -> list[Name]:
    """The names of the version that is meant; all of them, if there are no versions."""
    crossings = _crossings(listed) if 3 < len(listed) <= _MOST_NAMES else ()
    for versions in sorted(crossings, key=lambda own: not any(v.tags & DISCOUNTING for v in own)):
        chosen = _chosen(versions, evidence)
        if evidence.are_strategies:
            break
        if chosen:
            kept = {name.effect.column for name in chosen.names}
            for name in (name for name in listed if name.effect.column not in kept):
                evidence.passed_over |= {name.effect.column, name.cost.column}
            return one_of(chosen.names, evidence)
    return listed


def _crossings(listed: list[Name]) -> Iterator[list[Version]]:
    """Each way to see the names as some strategies × some versions, with most strategies first."""
    by_words: dict[str, dict[str, tuple[Name, int, int]]] = {}
    for name in listed:
        words, count = name.words, len(name.words)
        for start, end in [(0, 0), *((a, b) for b in range(count + 1) for a in range(b))]:
            rest = headers.key_of(words[:start] + words[end:])
            by_words.setdefault(headers.key_of(words[start:end]), {})[rest] = name, start, end
    seen = dict.fromkeys(frozenset(own) for key, own in by_words.items() if key and len(own) > 1)
    for strategies in sorted(seen, key=len, reverse=True)[:_MOST_TRIED]:
        crossed = [own for own in by_words.values() if strategies <= own.keys()]
        order = [key for key in crossed[-1] if key in strategies]
        versions = [_version([own[key] for key in order]) for own in crossed]
        covered = [name.effect.column for version in versions for name in version.names]
        smallest = max(version.sizes(0).min() for version in versions)
        others = [name for name in listed if name.effect.column not in covered]
        is_whole = len({*covered}) == len(covered) and all(n.size < smallest / 2 for n in others)
        if len(versions) > 1 and is_whole:
            yield sorted(versions, key=lambda version: version.names[0].effect.column.position)


def _version(cut: list[tuple[Name, int, int]]) -> Version:
    """Words at one end of every name become wording. Any others are only left out of its text."""
    first, start, end = cut[0]
    words = Span(first.effect.column, first.effect.start + start, first.effect.start + end)
    rows = {headers.key_of(headers.words_in(row)) for row in first.text.split(ROW_BREAK)}
    if all(low == 0 for _, low, _ in cut):
        rest = [name.narrowed(high, 0) for name, _, high in cut]
    elif all(high == len(name.words) for name, _, high in cut):
        rest = [name.narrowed(0, high - low) for name, low, high in cut]
    else:
        rest = [replace(name, text=_text_without(name, low, high)) for name, low, high in cut]
    return Version(words, len(rows) > 1 and words.key in rows, rest)


def _text_without(name: Name, start: int, end: int) -> str:
    before, after = name.narrowed(0, len(name.words) - start), name.narrowed(end, 0)
    return f"{before.text} {after.text}".strip()


def _chosen(versions: list[Version], evidence: Evidence) -> Version | None:
    """None if nothing shows that they are versions."""
    left = [v for v in versions if not any(_is_beside(v, other) for other in versions)]
    parts = [v for v in left if any(_is_part(v, whole, left) for whole in left)]
    left = [v for v in left if not any(v is part for part in parts)]
    if len(left) > 1 and all(version.is_explained for version in left):
        left = _discounted(left, evidence)
    if len(left) > 1 and not _are_versions(left):
        return None
    plain = [version for version in left if not version.title]
    others = [version.title for version in left if version.title]
    if plain and others and all(map(vocabulary.PERSPECTIVE.fullmatch, others)):
        evidence.doubts.append(f"took the plain columns, and not those for {listing(others)}")
        left = plain
    if len(left) > 1:
        shown = left[:_MOST_OFFERED]
        answer = evidence.answers.to(
            f"has its outcomes several times over, for {listing(others)}; these may be versions of "
            "one outcome, not strategies.",
            *(f"Only {v.title!r}" if v.title else "Only the plain columns" for v in shown),
            "Each is a strategy of its own",
        )
        evidence.are_strategies, left = answer == len(shown), shown[answer:][:1]
    if left and parts:
        large = [v for v in parts if (v.sizes(0) > 0.7 * left[0].sizes(0)).all()]
        is_sure = not large or len(large) < len(parts)
        said = f"took the columns for {listing(v.title for v in parts)} for parts of the totals"
        (evidence.notes if is_sure else evidence.doubts).append(said)
    return left[0] if left else None


def _is_beside(version: Version, other: Version) -> bool:
    """Whether a version is only the increments, the means or the spread of another."""
    if version is other or not other.is_explained:
        return False
    is_smaller = bool((version.sizes(0) < other.sizes(0) / 2).all())
    is_fixed = [not any(name.samples[0].varies for name in v.names) for v in (version, other)]
    is_statistic = bool(vocabulary.SPREAD.fullmatch(version.title))
    is_difference = bool(version.tags & DIFFERENCE) or version.tags == {"d"}
    return (is_smaller and (is_difference or is_statistic)) or (
        is_fixed == [True, False] and (is_statistic or "mean" in version.tags)
    )


def _is_part(part: Version, whole: Version, versions: list[Version]) -> bool:
    if part is whole or not (part.sizes(0) < 0.9 * whole.sizes(0)).all():
        return False
    if _add_up(whole, versions):
        return not part.is_explained or not whole.is_explained
    is_a_setting = part.is_a_row or vocabulary.SETTING.fullmatch(part.title)
    is_cheaper = bool((part.sizes(1) < whole.sizes(1)).all())
    return whole.is_explained and not (part.is_explained or is_a_setting) and is_cheaper


def _add_up(whole: Version, versions: list[Version]) -> bool:
    return all(
        names.is_sum(name, [version.names[at] for version in versions])
        for at, name in enumerate(whole.names[:3])
    )


def _discounted(versions: list[Version], evidence: Evidence) -> list[Version]:
    """The discounted one. A short mark, such as "d" or "3.5%", counts only if the numbers agree."""

    def rank(version: Version) -> int:
        return -1 if "undiscounted" in version.tags else bool(version.tags & DISCOUNTING)

    def is_lower(first: Version, second: Version) -> bool:
        both = zip(first.names, second.names, strict=True)
        return all(names.is_discounted(low.samples[0], high.samples[0]) for low, high in both)

    top = max(map(rank, versions))
    best, rest = ([v for v in versions if (rank(v) == top) == is_top] for is_top in (True, False))
    if len(best) > 1 or not rest:
        return best
    if not is_lower(best[0], rest[0]):
        if not {"discounted", "undiscounted"} & (best[0].tags | rest[0].tags):
            return versions
        question = f"{listing(best[0].names[0].titles)} do not look like the others, discounted."
        options = {"The others": rest[:1], "As the headers have them": best}
        return evidence.answers.among(question, options)
    passed = listing((title for name in rest[0].names for title in name.titles), 4)
    evidence.notes.append(f"took the discounted totals, and not the undiscounted {passed}")
    return best


def _are_versions(versions: list[Version]) -> bool:
    """Whether the words, the header's rows or the numbers suggest versions, and not strategies."""
    titles = [version.title for version in versions if version.title]
    patterns = vocabulary.SETTING, vocabulary.SPREAD
    is_worded = all(any(pattern.fullmatch(title) for pattern in patterns) for title in titles)
    is_worded |= any(
        version.tags & {"discounted", "undiscounted", "increment"} for version in versions
    )
    first, second = versions[:2]
    has_same_effects = all(
        a.samples[0].varies and arithmetic.is_same(a.samples[0], b.samples[0])
        for a, b in zip(first.names, second.names, strict=True)
    ) and not arithmetic.is_same(first.names[0].samples[0], first.names[1].samples[0])
    sizes = np.array([version.sizes(0) for version in versions])
    levels = sizes.mean(axis=1)
    is_apart = (
        levels.max() > 1.3 * levels.min() and (sizes.max(axis=1) < 1.1 * sizes.min(axis=1)).all()
    )
    is_upper = all(
        version.is_a_row and version.words.start == 0 for version in versions if version.title
    )
    return bool(is_worded or has_same_effects or is_apart or is_upper)
