"""The tabs under the plot. The tab "Derive" is the class `DerivePanel` in `derive.py`, and so on.

A panel is a `Part` (see `part.py`: `build`, `session`, `guard`, `download`, `css`) with `refresh`:

    class CountPanel(Panel):
        def build(self) -> ipywidgets.Widget:
            self._count = ipywidgets.Label()
            reset = ipywidgets.Button(description="Reset")
            reset.on_click(self.guard(lambda _: self.session.reset()))
            return ipywidgets.HBox([self._count, reset])

        def refresh(self) -> None:
            self._count.value = f"{len(self.session.fit.data)} points"

`explorer.selection` is a trait shared with the plot: a tuple of point indices, which a panel may
observe and set. A change of it calls no `refresh`. An anywidget in a panel gets its built files
from `bundles.bundle`.
"""

from eivwidgets.widgets.panels.base import Panel
from eivwidgets.widgets.screen import Guide

__all__ = ["Guide", "Panel"]
