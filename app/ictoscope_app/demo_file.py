"""The demo recording on disk."""

import os
from pathlib import Path

from ictoscope.errors import IctoscopeError, RecordingError
from ictoscope.recording.formats.opening import open_recording

NAME = "synthetic_demo.edf"


def demo_in(folder: Path) -> Path:
    """Write the demo into `folder`. It replaces an earlier demo, and nothing else."""
    from ictoscope.recording.demo import write_demo

    path = folder / NAME
    if os.path.lexists(path) and not _is_synthetic(path):
        raise IctoscopeError(f"{path} is not the demo, so it is kept; choose another folder.")
    write_demo(path)
    return path


def _is_synthetic(path: Path) -> bool:
    try:
        return "synthetic" in open_recording(path).patient.lower()
    except RecordingError:
        return False
