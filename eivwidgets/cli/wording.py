"""The package's messages give their mends as Python arguments. Here they become options."""

import re

from eivwidgets.cli.arguments import FITTING, HANDOUT, LAYOUT, READING

_NAMES = "|".join((*READING, *FITTING, *LAYOUT, *HANDOUT, "digit", "sections"))
_VALUE = r"""(?:"[^"]*"|'[^']*'|\([^()]*\)|True|False|-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)"""
_ARGUMENT = re.compile(
    # The first choice passes over what a message quotes from the user's file.
    rf'"[^"]*"|(?<![^\s(])(?P<name>{_NAMES})=(?:(?P<value>{_VALUE})|(?=[\s,.)]|$))'
    rf"(?:,(?= (?:{_NAMES})={_VALUE}))?"
)


def with_options(message: str) -> str:
    """The message with, say, `--x "L" --y 2` in the place of `x="L", y=2`."""
    return _ARGUMENT.sub(_as_option, message)


def _as_option(match: re.Match[str]) -> str:
    if match["name"] is None:
        return match[0]
    option, value = "--" + match["name"].replace("_", "-"), match["value"]
    if value in (None, "True"):
        return option
    if value == "False":
        value = "none"
    elif value.startswith("("):
        value = value[1:-1].replace(",", "")
    elif re.fullmatch(r'"[0-9]+"', value):
        value = f"'{value}'"
    return f"{option} {value}"
