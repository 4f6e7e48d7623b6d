"""`explore`: the workspace in a notebook's cell."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from eivwidgets.widgets.explorer import Explorer
from eivwidgets.widgets.startup import controller_for

Column = str | int | None


class _NotGiven:
    """A keyword that is left out keeps what a saved session has, which None would not."""

    def __repr__(self) -> str:
        return "..."


_USUAL: Any = _NotGiven()


def explore(
    source: Any = None,
    *,
    session: str | os.PathLike[str] | None = None,
    x: Column = _USUAL,
    y: Column | Sequence[str | int] = _USUAL,
    ux: Column = _USUAL,
    uy: Column = _USUAL,
    by: Column = _USUAL,
    model: str | None = _USUAL,
    start: Mapping[str, Any] = _USUAL,
    fixed: Mapping[str, Any] = _USUAL,
    bounds: Mapping[str, tuple[Any, Any]] = _USUAL,
    shared: Sequence[str] = _USUAL,
    method: str = _USUAL,
    uncertainty: str | None = _USUAL,
    scale: bool | None = _USUAL,
    scatter: bool = _USUAL,
    through: tuple[float, float] | None = _USUAL,
    ratio: float | None = _USUAL,
    **reading: Any,
) -> Explorer:
    """Show the workspace: the table, the plot whose points can be dragged, and the results.

    Parameters
    ----------
    source
        A data file or several, an .eiv file, `Data`, a dict of them, a `Session` or a data frame.
        With none, the workspace starts empty.
    session
        An .eiv file in which all work is kept. Running the same call again brings it back.
    x, y, ux, uy
        The columns of a file or a frame, as for `read`. A list for `y` gives a series for each.
    by
        A column whose labels sort the rows into series, as for `read_series`.
    model, start, fixed, bounds
        A curve by its formula or its name, and what is known of its parameters, as for `fit`.
    shared
        The parameters that all series have in common.
    method, uncertainty, scale, scatter, through, ratio
        As for `fit`.
    **reading
        The other keywords of `read` and `read_series`, such as `sheet`, `decimal` or `lines`.

    Returns
    -------
    Explorer
        An ipywidgets widget, with `fit`, `session`, `selection` and `close()`.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> explorer = eiv.explore(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], uy=0.2))
    >>> explorer.fit.parameters["slope"]
    1.940 ± 0.089
    >>> explorer.close()
    """
    named = {"x": x, "y": y, "ux": ux, "uy": uy, "by": by}
    curve = {"model": model, "start": start, "fixed": fixed, "bounds": bounds, "shared": shared}
    weights = {"method": method, "uncertainty": uncertainty, "scale": scale, "scatter": scatter}
    keywords = {**named, **curve, **weights, "through": through, "ratio": ratio, **reading}
    given = {name: value for name, value in keywords.items() if value is not _USUAL}
    return Explorer(controller_for(source, session, **given))
