"""Widgets that show text as text. Left alone, Qt takes markup in a label or a tooltip for HTML."""

from collections.abc import Mapping
from html import escape

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QTreeWidget, QWidget

Index = QModelIndex | QPersistentModelIndex
TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


def label(text: str = "", *, wrap: bool = False, faint: bool = False, bold: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        font = widget.font()
        font.setBold(True)
        widget.setFont(font)
    return widget


def tooltip(text: str) -> str:
    return f"<p style='white-space: pre-wrap'>{escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """In a menu or on a button, an ampersand would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")


def row_of(*widgets: QWidget | None) -> QHBoxLayout:
    """Side by side; None is a stretch."""
    row = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            row.addStretch()
        else:
            row.addWidget(widget)
    return row


def table(name: str, columns: Mapping[str, int]) -> QTreeWidget:
    """A list with columns, given as titles and their widths."""
    widget = QTreeWidget()
    widget.setAccessibleName(name)
    widget.setRootIsDecorated(False)
    widget.setHeaderLabels(list(columns))
    for column, width in enumerate(columns.values()):
        widget.setColumnWidth(column, width)
    return widget
