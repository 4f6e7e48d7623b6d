"""The table of the Data tab: its columns and cells, and what typing and pasting do to them."""
