"""What limits a fit, and the reasons not to trust it."""
