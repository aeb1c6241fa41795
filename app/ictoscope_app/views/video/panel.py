"""The video with its buttons: above the side panel, or in a window of its own."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QCloseEvent, QHideEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ictoscope.recording.clock import clock_text
from ictoscope_app.state.preferences import as_state, as_text
from ictoscope_app.state.workbench import Workbench
from ictoscope_app.views.style import icon
from ictoscope_app.views.video.screen import VideoScreen
from ictoscope_app.views.widgets.plain_text import label, tooltip

_APART = Qt.WindowType.Tool | Qt.WindowType.WindowDoesNotAcceptFocus
_TIPS = {"play": "Play or pause  (Space)", "more": "The Video menu"}


class VideoPanel(QWidget):
    """Nothing in it takes the keys from the traces; the Video menu has all that it does."""

    def __init__(self, bench: Workbench, dock: QSplitter, *pointed_in: QWidget) -> None:
        super().__init__(windowTitle="Video – Ictoscope")
        self._bench, self._dock = bench, dock
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.screen_view, self.caption, self.remark = VideoScreen(bench), label(), label(faint=True)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.speed = QComboBox()
        self.speed.setToolTip("Speed  ([ and ])")
        self.speed.setAccessibleName("Speed")
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.speed.activated.connect(lambda at: bench.viewport.set_speed(bench.viewport.speeds[at]))
        self.buttons: dict[str, QToolButton] = {}
        self._row = QHBoxLayout()
        self._row.setContentsMargins(4, 0, 2, 0)
        self._row.setSpacing(1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 2)
        column.setSpacing(2)
        column.addWidget(self.screen_view, 1)
        column.addLayout(self._row)
        column.addWidget(self.remark)
        self.remark.setIndent(6)
        self._put_back()
        self.hide()
        for widget in pointed_in:
            widget.installEventFilter(self)
        self.screen_view.double_clicked.connect(self._enlarge)
        bench.videos.changed.connect(self._place)
        bench.preferences.changed.connect(self._preferences_changed)
        bench.video_picture.changed.connect(self._describe)
        for signal in (
            bench.theme_changed,
            bench.viewport.playing_changed,
            bench.viewport.speed_changed,
            bench.preferences.changed,
        ):
            signal.connect(self._dress)

    def add_buttons(self, actions: dict[str, QAction], menu: QMenu) -> None:
        for name in ("frame_back", "play", "frame_on", "sound", "more"):
            button = self.buttons[name] = QToolButton(autoRaise=True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setAutoRepeat(name.startswith("frame"))
            if name != "more":
                button.clicked.connect(actions[name].trigger)
            button.setToolTip(_TIPS.get(name) or actions[name].toolTip())
            button.setAccessibleName(button.toolTip().partition("  ")[0])
            if name == "sound":
                self._row.addWidget(self.speed)
                self._row.addSpacing(6)
                self._row.addWidget(self.caption, 1)
            self._row.addWidget(button)
        more = self.buttons["more"]
        more.clicked.connect(lambda: menu.popup(more.mapToGlobal(more.rect().bottomLeft())))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The mouse scrubs. On its way to a button it must not lose the reader's place."""
        if event.type() is QEvent.Type.MouseButtonRelease:
            self._bench.viewport.keep_cursor()
        elif event.type() is QEvent.Type.Leave and self._bench.video_transport.active:
            self._bench.viewport.return_cursor()
        return False

    def closeEvent(self, event: QCloseEvent) -> None:
        if event.spontaneous():
            self._bench.preferences.change(video_apart=False)
            event.ignore()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.isWindow():
            geometry = as_text(self.saveGeometry())
            self._bench.preferences.change(video_geometry=geometry)

    def _preferences_changed(self, names: frozenset[str]) -> None:
        if "video_apart" in names:
            self._place()

    def _place(self) -> None:
        shown, apart = self._bench.videos.shown, self._bench.preferences.now.video_apart
        if shown == self.isHidden() or (shown and apart != self.isWindow()):
            self.hide()
            if shown and apart and not self.isWindow():
                self._set_apart()
            elif shown and not apart and self.isWindow():
                self._put_back()
            self.setVisible(shown)
            self._dress()

    def _set_apart(self) -> None:
        main = self._dock.window()
        self.setParent(main, _APART)
        stored = as_state(self._bench.preferences.now.video_geometry)
        if not self.restoreGeometry(stored):
            others = [s for s in main.screen().virtualSiblings() if s is not main.screen()]
            room = (others[0] if others else main.screen()).availableGeometry()
            self.resize(room.size() * (0.8 if others else 0.45))
            self.move(room.center() - self.rect().center())

    def _put_back(self) -> None:
        self.setWindowState(Qt.WindowState.WindowNoState)
        self.setParent(None, Qt.WindowType.Widget)
        self._dock.insertWidget(0, self)
        self._dock.setStretchFactor(1, 1)

    def _enlarge(self) -> None:
        if self.isWindow():
            self.setWindowState(self.windowState() ^ Qt.WindowState.WindowMaximized)
        else:
            self._bench.preferences.change(video_apart=True)

    def _dress(self) -> None:
        if self.isHidden():
            return
        viewport, sound = self._bench.viewport, self._bench.preferences.now.video_sound
        names = {"play": "pause" if viewport.playing else "play"}
        names["sound"] = "sound" if sound else "silence"
        for name, button in self.buttons.items():
            button.setIcon(icon(names.get(name, name), self._bench.theme))
        self.speed.clear()
        self.speed.addItems([f"{speed:g}×" for speed in viewport.speeds])
        self.speed.setCurrentText(f"{viewport.play_speed:g}×")
        self._describe()

    def _describe(self) -> None:
        if self.isHidden():
            return
        bench, frame = self._bench, self.screen_view.frame
        state, recording, video = bench.video_picture, bench.session.recording, None
        for name, widget in [*self.buttons.items(), ("speed", self.speed)]:
            widget.setEnabled(name == "more" or bench.video_transport.active)
        if recording and frame and (video := state.video):
            self.caption.setText(clock_text(recording, video.start_s + frame.start_s, 2))
        else:
            self.caption.clear()
        self.caption.setToolTip(tooltip(video.file.path.name if video else ""))
        cameras, remarks = state.cameras, []
        if state.video in cameras and cameras[1:]:
            remarks.append(f"Camera {cameras.index(state.video) + 1} of {len(cameras)}")
        if state.no_speaker:
            remarks.append("No sound device was found")
        self.remark.setText("  ·  ".join(remarks))
        self.remark.setVisible(bool(remarks))
