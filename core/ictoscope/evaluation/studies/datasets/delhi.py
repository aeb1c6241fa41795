"""The Delhi data set: short scalp segments, on which models from Bonn are tested unchanged."""

import io
import re
from pathlib import Path

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.published.single_channel import RATE_HZ
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies.datasets.zipped_files import files_by_group
from ictoscope.recording.resampling import Resampler
from ictoscope.wording import listed

STATES = ("ictal", "interictal", "preictal")
_RECORDED_HZ, _SAMPLES = 200, 1024


def read_delhi(folder: Path) -> dict[str, Floats] | None:
    """Each state's (segments, samples) at the detectors' rate, or None if there are no files."""
    files = files_by_group(folder, _state_of)
    if not files:
        return None
    if missing := [state for state in STATES if state not in files]:
        raise IctoscopeError(f"{folder} lacks the {listed(missing)} segments of the Delhi data.")
    return {
        state: _resampled(np.stack([_segment(*each) for each in files[state].items()]))
        for state in STATES
    }


def _state_of(folder: str, name: str) -> str | None:
    file = re.fullmatch(r"((?:inter|pre)?ictal)\d+\.mat", name)
    return (folder if folder in STATES else file[1]) if file else None


def _segment(place: str, content: bytes) -> Floats:
    from scipy.io import loadmat

    try:
        variables = loadmat(io.BytesIO(content))  # type: ignore[arg-type]
        (values,) = (np.ravel(v).astype(float) for k, v in variables.items() if k[0] != "_")
    except Exception:  # the reader raises a dozen kinds of error for a damaged file
        values = np.empty(0)
    if len(values) != _SAMPLES or not (np.abs(values) < 1e9).all():
        raise IctoscopeError(f"{place} is not a Delhi segment, which holds 1,024 numbers.")
    return values.astype(np.float32)


def _resampled(segments: Floats) -> Floats:
    resampler, length = Resampler(_RECORDED_HZ, RATE_HZ), int(_SAMPLES / _RECORDED_HZ * RATE_HZ)
    low, high = resampler.needs(0, length)
    return resampler.apply(
        np.pad(segments, ((0, 0), (-low, high - _SAMPLES)), "reflect"), 0, length
    )
