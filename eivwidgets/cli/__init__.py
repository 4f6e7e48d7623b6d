"""The `eivwidgets` command.

`arguments.py` says what can be typed, and `commands.py` does it, with `lab.py` to start JupyterLab.
`fit_output.py` makes what is printed, and `console.py` prints it.
"""

import os
import sys
from collections.abc import Sequence

from eivwidgets.cli.arguments import parse
from eivwidgets.cli.console import say
from eivwidgets.errors import InputError
from eivwidgets.messages import SHELL, unannounced

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and give its exit status."""
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        # Only now, so that --help does not wait for NumPy.
        from eivwidgets.cli.commands import COMMANDS

        # Doubts are printed with the result, in the words of a shell.
        with unannounced():
            COMMANDS[arguments.command](arguments)
    except BrokenPipeError:
        # A reader such as `head` has had enough. Python's last flush must not fail as well.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        reason = SHELL.say(error.reason) if isinstance(error, InputError) else error
        say(f"eivwidgets: {reason}", sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        say("eivwidgets: interrupted.", sys.stderr)
        return INTERRUPTED
    return 0
