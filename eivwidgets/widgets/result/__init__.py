"""The parts of the Result tab."""
