"""What the package tells its users, held as data and worded where it is shown.

A `Message` is a key, its values and its mends. The key "fit.too_few_points" names the entry
`too_few_points` of english/fit.toml, and its code is that name. Several entries share one code as
"too_few_points.through", and so on. english/common.toml describes the entries.

    Message("fit.excess_scatter", ratio=2.3, mends=[Mend("fit.scale", "fit", {"scale": True})])

`Voice(audience, language)` words it: with Python's keywords in a script, flags in a shell, buttons
on the screen, and plain prose on paper.
"""

from eivwidgets.messages.doubts import DoubtWarning, announce, unannounced
from eivwidgets.messages.language import ENGLISH, Language, language_named
from eivwidgets.messages.message import Doubt, Mend, Message
from eivwidgets.messages.voice import PAPER, PYTHON, SCREEN, SHELL, Voice

__all__ = [
    "ENGLISH",
    "PAPER",
    "PYTHON",
    "SCREEN",
    "SHELL",
    "Doubt",
    "DoubtWarning",
    "Language",
    "Mend",
    "Message",
    "Voice",
    "announce",
    "language_named",
    "unannounced",
]
