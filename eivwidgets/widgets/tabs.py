"""The row of tabs, which builds each panel when first opened and refreshes only the open one."""

from typing import TYPE_CHECKING, Any

import ipywidgets

from eivwidgets.session import State
from eivwidgets.widgets.failures import as_html
from eivwidgets.widgets.panels import Panel
from eivwidgets.widgets.part import build_part

if TYPE_CHECKING:
    from eivwidgets.widgets.explorer import Explorer

TITLES = ("Data", "Influence", "Methods", "Repeat", "Derive", "Report")


class Tabs(ipywidgets.Tab):  # type: ignore[misc]
    def __init__(self, explorer: "Explorer") -> None:
        super().__init__([ipywidgets.VBox() for _ in TITLES], titles=TITLES)
        self.add_class("eiv-tabs")
        self.panels: dict[str, Panel] = {}
        self._explorer = explorer
        self._refreshed: dict[str, State] = {}
        self._failed: set[str] = set()
        self.observe(self.open_selected, "selected_index")

    def choose(self, title: str) -> Panel:
        """Bring a tab to the front, as a click does."""
        self.selected_index = TITLES.index(title)
        return self.panels[title]

    def open_selected(self, _: Any = None) -> None:
        with self._explorer._lock:
            title = None if self.selected_index is None else TITLES[self.selected_index]
            if title is not None and title not in self.panels:
                self._build(title)
            for name, panel in self.panels.items():
                panel.is_open = name == title
            front = self.panels.get(title or "")
            self._explorer._screen.draw(*(front.drawing if front else ((), ())))
            self.refresh()

    def refresh(self) -> None:
        for title, panel in self.panels.items():
            state = self._explorer.session.state
            if panel.is_open and self._refreshed.get(title) is not state:
                self._refreshed[title] = state
                self._refresh(title, panel)

    def _refresh(self, title: str, panel: Panel) -> None:
        try:
            panel.refresh()
        except Exception as error:
            # What the panel shows would belong to other data.
            self._failed.add(title)
            panel.complain(error)
            panel.add_class("eiv-failed")
            panel.draw()
        else:
            if title in self._failed:
                self._failed.discard(title)
                panel.complain(None)
                panel.remove_class("eiv-failed")

    def _build(self, title: str) -> None:
        try:
            panel = build_part(f"panels.{title.lower()}", f"{title}Panel", self._explorer)
        except Exception as error:
            content = ipywidgets.HTML(as_html(error))
        else:
            content = self.panels[title] = panel
        self.children[TITLES.index(title)].children = (content,)
