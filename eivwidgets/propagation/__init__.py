"""Estimates, formulas, budgets, units and rounding."""

from eivwidgets.propagation.estimate import Estimate
from eivwidgets.propagation.law import propagate

__all__ = ["Estimate", "propagate"]
