"""The figures of cost-effectiveness."""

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


class CePlane(Options, total=False):
    contours: bool
    ellipses: bool
    quadrants: bool


class Eib(Options, total=False):
    band: bool | None


class CostEffectivenessPlots(FigureMethods):
    """The figures of cost-effectiveness."""

    @overload
    def ce_plane(self, backend: Matplotlib = None, **options: Unpack[CePlane]) -> Figure: ...
    @overload
    def ce_plane(self, backend: Plotnine, **options: Unpack[CePlane]) -> ggplot: ...
    @overload
    def ce_plane(self, backend: Plotly, **options: Unpack[CePlane]) -> go.Figure: ...
    @overload
    def ce_plane(self, backend: AsChart, **options: Unpack[CePlane]) -> Chart: ...
    @overload
    def ce_plane(self, backend: str | None, **options: Unpack[CePlane]) -> Any: ...
    @spelled_out
    def ce_plane(
        self,
        backend: str | None = None,
        *,
        contours: bool = False,
        ellipses: bool = False,
        quadrants: bool = False,
        **options: Unpack[Options],
    ) -> Any:
        """Each comparison's draws and mean, with its ICER and the line of willingness to pay.

        Each dot is one draw, and the large symbol is the mean. Anything below the line of
        willingness to pay is cost-effective.

        Args:
            contours: Outline the densest 50% and 95% of the draws.
            ellipses: Outline the 95% region of a normal distribution.
            quadrants: Give the share of draws in each quadrant.
        """
        return self._draw(
            "ce_plane", backend, options, contours=contours, ellipses=ellipses, quadrants=quadrants
        )

    @overload
    def eib(self, backend: Matplotlib = None, **options: Unpack[Eib]) -> Figure: ...
    @overload
    def eib(self, backend: Plotnine, **options: Unpack[Eib]) -> ggplot: ...
    @overload
    def eib(self, backend: Plotly, **options: Unpack[Eib]) -> go.Figure: ...
    @overload
    def eib(self, backend: AsChart, **options: Unpack[Eib]) -> Chart: ...
    @overload
    def eib(self, backend: str | None, **options: Unpack[Eib]) -> Any: ...
    @spelled_out
    def eib(
        self, backend: str | None = None, *, band: bool | None = None, **options: Unpack[Options]
    ) -> Any:
        """Each comparison's expected net benefit, and where the best strategy changes.

        Where a curve is above 0, the first strategy of that comparison is worth its extra cost. The
        best strategy changes at each dotted line.

        Args:
            band: Whether to shade 95% intervals; by default, for up to four comparisons.
        """
        return self._draw("eib", backend, options, band=band)

    @overload
    def ceac(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def ceac(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def ceac(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def ceac(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def ceac(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def ceac(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The probability that the first strategy of each comparison beats the second, taken alone.

        Read up from a willingness to pay to the chance that the comparison is cost-effective there.
        Each curve ignores the other strategies, so the curves need not sum to 100%.
        """
        return self._draw("ceac", backend, options)

    @overload
    def ceaf(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def ceaf(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def ceaf(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def ceaf(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def ceaf(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def ceaf(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each strategy's probability of being the best of all, with the frontier marked.

        At any willingness to pay, the curves sum to 100%. Rings mark the strategy with the highest
        expected net benefit, which is the one to choose even where its curve is not the highest.
        """
        return self._draw("ceaf", backend, options)

    @overload
    def expected_loss(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def expected_loss(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def expected_loss(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def expected_loss(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def expected_loss(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def expected_loss(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The net benefit that each strategy is expected to forgo. The lowest curve is the EVPI.

        The lowest curve is the strategy to choose. The distance up to another curve is what
        choosing that one instead is expected to cost.
        """
        return self._draw("expected_loss", backend, options)

    @overload
    def evpi(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def evpi(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def evpi(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def evpi(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def evpi(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def evpi(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """What it is worth to remove all uncertainty, across willingness to pay.

        The height is the most that further research could be worth per person. It tends to peak
        where the best strategy changes, since the choice is closest there.
        """
        return self._draw("evpi", backend, options)

    @overload
    def net_benefit_density(
        self, backend: Matplotlib = None, **options: Unpack[Options]
    ) -> Figure: ...
    @overload
    def net_benefit_density(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def net_benefit_density(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def net_benefit_density(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def net_benefit_density(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def net_benefit_density(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The density of each comparison's net benefit, shaded where it is cost-effective.

        The shaded share of each curve is the probability that the comparison is cost-effective. A
        long tail to the left of 0 means that a wrong choice could be costly.
        """
        return self._draw("net_benefit_density", backend, options)

    @overload
    def frontier(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def frontier(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def frontier(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def frontier(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def frontier(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def frontier(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each strategy's mean cost and effect. Dominated strategies are hollow.

        The line joins the strategies that are best at some willingness to pay, and each slope is an
        ICER. A hollow symbol is beaten by another strategy, or by a mix of two.
        """
        return self._draw("frontier", backend, options)
