"""Annotations that are a time and a text: those of EDF+ and of MNE's FIF files."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import descriptions
from ictoscope.exchange.annotations.contract import AmbiguityError, Imported, Reading, Timeline
from ictoscope.recording.base import MAX_ANNOTATIONS, Marker
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.notices import Topic
from ictoscope.review.annotation import SEIZURE, Annotation, new_id
from ictoscope.wording import elapsed

CHANNELS_MARK = "@@"  # as MNE writes a channel into an EDF+ annotation


def read_recording_markers(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    source = open_recording(path)
    found: dict[Marker, list[str]] = {}
    for marker in source.annotations:
        text, sign, names = marker.text.rpartition(CHANNELS_MARK)
        channels = found.setdefault(replace(marker, text=text) if sign else marker, [])
        channels += filter(None, names.split(",") if sign else [])
    imported = _imported(found.items(), source.start, path.name, timeline, reading)
    imported.warnings += [n.text for n in source.notices if n.topic is Topic.ANNOTATIONS]
    return imported


def read_fif(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    import mne

    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            notes = mne.read_annotations(path)
    except Exception as error:  # MNE raises every kind of error on a damaged file
        raise AnnotationError(f"{path.name} is damaged, or holds no MNE annotations.") from error
    if len(notes) > MAX_ANNOTATIONS:
        raise AnnotationError(f"{path.name} has more than the limit of {MAX_ANNOTATIONS:,} marks.")
    rows = zip(notes.onset, notes.duration, notes.description, notes.ch_names, strict=True)
    found = [(Marker(float(a), float(b), str(text)), list(names)) for a, b, text, names in rows]
    start = notes.orig_time and notes.orig_time.replace(tzinfo=None)
    return _imported(found, start, path.name, timeline, reading)


def _imported(
    found: Iterable[tuple[Marker, list[str]]],
    start: datetime | None,
    name: str,
    timeline: Timeline,
    reading: Reading,
) -> Imported:
    """`start` is the moment that the markers count from, which need not be the recording's."""
    shift_s = 0.0
    if start and timeline.start and reading.times != "elapsed":
        shift_s = (start - timeline.start).total_seconds()
    marks: list[Annotation] = []
    for marker, channels in found:
        mark = descriptions.described(marker.text)
        if reading.only_seizures and mark.kind != SEIZURE and not descriptions.is_end(mark):
            continue
        start_s = round(marker.onset_s + shift_s, 7)
        if misfit := timeline.misfit(start_s, start_s + marker.duration_s):
            if abs(shift_s) >= 1 and reading.times is None:
                raise AmbiguityError(
                    f"{name} counts from {start:%Y-%m-%d %H:%M:%S}, which puts marks outside the"
                    " recording; it may belong to another one.",
                    "times",
                    {"elapsed": "Count its times from the start of this recording"},
                )
            place = elapsed(max(marker.onset_s, 0))
            raise AnnotationError(f"'{marker.text[:40]}' at {place} in {name} {misfit}.")
        timed = replace(mark, start_s=start_s, duration_s=marker.duration_s)
        marks.append(replace(timed, channels=tuple(channels), id=new_id()))
    marks = descriptions.with_ends(marks)
    return Imported(marks, descriptions.doubts(marks))
