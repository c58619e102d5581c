"""The figures for the questions that a committee asks after the base case."""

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
    from bdcea.types import Objective, OneWayObjective, ParameterSets, Table


class ByObjective(Options, total=False):
    objective: Objective


class OneWay(Options, total=False):
    parameters: ParameterSets | None
    objective: OneWayObjective
    top: int
    runs: Table | None


class AppraisalPlots(FigureMethods):
    """The figures for the questions that a committee asks after the base case."""

    @overload
    def subgroups(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def subgroups(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def subgroups(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def subgroups(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def subgroups(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def subgroups(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each comparison's incremental net benefit within each group.

        A point above 0 is cost-effective in that group. Where the order of the points changes from
        one group to the next, choosing group by group can gain health.
        """
        return self._draw("subgroups", backend, options)

    @overload
    def headroom(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def headroom(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def headroom(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def headroom(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def headroom(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def headroom(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """How far the cost per person treated could rise, by each objective.

        A bar to the left of 0 is the price cut that the comparison's first strategy needs. The bar
        for welfare, less that for health, is what concern for inequality is worth per patient.
        """
        return self._draw("headroom", backend, options)

    @overload
    def breakdown(self, backend: Matplotlib = None, **options: Unpack[Options]) -> Figure: ...
    @overload
    def breakdown(self, backend: Plotnine, **options: Unpack[Options]) -> ggplot: ...
    @overload
    def breakdown(self, backend: Plotly, **options: Unpack[Options]) -> go.Figure: ...
    @overload
    def breakdown(self, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def breakdown(self, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def breakdown(self, backend: str | None = None, **options: Unpack[Options]) -> Any:
        """Each comparison's extra cost, part by part, and who pays it.

        The parts are after any price cuts, from the largest. A bar to the left of 0 is a saving.
        """
        return self._draw("breakdown", backend, options)

    @overload
    def break_even_cut(
        self, part: str, backend: Matplotlib = None, **options: Unpack[Options]
    ) -> Figure: ...
    @overload
    def break_even_cut(
        self, part: str, backend: Plotnine, **options: Unpack[Options]
    ) -> ggplot: ...
    @overload
    def break_even_cut(
        self, part: str, backend: Plotly, **options: Unpack[Options]
    ) -> go.Figure: ...
    @overload
    def break_even_cut(self, part: str, backend: AsChart, **options: Unpack[Options]) -> Chart: ...
    @overload
    def break_even_cut(self, part: str, backend: str | None, **options: Unpack[Options]) -> Any: ...
    @spelled_out
    def break_even_cut(
        self, part: str, backend: str | None = None, **options: Unpack[Options]
    ) -> Any:
        """The result by each objective, against the cut in the list price of a `part`.

        A ring marks the cut at which a comparison breaks even. A cut that is in force is not
        marked, but could be read off by anyone who has the results at that price.
        """
        return self._draw("break_even_cut", backend, options, part=part)

    @overload
    def one_way(self, backend: Matplotlib = None, **options: Unpack[OneWay]) -> Figure: ...
    @overload
    def one_way(self, backend: Plotnine, **options: Unpack[OneWay]) -> ggplot: ...
    @overload
    def one_way(self, backend: Plotly, **options: Unpack[OneWay]) -> go.Figure: ...
    @overload
    def one_way(self, backend: AsChart, **options: Unpack[OneWay]) -> Chart: ...
    @overload
    def one_way(self, backend: str | None, **options: Unpack[OneWay]) -> Any: ...
    @spelled_out
    def one_way(
        self,
        backend: str | None = None,
        *,
        parameters: ParameterSets | None = None,
        objective: OneWayObjective = "cost_effectiveness",
        top: int = 8,
        runs: Table | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """A tornado of the model's inputs, from the draws or from the model's own one-way table.

        The input at the top moves the expected result most. A bar that crosses 0 belongs to an
        input that can reverse the verdict within its own range.

        Args:
            parameters: A name or a list; by default all of them.
            objective: As for `one_way()`.
            top: How many inputs to show for each comparison.
            runs: The model's one-way table, as for `one_way()`.
        """
        shown = {"parameters": parameters, "objective": objective, "top": top, "runs": runs}
        return self._draw("one_way", backend, options, **shown)

    @overload
    def one_way_curve(
        self, parameter: str, backend: Matplotlib = None, **options: Unpack[ByObjective]
    ) -> Figure: ...
    @overload
    def one_way_curve(
        self, parameter: str, backend: Plotnine, **options: Unpack[ByObjective]
    ) -> ggplot: ...
    @overload
    def one_way_curve(
        self, parameter: str, backend: Plotly, **options: Unpack[ByObjective]
    ) -> go.Figure: ...
    @overload
    def one_way_curve(
        self, parameter: str, backend: AsChart, **options: Unpack[ByObjective]
    ) -> Chart: ...
    @overload
    def one_way_curve(
        self, parameter: str, backend: str | None, **options: Unpack[ByObjective]
    ) -> Any: ...
    @spelled_out
    def one_way_curve(
        self,
        parameter: str,
        backend: str | None = None,
        *,
        objective: Objective = "cost_effectiveness",
        **options: Unpack[Options],
    ) -> Any:
        """Each comparison's expected objective along one of the model's inputs.

        The verdict turns where a curve crosses 0, which is marked. The band shows how well the
        draws pin the curve down, not the uncertainty that the other inputs leave.

        Args:
            parameter: The input's name.
            objective: As for `one_way()`.
        """
        return self._draw(
            "one_way_curve", backend, options, parameter=parameter, objective=objective
        )

    @overload
    def two_way(
        self, x: str, y: str, backend: Matplotlib = None, **options: Unpack[ByObjective]
    ) -> Figure: ...
    @overload
    def two_way(
        self, x: str, y: str, backend: Plotnine, **options: Unpack[ByObjective]
    ) -> ggplot: ...
    @overload
    def two_way(
        self, x: str, y: str, backend: Plotly, **options: Unpack[ByObjective]
    ) -> go.Figure: ...
    @overload
    def two_way(
        self, x: str, y: str, backend: AsChart, **options: Unpack[ByObjective]
    ) -> Chart: ...
    @overload
    def two_way(
        self, x: str, y: str, backend: str | None, **options: Unpack[ByObjective]
    ) -> Any: ...
    @spelled_out
    def two_way(
        self,
        x: str,
        y: str,
        backend: str | None = None,
        *,
        objective: Objective = "cost_effectiveness",
        **options: Unpack[Options],
    ) -> Any:
        """The best strategy over two of the model's inputs.

        Each colour is where one strategy has the highest expected objective. The nearer the star,
        at the inputs' means, is to a border, the less it takes to change the choice.

        Args:
            x: The name of the input across.
            y: The name of the input up.
            objective: As for `one_way()`.
        """
        return self._draw("two_way", backend, options, x=x, y=y, objective=objective)
