"""The figures that need no result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Plotly, Plotnine
    from bdcea.questions.priority import PriorityWeight
    from bdcea.types import ByGroupLike, Gradient, Preset


class WeightCurve(Options, total=False):
    health: tuple[float, float]


class Diseases(Options, total=False):
    bcr: float
    opportunity_cost_shares: Gradient | ByGroupLike
    corrected: bool


class StandalonePlots(FigureMethods):
    """The figures that need no result."""

    @overload
    def priority_weight(
        self,
        weight: PriorityWeight | Preset,
        backend: Matplotlib = None,
        **options: Unpack[WeightCurve],
    ) -> Figure: ...
    @overload
    def priority_weight(
        self, weight: PriorityWeight | Preset, backend: Plotnine, **options: Unpack[WeightCurve]
    ) -> ggplot: ...
    @overload
    def priority_weight(
        self, weight: PriorityWeight | Preset, backend: Plotly, **options: Unpack[WeightCurve]
    ) -> go.Figure: ...
    @overload
    def priority_weight(
        self, weight: PriorityWeight | Preset, backend: AsChart, **options: Unpack[WeightCurve]
    ) -> Chart: ...
    @overload
    def priority_weight(
        self,
        weight: PriorityWeight | Preset,
        backend: str | None,
        **options: Unpack[WeightCurve],
    ) -> Any: ...
    @spelled_out
    def priority_weight(
        self,
        weight: PriorityWeight | Preset,
        backend: str | None = None,
        *,
        health: tuple[float, float] = (0, 90),
        **options: Unpack[Options],
    ) -> Any:
        """The weight across lifetime health; for a fitted one, with its data and 95% band.

        The height says how much a gain counts for someone with that much lifetime health. The ratio
        of two heights is the trade-off between two such people.

        Args:
            weight: A `PriorityWeight`, or the name of a preset.
            health: The range to draw.
        """
        return self._draw("priority_weight", backend, options, weight=weight, health=health)

    @overload
    def disease_impacts(
        self, backend: Matplotlib = None, **options: Unpack[Diseases]
    ) -> Figure: ...
    @overload
    def disease_impacts(self, backend: Plotnine, **options: Unpack[Diseases]) -> ggplot: ...
    @overload
    def disease_impacts(self, backend: Plotly, **options: Unpack[Diseases]) -> go.Figure: ...
    @overload
    def disease_impacts(self, backend: AsChart, **options: Unpack[Diseases]) -> Chart: ...
    @overload
    def disease_impacts(self, backend: str | None, **options: Unpack[Diseases]) -> Any: ...
    @spelled_out
    def disease_impacts(
        self,
        backend: str | None = None,
        *,
        bcr: float = 1,
        opportunity_cost_shares: Gradient | ByGroupLike = "flat",
        corrected: bool = True,
        **options: Unpack[Options],
    ) -> Any:
        """Each disease's impact against its gap in shares, with the result's own marked.

        Each dot is a disease, further right the more it falls on the most deprived. Spending on a
        disease above 0 is expected to narrow the gap in health.

        The arguments are those of `bdcea.diseases.impacts`.
        """
        return self._draw(
            "disease_impacts",
            backend,
            options,
            bcr=bcr,
            opportunity_cost_shares=opportunity_cost_shares,
            corrected=corrected,
        )

    @overload
    def disease_histogram(
        self, backend: Matplotlib = None, **options: Unpack[Diseases]
    ) -> Figure: ...
    @overload
    def disease_histogram(self, backend: Plotnine, **options: Unpack[Diseases]) -> ggplot: ...
    @overload
    def disease_histogram(self, backend: Plotly, **options: Unpack[Diseases]) -> go.Figure: ...
    @overload
    def disease_histogram(self, backend: AsChart, **options: Unpack[Diseases]) -> Chart: ...
    @overload
    def disease_histogram(self, backend: str | None, **options: Unpack[Diseases]) -> Any: ...
    @spelled_out
    def disease_histogram(
        self,
        backend: str | None = None,
        *,
        bcr: float = 1,
        opportunity_cost_shares: Gradient | ByGroupLike = "flat",
        corrected: bool = True,
        **options: Unpack[Options],
    ) -> Any:
        """The number of diseases by impact and class, with the result's own marked.

        Diseases further right narrow the gap more for the same opportunity cost. A vertical line
        marks your comparison. It gives its rank only if you pass the `bcr` from `benchmark()`, your
        own gradient and `corrected=False`; otherwise the figure's note says that it does not.

        The arguments are those of `bdcea.diseases.impacts`.
        """
        return self._draw(
            "disease_histogram",
            backend,
            options,
            bcr=bcr,
            opportunity_cost_shares=opportunity_cost_shares,
            corrected=corrected,
        )
