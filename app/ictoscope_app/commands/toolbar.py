"""The toolbar: the settings that a reader changes all the time."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from ictoscope.recording.electrodes import Kind
from ictoscope_app.commands.menus import Menus, Option
from ictoscope_app.drawing.theme import faded
from ictoscope_app.state import preferences as offered
from ictoscope_app.views.style import icon

_ICONS = ("open", "play", "move", "mark", "ruler", "retrain", "report")


class Toolbar(QToolBar):
    def __init__(self, menus: Menus) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(18, 18))
        self._menus, self._bench = menus, menus.bench
        self._options: dict[QComboBox, Callable[[], Sequence[Option]]] = {}
        self.toggleViewAction().setVisible(False)
        self._button("open")
        self.addSeparator()
        self.montage = self._box("Montage", self._montages, letters=15)
        self.gain = self._box("Sensitivity  (Up, Down; F fits it to the page)", self._gains)
        self.timebase = self._box("Paper speed, or length of a page  (+, −)", self._timebases)
        self.low = self._filter_box("Low-frequency filter", "low_hz", "LF", offered.LOW_FILTERS_HZ)
        self.high = self._filter_box(
            "High-frequency filter", "high_hz", "HF", offered.HIGH_FILTERS_HZ
        )
        self.notch = self._filter_box("Mains filter", "notch_hz", "Notch", offered.NOTCHES_HZ)
        self.addSeparator()
        for name in ("play", "move", "mark", "ruler"):
            self._button(name)
        self._button("follow", titled=True)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self.model = self._box("The model that proposes candidates", self._models, letters=16)
        self._button("retrain", titled=True)
        self._button("report", titled=True)

        bench = self._bench
        for signal in (
            bench.preferences.changed,
            bench.display.rows_changed,
            bench.patient.changed,
            bench.detections.choice_changed,
        ):
            signal.connect(self._refresh)
        bench.theme_changed.connect(self._paint_buttons)
        self._refresh()
        self._paint_buttons()

    def _button(self, name: str, *, titled: bool = False) -> None:
        self.addAction(action := self._menus.actions[name])
        action.setIconVisibleInMenu(False)
        button = self.widgetForAction(action)
        if isinstance(button, QToolButton) and titled:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _box(
        self, tip: str, options: Callable[[], Sequence[Option]], letters: int = 0
    ) -> QComboBox:
        box = QComboBox(maxVisibleItems=24)
        box.setToolTip(tip)
        box.setAccessibleName(tip.partition("  ")[0])
        box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        policies = QComboBox.SizeAdjustPolicy
        box.setSizeAdjustPolicy(
            policies.AdjustToMinimumContentsLengthWithIcon if letters else policies.AdjustToContents
        )
        box.setMinimumContentsLength(letters)
        box.activated.connect(lambda index: self._menus.attempt(options()[index][2]))
        box.activated.connect(self._refresh)  # a choice may have been refused
        self._options[box] = options
        self.addWidget(box)
        return box

    def _filter_box(self, tip: str, field: str, short: str, values: Sequence[float]) -> QComboBox:
        preferences = self._bench.preferences

        def title(hz: float) -> str:
            if hz >= self._nyquist_hz():
                return f"{short} off ({hz:g})"
            return f"{short} {hz:g} Hz" if hz else f"{short} off"

        def options() -> list[Option]:
            now = getattr(preferences.now, field)
            usable = [hz for hz in values if hz == now or hz < self._nyquist_hz()]
            return [
                (title(hz), hz == now, partial(preferences.change, **{field: hz})) for hz in usable
            ]

        return self._box(f"{tip}  (off if the sampling rate is too low for it)", options)

    def _nyquist_hz(self) -> float:
        recording = self._bench.session.recording
        rates = [c.rate_hz for c in recording.channels if c.kind is Kind.EEG] if recording else []
        return max(rates, default=1e9) / 2

    def _montages(self) -> list[Option]:
        bench, shown = self._bench, self._bench.display.montage_name
        return [(n, n == shown, partial(bench.choose_montage, n)) for n in bench.montages.names]

    def _gains(self) -> list[Option]:
        preferences, rows = self._bench.preferences, self._bench.display.all_rows
        eeg = [row for row in rows if row.derivation.kind is Kind.EEG and row.derivation.terms]
        known = not eeg or not all(row.own_gain for row in eeg)
        return [
            (
                f"{uv} µV/mm" if known else f"Size × {7 / uv:.2g}",
                uv == preferences.now.uv_per_mm,
                partial(preferences.change, uv_per_mm=uv),
            )
            for uv in offered.SENSITIVITIES
        ]

    def _timebases(self) -> list[Option]:
        now, change = self._bench.preferences.now, self._bench.preferences.change
        speeds: list[Option] = [
            (
                f"{mm} mm/s",
                not now.page_s and mm == now.mm_per_s,
                partial(change, mm_per_s=mm, page_s=0),
            )
            for mm in offered.SPEEDS
        ]
        return speeds + [
            (
                f"{s} s page" if s < 120 else f"{s // 60} min page",
                s == now.page_s,
                partial(change, page_s=s),
            )
            for s in offered.PAGES_S
        ]

    def _models(self) -> list[Option]:
        patient, current = self._bench.patient, self._bench.detections.choice
        return [
            (f"Model: {c.title}", c == current, partial(patient.use, c)) for c in patient.choices
        ]

    def _refresh(self) -> None:
        for box, make_options in self._options.items():
            options = make_options()
            titles = [title for title, _, _ in options]
            if titles != [box.itemText(i) for i in range(box.count())]:
                box.clear()
                box.addItems(titles)
            box.setCurrentIndex(next((i for i, (_, holds, _) in enumerate(options) if holds), -1))

    def _paint_buttons(self) -> None:
        # Qt's own mark of a pressed button is too faint to tell a tool, or Follow, by.
        theme = self._bench.theme
        tint = faded(theme.accent, 0.3).name(QColor.NameFormat.HexArgb)
        for button in self.findChildren(QToolButton):
            button.setStyleSheet(
                f"QToolButton:enabled {{color: {theme.ink.name()}}}"
                f"QToolButton:checked {{background: {tint}; border-radius: 3px}}"
            )
        for name in _ICONS:
            self._menus.actions[name].setIcon(icon(name, theme))
