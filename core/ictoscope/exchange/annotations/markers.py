"""Annotations that are a time and a text: a recording's own, and those of MNE's FIF files."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from ictoscope.errors import AnnotationError, RecordingError
from ictoscope.exchange.annotations.contract import (
    SLACK_S,
    AmbiguityError,
    Entry,
    Imported,
    Reading,
    Timeline,
    check_row_count,
    label_key,
)
from ictoscope.exchange.annotations.entries import entry_for, gathered, left_out, placed
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.notices import Topic
from ictoscope.review.vocabulary.meaning import Meaning, Sense, meaning_of
from ictoscope.span import Span
from ictoscope.wording import elapsed

CHANNELS_MARK = "@@"  # as MNE writes a channel into an EDF+ annotation
_FIF_SUFFIXES = (".fif", ".fif.gz")


@dataclass(frozen=True, slots=True)
class Markers:
    """A file's markers, each with its channels.

    Attributes:
        start: The moment that they count from, which need not be the recording's.
        utc_offset: That of `start`, if it is known.
        are_own: They were recorded with this very recording, so none can belong to another.
    """

    name: str
    found: Sequence[tuple[Marker, Sequence[str]]]
    start: datetime | None
    utc_offset: timedelta | None = None
    are_own: bool = False

    def shift_s(self, timeline: Timeline) -> float:
        if not (self.start and timeline.start):
            return 0.0
        shift = self.start - timeline.start
        if self.utc_offset is not None and timeline.utc_offset is not None:
            shift += timeline.utc_offset - self.utc_offset
        return shift.total_seconds()


def with_channels(text: str, channels: Sequence[str]) -> str:
    """One text for EDF+, from which `without_channels` gives back both."""
    return text + CHANNELS_MARK + ",".join(channels) if channels or CHANNELS_MARK in text else text


def without_channels(whole: str) -> tuple[str, tuple[str, ...]]:
    text, sign, names = whole.rpartition(CHANNELS_MARK)
    return (text, tuple(filter(None, names.split(",")))) if sign else (whole, ())


def read_marker_file(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    is_fif = path.name.lower().endswith(_FIF_SUFFIXES) and path.is_file()
    try:
        source = open_recording(path)
    except RecordingError:
        if is_fif and not _holds_samples(path):
            return read_fif(path, timeline, reading)
        raise
    markers = _markers_of(source, timeline)
    if as_stored := _as_stored(path, markers) if is_fif and markers.found else None:
        pairs = zip(markers.found, as_stored.found, strict=True)
        markers = replace(markers, found=[(m, ours or theirs) for (m, ours), (_, theirs) in pairs])
    imported = read_markers(markers, timeline, reading, as_stored)
    imported.warnings += [n.text for n in source.notices if n.topic is Topic.ANNOTATIONS]
    imported.is_recording = bool(source.channels)
    return imported


def read_fif(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    """A FIF file that holds annotations only."""
    return read_markers(_fif_markers(path), timeline, reading)


def read_markers(
    markers: Markers, timeline: Timeline, reading: Reading, as_stored: Markers | None = None
) -> Imported:
    """`as_stored` are the same markers, with times that an earlier import may have given them."""
    shift_s = 0.0 if reading.times == "elapsed" else markers.shift_s(timeline)
    entries, unplaced, outside, cut = [], [], [], []
    for place, (marker, channels) in enumerate(markers.found):
        entry = _entry(marker.text, channels, reading)
        span = _span(marker, shift_s)
        if not entry.gives_mark:
            unplaced.append(entry)
            continue
        duration_s = marker.duration_s
        if misfit := timeline.misfit(span.start_s, span.end_s):
            named = f"'{marker.text[:40]}' at {elapsed(marker.onset_s)}"
            within = timeline.part_within(span)
            if not markers.are_own and (entry.is_of_seizure or not reading.only_seizures):
                _check(markers, entry, f"{named} in {markers.name} {misfit}", shift_s, reading)
            if within is None:
                outside += [named] if entry.is_of_seizure or not reading.only_seizures else []
                unplaced.append(entry)
                continue
            cut += [named] if entry.is_of_seizure else []
            span, duration_s = within, round(within.duration_s, 7)
        formerly = [_span(marker, markers.shift_s(timeline)), _span(marker, 0)]
        if as_stored:
            naive_s = replace(as_stored, utc_offset=None).shift_s(timeline)
            formerly.append(_span(as_stored.found[place][0], naive_s))
        entries.append(placed(entry, span.start_s, duration_s, *(s for s in formerly if s != span)))
    imported = gathered(entries, unplaced, timeline, reading)
    imported.warnings += left_out(outside, "as outside the recording")
    imported.warnings += [f"Cut at the recording's edge: {named}." for named in cut[:8]]
    return imported


def _entry(text: str, channels: Sequence[str], reading: Reading) -> Entry:
    entry = entry_for(text, reading)
    if meaning_of(text).sense is Sense.BACKGROUND and label_key(text) not in reading.labels:
        # One stretch that is called background says nothing of the rest of a recording.
        entry = replace(entry, meaning=Meaning(Sense.OTHER))
    return replace(entry, mark=replace(entry.mark, channels=tuple(channels))) if channels else entry


def _span(marker: Marker, shift_s: float) -> Span:
    start_s = float(round(marker.onset_s + shift_s, 7))
    return Span(start_s, start_s + marker.duration_s)


def _check(markers: Markers, entry: Entry, fault: str, shift_s: float, reading: Reading) -> None:
    """A marker outside the recording may show that the whole file is another recording's."""
    if abs(shift_s) >= SLACK_S and reading.times is None:
        raise AmbiguityError(
            f"{markers.name} counts from {markers.start:%Y-%m-%d %H:%M:%S}, which puts marks"
            " outside the recording; it may belong to another one.",
            "times",
            {"elapsed": "Count its times from the start of this recording"},
        )
    if entry.is_of_seizure:
        raise AnnotationError(f"{fault}.")


def _markers_of(source: Recording, timeline: Timeline) -> Markers:
    found: dict[Marker, list[str]] = {}
    for marker in source.annotations:
        text, channels = without_channels(marker.text)
        found.setdefault(replace(marker, text=text), []).extend(channels)
    own = (source.start, source.duration_s) == (timeline.start, timeline.duration_s)
    return Markers(source.name, list(found.items()), source.start, source.utc_offset, own)


def _as_stored(path: Path, markers: Markers) -> Markers | None:
    """MNE's view of a FIF recording's markers has their channels, but counts from before a crop."""
    with suppress(AnnotationError):
        stored = _fif_markers(path)
        if [m.text for m, _ in stored.found] == [m.text for m, _ in markers.found]:
            return stored
    return None


def _holds_samples(path: Path) -> bool:
    import mne

    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            mne.io.read_info(path)
    except Exception:  # MNE raises every kind of error on a damaged file
        return False
    return True


def _fif_markers(path: Path) -> Markers:
    import mne

    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            notes = mne.read_annotations(path)
    except Exception as error:  # MNE raises every kind of error on a damaged file
        raise AnnotationError(f"{path.name} is damaged, or holds no MNE annotations.") from error
    check_row_count(path.name, len(notes))
    rows = zip(notes.onset, notes.duration, notes.description, notes.ch_names, strict=True)
    found = [(Marker(float(a), float(b), str(text)), list(names)) for a, b, text, names in rows]
    start = notes.orig_time and notes.orig_time.replace(tzinfo=None)
    return Markers(path.name, found, start, timedelta(0))
