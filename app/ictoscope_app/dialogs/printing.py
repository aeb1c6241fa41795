"""Choosing a printer."""

from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QAbstractPrintDialog, QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QDialog, QWidget

from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.report.letterhead import PAPERS_MM
from ictoscope_app.views.widgets.plain_text import label


def has_printer() -> bool:
    """With none, the dialog of Windows or macOS would not even open."""
    return bool(QPrinterInfo.availablePrinterNames())


class NoPrinterDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Print", "Save as PDF…")
        words = "No printer is set up on this computer. A PDF can be printed elsewhere."
        self.column.addWidget(label(words, wrap=True))


class PrintDialog(QPrintDialog):
    """`chosen` outlives the dialog, and counts from the paper's corner so that sizes are true."""

    def __init__(self, parent: QWidget, paper: str, *, landscape: bool = False) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(QPageSize.PageSizeId[paper]))
        printer.setFullPage(True)
        printer.setDocName("EEG")
        if landscape:
            printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        super().__init__(printer, parent)
        self.chosen = printer
        self.setOption(QAbstractPrintDialog.PrintDialogOption.PrintPageRange, False)

    def open(self) -> None:  # type: ignore[override]
        """PySide hides the form that takes no arguments."""
        QDialog.open(self)

    def paper(self, otherwise: str) -> str:
        """The paper that was chosen here, if it is one that pages are laid out for."""
        name = self.chosen.pageLayout().pageSize().id().name
        return name if name in PAPERS_MM else otherwise
