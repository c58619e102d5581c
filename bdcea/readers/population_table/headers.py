"""What the headers and labels of a population's table say."""

import re

import pandas as pd

from bdcea.inputs import labels
from bdcea.readers.table import CellTable

_SEX = re.compile(
    r"(?<![a-z])(?:(females?|women|femmes)|(males?|men|hommes)"
    r"|persons|both sexes|all people)(?![a-z])",
    re.I,
)
_NOT_AN_ESTIMATE = re.compile(
    r"lower|upper|limit(?!ation)|interval|\b[lu]?ci\b|\bse\b|error|share|proportion|percent"
    r"|%|rank|change|gap|varia(?:tion|nce)|deviation|differen|statistical|significan",
    re.I,
)
_WITH_LIMITS = re.compile(
    r"(?:\(|\[|,? (?:with|and) )(?:years?[,;]? )?(?:\d\d ?% ?)?"
    r"(?:[CU]r?Is?|(?:confidence|uncertainty|credible) (?:interval|limit)s?)(?:[)\]]|$)",
    re.I,
)
_SIZE = re.compile(
    r"size|n|people|pop|groupsize|count|allages|number(?:of(?:people)?)?"
    r"|(?:total|resident|midyear|mid\d+)?population(?:size|estimates?|count|\d+)?"
)
_HEALTH = re.compile(
    r"health|baseline|baselinehealth|lifetimehealth|qale|hale|hle|dfle|le"
    r"|.*(?:expectancy|espérancedevie|healthylifeyears).*"
)
GROUP = re.compile(r"decile|quintile|quartile|tertile|fifth|tenth|deprivation|imd")
_EVERYONE = re.compile(
    r"(?:grand)?total.*|all(?:areas|groups|persons|people|deciles|quintiles|ages)?"
    r"|all(?:income|education|deprivation)[a-z]*|tous?les[^\d]*|lesdeuxsexes"
    r"|overall|everyone|persons|both(?:sexes)?"
)
_ALL_PARTS = re.compile(
    r"[tp]|(?:all|both) (?:sexes|genders)|males? (?:and|&) females?|0 ?(?:\+|and over)", re.I
)
"""Further names for both sexes or for all ages, which would not do for a row of all groups."""
SCALE = re.compile(r"\b(?:thousands|millions)\b|[('’]000s?\b", re.IGNORECASE)
LATER_AGE = re.compile(r"(?<![a-z])(?:at|aged?)[\s_]*[1-9]\d(?!\d)", re.IGNORECASE)
BIRTH = re.compile(
    r"(?:<|under|less than) ?1\b.*|.*(?:birth|naissance).*|0+(?:\D.*)?", re.IGNORECASE
)


def is_everyone(label: object) -> bool:
    return bool(_EVERYONE.fullmatch(labels.word(label)))


def is_overall(label: str) -> bool:
    return is_everyone(label) or bool(_ALL_PARTS.fullmatch(label))


def role_of(header: str) -> tuple[str | None, str, str]:
    """Whether a header is that of a size or of health; which measure; and for which sex."""
    header = _WITH_LIMITS.sub("", header)
    match = _SEX.search(header.replace("_", " "))
    sex = "" if match is None else "female" if match[1] else "male" if match[2] else ""
    rest = header if match is None else header[: match.start()] + header[match.end() :]
    word = labels.word(
        re.sub(
            r"\((?:in )?(?:years|['’]?000s?|no\.?|number|[A-Z]{2,4})\)|at birth"
            r"|(?<![^\W_])(?:(?:in )?(?:thousands|millions)|[x×] ?1[ ,.]?000(?![ ,.]?0))"
            r"|\[note \d+\]",
            "",
            rest,
            flags=re.I,
        )
    )
    if _NOT_AN_ESTIMATE.search(rest.replace("_", " ")):
        return None, word, sex
    is_size = _SIZE.fullmatch(word) or (match and not word)
    return "size" if is_size else "health" if _HEALTH.fullmatch(word) else None, word, sex


def only_sex(sexes: "pd.Index[str] | pd.Series[str]") -> str:
    """ "female" or "male", if all the labels are one that says so."""
    return role_of(next(iter(sexes)))[2] if sexes.nunique() == 1 else ""


def dimension(table: CellTable, column: int) -> str | None:
    word = labels.word(table.header(column))
    kinds = {
        "sex": "sexe?|gender|genre",
        "age": "age(?:band|group|years)?|agegrp|(?:grouped)?âge",
        "period": "(?:time|reference)?period|years?|(?:ref)?date|périodederéférence",
    }
    return next((kind for kind, names in kinds.items() if re.fullmatch(names, word)), None)
