"""What a header says: an outcome, a strategy, a group and a variant."""

import re
from collections.abc import Hashable
from functools import lru_cache
from typing import Literal, NamedTuple

LOOSE, WEAK, PLAIN, GIVEN = range(-1, 3)
"""How surely a header names its outcome: by a letter in its middle, which counts only if another
header bears it out; by a letter or a vague word; by a word; or because the user said so."""

PART, _JOIN = "\x1f", "\x1e"
"""These stand between a header's rows, and between words that were written as one."""

_GAP = r"(?:[^\w\x1f]|_)*"
_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_OUTCOMES = {
    "cost": r"costs?",
    "QALY": rf"qalys?|qale|quality{_GAP}adjusted{_GAP}life{_GAP}(?:years?|expectancy)",
    "DALY": rf"dalys?|disability{_GAP}adjusted{_GAP}life{_GAP}years?",
    "effect": rf"effectiveness|effects?|effs?|health{_GAP}(?:benefit|gain|outcome)s?",
    "life year": rf"life{_GAP}years?|lyg?s?|life{_GAP}expectancy",
}
_WEAK_OUTCOMES = {
    "c": r"c",
    "spend": r"spend|spending|expenditures?|expenses?|co[uû]ts?|kosten|costos?|costes?|[£$€]",
    "saving": r"(?<![\x1e])savings",
    "e": r"e",
    "q": r"q|qol|hrqol|qo\x1el|avaq|avac",
    "utility": r"utility|utilities|utils?|u",
    "benefit": r"benefits?|outcomes?|health",
}
_WEAK_COSTS = ("c", "spend", "saving")
_LONG_INCREMENT = rf"incr[eé]ment(?:al(?:es?)?|s)?|differences?(?:{_GAP}in)?|change{_GAP}in|Δ|∆"
_INCREMENT = rf"{_LONG_INCREMENT}|increm|incre?|inc|delta|diff?|change"
_MARKS = {
    "undiscounted": rf"(?:un|non?|not|without){_GAP}(?:discount(?:ed|ing)?|disc?|dsc)",
    "discounted": rf"(?:with{_GAP})?discount(?:ed|ing)?(?:{_GAP}at{_GAP}[\d.]+ ?%)?"
    rf"|present{_GAP}value",
    "increment": _LONG_INCREMENT,
}
_BEFORE = {
    **_MARKS,
    "discounted": rf"{_MARKS['discounted']}|disc|dsc",
    "increment": _INCREMENT,
    "total": r"total|tot|ttl|overall|sum",
    "mean": r"mean|average|avg|mu|expected|lifetime",
    "gain": r"net|additional|extra|added",
}
_AFTER = {
    "loss": r"lost|loss(?:es)?|incurred|decrements?",
    "gain": r"gain(?:ed|s)?|averted|avoided|saved|savings?|prevented|offsets?",
}
_SAVING = re.compile(
    rf"{_START}(?:savings?|saved|averted|avoided|prevented|offsets?){_END}", re.IGNORECASE
)
_CHAIN = re.compile(rf"(?:{_START}(?:{'|'.join(_BEFORE.values())}){_END}{_GAP}){{1,4}}$", re.I)
_DERIVED = re.compile(
    rf"{_START}(?:ic[eu]rs?|acer|i?n[mh]b|inb|cer|net{_GAP}(?:monetary|benefit|health)|wtp"
    rf"|cost{_GAP}effective(?:ness)?|opportunity{_GAP}costs?){_END}"
    rf"|(?:{_START}per|/){_GAP}(?:qaly|daly|ly|life{_GAP}year)",
    re.IGNORECASE,
)
_MONEY = r"(?:US|CA|AU|NZ|C|A)?\$|[£€¥₹]|GBP|USD|EUR|CAD|AUD|NZD|CHF|SEK|NOK|DKK|INR|CNY|JPY|ZAR"
_PER_PERSON = rf"per{_GAP}(?:person|patient|capita|head)"
_UNIT = re.compile(
    rf"[(\[](?:[\s,]*(?:{_MONEY}|QALYs?|LYs?|DALYs?|averted|years|{_PER_PERSON}|20\d\d|prices))+\s*[)\]]"
    rf"|{_START}{_PER_PERSON}{_END}|(?<=.)[£$€]\s*$|(?<=[\W_])(?:GBP|USD|EUR){_END}",
    re.IGNORECASE,
)
_SCALE = re.compile(
    r"(?:[£$€(]\s*['’]?|['’]|\bin )0{3}s?\b|\b000s\b|\b(?:thousands|millions?|billions?|mn|bn)\b"
    r"|[£$€]\s*[mk]\b|\b[mk][£$€]",
    re.IGNORECASE,
)
_VERSUS = re.compile(
    rf"(?<=[^\s\x1f])[ _.\x1e]*{_START}(?:vs|versus|minus|compared{_GAP}(?:to|with)"
    rf"|(?<= )v(?= )){_END}\.?"
    rf"|^{_GAP}vs{_END}\.?",
    re.IGNORECASE,
)
_GROUP = re.compile(
    r"(?<![^\W_])(?:(?:[sw]?imd|quintile|decile|subgroup|group)[ _.-]*q?|q)\d{1,2}(?![^\W_])",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    rf"{_START}(?:mean|average|avg|median|total|sum|sd|se|std|stdev|standard (?:dev|err)\w*"
    r"|variance|min|minimum"
    r"|max|maximum|lower|upper|[lu]?ci|cri|count|percentile|quantile|deterministic|base ?case"
    rf"|live)s?{_END}|%",
    re.IGNORECASE,
)
_VARIANT = (
    rf"societal|society|social(?!{_GAP}[a-z])|nhs(?:{_GAP}pss)?|pss|payer|health{_GAP}(?:care|system|sector)"
    r"|mean|median|se|sd|std|lower(?! *dose)|upper|[lu]ci|[lu]cl"
)
_SETTING = (
    rf"(?:wo)?men|(?:fe)?males?|soc|hc|lifetime|base{_GAP}case|base(?:line)?|scen(?:ario)?{_GAP}\w?\d*|(?:short|long){_GAP}term"
    rf"|(?<!every )(?<!\d)\d+{_GAP}(?:y|yrs?|years?)|(?:y|yr|year){_GAP}\d+|pop(?:ulation)?|cohort"
    r"|pp|raw|(?:un)?adj(?:usted)?|hcc"
)
_JOINED = {"t": "total", "tot": "total", "d": "d"} | dict.fromkeys(
    ("i", "inc", "incr", "delta"), "increment"
)
_WEAK_WORDS = {
    unit: re.compile(rf"{_START}(?P<joined>{'|'.join(_JOINED)})?(?:{pattern}){_END}", re.IGNORECASE)
    for unit, pattern in sorted(_WEAK_OUTCOMES.items(), key=lambda entry: len(entry[0]) == 1)
}
_OPENING = re.compile(
    rf"(?:^|\x1f)(?:{_GAP}(?:{'|'.join(_BEFORE.values())}|d|df|m|v|mat){_END}){{0,3}}{_GAP}$",
    re.IGNORECASE,
)
_ANY_OUTCOME = re.compile(
    "|".join(
        [
            *_OUTCOMES.values(),
            *(word.pattern.replace("?P<joined>", "") for word in _WEAK_WORDS.values()),
        ]
    ),
    re.IGNORECASE,
)
_LEAD = re.compile(r"(?<![^\W_])([di]|[DI](?=\x1e))[ _.\x1e]*$")
_INPUT = re.compile(
    r"^(?:rr|hr|or|p|pr|prob|dist|par|param|beta|log|ln|unit|rel|relative|s|sd|se|sigma|tau)\b"
    r"|^b cons$"
    r"|\b(?:decrement|size|weight|multiplier|modifier|ratio|rate|coef\w*|duration|waning)\b"
)
_ADDRESS = re.compile(r"\$[A-Z]{1,3}\$\d")
_PER = re.compile(
    r"\(?(?<![a-z])per[ _]?(1[,. ]?0[0,. ]*0|million)(?:[ _](?:patients|people|persons))?\)?",
    re.IGNORECASE,
)
_WHOLE_SETTING = re.compile(
    rf"{_GAP}(?:(?:{_VARIANT}|{_SETTING}|[\d.]+ ?%|itt|all{_GAP}(?:patients|comers)|(?:list"
    rf"|net){_GAP}price"
    rf"|(?:with(?:out)?|no)?{_GAP}pas|aged?|horizon|perspective|analysis){_GAP}\d*{_GAP}){{1,3}}",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|[+<>%]|(?<=\w)-(?![\w\x1e])")
_SIGNS = {"GBP": "£", "USD": "$", "US$": "$", "EUR": "€"}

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
    def signature(self) -> Hashable:
        """Equal for two headers that say the same thing."""
        marks = self.marks - {"total", "mean"}
        return self.unit, marks, tokens(self.name), self.group.casefold(), tokens(self.versus)


def _search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(rf"{_START}(?:{pattern}){_END}", text, re.IGNORECASE)


def spaced(text: str) -> str:
    """Mark the joins in discCost and avgqaly0."""
    text = text.translate({0xFF08: "(", 0xFF09: ")"})  # Full-width brackets.
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[Δ∆])(?=\w)", _JOIN, text)
    text = re.sub(r"(?<=[A-Z\d])vs(?=\x1e[A-Z]|\d)", f"{_JOIN}vs", text)
    stem = (
        r"(?!costly|costing|costal|(?-i:Costa )|cost[oe]s?\b)(?:cost|qaly"
        r"|daly)(?:s(?!(?-i:[a-z])))?"
    )
    return re.sub(stem, lambda word: _JOIN + word[0] + _JOIN, text, flags=re.IGNORECASE)


