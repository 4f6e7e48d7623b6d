"""Descriptions of elements, which frontend/src/charts/patch.ts builds. A string is only ever text.

A control names an action of its panel, which is called with the control's value.
`says` names the part of the tab that a screen reader then hears.
"""

from collections.abc import Iterable, Sequence
from typing import Any

Content = str | dict[str, Any]

# Without this JupyterLab takes Enter, the arrows and Ctrl+Z for itself.
_KEYS = {"data_lm_suppress_shortcuts": "true"}


def element(tag: str, look: str = "", *children: Content | None, **attributes: Any) -> Content:
    """Each word of `look` becomes a class. An underscore in an attribute's name is a hyphen."""
    attributes["class"] = classes(look) or None
    return {
        "tag": tag,
        "attributes": {
            name.replace("_", "-"): value
            for name, value in attributes.items()
            if value is not None and value is not False
        },
        "children": [child for child in children if child],
    }


def classes(look: str) -> str:
    """The explorer's classes begin with "eiv-". The others are these tabs' own."""
    return " ".join(word if word.startswith("eiv-") else f"why-{word}" for word in look.split())


def sentences(part: str, *texts: str, look: str = "text") -> Content:
    return element("p", look, " ".join(filter(None, texts)), data_part=part)


def number(text: str, name: str, value: float, u: float | None = None) -> Content:
    """Rounded text that carries the unrounded numbers."""
    exact_u = None if u is None else repr(float(u))
    return element(
        "span", "", text, data_number=name, data_value=repr(float(value)), data_u=exact_u
    )


def section(heading: str, *children: Content | None) -> Content:
    title = element("div", "heading", heading, role="heading", aria_level=3)
    return element("div", "section", title, *children)


def table(label: str, look: str, columns: Sequence[Content], rows: Iterable[Content]) -> Content:
    head = element("thead", "", element("tr", "", *columns))
    return element("table", f"table {look}", head, element("tbody", "", *rows), aria_label=label)


def column(look: str, *children: Content | None) -> Content:
    return element("th", look, *children, scope="col")


def button(label: str, action: str, *, enabled: bool = True, says: str | None = None) -> Content:
    """`aria-disabled` lets a button keep the keyboard's focus after its last use."""
    return element(
        *("button", "eiv-button", label),
        type="button",
        data_action=action,
        data_says=says,
        aria_disabled=None if enabled else "true",
        **_KEYS,
    )


def pick(label: Content, description: str, pressed: bool) -> Content:
    """The keyboard's way to a row whose every part can be clicked."""
    state = "true" if pressed else "false"
    return element(
        "button", "pick", label, type="button", aria_label=description, aria_pressed=state, **_KEYS
    )


def choice(kind: str, action: str, value: str, *label: Content, **attributes: Any) -> Content:
    """A radio button or a checkbox. Unticking a checkbox is the action "not_" + `action`."""
    box = element(
        "input", type=kind, name=action, value=value, data_action=action, **_KEYS, **attributes
    )
    return element("label", "choice", box, *label)


def field(label: str, action: str, value: str, placeholder: str) -> Content:
    box = element(
        "input",
        "eiv-field",
        type="text",
        value=value,
        placeholder=placeholder,
        data_action=action,
        **_KEYS,
    )
    return element("label", "choice", label, box)


def slider(label: str, action: str, stops: Sequence[str], index: int) -> Content:
    """Its value is the index of a stop."""
    track = element(
        "input",
        "eiv-range",
        type="range",
        min=0,
        max=len(stops) - 1,
        value=str(index),
        aria_label=label,
        aria_valuetext=stops[index],
        data_labels="|".join(stops),
        data_action=action,
        **_KEYS,
    )
    shown = element("output", "", stops[index], aria_hidden="true")
    return element("div", "slider", label, track, shown)
