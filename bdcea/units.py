"""The grammar of a unit of health, such as "QALY", "life saved" or "years of life"."""

import re

_BURDEN = re.compile(
    r"daly|yll|yld|death|disability[ -]adjusted life[ -]year|year of life lost|life[ -]year lost"
    r"|year lived with disability",
    re.IGNORECASE,
)
_YEARS = re.compile(
    r"\b(?:(?:[qdh]a|ev|h)?ly[sg]?|qale|hale|yl[lds]s?|hyes?"
    r"|life[ -]?(?:years?|expectancy)|years?)\b",
    re.IGNORECASE,
)
_AVERTED = re.compile(r"\s+(?:averted|avoided|prevented)\b", re.IGNORECASE)
_EVENTS = re.compile(
    r"\b(?:averted|avoided|prevented|saved|detected|cured|cases?|quit(?:ter)?s?)\b", re.IGNORECASE
)
_AFTER_THE_NOUN = re.compile(
    r"\s+(?:\(|(?:of|in|at|per|for|from|with|without|on|to|free|alive)\b|(?:\w{3,}ly\s+)?"
    r"(?:lost|won|met|born|found|given|spent|kept|\w+[^\We]ed(?<!\bbed))"
    r"(?=$|\s+(?:\(|(?:of|in|at|per|for|from|with|to)\b)))",
    re.IGNORECASE,
)
_IRREGULAR = {
    "life": "lives",
    "child": "children",
    "person": "people",
    "woman": "women",
    "man": "men",
    "tooth": "teeth",
    "diagnosis": "diagnoses",
    "crisis": "crises",
    "calorie": "calories",
    "headache": "headaches",
    "fetus": "fetuses",
}
_REGULAR = {many: one for one, many in _IRREGULAR.items()}


def _parts(unit: str) -> tuple[str, str, str]:
    """The noun that takes the plural, with what stands before and after it."""
    after = _AFTER_THE_NOUN.search(unit)
    end = after.start() if after else len(unit)
    start = max(unit.rfind(" ", 0, end), unit.rfind("-", 0, end)) + 1
    return unit[:start], unit[start:end], unit[end:]


def _in_case_of(word: str, model: str) -> str:
    return word.capitalize() if model[0].isupper() else word


def _one(noun: str) -> str:
    if noun.lower() in _REGULAR:
        return _in_case_of(_REGULAR[noun.lower()], noun)
    if re.fullmatch("[QDH]ALYS|LYS", noun):
        return noun[:-1]
    if noun.endswith("ies"):
        return noun[:-3] + "y"
    if noun.endswith(("sses", "xes", "ches", "shes")):
        return noun[:-2]
    return noun if len(noun) < 3 or noun.endswith(("ss", "us", "is")) else noun.removesuffix("s")


def _many(noun: str) -> str:
    if noun.lower() in _IRREGULAR:
        return _in_case_of(_IRREGULAR[noun.lower()], noun)
    if not noun[-1:].isalpha():
        return noun
    if re.search("[^aeiou]y$", noun) and noun.lower() not in ("qaly", "daly", "haly", "ly"):
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("s", "x", "ch", "sh")) else "s")


def is_burden(unit: str) -> bool:
    """Whether the unit names ill health, without saying that it is averted.

    >>> is_burden("DALYs"), is_burden("DALY averted")
    (True, False)
    """
    before, noun, after = _parts(unit)
    return bool(_BURDEN.fullmatch(before + _one(noun) + after))


def is_years(unit: str) -> bool:
    """Whether the unit is a year of one person's life, adjusted or not.

    >>> [*map(is_years, ["QALYs", "DALY averted", "Life years", "QALD", "QALYs per 1,000"])]
    [True, True, True, False, False]
    """
    unit = re.sub(r"EQ-?5D(?:-?[35]L)?|SF-?6D|[\d.]+ ?%|_", " ", unit, flags=re.IGNORECASE)
    scaled = re.search(r"\d|\bper\b|\b(?:a|each|one) year|thousand|million", unit, re.IGNORECASE)
    return bool(_YEARS.search(unit)) and not scaled


def counts_events(unit: str) -> bool:
    """Whether the unit is of events, such as deaths averted, and so not of lifetime health."""
    return not is_years(unit) and bool(_EVENTS.search(singular(unit)))


def burden(unit: str) -> str | None:
    """One of the ill that the unit averts; None for a unit of health gained.

    >>> burden("DALYs"), burden("cases of flu prevented"), burden("QALY")
    ('DALY', 'case of flu', None)
    """
    name, count = _AVERTED.subn("", singular(unit))
    return name if count else None


def one_lost(unit: str) -> str:
    """
    >>> one_lost("QALYs"), one_lost("DALY averted")
    ('QALY forgone', 'extra DALY')
    """
    return f"extra {burden(unit)}" if burden(unit) else f"{singular(unit)} forgone"


def without_direction(unit: str) -> str:
    """The plural for a gap, which is in DALYs and not in DALYs averted."""
    return _AVERTED.sub("", plural(unit))


def amount(shown: str, unit: str, more: bool = False) -> str:
    """A number with its unit, for a sentence whose verb says which way it goes.

    >>> amount("1", "QALYs"), amount("833", "DALY averted"), amount("833", "DALY", more=True)
    ('1 QALY', '833 DALYs', '833 more DALYs')
    """
    words = singular(unit) if shown in ("1", "one") else plural(unit)
    return f"{shown} {'more ' if more else ''}{_AVERTED.sub('', words)}"


def singular(unit: str) -> str:
    """One of the unit. More effect is always better, so a unit of ill health is averted.

    >>> singular("QALYs"), singular("lives saved"), singular("DALY")
    ('QALY', 'life saved', 'DALY averted')
    """
    before, noun, after = _parts(unit)
    return before + _one(noun) + after + " averted" * is_burden(unit)


def plural(unit: str) -> str:
    """Several of the unit.

    >>> plural("QALY"), plural("DALY averted"), plural("year of life"), plural("points")
    ('QALYs', 'DALYs averted', 'years of life', 'points')
    """
    before, noun, after = _parts(unit)
    return before + _many(_one(noun)) + after + " averted" * is_burden(unit)
