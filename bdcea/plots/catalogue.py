"""`result.plot` and `bdcea.plot`: every figure by name. Each is loaded when it is first used."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any

from bdcea.errors import unknown
from bdcea.questions.result import Analysis


class _Figure:
    """The method for the figure whose module has this attribute's name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, plots: "StandalonePlots | None", owner: type) -> Callable[..., Any]:
        return _method(self.name, plots._result if plots else None)


def _method(name: str, result: Analysis | None) -> Callable[..., Any]:
    from bdcea.plots import drawing

    build = getattr(import_module(f"bdcea.plots.figures.{name}"), name)
    own = list(inspect.signature(build).parameters.values())[1:]
    leading = [each for each in own if each.kind is not each.KEYWORD_ONLY]
    backend = inspect.Parameter("backend", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
    shared = [
        each.replace(kind=each.KEYWORD_ONLY)
        for each in inspect.signature(drawing.Options).parameters.values()
    ]
    signature = inspect.Signature([*leading, backend, *own[len(leading) :], *shared])

    def method(*args: Any, **kwargs: Any) -> Any:
        for option in kwargs:
            if option not in signature.parameters:
                raise unknown(f"{name}: has no option", option, signature.parameters)
        given = signature.bind(*args, **kwargs).arguments
        options = {option: given.pop(option) for option in drawing.SHARED if option in given}
        chosen = given.pop("backend", None)
        return drawing.draw(lambda context: build(context, **given), result, chosen, options)

    vars(method)["__signature__"] = signature
    method.__name__, method.__doc__ = name, build.__doc__
    return method


class StandalonePlots:
    """The figures that need no result."""

    def __init__(self, result: Analysis | None = None) -> None:
        self._result = result

    priority_weight = _Figure()
    disease_impacts = _Figure()
    disease_histogram = _Figure()


class Plots(StandalonePlots):
    """A result's figures. Each returns the backend's own object; calling this gives an overview."""

    def __call__(self, backend: str | None = None, **options: Any) -> Any:
        return _method("overview", self._result)(backend, **options)

    ce_plane = _Figure()
    eib = _Figure()
    ceac = _Figure()
    ceaf = _Figure()
    expected_loss = _Figure()
    evpi = _Figure()
    net_benefit_density = _Figure()
    frontier = _Figure()
    equity_plane = _Figure()
    by_group = _Figure()
    staircase = _Figure()
    baseline = _Figure()
    equity_weights = _Figure()
    eta_profile = _Figure()
    equity_acceptability = _Figure()
    decision_map = _Figure()
    lorenz = _Figure()
    tornado = _Figure()
    dominance = _Figure()
    scenarios = _Figure()
    information_rank = _Figure()
    evppi = _Figure()
    evppi_residuals = _Figure()
    ancova = _Figure()
    risk_aversion = _Figure()
    market_loss = _Figure()
    convergence = _Figure()


plot = StandalonePlots()

WITHOUT_ARGUMENTS = (
    *(
        "ce_plane",
        "eib",
        "ceac",
        "ceaf",
        "expected_loss",
        "evpi",
        "net_benefit_density",
        "frontier",
    ),
    *("equity_plane", "by_group", "staircase", "baseline", "equity_weights", "eta_profile"),
    *("equity_acceptability", "decision_map", "lorenz", "dominance", "tornado", "convergence"),
    *("information_rank", "evppi", "evppi_residuals", "ancova"),
)
"""The figures that need nothing but a result that suits them."""
