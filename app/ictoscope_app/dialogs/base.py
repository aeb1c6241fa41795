"""What our dialogs share."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QDialog,
    QDialogButtonBox,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ictoscope.errors import IctoscopeError
from ictoscope_app.views.style import outline_empty_boxes
from ictoscope_app.views.widgets.plain_text import label, menu_text

_FRAME_PX = 36  # a title bar and a border
_LEAST_LIST_PX = 60


class Dialog(QDialog):
    """A column of widgets over its buttons. If `check` raises, the dialog stays and says why."""

    def __init__(self, parent: QWidget, title: str, action: str = "", width: int = 380) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self.column = QVBoxLayout()
        self.problem = label(wrap=True, bold=True)
        self.problem.hide()
        self.buttons = QDialogButtonBox()
        self.go = QPushButton(menu_text(action))
        self.leave = self.buttons.addButton(
            "Cancel" if action else "Close", QDialogButtonBox.ButtonRole.RejectRole
        )
        if action:
            self.buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
        self.default = self.go if action else self.leave
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(16, 16, 16, 12)
        outer.setSpacing(10)
        outer.addLayout(self.column, 1)
        outer.addWidget(self.problem)
        self._outer = outer

    def setVisible(self, visible: bool) -> None:  # noqa: N802
        if visible and self.buttons.parent() is None:
            # The buttons join last, so that they come last in the order of the Tab key.
            self._outer.addWidget(self.buttons)
            for earlier, later in pairwise(_tab_stops(self._outer)):
                self.setTabOrder(earlier, later)
            self.default.setDefault(True)
            if self.isModal():  # the theme cannot change under it
                outline_empty_boxes(self)
        super().setVisible(visible)
        if visible:
            self.make_room()

    def make_room(self) -> None:
        """Qt stops at two thirds of the screen, and then lays wrapped text over its neighbours.

        On a low screen, such as a laptop's at 150 %, the lists give way to the buttons.
        """
        room = self.screen().availableGeometry()
        most_px = room.height() - _FRAME_PX
        if (excess_px := self._least_height() - most_px) > 0:
            for view in self.findChildren(QAbstractScrollArea):
                _give_way(view, excess_px)
            self._outer.activate()
        self.resize(self.width(), max(min(self.height(), most_px), self._least_height()))
        if (below := self.frameGeometry().bottom() - room.bottom()) > 0:
            self.move(self.x(), max(self.y() - below, room.top()))

    def check(self) -> None:
        """Raise an `IctoscopeError` if what has been entered will not do."""

    def button(self, text: str, run: Callable[[], object]) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.clicked.connect(lambda: self.attempt(run))
        return button

    def ask(self, other: QDialog, accepted: Callable[[], object]) -> None:
        """Open another dialog over this one, and call `accepted` if it is."""
        other.accepted.connect(lambda: self.attempt(accepted))
        other.finished.connect(other.deleteLater)
        other.open()

    def attempt(self, run: Callable[[], object]) -> bool:
        """Run something, and show the error if it raises one of ours."""
        self.complain("")
        try:
            run()
        except IctoscopeError as error:
            self.complain(str(error))
            return False
        return True

    def complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))

    def accept(self) -> None:
        if self.attempt(self.check):
            super().accept()

    def _least_height(self) -> int:
        wrapped_px = self._outer.totalMinimumHeightForWidth(self.width())  # -1 if nothing wraps
        return max(wrapped_px, self._outer.totalMinimumSize().height())


class Question(Dialog):
    """Asks before something that cannot be undone. The safe answer is the default."""

    def __init__(self, parent: QWidget, title: str, text: str, action: str) -> None:
        super().__init__(parent, title, action)
        self.column.addWidget(label(text, wrap=True))
        self.default = self.leave


def _give_way(view: QWidget, by_px: int) -> None:
    if view.minimumHeight() > _LEAST_LIST_PX:
        view.setMinimumHeight(max(view.minimumHeight() - by_px, _LEAST_LIST_PX))
        holder = view.parentWidget()
        while holder and not holder.isWindow():  # each would keep its old size until the next event
            holder.updateGeometry()
            holder = holder.parentWidget()


def _tab_stops(layout: QLayout | None) -> Iterator[QWidget]:
    """In the order in which they are laid out. Qt's own order is that in which they were made."""
    for item in filter(None, map(layout.itemAt, range(layout.count()))) if layout else ():
        widget = item.widget()
        if widget and not widget.layout() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        else:
            yield from _tab_stops(widget.layout() if widget else item.layout())
