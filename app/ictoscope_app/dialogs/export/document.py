"""What the report and the summary share: a preview, the letterhead, saving and printing."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ictoscope.exchange.clips import check_not_source
from ictoscope.reporting.event_table import write_events
from ictoscope.reporting.outgoing import Form, outgoing_text
from ictoscope.reporting.patient_summary import Summary
from ictoscope_app.dialogs.export.outgoing_text import OutgoingText
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.dialogs.printing import NoPrinterDialog, PrintDialog, has_printer
from ictoscope_app.dialogs.working import WorkingDialog
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.report.devices import image_of, paint_leaves
from ictoscope_app.report.document import Document
from ictoscope_app.report.letterhead import PAPERS_MM, Letterhead, read_logo
from ictoscope_app.report.options import Options
from ictoscope_app.report.pages import lay_out
from ictoscope_app.report.writing import font_notices, write_document
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label

Compose = Callable[[Options], Document]  # it runs in a worker, so it holds no widget

_KINDS = [("PDF", [".pdf"]), ("One HTML file", [".html"]), ("The events, as CSV", [".csv"])]
_LOGOS = [("Pictures", [".png", ".jpg", ".jpeg", ".svg"])]
_SIDE_PX = 330


class DocumentDialog(WorkingDialog):
    """A subclass fills `side`, gathers its facts with `previewer`, and then calls `ready`."""

    form: Form

    def __init__(
        self, parent: QWidget, bench: Workbench, title: str, workers: tuple[Worker, Worker]
    ) -> None:
        super().__init__(parent, bench, title, "Save…", workers[0])
        self.setMinimumWidth(2 * _SIDE_PX + 60)
        self.previewer = workers[1]
        self._compose: Compose | None = None
        self._summary: Summary | None = None
        self._stem, self._page, self._pages = "", 0, 0
        self._remembered = Letterhead.remembered()
        self._logo = self._remembered.logo
        self._soon = QTimer(self, singleShot=True, interval=400)
        self._soon.timeout.connect(self.refresh)

        self.side, self.outgoing = QVBoxLayout(), OutgoingText("This free text may go out")
        both = QHBoxLayout()
        both.addWidget(self._settings())
        both.addLayout(self._preview(), 1)
        self.column.addLayout(both, 1)
        self.print_button = self.button("&Print…", self._print)
        self.buttons.addButton(self.print_button, QDialogButtonBox.ButtonRole.ActionRole)
        self.leave.setText("Close")
        self.previewer.failed.connect(self.complain)
        self.previewer.progressed.connect(self._gathering)
        self.finished.connect(self._close)
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * 0.92)
        self.show_state()

    def options(self) -> Options:
        letterhead = Letterhead(
            self.institution.text().strip(), self._logo, self.paper.currentText()
        )
        return Options(letterhead, self.bench.annotations.rater, self.anonymous.isChecked())

    def ready(self, compose: Compose, summary: Summary, stem: str) -> None:
        self._compose, self._summary, self._stem = compose, summary, stem
        self.refresh()

    def changed(self) -> None:
        self._soon.start()

    def refresh(self) -> None:
        self._soon.stop()
        self.show_state()
        compose, summary = self._compose, self._summary
        if not (compose and summary):
            return
        options, wanted, ratio = self.options(), self._page, self.devicePixelRatioF()
        width = (self._scroll.width() - 40) * ratio
        forms: list[Form] = [self.form, "table"]  # which one is chosen only when it is saved

        def render(_: Job) -> tuple[QImage, int, int, list[str], list[str]]:
            document = compose(options)
            leaves = lay_out(document)
            page = min(wanted, len(leaves) - 1)
            image = image_of(leaves[page], max(width, 200) / leaves[page].size.width())
            image.setDevicePixelRatio(ratio)
            texts = outgoing_text(summary, forms, options.texts) if options.anonymous else []
            return image, page, len(leaves), font_notices(document), texts

        self.previewer.submit(render, lambda result: self._show(*result))

    def show_state(self) -> None:
        super().show_state()
        for button in (self.go, self.print_button):
            button.setEnabled(self._compose is not None and not self.worker.busy)
        self.back.setEnabled(self._page > 0)
        self.on.setEnabled(self._page < self._pages - 1)
        self.no_logo.setEnabled(bool(self._logo))

    def accept(self) -> None:
        name = self.windowTitle().lower().replace(" ", "_")
        name = name if self.anonymous.isChecked() or not self._stem else f"{self._stem}_{name}"
        chooser = FileChooser(self, "Save as", _KINDS, self.folder, name)
        self.ask(chooser, lambda: self._save(chooser.path))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.changed()

    def _settings(self) -> QWidget:
        self.institution = QLineEdit(self._remembered.institution, placeholderText="Institution")
        self.institution.setAccessibleName("Institution")
        self.paper = QComboBox()
        self.paper.setAccessibleName("Paper")
        self.paper.addItems(list(PAPERS_MM))
        self.paper.setCurrentText(self._remembered.paper)
        self.anonymous = QCheckBox("&Leave out what identifies the patient")
        self.logo = self.button("Lo&go…", self._choose_logo)
        self.no_logo = self.button("No logo", lambda: self._set_logo(b""))
        self.anonymous.toggled.connect(self.outgoing.setVisible)
        self.anonymous.toggled.connect(self.outgoing.wait)
        self.anonymous.toggled.connect(self.refresh)
        for signal in (self.institution.textChanged, self.paper.currentTextChanged):
            signal.connect(self.changed)
        holder = QWidget()
        holder.setFixedWidth(_SIDE_PX)
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 8, 0)
        column.addLayout(self.side, 1)
        column.addWidget(self.institution)
        column.addLayout(row_of(self.logo, self.no_logo, None, self.paper))
        column.addWidget(self.anonymous)
        return holder

    def _preview(self) -> QVBoxLayout:
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.picture.setMargin(8)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("Preview")
        self._scroll.setBackgroundRole(QPalette.ColorRole.Mid)
        self._scroll.setWidget(self.picture)
        self.place = label("Analysing…")
        self.back = self.button("Pre&vious page", lambda: self._turn(-1))
        self.on = self.button("&Next page", lambda: self._turn(1))
        column = QVBoxLayout()
        column.addWidget(self.outgoing)
        column.addWidget(self._scroll, 1)
        column.addLayout(row_of(self.back, None, self.place, None, self.on))
        return column

    def _gathering(self, percent: int) -> None:
        self.place.setText(f"Analysing {percent} %")

    def _show(
        self, image: QImage, page: int, pages: int, notices: list[str], texts: list[str]
    ) -> None:
        self._page, self._pages = page, pages
        if self.anonymous.isChecked():
            self.outgoing.show_texts(texts)
        self.picture.setPixmap(QPixmap.fromImage(image))
        self.place.setText(f"Page {page + 1} of {pages}")
        if notices:
            self.complain(" ".join(notices))
        self.show_state()

    def _turn(self, by: int) -> None:
        self._page = min(max(self._page + by, 0), self._pages - 1)
        self._scroll.verticalScrollBar().setValue(0)
        self.refresh()

    def _choose_logo(self) -> None:
        chooser = FileChooser(self, "Choose a logo", _LOGOS, None)
        self.ask(chooser, lambda: self._set_logo(read_logo(chooser.path)))

    def _set_logo(self, logo: bytes) -> None:
        self._logo = logo
        self.refresh()

    def _save(self, path: Path) -> None:
        compose, summary, options = self._compose, self._summary, self.options()
        assert compose
        assert summary
        for facts in summary.recordings:
            check_not_source(path, facts.recording)

        def write(job: Job) -> str:
            notices = []
            if path.suffix.lower() == ".csv":
                write_events(path, summary, anonymous=options.anonymous)
            else:
                notices = write_document(compose(options), path, job.progress)
            if options.anonymous:
                notices += summary.anonymizer.name_notices(path.stem)
            return " ".join([f"{path.name} was saved.", *notices])

        self.work(write)

    def _print(self) -> None:
        if not has_printer():
            self.ask(NoPrinterDialog(self), self.accept)
            return
        compose, options = self._compose, self.options()
        assert compose
        dialog = PrintDialog(self, options.letterhead.paper)

        def send() -> None:
            printer = dialog.chosen
            paper = dialog.paper(options.letterhead.paper)
            fitted = replace(options, letterhead=replace(options.letterhead, paper=paper))

            def paint(job: Job) -> str:
                paint_leaves(printer, lay_out(compose(fitted)), job.progress)
                return "It was sent to the printer."

            self.work(paint)

        self.ask(dialog, send)

    def _close(self) -> None:
        self._soon.stop()
        self._compose = None
        self.previewer.cancel()
        if (letterhead := self.options().letterhead) != self._remembered:
            with self.bench.messages.reporting():
                letterhead.remember()
