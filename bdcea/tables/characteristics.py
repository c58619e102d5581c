"""Net health benefit per head, over two of the groups' characteristics."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import FloatArray
from bdcea.cea import sampling
from bdcea.errors import InputError
from bdcea.inputs import labels
from bdcea.inputs.characteristics import Characteristic as Characteristic
from bdcea.inputs.population import characteristics_of

PER = 100_000


def two_of(result: ResultBase, across: str | None, by: str | None) -> list[Characteristic]:
    """Those that are named; by default a ranked one goes across."""
    known = characteristics_of(state_of(result).need_population("by_characteristics"))
    if len(known) < 2:
        raise InputError(
            "by_characteristics needs groups with two characteristics. Give them as "
            "Population(..., characteristics={'region': [...], 'imd': [...]})."
        )
    names = [each.name for each in known]
    named = [
        None if name is None else known[labels.find(name, names, f"{role}: no characteristic")]
        for role, name in (("across", across), ("by", by))
    ]
    if named[0] is not None and named[0] == named[1]:
        raise InputError("across and by: need two different characteristics.")
    spare = iter(sorted((each for each in known if each not in named), key=lambda x: not x.ranked))
    return [each or next(spare) for each in named]


class Cells(NamedTuple):
    """Each pair of levels that some group has."""

    across: FloatArray
    by: FloatArray
    """The positions of its two levels."""
    mean: FloatArray
    limits: FloatArray


def net_benefit_per_head(
    result: ResultBase, pair: Comparison, across: Characteristic, by: Characteristic
) -> Cells:
    """For each `PER` people. Groups that differ only in a third characteristic are merged."""
    flows = state_of(result).flows
    cells, codes = np.unique(np.column_stack([by.codes, across.codes]), axis=0, return_inverse=True)
    both = Characteristic("", tuple(map(str, cells)), tuple(codes.ravel().tolist()), False)
    net = flows.benefit(pair.a, pair.b) - flows.displaced(pair.a, pair.b)
    per_head = both.total(net) * (PER / both.total(flows.size))
    return Cells(cells[:, 1], cells[:, 0], per_head.mean(axis=0), sampling.interval(per_head))
