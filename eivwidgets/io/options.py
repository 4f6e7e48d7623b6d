from eivwidgets.io.read_options import ROLES  # noqa: F401
