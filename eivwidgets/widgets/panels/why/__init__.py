"""The parts of the three tabs that answer "why?": Influence, Methods and Repeat."""
