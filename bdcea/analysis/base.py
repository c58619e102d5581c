"""What the classes that make up a result share: one `State`, which cannot be changed."""

from typing import NoReturn

from bdcea.analysis import settings
from bdcea.analysis.state import State


class ResultBase:
    _state: State

    def __init__(self, state: State) -> None:
        object.__setattr__(self, "_state", state)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        if hasattr(type(self), f"set_{name}"):
            use = f"result = result.set_{name}(...)"
        elif name in settings.SETTINGS:
            use = f"result = result.replace({name}=...)"
        else:
            use = "a setter, such as result = result.set_wtp(...)"
        raise AttributeError(f"A result cannot be changed, so {name!r} cannot be set. Use {use}.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A result cannot be changed.")


def state_of(result: ResultBase) -> State:
    """A result's blocks. Figures and reports may not import this: they read tables instead."""
    return result._state
