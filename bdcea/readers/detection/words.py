"""What a header says: an outcome, a strategy, a group and a variant."""

import re
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from bdcea.readers.detection import vocabulary
from bdcea.readers.detection.vocabulary import END, GAP, JOIN, START
from bdcea.readers.detection.vocabulary import PART as PART

LOOSE, WEAK, PLAIN, GIVEN = range(-1, 3)
"""How surely a header names its outcome: by a letter in its middle, which counts only if another
header bears it out; by a letter or a vague word; by a word; or because the user said so."""

Role = Literal["effect", "cost"]
Given = tuple[tuple[str, str], ...]


class Meaning(NamedTuple):
    role: Role
    unit: str
    """Which of the role's words names it, such as "QALY"."""
    strength: int
    marks: frozenset[str] = frozenset()
    """Any of increment, gain, loss, discounted, undiscounted, total, mean, saving, scaled."""
    name: str = ""
    """What is left of the header: the strategy, and any variant that is not a mark."""
    group: str = ""
    versus: str = ""
    """The comparator, in a header such as "B vs A"."""
    lead: str = ""
    """A letter just before the outcome, as in dCost. It is still part of the name."""
    place: tuple[bool, bool] = (False, False)
    """Whether there are words before the outcome, and after it."""

    @property
    def discounting(self) -> int:
        """1 if discounted, −1 if undiscounted, and 0 if the header does not say."""
        return ("discounted" in self.marks) - ("undiscounted" in self.marks)

    @property
    def signature(self) -> Hashable:
        """Equal for two headers that say the same thing."""
        marks = self.marks - {"total", "mean"}
        return self.unit, marks, tokens(self.name), self.group.casefold(), tokens(self.versus)


def _search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(rf"{START}(?:{pattern}){END}", text, re.IGNORECASE)


def spaced(text: str) -> str:
    """Mark the joins in discCost and avgqaly0."""
    text = text.translate({0xFF08: "(", 0xFF09: ")"})  # Full-width brackets.
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[Δ∆])(?=\w)", JOIN, text)
    text = re.sub(r"(?<=[A-Z\d])vs(?=\x1e[A-Z]|\d)", f"{JOIN}vs", text)
    stem = (
        r"(?!costly|costing|costal|(?-i:Costa )|cost[oe]s?\b)(?:cost|qaly"
        r"|daly)(?:s(?!(?-i:[a-z])))?"
    )
    return re.sub(stem, lambda word: JOIN + word[0] + JOIN, text, flags=re.IGNORECASE)


@lru_cache(maxsize=2**15)
def tokens(name: str) -> tuple[str, ...]:
    """
    >>> tokens("Test+ (5mg)")
    ('test', '+', '5', 'mg')
    """
    return tuple(token.casefold() for token in vocabulary.TOKEN.findall(name))


def without_token(name: str, token: str) -> str:
    """Of "D" and "d" in one name, the small letter goes."""
    matches = [match for match in vocabulary.TOKEN.finditer(name) if match[0].casefold() == token]
    return _cut(name, *min(matches, key=lambda m: m[0] != token).span()) if matches else name


def without_tokens(name: str, part: str) -> str:
    for token in tokens(part):
        name = without_token(name, token)
    return name


def _cut(text: str, start: int, end: int) -> str:
    """A dash beside the part goes with it; one elsewhere, as in "Test-", belongs to a name."""
    before, after = text[:start].rstrip(JOIN), text[end:].lstrip(JOIN)
    if before[-1:] in ("_", ".") and after[:1] == before[-1:]:
        return before + after[1:]
    return f"{before.rstrip(' -–')} {after.lstrip(' -–')}"


@lru_cache(maxsize=2**15)
def shown(name: str) -> str:
    """A name as a strategy's.

    >>> shown(" (Drug (new)),")
    'Drug (new)'
    """
    return " ".join(filter(None, map(_trimmed, name.replace(JOIN, "").split(PART))))


