"""`--join`: a folder's recordings as one."""

from pathlib import Path
from typing import Annotated

import typer

from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.patient_hints import one_stay
from ictoscope_app.cli.console import Batch, warn

Join = Annotated[
    bool, typer.Option("--join", help="Take the recordings in a folder as one: a patient's stay.")
]


def open_given(path: Path, *, join: bool) -> Recording:
    """A stay that lacks a file would mislead, so one that cannot be read stops it."""
    if not join:
        return open_recording(path)
    batch = Batch()
    files = [each.path for each in batch.inputs([path])]
    batch.finish()
    files, warnings = one_stay(path, files) if files[1:] else (files, [])
    for warning in warnings:
        warn(warning)
    return open_recording(files)
