"""An exception in a widget's callback goes to a log that nobody reads, so each is shown instead."""

import traceback
from html import escape

from eivwidgets.errors import InputError


def describe(error: Exception) -> tuple[str, str]:
    """A sentence for the user, and a traceback where the fault is not in their input."""
    if isinstance(error, InputError):
        return str(error), ""
    sentence = f"Something went wrong in eivwidgets: {type(error).__name__}: {error}"
    return sentence, "".join(traceback.format_exception(error))


def as_html(error: Exception) -> str:
    sentence, details = describe(error)
    if details:
        details = f"<details><summary>Details</summary><pre>{escape(details)}</pre></details>"
    return f'<div class="eiv-alert" role="alert">{escape(sentence)}{details}</div>'