def _trimmed(text: str) -> str:
    text = re.sub(r"[(\[][\s,]*[.]?[)\]]", "", text)
    text = re.sub(" +", " ", text.strip(f" _.:,|/{JOIN}"))
    text = re.sub("^[-–] | [-–]$", "", text)
    inner = text[1:-1]
    wrapped = text[:1] + text[-1:] in ("()", "[]") and not re.match(r"[^(\[]*[)\]]", inner)
    return _trimmed(inner) if wrapped else text


def is_derived(header: str) -> bool:
    """Whether a column is worked out from costs and effects, as an ICER is."""
    return bool(vocabulary.DERIVED.search(spaced(header)))


def is_marker(label: str) -> bool:
    """Whether a label says only that the columns below it are increments, or are discounted."""
    marks, rest = _marks_in(spaced(label))
    filler = {"results", "result", "analysis", "values", "outcomes", "totals"}
    return bool(vocabulary.VERSUS.search(label)) or (bool(marks) and set(tokens(rest)) <= filler)


def _marks_in(name: str) -> tuple[set[str], str]:
    marks = set()
    for mark, pattern in vocabulary.MARKS.items():
        while match := _search(pattern, name):
            marks.add(mark)
            name = _cut(name, *match.span())
    # A short word for an increment may be part of a name, as in "Delta vaccine".
    alone = rf"(?:^|(?<=\x1f)){GAP}(?:{vocabulary.INCREMENT}){GAP}(?=$|\x1f)"
    in_code = (
        rf"^\s*[_.](?:{vocabulary.INCREMENT})(?=[_.\d\x1e])"
        rf"|(?<=[_.\x1e])(?:{vocabulary.INCREMENT})\s*$"
    )
    if match := re.search(f"{alone}|{in_code}", name, re.IGNORECASE):
        marks.add("increment")
        name = _cut(name, *match.span())
    return marks, name


def currency(header: str) -> str | None:
    """
    >>> currency("Cost (USD)"), currency("psa$cost")
    ('$', None)
    """
    match = _search(vocabulary.MONEY, header)
    return None if match is None else sign(match[0])


def sign(money: str) -> str:
    return vocabulary.SIGNS.get(money.upper(), money.upper())


def meaning(parts: tuple[str, ...]) -> Meaning | None:
    """The likeliest reading of a header that stands alone.

    >>> meaning(("Drug A IMD1 discounted cost",))[3:6]
    (frozenset({'discounted'}), 'Drug A', 'IMD1')
    >>> meaning(("inc_QALYs",))[:5]
    ('effect', 'QALY', 1, frozenset({'increment'}), '')
    """
    return next((each for each in meanings(parts) if each.strength > LOOSE), None)


@lru_cache(maxsize=2**15)
def meanings(parts: tuple[str, ...], given: Given = ()) -> tuple[Meaning, ...]:
    """A reading for each word that may be the outcome: "Low cost kit QALYs" has two.

    `given` holds the user's own word for each of effect, cost and loss that has one.
    """
    whole = PART.join(spaced(part[:300]) for part in parts)
    if (
        not (given or vocabulary.ANY_OUTCOME.search(whole))
        or vocabulary.DERIVED.search(whole)
        or vocabulary.ADDRESS.search(whole)
    ):
        return ()
    text = vocabulary.UNIT.sub("", vocabulary.SCALE.sub("", vocabulary.PER.sub("", whole)))
    hits = [*_plain_hits(text, given), *_weak_hits(text)]
    if all(hit.strength == LOOSE for hit in hits):
        hits = _plain_hits(whole, given) + hits
    return tuple(filter(None, (_meaning_at(hit, whole) for hit in hits[:6])))


