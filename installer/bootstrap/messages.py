"""What the set-up tells the user. It goes to standard error: standard output is the program's."""

import signal
import sys
from collections.abc import Callable
from pathlib import Path


class SetupError(Exception):
    """The set-up cannot go on, and the message says why and what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def explained(work: Callable[[], int], folder: Path) -> int:
    """The exit status of `work` in `folder`. A failure is told in a sentence."""
    try:
        return work()
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"The set-up cannot use {error.filename or folder}: {error.strerror}.")
    except KeyboardInterrupt:
        say("The set-up was interrupted. Run the same command again to finish it.")
        return 128 + signal.SIGINT
    return 1
