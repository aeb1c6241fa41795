"""Writing a range of a recording as EDF+ or BDF+.

pyedflib cannot write pauses, long or dense annotations, or a header's numbers digit for digit, and
annotations lie inside every record. So the records are put together here.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Protocol

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import IctoscopeError
from ictoscope.files import replacing
from ictoscope.limits import MAX_SIGNALS
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.electrodes import canonical, is_scalp
from ictoscope.recording.formats.edf.annotation_writer import annotation_records
from ictoscope.recording.formats.edf.copied_records import CopiedCut, stored_as
from ictoscope.recording.formats.edf.digitised_records import DigitisedCut
from ictoscope.recording.formats.edf.header import BLOCK, text
from ictoscope.recording.formats.edf.header_writer import NO_DATE, HeaderWriter
from ictoscope.recording.formats.edf.output_ranges import VOLTAGES
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.edf.record_length import LONGEST_S
from ictoscope.recording.formats.edf.strict_check import check
from ictoscope.span import Span
from ictoscope.wording import listed

SAMPLE_BYTES = {".edf": 2, ".bdf": 3}

_BATCH = 2048  # records, whose annotations are in memory at a time
_FILTER = re.compile(r"\b(?:HP|LP|N|Notch): ?(?:[\d.]{1,7} ?(?:k?Hz|s)|DC)", re.IGNORECASE)
_PAUSED = (
    "The recording's pauses are kept, so pyedflib refuses the file, and MNE closes them up. For"
    " such programs, export a range with no pause, or into a BIDS data set."
)


class Disguise(Protocol):
    """What an anonymised file's header is put through."""

    def scrubbed(self, words: str) -> str: ...

    def shifted(self, moment: datetime) -> datetime: ...


@dataclass(frozen=True, slots=True)
class Written:
    path: Path
    span: Span  # of the source; whole records, so it may be a little wider than was asked for
    notices: tuple[str, ...]


def native_suffix(recording: Recording) -> str:
    """The suffix of the smaller format that loses nothing."""
    source = stored_as(recording)
    return ".edf" if source and source.header.sample_bytes == 2 else ".bdf"


def write_clip(
    recording: Recording,
    path: Path,
    span: Span,
    markers: Iterable[Marker] = (),
    *,
    anonymizer: Disguise | None = None,
    progress: Progress = ignore_progress,
) -> Written:
    """Write `span` with the markers that touch it. The suffix chooses EDF+ or BDF+."""
    if not (width := SAMPLE_BYTES.get(path.suffix.lower())):
        raise IctoscopeError(f"The name {path.name} must end in .edf or .bdf.")
    duration_s, recording = recording.duration_s, recording.around(span)
    markers = [*markers, *_absences(recording)]
    records = (
        CopiedCut(recording, source, span, width)
        if (source := stored_as(recording))
        else DigitisedCut(recording, span, width, progress)
    )
    starts_s, span = records.starts_s, records.span
    start = recording.clock_at(span.start_s)
    own = sorted(markers_within(markers, span, duration_s))

    def batches() -> Iterator[tuple[int, list[bytes]]]:
        return _annotations(own, starts_s - span.start_s, start, width)

    list_bytes = max(len(lists[0]) for _, lists in batches())
    header, paused = _header(recording, start, width, anonymizer), len(records.pieces) > 1
    with replacing(path) as draft:
        with draft.open("wb") as stream:
            # The header comes last, since its ranges must take in every sample.
            stream.seek(BLOCK * (len(recording.channels) + 2))
            for first, lists in batches():
                padded = b"".join(each.ljust(list_bytes, b"\0") for each in lists)
                rows, done = np.frombuffer(padded, np.uint8).reshape(len(lists), -1), 0
                for block in records.blocks(first, first + len(lists)):
                    progress((first + done) / len(starts_s))
                    stream.write(np.hstack([block, rows[done : done + len(block)]]).tobytes())
                    done += len(block)
            signals = records.signals()
            if anonymizer:
                signals = [_disguised(each, n, anonymizer) for n, each in enumerate(signals, 1)]
            stream.seek(0)
            stream.write(
                header.header(signals, list_bytes, len(starts_s), records.record_s, paused=paused)
            )
        checked = [_PAUSED] if paused else check(draft, path.name, lambda _: progress(1))
        lost = _lost(recording, EdfRecording(draft))
    return Written(path, span, (*records.notices, *header.notices, *lost, *checked))


