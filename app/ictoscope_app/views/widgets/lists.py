"""What Qt's lists and tables need everywhere."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

Index = QModelIndex | QPersistentModelIndex
TICKS = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


def table(name: str, columns: Mapping[str, int]) -> QTreeWidget:
    """A list with columns, given as titles and their widths."""
    widget = QTreeWidget()
    widget.setAccessibleName(name)
    widget.setRootIsDecorated(False)
    widget.setHeaderLabels(list(columns))
    for column, width in enumerate(columns.values()):
        widget.setColumnWidth(column, width)
    return widget


def set_bold(item: QTreeWidgetItem, bold: bool, column: int = 0) -> None:
    font = item.font(column)
    font.setBold(bold)
    item.setFont(column, font)
