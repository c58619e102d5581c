"""The figures across aversion to inequality."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Others, Plotly, Plotnine
    from bdcea.types import Numbers


class EtaProfile(Options, total=False):
    band: bool | None
    others: Others | None


class DecisionMap(Options, total=False):
    etas: Numbers | None
    thresholds: Numbers | None


class TradeOffPlots(FigureMethods):
    """The figures across aversion to inequality."""

    @overload
    def equity_weights(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def equity_weights(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def equity_weights(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def equity_weights(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def equity_weights(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def equity_weights(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The weight of a gain to each group, across η.

        At η = 0 a gain counts the same for everyone. As η grows, a gain to a group with less health
        counts for more than the average of 1.
        """
        return self._draw("equity_weights", backend, options)

    @overload
    def eta_profile(self, backend: Matplotlib = None, **options: Unpack[EtaProfile]) -> Figure: ...
    @overload
    def eta_profile(self, backend: Plotnine, **options: Unpack[EtaProfile]) -> ggplot: ...
    @overload
    def eta_profile(self, backend: Plotly, **options: Unpack[EtaProfile]) -> go.Figure: ...
    @overload
    def eta_profile(self, backend: AsChart, **options: Unpack[EtaProfile]) -> Chart: ...
    @overload
    def eta_profile(self, backend: str | None, **options: Unpack[EtaProfile]) -> Any: ...
    @spelled_out
    def eta_profile(
        self,
        backend: str | None = None,
        *,
        band: bool | None = None,
        others: Others | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Each comparison's expected gain in welfare across η, and the η at which it changes sign.

        At η = 0 the curve is the net health benefit, and it rises from there if the strategy
        narrows inequality. Where it crosses 0, the verdict depends on how much inequality matters.

        Args:
            band: Whether to shade 95% intervals; by default, for up to four comparisons.
            others: Further results to overlay, in a list or in a dict by name.
        """
        return self._draw("eta_profile", backend, options, band=band, others=others)

    @overload
    def equity_acceptability(
        self, backend: Matplotlib = None, **options: Unpack[Options]
    ) -> Figure: ...
    @overload
    def equity_acceptability(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def equity_acceptability(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def equity_acceptability(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def equity_acceptability(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def equity_acceptability(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each strategy's probability of giving the most welfare of all, across η.

        At any η, the curves sum to 100%. If one stays on top across the whole range, the likeliest
        winner does not depend on aversion to inequality.
        """
        return self._draw("equity_acceptability", backend, options)

    @overload
    def decision_map(
        self, backend: Matplotlib = None, **options: Unpack[DecisionMap]
    ) -> Figure: ...
    @overload
    def decision_map(self, backend: Plotnine, **options: Unpack[DecisionMap]) -> ggplot: ...
    @overload
    def decision_map(self, backend: Plotly, **options: Unpack[DecisionMap]) -> go.Figure: ...
    @overload
    def decision_map(self, backend: AsChart, **options: Unpack[DecisionMap]) -> Chart: ...
    @overload
    def decision_map(self, backend: str | None, **options: Unpack[DecisionMap]) -> Any: ...
    @spelled_out
    def decision_map(
        self,
        backend: str | None = None,
        *,
        etas: Numbers | None = None,
        thresholds: Numbers | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The strategy with most expected welfare, and its probability, by η and threshold.

        Find the cell for your aversion to inequality and your threshold, and its symbol names the
        best strategy. A map of one colour means that neither judgement changes the choice.

        Args:
            etas: The columns; by default 11 points of the η grid.
            thresholds: The rows; by default from 0.2 to 2 times the opportunity cost threshold.
        """
        return self._draw("decision_map", backend, options, etas=etas, thresholds=thresholds)
