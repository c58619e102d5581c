"""`dcea()`, `load()` and their result: the one place where analysis meets figures and reports."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

import pandas as pd

from bdcea import checks, formats
from bdcea.analysis import defaults, plausibility, settings, sources
from bdcea.analysis.base import state_of
from bdcea.analysis.runs import RunChanges
from bdcea.analysis.state import State
from bdcea.errors import InputError
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.questions.result import Analysis
from bdcea.types import (
    About,
    ByGroupLike,
    Comparisons,
    Cuts,
    FilePath,
    Gradient,
    NamedDraws,
    Names,
    Numbers,
    ParameterSource,
    Perspective,
    Questions,
    Scenarios,
    Source,
    Table,
    Template,
    Totals,
    Weight,
    Welfare,
)

if TYPE_CHECKING:
    from bdcea.plots.catalogue import Plots

_RECORD: tuple[str, ...] = ("questions", "about")


class DCEA(Analysis):
    """The result of `dcea()`: immutable, picklable, and holding every table."""

    def replace(self, **settings: Unpack[RunChanges]) -> Self:
        """Change several settings at once, by their names in `dcea()`.

        `effects` and `costs` are another run of the model, whose strategies are matched by name.
        This result's parameters, parts and other outcomes do not carry over to it.

        New `questions`, or a new `about`, take the place of all the earlier ones.
        """
        changes: dict[str, Any] = dict(settings)
        record = {name: changes.pop(name) for name in _RECORD if name in changes}
        result = super().replace(**changes)
        if not record:
            return result
        state = state_of(result)
        return type(self)(State(state.given() | _checked_record(record, state.outcomes), state))

    @property
    def plot(self) -> "Plots":
        """The figures, as `result.plot.ce_plane()`. `result.plot()` is an overview."""
        from bdcea.plots.catalogue import Plots

        return Plots(self)

    def benchmark(self, *, level: float = 0.95) -> pd.DataFrame:
        """Where each comparison's impact on the gap stands among those of 1,336 diseases.

        Every disease is given the comparison's own benefit-cost ratio and opportunity cost
        gradient, and is not corrected for repeat admissions, so that like is set against like.

        Returns:
            `impact` (the `gap_per_opportunity_cost`) and its `class`; the benefit-cost ratio `bcr`;
            the impact of the `median_disease`; and `percentile`, the percentage of diseases with a
            lower impact, with its limits over the draws that gain health. A comparison that does
            not both gain health and cost more has no such ratio, and is NaN.
        """
        from bdcea.diseases import placing

        return placing.placed(state_of(self), checks.level(level))

    def summary(self) -> str:
        """The briefing that `print` shows."""
        from bdcea.reports import summary

        return summary.text(self)

    def report(
        self,
        path: FilePath,
        template: Template = "academic",
        *,
        title: str | None = None,
        figures: bool = True,
        about: About | None = None,
        scenarios: Scenarios | None = None,
        weighted: bool = True,
    ) -> Path:
        """Write a report as HTML, Word, PDF or Excel, by the path's suffix.

        It answers the result's `questions`, and says what its `about` does.

        Args:
            path: A `.html`, `.docx`, `.pdf` or `.xlsx` file. A failure leaves any earlier one.
            template: `"academic"`, `"nice"` or `"cadth"`.
            title: In place of the template's own.
            figures: False leaves the figures out.
            about: What only the author knows: `rationale`, `perspective`, `horizon`,
                `discount_rate`, `price_year`, the `period` that the recipients cover,
                `limitations` and `funding`. The report lists those that are missing. They are
                added to the result's own, for this report alone.
            scenarios: Your own scenarios, as for `scenarios()`, such as
                `{"Low threshold": {"wtp": 15_000}}`. They too are added to the result's own.
            weighted: False leaves out all that depends on η.
        """
        from bdcea.reports import writing

        options = {"figures": figures, "about": about, "scenarios": scenarios, "weighted": weighted}
        return writing.report(self, path, template, title, **options)

    def tables(
        self,
        template: Template = "academic",
        *,
        scenarios: Scenarios | None = None,
        weighted: bool = True,
    ) -> dict[str, pd.DataFrame]:
        """The report's tables by name, as text that is formatted for a manuscript.

        Estimates have their intervals, headers have their units, and a verdict stands in place of a
        negative ICER. Each table's caption is in `attrs["caption"]`. Its `to_markdown()` and
        `to_latex()` escape the text. The arguments are those of `report`.
        """
        from bdcea.reports import manuscript

        return manuscript.tables(self, template, scenarios, weighted)

    def save(self, path: FilePath) -> Path:
        """Save the inputs, settings, questions and `about`, for `bdcea.load` to open.

        Args:
            path: A `.bdcea` file. A failure leaves any earlier one.
        """
        from bdcea.saved import archive

        return archive.save(state_of(self), path)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds what a saved file does, so that it names nothing inside the package."""
        from bdcea.saved import contents

        files = contents.write(state_of(self))
        return vars(self) | {"_state": {"format_version": contents.FORMAT_VERSION, "files": files}}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        from bdcea.saved import contents, first_release

        saved = attributes["_state"]
        if not isinstance(saved, dict):
            state = first_release.migrated(saved)
        else:
            contents.check_version(saved["format_version"], "The pickled result")
            state = contents.read(saved["files"], "The pickled result")
        vars(self).update(attributes)
        super().__init__(state)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        groups = f", {formats.count(len(self.groups), 'group')}" if self.groups else ""
        draws = formats.count(self.n_draws, "draw")
        return f"<DCEA: {len(self.strategies)} strategies{groups}, {draws}>"

    def _repr_html_(self) -> str:
        from bdcea.reports import summary

        return summary.html(self)

    def to_dict(self) -> dict[str, Any]:
        """Settings and headline tables as plain JSON types. A table is a list of rows."""
        from bdcea.tables import export

        return export.to_dict(self)


