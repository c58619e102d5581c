"""From the parts of the cost at list price to the cost that each result counts."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.inputs import prices
from bdcea.inputs.outcomes import Outcomes, aligned


class Costing(NamedTuple):
    """The model's outcomes per person treated, with groups in the population's order."""

    listed: Outcomes
    """At list price, with the other outcomes."""
    parts: dict[str, FloatArray]
    """At list price, with `Other`, so that they add up to the total."""
    payers: dict[str, str]
    """The payer of every part."""
    cuts: prices.PriceCuts

    def net(self, part: str) -> FloatArray:
        """A part after any price cuts, [draw, strategy, group]."""
        kept = [1 - self.cuts.get(name, {}).get(part, 0) for name in self.listed.strategies]
        if all(share == 1 for share in kept):
            return self.parts[part]
        net = np.asarray(np.multiply(self.parts[part], np.array(kept)[:, None], order="F"))
        if (amount := self.listed.at_fallback_price.get(part)) is not None:
            own = 1 - self.cuts.get(self.listed.pooled_fallback or "", {}).get(part, 0)
            net += amount * (own - np.array(kept)[:, None])
        return net

    def paid_by(self, payers: Collection[str]) -> Outcomes:
        """Outcomes whose cost is what these payers pay after any cuts. They have no parts."""
        counted = [part for part, payer in self.payers.items() if payer in payers]
        cost = self.listed.cost
        if self.cuts or len(counted) < len(self.parts):
            cost = np.zeros_like(cost, order="F")
            for part in counted:
                cost += self.net(part)
        return replace(
            self.listed, cost=cost, cost_parts={}, cost_is_sum=False, at_fallback_price={}
        )


def listed(
    outcomes: Outcomes, dropped: Outcomes | None, groups: tuple[str, ...] | None
) -> Outcomes:
    """The outcomes in the population's order of groups, with any dropped fallback last."""
    if dropped is None:
        return aligned(outcomes, groups)
    both = [aligned(each, groups) for each in (outcomes, dropped)]
    joined = iter(
        np.asfortranarray(np.concatenate(pair, axis=1))
        for pair in zip(both[0].arrays(), both[1].arrays(), strict=True)
    )
    names = outcomes.strategies + dropped.strategies
    return both[0].mapped(lambda _: next(joined), strategies=names)


def costing(
    outcomes: Outcomes,
    every_part: dict[str, FloatArray],
    payers: dict[str, str] | None,
    cuts: prices.PriceCuts | None,
) -> Costing:
    return Costing(
        outcomes,
        every_part,
        prices.matched_payers(payers, every_part),
        prices.matched_cuts(cuts, outcomes.strategies, every_part),
    )


def health_service(costs: Costing) -> Outcomes:
    """What displaces health, under either perspective."""
    return costs.paid_by(["health"])


def in_perspective(costs: Costing, funded: Outcomes, perspective: str) -> Outcomes:
    if perspective == "health" or set(costs.payers.values()) == {"health"}:
        return funded
    return costs.paid_by(prices.PAYERS)


def compared(outcomes: Outcomes, strategies: tuple[str, ...]) -> Outcomes:
    """Without a dropped fallback."""
    if len(outcomes.strategies) == len(strategies):
        return outcomes
    count = len(strategies)
    return outcomes.mapped(lambda x: np.asfortranarray(x[:, :count]), strategies=strategies)