@lru_cache(maxsize=2**15)
def tokens(name: str) -> tuple[str, ...]:
    """
    >>> tokens("Test+ (5mg)")
    ('test', '+', '5', 'mg')
    """
    return tuple(token.casefold() for token in _TOKEN.findall(name))


def without_token(name: str, token: str) -> str:
    """Of "D" and "d" in one name, the small letter goes."""
    matches = [match for match in _TOKEN.finditer(name) if match[0].casefold() == token]
    return _cut(name, *min(matches, key=lambda m: m[0] != token).span()) if matches else name


def _cut(text: str, start: int, end: int) -> str:
    """A dash beside the part goes with it; one elsewhere, as in "Test-", belongs to a name."""
    before, after = text[:start].rstrip(_JOIN), text[end:].lstrip(_JOIN)
    if before[-1:] in ("_", ".") and after[:1] == before[-1:]:
        return before + after[1:]
    return f"{before.rstrip(' -–')} {after.lstrip(' -–')}"


def shown(name: str) -> str:
    """A name as a strategy's.

    >>> shown(" (Drug (new)),")
    'Drug (new)'
    """
    return " ".join(filter(None, map(_trimmed, name.replace(_JOIN, "").split(PART))))


def _trimmed(text: str) -> str:
    text = re.sub(r"[(\[][\s,]*[.]?[)\]]", "", text)
    text = re.sub(" +", " ", text.strip(f" _.:,|/{_JOIN}"))
    text = re.sub("^[-–] | [-–]$", "", text)
    inner = text[1:-1]
    wrapped = text[:1] + text[-1:] in ("()", "[]") and not re.match(r"[^(\[]*[)\]]", inner)
    return _trimmed(inner) if wrapped else text


