"""Other formats, and recordings in memory, read through MNE."""

import math
import threading
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import RecordingError
from ictoscope.progress import Progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.electrodes import Kind, stated_kind
from ictoscope.recording.formats.unchanged_file import CHECKED_BYTES, UnchangedFile
from ictoscope.recording.notices import Notice, Topic, about
from ictoscope.span import Span, union
from ictoscope.wording import counted, elapsed, listed

FORMATS = {".vhdr": "BrainVision", ".fif": "FIF", ".set": "EEGLAB", ".eeg": "Nihon Kohden"}

_VOLTS = 107  # the FIFF code of the unit
_EEG_TYPES = ("eeg", "seeg", "ecog", "dbs")
_KINDS = {"ecg": Kind.ECG, "eog": Kind.EOG, "emg": Kind.EMG}
_SKIP = "BAD_ACQ_SKIP"
_JOINS = ("boundary", "edge boundary", "new segment/")
_READING = threading.Lock()  # MNE makes no promise about threads


def open_with_mne(path: Path) -> Recording:
    import mne

    readers = {
        ".vhdr": mne.io.read_raw_brainvision,
        ".fif": mne.io.read_raw_fif,
        ".set": mne.io.read_raw_eeglab,
        ".eeg": mne.io.read_raw_nihon,
    }
    suffix = path.suffix.lower()
    try:
        with warnings.catch_warnings(action="ignore"):
            raw = readers[suffix](path, preload=False, verbose="error")
        if suffix == ".eeg":
            _retype_nihon_kohden(raw)
        return MneRecording(raw, path)
    except RecordingError:
        raise
    except Exception as error:  # MNE's readers raise every kind of error on a damaged file
        reason = _first_line(error)
        if path.suffix != suffix and f"'{path.suffix}'" in reason:
            reason = f"its name must end in {suffix}, in small letters"
        raise RecordingError(
            f"{path.name} cannot be read as {FORMATS[suffix]}: {reason}."
        ) from error


def _retype_nihon_kohden(raw: Any) -> None:
    """MNE goes by single letters of a label, and so takes FZ, CZ and PZ for auxiliary inputs."""
    eeg = [label for label in raw.ch_names if stated_kind(label) is Kind.EEG]
    raw.set_channel_types(dict.fromkeys(eeg, "eeg"), on_unit_change="ignore", verbose="error")


class MneRecording(Recording):
    """An `mne.io.Raw` as a `Recording`. The channels in its `info["bads"]` count as not EEG."""

    def __init__(self, raw: Any, path: Path | None = None) -> None:
        self._raw = raw
        rate_hz = float(raw.info["sfreq"])
        types = raw.get_channel_types()
        in_volts = [
            channel["unit"] == _VOLTS and kind != "stim"
            for channel, kind in zip(raw.info["chs"], types, strict=True)
        ]
        self._scales = np.where(in_volts, 1e6, 1.0)
        notes = raw.annotations
        self._notes = [
            Marker(float(onset) - raw.first_time, float(length), str(text))
            for onset, length, text in zip(
                notes.onset, notes.duration, notes.description, strict=True
            )
        ]
        segments, times = _segments(self._notes, raw.n_times, rate_hz)
        measured = raw.info["meas_date"]
        if measured is None:
            times.append("The file gives no start time, so times count from its beginning.")
        notices = about(Topic.TIME, times)
        if bad := raw.info["bads"]:
            marked = f"Marked bad in the file, and not taken for EEG: {listed(bad)}."
            notices.append(Notice(Topic.CHANNELS, marked))
        files = [Path(file) for file in raw.filenames] if path and not raw.preload else []
        self._files = [_unchanged(file, path.name) for file in files if path]
        super().__init__(
            path=path,
            start=measured and measured.replace(tzinfo=None) + timedelta(seconds=raw.first_time),
            channels=[
                Channel(label, rate_hz, MICROVOLTS if volts else "")
                for label, volts in zip(raw.ch_names, in_volts, strict=True)
            ],
            segments=segments,
            patient=str((raw.info["subject_info"] or {}).get("his_id", "")),
            notices=notices,
        )
        # MNE calls every channel EEG unless it knows better, so only the exceptions are taken.
        self.channels = tuple(
            channel
            if kind in _EEG_TYPES and channel.label not in raw.info["bads"]
            else replace(channel, kind=_KINDS.get(kind, Kind.OTHER), electrodes=None)
            for channel, kind in zip(self.channels, types, strict=True)
        )

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        shift = round(self.segments[segment].start_s * self.channels[0].rate_hz)
        with _READING, ExitStack() as unchanged:
            for file in self._files:
                unchanged.enter_context(file.reopened())
            try:
                data = self._raw.get_data(
                    list(channels), first + shift, stop + shift, verbose="error"
                )
            except Exception as error:
                reason = _first_line(error)
                raise RecordingError(f"{self.name} cannot be read: {reason}.") from error
        scaled = data * self._scales[list(channels), None]
        # A missing value becomes a flat stretch, which detection leaves out and reports.
        return np.where(np.abs(scaled) < 1e15, scaled, 0).astype(np.float32)

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        return [note for note in self._notes if note.text != _SKIP], []


def _unchanged(file: Path, name: str) -> UnchangedFile:
    size = file.stat().st_size
    count = min(CHECKED_BYTES, size // 2)
    return UnchangedFile(file, name, [(size // 2, count), (size - count, count)])


def _segments(notes: list[Marker], samples: int, rate_hz: float) -> tuple[list[Span], list[str]]:
    def index(time_s: float) -> int:
        # A join is marked on its first sample, or half a sample before it.
        return min(max(math.floor(time_s * rate_hz + 0.75), 0), samples)

    skips = [(index(n.onset_s), index(n.onset_s + n.duration_s)) for n in notes if n.text == _SKIP]
    joins = {index(n.onset_s) for n in notes if n.text.lower() in _JOINS} - {0, samples}
    cuts = union(Span(*cut) for cut in [*skips, *((join, join) for join in joins)])
    segments = [
        Span(before.end_s / rate_hz, after.start_s / rate_hz)
        for before, after in pairwise([Span(0, 0), *cuts, Span(samples, samples)])
        if after.start_s > before.end_s
    ]
    notices = [f"The recording has {counted(len(skips), 'pause')}."] if skips else []
    if joins:
        notices.append(
            f"The recording was paused or joined {elapsed(min(joins) / rate_hz)} into the file, for"
            " a time that is not known, so clock times after that may be early."
        )
    return segments, notices


def _first_line(error: Exception) -> str:
    if isinstance(error, FileNotFoundError) and error.filename:
        return f"its companion {Path(error.filename).name} was not found"
    return (str(error).strip() or type(error).__name__).splitlines()[0].rstrip(".")
