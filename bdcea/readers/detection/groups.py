"""Social groups in headers, such as IMD3, Q1-2 or imd4_5."""

import re
from collections.abc import Mapping

_GROUP = re.compile(
    r"(?<![^\W_])(?P<word>(?:[sw]?imd|quintiles?|deciles?|subgroup|group)[ _.-]*q?|q)"
    r"(?P<first>\d\d?)"
    r"(?P<more>(?:(?:[ _.]*(?:to|and|[&+/,])[ _.]*|[ _.–-]+)(?:[sw]?imd|q)?\d\d?(?![^\W_]))*)"
    r"(?![^\W_])",
    re.IGNORECASE,
)


def split(headers: Mapping[int, str]) -> dict[int, tuple[str, str]]:
    """For each header that names a group, the rest of it and the group.

    Groups share out the numbers from 1. Others, such as the doses Q3 and Q6, are part of a name.

    >>> split({0: "cost_imd1_2", 1: "cost_imd3"})
    {0: ('cost_ ', 'imd1-2'), 1: ('cost_ ', 'imd3')}
    >>> split({0: "Cost Q1-10 mg", 1: "Cost Q2-10 mg"})[1], split({0: "Cost Q3", 1: "Cost Q6"})
    (('Cost  -10 mg', 'Q2'), {})
    """
    matches = {column: match for column, text in headers.items() if (match := _GROUP.search(text))}
    for has_ranges in (True, False):
        spans = {column: _numbers(match, has_ranges) for column, match in matches.items()}
        distinct = set(spans.values())
        if len(distinct) > 2:  # "Q1-5" beside all five is their total.
            distinct -= {range(1, max(span.stop for span in distinct))}
        numbers = sorted(number for span in distinct for number in span)
        if len(distinct) > 1 and all(distinct) and numbers == list(range(1, len(numbers) + 1)):
            spellings: dict[range, str] = {}
            return {
                column: (
                    f"{match.string[: match.start()]} {match.string[end:]}",
                    spellings.setdefault(spans[column], _label(match, end, spans[column])),
                )
                for column, match in matches.items()
                if spans[column] in distinct
                for end in [match.end() if has_ranges else match.end("first")]
            }
    return {}


def is_in(text: str) -> bool:
    return bool(_GROUP.search(text))


def _numbers(match: re.Match[str], has_ranges: bool) -> range:
    """Those of a group, which are none if they are no range: "1 and 3" leaves one out."""
    more = match["more"] if has_ranges else ""
    first, *others = map(int, [match["first"], *re.findall(r"\d+", more)])
    span = range(first, [first, *others][-1] + 1)
    has_ends = len(others) == 1 and len(span) > 1 and not re.search("and|[&+/,]", more, re.I)
    return span if has_ends or list(span) == [first, *others] else range(0)


def _label(match: re.Match[str], end: int, span: range) -> str:
    written = match.string[match.start() : end]
    if len(span) == 1 or re.fullmatch(r"[-–][a-z]*\d+", match["more"], re.IGNORECASE):
        return written
    return f"{match['word']}{span[0]}-{span[-1]}"
