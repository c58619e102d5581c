"""Wrong declarations, for mypy to refuse. An ignored error that does not occur is itself one."""

from typing import assert_type

from bdcea.analysis.blocks.cost_effectiveness import Decision, money_decision
from bdcea.analysis.graph import block
from bdcea.analysis.state import State


def declarations() -> None:
    assert_type(block(money_decision, State.delivery, State.wtp), Decision)
    block(money_decision, State.delivery, State.grid)  # type: ignore[arg-type]
    block(money_decision, State.delivery)  # type: ignore[call-arg]
    block(money_decision, State.delivery, State.wpt)  # type: ignore[attr-defined]
