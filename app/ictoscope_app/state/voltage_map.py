"""The voltage map at the cursor. It is computed only while it is watched."""

from PySide6.QtCore import QObject, Signal

from ictoscope.findings.fields import VoltageMap, voltage_map
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.page import round_up
from ictoscope_app.jobs.worker import Worker, or_refusal
from ictoscope_app.state.page.display import Display
from ictoscope_app.state.page.viewport import Viewport
from ictoscope_app.state.preferences import Preferences
from ictoscope_app.state.session import Session

_SCALE_MM = 2.5  # a deflection of the traces, which the colours span at least


class MapState(QObject):
    """At most one of `map` and `refusal` is given."""

    changed = Signal()

    def __init__(
        self,
        parent: QObject,
        session: Session,
        viewport: Viewport,
        display: Display,
        preferences: Preferences,
    ) -> None:
        super().__init__(parent)
        self._session, self._viewport = session, viewport
        self._display, self._preferences = display, preferences
        self.worker = Worker(self, "map")
        self.map: VoltageMap | None = None
        self.refusal = ""
        self._watched = False
        session.leaving.connect(self._forget)
        self.worker.failed.connect(self._take)
        # Whatever changes the filters, the bad channels or the time also brings a new page.
        display.page_changed.connect(self._refresh)
        viewport.cursor_changed.connect(self._refresh)

    @property
    def limit(self) -> float:
        """The end of the colour scale. It follows the sensitivity, and widens to hold the map."""
        per_mm, found = self._preferences.now.uv_per_mm, self.map
        if found and not found.in_microvolts:
            eeg = (r for r in self._display.all_rows if r.derivation.kind is Kind.EEG)
            per_mm = next((abs(row.per_mm) for row in eeg if row.own_gain), per_mm)
        peak = max(map(abs, found.voltages.values())) if found else 0
        return round_up(max(_SCALE_MM * per_mm, peak))

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._viewport.watch_cursor(watched)
        if not watched:
            self._forget()

    def _forget(self) -> None:
        self.worker.cancel()
        self._take("")

    def _refresh(self) -> None:
        recording, page = self._session.recording, self._display.page
        if not (self._watched and recording and page):
            return
        time_s, filters, bad = self._viewport.cursor_s, page.filters, self._session.bad
        task = or_refusal(lambda _: voltage_map(recording, time_s, filters, bad))
        # If each move cancelled the last, a moving cursor would never get a map.
        self.worker.submit(task, self._take, interrupt=False)

    def _take(self, result: VoltageMap | str) -> None:
        self.map, self.refusal = (None, result) if isinstance(result, str) else (result, "")
        self.changed.emit()
