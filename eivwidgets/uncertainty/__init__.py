"""Estimates, the law of propagation, budgets, and the Monte Carlo check."""

from eivwidgets.uncertainty.estimate import Estimate
from eivwidgets.uncertainty.propagate import propagate

__all__ = ["Estimate", "propagate"]
