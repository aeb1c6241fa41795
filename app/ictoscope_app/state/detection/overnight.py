"""The overnight queue: a folder's recordings, and what has been found in each."""

import threading
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.folders import list_folder
from ictoscope_app.jobs.overnight import Row, work_through
from ictoscope_app.jobs.worker import Worker
from ictoscope_app.state.detection.detections import Detections
from ictoscope_app.state.detection.patient import PatientState
from ictoscope_app.state.session import Session


class Overnight(QObject):
    """It gives way to the detection of the recording that is open."""

    reset = Signal()
    row_changed = Signal(object)

    def __init__(
        self, parent: QObject, session: Session, detections: Detections, patient: PatientState
    ) -> None:
        super().__init__(parent)
        self._session, self._patient = session, patient
        self.worker = Worker(self, "overnight")
        self.folder = Path()
        self.rows: dict[Path, Row] = {}
        self._way_is_clear = threading.Event()
        self._way_is_clear.set()
        detections.worker.busy_changed.connect(self._give_way)

    def queue(self, folder: Path) -> None:
        """What the cache holds already is listed in a moment, and not analysed again."""
        self.worker.submit(lambda _: (folder, _recordings(folder)), self._listed)

    def resume(self) -> None:
        """Go on with those that wait, and try those that failed again."""
        left = sorted(self.rows.values(), key=lambda row: bool(row.error))
        paths = [row.path for row in left if row.candidates is None]
        store, general = self._session.store, self._patient.general.load
        self.worker.submit(
            lambda job: work_through(job, paths, store, general, self._way_is_clear, self._take)
        )

    def _listed(self, listing: tuple[Path, list[Path]]) -> None:
        self.folder, paths = listing
        self.rows = {path: Row(path) for path in paths}
        self.reset.emit()
        self.resume()

    def _take(self, row: Row) -> None:
        self.rows[row.path] = row
        self.row_changed.emit(row)

    def _give_way(self, busy: bool) -> None:
        self._way_is_clear.clear() if busy else self._way_is_clear.set()


def _recordings(folder: Path) -> list[Path]:
    """Those that cannot be read are listed too, so that each gets a row that says why."""
    listing = list_folder(folder)
    if not (paths := [*listing.recordings, *listing.unsupported, *listing.unentered]):
        raise RecordingError(f"There is no recording in {folder}.")
    return paths
