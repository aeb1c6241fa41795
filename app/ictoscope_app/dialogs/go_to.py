"""Going to a clock time."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S, clock_text, date_text, find_time, moment_text, origin_s
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.plain_text import label, row_of


class GoToDialog(Dialog):
    def __init__(self, parent: QWidget, recording: Recording, now_s: float) -> None:
        super().__init__(parent, "Go to time", "Go")
        self._recording, self.time_s = recording, now_s
        self.time = QLineEdit(clock_text(recording, now_s))
        self.time.setAccessibleName("Time")
        self.time.selectAll()
        self.day = QComboBox()
        self.day.setAccessibleName("Day")
        if recording.start and recording.duration_s > DAY_S:
            shift_s = origin_s(recording)
            for day in range(int((shift_s + recording.duration_s) // DAY_S) + 1):
                self.day.addItem(
                    f"Day {day + 1}, {date_text(recording, day * DAY_S - shift_s + 1)}"
                )
            self.day.setCurrentIndex(int((shift_s + now_s) // DAY_S))
        ends = (moment_text(recording, time_s) for time_s in (0, recording.duration_s))
        self.column.addWidget(label("The recording runs from {} to {}.".format(*ends)))
        self.column.addLayout(
            row_of(self.day, self.time) if self.day.count() else row_of(self.time)
        )
        self.column.addWidget(label("Or write +90 for 90 seconds from its start.", faint=True))
        self.time.setFocus()

    def check(self) -> None:
        day = self.day.currentIndex() if self.day.count() else None
        self.time_s = find_time(self._recording, self.time.text(), day)
