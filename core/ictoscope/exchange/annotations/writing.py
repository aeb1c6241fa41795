"""Writing annotations, and saying what a format could not hold."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from ictoscope.errors import AnnotationError, RecordingError
from ictoscope.exchange.annotations.contract import Reading, Timeline
from ictoscope.exchange.annotations.descriptions import description, event_type
from ictoscope.exchange.annotations.markers import read_fif, with_channels
from ictoscope.exchange.spreadsheet_safety import guarded
from ictoscope.exchange.szcore import Row, background, detector_signature, events_text
from ictoscope.files import replacing, write_text
from ictoscope.files.sharing import same_file
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.edf.annotation_writer import write_annotation_file
from ictoscope.recording.formats.opening import SUFFIXES, open_recording
from ictoscope.review.annotation import Annotation, ClinicalSigns, Status, history_rows
from ictoscope.review.verdicts import confirmed_seizures, standing
from ictoscope.review.vocabulary.misfiled import misfiled_seizures
from ictoscope.review.vocabulary.type_names import SZCORE_TYPES
from ictoscope.wording import counted, listed

_Marks = Sequence[Annotation]
_CSV_COLUMNS = (
    "onset", "duration", "kind", "onset_type", "clinical_signs", "channels", "note", "rater",
    "status", "model", "confidence", "consensus", "id", "history", "seizure_type", "side", "region",
    "computed_channels",
)  # fmt: skip
_DETAILS: dict[str, Callable[[Annotation], object]] = {
    "notes": lambda mark: mark.note,
    "clinical signs": lambda mark: mark.clinical_signs is not ClinicalSigns.UNKNOWN,
    "some types of seizure": lambda m: m.seizure_type not in ("", SZCORE_TYPES.get(event_type(m))),
    "sides and regions": lambda mark: mark.place,
}
_PROVENANCE: dict[str, Callable[[Annotation], object]] = {
    "raters": lambda mark: mark.rater,
    "models": lambda mark: mark.model,
    "confidences": lambda mark: mark.confidence is not None,
    "a detector's channels": lambda mark: mark.channels != mark.own_channels,
    "which marks are a consensus": lambda mark: mark.consensus,
    "histories": lambda mark: mark.history,
}


def export_annotations(
    path: Path,
    marks: _Marks,
    recording: Recording,
    form: str | None = None,
    *,
    read_whole: bool = False,
) -> list[str]:
    """Write `marks` in one of `FORMATS`, by default the suffix's. Returns what was dropped.

    Only with `read_whole`, as `Review` has it, may the file say that there is no seizure.
    """
    form = form or _BY_SUFFIX.get(path.suffix.lower())
    if form not in FORMATS:
        raise AnnotationError(f"The name {path.name} must end in one of {', '.join(_BY_SUFFIX)}.")
    if _is_recording(path, recording):
        raise AnnotationError(f"{path.name} is a recording, so it is kept; choose another name.")
    marks = sorted(marks, key=lambda mark: mark.span)
    if form == "szcore":
        return _szcore(path, marks, recording, read_whole=read_whole)
    return _WRITERS[form](path, marks, recording)


def misfiled_notices(marks: _Marks) -> list[str]:
    """For a format that holds only seizures."""
    if not (misfiled := misfiled_seizures(marks)):
        return []
    kinds = listed([f"'{kind[:60]}'" for kind in dict.fromkeys(mark.kind for mark in misfiled)])
    return [
        f"Not counted as seizures, and so left out: {counted(len(misfiled), 'mark')} of the kind"
        f" {kinds}. If they are seizures, say so in the window, and export again."
    ]


def to_mne(markers: Sequence[tuple[Marker, Sequence[str]]], start: datetime | None = None) -> Any:
    """`mne.Annotations` of markers and their channels."""
    import mne

    return mne.Annotations(
        [marker.onset_s for marker, _ in markers],
        [marker.duration_s for marker, _ in markers],
        [marker.text for marker, _ in markers],
        orig_time=start and start.replace(tzinfo=UTC),
        ch_names=[tuple(names) for _, names in markers],
    )


def _is_recording(path: Path, recording: Recording) -> bool:
    if not path.is_file():
        return False
    if any(same_file(path, own) for own in recording.files):
        return True
    if not path.name.lower().endswith(SUFFIXES):
        return False
    try:
        return bool(open_recording(path).channels)
    except RecordingError:
        pass
    try:  # FIF annotations do not open as a recording, but neither does a damaged recording
        read_fif(path, Timeline(), Reading())
    except AnnotationError:
        return path.stat().st_size > 0
    return False


def _csv(path: Path, marks: _Marks, recording: Recording) -> list[str]:
    rows: list[Sequence[object]] = [_CSV_COLUMNS]
    for mark in marks:
        computed = mark.channels_computed or mark.channels != mark.own_channels
        rows.append((
            mark.start_s, mark.duration_s, mark.kind, mark.onset_type, mark.clinical_signs,
            _names(mark.own_channels), mark.note, mark.rater,
            mark.status, mark.model, mark.confidence, "yes" if mark.consensus else "no", mark.id,
            json.dumps(history_rows(mark.history)), mark.seizure_type, mark.side, mark.region,
            (_names(mark.channels) or "[]") if computed else "",
        ))  # fmt: skip
    text = _csv_text(rows)
    # Without the mark, Excel takes UTF-8 for the local code page.
    write_text(path, text if text.isascii() else f"\ufeff{text}")
    return []


def _names(channels: Sequence[str]) -> str:
    plain = all(re.fullmatch(r"[^\s,;\[{]([^,;{]*[^\s,;{])?", name) for name in channels)
    return ",".join(channels) if plain else json.dumps(channels)


def _csv_text(rows: Sequence[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        text = guarded("" if value is None else str(value)).encode(errors="replace").decode()
        # Semicolons too: where they are the separator, what follows one would start a cell.
        return (
            '"{}"'.format(text.replace('"', '""')) if re.search(r'[",;\t\r\n]|^ ', text) else text
        )

    return "".join(",".join(map(cell, row)) + "\r\n" for row in rows)


def _szcore(path: Path, marks: _Marks, recording: Recording, *, read_whole: bool) -> list[str]:
    if detector_signature(path):
        raise AnnotationError(f"{path.name} is a detector's output; choose another name.")
    seizures, notices = confirmed_seizures(marks), misfiled_notices(marks)
    rows = [Row(mark.span, event_type(mark), None, mark.own_channels) for mark in seizures]
    free = read_whole and not notices
    write_text(path, events_text(rows or (background(recording) if free else []), recording))
    if not read_whole:
        notices.append(
            "Nobody has finished reading this recording, "
            + ("and other tools take all time outside these seizures for background." if rows else
               "so the file has no rows: a bckg row would say that it is free of seizures.")
        )  # fmt: skip
    counting = sum(mark.status is Status.CONFIRMED for mark in standing(marks))
    if counting < len(marks):
        others = counted(len(marks) - counting, "other mark")
        notices.append(f"Left out: {others}, since this format holds only confirmed seizures.")
    notices += _dropped(seizures, _DETAILS | _PROVENANCE)
    if len(seizures) < counting:
        notices.append("Where raters marked the same seizure, it is written once.")
    if any(abs(t - round(t, 2)) > 1e-6 for mark in seizures for t in (mark.start_s, mark.end_s)):
        notices.append("Times are rounded to 0.01 s.")
    return notices


def _edf(path: Path, marks: _Marks, recording: Recording) -> list[str]:
    markers, notices = _markers(marks, "\0\x14\x15")
    texts = [replace(marker, text=with_channels(marker.text, names)) for marker, names in markers]
    return notices + write_annotation_file(path, texts, recording.start)


def _fif(path: Path, marks: _Marks, recording: Recording) -> list[str]:
    markers, notices = _markers(marks, "\0")
    with replacing(path) as draft:
        fif = draft.with_suffix(".fif")  # MNE goes by the suffix
        to_mne(markers, _in_utc(recording)).save(fif, overwrite=True, verbose="error")
        fif.replace(draft)
    if any(mark.end_s > 16_384 for mark in marks):
        notices.append(
            "FIF holds seven digits of a time, so late ones are rounded by milliseconds."
        )
    return notices


def _mne_text(path: Path, marks: _Marks, recording: Recording) -> list[str]:
    markers, notices = _markers(marks, ",#\r\n\0", ascii_only=True)
    lines = ["# MNE-Annotations"]
    start = _in_utc(recording)
    lines += [f"# orig_time : {start:%Y-%m-%d %H:%M:%S.%f}"] if start else []
    lines.append("# onset, duration, description, ch_names")
    for marker, names in markers:
        channels = re.sub(r"[,#\s]|[^ -~]", " ", _mne_channels(names))
        lines.append(
            f"{marker.onset_s},{marker.duration_s},{guarded(marker.text)},{guarded(channels)}"
        )
    write_text(path, "\n".join(lines) + "\n")
    return notices


def _mne_csv(path: Path, marks: _Marks, recording: Recording) -> list[str]:
    markers, notices = _markers(marks, "\0")
    rows: list[Sequence[object]] = [("onset", "duration", "description", "ch_names")]
    for marker, names in markers:
        onset = (_in_utc(recording) or datetime(1970, 1, 1)) + timedelta(seconds=marker.onset_s)
        stamp = onset.isoformat(" ", "microseconds")
        rows.append((stamp, marker.duration_s, marker.text, _mne_channels(names)))
    write_text(path, _csv_text(rows))
    return notices


def _in_utc(recording: Recording) -> datetime | None:
    """MNE's dates are in UTC. A clock whose offset is not known is given as it stands."""
    return recording.start and recording.start - (recording.utc_offset or timedelta())


