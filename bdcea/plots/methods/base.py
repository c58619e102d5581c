"""What the methods of `result.plot` share."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

from bdcea.errors import unknown
from bdcea.plots.options import DEFAULTS, Options
from bdcea.questions.result import Analysis

if TYPE_CHECKING:
    from bdcea.plots.context import Context

Method = TypeVar("Method", bound=Callable[..., Any])


def spelled_out(method: Method) -> Method:
    """List the shared options in place of `**options`, for `help()` and a notebook's completion."""
    signature = inspect.signature(method)
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in DEFAULTS.items()
    ]
    named = list(signature.parameters.values())[:-1]
    vars(method)["__signature__"] = signature.replace(parameters=[*named, *shared])
    return method


class FigureMethods:
    def __init__(self, result: Analysis | None = None, most_points: int | None = None) -> None:
        self._result, self._most_points = result, most_points

    def _draw(self, name: str, backend: str | None, options: Options, /, **arguments: Any) -> Any:
        """Draw with the function `name` of `figures/name.py`, which is loaded at its first use."""
        from bdcea.plots import drawing

        for option in options:
            if option not in DEFAULTS:
                raise unknown(f"{name}: has no option", option, [*arguments, "backend", *DEFAULTS])
        figure = getattr(import_module(f"bdcea.plots.figures.{name}"), name)

        def build(context: "Context") -> Any:
            context.most_points = self._most_points or context.most_points
            return figure(context, **arguments)

        return drawing.draw(build, self._result, backend, DEFAULTS | options)
