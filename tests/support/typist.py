"""Works the window by keyboard alone: its menus, its dialogs and its file choosers."""

from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def in_menu(app, menu, entry):
    """Alt with the menu's letter, and then the entry's."""
    app.press(f"Alt+{menu}")
    app.wait(QApplication.activePopupWidget)
    QTest.keyClick(QApplication.activePopupWidget(), entry)


def answer(app, text):
    """Type over what the dialog on top proposes, and press Return."""
    dialog = app.dialog()
    app.press("Ctrl+A")
    app.type(str(text))
    if popup := QApplication.activePopupWidget():  # a file chooser's completions
        popup.hide()
    app.press("Return")
    app.wait(lambda: QApplication.activeModalWidget() is not dialog)
    app.settle()


def press_in(app, dialog, *keys):
    """In a dialog that is not modal."""
    for key in keys:
        app.activate(dialog)
        pressed = QKeySequence(key)[0]
        QTest.keyClick(QApplication.focusWidget(), pressed.key(), pressed.keyboardModifiers())
        app.settle()


def rows_of(tree):
    items = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    return [[item.text(column) for column in range(tree.columnCount())] for item in items]