def is_derived(header: str) -> bool:
    """Whether a column is worked out from costs and effects, as an ICER is."""
    return bool(_DERIVED.search(spaced(header)))


def is_marker(label: str) -> bool:
    """Whether a label says only that the columns below it are increments, or are discounted."""
    marks, rest = _marks_in(spaced(label))
    filler = {"results", "result", "analysis", "values", "outcomes", "totals"}
    return bool(_VERSUS.search(label)) or (bool(marks) and set(tokens(rest)) <= filler)


def _marks_in(name: str) -> tuple[set[str], str]:
    marks = set()
    for mark, pattern in _MARKS.items():
        while match := _search(pattern, name):
            marks.add(mark)
            name = _cut(name, *match.span())
    # A short word for an increment may be part of a name, as in "Delta vaccine".
    alone = rf"(?:^|(?<=\x1f)){_GAP}(?:{_INCREMENT}){_GAP}(?=$|\x1f)"
    in_code = rf"^\s*[_.](?:{_INCREMENT})(?=[_.\d\x1e])|(?<=[_.\x1e])(?:{_INCREMENT})\s*$"
    if match := re.search(f"{alone}|{in_code}", name, re.IGNORECASE):
        marks.add("increment")
        name = _cut(name, *match.span())
    return marks, name


