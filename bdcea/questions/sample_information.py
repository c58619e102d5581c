"""What a study of a given size is worth (Strong, Oakley, Brennan and Breeze 2015)."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, limits
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import frames
from bdcea.questions import information, objectives, progress
from bdcea.questions.parameter_sets import columns_of
from bdcea.questions.regressions import Regressions, regressions
from bdcea.tables.draws import checked_objective
from bdcea.voi import evppi as partial
from bdcea.voi import studies
from bdcea.voi.conditional import Contrasts, Regressors, Surface
from bdcea.voi.margins import Margin

_DESIGNS = ("binomial", "poisson", "normal")
_LARGEST_SIZE = 10**12
_MOST_SIZES = 1_000


class _Design(NamedTuple):
    columns: tuple[int, ...]
    study: str | Callable[..., object]
    sd: tuple[float, ...]
    seed: int


def _design(
    shared: Regressions, chosen: object, study: object, sd: object, seed: object
) -> _Design:
    if chosen is None or isinstance(chosen, Mapping):
        raise InputError("parameters: needs a name, or a list with one for each arm of the study.")
    known = shared.parameters
    listed = [chosen] if isinstance(chosen, str) or not np.iterable(chosen) else list(chosen)
    columns = columns_of(known, listed)
    if len(columns) < sum(len(columns_of(known, name)) for name in listed):
        raise InputError(
            "parameters: a name is there twice. Each is one arm; for two arms that observe the "
            "same parameter, double `n`."
        )
    names = [known.names[at] for at in columns]
    kind = study if callable(study) else checks.option(study, "study", _DESIGNS)
    if sd is not None and kind != "normal":
        raise InputError('sd: applies only to study="normal".')
    for column, name in zip(columns, names, strict=True) if isinstance(kind, str) else ():
        if shared.categories[column]:
            raise InputError(
                f"parameters: {name!r} is a category, which a {kind} study cannot observe. "
                "Pass your own function as `study`."
            )
        draws, what = known.values[:, column], f"parameter {name!r}"
        if kind == "binomial":
            rule = "a binomial study observes a probability, from 0 to 1"
            checks.require((draws >= 0) & (draws <= 1), draws, what, rule, [("draw", None)])
        elif kind == "poisson":
            rule = "a Poisson study observes a rate, which cannot be negative"
            checks.require(draws >= 0, draws, what, rule, [("draw", None)])
    spreads = _spreads(sd, names) if kind == "normal" else ()
    return _Design(tuple(columns), kind, spreads, checks.whole(seed, "seed", 0, 2**53))


def _spreads(sd: Any, names: Sequence[str]) -> tuple[float, ...]:
    if sd is None:
        raise InputError(
            'sd: is needed for study="normal": the standard deviation of one observation, in the '
            "parameter's unit."
        )
    if isinstance(sd, Mapping | pd.Series):
        by_name = {str(name): value for name, value in sd.items()}
        if sorted(by_name) != sorted(names):
            raise InputError(f"sd: has {listing(by_name)}, but the study has {listing(names)}.")
        sd = [by_name[name] for name in names]
    values = checks.vector(sd, "sd")
    if len(values) not in (1, len(names)):
        raise InputError(
            f"sd: has {len(values)} values for {listing(names)}; give one, or one for each."
        )
    return tuple(checks.positive(value, "sd") for value in np.broadcast_to(values, len(names)))


Size = int | tuple[int, ...]
"""That of every arm, or of each in the order of the parameters."""


def _whole_sizes(n: object, name: str) -> list[int]:
    given = checks.vector(n, name)
    limits.check(len(given), _MOST_SIZES, f"{name}: number of sizes")
    rule = f"a size is a whole number from 1 to {_LARGEST_SIZE:,}"
    checks.require((given >= 1) & (given <= _LARGEST_SIZE) & (given % 1 == 0), given, name, rule)
    return [int(size) for size in given]


def _sizes(n: object, names: Sequence[str]) -> Sequence[Size]:
    if isinstance(n, pd.Series) and not pd.api.types.is_numeric_dtype(n.index):
        n = n.to_dict()
    if not isinstance(n, Mapping):
        return _whole_sizes(n, "n")
    by_name = {str(name): _whole_sizes(sizes, f"n {name!r}") for name, sizes in n.items()}
    if sorted(by_name) != sorted(names):
        raise InputError(
            f"n: has {listing(by_name) or 'no arm'}, but each arm is named by the parameter that "
            f"it observes: {listing(names)}."
        )
    if len(counts := {len(sizes) for sizes in by_name.values()} - {1}) > 1:
        raise InputError("n: each arm needs one size, or as many as the others have.")
    count = max(counts, default=1)
    return [tuple(by_name[name][at % len(by_name[name])] for name in names) for at in range(count)]


class _Study:
    """A design, and the objective that its findings are to serve."""

    def __init__(self, shared: Regressions, design: _Design, contrasts: Contrasts) -> None:
        self._shared, self._design, self._contrasts = shared, design, contrasts

    @cached_property
    def _informed(self) -> Surface:
        return Surface(self._shared.regressors(self._design.columns), self._contrasts)

    @cached_property
    def ceiling(self) -> partial.Estimate:
        return partial.value_of(self._informed)

    @cached_property
    def _arms(self) -> list[tuple[FloatArray, studies.RandomQuantiles]]:
        values = self._shared.parameters.values
        arms = [self._shared.distinct.first(values[:, at]) for at in self._design.columns]
        return list(zip(arms, studies.chances(arms, self._design.seed), strict=True))

    def value(self, size: Size) -> partial.Estimate:
        _, study, sd, _ = self._design
        if callable(study):
            return self._value_of_function(study, size)
        if not self._informed.informative or not self._contrasts.evpi:
            return partial.Estimate(0.0, 0.0)
        sizes = [size] * len(self._arms) if isinstance(size, int) else size
        summaries = [
            studies.normal(values, sd[at], sizes[at], luck)
            if study == "normal"
            else (studies.binomial if study == "binomial" else studies.poisson)(
                values, sizes[at], luck
            )
            for at, (values, luck) in enumerate(self._arms)
        ]
        # A study tells of nothing but its parameters. Fitting the expectation given them, in place
        # of the objective itself, has the same answer and leaves out every other input's noise.
        surface = Surface(self._regressors(summaries), self._contrasts, self._informed.at_draws())
        value, se = partial.value_of(surface)
        return partial.Estimate(min(value, self.ceiling.value), se)

    def _regressors(self, summaries: Sequence[FloatArray]) -> Regressors:
        return Regressors([Margin(values, smooth=True) for values in summaries], self._shared.share)

    def _value_of_function(self, study: Callable[..., object], size: Size) -> partial.Estimate:
        """The objective itself is fitted, since a function can read more than it is given."""
        known, shared = self._shared.parameters, self._shared
        table = known.table(pd.RangeIndex(len(known.values))).iloc[:, list(self._design.columns)]
        n = size if isinstance(size, int) else dict(zip(table, size, strict=True))
        shown = f"{n:,}" if isinstance(n, int) else str(n)
        returned = study(table.copy(), n, np.random.default_rng(self._design.seed))
        summaries = _summaries(returned, len(table), shown)
        shared.warn_if_many("The study", len(summaries), "summary column")
        regressors = self._regressors(list(shared.distinct.first(summaries)))
        value, se = partial.estimate(regressors, self._contrasts)
        if value <= self.ceiling.value + information.NOISE_ERRORS * np.hypot(se, self.ceiling.se):
            return partial.Estimate(min(value, self.ceiling.value), se)
        warn(
            f"study: at n = {shown} it is worth more than knowing {listing(table)} exactly, so "
            "its summaries seem to depend on other inputs. Name those in `parameters` too."
        )
        return partial.Estimate(value, se)


def _summaries(returned: Any, draws: int, size: str) -> FloatArray:
    """What a user's function gave, as [summary, draw]."""
    name = f"study: the summaries at n = {size}"
    if returned is None:
        raise InputError("study: the function returned nothing; it must return the summaries.")
    table = frames.as_table_or_array(returned)
    if isinstance(table, Mapping):
        columns = [checks.as_array(column, name) for column in table.values()]
        if len({column.shape[:1] for column in columns}) != 1:
            raise InputError(
                f"{name}: need a row for each of the {draws:,} draws, in every column."
            )
        table = np.column_stack(columns)
    if isinstance(table, pd.DataFrame | pd.Series):
        table = pd.DataFrame(table)
        if table.index.sort_values().equals(pd.RangeIndex(draws)):
            table = table.sort_index()
        table = table.astype(dict.fromkeys(table.select_dtypes(bool), float))
    array = checks.as_array(table, name)
    if array.ndim not in (1, 2) or len(array) != draws:
        raise InputError(
            f"{name}: have the shape {array.shape}; they need a row for each of the {draws:,} "
            "draws, and a column for each summary."
        )
    array = array.reshape(draws, -1).astype(float if array.dtype == bool else array.dtype)
    return np.ascontiguousarray(checks.finite(array, name, [("draw", None), ("column", None)]).T)


