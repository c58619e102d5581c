"""The same analysis under many settings and runs of the model, in series or on an executor."""

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import as_completed
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.analysis import plausibility, runs, sources
from bdcea.analysis.base import state_of
from bdcea.analysis.runs import is_run as is_run
from bdcea.analysis.state import State
from bdcea.errors import InputError, collected_warnings, warn
from bdcea.inputs.outcomes import NOTE
from bdcea.questions import progress
from bdcea.tables import costing, draws
from bdcea.tables.distribution import IMPACT, impact_rows
from bdcea.tables.result import Tables
from bdcea.tables.terms import OBJECTIVES

Changes = Mapping[str, Any]
Rows = dict[str, dict[str, Any]]
"""A scenario's values, by comparison and then by column."""

_UNREPORTED = (
    State.lines,
    State.joint,
    State.ceac,
    State.other_indices,
    State.family_index,
    State.profile,
    State.turns,
    State.icer_terms,
    State.weighted_icers,
)
"""The blocks that a scenario's row does not show, and which are therefore not computed."""
_INCREMENTAL = ["icer", "eib", "p_cost_effective"]
_VERDICTS = {"eib": "cost_effectiveness", "nhb": "health", "gap_reduction": "gap"}
_VERDICTS |= {"equity_gain": "equity", "ede_gain": "welfare"}
"""The statistics whose sign is a verdict, with its name in the column `turns`."""
_BEST = {"cost_effectiveness": "best", "welfare": "best_for_welfare"}
_CHEAPEST_LAST = ("wtp", "welfare", "eta")


class Evaluated(NamedTuple):
    """One scenario's rows, or the reason why it has none."""

    rows: Rows | None
    error: str | None
    warnings: list[str]


def evaluate(base: State, batch: Sequence[Changes]) -> Iterator[Evaluated]:
    """Each scenario shares blocks with the one before it, if that changed the same settings."""
    last, last_names = base, set[str]()
    for changes in batch:
        with collected_warnings() as messages:
            try:
                given = runs.updated(base.given(), changes)
                state = State(given, last if set(changes) == last_names else base, _UNREPORTED)
                if is_run(changes):
                    plausibility.check_scales(state, runs.REVIEWED)
            except InputError as error:
                evaluated = Evaluated(None, str(error), messages)
            else:
                last, last_names = state, set(changes)
                evaluated = Evaluated(rows_of(state), None, messages)
        yield evaluated


def changed(result: Tables, changes: Changes) -> Tables:
    """One scenario's `incremental`, `impact`, `decision` and settings, without its curves."""
    base = state_of(result)
    return Tables(State(runs.updated(base.given(), changes), base, _UNREPORTED))


def rows_of(state: State) -> Rows:
    impacts = impact_rows(state) if state.population else [{}] * len(state.pairs)
    decisions = draws.decisions(state)
    shared: dict[str, Any] = {f"evpi_{name}": each.evpi for name, each in decisions.items()}
    best = {_BEST[name]: each.best for name, each in decisions.items() if name in _BEST}
    shared |= {name: None if at is None else state.strategies[at] for name, at in best.items()}
    own = ["effect", "cost", *_INCREMENTAL]
    return {
        pair.label: impact | {name: getattr(increment, name) for name in own} | shared
        for pair, impact, increment in zip(state.pairs, impacts, state.increments, strict=True)
    }


def _against_base(row: dict[str, Any], base: dict[str, Any], has_rivals: bool) -> dict[str, Any]:
    """How far each verdict's statistic has moved, and which verdicts have turned."""
    both = [name for name in _VERDICTS if name in row and name in base]
    turns = [_VERDICTS[n] for n in both if (row[n] > 0) != (base[n] > 0) and not np.isnan(row[n])]
    turns += ["best"] * (has_rivals and bool(both) and row["best"] != base["best"])
    changes = {f"{name}_change": row[name] - base[name] for name in both}
    return changes | {"turns": ", ".join(turns)}


def _evaluate_batch(base: State, batch: Sequence[Changes]) -> list[Evaluated]:
    return list(evaluate(base, batch))


def _on_executor(
    base: State, changes: list[Changes], executor: Any
) -> Iterator[tuple[int, Evaluated]]:
    if hasattr(executor, "get_executor"):  # A Dask client.
        executor = executor.get_executor()
    if not callable(getattr(executor, "submit", None)):
        raise InputError("executor: needs a concurrent.futures executor or a Dask client.")
    client = getattr(executor, "_client", None)
    shared: Any = base
    if hasattr(client, "scatter") and client is not None:
        [shared] = client.scatter([base], broadcast=True, hash=False)
        batches = 4 * max(1, sum(client.nthreads().values()))
    else:  # Each batch carries the draws with it, so there is one batch for each worker.
        batches = getattr(executor, "_max_workers", None) or os.cpu_count() or 1
    step = math.ceil(len(changes) / batches)
    starts = {
        executor.submit(_evaluate_batch, shared, changes[at : at + step]): at
        for at in range(0, len(changes), step)
    }
    try:
        for future in as_completed(starts):
            start = starts[future]
            if error := future.exception():
                failure = Evaluated(None, f"The worker failed: {error!r}", [])
                yield from enumerate([failure] * len(changes[start : start + step]), start)
            else:
                yield from enumerate(future.result(), start)
    finally:
        for future in starts:
            future.cancel()


