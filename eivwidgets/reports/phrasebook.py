"""The words of a template in one language.

A template marks each whole sentence for translation, and names what is put into it:

    {{ _("Halving u({name}) would lower it by {gain}.", name=data.x_name, gain=gain | percent) }}
    {{ ngettext("{n} row was left out.", "{n} rows were left out.", rows | length) }}
    {{ warning | said }}

scripts/catalogues.py collects those sentences, and the messages that can reach paper.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

from markupsafe import Markup

from eivwidgets.errors import InputError
from eivwidgets.messages import Language, Message, Voice
from eivwidgets.reports.quotes import markdown_text

_MOST_RUNS = 40


def filled(text: str, /, **values: object) -> str:
    """A text with these values in the place of their {names}. Other braces are left alone."""
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), text)


class Phrasebook:
    """For a template of this `kind`. In Markdown a sentence is Markdown, and its values quoted."""

    def __init__(self, language: Language, decimal: str, kind: str) -> None:
        self._translations, self._kind = language.translations, kind
        self._voice = Voice("paper", replace(language, decimal_mark=decimal))

    def gettext(self, text: str, /, **values: object) -> str:
        return self._filled(self._translations.gettext(text), values)

    def pgettext(self, context: str, text: str, /, **values: object) -> str:
        return self._filled(self._translations.pgettext(context, text), values)

    def ngettext(self, one: str, several: str, n: int, /, **values: object) -> str:
        return self._filled(self._translations.ngettext(one, several, n), {"n": n, **values})

    def said(self, message: Message | InputError | str) -> str:
        """A message in plain prose. A text is shown as it is."""
        message = message.reason if isinstance(message, InputError) else message
        return self._voice.say(self._named(message)) if isinstance(message, Message) else message

    def _named(self, value: Any) -> Any:
        """With a line's parameters, whose names are English words, called as in the templates."""
        if isinstance(value, Message):
            return value.changed(values={key: self._named(v) for key, v in value.values.items()})
        if isinstance(value, tuple):
            return tuple(map(self._named, value))
        return self._translations.gettext(value) if value in ("slope", "intercept") else value

    def listed(self, items: Iterable[object]) -> str:
        """As "a, b and c"."""
        *others, last = [str(self._quoted(item)) for item in items] or [""]
        if others:
            last = self._voice.word("common.and", others=", ".join(others), last=last)
        return Markup(last) if self._kind == ".md" else last

    def runs(self, rows: Iterable[int]) -> str:
        """Rising numbers as "2, 5–9 and 12"."""
        found = []
        for _, pairs in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            run = [row for _, row in pairs]
            found += [run] if len(run) > 2 else [[row] for row in run]
        texts = [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in found[:_MOST_RUNS]]
        if more := sum(map(len, found[_MOST_RUNS:])):
            texts.append(self._voice.word("common.more", n=more))
        return self.listed(texts)

    def _quoted(self, value: Any) -> Any:
        return markdown_text(value) if self._kind == ".md" else value

    def _filled(self, text: str, values: dict[str, object]) -> str:
        # One line, so that a translation cannot end a list's item, or a comment in Python.
        line = re.sub(r"\s*[\r\n]\s*", " ", text)
        line = filled(line, **{name: self._quoted(value) for name, value in values.items()})
        return Markup(line) if self._kind in (".md", ".py") else line
