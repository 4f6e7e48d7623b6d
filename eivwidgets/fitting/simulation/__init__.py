"""The experiment repeated many times."""
