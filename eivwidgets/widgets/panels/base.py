"""What all panels have in common."""

from collections.abc import Sequence

from eivwidgets.widgets.part import Part
from eivwidgets.widgets.screen import Guide


class Panel(Part):
    """A tab's content, built when the tab is first opened."""

    is_open = False
    drawing: tuple[Sequence[Guide], Sequence[str]] = ((), ())

    def refresh(self) -> None:
        """Show the session as it now is.

        It is called only while the tab is open: on opening, if the session has changed since the
        last call; at once after a change made in Python; and after gestures on the plot, once
        they have paused. If it raises, as `session.fit` does where the points allow no line, the
        message takes the place of the content until a later call succeeds.
        """
        raise NotImplementedError

    def draw(self, lines: Sequence[Guide] = (), methods: Sequence[str] = ()) -> None:
        """Put lines on the main plot while this tab is open, in place of its earlier ones.

        `lines` stand still. `methods` follow a drag: "ols", "wls", "deming", "orthogonal", "york"
        and "max_min", in the colours `--eiv-line-0` to `--eiv-line-5`. Lines that should outlast
        the tab, and be saved, belong in `session.state.view.overlays`, which takes the same names.
        """
        self.drawing = (lines, methods)
        if self.is_open:
            self.explorer._screen.draw(lines, methods)
