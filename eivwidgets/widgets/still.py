"""The measured result as plain output, for a notebook that is read with no kernel.

It is hidden while the workspace is live, and follows the session, so that a saved notebook holds
the last result and not that of when its cell ran.
"""

from base64 import b64encode
from html import escape
from typing import Any

from eivwidgets.formatting import format_pair
from eivwidgets.messages import SCREEN, Doubt, Message, unannounced
from eivwidgets.session import Session
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.still_plot import still_plot

# The JupyterLab extension shows this in the place of a widget whose kernel has gone.
INVITATION = f'<div class="eiv-still"><p>{word("screen.run_the_cell")}</p></div>'
_MOST_SERIES = 12


def still_of(session: Session, name: str) -> dict[str, Any]:
    """A MIME bundle. The workspace of this `name` hides it."""
    with unannounced():
        lines = _lines(session)
        figure = _figure(session) if lines else ""
    listed = "".join(f"<li>{escape(line)}</li>" for line in lines)
    body = f"<p>{word('screen.last_result')}</p><ul>{listed}</ul>{figure}" if lines else ""
    html = f'<div class="eiv-still eiv-still-{name}">{body}</div>'
    return {"text/html": html, "text/plain": "\n".join(lines)}


def _lines(session: Session) -> list[str]:
    lines = []
    several = len(session.state.series) > 1
    for own in session.analysis.each[:_MOST_SERIES]:
        if own.measured_failure:
            continue
        found = [(p.name, p.value, p.u, p.unit, several) for p in own.measured_fit.plain_parameters]
        found += [
            (each.derived.name, e.value, e.u, e.unit, each.per_series)
            for each in own.measured_derived
            if (e := each.estimate) is not None
        ]
        for name, value, u, unit, is_own in found:
            line = f"{name} = {format_pair(value, u, unit, own.state.style)}"
            lines.append(word("screen.about", name=own.name, line=line) if is_own else line)
        asked: list[Message] = [each for each in own.measured.warnings if isinstance(each, Doubt)]
        asked += [doubt for each in own.measured_derived for doubt in each.doubts]
        lines += map(SCREEN.text, asked)
    return list(dict.fromkeys(lines))


def _figure(session: Session) -> str:
    fitted = [own for own in session.analysis.each[:_MOST_SERIES] if not own.measured_failure]
    picture = b64encode(still_plot(fitted).encode()).decode()
    return f'<img alt="{word("screen.figure")}" src="data:image/svg+xml;base64,{picture}">'


class Still:
    """The outputs that one workspace has in a notebook."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._is_shown = False
        self._of: tuple[object, ...] = ()

    def show(self, session: Session) -> None:
        self._is_shown = True
        self._send(session, update=False)

    def follow(self, session: Session) -> None:
        if self._is_shown and _measured(session) != self._of:
            self._send(session, update=True)

    def _send(self, session: Session, *, update: bool) -> None:
        from IPython.display import display

        self._of = _measured(session)
        bundle = still_of(session, self._name)
        display(bundle, raw=True, display_id=self._name, update=update)  # type: ignore[no-untyped-call]


def _measured(session: Session) -> tuple[object, ...]:
    state = session.state
    series = [(each.name, each.table, each.left_out, each.range) for each in state.series]
    return series, state.settings, state.derived, state.style, state.view.log_x, state.view.log_y