def held_span(recording: Recording, span: Span) -> Span:
    """All that a clip of `span` may hold, since it is widened to whole records."""
    if source := stored_as(recording := recording.around(span)):
        return CopiedCut(recording, source, span, source.header.sample_bytes).span
    return Span(span.start_s - LONGEST_S, span.end_s + LONGEST_S)


def study_field(recording: Recording) -> str:
    """An EDF header's recording field, which may name an admission, the staff and the machine."""
    first = recording.parts[0].recording
    return text(first.header.fixed[88:168]) if isinstance(first, EdfRecording) else ""


def disguised_label(label: str, number: int, anonymizer: Disguise) -> str:
    """An electrode keeps its name even if the patient's is Oz."""
    rest = re.sub(r"\w+", lambda word: "" if is_scalp(canonical(word[0])) else word[0], label)
    return label if anonymizer.scrubbed(rest) == rest else f"Channel {number}"


def markers_within(markers: Iterable[Marker], span: Span, duration_s: float) -> Iterator[Marker]:
    """Cut to the clip and counted from its start. Past the recording's own ends nothing is cut."""
    low = span.start_s if span.start_s > 0 else -np.inf
    high = span.end_s if span.end_s < duration_s - 1e-6 else np.inf
    for marker in markers:
        start_s, end_s = max(marker.onset_s, low), min(marker.onset_s + marker.duration_s, high)
        if end_s > start_s or low <= marker.onset_s < high:
            yield Marker(start_s - span.start_s, end_s - start_s, marker.text)


def _absences(recording: Recording) -> Iterator[Marker]:
    """By number, since an anonymised file may not have a channel's label."""
    for each in recording.absences:
        numbers = listed([str(channel + 1) for channel in sorted(each.channels)], MAX_SIGNALS)
        words = f"Not recorded, and written as 0: signal {numbers}"
        yield Marker(each.span.start_s, each.span.duration_s, words)


def _annotations(
    markers: Sequence[Marker], starts_s: Floats, start: datetime | None, width: int
) -> Iterator[tuple[int, list[bytes]]]:
    origin_s = start.microsecond / 1e6 if start else 0.0
    firsts = range(0, len(starts_s), _BATCH)
    edges = [0, *np.searchsorted([m.onset_s for m in markers], starts_s[firsts[1:]]), len(markers)]
    for first, low, high in zip(firsts, edges, edges[1:], strict=False):
        times_s = starts_s[first : first + _BATCH].tolist()
        yield (
            first,
            annotation_records(markers[low:high], times_s, origin_s=origin_s, sample_bytes=width),
        )


def _header(
    source: Recording, start: datetime | None, width: int, anonymizer: Disguise | None
) -> HeaderWriter:
    header, dated = HeaderWriter(width), bool(source.start and source.start.date() != NO_DATE)
    header.set_start(
        anonymizer.shifted(start) if anonymizer and start and dated else start, dated=dated
    )
    if not anonymizer:
        header.name_patient(source.identity, source.patient, start if dated else None)
        header.name_study(study_field(source), source.identity.others)
    return header


def _disguised(fields: dict[str, str], number: int, anonymizer: Disguise) -> dict[str, str]:
    unit = fields["unit"]
    return fields | {
        "label": disguised_label(fields["label"], number, anonymizer),
        "unit": unit if unit in VOLTAGES or anonymizer.scrubbed(unit) == unit else "",
        "transducer": "",
        "prefiltering": " ".join(_FILTER.findall(fields.get("prefiltering", ""))),
    }


def _lost(source: Recording, copy: Recording) -> list[str]:
    """What is known of the source that EDF+ has no place for."""
    notices, pairs = [], zip(source.channels, copy.channels, strict=True)
    if kinds := [f"{old.name} ({old.sort})" for old, new in pairs if old.sort != new.sort]:
        notices.append(
            f"EDF+ tells a channel's kind by its label alone, so that of {listed(kinds)} is lost."
        )
    if absent := sorted({channel for each in source.absences for channel in each.channels}):
        names = listed([source.channels[channel].title for channel in absent])
        notices.append(f"EDF+ cannot leave {names} out for a time, so it has 0 and a note there.")
    if source.corrections.channels:
        notices.append("The labels are as recorded, without your corrections of channels.")
    if source.utc_offset:
        notices.append("EDF+ has no time zone, so the start is the local time alone.")
    return notices
