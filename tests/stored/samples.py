"""Where the stored samples are, and how what they hold is put into plain values."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from ictoscope.analysis.detection import run_model
from ictoscope.detectors import model
from ictoscope.exchange.team import marks_file
from ictoscope.findings.bands.marks import RowMarker
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identification import corrections
from ictoscope.recording.montages import montage
from ictoscope.recording.page import make_rows
from ictoscope.review.workspace import schema
from ictoscope.span import Span
from ictoscope_app.report import letterhead
from ictoscope_app.state import label_keys, preferences
from support.builders import eeg, write_edf

FOLDER = Path(__file__).parent
RECORDING, SHARED = "synthetic.edf", "shared.ictomarks"
FORMAT_VERSIONS = {
    "workspace": schema.FORMAT_VERSION,
    "model": model.FORMAT_VERSION,
    "montage": montage.FORMAT_VERSION,
    "settings": preferences.FORMAT_VERSION,
    "letterhead": letterhead.FORMAT_VERSION,
    "channels": corrections.FORMAT_VERSION,
    "labels": label_keys.FORMAT_VERSION,
    "marks": marks_file.FORMAT_VERSION,
}


def sets():
    """The numbered folders, oldest first."""
    return sorted((p for p in FOLDER.iterdir() if p.name.isdigit()), key=lambda p: int(p.name))


def with_labels(folder, name, labels):
    return open_recording(write_edf(folder / name, eeg(2, electrodes=labels)))


def plain(value):
    """As JSON would hold it."""
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    spellings = {datetime: datetime.isoformat, bytes: bytes.hex, type(Path()): Path.as_posix}
    return spellings.get(type(value), lambda same: same)(value)


def facts_of(trained):
    told = ("channels", "trained_on", "validation", "caution")
    return {
        "detector": trained.detector.name,
        "settings": trained.detector.settings,
        "rule": trained.rule,
        "lanes": trained.lanes and facts_of(trained.lanes),
    } | {name: getattr(trained, name) for name in told}


def scores_of(trained, recording):
    """Every step's overall score, then its tracks, and the same of any lanes; then any marks."""
    scores = run_model(recording, trained).scores
    lanes = scores_of(trained.lanes, recording) if trained.lanes else []
    marks = []
    if trained.overlays:
        marker = RowMarker(recording, make_rows(recording, None, 7, {}))
        marks = marker.marked(Span(0, recording.duration_s), trained.overlays)[0].bands.ravel()
    return np.concatenate([scores.overall, scores.tracks.ravel(), lanes, marks], dtype=np.float32)
