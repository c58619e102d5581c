"""Groups such as IMD1-2 in headers, however their ends are joined. R writes IMD1.2."""

import re

from bdcea.readers.detection import vocabulary
from bdcea.readers.detection.keys import Names

_SPAN = re.compile(
    rf"{vocabulary.GROUP_START}(\d\d?)"
    r"((?:(?:[ _.]*(?:to|and|[&+/,])[ _.]*|[ _.–-]+)(?:[sw]?imd|q)?\d\d?(?![^\W_]))*)(?![^\W_])",
    re.IGNORECASE,
)


def hyphenated(names: Names) -> Names:
    """Only if the spans share out the numbers from 1. Otherwise IMD1_2 may be a second arm.

    >>> hyphenated({0: ("cost_imd1_2",), 1: ("cost_imd3",), 2: ("Cost IMD 4 to 5",)})
    {0: ('cost_imd1-2',), 1: ('cost_imd3',), 2: ('Cost IMD 4-5',)}
    >>> hyphenated({0: ("cost_imd1_2",), 1: ("cost_imd1_3",)})
    {0: ('cost_imd1_2',), 1: ('cost_imd1_3',)}
    """
    found = (_SPAN.search(part) for header in names.values() for part in header)
    spans = {_numbers(match) for match in found if match}
    if len(spans) < 2 or not all(spans) or all(len(span) == 1 for span in spans):
        return names
    numbers = sorted(number for span in spans for number in span)
    if numbers != list(range(1, len(numbers) + 1)):
        return names
    return {
        column: tuple(_SPAN.sub(_joined, part, count=1) for part in header)
        for column, header in names.items()
    }


def _numbers(match: re.Match[str]) -> range:
    """Those of a span, which are none if it is not one: "1 and 3" leaves one out."""
    first, *others = map(int, [match[1], *re.findall(r"\d+", match[2])])
    span = range(first, [first, *others][-1] + 1)
    has_ends = len(others) == 1 and len(span) > 1 and not re.search("and|[&+/,]", match[2], re.I)
    return span if has_ends or list(span) == [first, *others] else range(0)


def _joined(match: re.Match[str]) -> str:
    if vocabulary.GROUP.fullmatch(match[0]):
        return match[0]
    return f"{match.string[match.start() : match.end(1)]}-{_numbers(match)[-1]}"