def _mne_channels(names: Sequence[str]) -> str:
    return ":".join(name.replace(":", "{COLON}") for name in names)


def _markers(
    marks: _Marks, barred: str, *, ascii_only: bool = False
) -> tuple[list[tuple[Marker, Sequence[str]]], list[str]]:
    markers: list[tuple[Marker, Sequence[str]]] = []
    altered = 0
    for mark in marks:
        whole = description(mark)
        text = whole.translate(dict.fromkeys(map(ord, barred), " "))
        text = text.encode("ascii" if ascii_only else "utf-8", "replace").decode()
        altered += text != whole
        markers.append((Marker(mark.start_s, mark.duration_s or 0.0, text), mark.own_channels))
    notices = _dropped(marks, _PROVENANCE)
    if altered:
        notices.append(
            f"Characters that this format cannot hold were replaced in {counted(altered, 'mark')}."
        )
    return markers, notices


def _dropped(marks: _Marks, details: Mapping[str, Callable[[Annotation], object]]) -> list[str]:
    lost = [name for name, has in details.items() if any(map(has, marks))]
    return [f"This format does not hold {listed(lost, 12)}; CSV does."] if lost else []


_WRITERS = {"csv": _csv, "edf": _edf, "mne-fif": _fif, "mne-txt": _mne_text, "mne-csv": _mne_csv}
_BY_SUFFIX = {".csv": "csv", ".tsv": "szcore", ".edf": "edf", ".fif": "mne-fif", ".txt": "mne-txt"}
FORMATS = (*_WRITERS, "szcore")
