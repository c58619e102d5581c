"""The figures that test how firm a result is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot
    from plotnine.composition import Compose

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Plotly, Plotnine
    from bdcea.types import Numbers


class Tornado(Options, total=False):
    column: str | None
    ranges: Mapping[str, Iterable[object]] | None


class Scenarios(Options, total=False):
    column: str | None


class SensitivityPlots(FigureMethods):
    """The figures that test how firm a result is."""

    @overload
    def tornado(self, backend: Matplotlib = None, **options: Unpack[Tornado]) -> Figure: ...
    @overload
    def tornado(self, backend: Plotnine, **options: Unpack[Tornado]) -> ggplot: ...
    @overload
    def tornado(self, backend: Plotly, **options: Unpack[Tornado]) -> go.Figure: ...
    @overload
    def tornado(self, backend: AsChart, **options: Unpack[Tornado]) -> Chart: ...
    @overload
    def tornado(self, backend: str | None, **options: Unpack[Tornado]) -> Any: ...
    @spelled_out
    def tornado(
        self,
        backend: str | None = None,
        *,
        column: str | None = None,
        ranges: Mapping[str, Iterable[object]] | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The range of net benefit or of an impact as each setting moves alone.

        The longest bar, at the top, is the setting that matters most. A bar that crosses 0 can
        reverse the verdict.

        Args:
            column: As for `sensitivity()`.
            ranges: Each setting's values, in place of the usual ranges.
        """
        return self._draw("tornado", backend, options, column=column, ranges=ranges)

    @overload
    def scenarios(
        self, table: pd.DataFrame, backend: Matplotlib = None, **options: Unpack[Scenarios]
    ) -> Figure: ...
    @overload
    def scenarios(
        self, table: pd.DataFrame, backend: Plotnine, **options: Unpack[Scenarios]
    ) -> ggplot: ...
    @overload
    def scenarios(
        self, table: pd.DataFrame, backend: Plotly, **options: Unpack[Scenarios]
    ) -> go.Figure: ...
    @overload
    def scenarios(
        self, table: pd.DataFrame, backend: AsChart, **options: Unpack[Scenarios]
    ) -> Chart: ...
    @overload
    def scenarios(
        self, table: pd.DataFrame, backend: str | None, **options: Unpack[Scenarios]
    ) -> Any: ...
    @spelled_out
    def scenarios(
        self,
        table: pd.DataFrame,
        backend: str | None = None,
        *,
        column: str | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Each scenario's value for each comparison.

        Compare bars of one colour to see how far the result depends on the scenario. For a benefit,
        a bar that changes side is a change of verdict.

        Args:
            table: What `scenarios()` or `sweep()` returned.
            column: One of its columns of numbers; by default as for `sensitivity()`.
        """
        return self._draw("scenarios", backend, options, table=table, column=column)

    @overload
    def risk_aversion(
        self, r: Numbers, backend: Matplotlib = None, **options: Unpack[Options]
    ) -> Figure: ...
    @overload
    def risk_aversion(
        self, r: Numbers, backend: Plotnine, **options: Unpack[Options]
    ) -> ggplot: ...
    @overload
    def risk_aversion(
        self, r: Numbers, backend: Plotly, **options: Unpack[Options]
    ) -> go.Figure: ...
    @overload
    def risk_aversion(self, r: Numbers, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def risk_aversion(self, r: Numbers, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def risk_aversion(
        self, r: Numbers, backend: str | None = None, **options: Unpack[Options]
    ) -> Any:
        """Each comparison's certainty equivalent, and the value of information, for each r.

        The curve for r = 0 is the ordinary expected net benefit. Where a curve for a higher r lies
        below it, a cautious decision maker values the first strategy less.

        Args:
            r: One or more rates of risk aversion, per unit of money.
        """
        return self._draw("risk_aversion", backend, options, r=r)

    @overload
    def market_loss(
        self,
        shares: Numbers | Mapping[str, float],
        backend: Matplotlib = None,
        **options: Unpack[Options],
    ) -> Figure: ...
    @overload
    def market_loss(
        self, shares: Numbers | Mapping[str, float], backend: Plotnine, **options: Unpack[Options]
    ) -> ggplot: ...
    @overload
    def market_loss(
        self, shares: Numbers | Mapping[str, float], backend: Plotly, **options: Unpack[Options]
    ) -> go.Figure: ...
    @overload
    def market_loss(
        self, shares: Numbers | Mapping[str, float], backend: AsChart, **options: Unpack[Options]
    ) -> Chart: ...
    @overload
    def market_loss(
        self, shares: Numbers | Mapping[str, float], backend: str | None, **options: Unpack[Options]
    ) -> Any: ...
    @spelled_out
    def market_loss(
        self,
        shares: Numbers | Mapping[str, float],
        backend: str | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The expected loss with these market shares, over the least possible, which is the EVPI.

        The upper curve is the net benefit forgone when some people get a strategy that is not the
        best. Its distance from the EVPI is what better implementation could win without any
        research.

        Args:
            shares: As for `market_loss()`.
        """
        return self._draw("market_loss", backend, options, shares=shares)

    @overload
    def convergence(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def convergence(self, backend: Plotnine, **options: Unpack[Options]) -> Compose: ...
    @overload
    def convergence(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def convergence(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def convergence(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def convergence(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The running mean of each comparison's net benefit, and the running EVPI.

        Each curve should flatten well before the last draw. If one still drifts, or lies close to 0
        at the end, run the model for more draws.
        """
        return self._draw("convergence", backend, options)
