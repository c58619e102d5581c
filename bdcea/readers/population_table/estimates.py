"""Cells that hold a number with its limits or a footnote's mark: "62.5 (61.5-63.5)", "62.5*"."""

import math
import re

import numpy as np

from bdcea.readers import numbers
from bdcea.readers.grid import NUMBER, WORD, Grid

_FIGURE = r"\d+(?:[.,]\d+)*"
_MARKS = r"(?: ?(?:[*†‡§¹²³⁴⁵⁶⁷⁸⁹]+|\[(?:note \d+|[a-z])\]))*"
_ANNOTATED = re.compile(
    rf"(?P<estimate>{_FIGURE}){_MARKS}(?:"
    rf" ?[(\[](?:\d\d ?% ?)?(?:[CU]r?I[:,]? ?)?(?P<low>{_FIGURE}) ?(?:[-–—−;,]|to) ?"
    rf"(?P<high>{_FIGURE})[)\]]"
    rf"| ?(?:±|\+/-) ?{_FIGURE}| ?\((?:S[ED][ :=]*|± ?)?(?P<error>{_FIGURE})\))?{_MARKS}",
    re.IGNORECASE,
)


def keep_estimates(grid: Grid) -> None:
    """Make such cells numbers, in each column where all agree that the first is the estimate.

    So a label such as "2 (20-40)" stays a label. The cells' texts are kept in the grid's marks.
    """
    for column in range(len(grid.columns)):
        rows = np.flatnonzero(grid.kinds[:, column] == WORD)
        codes = grid.codes[rows, column]
        matches = {
            code: match
            for code in np.unique(codes).tolist()
            if (match := _ANNOTATED.fullmatch(grid.texts[code].strip()))
        }
        estimates = {code: _estimate(match, grid) for code, match in matches.items()}
        if not estimates or any(map(math.isnan, estimates.values())):
            continue
        for row in rows[np.isin(codes, list(estimates))].tolist():
            grid.marks.annotated[grid.cell(row, column)] = grid.text(row, column)
            grid.values[row, column] = estimates[grid.codes[row, column]]
            grid.kinds[row, column], grid.codes[row, column] = NUMBER, -1


def _estimate(match: re.Match[str], grid: Grid) -> float:
    estimate, low, high, error = (
        _number(text, grid) if text else math.nan
        for text in match.group("estimate", "low", "high", "error")
    )
    return math.nan if estimate < low or estimate > high or estimate < error else estimate


def _number(text: str, grid: Grid) -> float:
    """NaN if its decimal mark is in doubt."""
    point, comma, _ = numbers.read(text)
    if grid.decimal:
        return comma if grid.decimal == "," else point
    if math.isnan(point):
        return comma
    is_sure = math.isnan(comma) or point == comma or (point < comma and grid.point_is_usual)
    return point if is_sure else math.nan
