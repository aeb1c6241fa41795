"""The status bar: work in progress, what is under the mouse, and whether all is saved."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.wording import counted
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.file_label import FileLabel
from ictoscope_app.views.widgets.plain_text import label, menu_text, tooltip


class StatusBar(QStatusBar):
    def __init__(
        self,
        bench: Workbench,
        *,
        cancel: QAction,
        notes: QAction,
        patient: QAction,
        rater: QAction,
        finished: QAction,
    ) -> None:
        super().__init__(sizeGripEnabled=False)
        self._bench = bench
        self.activity, self.readout, self.saved = label(), label(), label(faint=True)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setMaximumWidth(110)
        self.bar.setMaximumHeight(10)
        self.bar.setAccessibleName("Progress of detection")
        self.cancel, self.notes = _button(cancel), _button(notes)
        self.patient, self.rater = _button(patient), _button(rater)
        self.finished = _button(finished)
        self.cancel.setText("Cancel")
        self.setContentsMargins(6, 0, 8, 0)
        for widget in (self.activity, self.bar, self.cancel):
            self.addPermanentWidget(widget)
        self.addPermanentWidget(self.readout, 1)
        self.file = FileLabel(bench)
        self.addPermanentWidget(self.file)
        for widget in (self.notes, self.patient, self.rater, self.finished, self.saved):
            self.addPermanentWidget(widget)
        self._hint_timer = QTimer(self, singleShot=True, interval=5000)
        self._hint_timer.timeout.connect(self.readout.clear)

        bench.messages.hinted.connect(self._hint)
        bench.detections.worker.progressed.connect(self._progressed)
        bench.detections.worker.busy_changed.connect(lambda _: self._progressed(0))
        bench.annotations.saved.connect(self._show_saved)
        bench.annotations.saving.connect(lambda: self.saved.setText("Saving…"))
        bench.session.leaving.connect(lambda: self._hint(""))
        bench.session.replaced.connect(lambda: self._show_saved(bench.session.key is not None))
        for signal in (
            bench.session.opener.busy_changed,
            bench.session.notes_changed,
            bench.detections.scores_changed,
            bench.following.changed,
            bench.folder.finishes_changed,
            bench.patient.changed,
            bench.preferences.changed,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def point(self, text: str) -> None:
        if not self._hint_timer.isActive():
            self.readout.setText(text and f"   {text}")

    def _hint(self, text: str) -> None:
        self.readout.setText(f"   {text}")
        if text:
            self._hint_timer.start()
        else:
            self._hint_timer.stop()

    def _progressed(self, percent: int) -> None:
        self.bar.setValue(percent)
        self._refresh()

    def _show_saved(self, saved: bool) -> None:
        words = "All changes saved" if saved else "The last change was not saved"
        if saved and self._bench.annotations.drafts.waiting:
            words = "A note is not saved"
        session = self._bench.session
        self.saved.setText("" if not session.recording else words if session.key else "Cannot save")

    def _refresh(self) -> None:
        bench = self._bench
        session, busy, now = bench.session, bench.detections.worker.busy, bench.preferences.now
        activity = ""
        if session.opener.busy:
            activity = "Opening…"
        elif bench.following.on:
            activity = bench.following.status
        elif busy:
            activity = f"Detecting {self.bar.value()} %"
        elif session.recording and not bench.detections.complete:
            activity = "Detection is incomplete"
        self.activity.setText(activity)
        self.bar.setVisible(busy)
        self.cancel.setVisible(busy)
        self.notes.setVisible(bool(session.notes))
        files = "these files" if session.recording and session.recording.parts[1:] else "this file"
        notes = f"{counted(len(session.notes), 'note')} about {files}"
        in_doubt = bool(session.recording and doubt_about_sides(session.recording))
        self.notes.setText(f"⚠ {SIDES_IN_DOUBT if in_doubt else notes}")
        font = self.notes.font()
        font.setBold(in_doubt)
        self.notes.setFont(font)
        self.notes.setToolTip(tooltip("\n".join(session.notes)))
        patient = bench.patient.patient
        self.patient.setVisible(session.key is not None)
        self.patient.setText(menu_text(f"Patient: {patient.name[:30] if patient else 'not set'}"))
        self.finished.setVisible(session.key is not None)
        self.finished.setText("✓ Finished" if bench.folder.is_finished else "Not finished")
        self.rater.setText(
            menu_text(f"Rater: {now.rater_name[:30]}{' (blind)' if now.blind else ''}")
        )


def _button(action: QAction) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setToolTip(action.toolTip())
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(action.trigger)
    return button
