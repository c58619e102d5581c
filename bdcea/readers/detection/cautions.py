"""Signs and scales that have to be asked about, and doubts about a reading that is taken."""

import re
from collections.abc import Callable
from dataclasses import replace

from bdcea.errors import listing
from bdcea.readers.detection import headers, vocabulary
from bdcea.readers.detection.draft import DraftLayout, Evidence, Pair
from bdcea.readers.detection.headers import ROLES, Role, Wording
from bdcea.readers.detection.series import OutcomeSeries
from bdcea.readers.detection.vocabulary import GIVEN, NEUTRAL

_BY_TITLE = "although their title suggests %s. If it is right, say so with arms="


def _times(draft: DraftLayout, weight: Callable[[Pair, Role], float]) -> DraftLayout:
    pairs = [
        Pair(
            pair.name,
            pair.effect.times(weight(pair, "effect")),
            pair.cost.times(weight(pair, "cost")),
            {name: part.times(weight(pair, "cost")) for name, part in pair.cost_parts.items()},
            pair.other_outcomes if abs(weight(pair, "effect")) == 1 else {},
        )
        for pair in draft.pairs
    ]
    return replace(draft, pairs=pairs)


def _says_less(wording: Wording) -> bool:
    if wording.role == "cost":
        return "fall" in wording.marks
    others = {"averted"} if wording.is_loss else {"shortfall"}
    return bool(wording.marks & {"fall", *others})


def with_signs_and_scales(draft: DraftLayout, evidence: Evidence) -> DraftLayout:
    wordings = {role: w for role in ROLES if (w := getattr(draft, role)).strength < GIVEN}

    def titles(roles: list[Role]) -> str:
        return listing(
            dict.fromkeys(pair.side(role).title for pair in draft.pairs for role in roles)
        )

    if logs := [role for role, wording in wordings.items() if "logarithm" in wording.marks]:
        evidence.answers.to(f"{titles(logs)} seem to be logarithms.", "They are not", is_guess=True)
    if less := [role for role, wording in wordings.items() if _says_less(wording)]:
        question = f"{titles(less)} may count the other way, as a loss or a saving does."
        if not evidence.answers.to(question, "They do", "They do not"):
            draft = _times(draft, lambda _, role: -1 if role in less else 1)

    def scale(pair: Pair, role: Role) -> float:
        is_stated = role in wordings and headers.scale(pair.name) == 1  # Not so "Vit D x1000".
        return headers.scale(pair.side(role).column.text) if is_stated else 1

    scales = {role: {scale(pair, role) for pair in draft.pairs} for role in ROLES}
    if not (scaled := [role for role in ROLES if scales[role] != {1}]):
        return draft
    is_even = len(scales["effect"] | scales["cost"]) == 1
    if is_even and all(vocabulary.PER_PEOPLE.search(title) for title in draft.titles):
        evidence.doubts.append(
            f"{listing(draft.titles, 2)} are for many people, but are read as for one. The ICER is "
            "right; for results in a population, give each column its weight in arms="
        )
        return draft
    question = f"{titles(scaled)} may be in thousands or millions, or for many people."
    answers = "Convert them to single units", "Read them as they stand"
    return draft if evidence.answers.to(question, *answers) else _times(draft, scale)


def on_columns(draft: DraftLayout, every: list[OutcomeSeries]) -> list[str]:
    return [*_on_sizes(draft), *_on_other_costs(draft, every)]


def on_named_scales(draft: DraftLayout) -> list[str]:
    """Naming a column does not say that its header's thousands were seen."""
    titles = [
        measure.title
        for role in ROLES
        if getattr(draft, role).strength == GIVEN
        for pair in draft.pairs
        if headers.scale((measure := pair.side(role)).column.text) != 1 == headers.scale(pair.name)
        and {*measure.weights.values()} <= {1, -1}
    ]
    said = f"read {listing(dict.fromkeys(titles), 2)} in single units; if that is wrong, give each "
    return [said + "column its weight in arms="] * bool(titles)


def _on_sizes(draft: DraftLayout) -> list[str]:
    effect, cost = draft.pairs[0].effect, draft.pairs[0].cost
    if re.fullmatch("(?:day|week|month)s", " ".join(draft.effect.extras)):
        return [f"{effect.title!r} is not in years; give `unit`, and a `wtp` for that unit"]
    if "per person" in draft.effect.marks - draft.cost.marks and cost.sample.size > 1e6:
        return [f"{effect.title!r} is for one person; check that {cost.title!r} is too"]
    if (
        effect.sample.size > 100 * cost.sample.size > 1
        and cost.sample.size < 100 < effect.sample.size
    ):
        return [
            f"{effect.title!r} is far larger than {cost.title!r}; check that they are not swapped"
        ]
    return []


def _on_other_costs(draft: DraftLayout, every: list[OutcomeSeries]) -> list[str]:
    """Such as "Other costs" beside "Total drug costs", or "Net costs" beside "Total costs"."""
    chosen, first, used = draft.cost, draft.pairs[-1], draft.columns
    may_be_partial = bool(chosen.extras) and not first.cost_parts and "total" in chosen.marks
    for other in every if chosen.strength < GIVEN else ():
        wording, ignored = other.wording, NEUTRAL | {"net"}
        is_alike = wording.unit == chosen.unit and wording.marks - ignored == chosen.marks - ignored
        if not is_alike or other.span.column in used or first.name not in other.members:
            continue
        is_large = other.members[first.name].sample.size > first.cost.sample.size / 4
        is_setting = (
            vocabulary.SETTING.fullmatch(other.label) and other.label not in first.cost_parts
        )
        is_rival = (wording.is_gain and not chosen.is_gain) or is_setting
        if may_be_partial or (is_rival and is_large):
            own = (
                draft.pairs[0].cost.title
                if draft.pairs[0].name in other.members
                else first.cost.title
            )
            return [
                f"took {own!r} for the whole cost, and neither added nor preferred "
                f"{other.title!r}; if that is wrong, say so with arms="
            ]
    return []


def on_titles(draft: DraftLayout, titles: dict[Role, str]) -> list[str]:
    """What the name of a file, sheet or block says of its one outcome, and was not acted on."""
    doubts = []
    words = {role: {*headers.words_in(title)} for role, title in titles.items()}
    tags = {role: {word.tag for word in own} for role, own in words.items()}
    for role, other in (ROLES, ROLES[::-1]):
        wording, own = getattr(draft, role), tags[role] - tags[other]
        less = (
            {"fall", "loss", "shortfall", "DALY"}
            if role == "effect"
            else {"fall", "averted", "saving"}
        )
        is_turned = own & less and not (role == "effect" and own & {"averted", "saving"})
        if is_turned and not (wording.is_loss or wording.is_saving or wording.strength == GIVEN):
            doubts.append(f"read the {role}s as they stand, {_BY_TITLE % 'the other sign'}")
        if headers.scale(titles[role]) not in (1, headers.scale(titles[other])):
            doubts.append(f"read the {role}s in single units, {_BY_TITLE % 'a scale'}")
    has_zeros = not all(pair.effect.sample.size or pair.cost.sample.size for pair in draft.pairs)
    are_rivals = len(draft.pairs) > 1 and draft.comparator is None and not has_zeros
    if are_rivals and any(
        word.tag == "increment" and len(word.key) > 1 for word in words["effect"]
    ):
        doubts.append(f"compared the columns with each other, {_BY_TITLE % 'increments'}")
    return doubts
