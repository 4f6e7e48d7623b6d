"""Open…: choosing a file or an example, and saying how a file in doubt is to be read."""
