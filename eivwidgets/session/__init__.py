"""The measured data, the what-ifs beside them, undo, and the .eiv file.

A `Session` holds one immutable `State` (`state.py`). Every change is a pure function from a state
to a state, run by `Session.apply`:

- `whatifs.py`: drags, sliders, added points, Reset, Keep these uncertainties.
- `edits.py`: cells, rows and points left out.
- `columns.py`, `column_roles.py` and `plot_axes.py`: the columns' names and uses.
- `series.py`: opening data, further series, and their ranges.
- `choices.py`: the fit's settings, pins and derived quantities.
- `mends.py`: the buttons of warnings and doubts.

`Analysis` works out what follows from a state: `series_points.py`, `results.py` and `derived.py`.
`storage/` reads and writes the file, `autosave.py` keeps it up to date, and `resume.py` starts
from it.
"""

from eivwidgets.session.analysis import Analysis
from eivwidgets.session.session import Session
from eivwidgets.session.state import State

__all__ = ["Analysis", "Session", "State"]
