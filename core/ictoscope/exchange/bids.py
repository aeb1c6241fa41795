"""Adding a recording to a BIDS data set, with SzCORE's names and events."""

import json
import re
import secrets
import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import count
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.annotations.descriptions import event_type
from ictoscope.exchange.annotations.writing import misfiled_notices
from ictoscope.exchange.clips import Sharing
from ictoscope.exchange.szcore import Row, background, events_path, events_text
from ictoscope.files import cause, replacing, write_text
from ictoscope.files.sharing import patiently
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.edf.writer import Written, native_suffix
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.verdicts import confirmed_seizures, has_verdict
from ictoscope.span import Span

TASK = "szMonitoring"

_TYPES = {Kind.EEG: "EEG", Kind.ECG: "ECG", Kind.EOG: "EOG", Kind.EMG: "EMG"}
_EVENT_COLUMNS = {
    "eventType": "sz, or a subtype such as sz_foc, for a confirmed seizure; bckg if there is none",
    "confidence": "From 0 to 1; n/a for a person's label",
    "channels": "The channels in which the event begins",
    "dateTime": "The start of the recording",
    "recordingDuration": "The length of the recording, in seconds",
}


@dataclass(frozen=True, slots=True)
class Session:
    folder: Path
    runs: int
    notices: tuple[str, ...]


def write_bids(
    sharing: Sharing,
    root: Path,
    subject: str = "",
    *,
    read_whole: bool,
    szcore: bool = False,
    progress: Progress = ignore_progress,
) -> Session:
    """Add the recording as the subject's next session; with no `subject`, of a new one.

    BIDS tools close up pauses, so each stretch between them is a run. A run with no seizure gets
    its `bckg` row only with `read_whole`, as `Review` has it, and otherwise no events file.

    szcore-evaluation takes every table under a subject for events. So with `szcore`, and in a data
    set that has kept to that so far, the optional tables of channels and scans are left out.
    """
    subject = subject.removeprefix("sub-")
    if not re.fullmatch("[A-Za-z0-9]*", subject):
        raise IctoscopeError("A BIDS subject's label has only the letters A to Z and digits.")
    if szcore and not (read_whole or has_verdict(sharing.marks)):
        raise IctoscopeError(
            f"Nobody has reviewed {sharing.recording.name}, so SzCORE has no events to score."
        )
    misfiled = misfiled_notices(sharing.marks)
    draft = root / f".{secrets.token_hex(6)}.draft"
    try:
        if not (root / "dataset_description.json").exists() and any(root.glob("[!.]*")):
            raise IctoscopeError(f"{root} is neither empty nor a BIDS data set.")
        parent = root / f"sub-{subject}" if subject else _next(root, "sub")
        _check_case(parent)
        folder = _next(parent, "ses")
        (draft / "eeg").mkdir(parents=True)
        lean = szcore or _has_only_events(root)
        prefix = f"{parent.name}_{folder.name}"
        written = _write_runs(sharing, draft, prefix, read_whole and not misfiled, progress)
        if not lean:
            _write_tables(sharing.recording, written, draft / f"{prefix}_scans.tsv")
        _describe(root, parent.name)
        parent.mkdir(exist_ok=True)
        patiently(lambda: draft.rename(folder))
    except OSError as error:
        raise IctoscopeError(f"{root} cannot be written: {cause(error)}.") from error
    except IctoscopeError as error:
        if isinstance(error.__cause__, OSError) and draft.name in str(error):  # nobody knows it
            raise IctoscopeError(f"{root} cannot be written: {cause(error.__cause__)}.") from error
        raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    notices = [notice for each in written for notice in each.notices]
    notices += sharing.name_notices(subject)
    notices += _for_szcore(root, parent, asked=szcore, lean=lean)
    notices += misfiled
    if not read_whole:
        notices.append(
            "Nobody has finished reading this recording, so a run with no confirmed seizure has no"
            " events file."
        )
    if any(folder.glob("eeg/*_events.tsv")):
        notices.append(
            "The events list confirmed seizures only, and other tools take all else for background."
        )
    return Session(folder, len(sharing.recording.segments), tuple(dict.fromkeys(notices)))


def _check_case(subject: Path) -> None:
    """BIDS forbids it, since on Windows and macOS the two would be one folder."""
    for other in subject.parent.glob("sub-*"):
        if other.name != subject.name and other.name.lower() == subject.name.lower():
            raise IctoscopeError(
                f"{subject.name} differs only in case from {other.name}, which is there already."
            )


def _has_only_events(root: Path) -> bool:
    tables = list(root.glob("sub-*/**/*.tsv"))
    return bool(tables) and all(path.name.endswith("_events.tsv") for path in tables)


