"""Opening the pickles that the first release wrote.

Those hold the whole inside of a result, and name classes that have since moved or gone. Only the
inputs and settings are kept from them. Every block is read into one of the placeholders of
`analysis/pickled_names.py`, and computed again.
"""

from typing import Any

from bdcea.analysis.settings import SETTINGS
from bdcea.analysis.state import State
from bdcea.errors import collected_warnings
from bdcea.inputs import recipients
from bdcea.inputs.by_group import ByGroup

_SETTINGS = (
    *("outcomes", "comparator", "comparisons", "population", "recipients", "parameters"),
    *("wtp", "wtp_grid", "opportunity_cost_shares", "opportunity_cost_threshold"),
    *("welfare", "eta", "eta_grid", "currency", "unit"),
)


def migrated(old: object) -> State:
    """Today's state from that of a pickle. A setting that did not exist then has its default."""
    given: dict[str, Any] = {name: setting.default for name, setting in SETTINGS.items()}
    given |= {name: vars(old)[name] for name in _SETTINGS}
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
