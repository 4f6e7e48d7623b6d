"""The line under a button that writes files: what was done, or a question before replacing any."""

from html import escape

import ipywidgets

from eivwidgets.widgets.panels.fields import Action, Fields, show_only


class WriteStatus(ipywidgets.Box):  # type: ignore[misc]
    def __init__(self, fields: Fields) -> None:
        self._words = ipywidgets.HTML()
        self._replace = fields.button("Replace", self._confirm)
        self._cancel = fields.button("Cancel", self.say)
        self._action: Action | None = None
        super().__init__()
        self.add_class("eiv-report-buttons")
        self.say()

    def say(self, words: str = "", *then: ipywidgets.Button) -> None:
        self._action = None
        self._words.value = f'<span role="status">{escape(words)}</span>'
        self.children = (self._words, *then)
        show_only(self, bool(words))

    def ask(self, question: str, action: Action) -> None:
        self.say(question, self._replace, self._cancel)
        self._action = action

    def _confirm(self) -> None:
        action = self._action
        self.say()
        if action is not None:
            action()
