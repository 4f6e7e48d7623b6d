"""Stage 2: from lines to cells, and from each cell to its kind and its number."""