def dcea(
    effects: Source,
    costs: Source | None = None,
    *,
    strategies: Names | None = None,
    comparator: str | None = None,
    comparisons: Comparisons | None = None,
    population: Population | Table | None = None,
    recipients: Recipients | ByGroupLike | None = None,
    programme_costs: Totals | None = None,
    parameters: ParameterSource | None = None,
    wtp: float = defaults.DEFAULT_WTP,
    wtp_grid: Numbers | None = None,
    opportunity_cost_shares: Gradient | ByGroupLike = "flat",
    opportunity_cost_threshold: float | None = None,
    welfare: Welfare = "atkinson",
    eta: float | None = None,
    eta_grid: Numbers | None = None,
    currency: str = defaults.DEFAULT_CURRENCY,
    unit: str = defaults.DEFAULT_UNIT,
    cost_parts: NamedDraws | None = None,
    other_outcomes: NamedDraws | None = None,
    payers: Mapping[str, str] | None = None,
    perspective: Perspective = "health",
    price_cuts: Cuts | None = None,
    severity: Weight | None = None,
    questions: Questions | None = None,
    about: About | None = None,
) -> DCEA:
    """What is cost-effective, who gains and who loses, and how sure that is.

    Args:
        effects: Health per person treated; more is better. One increment, draws of it,
            draws × strategies, draws × strategies × groups, a tidy table or a path.
        costs: Cost per person treated, in the same form. Leave it out if `effects` holds both,
            or if `cost_parts` are all of it.
        strategies: Names for unnamed strategies, or a new order for named ones.
        comparator: Current practice; by default the first strategy, or the one that a file's
            own increments are measured from.
        comparisons: A list of pairs, or `"all"`. By default each strategy against the comparator.
        population: A built-in name, a path, a DataFrame or a `Population`. Without it this is an
            ordinary cost-effectiveness analysis, or for outcomes by group only `subgroups()`.
        recipients: A total, counts by group, or `Recipients`. Required with a population.
        programme_costs: Fixed costs by strategy, as `{"B": 4_400_000}`: a total, or draws of it,
            that does not grow with the people treated. It needs a population.
        parameters: The model's inputs, a row for each draw, for the value of information.
        wtp: The willingness to pay for one unit of health. The default is meant in pounds.
        wtp_grid: Where curves are given; by default 501 points from 0 to at least 2 × `wtp`.
        opportunity_cost_shares: `"flat"`, `"slight"`, `"moderate"`, `"steep"`, `"reverse"`,
            shares by group, or draws × groups.
        opportunity_cost_threshold: The cost of displacing one unit of health; None follows `wtp`.
        welfare: `"atkinson"`, `"kolm"` or `"gini"`.
        eta: The aversion to inequality; None is 10.95, 0.15 or 2, by family.
        eta_grid: Where profiles across η are given.
        currency: The sign or name of the currency; by default the file's own, or else £.
        unit: The unit of health; by default the file's own, or else QALY.
        cost_parts: Parts of the cost by name, each in the form of `costs`; by default a file's
            own. What they leave of the total is one more part, `Other`.
        other_outcomes: Outcomes such as life years, by name, each in the form of `effects`.
        payers: `"patient"` or `"society"` for each part that the health service does not pay.
            Only what it pays displaces health.
        perspective: Whether cost-effectiveness counts the `"health"` service's costs, or all
            of them: `"societal"`.
        price_cuts: Confidential shares off list prices, as `{"Drug": {"Acquisition": 0.25}}`.
            No summary, figure or report shows them, but a saved result holds them.
        severity: A weight on health gains, or what `shortfall()` returns. It changes every
            cost-effectiveness result, and no distributional one.
        questions: What its reports are also to answer, as in `analysis.toml`. Each of
            `"scenarios"`, `"one_way"`, `"evppi"`, `"evsi"`, `"shortfall"` and
            `"financial_protection"` takes the arguments of the function of that name:
            `{"shortfall": {"age": 60, "remaining_qalys": 5}}`.
        about: What only the author knows, for its reports. It is saved, as the questions are.

    Raises:
        InputError: For input that cannot be analysed, naming the place.

    >>> from bdcea import Recipients
    >>> sickle_cell = Recipients(500, shares=[35.92, 33.49, 17.34, 8.15, 5.10])
    >>> result = dcea(1, 40_000, population="england", recipients=sickle_cell, wtp=30_000)
    >>> result.impact[["nhb", "gap_reduction"]].round().to_numpy()
    array([[-167.,  174.]])
    """
    given = {name: value for name, value in locals().items() if name in settings.SETTINGS}
    given["population"] = sources.read_population(population)
    outcomes, stated = sources.read_outcomes(
        effects, costs, given.pop("strategies"), given["population"], given
    )
    given |= {"cost_parts": None, "other_outcomes": None}  # They are in the outcomes now.
    given |= {n: value for n, value in stated.items() if given[n] is settings.SETTINGS[n].default}
    record = _checked_record({"questions": questions, "about": about}, outcomes)
    state = State(settings.updated({"outcomes": outcomes, **record}, given))
    plausibility.check_unit(state.unit)
    plausibility.check_scales(state, given)
    if given["comparator"] is None and strategies is None:
        plausibility.check_comparator(state)
    if wtp is defaults.DEFAULT_WTP:
        plausibility.check_default_wtp(state.currency, state.population)
    return DCEA(state)


