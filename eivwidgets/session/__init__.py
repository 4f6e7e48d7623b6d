"""The measured data, the what-ifs beside them, undo, and the .eiv file.

A `Session` holds one immutable `State` (`state.py`). Every change is a pure function from a state
to a state, run by `Session.apply`:

- `whatifs.py`: drags, sliders, added points, Reset, Keep these uncertainties.
- `edits.py`: cells, rows and points left out.
- `recipes.py`: names, units, rules for u, formulas for the axes, other data.
- `choices.py`: the fit's settings, pins and derived quantities.

`Analysis` works out what follows from a state, and `Plotted` is what the plot draws. `storage.py`
reads and writes the file, `autosave.py` keeps it up to date, and `resuming.py` starts from it.
"""

from eivwidgets.session.analysis import Analysis
from eivwidgets.session.session import Session
from eivwidgets.session.state import State

__all__ = ["Analysis", "Session", "State"]
