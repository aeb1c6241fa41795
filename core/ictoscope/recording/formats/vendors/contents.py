"""What the reader of a format finds in a file, and the `Recording` that it makes."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Protocol

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.errors import RecordingError
from ictoscope.limits import check_annotation_count
from ictoscope.progress import Progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.channel import Channel
from ictoscope.recording.formats.unchanged_file import CHECKED_BYTES, UnchangedFile
from ictoscope.recording.formats.vendors.timeline import Timeline
from ictoscope.recording.identity import Identity
from ictoscope.recording.notices import Notice, Topic, about


class UnreadableError(Exception):
    """Why a file cannot be read, as the end of a sentence that names it and its format."""


class Samples(Protocol):
    """The stored samples, back to back. It is pickled for a helper process."""

    @property
    def files(self) -> Sequence[Path]:
        """Those that it reads from; none if it is in memory."""

    def read(self, channels: Sequence[int], first: int, stop: int) -> Floats:
        """(channels, samples), each in its channel's unit."""


@dataclass(slots=True)
class Contents:
    """The attributes are those of `Recording`. All channels have the timeline's rate."""

    samples: Samples
    timeline: Timeline
    channels: list[Channel]
    start: datetime | None = None
    markers: list[Marker] = field(default_factory=list)  # in the recording's time
    identity: Identity = field(default_factory=Identity)
    utc_offset: timedelta | None = None
    side_files: list[Path] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def warn(self, topic: Topic, text: str) -> None:
        self.notices.append(Notice(topic, text))


class VendorRecording(Recording):
    """A recording in any format but EDF, or in memory."""

    def __init__(self, contents: Contents, path: Path | None = None) -> None:
        self.path, self._samples, self._notes = path, contents.samples, contents.markers
        self.timeline = timeline = contents.timeline
        if not timeline.rate_hz > 0:
            raise RecordingError(f"{self.name} has a damaged header: its rate is not positive.")
        if not (timeline.segments and contents.channels):
            raise RecordingError(f"{self.name} holds no samples.")
        check_annotation_count(self.name, len(self._notes))
        self._checked = [_unchanged(file, self.name) for file in self._samples.files if path]
        times = timeline.warnings
        if contents.start is None:
            times.append("The file gives no start time, so times count from its beginning.")
        super().__init__(
            path=path,
            start=contents.start,
            utc_offset=contents.utc_offset,
            channels=contents.channels,
            segments=timeline.segments,
            patient=contents.identity.code,
            identity=contents.identity,
            companions=[*self._samples.files, *contents.side_files],
            notices=list(dict.fromkeys([*contents.notices, *about(Topic.TIME, times)])),
        )

    def _read(self, segment: int, channels: Sequence[int], first: int, stop: int) -> Floats:
        shift = self.timeline.firsts[segment]
        return self.read_stored(channels, first + shift, stop + shift)

    def read_stored(self, channels: Sequence[int], first: int, stop: int) -> Floats:
        """Samples by their place in the file, whatever the pauses between them."""
        with ExitStack() as unchanged:
            for file in self._checked:
                unchanged.enter_context(file.reopened())
            try:
                values = self._samples.read(channels, first, stop)
            except UnreadableError as error:
                raise RecordingError(f"{self.name} cannot be read: {error}.") from error
        # A missing value becomes a flat stretch, which detection leaves out and reports.
        return np.where(np.abs(values) < 1e15, values, 0).astype(np.float32)

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        return self._notes, []


def _unchanged(file: Path, name: str) -> UnchangedFile:
    size = file.stat().st_size
    count = min(CHECKED_BYTES, size // 2)
    return UnchangedFile(file, name, [(size // 2, count), (size - count, count)])
