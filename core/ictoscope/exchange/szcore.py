"""Writing SzCORE's events files, and telling a detector's from a person's."""

import hashlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ictoscope.analysis.events import Event
from ictoscope.detectors.model import Model
from ictoscope.errors import AnnotationError, IctoscopeError
from ictoscope.exchange.spreadsheet_safety import guarded
from ictoscope.files import cause, write_text
from ictoscope.recording.base import Recording
from ictoscope.recording.identification.bids import plain_stem
from ictoscope.span import Span

COLUMNS = (
    "onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration",
)  # fmt: skip
_SIGNATURE = "IctoscopeDetector"


@dataclass(frozen=True, slots=True)
class Row:
    span: Span
    event_type: str = "sz"
    confidence: float | None = None
    channels: Sequence[str] = ()


def events_path(recording: Path, folder: Path | None = None) -> Path:
    """Where a recording's events stand: beside it, or in `folder`.

    A file under the plainer name that earlier versions gave it, such as `x_ieeg_events.tsv`, stays
    in use, unless it is a detector's and would hide a person's beside the recording.
    """
    stem = re.sub(r"(_split-[0-9]+)?_i?eeg$", "", plain_stem(recording))
    usual, earlier = (
        (folder or recording.parent) / f"{name}_events.tsv"
        for name in (stem, recording.stem.removesuffix("_eeg"))
    )
    if earlier == usual or not os.path.isfile(earlier):  # noqa: PTH113 (it never raises)
        return usual
    hides = folder is None and usual.is_file() and detector_signature(earlier) is not None
    return usual if hides else earlier


def background(recording: Recording) -> list[Row]:
    """What says that a recording has no seizure."""
    return [Row(Span(0, recording.duration_s), "bckg")]


def events_text(rows: Sequence[Row], recording: Recording) -> str:
    """The content of an events file."""
    start = f"{recording.start:%Y-%m-%d %H:%M:%S}" if recording.start else "n/a"
    lines = ["\t".join(COLUMNS)]
    for row in rows:
        names = (
            " ".join(name.replace(",", " ").replace('"', "'").split()) for name in row.channels
        )
        cells = (
            f"{row.span.start_s:.2f}",
            f"{round(row.span.end_s, 2) - round(row.span.start_s, 2):.2f}",
            row.event_type,
            "n/a" if row.confidence is None else f"{row.confidence:.2f}",
            guarded(",".join(names)) or "n/a",
            start,
            f"{recording.duration_s:.2f}",
        )
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n"


def write_detections(
    path: Path, events: Sequence[Event], recording: Recording, model: Model, **facts: object
) -> None:
    """Write the events, and beside them the JSON file that marks them as a detector's output."""
    check_replaceable(path)
    rows = [Row(event.span, "sz", event.confidence, event.channels) for event in events]
    text = events_text(rows or background(recording), recording)
    # The old content's digest stays, so that a stop between the two writes leaves both ours.
    digests = [_digest(text.encode()), *([_digest(_content(path))] if path.exists() else [])]
    signature = {
        "model": model.name,
        "detector": model.detector.name,
        "settings": model.detector.settings,
        "version": version("ictoscope"),
        **facts,
        "dominant_frequencies_hz": [event.frequency_hz for event in events],
        "sha256": list(dict.fromkeys(digests)),
    }
    sidecar = {"Description": "Candidates from a detector, not reviewed.", _SIGNATURE: signature}
    write_text(path.with_suffix(".json"), json.dumps(sidecar, indent=2) + "\n")
    write_text(path, text)


def detector_signature(path: Path) -> Mapping[str, Any] | None:
    """What we wrote about the events file `path`, or None if no detector of ours wrote it."""
    try:
        return dict(json.loads(path.with_suffix(".json").read_bytes())[_SIGNATURE])
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


def finished_signature(path: Path) -> Mapping[str, Any] | None:
    """The signature, if it describes the events file as it is: a run may stop between the two."""
    match signature := detector_signature(path):
        case {"sha256": [newest, *_]} if path.exists() and newest == _digest(_content(path)):
            return signature
    return None


def check_replaceable(path: Path) -> None:
    """Refuse unless the events file and its JSON file are absent, or are as we wrote them."""
    signature, sidecar = detector_signature(path), path.with_suffix(".json")
    if path.exists() and _digest(_content(path)) not in str((signature or {}).get("sha256")):
        why = "has been edited" if signature else "was not written by a detector"
        raise IctoscopeError(f"{path} {why}, so it is kept; choose another folder.")
    if sidecar.exists() and signature is None:
        raise IctoscopeError(f"{sidecar} is not ours, so it is kept; choose another folder.")


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise AnnotationError(f"{path.name} cannot be read: {cause(error)}.") from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
