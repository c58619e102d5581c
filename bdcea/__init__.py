"""Bayesian distributional cost-effectiveness analysis. Start with `dcea()`."""

import typing as _typing
from importlib import import_module as _import_module

from bdcea import equity
from bdcea.errors import AnalysisWarning, InputError
from bdcea.inputs.baselines import populations
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.plots.backends import register_backend, set_backend
from bdcea.result import DCEA, average, dcea, load
from bdcea.version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from bdcea import diseases, examples
    from bdcea.plots.catalogue import plot
    from bdcea.plots.chart import Chart
    from bdcea.plots.saving import save_figure
    from bdcea.questions.severity import shortfall
    from bdcea.readers.one_way import read_one_way
    from bdcea.readers.psa import detect_layout, read_psa
    from bdcea.readers.runs import read_runs
    from bdcea.readers.tables import read_table
    from bdcea.readers.trials import bootstrap

replace = DCEA.replace
set_comparator = DCEA.set_comparator
set_comparisons = DCEA.set_comparisons
set_eta = DCEA.set_eta
set_opportunity_cost_shares = DCEA.set_opportunity_cost_shares
set_opportunity_cost_threshold = DCEA.set_opportunity_cost_threshold
set_population = DCEA.set_population
set_recipients = DCEA.set_recipients
set_reference = DCEA.set_reference
set_strategies = DCEA.set_strategies
set_welfare = DCEA.set_welfare
set_wtp = DCEA.set_wtp
set_wtp_grid = DCEA.set_wtp_grid

__all__ = [
    "DCEA",
    "AnalysisWarning",
    "Chart",
    "InputError",
    "Population",
    "Recipients",
    "average",
    "bootstrap",
    "dcea",
    "detect_layout",
    "diseases",
    "equity",
    "examples",
    "load",
    "plot",
    "populations",
    "read_one_way",
    "read_psa",
    "read_runs",
    "read_table",
    "register_backend",
    "replace",
    "save_figure",
    "set_backend",
    "set_comparator",
    "set_comparisons",
    "set_eta",
    "set_opportunity_cost_shares",
    "set_opportunity_cost_threshold",
    "set_population",
    "set_recipients",
    "set_reference",
    "set_strategies",
    "set_welfare",
    "set_wtp",
    "set_wtp_grid",
    "shortfall",
]

_AT_FIRST_USE = {
    "Chart": "bdcea.plots.chart",
    "bootstrap": "bdcea.readers.trials",
    "detect_layout": "bdcea.readers.psa",
    "plot": "bdcea.plots.catalogue",
    "read_one_way": "bdcea.readers.one_way",
    "read_psa": "bdcea.readers.psa",
    "read_runs": "bdcea.readers.runs",
    "read_table": "bdcea.readers.tables",
    "save_figure": "bdcea.plots.saving",
    "shortfall": "bdcea.questions.severity",
}

if not _typing.TYPE_CHECKING:  # Otherwise a type checker would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name in ("diseases", "examples"):
            return _import_module(f"bdcea.{name}")
        if name in _AT_FIRST_USE:
            return getattr(_import_module(_AT_FIRST_USE[name]), name)
        raise AttributeError(f"module 'bdcea' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