def currency(header: str) -> str | None:
    """
    >>> currency("Cost (USD)"), currency("psa$cost")
    ('$', None)
    """
    match = _search(_MONEY, header)
    return None if match is None else sign(match[0])


def sign(money: str) -> str:
    return _SIGNS.get(money.upper(), money.upper())


def meaning(parts: tuple[str, ...], given: Given = ()) -> Meaning | None:
    """The likeliest reading of a header that stands alone.

    >>> meaning(("Drug A IMD1 discounted cost",))[3:6]
    (frozenset({'discounted'}), 'Drug A', 'IMD1')
    >>> meaning(("inc_QALYs",))[:5]
    ('effect', 'QALY', 1, frozenset({'increment'}), '')
    """
    return next((each for each in meanings(parts, given) if each.strength > LOOSE), None)


@lru_cache(maxsize=2**15)
def meanings(parts: tuple[str, ...], given: Given = ()) -> tuple[Meaning, ...]:
    """A reading for each word that may be the outcome: "Low cost kit QALYs" has two.

    `given` holds the user's own word for each of effect, cost and loss that has one.
    """
    whole = PART.join(spaced(part[:300]) for part in parts)
    if (
        not (given or _ANY_OUTCOME.search(whole))
        or _DERIVED.search(whole)
        or _ADDRESS.search(whole)
    ):
        return ()
    text = _UNIT.sub("", _SCALE.sub("", _PER.sub("", whole)))
    hits = [*_plain_hits(text, given), *_weak_hits(text)]
    if all(hit.strength == LOOSE for hit in hits):
        hits = _plain_hits(whole, given) + hits
    return tuple(filter(None, (_meaning_at(hit, whole) for hit in hits[:6])))


def _meaning_at(hit: "_Hit", whole: str) -> Meaning | None:
    text, start, end, unit, strength, more = hit
    marks = more | ({"scaled"} if is_scale(_PER.sub("", whole)) else set())
    if chain := _CHAIN.search(text[:start]):
        start, rest = chain.start(), chain[0]
        for mark, pattern in _BEFORE.items():
            while match := _search(pattern, rest):
                marks.add(mark)
                rest = _cut(rest, *match.span())
    for mark, pattern in _AFTER.items():
        if after := re.match(rf"{_GAP}(?:{pattern}){_END}", text[end:], re.IGNORECASE):
            marks = (marks - {"loss"} if strength != GIVEN else marks) | {
                mark
            }  # A loss averted is a gain.
            end += after.end()
    role: Role = "cost" if unit in ("cost", *_WEAK_COSTS) else "effect"
    if role == "cost" and _SAVING.search(text):
        marks = marks - {"gain"} | {"saving"}
        unit, strength = ("cost", strength) if unit == "saving" else (unit, strength)
    if role == "effect" and not strength and re.search(_MONEY, whole):
        return None  # A benefit in money.
    stated = re.search(r"[(\[]\W*(QALY|DALY|LY)s?\W*(averted)?[)\]]", whole, re.IGNORECASE)
    if stated and unit in ("effect", "benefit", "e"):
        unit, strength = (
            "life year" if len(stated[1]) == 2 else stated[1].upper(),
            max(strength, PLAIN),
        )
        marks |= {"gain"} if stated[2] else set()
    lead = _LEAD.search(text[:start])
    place = bool(tokens(text[:start])), bool(tokens(text[end:]))
    outcome = Meaning(
        role, unit, strength, frozenset(marks), lead=lead[1].lower() if lead else "", place=place
    )
    return _named(outcome, _cut(text, start, end))


