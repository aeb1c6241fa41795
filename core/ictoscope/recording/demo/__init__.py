"""The demo recording: ten minutes of synthetic EEG with two seizures."""

import errno
from datetime import datetime
from pathlib import Path

import numpy as np

from ictoscope.files import replacing
from ictoscope.recording.demo.scalp import ELECTRODES, RATE_HZ
from ictoscope.recording.demo.schedule import FOCAL, GENERALIZED, NOTES, demo_signals
from ictoscope.span import Span

__all__ = ["DEMO_SEIZURES", "write_demo"]

DEMO_SEIZURES: tuple[Span, ...] = (FOCAL, GENERALIZED)
"""Where the seizures were put. The file does not say, so a detector has to find them."""

_START = datetime(2025, 1, 1, 9, 30)
_STEPS_PER_UV = 10
_RANGE_UV = 3200


def write_demo(path: Path) -> None:
    """Write the demo as an EDF+ file, whole or not at all. Every call writes the same file."""
    import pyedflib

    eeg, heart = demo_signals()
    steps = np.rint(np.vstack([eeg, heart]) * _STEPS_PER_UV).astype(np.int32)
    labels = [f"EEG {electrode}-REF" for electrode in ELECTRODES] + ["ECG"]
    with replacing(path) as draft:
        draft.touch()  # Python names the cause of a refusal; pyedflib does not.
        with pyedflib.EdfWriter(str(draft), len(labels), pyedflib.FILETYPE_EDFPLUS) as writer:
            writer.setSignalHeaders([_signal_header(label) for label in labels])
            writer.setStartdatetime(_START)
            writer.setPatientCode("SYNTHETIC")
            writer.setPatientName("Synthetic_demo")
            writer.setEquipment("Ictoscope")
            writer.setRecordingAdditional("synthetic")
            for onset_s, text in sorted(NOTES):
                writer.writeAnnotation(onset_s, -1, text)
            for record in np.hsplit(steps, steps.shape[1] // RATE_HZ):
                writer.blockWriteDigitalSamples(record.ravel())
        # pyedflib can miss a full disk.
        if draft.stat().st_size < 2 * steps.size:
            raise OSError(errno.ENOSPC, "The disk did not take all of it")


def _signal_header(label: str) -> dict[str, str | int]:
    return {
        "label": label,
        "dimension": "uV",
        "sample_frequency": RATE_HZ,
        "physical_min": -_RANGE_UV,
        "physical_max": _RANGE_UV,
        "digital_min": -_RANGE_UV * _STEPS_PER_UV,
        "digital_max": _RANGE_UV * _STEPS_PER_UV,
        "transducer": "Synthetic",
        "prefilter": "",
    }
