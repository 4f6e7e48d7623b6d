"""The base of everything in the explorer that is built from ipywidgets.

A part changes things through `self.session` and never redraws itself for that: the explorer hears
of each change, whoever made it, and passes it on. Wrap every callback in `self.guard`.

The explorer's style sheet (frontend/src/plot/theme.css) gives all parts these colours, in both
themes: `--eiv-ink`, `--eiv-quiet` (secondary text), `--eiv-rule`, `--eiv-grid`, `--eiv-paper`,
`--eiv-wash`, `--eiv-fit`, `--eiv-whatif`, `--eiv-warning`, and `--eiv-line-0` to `--eiv-line-5`.

Besides the panels (see `panels/__init__.py`), the explorer builds two parts by name:

- `saving.StatusBar`, under the top half. `follow(path, given)` is called at the start and after
  each `use_session`, with the file to keep the session in (or None) and the Data of the call (or
  None). Its `close()` is called with the explorer's.
- `opening.OpenDialog`, above the top half, built on first use. Open… calls its `present()`. Where
  `explore(path)` meets `ChoiceNeeded`, it calls `choose_columns(path, arguments)`. The
  dialog hides itself, through its `layout.display`.

Other data go into the same session, so that Undo brings the old ones back:
`session.apply(recipes.open_data, data)`. `session.reload(path)` takes on a file's content in the
same way. `use_session` swaps the session itself, for an .eiv file that is opened.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec

import ipywidgets

from eivwidgets.session import Session
from eivwidgets.widgets.failures import as_html

if TYPE_CHECKING:
    from eivwidgets.widgets.explorer import Explorer

P = ParamSpec("P")


class Part(ipywidgets.VBox):  # type: ignore[misc]
    """Subclasses write `build`, and not `__init__`. `css` is their own style sheet."""

    css: ClassVar[str] = ""

    def __init__(self, explorer: "Explorer") -> None:
        super().__init__()
        self.explorer = explorer
        self.add_class("eiv-part")
        hidden = {"display": "none"}
        style = ipywidgets.HTML(f"<style>{self.css}</style>", layout=hidden)
        self._alert = ipywidgets.HTML(layout=hidden)
        self.body = self.build()
        self.children = (style, self._alert, self.body)

    def build(self) -> ipywidgets.Widget:
        """Make the widgets, once, and give the one that holds them."""
        raise NotImplementedError

    @property
    def session(self) -> Session:
        """Ask each time: Open… can put another in its place."""
        return self.explorer.session

    def complain(self, error: Exception | None) -> None:
        """Show an error at the top of this part, or with None take it away."""
        self._alert.value = "" if error is None else as_html(error)
        self._alert.layout.display = "none" if error is None else None

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Take away the last error, and show any that the block raises."""
        self.complain(None)
        try:
            yield
        except Exception as error:
            self.complain(error)

    def guard(self, callback: Callable[P, object]) -> Callable[P, None]:
        """The callback, with its exceptions shown: `button.on_click(self.guard(self._run))`."""

        @wraps(callback)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> None:
            with self.guarded():
                callback(*args, **kwargs)

        return guarded

    def download(self, name: str, content: bytes) -> None:
        """Have the browser save these bytes, wherever the kernel runs."""
        self.explorer._screen.download(name, content)

    def use_session(self, session: Session, path: Path | None = None) -> None:
        """Show another session, and keep it in the file `path` if one is given."""
        self.explorer._use(session, path, None)

    def open_dialog(self) -> None:
        """Do what the Open… button does."""
        self.explorer._open()


def build_part(module: str, name: str, explorer: "Explorer") -> Any:
    """Imported only now, so that the first picture does not wait for what a tab needs."""
    return getattr(import_module(f"eivwidgets.widgets.{module}"), name)(explorer)
