"""Formulas as people type them: their tree, their units, their values and derivatives."""
