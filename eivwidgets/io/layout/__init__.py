"""Stage 3: which rows are the data, and which the headings."""
