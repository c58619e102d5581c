"""From the names that a user gives to columns of the model's parameters."""

from collections.abc import Iterable, Mapping

from bdcea import limits
from bdcea.analysis.state import State
from bdcea.errors import InputError, unknown
from bdcea.inputs.parameters import Parameters

_LEAST_DRAWS = 20
_MOST_DRAWS = 2_000_000


def need_parameters(state: State, what: str) -> Parameters:
    state.need_draws(what)
    if state.parameters is None:
        raise InputError(
            f"{what} needs the model's inputs, a row for each draw. Pass parameters= to dcea(), "
            "or call replace(parameters=...)."
        )
    if state.n_draws < _LEAST_DRAWS:
        raise InputError(f"{what} needs at least {_LEAST_DRAWS} draws; there are {state.n_draws}.")
    limits.check(state.n_draws, _MOST_DRAWS, f"{what}: number of draws")
    return state.parameters


def columns_of(known: Parameters, names: object) -> list[int]:
    """The columns of a name or a list. `"uptake"` stands for `uptake[IMD1]` and all the like."""
    listed = [names] if isinstance(names, str) or not isinstance(names, Iterable) else names
    positions: list[int] = []
    for name in map(str, listed):
        if name in known.names:
            positions.append(known.names.index(name))
        elif elements := [at for at, full in enumerate(known.names) if full.startswith(f"{name}[")]:
            positions += elements
        else:
            raise unknown("parameters: there is no", name, known.names)
    if not positions:
        raise InputError("parameters: a set is empty; it needs at least one name.")
    return list(dict.fromkeys(positions))


def parameter_sets(known: Parameters, chosen: object) -> dict[str, list[int]]:
    """Each set's label and columns. None is every parameter alone."""
    if chosen is None:
        return {name: [at] for at, name in enumerate(known.names)}
    if isinstance(chosen, Mapping) and chosen:
        return {str(label): columns_of(known, names) for label, names in chosen.items()}
    together = columns_of(known, chosen)
    label = chosen if isinstance(chosen, str) else ", ".join(known.names[at] for at in together)
    return {label: together}