def _meaning_at(hit: "_Hit", whole: str) -> Meaning | None:
    text, start, end, unit, strength, more = hit
    marks = more | ({"scaled"} if is_scale(vocabulary.PER.sub("", whole)) else set())
    if chain := vocabulary.CHAIN.search(text[:start]):
        start, rest = chain.start(), chain[0]
        for mark, pattern in vocabulary.BEFORE.items():
            while match := _search(pattern, rest):
                marks.add(mark)
                rest = _cut(rest, *match.span())
    for mark, pattern in vocabulary.AFTER.items():
        if after := re.match(rf"{GAP}(?:{pattern}){END}", text[end:], re.IGNORECASE):
            is_averted = mark == "gain" and strength != GIVEN  # A loss averted is a gain.
            marks = (marks - {"loss"} if is_averted else marks) | {mark}
            end += after.end()
    role: Role = "cost" if unit in ("cost", *vocabulary.WEAK_COSTS) else "effect"
    if role == "cost" and (
        vocabulary.SAVING.search(text[start:end]) or vocabulary.AVERTED.search(text)
    ):
        marks = marks - {"gain"} | {"saving"}
        unit = "cost" if unit == "saving" else unit
    if role == "effect" and not strength and currency(whole):
        return None  # A benefit in money.
    stated = re.search(r"[(\[]\W*(QALY|DALY|LY)s?\W*(averted)?[)\]]", whole, re.IGNORECASE)
    if stated and unit in ("effect", "benefit", "e"):
        unit = "life year" if len(stated[1]) == 2 else stated[1].upper()
        strength = max(strength, PLAIN)
        marks |= {"gain"} if stated[2] else set()
    lead = vocabulary.LEAD.search(text[:start])
    place = bool(tokens(text[:start])), bool(tokens(text[end:]))
    outcome = Meaning(
        role, unit, strength, frozenset(marks), lead=lead[1].lower() if lead else "", place=place
    )
    return _named(outcome, _cut(text, start, end))


def _named(outcome: Meaning, rest: str) -> Meaning:
    marks, name = _marks_in(rest)
    versus = ""
    if match := vocabulary.VERSUS.search(name):
        versus, _, below = name[match.end() :].partition(PART)
        name = name[: match.start()]
        if tokens(below) and vocabulary.EACH_COMPARATOR.fullmatch(versus):  # They stand below.
            name, versus, below = re.split(r"[:,]|\b(?:for|[Rr]esults)\b", name)[-1], below, ""
        name += PART + below
        marks.add("increment")
    name, group = strategy_and_group(name)
    name = PART.join(part for part in map(_trimmed, name.split(PART)) if tokens(part))
    return outcome._replace(
        marks=outcome.marks | marks, name=name, group=group, versus=shown(versus)
    )


def outcome_of(title: str, role: Role) -> Meaning:
    """What the name of a sheet or an object says of the one outcome in it."""
    stated = meaning((title.rpartition("$")[2],))
    if stated is None or stated.role != role or not stated.strength:
        return Meaning(role, role, PLAIN)
    return Meaning(role, stated.unit, PLAIN, stated.marks & {"gain", "loss"})


def of_name(header: str, outcome: Meaning) -> Meaning:
    """A header that is only a strategy, in a table that holds one outcome."""
    return _named(outcome, spaced(header))


def strategy_and_group(text: str) -> tuple[str, str]:
    group = vocabulary.GROUP.search(text)
    return (_cut(text, *group.span()), group[0]) if group else (text, "")


class _Hit(NamedTuple):
    text: str
    start: int
    end: int
    unit: str
    strength: int
    marks: set[str]


