"""All that a controller needs of its host. frontend/src/workspace/link.ts is the other end.

The host gives each message from the browser to `Controller.receive`, and a browser that has just
connected all of `Controller.parts`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

Json = dict[str, Any]

PARTS = ("measured", "supposed", "result", "screen")


class Link(Protocol):
    """Both methods may be called on any thread."""

    def publish(self, parts: Mapping[str, Json]) -> None:
        """Send those of `PARTS` that have changed. They are JSON, but for values that are bytes."""

    def send(self, content: Json, buffers: Sequence[bytes]) -> None:
        """Send a reply, such as a file to download, which no later browser needs to see."""
