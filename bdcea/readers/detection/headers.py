"""A header as words, and what its wording says of the outcome under it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from bdcea.readers.detection import vocabulary
from bdcea.readers.detection.vocabulary import COSTS, EFFECTS, GIVEN, OUTCOMES, PLAIN, VAGUE

Role = Literal["effect", "cost"]
ROLES: tuple[Role, Role] = ("effect", "cost")
ROW_BREAK = "\x1f"
"""What stands between the rows of a header."""

_PIECE = re.compile(r"[^\W\d_Δ]+|\d+(?:\.\d+)?|[+<>≤≥=%&/£$€¥₹Δ∆]|(?<=\w)[-−](?![^\s)\]_\x1f])")
_ADDRESS = re.compile(r"\$[A-Z]{1,3}\$\d")
_TAGGED_BY_PATTERN = {
    "money": (vocabulary.MONEY, vocabulary.PRICE_YEAR),
    "rate": (vocabulary.RATE,),
    "scale": (vocabulary.SCALE, vocabulary.PER_PEOPLE),
}
_PRECEDENCE = list(OUTCOMES)
_MOST_WORDS = 60


class Word(NamedTuple):
    key: str
    tag: str
    """What it may mean, from the vocabulary; empty for any other word."""
    start: int
    end: int


Words = tuple[Word, ...]


class Wording(NamedTuple):
    """What a header says, apart from any strategy's name."""

    role: Role
    unit: str
    """The tag of the word for the outcome, such as "QALY"."""
    strength: int
    marks: frozenset[str] = frozenset()
    """The tags of its other words. A word for a loss counts only after the outcome."""
    extras: tuple[str, ...] = ()
    """The words that the vocabulary does not explain, such as those of a part of the cost."""

    @property
    def discounting(self) -> int:
        """1 if discounted, −1 if undiscounted, and 0 if the header does not say."""
        if "undiscounted" in self.marks:
            return -1
        return int(bool(self.marks & {"discounted", "discount", "rate"}))

    @property
    def is_increment(self) -> bool:
        return bool(self.marks & vocabulary.DIFFERENCE)

    @property
    def is_gain(self) -> bool:
        """Whether it is worded as a gain, which may be an increment or a strategy's total."""
        return bool(self.marks & {"gain", "net", "averted", "saving"})

    @property
    def is_saving(self) -> bool:
        return self.role == "cost" and bool(self.marks & {"averted", "saving"})

    @property
    def is_loss(self) -> bool:
        return self.role == "effect" and "loss" in self.marks

    def marked(self, *marks: str) -> "Wording":
        return self._replace(marks=self.marks | {*marks})


def text_of(header: Iterable[str]) -> str:
    brackets = {0xFF08: "(", 0xFF09: ")"}  # Full-width ones.
    return ROW_BREAK.join(row[:300] for row in header).translate(brackets)


@lru_cache(maxsize=2**15)
def words_in(text: str) -> Words:
    """
    >>> [(word.key, word.tag) for word in words_in("TotDiscLifeYears_B")]
    [('tot', 'total'), ('disc', 'discounted'), ('lifeyears', 'life year'), ('b', '')]
    """
    spans = [
        (piece.start() + start, piece.start() + end)
        for piece in _PIECE.finditer(text)
        for start, end in pairwise(_joins(piece[0]))
    ][:_MOST_WORDS]
    keys = [text[start:end].casefold() for start, end in spans]
    patterned = [
        (*match.span(), tag)
        for tag, patterns in _TAGGED_BY_PATTERN.items()
        for pattern in patterns
        for match in pattern.finditer(text)
    ]
    words: list[Word] = []
    at = 0
    while at < len(spans):
        size, tag = next(_phrases(text, spans[at:], keys[at:]), (1, ""))
        start, end = spans[at][0], spans[at + size - 1][1]
        tag = next((t for low, high, t in reversed(patterned) if low <= start < high), tag)
        if tag == "benefit" and words and words[-1].key in ("net", "monetary"):
            tag = "net benefit" if keys[at] != "health" or "benefit" in keys[at:] else tag
        words.append(Word("".join(keys[at : at + size]), tag, start, end))
        at += size
    return tuple(words)


@lru_cache(maxsize=2**15)
def _joins(piece: str) -> list[int]:
    """Where the words of a run of letters start and end."""
    if not piece.isalpha() or (piece.casefold(),) in vocabulary.TAGS:
        return [0, len(piece)]
    cuts = {
        0,
        len(piece),
        *(end for stem in vocabulary.STEM.finditer(piece) for end in stem.span()),
    }
    for start, end in pairwise(sorted(cuts)):
        if not vocabulary.STEM.fullmatch(piece[start:end]):
            cuts |= {start + hump.start() for hump in vocabulary.CAMEL.finditer(piece[start:end])}
    for start, end in pairwise(sorted(cuts)):
        joined = vocabulary.JOINED.fullmatch(piece[start:end])
        if joined and (joined[0].casefold(),) not in vocabulary.TAGS:
            cuts |= {start + at for at in joined.span(2)}
    return sorted(cuts)