def _plain_hits(text: str, given: Given) -> list[_Hit]:
    spelled = [
        (role, GAP.join(map(re.escape, tokens(spaced(word)))) + "s?") for role, word in given
    ]
    hits = [
        _Hit(text, *match.span(), unit.replace("loss", "effect"), strength, {unit} & {"loss"})
        for strength, patterns in ((GIVEN, spelled), (PLAIN, vocabulary.OUTCOMES.items()))
        for unit, pattern in patterns
        for match in re.finditer(rf"{START}(?:{pattern}){END}", text, re.IGNORECASE)
    ]

    def rank(hit: _Hit) -> tuple[bool, int, int]:
        """A row of the header that holds only the outcome beats a word in a strategy's name."""
        beside = text[: hit.start].rpartition(PART)[2] + text[hit.end :].partition(PART)[0]
        is_alone = PART in text and not tokens(vocabulary.CHAIN.sub("", beside))
        return is_alone, -hit.start, hit.strength

    return sorted(hits, key=rank, reverse=True)


def _weak_hits(text: str) -> list[_Hit]:
    """A letter counts at the start of a header, or after a dot or an underscore at its end."""
    hits = []
    for unit, word in vocabulary.WEAK_WORDS.items():
        for match in word.finditer(text):
            (start, end), mark = (
                match.span(),
                vocabulary.JOINED.get((match["joined"] or "").lower()),
            )
            is_long = len(match[0]) - len(match["joined"] or "") > 2
            is_last = text[start - 1 : start] in ("_", ".") and not tokens(text[end:])
            strength = (
                WEAK if is_long or is_last or vocabulary.OPENING.search(text[:start]) else LOOSE
            )
            if mark == "d":  # Left in the name, for the other headers to explain.
                split = f"{text[:start]}d{JOIN}{text[start + 1 :]}"
                hits.append(_Hit(split, start + 2, end + 1, unit, strength, set()))
            else:
                hits.append(_Hit(text, start, end, unit, strength, {mark} if mark else set()))
    return sorted(hits, key=lambda hit: -hit.strength)


def name_both_outcomes(headers: Iterable[tuple[str, ...]]) -> bool:
    return len({each.role for each in map(meaning, headers) if each}) == 2


def is_input(name: str) -> bool:
    """Whether what stands beside "cost" or "effect" shows a parameter, as in rr_effect."""
    return bool(vocabulary.INPUT.search(" ".join(tokens(name))))


def is_statistic(label: str) -> bool:
    """Whether a row's label says that it is not a draw."""
    return bool(vocabulary.STATISTIC.search(label))


def variant_in(name: str, *, beside_a_name: bool = False) -> str:
    """The words of a name that tell of a perspective or a statistic, and never of a strategy.

    Some more can be told only where each strategy has them, as a horizon or a scenario can.

    >>> variant_in("Drug A (societal)"), variant_in("A_10y")
    ('societal', '')
    >>> variant_in("A_10y", beside_a_name=True)
    '10y'
    """
    text = name.replace(JOIN, " ")
    match = _search(vocabulary.VARIANT, text) or (
        _search(vocabulary.SETTING, text) if beside_a_name else None
    )
    return "" if match is None else match[0]


def is_mean(label: str) -> bool:
    return bool(re.match(r"\W*(?:mean|average|avg)(?![a-z])", label, re.IGNORECASE))


def is_scale(label: str) -> bool:
    return bool(vocabulary.SCALE.search(label))


def scale(header: str) -> float:
    """What a column's numbers are multiplied by, to give single units for one person.

    >>> scale("Cost (£000)"), scale("Cost, $m"), scale("QALYs per 1,000")
    (1000, 1000000, 0.001)
    """
    per = vocabulary.PER.search(header)
    people = 1 if per is None else int(re.sub(r"\D", "", per[1]) or 10**6)
    stated = vocabulary.SCALE.search(vocabulary.PER.sub("", header))
    word = "" if stated is None else stated[0].casefold()
    times = 1 if not word else 10**9 if "b" in word else 10**6 if "m" in word else 1000
    return times if people == 1 else times / people


def is_setting(name: str) -> bool:
    """Whether a whole name is that of a scenario, a horizon, a price or a subgroup."""
    return bool(vocabulary.WHOLE_SETTING.fullmatch(shown(name)[:60]))
