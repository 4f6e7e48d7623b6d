"""How a result shows itself in a notebook, without knowing of the figures and templates."""

from collections.abc import Callable
from typing import Any

_renderers: list[Callable[[Any], dict[str, Any]]] = []


def register(renderer: Callable[[Any], dict[str, Any]]) -> None:
    """Name the function that gives a result's MIME bundle. The package does so on import."""
    _renderers[:] = [renderer]


class Displayed:
    """The base of each result that a notebook shows as more than text."""

    __slots__ = ()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return _renderers[0](self)
