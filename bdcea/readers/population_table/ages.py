"""Bands of age whose people must not be added up."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise

import pandas as pd

from bdcea.errors import InputError
from bdcea.readers.detection import repeats
from bdcea.readers.table import Table

_BAND = re.compile(
    r"(?:age[ds]?\W*)?(?:(?P<under><|under|less than)|(?P<over>[>≥]=?|over))? ?(?P<low>\d{1,3})"
    r"(?: ?(?:[-–]|to) ?(?P<high>\d{1,3}))? ?(?:years?|yrs?)?(?: old)? ?"
    r"(?P<more>\+|plus|(?:and|or|&) (?:over|above|older))?(?: years?)?"
)


def refuse_overlaps(table: Table, age: int, people: list[int]) -> None:
    """Each set of `people` may have its own bands."""
    codes, texts = table.distinct(age)
    for own in pd.Series(codes).groupby(repeats.combined(table, people)).agg(frozenset).unique():
        if both := _overlapping(texts[code] for code in own):
            raise InputError(
                f"{table.grid.place}: the ages {both[0]!r} and {both[1]!r} overlap, so some people "
                "would count twice. Choose bands that do not, with where=."
            )


def _overlapping(bands: Iterable[str]) -> tuple[str, str] | None:
    """Two bands that share people. Those that only touch, as 0-5 and 5-10, do not.

    >>> _overlapping(["0-64", "65+", "85 and over"]), _overlapping(["Under 5", "5-10", "10", "11+"])
    (('65+', '85 and over'), None)
    """
    known = sorted((ends, band) for band in bands if (ends := _ends(band)))
    for ((_, end), first), ((start, _), second) in pairwise(known):
        if start < end:
            return first, second
    return None


def _ends(band: str) -> tuple[float, float] | None:
    if not (parts := _BAND.fullmatch(band.casefold().strip())):
        return None
    low = int(parts["low"])
    if parts["under"]:
        return 0, low
    return low, math.inf if parts["over"] or parts["more"] else int(parts["high"] or low)
