"""Retraining: choose, wait, compare, and adopt or not."""

from PySide6.QtWidgets import (
    QComboBox,
    QProgressBar,
    QRadioButton,
    QStackedWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ictoscope.detectors.registry import detector_names
from ictoscope.evaluation.retraining import Retrained
from ictoscope.review.stored_review import Review
from ictoscope.review.workspace import Entry, Patient
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.jobs.retraining import Lesson, Recipe, briefly, lessons_beside, retrain_patient
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.comparison.panel import ComparisonView
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import TICKS, table
from ictoscope_app.views.widgets.plain_text import label

_FOREST = Recipe("Random forest", "contrast", {"model": "forest"})
_LDA = Recipe("LDA", "contrast", {"model": "lda"})


class RetrainDialog(Dialog):
    def __init__(self, parent: QWidget, bench: Workbench, patient: Patient) -> None:
        super().__init__(parent, "Retrain", "Retrain", width=580)
        self._bench, self._patient = bench, patient
        self._workspace, key = bench.session.filed()
        self._worker = bench.patient.trainer
        self.retrained: Retrained | None = None

        bench.reading.save()
        self._entries = self._workspace.patients.recordings(patient.id)
        columns = {"Learn from": 270, "Seizures": 75, "Rejected": 75, "Read": 90}
        self.recordings = table("Recordings to learn from", columns)
        for entry in self._entries:
            self._list(entry, is_open=entry.key == key)
        self.beside = label(wrap=True)
        self.beside.hide()
        workspace, entries = self._workspace, self._entries
        bench.patient.clerk.submit(lambda job: lessons_beside(job, workspace, entries), self._note)
        self.finished.connect(bench.patient.clerk.cancel)

        self.forest = QRadioButton("Random forest: usually the better one")
        self.lda = QRadioButton("LDA: simpler, and quicker to train")
        self.other = QRadioButton("Advanced: a published detector")
        self.forest.setChecked(True)
        self.published = QComboBox()
        self.published.setAccessibleName("Published detector")
        self.published.addItems([name for name in detector_names() if name != _FOREST.detector])
        self.published.setEnabled(False)
        self.other.toggled.connect(self.published.setEnabled)

        self._choices, self.comparison = QWidget(), ComparisonView(bench.theme)
        column = QVBoxLayout(self._choices)
        column.setContentsMargins(0, 0, 0, 0)
        words = (
            "The model learns from confirmed seizures, rejected candidates, and the EEG between"
            " them, which is taken for background even where nobody has read it. Candidates that"
            " nobody has answered are left out."
        )
        for widget in (
            label(words, wrap=True),
            self.recordings,
            self.beside,
            self.forest,
            self.lda,
        ):
            column.addWidget(widget)
        column.addLayout(row_of(self.other, self.published, None))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._choices)
        self._pages.addWidget(self.comparison)
        self.bar = QProgressBar()
        self.column.addWidget(label(f"A model for {patient.name}", bold=True))
        self.column.addWidget(self._pages)
        self.column.addWidget(self.bar)

        self._worker.progressed.connect(self.bar.setValue)
        self._worker.busy_changed.connect(self._show_busy)
        self._worker.failed.connect(self.complain)
        self._show_busy(False)

    def accept(self) -> None:
        if self.retrained:
            super().accept()
        elif entries := self._ticked():
            self._start(entries)
        else:
            self.complain("Tick at least one recording.")

    def reject(self) -> None:
        if self._worker.busy:
            self._worker.cancel()
        else:
            super().reject()

    def check(self) -> None:
        """Keep the new model as the patient's next version, and put it in use."""
        assert self.retrained
        version = self._workspace.models.add(
            self._patient.id,
            self.retrained.model,
            rater=self._bench.annotations.rater,
            note=self._recipe().title,
            recordings=[entry.key for entry in self._ticked()],
        )
        self._bench.patient.adopt(version.number)

    def _list(self, entry: Entry, *, is_open: bool) -> None:
        done = self._workspace.progress(entry.key)
        name = entry.path.name if entry.path else "Unnamed"
        whole = Review.stored(self._workspace, entry.key).read_whole
        read = "Finished" if whole else f"{100 * done.seen_share:.0f} %"
        cells = [name, str(done.seizures), str(done.rejected), read]
        # A recording that nobody has reviewed may hold seizures, which would count as background.
        ticked = is_open or whole or done.seizures or done.rejected
        item = QTreeWidgetItem(self.recordings, cells)
        item.setCheckState(0, TICKS[bool(ticked)])

    def _note(self, lessons: dict[str, Lesson]) -> None:
        """Say what becomes of the files of labels that lie beside the recordings."""
        for row, entry in enumerate(self._entries):
            item, lesson = self.recordings.topLevelItem(row), lessons.get(entry.key)
            if item and lesson and lesson.from_file:
                item.setText(1, str(len(lesson.labelled.seizures)))
                item.setText(3, "From a file")
        self.beside.setText("\n".join(briefly([each.remark for each in lessons.values()])))
        self.beside.setVisible(bool(lessons))
        self.make_room()

    def _ticked(self) -> list[Entry]:
        items = (self.recordings.topLevelItem(row) for row in range(len(self._entries)))
        ticks = (item and item.checkState(0) == TICKS[True] for item in items)
        return [entry for entry, ticked in zip(self._entries, ticks, strict=True) if ticked]

    def _recipe(self) -> Recipe:
        if self.other.isChecked():
            name = self.published.currentText()
            return Recipe(name, name, {})
        return _LDA if self.lda.isChecked() else _FOREST

    def _start(self, entries: list[Entry]) -> None:
        workspace, old, recipe = self._workspace, self._bench.detections.choice.load, self._recipe()
        self.complain("")
        self.bar.setValue(0)
        self._worker.submit(
            lambda job: retrain_patient(job, workspace, entries, old, recipe), self._compare
        )

    def _show_busy(self, busy: bool) -> None:
        self.bar.setVisible(busy)
        self._choices.setEnabled(not busy)
        self.go.setEnabled(not busy)

    def _compare(self, retrained: Retrained) -> None:
        self.retrained, choice = retrained, self._bench.detections.choice
        keys = {entry.key for entry in self._ticked()}
        versions = (each for each in self._bench.patient.versions if each.number == choice.version)
        seen_before = any(keys & set(version.recordings) for version in versions)
        self.comparison.show_result(
            retrained, choice.title, self._recipe().title, old_has_seen=seen_before
        )
        self._pages.setCurrentWidget(self.comparison)
        self.make_room()
        self.go.setText("Use the new model")
        self.leave.setText("Keep the old one")
        # Return must not adopt a model that misses more.
        self.default = self.leave if retrained.lost else self.go
        self.default.setDefault(True)
        self.default.setFocus()
