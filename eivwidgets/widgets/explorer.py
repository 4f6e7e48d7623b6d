"""`Explorer`: the workspace as an anywidget, for a notebook's cell."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import anywidget
import traitlets

from eivwidgets.bundles import bundle
from eivwidgets.errors import InputError
from eivwidgets.fitting import FitResult
from eivwidgets.session import Session
from eivwidgets.session.whatifs import as_indices
from eivwidgets.widgets.controller import Controller
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.still import INVITATION, Still, still_of


class Explorer(anywidget.AnyWidget):
    """The workspace in a notebook. `explore` makes one.

    Attributes
    ----------
    selection
        The indices of the selected points. It can be set and observed.
    """

    selection: Any = traitlets.Any(())

    # As traits the parts are there when the page is loaded again, however busy the kernel is.
    _measured = traitlets.Dict().tag(sync=True)
    _supposed = traitlets.Dict().tag(sync=True)
    _result = traitlets.Dict().tag(sync=True)
    _screen = traitlets.Dict().tag(sync=True)

    def __init__(self, controller: Controller) -> None:
        self._esm, self._css = bundle("workspace.js"), bundle("workspace.css")
        self._controller = controller
        self._still = Still(controller.id)
        super().__init__(**{f"_{name}": part for name, part in controller.parts.items()})
        self.on_msg(lambda _, content, buffers: controller.receive(content, buffers))
        self.observe(lambda change: controller.select(change["new"]), "selection")
        controller.link = _TraitLink(self)
        # The saver may have finished meanwhile.
        controller.changed("saving")

    @property
    def session(self) -> Session:
        """The measured data, the what-ifs, and all else that is on the screen."""
        return self._controller.session

    @property
    def fit(self) -> FitResult:
        """The fit on the screen, what-ifs included. With several series, the active one's."""
        return self.session.fit

    def close(self) -> None:
        """Save what is waiting, and stop following the session."""
        if hasattr(self, "_controller"):
            self._controller.close()
        super().close()

    def __repr__(self) -> str:
        return f"<Explorer of {self.session!r}>"

    def _view(self, **keywords: Any) -> dict[str, Any]:
        shown: Any = super()._repr_mimebundle_(**keywords) or {}
        return {**(shown[0] if isinstance(shown, tuple) else shown), "text/html": INVITATION}

    def _repr_mimebundle_(self, **keywords: Any) -> Any:
        still = still_of(self.session, self._controller.id)
        return {**self._view(**keywords), **still}

    def _ipython_display_(self) -> None:
        """The result is an output of its own, as updating the widget's would draw it afresh."""
        from IPython.display import display

        display(self._view(), raw=True)  # type: ignore[no-untyped-call]
        self._still.show(self.session)

    @traitlets.validate("selection")
    def _valid_selection(self, proposal: Any) -> tuple[int, ...]:
        indices = as_indices(proposal["value"], len(self.session.analysis.plotted))
        return tuple(sorted(set(indices.tolist())))


class _TraitLink:
    def __init__(self, explorer: Explorer) -> None:
        self._explorer = explorer

    def publish(self, parts: Mapping[str, Json]) -> None:
        explorer = self._explorer
        with explorer.hold_sync():
            for name, part in parts.items():
                setattr(explorer, f"_{name}", part)
        # A cell may have changed the data on another thread, and the next publishing will follow.
        with suppress(InputError):
            explorer.selection = explorer._controller.selection
        explorer._still.follow(explorer.session)

    def send(self, content: Json, buffers: Sequence[bytes]) -> None:
        self._explorer.send(content, list(buffers))
