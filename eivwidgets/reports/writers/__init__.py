"""A document as the bytes of each format."""
