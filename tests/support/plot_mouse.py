"""The mouse on a pyqtgraph plot, at a point in the plot's own units."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

_BUTTON, _KEYS = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def point_at(view, plot, x, y):
    """Gives the pixel."""
    view.grab()  # plots take their places when they are painted
    place = view.mapFromScene(plot.vb.mapViewToScene(QPointF(x, y)))
    on_screen = view.viewport().mapToGlobal(place)
    event = QMouseEvent(QEvent.Type.MouseMove, place, on_screen, _BUTTON, _BUTTON, _KEYS)
    QApplication.sendEvent(view.viewport(), event)
    return place


def wheel_at(view, plot, x, y, notches):
    place = point_at(view, plot, x, y)
    on_screen, turn = view.viewport().mapToGlobal(place), QPoint(0, 120 * notches)
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(place, on_screen, QPoint(), turn, _BUTTON, _KEYS, phase, False)
    QApplication.sendEvent(view.viewport(), event)