def _named(outcome: Meaning, rest: str) -> Meaning:
    marks, name = _marks_in(rest)
    versus = ""
    if match := _VERSUS.search(name):
        versus, _, below = name[match.end() :].partition(PART)
        name = name[: match.start()] + PART + below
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
    group = _GROUP.search(text)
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
        (role, _GAP.join(map(re.escape, tokens(spaced(word)))) + "s?") for role, word in given
    ]
    hits = [
        _Hit(text, *match.span(), unit.replace("loss", "effect"), strength, {unit} & {"loss"})
        for strength, patterns in ((GIVEN, spelled), (PLAIN, _OUTCOMES.items()))
        for unit, pattern in patterns
        for match in re.finditer(rf"{_START}(?:{pattern}){_END}", text, re.IGNORECASE)
    ]

    def rank(hit: _Hit) -> tuple[bool, int, int]:
        """A row of the header that holds only the outcome beats a word in a strategy's name."""
        beside = text[: hit.start].rpartition(PART)[2] + text[hit.end :].partition(PART)[0]
        is_alone = PART in text and not tokens(_CHAIN.sub("", beside))
        return is_alone, -hit.start, hit.strength

    return sorted(hits, key=rank, reverse=True)


def _weak_hits(text: str) -> list[_Hit]:
    """A letter counts at the start of a header, or after a dot or an underscore at its end."""
    hits = []
    for unit, word in _WEAK_WORDS.items():
        for match in word.finditer(text):
            (start, end), mark = match.span(), _JOINED.get((match["joined"] or "").lower())
            is_long = len(match[0]) - len(match["joined"] or "") > 2
            is_last = text[start - 1 : start] in ("_", ".") and not tokens(text[end:])
            strength = WEAK if is_long or is_last or _OPENING.search(text[:start]) else LOOSE
            if mark == "d":  # Left in the name, for the other headers to explain.
                split = f"{text[:start]}d{_JOIN}{text[start + 1 :]}"
                hits.append(_Hit(split, start + 2, end + 1, unit, strength, set()))
            else:
                hits.append(_Hit(text, start, end, unit, strength, {mark} if mark else set()))
    return sorted(hits, key=lambda hit: -hit.strength)


def is_input(name: str) -> bool:
    """Whether what stands beside "cost" or "effect" shows a parameter, as in rr_effect."""
    return bool(_INPUT.search(" ".join(tokens(name))))


def is_statistic(label: str) -> bool:
    """Whether a row's label says that it is not a draw."""
    return bool(_STATISTIC.search(label))


def variant_in(name: str, *, beside_a_name: bool = False) -> str:
    """The words of a name that tell of a perspective or a statistic, and never of a strategy.

    Some more can be told only where each strategy has them, as a horizon or a scenario can.

    >>> variant_in("Drug A (societal)"), variant_in("A_10y")
    ('societal', '')
    >>> variant_in("A_10y", beside_a_name=True)
    '10y'
    """
    text = name.replace(_JOIN, " ")
    match = _search(_VARIANT, text) or (_search(_SETTING, text) if beside_a_name else None)
    return "" if match is None else match[0]


def is_mean(label: str) -> bool:
    return bool(re.match(r"\W*(?:mean|average|avg)(?![a-z])", label, re.IGNORECASE))


def is_scale(label: str) -> bool:
    return bool(_SCALE.search(label))


def scale(header: str) -> float:
    """What a column's numbers are multiplied by, to give single units for one person.

    >>> scale("Cost (£000)"), scale("Cost, $m"), scale("QALYs per 1,000")
    (1000, 1000000, 0.001)
    """
    per = _PER.search(header)
    people = 1 if per is None else int(re.sub(r"\D", "", per[1]) or 10**6)
    stated = _SCALE.search(_PER.sub("", header))
    word = "" if stated is None else stated[0].casefold()
    times = 1 if not word else 10**9 if "b" in word else 10**6 if "m" in word else 1000
    return times if people == 1 else times / people


def is_setting(name: str) -> bool:
    """Whether a whole name is that of a scenario, a horizon, a price or a subgroup."""
    return bool(_WHOLE_SETTING.fullmatch(shown(name)[:60]))
