"""Opening the pickles that the first release wrote.

Those hold the whole inside of a result, and name classes that have since moved or gone. Only the
inputs and settings are kept from them. Every block is read into a placeholder, and computed again.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any, Self

from bdcea.analysis.comparisons import Pair
from bdcea.analysis.state import SETTINGS, State
from bdcea.errors import collected_warnings
from bdcea.inputs import recipients
from bdcea.inputs.by_group import ByGroup


class Record:
    """Stands in for an ordinary class, and takes whatever attributes the pickle gives it."""


class Row(tuple[object, ...]):
    """Stands in for a named tuple of any length."""

    def __new__(cls, *values: object) -> Self:
        return super().__new__(cls, values)


_MODULES_THAT_ARE_GONE: dict[str, dict[str, type]] = {
    "cost_effectiveness": dict.fromkeys(["Decision", "Increment", "Joint"], Row),
    "delivery": dict.fromkeys(["Delivery", "Outcome"], Row),
    "distribution": {"Flows": Record, "HealthImpact": Row},
    "trade_off": dict.fromkeys(["Profile", "Terms", "Turn", "WeightedIcer"], Row),
    "welfare": dict.fromkeys(["Welfare", "WelfareImpact"], Row),
}
_CLASSES_THAT_MOVED: dict[str, dict[str, type]] = {
    "blocks": {"State": Record},
    "settings": {"Pair": Pair},
}

_SETTINGS = (
    *("outcomes", "comparator", "comparisons", "population", "recipients", "parameters"),
    *("wtp", "wtp_grid", "opportunity_cost_shares", "opportunity_cost_threshold"),
    *("welfare", "eta", "eta_grid", "currency", "unit"),
)


def provide_old_names() -> None:
    """Let `pickle` find the classes of `bdcea.analysis` where the first release had them."""
    for name, classes in _MODULES_THAT_ARE_GONE.items():
        module = ModuleType(f"bdcea.analysis.{name}", __doc__)
        vars(module).update(classes)
        sys.modules[module.__name__] = module
    for name, moved in _CLASSES_THAT_MOVED.items():
        vars(import_module(f"bdcea.analysis.{name}")).update(moved)


def migrated(old: Record) -> State:
    """Today's state from that of a pickle. A setting that did not exist then is None."""
    given: dict[str, Any] = dict.fromkeys(SETTINGS) | {name: vars(old)[name] for name in _SETTINGS}
    # Unpickling calls no constructor, so these have yet to get the defaults of their later fields.
    for name in ("outcomes", "parameters"):
        if given[name] is not None:
            given[name] = type(given[name])(**vars(given[name]))
    if not isinstance(shares := given["opportunity_cost_shares"], str):
        given["opportunity_cost_shares"] = ByGroup(*shares)
    if given["recipients"] is not None:
        steps = {step.name: ByGroup(*step) for step in recipients.quantities(given["recipients"])}
        given["recipients"] = recipients.with_quantities(given["recipients"], steps)
    with collected_warnings():
        return State(given)
