"""Writing a range of a recording as EDF+ or BDF+.

pyedflib cannot write pauses, long or dense annotations, or a header's numbers digit for digit, and
annotations lie inside every record. So the records are put together here.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Protocol

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import IctoscopeError
from ictoscope.files import replacing
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.electrodes import canonical, is_scalp
from ictoscope.recording.formats.edf.annotation_writer import (
    annotation_records,
    annotation_signal,
    start_fields,
)
from ictoscope.recording.formats.edf.header import BLOCK, SIGNAL_FIELDS, text
from ictoscope.recording.formats.edf.output_records import Cut, cut
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.identity import EDF_PLUS_PATIENT
from ictoscope.span import Span

SAMPLE_BYTES = {".edf": 2, ".bdf": 3}

_BATCH = 2048  # records, whose annotations are in memory at a time
_FILTER = re.compile(r"\b(?:HP|LP|N|Notch): ?(?:[\d.]{1,7} ?(?:k?Hz|s)|DC)", re.IGNORECASE)
_NO_DATE = date(1985, 1, 1)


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
    is_edf = isinstance(recording, EdfRecording) and recording.header.sample_bytes == 2
    return ".edf" if is_edf else ".bdf"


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
    records = cut(recording, span, width, progress)
    starts_s = records.starts_s
    span = Span(float(starts_s[0]), float(starts_s[-1] + records.record_s))
    start = recording.clock_at(span.start_s)
    own = sorted(_within(markers, span, recording.duration_s))

    def batches() -> Iterator[tuple[int, list[bytes]]]:
        return _annotations(own, starts_s - span.start_s, start, width)

    list_bytes = max(len(lists[0]) for _, lists in batches())
    signals = [_signal(fields, n, anonymizer) for n, fields in enumerate(records.signals, start=1)]
    signals.append(annotation_signal(list_bytes, width))
    with replacing(path) as draft, draft.open("wb") as stream:
        stream.write(_fixed(records, starts_s, start, anonymizer))
        stream.writelines(signal[key] for key in SIGNAL_FIELDS for signal in signals)
        for first, lists in batches():
            padded = b"".join(each.ljust(list_bytes, b"\0") for each in lists)
            rows, done = np.frombuffer(padded, np.uint8).reshape(len(lists), -1), 0
            for block in records.blocks(first, first + len(lists)):
                progress((first + done) / len(starts_s))
                stream.write(np.hstack([block, rows[done : done + len(block)]]).tobytes())
                done += len(block)
    return Written(path, span, tuple(records.notices))


def _within(markers: Iterable[Marker], span: Span, duration_s: float) -> Iterator[Marker]:
    """Cut to the clip and counted from its start. Past the recording's own ends nothing is cut."""
    low = span.start_s if span.start_s > 0 else -np.inf
    high = span.end_s if span.end_s < duration_s - 1e-6 else np.inf
    for marker in markers:
        start_s, end_s = max(marker.onset_s, low), min(marker.onset_s + marker.duration_s, high)
        if end_s > start_s or low <= marker.onset_s < high:
            yield Marker(start_s - span.start_s, end_s - start_s, marker.text)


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


def _fixed(
    records: Cut, starts_s: Floats, start: datetime | None, anonymizer: Disguise | None
) -> bytes:
    source, is_bdf = records.recording, records.sample_bytes == 3
    dated = start is not None and start.date() != _NO_DATE
    recording, day, time = start_fields(
        anonymizer.shifted(start) if anonymizer and start and dated else start
    )
    recording = recording if dated else "Startdate X X X X"
    patient = "X X X X"
    if not anonymizer:
        patient = source.patient or patient
        patient = patient if EDF_PLUS_PATIENT.fullmatch(patient) else f"X X X {patient}"
        if isinstance(source, EdfRecording):
            recording = _with_codes(recording, text(source.header.fixed[88:168]))
    paused = (np.diff(starts_s) > records.record_s + 1e-6).any()
    count = len(records.signals) + 1
    fields = (
        (patient, 80), (recording, 80), (day, 8), (time, 8), (BLOCK * (count + 1), 8),
        (f"{'BDF' if is_bdf else 'EDF'}+{'D' if paused else 'C'}", 44), (len(starts_s), 8),
        (_seconds(records.record_s), 8), (count, 4),
    )  # fmt: skip
    version = b"\xffBIOSEMI" if is_bdf else b"0       "
    return version + b"".join(_field(str(value), size) for value, size in fields)


def _seconds(record_s: float) -> str:
    digits = np.format_float_positional(record_s, precision=7, trim="-")
    # A duration such as .0078125 needs the place of its leading zero.
    return digits.removeprefix("0")[:8] if len(digits) > 8 else digits


def _with_codes(fresh: str, old: str) -> str:
    """The new start date, and then what the source's recording field held besides its own."""
    words = old.split()
    if words[:1] != ["Startdate"]:
        return " ".join([fresh, *words])
    return " ".join([*fresh.split()[:2], *words[2:], *"XXX"[len(words[2:]) :]])


def _signal(fields: dict[str, str], number: int, anonymizer: Disguise | None) -> dict[str, bytes]:
    if anonymizer:
        label, unit = fields["label"], fields["unit"]
        # An electrode keeps its name even if the patient's is Oz.
        rest = re.sub(r"\w+", lambda word: "" if is_scalp(canonical(word[0])) else word[0], label)
        named = anonymizer.scrubbed(rest) != rest
        fields = fields | {
            "label": f"Channel {number}" if named else label,
            "unit": unit if anonymizer.scrubbed(unit) == unit else "",
            "transducer": "",
            "prefiltering": " ".join(_FILTER.findall(fields.get("prefiltering", ""))),
        }
    return {key: _field(fields.get(key, ""), size) for key, size in SIGNAL_FIELDS.items()}


def _field(value: str, size: int) -> bytes:
    """The standard asks for ASCII, but a name is worth more than that."""
    value = unicodedata.normalize("NFC", value)
    whole = value.encode(errors="replace")
    if len(whole) > size and max(value) <= "\xff":
        whole = value.encode("latin-1")
        return whole[:size].ljust(size)
    return whole[:size].decode(errors="ignore").encode().ljust(size)
