"""`result.plot` and `bdcea.plot`: every figure by name."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack, overload

from bdcea.plots.methods.appraisal import AppraisalPlots
from bdcea.plots.methods.base import spelled_out
from bdcea.plots.methods.cost_effectiveness import CostEffectivenessPlots
from bdcea.plots.methods.distribution import DistributionPlots
from bdcea.plots.methods.information import InformationPlots
from bdcea.plots.methods.sensitivity import SensitivityPlots
from bdcea.plots.methods.standalone import StandalonePlots
from bdcea.plots.methods.studies import StudyPlots
from bdcea.plots.methods.trade_off import TradeOffPlots
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine.composition import Compose

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Plotly, Plotnine


class Plots(
    CostEffectivenessPlots,
    DistributionPlots,
    TradeOffPlots,
    SensitivityPlots,
    AppraisalPlots,
    InformationPlots,
    StudyPlots,
    StandalonePlots,
):
    """A result's figures. Each returns the backend's own object; calling this gives an overview."""

    @overload
    def __call__(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def __call__(self, backend: Plotnine, **options: Unpack[Options]) -> Compose: ...
    @overload
    def __call__(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def __call__(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def __call__(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def __call__(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The decision, how sure it is and, with a population, who gains.

        Panels A and B say which strategy to choose and how sure that is. With a population, C and D
        say who gains and what happens to inequality; without one, they give net benefit and the
        value of information.
        """
        return self._draw("overview", backend, options)


plot = StandalonePlots()

WITHOUT_ARGUMENTS = (
    *(
        "ce_plane",
        "eib",
        "ceac",
        "ceaf",
        "expected_loss",
        "evpi",
        "net_benefit_density",
        "frontier",
    ),
    *("equity_plane", "by_group", "staircase", "baseline", "equity_weights", "eta_profile"),
    *("equity_acceptability", "decision_map", "lorenz", "dominance", "tornado", "convergence"),
    *("information_rank", "evppi", "evppi_residuals", "ancova"),
    *("subgroups", "headroom", "breakdown", "one_way", "by_characteristics"),
)
"""The figures that need nothing but a result that suits them."""
