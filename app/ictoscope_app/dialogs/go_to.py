"""Going to a time. The dialog says how it reads what is typed, before it goes there."""

import re
from contextlib import suppress

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S, clock_text, date_text, find_time, moment_text, origin_s
from ictoscope.wording import duration
from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label

_HELP = "Write a clock time, or a time from the start such as +90 or +5:30."
_HALF_DAY = re.compile(r"(1[0-2]|0?[1-9])((?:[:.]\d+){0,3}) ?([ap])\.?m?\.?")
_ELAPSED = re.compile(r"\+? ?(?:(\d{1,4}):)??(?:(\d{1,5}):)?(\d{1,7}(?:\.\d*)?) ?s?")


def _time_named(recording: Recording, text: str, day: int | None = None) -> float:
    """A clock time if the recording has it, or else the afternoon's, or time from the start."""
    text = " ".join(text.lower().replace(",", ".").split())
    if found := _HALF_DAY.fullmatch(text):
        hour = int(found[1]) % 12 + 12 * (found[3] == "p")
        return find_time(recording, f"{hour}{found[2] or ':00'}", day)
    try:
        return find_time(recording, text, day)
    except IctoscopeError:
        if recording.start and (found := re.fullmatch(r"([1-9]|1[01])(:.+)", text)):
            with suppress(IctoscopeError):
                return find_time(recording, f"{int(found[1]) + 12}{found[2]}", day)
        if not (found := _ELAPSED.fullmatch(text)):
            raise
        hours, minutes, seconds = (float(part or 0) for part in found.groups())
        time_s = 3600 * hours + 60 * minutes + seconds
        if time_s > recording.duration_s or (found[2] and seconds >= 60):
            raise
        return time_s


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
        self.reading = label(_HELP, faint=True)
        self.column.addWidget(self.reading)
        self.time.textEdited.connect(self._explain)
        self.day.activated.connect(self._explain)
        self.time.setFocus()

    def check(self) -> None:
        day = self.day.currentIndex() if self.day.count() else None
        self.time_s = _time_named(self._recording, self.time.text(), day)

    def _explain(self) -> None:
        self.complain("")
        self.reading.setText(_HELP)
        with suppress(IctoscopeError):
            self.check()
            moment = moment_text(self._recording, self.time_s)
            self.reading.setText(f"That is {moment}, {duration(self.time_s)} from the start.")
