"""Bands of age as they are labelled: "<1", "1-4", "5 to 9 years", "85+"."""

import math
import re

_BAND = re.compile(
    r"(?:age[ds]?\W*)?(?:(?P<under><|under|less than)|(?P<over>[>≥]=?|over))? ?(?P<low>\d{1,3})"
    r"(?: ?(?:[-–—]|to) ?(?P<high>\d{1,3}))? ?(?:years?|yrs?|y)?(?: old)? ?"
    r"(?P<more>\+|plus|(?:and|or|&) (?:over|above|older|more))?(?: years?)?"
)


def ends(label: str) -> tuple[float, float] | None:
    """The two ages that a label gives, as written; None if it is not a band.

    >>> [ends(label) for label in ("Under 1", "1-4", "5", "85 and over", "All ages")]
    [(0, 1), (1, 4), (5, 5), (85, inf), None]
    """
    if not (parts := _BAND.fullmatch(" ".join(label.casefold().split()))):
        return None
    low = int(parts["low"])
    if parts["under"]:
        return 0, low
    return low, math.inf if parts["over"] or parts["more"] else int(parts["high"] or low)
