"""The solver for the straight line."""
