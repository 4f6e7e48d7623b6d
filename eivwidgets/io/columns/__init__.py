"""Stage 4: what each column means, and the table of points that follows from that."""
