"""The explorer and its panels.

- `starting.py`: `explore`, from its arguments to a session.
- `explorer.py`: the `Explorer`, which stacks the parts below and keeps them in step.
- `screen.py`: the top half, one anywidget. `gestures.py` turns its messages into session changes.
- `part.py`: the base of all that is built from ipywidgets: the panels in `panels/`, the Open…
  dialog in `opening.py` and the status bar in `saving.py`.
"""

from eivwidgets.widgets.explore import explore
from eivwidgets.widgets.explorer import Explorer

__all__ = ["Explorer", "explore"]