def _phrases(text: str, spans: list[tuple[int, int]], keys: list[str]) -> Iterator[tuple[int, str]]:
    """The length and tag of each phrase that some words start with, longest first."""
    for size in range(min(vocabulary.LONGEST_PHRASE, len(keys)), 0, -1):
        tag = vocabulary.TAGS.get(tuple(keys[:size]))
        if tag is not None and ROW_BREAK not in text[spans[0][0] : spans[size - 1][1]]:
            yield size, tag


def key_of(words: Sequence[Word]) -> str:
    """Equal for two spellings of one name, as "NoTrt" and "no_trt" are."""
    return "".join(f"{word.key}," if word.key[0].isdigit() else word.key for word in words)


def wording_of(words: Sequence[Word], stated: Wording | None = None) -> Wording | None:
    """None if the words name no outcome, or both, or something derived from the two.

    `stated` is what is known of the column from elsewhere, such as the name of its sheet.

    >>> wording_of(words_in("Drug costs, discounted"))[3:]
    (frozenset({'discounted'}), ('drug',))
    >>> wording_of(words_in("Cost per QALY")), wording_of(words_in("Net benefit"))
    (None, None)
    """
    tags = [word.tag for word in words]
    named = sorted({*tags} & OUTCOMES.keys(), key=_outcome_rank)
    strong = [tag for tag in named if OUTCOMES[tag] >= max(PLAIN, OUTCOMES[named[0]])]
    if stated and (stated.strength == GIVEN or not strong):
        outcome = stated
        own = [tag for tag in named if (tag in COSTS) == (stated.role == "cost")]
        outcome = outcome._replace(unit=own[0]) if {*own[:1]} & {*strong} else outcome
    elif named:
        outcome = Wording("cost" if named[0] in COSTS else "effect", named[0], OUTCOMES[named[0]])
    elif {"money", "saving"} & {*tags}:
        outcome = Wording("cost", "money", vocabulary.LETTER)
    else:
        return None
    if outcome.strength < GIVEN and _is_derived(words, outcome, strong, stated):
        return None

    alike = COSTS if outcome.role == "cost" else EFFECTS
    place = next((at for at, tag in enumerate(tags) if tag in alike), -1)
    marks, extras = set(outcome.marks), []
    for at, word in enumerate(words):
        if word.tag in alike and (word.tag == outcome.unit or alike[word.tag] >= VAGUE or stated):
            continue
        if word.tag in ("", "count") or word.tag in OUTCOMES:
            extras.append(word.key)
        else:
            marks.add("shortfall" if word.tag == "loss" and at < place else word.tag)
    if "given loss" in tags:
        marks.add("loss")
    elif outcome.strength == GIVEN:  # The user has said which way it counts.
        marks = marks - {"loss", "averted", "saving"} | outcome.marks
        marks |= {"gain"} if "averted" in tags else set()
    elif "loss" in marks and "averted" in tags[tags.index("loss") if "loss" in tags else 0 :]:
        marks.remove("loss")
    is_phrase = {"health"} < {word.key for word in words if word.tag in ("benefit", "gain")}
    if outcome.unit == "benefit" and is_phrase:
        outcome = outcome._replace(unit="effect", strength=PLAIN)
    return outcome._replace(marks=frozenset(marks), extras=tuple(extras))


def _outcome_rank(tag: str) -> tuple[int, bool, int]:
    """ "Health spend" and "TC_health" are costs."""
    return -max(OUTCOMES[tag], VAGUE), tag == "benefit", _PRECEDENCE.index(tag)


def _is_derived(
    words: Sequence[Word], outcome: Wording, strong: list[str], stated: Wording | None
) -> bool:
    tags = {word.tag for word in words}
    roles = {tag in COSTS for tag in strong} | ({stated.role == "cost"} if stated else set())
    is_per_unit = any(a.key in ("per", "/") and b.tag in EFFECTS for a, b in pairwise(words))
    is_monetised = outcome.role == "effect" and "money" in tags
    is_named = bool(tags & {"ratio", "net benefit", "derived"})
    return len(roles) > 1 or is_per_unit or is_monetised or is_named


