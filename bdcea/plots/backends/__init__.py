"""Backends turn any `Chart` into their own object, and know nothing of health economics."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from bdcea.errors import InputError, unknown

if TYPE_CHECKING:
    from bdcea.plots.chart import Chart
    from bdcea.plots.themes import Theme

Backend = Callable[["Chart"], Any]

BUILT_IN = ("matplotlib", "plotnine", "plotly")
_registered: dict[str, Backend] = {"chart": lambda chart: chart}
_default = ["matplotlib"]


def register_backend(name: str, backend: Backend) -> None:
    """Add a backend: a function from a `Chart` to its own kind of figure.

    A package can offer one through the entry point group `bdcea.backends` instead.
    """
    if not isinstance(name, str) or name in (*BUILT_IN, "chart"):
        raise InputError(f"register_backend: {name!r} cannot be used; choose a name of your own.")
    if not callable(backend):
        raise InputError("register_backend: a backend is a function that takes a Chart.")
    _registered[name] = backend


def resolve(name: str | None) -> str:
    return _default[0] if name is None else name


def adapt(name: str, theme: "Theme") -> "Theme":
    """The theme with whatever the user has set in a built-in backend's library."""
    adapted: Theme = import_module(f"{__name__}.{name}").adapt(theme) if name in BUILT_IN else theme
    return adapted


def find(name: str | None) -> Backend:
    chosen = resolve(name)
    if chosen in BUILT_IN:
        draw: Backend = import_module(f"{__name__}.{chosen}").draw
        return draw
    if not isinstance(chosen, str) or chosen not in _registered:
        from importlib.metadata import entry_points

        offered = entry_points(group="bdcea.backends")
        if not isinstance(chosen, str) or chosen not in offered.names:
            raise unknown("backend: there is no", chosen, [*BUILT_IN, *_registered, *offered.names])
        register_backend(chosen, offered[chosen].load())
    return _registered[chosen]


class _Restore:
    def __init__(self, previous: str) -> None:
        self._previous = previous

    def __enter__(self) -> None:
        return None

    def __exit__(self, *_: object) -> None:
        _default[0] = self._previous

    def _ipython_display_(self) -> None:
        """A notebook shows nothing for it."""


def set_backend(name: str) -> _Restore:
    """Set the default backend. In a `with` statement it holds only for that block."""
    find(name or "")
    restore = _Restore(_default[0])
    _default[0] = name
    return restore
