"""What only a report's author knows. It is checked and worded here, and never made up."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

from bdcea import checks, formats, limits
from bdcea.errors import InputError, unknown


class Topic(NamedTuple):
    label: str
    """Of its control."""
    missing: str
    """What a report says that it does not yet state."""
    is_long: bool = False
    may_be_number: bool = False


TOPICS = {
    "rationale": Topic("Why inequality matters here", "the rationale for the analysis", True),
    "perspective": Topic("Perspective", "the perspective"),
    "horizon": Topic("Time horizon", "the time horizon", may_be_number=True),
    "discount_rate": Topic("Discount rate", "the discount rate", may_be_number=True),
    "price_year": Topic("Price year", "the price year", may_be_number=True),
    "period": Topic("Period in which people are treated", "the period that the recipients cover"),
    "limitations": Topic("Limitations", "the limitations", True),
    "funding": Topic("Funding", "the source of funding"),
}
_LONGEST = 30 * limits.NAME_LENGTH


class Statements(NamedTuple):
    """The author's own words."""

    paragraphs: dict[str, list[str]]
    """By topic, for the topics that were given."""
    discount_rate: float | None
    """If it was given as a number."""


def checked(about: Any) -> dict[str, Any] | None:
    """A copy to record."""
    statements(about)
    return {
        topic: value for topic, value in (about or {}).items() if value not in (None, "")
    } or None


def statements(about: object) -> Statements:
    if about is None:
        return Statements({}, None)
    if not isinstance(about, Mapping):
        raise InputError("about: needs a dict, such as {'perspective': 'Health service'}.")
    paragraphs, rate = {}, None
    for topic, value in about.items():
        if topic not in TOPICS:
            raise unknown("about: there is no topic", topic, TOPICS)
        if isinstance(value, str):
            limits.check(len(value), _LONGEST, f"about {topic}: number of characters")
            lines = checks.printable(value, keep_lines=True).replace("\n \n", "\n\n").split("\n\n")
            paragraphs[topic] = [" ".join(line.split()) for line in lines if line.strip()]
        elif value is not None:
            paragraphs[topic] = [_from_number(topic, value)]
            rate = float(value) if topic == "discount_rate" else rate
    return Statements({topic: text for topic, text in paragraphs.items() if text}, rate)


def _from_number(topic: str, value: object) -> str:
    name = f"about {topic}"
    if isinstance(value, Real) and topic == "discount_rate":
        rate = checks.number(value, name, "from 0 to below 1, such as 0.035", lambda x: 0 <= x < 1)
        return f"{formats.exact(100 * rate)}% a year"
    if isinstance(value, Real) and topic == "horizon":
        return formats.count(checks.positive(value, name), "year")
    if isinstance(value, Real) and topic == "price_year":
        return str(checks.whole(value, name, 1_900, 2_200))
    raise InputError(f"{name}: needs text, not {type(value).__name__}.")
