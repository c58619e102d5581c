"""The grammar of a unit of health, such as "QALY", "life saved" or "years of life"."""

import re

_BURDEN = re.compile(
    r"daly|yll|yld|death|disability[ -]adjusted life[ -]year|year of life lost|life[ -]year lost"
    r"|year lived with disability",
    re.IGNORECASE,
)
_YEARS = re.compile(r"(?:[qdh]a|ev)?ly[sg]?\b|.*\blife[ -]years?\b|years? of life\b", re.IGNORECASE)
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
    return bool(_YEARS.match(unit)) and not re.search(r"\d|\bper\b|thousand", unit)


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
