"""What commands share: messages and progress on standard error, and going on past a bad file."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.formats.folders import list_folder
from ictoscope.recording.formats.opening import main_file


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def complain(error: object) -> None:
    print(printable(f"Error: {error}"), file=sys.stderr)


def warn(text: str) -> None:
    print(printable(f"Warning: {text}"), file=sys.stderr)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal, and nothing in a log or a pipe."""
    if not sys.stderr.isatty():
        yield ignore_progress
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(escape(printable(title)), total=1)
        yield lambda share: bars.update(task, completed=share)


@dataclass(frozen=True, slots=True)
class Input:
    path: Path
    subfolder: Path  # below the folder that was named


class Batch:
    """Many inputs, of which one that fails does not stop the others."""

    def __init__(self) -> None:
        self.failures = 0
        self.passed_over = 0  # recordings in the folders that are in a format we cannot read

    def inputs(self, paths: Sequence[Path]) -> list[Input]:
        """The files named, and the recordings below the folders named, each once."""
        found: dict[Path, Input] = {}
        for given in paths:
            below = [given]
            if os.path.isdir(given):  # noqa: PTH112
                listing = list_folder(given)
                below = listing.recordings
                self.passed_over += len(listing.unsupported)
                for warning in listing.warnings:
                    warn(f"{given}: {warning}")
            if not below:
                self.fail(f"There is no recording in {given}.")
            for path in below:
                subfolder = Path() if path == given else path.parent.relative_to(given)
                path = main_file(path)
                found.setdefault(
                    Path(os.path.realpath(path.parent), path.name), Input(path, subfolder)
                )
        return list(found.values())

    def fail(self, error: object) -> None:
        self.failures += 1
        complain(error)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        try:
            yield
        except IctoscopeError as error:
            self.fail(error)
        except MemoryError:
            self.fail("There is not enough memory for one of the files, so it is left out.")
        except OSError as error:
            if not error.filename:  # such as a closed pipe, which is no one file's fault
                raise
            self.fail(f"{error.filename} cannot be used: {cause(error)}.")

    def finish(self) -> None:
        if self.failures:
            raise typer.Exit(1)
