"""What the set-up tells the user. It goes to standard error: standard output is the program's."""

import sys


class SetupError(Exception):
    """The set-up cannot go on, and the message says why and what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
