"""`python -m eivwidgets`, for where the `eivwidgets` command is not on the PATH."""

import sys

from eivwidgets.cli import main

# The worker processes of a handout import this module again.
if __name__ == "__main__":
    sys.exit(main())