def _check_count(base: State, count: int) -> None:
    if not count:
        raise InputError("There are no scenarios; give at least one.")
    limits.check(count, limits.SCENARIOS, "Number of scenarios")
    limits.check(count * len(base.pairs), limits.VALUES // 25, "Scenarios × comparisons")


def evaluate_all(base: State, changes: list[Changes], executor: Any = None) -> list[Evaluated]:
    finished: Iterable[tuple[int, Evaluated]] = (
        enumerate(evaluate(base, changes))
        if executor is None
        else _on_executor(base, changes, executor)
    )
    by_position = dict(progress.track(finished, len(changes), "Scenarios"))
    return [by_position[at] for at in range(len(changes))]


def _table(
    base: State, keys: list[tuple[Any, ...]], names: list[str], evaluated: list[Evaluated]
) -> pd.DataFrame:
    blank: Rows = {pair.label: {} for pair in base.pairs}
    records, index, said, unchanged = [], [], set[str](), rows_of(base)
    for key, (rows, error, messages) in zip(keys, evaluated, strict=True):
        title = ", ".join(f"{name} {value!r}" for name, value in zip(names, key, strict=True))
        for message in set(messages) - said:
            warn(f"In {title}: {message}")
        said.update(messages)
        if error:
            warn(f"No result for {title}: {error}")
        for label, row in (rows or blank).items():
            moved = _against_base(row, unchanged.get(label, {}), len(base.strategies) > 2)
            records.append(row | moved | {"error": error})
            index.append((*key, label))
    usual = [*IMPACT, *_INCREMENTAL, *(f"evpi_{name}" for name in OBJECTIVES), "effect", "cost"]
    usual += [*(f"{name}_change" for name in _VERDICTS), *_BEST.values(), "turns", "error"]
    present = set[str]().union(*records, *unchanged.values())
    present |= {f"{name}_change" for name in _VERDICTS if name in present}
    labels = pd.MultiIndex.from_tuples(index, names=[*names, "comparison"])
    return pd.DataFrame(records, labels, [column for column in usual if column in present])


def _with_caveat(table: pd.DataFrame, base: State, changes: Iterable[Changes]) -> pd.DataFrame:
    if words := costing.scenario_caveat(Tables(base), changes):
        table.attrs[NOTE] = words
    return table


def check_settings(changes: Changes) -> None:
    runs.check_names(changes)


def as_changes(named: Any) -> Any:
    """Scenarios by name, with a run that stands alone, as `read_runs` gives it, as `effects`."""
    if not isinstance(named, Mapping):
        return named
    return {name: {"effects": x} if sources.is_table(x) else x for name, x in named.items()}


def check_named(result: Tables, named: Mapping[str, Changes]) -> None:
    if not isinstance(named, Mapping) or not all(isinstance(v, Mapping) for v in named.values()):
        raise InputError(
            "scenarios: needs a dict of settings by name, as {'Low': {'eta': 1}}, or the runs "
            "that bdcea.read_runs() gives."
        )
    _check_count(state_of(result), len(named))


def named_scenarios(base: State, named: Mapping[str, Any], executor: Any) -> pd.DataFrame:
    check_named(Tables(base), named := as_changes(named))
    evaluated = evaluate_all(base, list(named.values()), executor)
    table = _table(base, [(name,) for name in named], ["scenario"], evaluated)
    return _with_caveat(table, base, named.values())


def labelled_values(name: str, values: Any) -> dict[Any, Any]:
    """A setting's values by label. A dict's keys are the labels; in a list, each value is."""
    runs.check_names({name: values})
    if isinstance(values, Mapping):
        return dict(values)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name}: needs a list of values, or a dict of them by label.")
    listed = list(itertools.islice(values, limits.SCENARIOS + 1))
    by_label = {_label(value, at, name): value for at, value in enumerate(listed, 1)}
    if len(by_label) < len(listed):
        raise InputError(f"{name}: a value is there twice. Pass a dict to label them apart.")
    return by_label


def _label(value: Any, position: int, name: str) -> Any:
    if name == "price_cuts" and value is not None:
        return f"option {position}"
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, str | int | float):
        return value
    if value is None:
        return "default"
    if isinstance(value, Mapping) and all(isinstance(v, int | float) for v in value.values()):
        return str(dict(value))
    plain = isinstance(value, list | tuple) and len(value) <= 10
    return str(list(value)) if plain else getattr(value, "name", None) or f"option {position}"


def sweep(base: State, ranges: Mapping[str, Any], executor: Any) -> pd.DataFrame:
    values = {name: labelled_values(name, given) for name, given in ranges.items()}
    _check_count(base, math.prod(map(len, values.values())) if values else 0)
    names = list(values)
    # The settings that are cheapest to change vary fastest, whatever order the table has.
    work = [n for n in names if n not in _CHEAPEST_LAST] + [n for n in _CHEAPEST_LAST if n in names]
    picks = [
        dict(zip(work, labels, strict=True))
        for labels in itertools.product(*(values[n] for n in work))
    ]
    changes: list[Changes] = [{name: values[name][pick[name]] for name in names} for pick in picks]
    keyed = zip(
        (tuple(map(pick.get, names)) for pick in picks),
        evaluate_all(base, changes, executor),
        strict=True,
    )
    evaluated, keys = dict(keyed), list(itertools.product(*values.values()))
    return _with_caveat(_table(base, keys, names, [evaluated[key] for key in keys]), base, changes)
