"""The figures of what a study is worth."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Required, Unpack, overload

from bdcea.plots.methods.base import FigureMethods, spelled_out
from bdcea.plots.options import Options

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure
    from plotnine import ggplot

    from bdcea.plots.chart import Chart
    from bdcea.plots.options import AsChart, Matplotlib, Plotly, Plotnine
    from bdcea.types import Numbers, Objective, ParameterSets, Study


class Evsi(Options, total=False):
    study: Required[Study]
    sd: Numbers | Mapping[str, float] | None
    objective: Objective
    seed: int


class Enbs(Evsi, total=False):
    people: float | None
    years: int | None
    discount: float
    fixed_cost: float | None
    cost_per_participant: float | None


class StudyPlots(FigureMethods):
    """The figures of what a study is worth."""

    @overload
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Matplotlib = None,
        **options: Unpack[Evsi],
    ) -> Figure: ...
    @overload
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Plotnine,
        **options: Unpack[Evsi],
    ) -> ggplot: ...
    @overload
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Plotly,
        **options: Unpack[Evsi],
    ) -> go.Figure: ...
    @overload
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: AsChart,
        **options: Unpack[Evsi],
    ) -> Chart: ...
    @overload
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: str | None,
        **options: Unpack[Evsi],
    ) -> Any: ...
    @spelled_out
    def evsi(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: str | None = None,
        *,
        study: Study,
        sd: Numbers | Mapping[str, float] | None = None,
        objective: Objective = "cost_effectiveness",
        seed: int = 0,
        **options: Unpack[Options],
    ) -> Any:
        """What a study is worth at each size, under the EVPPI of what it observes.

        The curve rises towards the dashed ceiling, which is the value of knowing those parameters
        exactly. Where it has flattened, more participants add little.

        Args:
            parameters: As for `evsi()`, or a dict of several studies by label, to compare them.
            n: The sizes, for each arm.
            study: As for `evsi()`.
            sd: As for `evsi()`.
            objective: As for `evsi()`.
            seed: As for `evsi()`.
        """
        return self._draw(
            "evsi",
            backend,
            options,
            parameters=parameters,
            n=n,
            study=study,
            sd=sd,
            objective=objective,
            seed=seed,
        )

    @overload
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Matplotlib = None,
        **options: Unpack[Enbs],
    ) -> Figure: ...
    @overload
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Plotnine,
        **options: Unpack[Enbs],
    ) -> ggplot: ...
    @overload
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: Plotly,
        **options: Unpack[Enbs],
    ) -> go.Figure: ...
    @overload
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: AsChart,
        **options: Unpack[Enbs],
    ) -> Chart: ...
    @overload
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: str | None,
        **options: Unpack[Enbs],
    ) -> Any: ...
    @spelled_out
    def enbs(
        self,
        parameters: ParameterSets,
        n: Numbers | Mapping[str, Numbers],
        backend: str | None = None,
        *,
        study: Study,
        sd: Numbers | Mapping[str, float] | None = None,
        objective: Objective = "cost_effectiveness",
        people: float | None = None,
        years: int | None = None,
        discount: float = 0.035,
        fixed_cost: float | None = None,
        cost_per_participant: float | None = None,
        seed: int = 0,
        **options: Unpack[Options],
    ) -> Any:
        """A study's value to everyone affected, less its cost, at each size.

        A study is worth doing where the curve is above 0, and the large symbol is the best of the
        sizes given. The top is often flat, so that a range of sizes is nearly as good.

        Args:
            parameters: As for `evsi()`, or a dict of several studies by label, to compare them.
            n: The sizes, for each arm.
            study: As for `evsi()`.
            sd: As for `evsi()`.
            objective: As for `evsi()`.
            people: How many face the decision each year; by default the eligible people.
            years: For how many years; the first is not discounted.
            discount: The yearly rate.
            fixed_cost: What the study costs at any size.
            cost_per_participant: What each participant in every arm adds to that.
            seed: As for `evsi()`.
        """
        return self._draw(
            "enbs",
            backend,
            options,
            parameters=parameters,
            n=n,
            study=study,
            sd=sd,
            objective=objective,
            people=people,
            years=years,
            discount=discount,
            fixed_cost=fixed_cost,
            cost_per_participant=cost_per_participant,
            seed=seed,
        )
