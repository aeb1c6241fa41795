"""The state of one window, wired together."""

from PySide6.QtCore import QObject, QTimer, Signal

from ictoscope.detectors.model import Model
from ictoscope.errors import IctoscopeError
from ictoscope.recording.montages.obstacles import obstacle
from ictoscope_app.drawing.theme import THEMES, Theme
from ictoscope_app.jobs.plot_library import PlotLibrary
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.detection.detections import Choice, Detections
from ictoscope_app.state.detection.live_scores import LiveScores
from ictoscope_app.state.detection.overnight import Overnight
from ictoscope_app.state.detection.patient import PatientState
from ictoscope_app.state.folder import FolderState
from ictoscope_app.state.following import Following
from ictoscope_app.state.inspector import Inspector
from ictoscope_app.state.messages import Messages
from ictoscope_app.state.montages import Montages
from ictoscope_app.state.neighbours import Neighbours
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.page.gain_fit import GainFit
from ictoscope_app.state.page.reading import Reading
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.recent import with_latest
from ictoscope_app.state.review.annotations import Annotations
from ictoscope_app.state.review.burden import HourlyBurden
from ictoscope_app.state.review.descriptions import Descriptions
from ictoscope_app.state.review.file_notes import FileNotes
from ictoscope_app.state.review.joining import Joining
from ictoscope_app.state.review.marking import Marking
from ictoscope_app.state.review.misfiled import Misfiled
from ictoscope_app.state.review.queue import Queue
from ictoscope_app.state.review.seizures import Seizures
from ictoscope_app.state.session import Session
from ictoscope_app.state.trends.whole import TrendState
from ictoscope_app.state.video.picture import VideoPicture
from ictoscope_app.state.video.transport import VideoTransport
from ictoscope_app.state.video.videos import Videos
from ictoscope_app.state.voltage_map import MapState


class Workbench(QObject):
    theme_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.messages = Messages(self)
        self.preferences = Preferences(self)
        self.montages = Montages(self)
        self.session = Session(self, self.preferences, self.messages)
        self.viewport = Viewport(self, self.session, self.preferences)
        self.display = Display(self, self.session, self.viewport, self.preferences, self.montages)
        self.detections = Detections(self, self.session, self.messages)
        self.patient = PatientState(self, self.session, self.detections, self.messages)
        self.annotations = Annotations(self, self.session, self.preferences, self.messages)
        self.marking = Marking(self, self.session, self.viewport, self.annotations, self.messages)
        self.seizures = Seizures(self, self.annotations)
        self.misfiled = Misfiled(self, self.annotations, self.messages)
        self.joining = Joining(
            self, self.session, self.annotations, self.seizures, self.marking, self.messages
        )
        self.file_notes = FileNotes(
            self, self.session, self.viewport, self.marking, self.preferences, self.messages
        )
        self.queue = Queue(
            self, self.detections, self.annotations, self.seizures, self.file_notes, self.marking,
            self.viewport, self.display, self.preferences, self.messages,
        )  # fmt: skip
        self.descriptions = Descriptions(self, self.session, self.annotations, self.queue)
        self.reading = Reading(self, self.session, self.display, self.preferences)
        self.trends = TrendState(
            self, self.session, self.display, self.detections, self.preferences
        )
        self.live_scores = LiveScores(self, self.session, self.detections)
        self.following = Following(
            self, self.session, self.viewport, self.reading, self.trends, self.live_scores,
            self.display, self.messages,
        )  # fmt: skip
        self.neighbours = Neighbours(self, self.session, self.viewport, self.display, self.messages)
        self.overnight = Overnight(self, self.session, self.detections, self.patient)
        self.burden = HourlyBurden(self, self.session, self.seizures)
        self.plot_library = PlotLibrary(self)
        self.inspector = Inspector(
            self, self.session, self.detections, self.annotations, self.queue, self.descriptions,
            self.plot_library, self.preferences,
        )  # fmt: skip
        self.folder = FolderState(self, self.session, self.preferences, self.messages)
        self.gain_fit = GainFit(self, self.session, self.display, self.preferences, self.messages)
        self.videos = Videos(self, self.session, self.display, self.following, self.preferences)
        self.video_picture = VideoPicture(
            self, self.session, self.viewport, self.videos, self.preferences
        )
        self.video_transport = VideoTransport(
            self, self.session, self.viewport, self.videos, self.video_picture
        )
        self.voltage_map = MapState(
            self, self.session, self.viewport, self.display, self.preferences
        )

        self.session.leaving.connect(lambda: self.queue.choose(None))
        self.queue.current_changed.connect(self._reveal_candidate)
        self.session.replaced.connect(self._remember_file)
        self.detections.model_loaded.connect(self._mark_bands_by)
        self.detections.recalled.connect(self.display.release)
        self.display.loader.failed.connect(self._stay_on_page)
        self.preferences.on_change({"theme"}, self.theme_changed.emit)
        self.preferences.failed.connect(self.messages.tell)  # behind any word about the marks
        for worker in self.findChildren(Worker):
            if worker.parent() is not self.patient:
                worker.failed.connect(self.messages.problem)
        for problem in filter(None, [self.preferences.problem, *self.montages.problems]):
            self.messages.problem(problem)

    @property
    def theme(self) -> Theme:
        return THEMES[self.preferences.now.theme]

    def choose_montage(self, name: str) -> None:
        """Raises an `IctoscopeError`, and changes nothing, if the file gives no Laplacian."""
        recording, wanted = self.session.recording, name == self.montages.laplacian.name
        if wanted and recording and (reason := obstacle(recording.channels, self.session.bad)):
            raise IctoscopeError(f"This file gives no Laplacian: {reason}.")
        self.display.choose_montage(name)

    def shut_down(self) -> None:
        self.session.close()
        self.preferences.flush()
        workers = list(self.findChildren(Worker))
        for worker in workers:
            worker.cancel()
        for worker in workers:
            worker.shut_down()
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.session.store.close()

    def _mark_bands_by(self, model: Model) -> None:
        """Pages are marked by the default model from the first, and need no drawing again."""
        self.display.mark_by(None if self.detections.choice == Choice.shipped() else model.overlays)

    def _reveal_candidate(self) -> None:
        if row := self.queue.current_row:
            self.display.reveal(row.channels)

    def _stay_on_page(self) -> None:
        """Keys act where the viewport is, so it must not run on from a page that cannot turn."""
        self.viewport.play(False)
        if page := self.display.page:
            self.viewport.go_to(page.span.start_s)

    def _remember_file(self) -> None:
        if opened := self.session.opened:
            self.preferences.change(
                recent=with_latest(self.preferences.now.recent, opened.selection)
            )
