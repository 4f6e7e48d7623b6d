from eivwidgets.io.size_limits import MAX_ROWS, check_file_size  # noqa: F401
