"""The File menu's reports, clips and pictures. What draws them is imported when it is needed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QMenu

from ictoscope.errors import IctoscopeError
from ictoscope_app.commands.menus import Menus
from ictoscope_app.commands.models import for_patient
from ictoscope_app.dialogs.files import FileChooser, Kinds
from ictoscope_app.jobs.worker import Job, Worker
from ictoscope_app.state.page_marks import marks_on

if TYPE_CHECKING:
    from ictoscope_app.report.sheet import EegPage

_PDF = ("PDF", [".pdf"])
_PICTURES = [("PNG", [".png"]), ("SVG", [".svg"]), _PDF]
_SETTINGS_PX = 76  # below a picture's lanes


def add_to(menu: QMenu, menus: Menus) -> None:
    exports, add = Exports(menus), partial(menus.add, menu)
    report = partial(menus.unblinded, exports.report)
    add("report", "&Report…", report, "Ctrl+Shift+R", tip="Write the report")
    add("summary", "Patient’s summar&y…", partial(menus.unblinded, exports.summary))
    add("export_eeg", "Export EE&G…", exports.clips, "Ctrl+Shift+E")
    menu.addSeparator()
    add("save_page", "&Save this page…", exports.save_page)
    add("copy_page", "Copy t&his page", exports.copy_page, "Ctrl+Shift+C")
    add("print_page", "Prin&t this page…", exports.print_page, "Ctrl+P")


class Exports(QObject):
    def __init__(self, menus: Menus) -> None:
        super().__init__(menus)
        self._menus, self._bench = menus, menus.bench
        # A dialog says itself what went wrong with its two.
        self._workers = Worker(menus.bench, "document"), Worker(menus.bench, "preview")
        self._painter = Worker(menus.bench, "picture")
        self._painter.failed.connect(menus.bench.messages.problem)

    def report(self) -> None:
        from ictoscope_app.dialogs.export.report import ReportDialog

        if recording := self._bench.session.recording:
            self._menus.show(
                ReportDialog(self._menus.window, self._bench, recording, self._workers)
            )

    def summary(self) -> None:
        from ictoscope_app.dialogs.export.summary import SummaryDialog

        for_patient(self._menus, partial(SummaryDialog, workers=self._workers))

    def clips(self) -> None:
        from ictoscope_app.dialogs.export.clips import ClipsDialog

        self._bench.annotations.finishing.emit()
        if recording := self._bench.session.recording:
            self._menus.show(ClipsDialog(self._menus.window, self._bench, recording, self._workers))

    def save_page(self, kinds: Kinds = _PICTURES) -> None:
        from ictoscope.exchange.clips import check_not_source
        from ictoscope_app.report.picture import write_page

        (page, height_px), patient = self._page(), self._patient
        chooser = FileChooser(
            self._menus.window, "Save this page", kinds, self._menus.folder, "eeg_page"
        )

        def save() -> None:
            check_not_source(path := chooser.path, page.recording)
            self._paint(
                lambda _: [f"{path.name} was saved.", *write_page(path, page, height_px, patient)]
            )

        self._menus.show(chooser, save)

    def copy_page(self) -> None:
        from ictoscope_app.report.picture import image

        def copy(picture: QImage) -> None:
            QGuiApplication.clipboard().setImage(picture)
            self._bench.messages.hint("The page is on the clipboard.")

        page, height_px = self._page()
        self._painter.submit(lambda _: image(page, height_px), copy, interrupt=False)

    def print_page(self) -> None:
        from ictoscope_app.dialogs.printing import NoPrinterDialog, PrintDialog, has_printer
        from ictoscope_app.report.devices import paint_leaves
        from ictoscope_app.report.letterhead import Letterhead
        from ictoscope_app.report.pages import lay_out
        from ictoscope_app.report.picture import on_paper

        if not has_printer():
            self._menus.show(NoPrinterDialog(self._menus.window), lambda: self.save_page([_PDF]))
            return
        (page, _), patient, usual = self._page(), self._patient, Letterhead.remembered().paper
        dialog = PrintDialog(self._menus.window, usual, landscape=True)

        def send() -> None:
            printer, letterhead = dialog.chosen, Letterhead(paper=dialog.paper(usual))

            def task(_: Job) -> list[str]:
                paint_leaves(printer, lay_out(on_paper(page, patient, letterhead)))
                return ["The page was sent to the printer."]

            self._paint(task)

        self._menus.show(dialog, send)

    @property
    def _patient(self) -> str:
        return self._bench.patient.patient.name if self._bench.patient.patient else ""

    def _paint(self, task: Callable[[Job], list[str]]) -> None:
        tell = self._bench.messages.tell
        self._painter.submit(task, lambda words: tell(" ".join(words)), interrupt=False)

    def _page(self) -> tuple["EegPage", float]:
        """What is on the screen, so nothing that blind mode hides; and its height on paper."""
        from ictoscope_app.report.document import PX_PER_MM
        from ictoscope_app.report.sheet import EegPage

        bench, reader = self._bench, self._menus.reader
        recording, shown, viewport = bench.session.recording, bench.display.page, bench.viewport
        if not (recording and shown and shown.rows):
            raise IctoscopeError("There is no EEG on the screen.")
        page = EegPage(
            recording,
            shown.span,
            shown.rows,
            bench.display.montage_name,
            shown.filters,
            shown.uv_per_mm,
            viewport.width_px / viewport.px_per_mm / shown.span.duration_s,
            [replace(mark, selected=False) for mark in marks_on(bench, shown.span)],
            reader.lanes.band_scores,
            bench.display.discriminants,
            bench.display.bands,
            bench.preferences.now.overlays,
        )
        height_px = reader.traces.height() / viewport.px_per_mm * PX_PER_MM
        return page, height_px + reader.lanes.height() + _SETTINGS_PX
