"""Models: what a curve is, before any fit.

named.py            the models that have a name
model.py            `Model`, and `model_for`, which makes one for some data
equation.py         the text of a formula: its two sides and its variable
parameter_units.py  the parameters' units, and the conversions that the formula needs
python_function.py  a Python function as a tree, where it can be traced
graph.py            a tree's exact derivatives, compiled to NumPy calls
differences.py      derivatives of a function that cannot be traced
structure.py        what the search learns from a tree
"""

from eivwidgets.models.model import Model, model_for
from eivwidgets.models.named import NAMED_MODELS, NamedModel, is_line

__all__ = ["NAMED_MODELS", "Model", "NamedModel", "is_line", "model_for"]
