"""Reading through MNE: an `mne.io.Raw` as `Contents`, with all that MNE warns of."""

import math
import os
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.recording.base import Marker
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.identity import Identity, birth_text
from ictoscope.recording.notices import Notice, Topic
from ictoscope.wording import listed

_VOLTS = 107  # the FIFF code of the unit
_INTRACRANIAL = ("seeg", "ecog", "dbs")
# MNE calls every channel "eeg" unless it knows better, so that type says nothing.
_KINDS = {"eeg": None, "ecg": Kind.ECG, "eog": Kind.EOG, "emg": Kind.EMG}
_SKIP = "BAD_ACQ_SKIP"
_JOINS = ("boundary", "edge boundary", "new segment/")
_LOCK = threading.Lock()  # MNE makes no promise about threads, and its log level is global

# MNE's warnings have no types. One that is in neither list reaches the reader in MNE's words.
_OF_WHAT_IS_NOT_USED = re.compile(
    "naming conventions|head radius|position|fiducial|Complex objects|Could not inspect"
    "|'boundary' events|Unknown types found|No info on DataPoints|expanding outside"
)
_REWORDED = (
    (r"Omitted (\d+) annotation", Topic.ANNOTATIONS,
     r"Annotations that lie outside the recording (\1) were left out."),
    (r"(\d+) events have an onset that is NaN", Topic.ANNOTATIONS,
     r"Events with no time (\1) were left out."),
    ("sample index of -1", Topic.ANNOTATIONS, "An event lies before the first sample."),
    ("names are not unique", Topic.CHANNELS,
     "Some channels share a label, and were numbered to tell them apart."),
    (r"next file (.*) does not exist", Topic.STRUCTURE,
     r"The recording goes on in \1, which is missing, so it ends early."),
    ("Invalid tag|tag directory missing", Topic.STRUCTURE,
     "The file is cut short or damaged, so the recording may end early."),
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class RawSamples:
    raw: Any
    scales: Sequence[float]  # from MNE's unit to each channel's

    @property
    def files(self) -> Sequence[Path]:
        return [] if self.raw.preload else [Path(file) for file in self.raw.filenames if file]

    def read(self, channels: Sequence[int], first: int, stop: int) -> Floats:
        with _LOCK, _explained():
            values: Floats = self.raw.get_data(list(channels), first, stop, verbose="error")
        values *= np.take(self.scales, channels)[:, None]
        return values


def open_raw(reader: str, path: Path, **options: object) -> tuple[Any, list[Notice]]:
    """The result of `mne.io.read_raw_<reader>`, and what it has warned of."""
    import mne

    said: list[str] = []
    own = threading.get_ident()

    def hear(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if threading.get_ident() == own and category is RuntimeWarning:
            said.append(" ".join(str(message).replace(f"{path.parent}{os.sep}", "").split()))

    with _LOCK, _explained(path), warnings.catch_warnings(action="always"):
        warnings.showwarning = hear
        raw = getattr(mne.io, f"read_raw_{reader}")(path, verbose="warning", **options)
    return raw, [_notice(text) for text in said if not _OF_WHAT_IS_NOT_USED.search(text)]


def contents_of(raw: Any, notices: Sequence[Notice] = (), samples: int | None = None) -> Contents:
    """`samples` is for a file that holds fewer than MNE believes. A bad channel is not EEG."""
    info, rate_hz = raw.info, float(raw.info["sfreq"])
    channels = [
        Channel(
            each["ch_name"],
            rate_hz,
            MICROVOLTS if each["unit"] == _VOLTS and kind != "stim" else "",
            declared=Kind.OTHER if each["ch_name"] in info["bads"] else _kind(kind),
            intracranial=kind in _INTRACRANIAL,
        )
        for each, kind in zip(info["chs"], raw.get_channel_types(), strict=True)
    ]
    scales = [1e6 if channel.in_microvolts else 1.0 for channel in channels]
    notes = _notes(raw)
    contents = Contents(
        RawSamples(raw, scales),
        _timeline(notes, int(raw.n_times) if samples is None else samples, rate_hz),
        channels,
        markers=[note for note in notes if note.text != _SKIP],
        identity=_identity(info),
        notices=list(notices),
    )
    if measured := info["meas_date"]:
        contents.utc_offset = _utc_offset(info["utc_offset"])
        since = timedelta(seconds=float(raw.first_time)) + (contents.utc_offset or timedelta())
        contents.start = measured.replace(tzinfo=None) + since
    if bad := info["bads"]:
        contents.warn(
            Topic.CHANNELS, f"Marked bad in the file, and not taken for EEG: {listed(bad)}."
        )
    return contents


@contextmanager
def _explained(path: Path | None = None) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # MNE's readers raise every kind of error on a damaged file
        reason = (str(error).strip() or "it is damaged").splitlines()[0].rstrip(".")
        if isinstance(error, FileNotFoundError) and error.filename:
            reason = f"its companion {Path(error.filename).name} was not found"
        elif path and not path.suffix.islower() and re.search(f"['\"]{path.suffix}['\"]", reason):
            reason = f"its name must end in {path.suffix.lower()}, in small letters"
        raise UnreadableError(reason) from error


def _notice(text: str) -> Notice:
    for pattern, topic, words in _REWORDED:
        if found := re.search(pattern, text):
            return Notice(topic, found.expand(words))
    return Notice(Topic.STRUCTURE, f"MNE, which reads this format, warns: {text.rstrip('.')}.")


def _kind(mne_type: str) -> Kind | None:
    return Kind.EEG if mne_type in _INTRACRANIAL else _KINDS.get(mne_type, Kind.OTHER)


def _notes(raw: Any) -> list[Marker]:
    """A note's channels follow its text, as they do in an EDF+ file that MNE writes."""
    notes = raw.annotations
    return [
        Marker(
            float(onset - raw.first_time),
            # The duration of EEGLAB's boundary is that of what was cut out there.
            0.0 if math.isnan(length) or text.lower() in _JOINS else float(length),
            f"{text}@@{','.join(names)}" if names else str(text),
        )
        for onset, length, text, names in zip(
            notes.onset, notes.duration, notes.description, notes.ch_names, strict=True
        )
    ]


def _timeline(notes: list[Marker], samples: int, rate_hz: float) -> Timeline:
    def index(time_s: float) -> int:
        # A join is marked on its first sample, or half a sample before it.
        return min(max(math.floor(time_s * rate_hz + 0.75), 0), samples)

    skips = [(index(n.onset_s), index(n.onset_s + n.duration_s)) for n in notes if n.text == _SKIP]
    joins = [Stamp(index(note.onset_s)) for note in notes if note.text.lower() in _JOINS]
    return Timeline(samples, rate_hz, joins, skips)


def _identity(info: Any) -> Identity:
    subject = info["subject_info"] or {}
    names = (subject.get(f"{part}_name") for part in ("first", "middle", "last"))
    born = subject.get("birthday")
    return Identity(
        " ".join(filter(None, names)),
        str(subject.get("his_id", "")),
        {1: "M", 2: "F"}.get(subject.get("sex", 0), ""),
        birth_text(born) if born and born.year > 1 else "",
        tuple(filter(None, [info["experimenter"]])),
    )


def _utc_offset(text: str | None) -> timedelta | None:
    if not (found := re.fullmatch(r"([+-]?)(\d\d?):?(\d\d)", (text or "").strip())):
        return None
    return timedelta(hours=int(found[2]), minutes=int(found[3])) * (-1 if found[1] == "-" else 1)
