"""Bands of age whose people must not be added up."""

from collections.abc import Iterable
from itertools import pairwise

import pandas as pd

from bdcea.errors import InputError
from bdcea.inputs import age_bands
from bdcea.readers.detection import repeats
from bdcea.readers.table import CellTable


def refuse_overlaps(table: CellTable, age: int, people: list[int]) -> None:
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
    known = sorted((ends, band) for band in bands if (ends := age_bands.ends(band)))
    for ((_, end), first), ((start, _), second) in pairwise(known):
        if start < end:
            return first, second
    return None