def evsi(
    state: State, chosen: object, n: object, study: object, sd: object, objective: str, seed: object
) -> pd.DataFrame:
    """`attrs` has the names of the `parameters`, and their `evppi`."""
    shared, objective = regressions(state, "evsi"), checked_objective(state, objective)
    design = _design(shared, chosen, study, sd, seed)
    names = [shared.parameters.names[at] for at in design.columns]
    sizes = _sizes(n, names)
    shared.check_count(", ".join(names), design.columns)

    price = objectives.price(state, objective, state.wtp)
    planned = _Study(shared, design, shared.contrasts(state, objective, price))
    # A user's function may not give the same again, so its answers are not kept.
    answers = {} if callable(design.study) else shared.answers
    question: Hashable = "evsi", objective, None if callable(design.study) else design
    for size in progress.track(sizes, len(sizes), "Value of a study"):
        if (question, size) not in answers:
            answers[question, size] = planned.value(size)
    if question not in answers:
        answers[question] = planned.ceiling

    value, se = np.array([answers[question, size] for size in sizes]).T
    figures = {
        "evsi": value,
        "se": se,
        "share_of_evpi": information.share_of(value, objectives.evpi(state, objective, price)),
    }
    if objective != "cost_effectiveness":
        figures["money"] = value * state.wtp
    table = pd.DataFrame(figures, pd.Index([np.sum(size) for size in sizes], name="n"))
    if not isinstance(sizes[0], int):
        table.index.name = "participants"
        table["arms"] = [" + ".join(f"{size:,}" for size in arms) for arms in np.array(sizes)]
    table.attrs = {"parameters": names, "evppi": answers[question].value}
    return table


class Costs(NamedTuple):
    fixed: float
    per_participant: float


def costs(fixed: object, per_participant: object, multiplier: float | None) -> Costs | None:
    if fixed is None and per_participant is None:
        return None
    given = {"fixed_cost": fixed, "cost_per_participant": per_participant}
    if multiplier is None:
        raise InputError(
            "people: a study's cost is set against its value to everyone whom the decision will "
            "affect. Give `people`, how many face it each year, and `years`; with a population, "
            "`years` is enough."
        )
    return Costs(*(checks.not_negative(0 if x is None else x, name) for name, x in given.items()))


def add_net_benefit(table: pd.DataFrame, costs: Costs) -> None:
    """Add the study's `cost`, its expected net benefit `enbs`, and whether each size is `best`."""
    sizes = table.index.to_numpy(dtype=float)
    arms = 1 if "arms" in table else len(table.attrs["parameters"])
    table["cost"] = costs.fixed + costs.per_participant * sizes * arms
    table["enbs"] = table["total_money" if "total_money" in table else "total"] - table["cost"]
    # Of sizes that are as good, the smallest is the best.
    table["best"] = np.arange(len(table)) == np.lexsort((sizes, -table["enbs"].to_numpy()))[0]
