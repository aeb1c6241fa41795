"""The open recording."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.omissions import Omission, omission_warnings, omissions
from ictoscope.home import home_folder
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.growing import lasting_warnings
from ictoscope.recording.identification.corrections import Corrections
from ictoscope.review.workspace import Workspace, WorkspaceError
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.demo_file import demo_in
from ictoscope_app.jobs.opening import LazyWorkspace, Opened, Undecided, open_for_review
from ictoscope_app.jobs.selection import Selection, selection_of
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.preferences import Preferences

TABLE_SUFFIXES = (".tsv", ".csv", ".txt", ".tse", ".tse_bi", ".csv_bi")


def _nothing() -> None:
    pass


class Session(QObject):
    """A file that cannot be opened leaves the one before it open."""

    leaving = Signal()  # the recording is about to be replaced or closed
    replaced = Signal()
    grown = Signal()  # it is the same recording, and longer
    refiled = Signal()  # it has also gained a file, and with that another key
    choice_needed = Signal(object, object)  # an `Undecided`, and what to call with the `Selection`
    annotations_offered = Signal(Path)  # the file that was opened holds annotations only
    markers_changed = Signal()
    bad_changed = Signal()
    notes_changed = Signal()

    def __init__(self, parent: QObject, preferences: Preferences, messages: Messages) -> None:
        super().__init__(parent)
        self._preferences, self._messages = preferences, messages
        self.opener, self.scanner = Worker(self, "open"), Worker(self, "annotations")
        self.store = LazyWorkspace()
        self.opened: Opened | None = None
        self.bad: frozenset[str] = frozenset()
        self.markers = _indexed(())
        self.growing = False  # it is being followed
        self._detection_notes: list[str] = []

    @property
    def recording(self) -> Recording | None:
        return self.opened.recording if self.opened else None

    @property
    def key(self) -> str | None:
        return self.opened.key if self.opened else None

    @property
    def cache(self) -> Cache | None:
        return self.opened.cache if self.opened else None

    @property
    def notes(self) -> list[str]:
        """All that the reader should know about this file."""
        own = self.recording.warnings if self.recording else ()
        if self.recording and self.growing:
            own = tuple(lasting_warnings(self.recording))
        return list(dict.fromkeys([*own, *omission_warnings(self.omitted), *self._detection_notes]))

    @property
    def omitted(self) -> list[Omission]:
        """The channels that no model is given."""
        opened = self.opened
        return omissions(opened.recording.channels, self.bad, opened.copies) if opened else []

    def filed(self) -> tuple[Workspace, str]:
        """The workspace, and the open recording's key in it."""
        if self.key is None:
            raise WorkspaceError("The workspace could not be opened, so nothing can be saved.")
        return self.store.get(), self.key

    def open(self, path: Path, then: Callable[[], object] = _nothing) -> None:
        """A file, or all of a folder as one recording. `then` is called once it is open."""
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.annotations_offered.emit(path)
        else:
            self._open(lambda: selection_of([path]), None, then)

    def open_all(self, paths: Sequence[Path]) -> None:
        """As one recording."""
        if paths[1:]:
            self._open(lambda: selection_of(paths))
        elif paths:
            self.open(paths[0])

    def open_selection(self, selection: Selection, then: Callable[[], object]) -> None:
        self._open(lambda: selection, None, then)

    def reopen(
        self, selection: Selection, at_s: float, then: Callable[[], object] = _nothing
    ) -> None:
        """Other files, or the same ones read otherwise, at a moment of the open recording."""
        if self.recording:
            part = self.recording.part_at(at_s)
            self._open(lambda: selection, (part.recording.path, at_s - part.offset_s), then)

    def open_demo(self) -> None:
        self.open_found(lambda: demo_in(home_folder() / "demo"))

    def close(self) -> None:
        self.opener.cancel()
        self._take(None)

    def set_growing(self, growing: bool) -> None:
        self.growing = growing
        self.notes_changed.emit()

    def grow(self, recording: Recording, sources: Sequence[Recording], key: str | None) -> None:
        """Take the open recording at its new length, with its annotations already loaded."""
        if opened := self.opened:
            self.scanner.cancel()
            before, opened.recording, opened.sources, opened.key = self.key, recording, sources, key
            opened.selection = opened.selection.of(sources)
            opened.cache = Cache(recording, key) if key else None
            if key != before:
                self.refiled.emit()
            self.grown.emit()
            if len(recording.annotations) != len(self.markers.items):
                self._take_markers(_indexed(recording.annotations))
            self.notes_changed.emit()

    def set_bad(self, names: Iterable[str]) -> None:
        if (bad := frozenset(names)) != self.bad:
            self.bad = bad
            with self._messages.reporting():
                workspace, key = self.filed()
                workspace.set_bad_channels(key, bad)
            self.bad_changed.emit()
            self.notes_changed.emit()

    def correct(self, recording: Recording, corrections: Corrections, position_s: float) -> None:
        """Store the corrections, and open the recording again under them, at `position_s`."""
        recording.correct(corrections)
        if self.opened:
            self.reopen(self.opened.selection, position_s)

    def set_detection_notes(self, notes: list[str]) -> None:
        self._detection_notes = notes
        self.notes_changed.emit()

    def open_found(self, locate: Callable[[], Path]) -> None:
        """Open the file that `locate` gives. That runs in the worker too."""
        self._open(lambda: selection_of([locate()]))

    def _open(
        self,
        select: Callable[[], Selection],
        moment: tuple[Path | None, float] | None = None,  # a file, and a time in it
        then: Callable[[], object] = _nothing,
    ) -> None:
        rater = self._preferences.now.rater_name

        def take(opened: Opened | Undecided) -> None:
            if isinstance(opened, Undecided):
                self.choice_needed.emit(opened, lambda own: self._open(lambda: own, moment, then))
                return
            if not opened.recording.channels:
                self.annotations_offered.emit(opened.recording.path)
                return
            for part in opened.recording.parts:
                if moment and part.recording.path == moment[0]:
                    opened.position_s = part.offset_s + moment[1]
            self._take(opened)
            then()

        self.opener.submit(
            lambda job: open_for_review(select(), self.store, rater, job.check), take
        )

    def _take(self, opened: Opened | None) -> None:
        if self.opened:
            self._messages.clear()
            self.leaving.emit()
        self.scanner.cancel()
        self.opened = opened
        self.bad = opened.bad if opened else frozenset()
        self.markers = _indexed(())
        self._detection_notes = []
        self.replaced.emit()
        self.notes_changed.emit()
        if opened:
            for problem in opened.problems:
                self._messages.problem(problem)
            # A day's annotations take seconds from a cold disk, and the first page does not wait.
            load = opened.recording.load_annotations
            self.scanner.submit(lambda job: _indexed(load(job.check)), self._take_markers)

    def _take_markers(self, markers: SpanIndex[Marker]) -> None:
        self.markers = markers
        self.markers_changed.emit()
        self.notes_changed.emit()


def _indexed(markers: Iterable[Marker]) -> SpanIndex[Marker]:
    return SpanIndex(markers, lambda m: Span(m.onset_s, m.onset_s + m.duration_s))
