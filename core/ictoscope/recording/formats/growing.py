"""An EDF or BDF file that is still being written.

A `Recording` never changes, so each look at the file gives a new and longer one.
"""

import time
from collections.abc import Callable
from pathlib import Path

from ictoscope.errors import RecordingError, UnbegunError
from ictoscope.files import cause
from ictoscope.limits import check_annotation_count
from ictoscope.progress import Progress
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.notices import Notice, Topic

POLL_S = 0.2


class Watch:
    """Looks for new whole records. `recording` is the longest that it has seen."""

    def __init__(self, recording: Recording) -> None:
        if not isinstance(recording, EdfRecording):
            raise RecordingError(f"{recording.name} cannot be followed: only EDF and BDF can.")
        self.recording = recording
        self._last = _last_samples(recording, recording.header.records)
        self._grew_at = time.monotonic()

    @property
    def idle_s(self) -> float:
        return time.monotonic() - self._grew_at

    @property
    def stalled(self) -> bool:
        """Whether the next record is long overdue."""
        return self.idle_s > max(30, 3 * self.recording.header.record_s)

    def look(self) -> EdfRecording | None:
        """The recording if it has grown. Raises `RecordingError` if it is no longer the same."""
        old = self.recording
        # Reading also tells whether the file has become shorter, or has another header.
        if _last_samples(old, old.header.records) != self._last:
            raise RecordingError(f"{old.name} has been replaced since it was opened.")
        try:
            size = old.path.stat().st_size
        except OSError as error:
            raise RecordingError(f"{old.name} cannot be read: {cause(error)}.") from error
        if size < old.header.position(old.header.records + 1):
            return None
        new = _Grown(old)
        if new.header.signals != old.header.signals or new.header.records <= old.header.records:
            raise RecordingError(f"{old.name} has been replaced since it was opened.")
        later = new.runs[len(old.runs) :]
        if new.runs[: len(old.runs)] != old.runs or any(
            run.first_record < old.header.records for run in later
        ):
            raise RecordingError(f"The new time stamps of {old.name} contradict the earlier ones.")
        self.recording, self._last = new, _last_samples(new, new.header.records)
        self._grew_at = time.monotonic()
        return new


def open_when_begun(path: Path, give_up: Callable[[], bool]) -> Recording:
    """Open a file, first waiting for its header and one whole record if need be."""
    while True:
        try:
            return open_recording(path)
        except UnbegunError:
            if give_up():
                raise
        time.sleep(POLL_S)


def lasting_warnings(recording: Recording) -> list[str]:
    """Without those that only say that the file is not finished."""
    return [notice.text for notice in recording.notices if notice.topic is not Topic.UNFINISHED]


class _Grown(EdfRecording):
    """It scans only the new records for annotations, if those before have been scanned."""

    def __init__(self, old: EdfRecording) -> None:
        super().__init__(old.path)
        self._known, self._scanned = old._markers, old.header.records
        self._scan_notices: list[Notice] = getattr(old, "_scan_notices", [])

    def _scan_annotations(self, progress: Progress) -> tuple[list[Marker], list[Notice]]:
        if self._known is None:
            markers, self._scan_notices = super()._scan_annotations(progress)
            return markers, self._scan_notices
        parser, _ = self._parse_lists(self._scanned, progress)
        check_annotation_count(self.name, len(self._known) + len(parser.markers))
        self._scan_notices = list(dict.fromkeys([*self._scan_notices, *parser.notices]))
        return [*self._known, *parser.markers], self._scan_notices


def _last_samples(recording: EdfRecording, records: int) -> bytes:
    """Without the annotations, which some recorders fill in when they close the file."""
    record, width = recording.read_records(records - 1, records)[0], recording.header.sample_bytes
    return b"".join(
        record[signal.offset : signal.offset + signal.samples * width].tobytes()
        for signal in recording.signals
    )