def _for_szcore(root: Path, subject: Path, *, asked: bool, lean: bool) -> list[str]:
    """What would stop szcore-evaluation in the data set as it is now."""
    if not any(subject.glob("**/*_events.tsv")):
        return [f"szcore-evaluation will stop at {subject.name}, which has no events."] * lean
    if _has_only_events(root):
        return []
    return [
        "szcore-evaluation will stop at the other tables that this data set held already; delete"
        " its _channels.tsv and _scans.tsv files, or export into a new folder."
        if asked
        else "For szcore-evaluation, export with the SzCORE option into a new folder."
    ]


def _next(folder: Path, entity: str) -> Path:
    return next(path for n in count(1) if not (path := folder / f"{entity}-{n:02}").exists())


def _write_runs(
    sharing: Sharing, folder: Path, prefix: str, all_known: bool, progress: Progress
) -> list[Written]:
    source = sharing.recording
    clips = [
        (folder / "eeg" / f"{prefix}_task-{TASK}_run-{n:02}_eeg{native_suffix(source)}", segment)
        for n, segment in enumerate(source.segments)
    ]
    seizures = [sharing.shared(mark) for mark in confirmed_seizures(sharing.marks)]
    runs = sharing.write(clips, progress)
    for written in runs:
        path, run = written.path, open_recording(written.path)
        _write_json(path.with_suffix(".json"), _sidecar(run, source))
        if rows := _rows(seizures, written.span) or (background(run) if all_known else []):
            write_text(events_path(path), events_text(rows, run))
    return runs


def _write_tables(source: Recording, runs: Sequence[Written], scans_path: Path) -> None:
    scans = [("filename", "acq_time")]
    for path in (written.path for written in runs):
        run, name = open_recording(path), path.stem.removesuffix("eeg") + "channels.tsv"
        _write_table(path.with_name(name), _channels(run, source))
        scans.append((f"eeg/{path.name}", run.start.isoformat() if run.start else "n/a"))
    _write_table(scans_path, scans)


def _rows(seizures: Sequence[Annotation], run: Span) -> list[Row]:
    return [
        Row(
            Span(max(mark.start_s - run.start_s, 0), min(mark.end_s, run.end_s) - run.start_s),
            event_type(mark),
            channels=mark.own_channels,
        )
        for mark in seizures
        if mark.touches(run)
    ]


def _sidecar(run: Recording, source: Recording) -> dict[str, object]:
    counts = Counter(_TYPES.get(channel.kind, "MISC") for channel in source.channels)
    return {
        "TaskName": TASK,
        "SamplingFrequency": max(channel.rate_hz for channel in run.channels),
        "EEGReference": "As recorded",
        "PowerLineFrequency": "n/a",
        "SoftwareFilters": "n/a",
        "RecordingDuration": run.duration_s,
        "RecordingType": "continuous",
        **{f"{kind}ChannelCount": counts[kind] for kind in (*_TYPES.values(), "MISC")},
    }


def _channels(run: Recording, source: Recording) -> list[tuple[str, ...]]:
    """The kinds are the source's, which may know more than the labels say."""
    labels, seen = Counter(channel.label for channel in run.channels), Counter[str]()
    rows: list[tuple[str, ...]] = [("name", "type", "units", "sampling_frequency")]
    for channel, original in zip(run.channels, source.channels, strict=True):
        # Names must differ, and these are the ones that MNE gives to a repeated label.
        name = channel.label + (f"-{seen[channel.label]}" if labels[channel.label] > 1 else "")
        seen[channel.label] += 1
        kind = _TYPES.get(original.kind, "MISC")
        rows.append((name, kind, channel.unit or "n/a", f"{channel.rate_hz:.10g}"))
    return rows


def _describe(root: Path, subject: str) -> None:
    """Write the data set's own files where they are missing, and list the subject."""
    described = {
        "dataset_description.json": {
            "Name": "EEG with seizure annotations",
            "BIDSVersion": "1.9.0",
            "DatasetType": "raw",
            "GeneratedBy": [{"Name": "Ictoscope", "Version": version("ictoscope")}],
        },
        f"task-{TASK}_events.json": {k: {"Description": v} for k, v in _EVENT_COLUMNS.items()},
    }
    for name, content in described.items():
        if not (root / name).exists():
            _write_json(root / name, content)
    path = root / "participants.tsv"
    lines = (path.read_bytes().splitlines() if path.exists() else []) or [b"participant_id"]
    if all(line.split(b"\t")[0] != subject.encode() for line in lines):
        lines.append(subject.encode() + b"\tn/a" * lines[0].count(b"\t"))
        with replacing(path) as draft:
            draft.write_bytes(b"\n".join(lines) + b"\n")


def _write_json(path: Path, content: object) -> None:
    write_text(path, json.dumps(content, indent=2) + "\n")


def _write_table(path: Path, rows: Sequence[Sequence[str]]) -> None:
    lines = ("\t".join(re.sub(r"\s", " ", cell) for cell in row) for row in rows)
    write_text(path, "\n".join(lines) + "\n")
