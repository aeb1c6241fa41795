"""Replacing a file only when told to, and never a recording."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.clips import check_not_source, existing
from ictoscope.recording.base import Recording

Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace a file that is there; never the recording.")
]


def check_targets(paths: Sequence[Path], sources: Sequence[Recording], *, overwrite: bool) -> None:
    for path in existing(paths):
        for source in sources:
            check_not_source(path, source)
        if not overwrite:
            raise IctoscopeError(f"{path} is already there; --overwrite replaces it.")
