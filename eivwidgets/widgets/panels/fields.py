"""Labelled controls for the tabs that are forms. Their holder has the class `eiv-form`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ipywidgets

CSS = Path(__file__).with_name("fields.css").read_text(encoding="utf-8")

Action = Callable[[], None]


class Fields:
    """Makes controls whose actions are guarded, and run only for what a person does."""

    def __init__(self, guard: Callable[[Action], Action]) -> None:
        self._guard = guard
        self._is_quiet = False

    @contextmanager
    def quietly(self) -> Iterator[None]:
        before, self._is_quiet = self._is_quiet, True
        try:
            yield
        finally:
            self._is_quiet = before

    def text(self, label: str, placeholder: str, action: Action) -> ipywidgets.Text:
        field = ipywidgets.Text(description=label, placeholder=placeholder, continuous_update=False)
        return self._watched(field, action)

    def dropdown(self, label: str, options: Any, action: Action) -> ipywidgets.Dropdown:
        return self._watched(ipywidgets.Dropdown(description=label, options=options), action)

    def area(self, label: str, placeholder: str, action: Action) -> ipywidgets.Textarea:
        field = ipywidgets.Textarea(
            description=label, placeholder=placeholder, rows=5, continuous_update=False
        )
        return self._watched(field, action)

    def tick(self, label: str, action: Action) -> ipywidgets.Checkbox:
        return self._watched(ipywidgets.Checkbox(description=label, indent=False), action)

    def button(self, label: str, action: Action) -> ipywidgets.Button:
        button = ipywidgets.Button(description=label)
        button.on_click(lambda _: self._guard(action)())
        return button

    def _watched(self, field: ipywidgets.Widget, action: Action) -> ipywidgets.Widget:
        field.observe(lambda _: self._is_quiet or self._guard(action)(), "value")
        return field


def show_only(widget: ipywidgets.Widget, when: bool) -> None:
    widget.layout.display = None if when else "none"


def discard(widget: ipywidgets.Widget) -> None:
    """Close a widget with all that it holds, or the kernel would keep them for ever."""
    parts = (getattr(widget, name, None) for name in ("layout", "style"))
    for part in (*getattr(widget, "children", ()), *filter(None, parts)):
        discard(part)
    widget.close()


def row_of(*fields: ipywidgets.Widget) -> ipywidgets.Box:
    return ipywidgets.Box(fields).add_class("eiv-form-row")
