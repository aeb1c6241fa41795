"""What another package needs in order to add a detector.

Subclass `Detector` as a dataclass, and name the class in the entry point group
`ictoscope.detectors`. docs/library.md has a whole example.
"""

from ictoscope.detectors.contract import (
    Chunk,
    Detector,
    EventRule,
    Example,
    Framing,
    Inputs,
    Label,
    ScoreBlock,
)
from ictoscope.errors import ModelError, TrainingError

__all__ = [
    "Chunk", "Detector", "EventRule", "Example", "Framing", "Inputs", "Label", "ModelError",
    "ScoreBlock", "TrainingError",
]  # fmt: skip
