"""A trial's table, read as by `read_table`, but with no patient taken for a summary or a note."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from bdcea.inputs import frames
from bdcea.inputs.outcomes import READING
from bdcea.inputs.patients import Roles
from bdcea.readers import plain, tables
from bdcea.readers.detection import repeats, rows
from bdcea.readers.detection.vocabulary import STATISTIC
from bdcea.readers.document import Document
from bdcea.readers.grid import EMPTY, WORD
from bdcea.readers.layout import Keys, Selection
from bdcea.readers.refusals import Choice, Options
from bdcea.readers.request import request
from bdcea.readers.table import CellTable

_IDENTIFIER = re.compile(r"^[^%]*\d[^%]*$")
"""Such as "SE-014", which is no standard error."""


def read(source: object, roles: Roles, options: Options) -> pd.DataFrame:
    """Of several tables in a file, it is the one with the arm, the effect and the cost."""
    source = frames.as_pandas(source)
    if isinstance(source, pd.DataFrame):
        named = [name for name in source.index.names if name and name not in source.columns]
        source = source.reset_index(named) if named else source
        if all(value is None for value in options.values()):
            return source
    asked = request(options)
    document = Document(source, asked.decimal, asked.encoding, "the patients")
    needed = {"arm": str(roles.arm), "effect": str(roles.effect), "cost": str(roles.cost)}
    table = None
    try:
        blocks = list(plain.tables(document, asked, each=3))
        headed = [
            sum(b.named(n, letters=False) is not None for n in needed.values()) for b in blocks
        ]
        best = [block for block, count in zip(blocks, headed, strict=True) if count == max(headed)]
        table = plain.one_of(tables.rivals(best), document, "table of patients")
        arm, *outcomes = (table.find([name], role)[0] for role, name in needed.items())
        for name in asked.where:
            table.find([name], "where")
        kept, where = repeats.filtered(_patients(table, arm, outcomes), asked.where)
        frame = plain.frame(kept)
    except Choice as choice:
        question = plain.with_function(choice, asked, table)
        raise Choice(question.question, question.readings, "bootstrap") from None
    frame = tables.with_account(frame, document, Selection(kept, Keys(), where), kept)
    if isinstance(source, pd.DataFrame):
        told = (*source.attrs.get(READING, ()), *frame.attrs[READING])
        frame.attrs = source.attrs | {READING: told}
    return frame


def _patients(table: CellTable, arm: int, outcomes: list[int]) -> CellTable:
    """The outcomes alone decide the rows: an arm may be called "Total", and a group "Average"."""
    narrow = rows.data(table.with_columns(outcomes), Keys(strategy=arm), outcomes)
    kept = replace(narrow, headers=table.headers)
    _refuse_an_early_end(kept, arm, outcomes)
    is_summary = np.zeros(len(kept.rows), bool)
    for column in {table.columns[0], arm}:
        codes, texts = kept.distinct(column)
        if column == arm or len(texts) > len(codes) / 2:
            is_rare = np.bincount(codes) <= (1 if column == arm else len(codes) / 3)
            is_named = [bool(STATISTIC.search(t)) and not _IDENTIFIER.search(t) for t in texts]
            is_summary |= (is_rare & is_named)[codes] & (kept.kinds(column) == WORD)
    first, last = np.logical_and.accumulate([is_summary, is_summary[::-1]], axis=1)
    return kept.without(first | last[::-1], "a summary")


def _refuse_an_early_end(table: CellTable, arm: int, outcomes: list[int]) -> None:
    """Words such as "lost" in a patient's outcomes must not be taken for the end of the table."""
    grid, row = table.grid, table.rows[-1] + 1
    if table.is_fixed or row == len(grid.rows) or grid.rows[row] > grid.rows[row - 1] + 1:
        return
    worded = [column for column in outcomes if grid.kinds[row, column] == WORD]
    if worded and grid.kinds[row, arm] != EMPTY:
        raise replace(table, rows=np.array([row])).refusal(worded[0], 0, "a number, or nothing")
