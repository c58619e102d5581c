"""A column that stands among the strategies of two wide tables, and only counts their rows."""

from typing import Any

import pandas as pd

from bdcea.errors import warn
from bdcea.inputs import labels


def without_counter(effects: Any, costs: Any) -> tuple[Any, Any]:
    """Two tables, indexed by a column that counts the rows of both, whatever it is called."""
    if not all(isinstance(t, pd.DataFrame) and t.columns.is_unique for t in (effects, costs)):
        return effects, costs
    if effects.shape[1] < 3 or any(labels.draw_column(t) is not None for t in (effects, costs)):
        return effects, costs
    for name in effects.columns[[0, -1]]:
        if name in costs and all(labels.counts_rows(t[name]) for t in (effects, costs)):
            if labels.key(name) not in ("x", "...1", ""):  # What R calls a column of row names.
                warn(f"effects: {str(name)!r} counts the rows, so it is taken to number the draws.")
            return effects.set_index(name).rename_axis(None), costs.set_index(name).rename_axis(
                None
            )
    return effects, costs
