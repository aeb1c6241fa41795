"""`contrast`: a seizure is a rhythm that stands out from its own recording's background."""

from ictoscope.detectors.contrast.detector import Contrast

__all__ = ["Contrast"]
