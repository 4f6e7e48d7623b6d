"""Stage 1: from bytes to lines of text, or to the cells of a sheet or of a data frame."""
