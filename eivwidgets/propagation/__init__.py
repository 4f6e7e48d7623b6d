"""Estimates, formulas, budgets, units and rounding."""
