"""Every key and gesture, read from the menus themselves."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QTreeWidget, QTreeWidgetItem

from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.lists import set_bold

_MOUSE = (
    ("Move along", "Drag, or the wheel"),
    ("Turn pages", "Shift+wheel"),
    ("Longer or shorter page", "Ctrl+wheel"),
    ("Mark a seizure", "Shift+drag"),
    ("Measure", "Ctrl+drag"),
    ("Select several marks", "Ctrl+click"),
    ("Hide a channel, or mark it bad", "Right-click"),
    ("Zoom the trends; move along them", "The wheel; drag"),
    ("Zoom an inspector’s plot; show all of it", "The wheel; double-click"),
)


class ShortcutsDialog(Dialog):
    def __init__(self, window: QMainWindow) -> None:
        super().__init__(window, "Keys", width=520)
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName("Keys")
        self.tree.setMinimumHeight(500)
        # Not `QAction.menu`: with PySide 6.8, the menus would be lost along with these entries.
        menus = map(QMenu.menuInAction, window.menuBar().actions())
        groups = [(m.title().replace("&", ""), _keys(m)) for m in menus if m]
        for title, rows in [*groups, ("Mouse", list(_MOUSE))]:
            if rows:
                group = QTreeWidgetItem(self.tree, [title])
                set_bold(group, True)
                group.addChildren([QTreeWidgetItem(row) for row in rows])
        self.tree.expandAll()
        self.tree.resizeColumnToContents(0)
        self.column.addWidget(self.tree)


def _keys(menu: QMenu) -> list[tuple[str, str]]:
    native = QKeySequence.SequenceFormat.NativeText
    rows = []
    for action in menu.actions():
        if inner := QMenu.menuInAction(action):
            rows += _keys(inner)
        elif keys := action.shortcuts():
            rows.append((action.iconText(), "  or  ".join(key.toString(native) for key in keys)))
    return rows