@lru_cache(maxsize=2**15)
def wording(*header: str) -> Wording | None:
    """Of a whole header, in which any strategy's name counts among the extras.

    A letter counts only at either end of the header, as in `cDrug` or `Drug_c`, and not "SoC".
    """
    text = text_of(header)
    found = None if _ADDRESS.search(text) else wording_of(words := words_in(text))
    if found and found.strength == vocabulary.LETTER and found.extras:
        own = [word for word in words if not word.tag or word.tag == found.unit]
        is_last = own[-1].tag == found.unit and (len(own) < 2 or own[-2].end < own[-1].start)
        return found if own[0].tag == found.unit or is_last else None
    return found


def roles_in(header: Iterable[str], strength: int = vocabulary.LETTER) -> set[Role]:
    """The outcomes that a header has a word for. That of "Low cost kit QALYs" has both."""
    header = tuple(header)
    tags = [word.tag for word in words_in(text_of(header))]
    roles: set[Role] = {
        "cost" if tag in COSTS else "effect"
        for tag in tags
        if OUTCOMES.get(tag, -1) >= max(strength, VAGUE)
    }
    whole = wording(*header)
    return roles | ({whole.role} if whole and whole.strength >= strength else set())


def name_both_outcomes(headers: Iterable[tuple[str, ...]]) -> bool:
    seen = [roles for roles in map(roles_in, headers) if roles]
    return len(seen) > 1 and len(set().union(*seen)) == 2


def is_derived(header: str) -> bool:
    """Whether a column is worked out from costs and effects, as an ICER is."""
    words = words_in(header)
    is_per_unit = any(a.key in ("per", "/") and b.tag in EFFECTS for a, b in pairwise(words))
    is_joined = any((a.tag, b.key) == ("cost", "effectiveness") for a, b in pairwise(words))
    tags = {word.tag for word in words}
    return is_per_unit or is_joined or bool(tags & {"ratio", "net benefit", "derived"})


def is_marker(label: str) -> bool:
    """Whether a label says only that the columns below it are increments, or are discounted."""
    tags = {word.tag for word in words_in(label)}
    marks = vocabulary.DIFFERENCE | vocabulary.DISCOUNTING
    return "versus" in tags or bool(
        tags & marks and tags <= marks | vocabulary.NEUTRAL | {"benefit"}
    )


def trimmed(text: str) -> str:
    """A name without the punctuation that joined it to the rest of its header.

    >>> trimmed(") - Drug (20% off): "), trimmed("Test- ("), trimmed("_No.drug-")
    ('Drug (20% off)', 'Test-', 'No.drug')
    """
    has_minus = bool(re.search(r"\w[-−][\s)\]_(\x1f]*$", text)) and text[-1] not in "-−"
    opened: list[int] = []
    unmatched = []
    for at, sign in enumerate(text):
        if sign in "([":
            opened.append(at)
        elif sign in ")]":
            unmatched += [] if opened else [at]
            opened = opened[:-1]
    text = "".join(sign for at, sign in enumerate(text) if at not in (*opened, *unmatched))
    text = re.sub(r"\(\W*\)|\[\W*\]", "", text)
    return text.strip(f" _.:,;|-–−{ROW_BREAK}") + "-" * has_minus


def unwrapped(names: list[str]) -> list[str]:
    """Names without the brackets that stand around every one of them."""

    def is_wrapped(name: str) -> bool:
        depths = [
            name[:at].count(name[0]) - name[:at].count(name[-1]) for at in range(1, len(name))
        ]
        return name[:1] + name[-1:] in ("()", "[]") and min(depths) > 0

    if any(names) and all(is_wrapped(name) for name in names if name):
        return [name[1:-1].strip() for name in names]
    return names


def currency(header: str) -> str | None:
    """
    >>> currency("Cost (USD)"), currency("psa$cost")
    ('$', None)
    """
    match = vocabulary.MONEY.search(header)
    return None if match is None else currency_sign(match[0])


def currency_sign(money: str) -> str:
    return vocabulary.SIGNS.get(money.upper(), money.upper())


def is_scale(label: str) -> bool:
    return bool(vocabulary.SCALE.search(label))


def scale(header: str) -> float:
    """What a column's numbers are multiplied by, to give single units for one person.

    >>> scale("Cost (£000)"), scale("Cost, $m"), scale("QALYs per 1,000")
    (1000, 1000000, 0.001)
    """
    per = vocabulary.PER_PEOPLE.search(header)
    people = 1 if per is None else int(re.sub(r"\D", "", per[1]) or 10**6)
    stated = vocabulary.SCALE.search(vocabulary.PER_PEOPLE.sub("", header))
    word = "" if stated is None else stated[0].casefold()
    times = 1 if not word else 10**9 if "b" in word else 10**6 if "m" in word else 1000
    return times if people == 1 else times / people
