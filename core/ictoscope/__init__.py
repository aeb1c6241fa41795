"""Seizure detection in EEG. These names, and those of `ictoscope.plugin`, are the public API.

Time is in seconds from a recording's first sample, gaps included, and amplitude is in µV.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ictoscope.analysis.detection import Detection
    from ictoscope.analysis.events import Event
    from ictoscope.api import detect, read_seizures, score, to_mne_annotations, train
    from ictoscope.detectors.model import Model, load_model
    from ictoscope.errors import IctoscopeError
    from ictoscope.evaluation.scoring import Score
    from ictoscope.recording.base import Recording
    from ictoscope.recording.formats.opening import open_recording

__all__ = [
    "Detection", "Event", "IctoscopeError", "Model", "Recording", "Score", "detect", "load_model",
    "open_recording", "read_seizures", "score", "to_mne_annotations", "train",
]  # fmt: skip


def __getattr__(name: str) -> object:
    """Load the library when it is first used, so that importing it costs nothing."""
    if name not in __all__:
        raise AttributeError(f"module 'ictoscope' has no attribute '{name}'")
    return getattr(import_module("ictoscope.api"), name)


def __dir__() -> list[str]:
    return __all__
