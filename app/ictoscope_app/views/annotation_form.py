"""The details of the selected annotations. Each change is saved as it is made."""

from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QMenu, QPlainTextEdit, QPushButton, QWidget

from ictoscope.recording.clock import clock_text
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.review.annotation import KINDS, SEIZURE, Annotation, ClinicalSigns, OnsetType
from ictoscope.wording import counted, listed
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.plain_text import label, menu_text, tooltip


class _Choices(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel that strays from the traces must not turn a seizure into a spike."""
        event.ignore()


class AnnotationForm(QWidget):
    chosen = Signal()  # the next key is meant for the traces, and is no part of a kind's name

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.times = label(wrap=True, faint=True)
        self.kind = _Choices(editable=True)
        self.kind.setAccessibleName("Kind")
        self.kind.setToolTip("Choose, or type your own")
        self.kind.addItems(KINDS)
        self.kind.textActivated.connect(self._set_kind)
        self.kind.textActivated.connect(self.chosen)
        if editor := self.kind.lineEdit():
            editor.editingFinished.connect(lambda: self._set_kind(self.kind.currentText()))
        self.onset = self._choice("onset_type", list(OnsetType))
        self.signs = self._choice("clinical_signs", list(ClinicalSigns))
        self.channels = QPushButton()
        self.channels.setAccessibleName("Channels")
        self.channels.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.channels.setMenu(menu := QMenu(self))
        menu.aboutToShow.connect(self._list_channels)
        self.note = QPlainTextEdit(tabChangesFocus=True)
        self.note.setAccessibleName("Note")
        self.note.setMaximumHeight(52)
        self.note.textChanged.connect(self._typed)
        self._pause = QTimer(self, singleShot=True, interval=700)
        self._pause.timeout.connect(self._save_note)

        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._form.addRow(self.times)
        rows = (self.kind, self.onset, self.signs, self.channels, self.note)
        for title, widget in zip(
            ("Kind", "Onset", "Clinical signs", "Channels", "Note"), rows, strict=True
        ):
            self._form.addRow(title, widget)
        bench.annotations.finishing.connect(self._save_note)
        bench.annotations.selection_changed.connect(self._show)
        bench.annotations.changed.connect(self._show)
        self._show()

    def _choice(self, field: str, values: list[str]) -> QComboBox:
        box = _Choices()
        box.setAccessibleName((what := field.replace("_", " ")).capitalize())
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        box.addItems(values)
        box.textActivated.connect(lambda text: self._change(what, **{field: text}))
        return box

    def _change(self, what: str, **values: Any) -> None:
        self._save_note()
        self._bench.marking.change(self._bench.annotations.selected, f"change {what}", **values)
        self._show()

    def _set_kind(self, text: str) -> None:
        if kind := " ".join(text.split()):
            self._change("kind", kind=kind.lower() if kind.lower() in KINDS else kind)

    def _typed(self) -> None:
        if selected := self._bench.annotations.selected:
            self._bench.annotations.typing_for = selected[0].id
            self._bench.annotations.saving.emit()
            self._pause.start()

    def _save_note(self) -> None:
        self._pause.stop()
        annotations = self._bench.annotations
        mark = annotations.with_unsaved_note
        if mark and self._bench.marking.change([mark], "change note", note=self.note.toPlainText()):
            annotations.typing_for = None

    def _list_channels(self) -> None:
        menu, marks = self.channels.menu(), self._bench.annotations.selected
        menu.clear()
        chosen = marks[0].channels if marks else ()
        menu.addAction("Not specified", lambda: self._change("channels", channels=()))
        shown = (
            row.derivation.name for row in self._bench.display.all_rows if row.derivation.terms
        )
        for name in dict.fromkeys([*shown, *chosen]):
            others = tuple(each for each in chosen if each != name)
            toggled = others if name in chosen else (*chosen, name)
            action = menu.addAction(menu_text(self._spelt(name)))
            action.setCheckable(True)
            action.setChecked(name in chosen)
            action.triggered.connect(
                lambda _=False, c=toggled: self._change("channels", channels=c)
            )

    def _spelt(self, name: str) -> str:
        recording = self._bench.session.recording
        return as_the_file_spells(name, recording.channels) if recording else name

    def _show(self) -> None:
        marks = self._bench.annotations.selected
        seizures = all(mark.kind == SEIZURE for mark in marks)
        for widget, wanted in (
            (self.kind, True),
            (self.onset, seizures),
            (self.signs, seizures),
            (self.channels, True),
            (self.note, len(marks) == 1),
        ):
            self._form.setRowVisible(widget, bool(marks) and wanted)
        self.times.setText(self._heading(marks))
        self.times.setToolTip(tooltip(_history(marks[0])) if len(marks) == 1 else "")
        if not marks:
            return
        self.kind.setEditText(_shared(marks, "kind") or "")
        self.onset.setCurrentIndex(self.onset.findText(_shared(marks, "onset_type") or ""))
        self.signs.setCurrentIndex(self.signs.findText(_shared(marks, "clinical_signs") or ""))
        names = [self._spelt(name) for name in _shared(marks, "channels") or ()]
        self.channels.setText(menu_text(listed(names, 2)[:24]) or "Not specified")
        annotations = self._bench.annotations
        if annotations.typing_for != marks[0].id and self.note.toPlainText() != marks[0].note:
            annotations.typing_for = None
            with QSignalBlocker(self.note):
                self.note.setPlainText(marks[0].note)

    def _heading(self, marks: list[Annotation]) -> str:
        recording = self._bench.session.recording
        if not (marks and recording):
            return "To mark a seizure, Shift+drag on the traces, or press S and E at its two ends."
        if marks[1:]:
            return f"{counted(len(marks), 'mark')} selected"
        times = dict.fromkeys(
            clock_text(recording, t, 2) for t in (marks[0].start_s, marks[0].end_s)
        )
        return " to ".join(times) + (f", by {marks[0].rater}" if marks[0].rater else "")


def _shared(marks: list[Annotation], field: str) -> Any:
    values = {getattr(mark, field) for mark in marks}
    return values.pop() if len(values) == 1 else None


def _history(mark: Annotation) -> str:
    lines = (
        f"{e.time.astimezone():%Y-%m-%d %H:%M}  {e.rater}: {e.action}" for e in mark.history[-12:]
    )
    return "\n".join(lines)
