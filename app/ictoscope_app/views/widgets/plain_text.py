"""Widgets that show text as text. Left alone, Qt takes markup in a label or a tooltip for HTML."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QPlainTextEdit


def label(text: str = "", *, wrap: bool = False, faint: bool = False, bold: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        font = widget.font()
        font.setBold(True)
        widget.setFont(font)
    return widget


def text_box(name: str, lines: int) -> QPlainTextEdit:
    """Text to read, which scrolls if it has more than so many lines."""
    box = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    box.setAccessibleName(name)
    box.setFixedHeight(lines * box.fontMetrics().lineSpacing() + 12)
    return box


def tooltip(text: str) -> str:
    return f"<p style='white-space: pre-wrap'>{escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """In a menu or on a button, an ampersand would mark a shortcut."""
    return " ".join(text.split()).replace("&", "&&")
