"""Giving keys to an annotator's own labels."""

import re
from collections.abc import Callable, Mapping

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QFormLayout,
    QLineEdit,
    QTreeWidgetItem,
    QWidget,
)

from ictoscope.errors import IctoscopeError
from ictoscope.review.seizure_types import ILAE
from ictoscope.review.vocabulary.misfiled import names_a_seizure
from ictoscope.wording import listed
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.state.label_keys import Form, LabelKey, store_keys, stored_keys
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.lists import table
from ictoscope_app.views.widgets.plain_text import label

_FORMS = {
    Form.MOMENT: "A moment",
    Form.STRETCH: "A stretch, from start to end",
    Form.SEIZURE: "Seizure of this type, from start to end",
}
# Each set is named, since `~` gives wrong bits for Qt's flags on Windows.
_ALLOWED = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_RESERVED = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
_PASSED_ON = (
    Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape, Qt.Key.Key_Shift, Qt.Key.Key_Control,
    Qt.Key.Key_Alt, Qt.Key.Key_Meta, Qt.Key.Key_unknown,
)  # fmt: skip
_PLAIN_KEYS = (*"ABCDEFGHIJKLMNOPQRSTUVWXYZ", *(f"Ctrl+{digit}" for digit in "123456789"))


class _KeyField(QLineEdit):
    """Shows the last key that was pressed. Qt's own field would also swallow Return and Esc."""

    def __init__(self) -> None:
        super().__init__(placeholderText="Press it here", readOnly=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _PASSED_ON:
            event.ignore()
        else:
            modifiers = event.modifiers() & (_ALLOWED | _RESERVED)
            self.setText(QKeySequence(QKeyCombination(modifiers, Qt.Key(event.key()))).toString())


class LabelKeysDialog(Dialog):
    """Each change is kept at once. `taken` says what the window's other keys do."""

    def __init__(
        self, parent: QWidget, taken: Mapping[str, str], changed: Callable[[], object]
    ) -> None:
        self._keys, self._taken, self._changed = stored_keys(), taken, changed
        super().__init__(parent, "Keys for your labels", "Add", width=560)
        self.leave.setText("Close")
        self.label = QLineEdit(placeholderText="Such as chewing, spindle or absence", maxLength=60)
        self.form = QComboBox()
        for form, words in _FORMS.items():
            self.form.addItem(words, form.value)
        types = QCompleter(list(ILAE), self)
        types.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.form.currentIndexChanged.connect(
            lambda: self.label.setCompleter(types if self._form is Form.SEIZURE else None)  # type: ignore[arg-type]
        )
        self.key = _KeyField()
        self.free = label(faint=True, wrap=True)
        self.list = table("Your labels", {"Key": 70, "Label": 190, "Marks": 240})
        self.remove = self.button("&Remove", self._remove)
        words = (
            "A label’s key marks at the cursor. For a stretch or a seizure, press it at the start"
            " and again at the end."
        )
        fields = QFormLayout()
        for title, widget in (("&Marks", self.form), ("&Label", self.label), ("&Key", self.key)):
            fields.addRow(title, widget)
            widget.setAccessibleName(title[1:])
        fields.addRow("", self.free)
        self.column.addWidget(label(words, wrap=True))
        self.column.addWidget(self.list)
        self.column.addLayout(row_of(None, self.remove))
        self.column.addLayout(fields)
        self._fill()
        self.form.setFocus()

    @property
    def _form(self) -> Form:
        return Form(self.form.currentData())

    def accept(self) -> None:
        self.attempt(self._add)

    def _add(self) -> None:
        words, sequence = " ".join(self.label.text().split()), QKeySequence(self.key.text())
        if not words:
            self.label.setFocus()
            raise IctoscopeError("Enter a label.")
        if self._form is not Form.SEIZURE and names_a_seizure(words):
            self.form.setFocus()
            raise IctoscopeError(
                f"“{words}” names a seizure, and would not be counted as one. Under Marks, choose"
                " “Seizure of this type”."
            )
        if obstacle := self._obstacle(sequence):
            self.key.setFocus()
            raise IctoscopeError(obstacle)
        self._keep([*stored_keys(), LabelKey(sequence.toString(), words, self._form)])
        self.label.clear()
        self.key.clear()
        self.form.setFocus()

    def _obstacle(self, sequence: QKeySequence) -> str:
        if sequence.isEmpty():
            return "Press the key that this label is to have."
        key, shown = sequence.toString(), _shown(sequence.toString())
        if what := self._in_use().get(key):
            return f"{shown} is taken by “{what}”. Press another key."
        pressed = sequence[0]  # type: ignore[index]
        bare = QKeySequence(pressed.key()).toString()
        if pressed.keyboardModifiers() & _RESERVED or not re.fullmatch(r"\w|F\d+", bare):
            return (
                f"{shown} is needed for the menus or for moving about. Press a letter, a digit or"
                " an F key, alone or with Shift or Ctrl."
            )
        return ""

    def _in_use(self) -> dict[str, str]:
        return {**{each.key: each.label for each in self._keys}, **self._taken}

    def _remove(self) -> None:
        gone = self._keys[self.list.currentIndex().row()]
        self._keep([each for each in stored_keys() if each != gone])

    def _keep(self, keys: list[LabelKey]) -> None:
        store_keys(keys)
        self._keys = keys
        self._changed()
        self._fill()

    def _fill(self) -> None:
        self.list.clear()
        for each in self._keys:
            item = QTreeWidgetItem(self.list, [_shown(each.key), each.label, _FORMS[each.form]])
            self.list.setCurrentItem(item)
        self.remove.setEnabled(bool(self._keys))
        free = [_shown(key) for key in _PLAIN_KEYS if key not in self._in_use()]
        self.free.setText(f"Free: {listed(free, 14)}" if free else "")


def _shown(key: str) -> str:
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)
