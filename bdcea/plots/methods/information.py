"""The figures of the value of information."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot
    from plotnine.composition import Compose

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Plotly, Plotnine
    from bdcea.types import Method, Numbers, Objective, ParameterSets


class InformationRank(Options, total=False):
    parameters: ParameterSets | None
    objectives: Objective | Sequence[Objective] | None
    top: int


class Evppi(Options, total=False):
    parameters: ParameterSets | None
    objective: Objective
    wtp: Numbers | None
    method: Method | None
    top: int


class EvppiResiduals(Options, total=False):
    parameters: ParameterSets | None
    objective: Objective
    method: Method | None


class Ancova(Options, total=False):
    parameters: ParameterSets | None
    objective: Objective
    top: int


class InformationPlots(FigureMethods):
    """The figures of the value of information."""

    @overload
    def information_rank(
        self, backend: Matplotlib = None, **options: Unpack[InformationRank]
    ) -> Figure: ...
    @overload
    def information_rank(
        self, backend: Plotnine, **options: Unpack[InformationRank]
    ) -> ggplot | Compose: ...
    @overload
    def information_rank(
        self, backend: Plotly, **options: Unpack[InformationRank]
    ) -> go.Figure: ...
    @overload
    def information_rank(self, backend: AsChart, **options: Unpack[InformationRank]) -> Chart: ...
    @overload
    def information_rank(self, backend: str | None, **options: Unpack[InformationRank]) -> Any: ...
    @spelled_out
    def information_rank(
        self,
        backend: str | None = None,
        *,
        parameters: ParameterSets | None = None,
        objectives: Objective | Sequence[Objective] | None = None,
        top: int = 12,
        **options: Unpack[Options],
    ) -> Any:
        """The value of knowing each parameter, for health and for equity side by side.

        A longer bar is a parameter whose uncertainty matters more to the choice. The bars do not
        add up, because learning one parameter changes the value of learning another.

        Args:
            parameters: As for `evppi()`; by default each one singly.
            objectives: A panel for each; by default health and equity, or else cost-effectiveness.
            top: How many of the most valuable to show.
        """
        return self._draw(
            "information_rank",
            backend,
            options,
            parameters=parameters,
            objectives=objectives,
            top=top,
        )

    @overload
    def evppi(self, backend: Matplotlib = None, **options: Unpack[Evppi]) -> Figure: ...
    @overload
    def evppi(self, backend: Plotnine, **options: Unpack[Evppi]) -> ggplot: ...
    @overload
    def evppi(self, backend: Plotly, **options: Unpack[Evppi]) -> go.Figure: ...
    @overload
    def evppi(self, backend: AsChart, **options: Unpack[Evppi]) -> Chart: ...
    @overload
    def evppi(self, backend: str | None, **options: Unpack[Evppi]) -> Any: ...
    @spelled_out
    def evppi(
        self,
        backend: str | None = None,
        *,
        parameters: ParameterSets | None = None,
        objective: Objective = "cost_effectiveness",
        wtp: Numbers | None = None,
        method: Method | None = None,
        top: int = 4,
        **options: Unpack[Options],
    ) -> Any:
        """Each set's EVPPI, under the EVPI.

        The closer a curve is to the EVPI, the more of the decision's uncertainty those parameters
        explain. A curve near 0 means that studying them alone is unlikely to change the choice.

        Args:
            parameters: As for `evppi()`; by default the `top` single parameters.
            objective: As for `evppi()`.
            wtp: Where to evaluate it; by default some points of the grid.
            method: As for `evppi()`.
            top: How many single parameters to show.
        """
        return self._draw(
            "evppi",
            backend,
            options,
            parameters=parameters,
            objective=objective,
            wtp=wtp,
            method=method,
            top=top,
        )

    @overload
    def evppi_residuals(
        self, backend: Matplotlib = None, **options: Unpack[EvppiResiduals]
    ) -> Figure: ...
    @overload
    def evppi_residuals(self, backend: Plotnine, **options: Unpack[EvppiResiduals]) -> ggplot: ...
    @overload
    def evppi_residuals(self, backend: Plotly, **options: Unpack[EvppiResiduals]) -> go.Figure: ...
    @overload
    def evppi_residuals(self, backend: AsChart, **options: Unpack[EvppiResiduals]) -> Chart: ...
    @overload
    def evppi_residuals(self, backend: str | None, **options: Unpack[EvppiResiduals]) -> Any: ...
    @spelled_out
    def evppi_residuals(
        self,
        backend: str | None = None,
        *,
        parameters: ParameterSets | None = None,
        objective: Objective = "cost_effectiveness",
        method: Method | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Residuals against fitted values. A trend means that the fit has missed something.

        The dots should scatter evenly around 0 from left to right. A bend or a slope means that the
        EVPPI is in doubt, while a fan does no harm to its mean.

        Args:
            parameters: One name or one list; by default the most valuable parameter.
            objective: As for `evppi()`.
            method: As for `evppi()`.
        """
        return self._draw(
            "evppi_residuals",
            backend,
            options,
            parameters=parameters,
            objective=objective,
            method=method,
        )

    @overload
    def ancova(self, backend: Matplotlib = None, **options: Unpack[Ancova]) -> Figure: ...
    @overload
    def ancova(self, backend: Plotnine, **options: Unpack[Ancova]) -> ggplot: ...
    @overload
    def ancova(self, backend: Plotly, **options: Unpack[Ancova]) -> go.Figure: ...
    @overload
    def ancova(self, backend: AsChart, **options: Unpack[Ancova]) -> Chart: ...
    @overload
    def ancova(self, backend: str | None, **options: Unpack[Ancova]) -> Any: ...
    @spelled_out
    def ancova(
        self,
        backend: str | None = None,
        *,
        parameters: ParameterSets | None = None,
        objective: Objective = "cost_effectiveness",
        top: int = 10,
        **options: Unpack[Options],
    ) -> Any:
        """Each parameter's or set's share of the variance, and what is left unexplained.

        A long bar is a parameter that drives the spread of the result, though not always the
        decision. A long unexplained bar means that the model is far from linear, or that a
        parameter is missing.

        Args:
            parameters: As for `ancova()`.
            objective: As for `ancova()`.
            top: How many of the largest to show; the rest are summed.
        """
        return self._draw(
            "ancova", backend, options, parameters=parameters, objective=objective, top=top
        )
