"""The main window: assembly only."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from ictoscope_app.commands import (
    annotate,
    edit,
    file,
    go,
    help,
    models,
    montage,
    review,
    video,
    view,
)
from ictoscope_app.commands.menus import Menus
from ictoscope_app.commands.toolbar import Toolbar
from ictoscope_app.state.preferences import as_state, as_text
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.banner import Banner
from ictoscope_app.views.reader import Reader
from ictoscope_app.views.start_page import StartPage
from ictoscope_app.views.status import StatusBar
from ictoscope_app.views.style import apply_theme, logo
from ictoscope_app.views.widgets.layouts import stacked

_ROOMY_PX = 1000  # on a lower screen the traces need all of it


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(logo())
        self.bench = bench = Workbench(self)
        apply_theme(bench.theme)
        self.reader = Reader(bench)
        self.menus = Menus(self, bench, self.reader)
        for commands in (file, edit, view, go, video, montage, review, models, help, annotate):
            commands.build(self.menus)
        actions = self.menus.actions

        self.toolbar = Toolbar(self.menus)
        self.addToolBar(self.toolbar)
        self.start_page = StartPage(
            bench,
            logo(),
            [actions["open"], actions["open_folder"], actions["demo"], actions["patients"]],
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.reader)
        centre = QWidget()
        self.banner = Banner(bench, centre)
        self.setCentralWidget(stacked(centre, self.banner, self._pages, stretched=1))
        self.status = StatusBar(
            bench,
            cancel=actions["cancel"],
            notes=actions["file_notes"],
            patient=actions["patient"],
            rater=actions["rater"],
            finished=actions["finished"],
        )
        self.setStatusBar(self.status)

        for pointed in (
            self.reader.traces.pointed,
            self.reader.lanes.pointed,
            self.reader.overview.pointed,
        ):
            pointed.connect(self.status.point)
        bench.session.replaced.connect(self._show_recording)
        bench.session.refiled.connect(self._show_title)
        bench.theme_changed.connect(lambda: apply_theme(bench.theme))
        self._restore_layout()
        self._show_recording()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if not video.take_dropped(self.menus, paths := list(map(Path, files))):
            self.bench.session.open_all(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.bench.annotations.may_leave():
            event.ignore()
            return
        self.bench.preferences.change(
            geometry=as_text(self.saveGeometry()),
            layout=as_text(self.reader.splitter.saveState()),
            trend_layout=as_text(self.reader.trend_splitter.saveState()),
        )
        self.hide()  # a worker may need a moment to reach its next check
        self.bench.shut_down()

    def _restore_layout(self) -> None:
        now = self.bench.preferences.now
        if not self.restoreGeometry(as_state(now.geometry)):
            room = self.screen().availableSize()
            self.resize(room * 0.92)
            if room.height() < _ROOMY_PX:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.reader.splitter.restoreState(as_state(now.layout))
        self.reader.trend_splitter.restoreState(as_state(now.trend_layout))

    def _show_title(self) -> None:
        recording = self.bench.session.recording
        self.setWindowTitle(f"{recording.name} – Ictoscope" if recording else "Ictoscope")

    def _show_recording(self) -> None:
        recording = self.bench.session.recording
        self._show_title()
        self.toolbar.setVisible(recording is not None)
        self._pages.setCurrentWidget(self.reader if recording else self.start_page)
        (self.reader.traces if recording else self.start_page.buttons[0]).setFocus()