def _checked_record(record: dict[str, Any], outcomes: Outcomes) -> dict[str, Any]:
    """Checked copies of `questions` and `about`, or of the one that is given."""
    if all(value is None for value in record.values()):
        return record
    from bdcea.record import about, questions

    if "questions" in record:
        record = record | {"questions": questions.checked(record["questions"], outcomes)}
    return record | ({"about": about.checked(record["about"])} if "about" in record else {})


def load(path: FilePath) -> DCEA:
    """The result that `DCEA.save` wrote, computed again from its inputs and settings.

    It needs none of the original files, and runs no code from this one.

    Raises:
        InputError: For a file that is cut short, altered, too large or from a newer bdcea.
    """
    from bdcea.saved import archive

    return DCEA(archive.load(path))


def average(
    results: Iterable[DCEA], weights: Numbers | None = None, *, dic: Numbers | None = None
) -> DCEA:
    """One result whose draws are a mixture of several models' draws, for structural uncertainty.

    The models must share their strategies, population sizes and settings. Each gives a share of the
    draws equal to its weight, and none is used twice. A parameter `model` says which each is from.

    Args:
        results: A result for each model.
        weights: Their relative weights; by default equal.
        dic: In place of weights, each model's DIC, for weights in proportion to exp(−ΔDIC / 2).
    """
    from bdcea.questions import averaging

    listed = list(results) if isinstance(results, Iterable) else []
    if not listed or not all(isinstance(result, DCEA) for result in listed):
        raise InputError("results: needs a list of results of dcea().")
    shares = averaging.model_weights(len(listed), weights, dic)
    return DCEA(averaging.mixture([state_of(result) for result in listed], shares))
