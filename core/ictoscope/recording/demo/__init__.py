"""The demo recording: ten minutes of synthetic EEG with two seizures."""

from datetime import datetime
from pathlib import Path

import numpy as np

from ictoscope.files import replacing
from ictoscope.recording.base import Marker
from ictoscope.recording.demo.scalp import ELECTRODES, RATE_HZ
from ictoscope.recording.demo.schedule import FOCAL, GENERALIZED, NOTES, demo_signals
from ictoscope.recording.formats.edf.annotation_writer import annotation_records
from ictoscope.recording.formats.edf.header_writer import HeaderWriter
from ictoscope.recording.identity import Identity
from ictoscope.span import Span

__all__ = ["DEMO_SEIZURES", "write_demo"]

DEMO_SEIZURES: tuple[Span, ...] = (FOCAL, GENERALIZED)
"""Where the seizures were put. The file does not say, so a detector has to find them."""

_START = datetime(2025, 1, 1, 9, 30)
_STEPS_PER_UV = 10
_RANGE_UV = 3200


def write_demo(path: Path) -> None:
    """Write the demo as an EDF+ file, whole or not at all. Every call writes the same file."""
    eeg, heart = demo_signals()
    steps = np.rint(np.vstack([eeg, heart]) * _STEPS_PER_UV).astype("<i2")
    records = np.hsplit(steps, steps.shape[1] // RATE_HZ)
    notes = [Marker(onset_s, 0, text) for onset_s, text in NOTES]
    lists = annotation_records(notes, range(len(records)))
    with replacing(path) as draft, draft.open("wb") as stream:
        stream.write(_header(len(lists[0]), len(records)))
        for record, annotations in zip(records, lists, strict=True):
            stream.write(record.tobytes() + annotations)


def _header(list_bytes: int, records: int) -> bytes:
    writer = HeaderWriter()
    writer.set_start(_START)
    writer.name_patient(Identity(name="Synthetic demo", code="SYNTHETIC"), "", _START)
    writer.name_study("Startdate X X X Ictoscope synthetic", ())
    fields = {
        "transducer": "Synthetic",
        "unit": "uV",
        "physical_min": str(-_RANGE_UV),
        "physical_max": str(_RANGE_UV),
        "digital_min": str(-_RANGE_UV * _STEPS_PER_UV),
        "digital_max": str(_RANGE_UV * _STEPS_PER_UV),
        "samples": str(RATE_HZ),
    }
    labels = [f"EEG {electrode}-REF" for electrode in ELECTRODES] + ["ECG"]
    return writer.header([fields | {"label": label} for label in labels], list_bytes, records, 1)
