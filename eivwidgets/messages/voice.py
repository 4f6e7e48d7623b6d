"""`Voice`: the wording of messages for one audience, in one language."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from eivwidgets.messages.catalogue import entry
from eivwidgets.messages.keywords import as_flag, as_flags, as_keywords, for_shell
from eivwidgets.messages.language import ENGLISH, Language
from eivwidgets.messages.message import VERBATIM, Mend, Message

Audience = Literal["python", "shell", "screen", "paper"]

FIELD = re.compile(r"\{\{|\}\}|\{(=?\w+)(?::([^{}]*))?\}")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_QUOTE = 60
_LONGEST_LIST = 10
_MOST_POINTS = 6


@dataclass(frozen=True)
class Voice:
    audience: Audience = "python"
    language: Language = ENGLISH

    def say(self, message: Message) -> str:
        """The whole message: what is the matter, and then each mend that is told in words."""
        told = [self._told(mend, message) for mend in message.mends]
        return " ".join(filter(None, [self.text(message), *told]))

    def text(self, message: Message) -> str:
        """What is the matter, without the mends."""
        if message.key.startswith(f"{VERBATIM}."):
            return str(message.values["text"])
        text = self._filled(self._variants(message.key), message.values, message.points)
        return _unworded(message) if text is None else text

    def line(self, message: Message) -> str:
        """The message in one short line, where it has one, for the screen."""
        line = self._filled([f"{message.key}@line"], message.values, message.points)
        return line or self.text(message)

    def label(self, mend: Mend, message: Message) -> str:
        """The words on a mend's button, or "" if it has no button."""
        values = {**message.values, **mend.values}
        return self._filled([f"{mend.key}@button"], values, message.points) or ""

    def word(self, key: str, /, **values: Any) -> str:
        """The text of one entry."""
        return self.text(Message(key, values))

    def _variants(self, key: str) -> list[str]:
        return [f"{key}@{self.audience}", key]

    def _told(self, mend: Mend, message: Message) -> str:
        keys = self._variants(mend.key)
        if mend.action and self.audience in ("screen", "paper"):
            # Its general text is an instruction to type, which nobody can follow there.
            keys = keys[:1]
        is_typed_as_flags = self.audience == "shell"
        arguments = for_shell(mend.action, mend.arguments) if is_typed_as_flags else mend.arguments
        values = {**message.values, "arguments": arguments, **mend.values}
        return self._filled(keys, values, message.points) or ""

    def _filled(
        self, keys: Sequence[str], values: Mapping[str, Any], points: Sequence[int] = ()
    ) -> str | None:
        key = next((key for key in keys if entry(key) is not None), None)
        if key is None:
            return None
        english, translations = entry(key), self.language.translations
        if isinstance(english, list):
            count = values.get("n", len(points))
            template = translations.npgettext(key, english[0], english[1], count)
        else:
            template = translations.pgettext(key, english) if english else ""

        def fill(field: re.Match[str]) -> str:
            name, styles = field[1], (field[2] or "").split()
            if name is None:
                return field[0][0]
            if name.startswith("="):
                return self._argument(name[1:])
            if name == "points":
                return self._shown(self._points(points), styles)
            return self._shown(values.get(name, "…"), styles)

        return FIELD.sub(fill, template)

    def _shown(self, value: Any, styles: Sequence[str]) -> str:
        if "capital" in styles:
            text = self._shown(value, [style for style in styles if style != "capital"])
            return text[:1].upper() + text[1:]
        if isinstance(value, Message):
            return self.say(value)
        if isinstance(value, Mapping):
            return as_flags(value) if self.audience == "shell" else as_keywords(value)
        if isinstance(value, tuple):
            return self._listed(value, styles)
        if "quoted" in styles:
            return self.word("common.quoted", text=one_line(value))
        if "argument" in styles:
            return self._argument(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return self._number(value, styles)
        return self.digits(str(value)) if "digits" in styles else str(value)

    def digits(self, text: str) -> str:
        """Numbers that are already rounded, with the language's decimal mark."""
        return re.sub(r"(?<=\d)\.(?=\d)", self.language.decimal_mark, text)

    def _number(self, value: float, styles: Sequence[str]) -> str:
        default = "d" if isinstance(value, int) else "g"
        style = next((style for style in styles if not style.isalpha()), default)
        if style.startswith("~"):
            digits = int(style[1:])
            value, style = float(f"{value:.{digits}g}"), f".{max(6, digits)}g"
        text = re.sub("^-", "−", format(value, style))
        if self.audience in ("screen", "paper") and (found := re.fullmatch(r"(.*)e(.\d+)", text)):
            text = f"{found[1]} × 10{str(int(found[2])).translate(_RAISED)}"
        if self.language.decimal_mark == ",":
            text = text.replace(",", "\N{NARROW NO-BREAK SPACE}")
        return self.digits(text)

    def _listed(self, items: Sequence[Any], styles: Sequence[str]) -> str:
        if "sentences" in styles:
            return " ".join(filter(None, (self._shown(item, styles) for item in items)))
        most = len(items) if "all" in styles else _LONGEST_LIST
        words = [self._shown(item, styles) for item in items[:most]]
        if len(items) > most:
            words.append(self.word("common.more", n=len(items) - most))
        elif "commas" in styles:
            return ", ".join(words)
        if len(words) < 2:
            return "".join(words)
        key = "common.or" if "or" in styles else "common.and"
        return self.word(key, others=", ".join(words[:-1]), last=words[-1])

    def _points(self, points: Sequence[int]) -> Message:
        numbers: list[int | Message] = [point + 1 for point in points[:_MOST_POINTS]]
        if len(points) > _MOST_POINTS:
            numbers[-1] = Message("common.more", n=len(points) - _MOST_POINTS + 1)
        return Message("common.points", n=len(points), numbers=numbers)

    def _argument(self, name: str) -> str:
        if self.audience == "python":
            return name
        if self.audience == "shell":
            return as_flag(name)
        return self._filled([f"common.argument.{name}"], {}) or name.replace("_", " ")


def one_line(text: object, length: int = _LONGEST_QUOTE) -> str:
    """A user's text for a message: on one line, printable, and short."""
    line = " ".join(str(text)[: 4 * length].split())
    line = "".join(character if character.isprintable() else "�" for character in line)
    return line if len(line) <= length else f"{line[: length - 1]}…"


def _unworded(message: Message) -> str:
    """A stored message that this release has no words for still shows all that it holds."""
    return f"{message.code.replace('_', ' ')} ({as_keywords(message.values)})"


PYTHON, SHELL, SCREEN, PAPER = Voice("python"), Voice("shell"), Voice("screen"), Voice("paper")
