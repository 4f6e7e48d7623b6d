"""The built front end."""

from functools import cache
from pathlib import Path

STATIC = Path(__file__).parent / "static"


@cache
def bundle(name: str) -> str:
    """The text of a built file, such as "explorer.js", for an anywidget or a report."""
    try:
        return (STATIC / name).read_text(encoding="utf-8")
    except FileNotFoundError:
        raise RuntimeError(
            f"{name} has not been built. Install the package again, or in a clone run "
            "`node build.mjs` in frontend/."
        ) from None
