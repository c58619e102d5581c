"""A result's figures by name, drawn to be saved or sent and not for pyplot to show."""

from typing import Any

from bdcea.result import DCEA


def draw(result: DCEA, name: str, backend: str, **options: Any) -> Any:
    method = result.plot if name == "overview" else getattr(result.plot, name)
    return method(backend=backend, pyplot=False, **options)
