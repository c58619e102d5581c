"""The figures of who gains and who loses."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Required, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot
    from plotnine.composition import Compose

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import Across, AsChart, Matplotlib, Others, Plotly, Plotnine


class EquityPlane(Options, total=False):
    across: Across | None
    up: Literal["health", "money"]
    others: Others | None


class ByCharacteristics(Options, total=False):
    across: str | None
    by: str | None


class FinancialProtection(Options, total=False):
    income: Required[float]
    gini: Required[float]
    episodes: str | None
    threshold: float
    poverty_line: float | None


class Lorenz(Options, total=False):
    generalised: bool


class DistributionPlots(FigureMethods):
    """The figures of who gains and who loses."""

    @overload
    def equity_plane(
        self, backend: Matplotlib = None, **options: Unpack[EquityPlane]
    ) -> Figure: ...
    @overload
    def equity_plane(self, backend: Plotnine, **options: Unpack[EquityPlane]) -> ggplot: ...
    @overload
    def equity_plane(self, backend: Plotly, **options: Unpack[EquityPlane]) -> go.Figure: ...
    @overload
    def equity_plane(self, backend: AsChart, **options: Unpack[EquityPlane]) -> Chart: ...
    @overload
    def equity_plane(self, backend: str | None, **options: Unpack[EquityPlane]) -> Any: ...
    @spelled_out
    def equity_plane(
        self,
        backend: str | None = None,
        *,
        across: Across | None = None,
        up: Literal["health", "money"] = "health",
        others: Others | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The effect on total health against the effect on inequality.

        Draws at the upper right improve both total health and equality, and those at the upper left
        or lower right trade one for the other. Where the dashed line is drawn, anything above it
        raises welfare.

        Args:
            across: `"equity_gain"`, `"gap_reduction"`, or the fall in `"sii"`, `"atkinson"` or
                `"gini"`. By default the first, or the second without baseline health.
            up: `"health"`, or `"money"` for its value at the willingness to pay.
            others: Further results to overlay, in a list or in a dict by name.
        """
        return self._draw("equity_plane", backend, options, across=across, up=up, others=others)

    @overload
    def by_group(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def by_group(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def by_group(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def by_group(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def by_group(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def by_group(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each group's benefit, opportunity cost and net benefit, in a panel for each comparison.

        Net benefit is a group's benefit less the health that it loses when the money is not spent
        elsewhere. A group whose net benefit is below 0 loses from the change.
        """
        return self._draw("by_group", backend, options)

    @overload
    def by_characteristics(
        self, backend: Matplotlib = None, **options: Unpack[ByCharacteristics]
    ) -> Figure: ...
    @overload
    def by_characteristics(
        self, backend: Plotnine, **options: Unpack[ByCharacteristics]
    ) -> ggplot: ...
    @overload
    def by_characteristics(
        self, backend: Plotly, **options: Unpack[ByCharacteristics]
    ) -> go.Figure: ...
    @overload
    def by_characteristics(
        self, backend: AsChart, **options: Unpack[ByCharacteristics]
    ) -> Chart: ...
    @overload
    def by_characteristics(
        self, backend: str | None, **options: Unpack[ByCharacteristics]
    ) -> Any: ...
    @spelled_out
    def by_characteristics(
        self,
        backend: str | None = None,
        *,
        across: str | None = None,
        by: str | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Net health benefit per 100,000 people, over two of the groups' characteristics.

        A slope shows inequality along the first. Series that lie apart show inequality by the
        second, which pooling by the first would hide.

        Args:
            across: The characteristic along the axis; by default a ranked one.
            by: The one with a series for each level; by default the next.
        """
        return self._draw("by_characteristics", backend, options, across=across, by=by)

    @overload
    def financial_protection(
        self, backend: Matplotlib = None, **options: Unpack[FinancialProtection]
    ) -> Figure: ...
    @overload
    def financial_protection(
        self, backend: Plotnine, **options: Unpack[FinancialProtection]
    ) -> Compose: ...
    @overload
    def financial_protection(
        self, backend: Plotly, **options: Unpack[FinancialProtection]
    ) -> go.Figure: ...
    @overload
    def financial_protection(
        self, backend: AsChart, **options: Unpack[FinancialProtection]
    ) -> Chart: ...
    @overload
    def financial_protection(
        self, backend: str | None, **options: Unpack[FinancialProtection]
    ) -> Any: ...
    @spelled_out
    def financial_protection(
        self,
        backend: str | None = None,
        *,
        income: float,
        gini: float,
        episodes: str | None = None,
        threshold: float = 0.1,
        poverty_line: float | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """The out-of-pocket spending, catastrophic spending and poverty averted in each group.

        The rich may save the most money, while the poor are spared the most hardship. Those who are
        below the poverty line already cannot be pushed below it, so they add no cases of poverty.

        Args:
            income: As for `financial_protection()`.
            gini: As for `financial_protection()`.
            episodes: As for `financial_protection()`.
            threshold: As for `financial_protection()`.
            poverty_line: As for `financial_protection()`.
        """
        return self._draw(
            "financial_protection",
            backend,
            options,
            income=income,
            gini=gini,
            episodes=episodes,
            threshold=threshold,
            poverty_line=poverty_line,
        )

    @overload
    def staircase(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def staircase(self, backend: Plotnine, **options: Unpack[Options]) -> Compose: ...
    @overload
    def staircase(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def staircase(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def staircase(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def staircase(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Prevalence, eligibility, uptake, effect and the share of opportunity cost, by group.

        Read the panels in order, from who needs care to who bears its cost. A step that favours the
        advantaged groups shows where the inequality in benefit arises.
        """
        return self._draw("staircase", backend, options)

    @overload
    def baseline(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def baseline(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def baseline(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def baseline(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def baseline(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def baseline(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Lifetime health by group, with the fitted line and the gap between the end fifths.

        The steeper the fitted line, the more unequal health is before any strategy. The dashed step
        is the gap that a fair strategy narrows.
        """
        return self._draw("baseline", backend, options)

    @overload
    def lorenz(self, backend: Matplotlib = None, **options: Unpack[Lorenz]) -> Figure: ...
    @overload
    def lorenz(self, backend: Plotnine, **options: Unpack[Lorenz]) -> Compose: ...
    @overload
    def lorenz(self, backend: Plotly, **options: Unpack[Lorenz]) -> go.Figure: ...
    @overload
    def lorenz(self, backend: AsChart, **options: Unpack[Lorenz]) -> Chart: ...
    @overload
    def lorenz(self, backend: str | None, **options: Unpack[Lorenz]) -> Any: ...
    @spelled_out
    def lorenz(
        self, backend: str | None = None, *, generalised: bool = False, **options: Unpack[Options]
    ) -> Any:
        """The curves of expected health before and after, beside their difference.

        The closer a curve is to the diagonal, the more equal health is. One strategy barely moves
        the curve, so read the difference, which is above 0 where the least healthy gain.

        Args:
            generalised: Scale the curves by mean health, so that more health counts too.
        """
        return self._draw("lorenz", backend, options, generalised=generalised)

    @overload
    def dominance(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def dominance(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def dominance(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def dominance(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def dominance(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def dominance(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """The share of draws in which either strategy dominates, by each criterion.

        A tall first bar means that the first strategy is better by that criterion in most draws,
        with no need to choose η. Where both bars are short, the criterion cannot rank the two.
        """
        return self._draw("dominance", backend, options)
