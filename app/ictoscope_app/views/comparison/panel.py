"""The model in use against a retrained one, in a clinician's words."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from ictoscope.evaluation.retraining import Comparison, Retrained, Tally
from ictoscope.wording import counted, duration
from ictoscope_app.drawing.theme import Theme
from ictoscope_app.views.widgets.plain_text import label

if TYPE_CHECKING:
    from ictoscope_app.views.comparison.plot import ComparisonPlot

_MEASURES = ("Seizures found", "False alarms an hour", "Usual delay after onset")
_PLOT_PX = 210
_KEY = (
    "Each line follows a model as its threshold is lowered; the large marks are the table’s"
    " figures. Higher and further left is better. Point at a dot to read it."
)


class ComparisonView(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.plot: ComparisonPlot | None = None
        self.reading = label(_KEY, wrap=True, faint=True)
        self.summary, self.caveats = label(wrap=True), label(wrap=True, faint=True)
        self.warning = label(wrap=True, bold=True)
        self.grid = QGridLayout()
        self.grid.setVerticalSpacing(6)
        self._figure = QVBoxLayout()
        self._figure.setSpacing(4)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(12)
        column.addWidget(self.summary)
        column.addLayout(self.grid)
        column.addWidget(self.warning)
        column.addLayout(self._figure)
        column.addWidget(self.caveats)
        column.addStretch()

    def show_result(self, retrained: Retrained, old: str, new: str, *, old_has_seen: bool) -> None:
        facts, comparison = retrained.model.trained_on, retrained.comparison
        learnt = (
            f"The new model has learnt from {counted(facts.seizures, 'seizure')} and"
            f" {duration(facts.background_s)} of other EEG."
        )
        self.caveats.setText(" ".join(retrained.notices))
        self.warning.setText(f"The new model found {counted(retrained.lost, 'seizure')} fewer.")
        self.warning.setVisible(retrained.lost > 0)
        if comparison is None:
            self.summary.setText(
                f"{learnt} How well it works cannot be measured yet: that needs a second seizure,"
                " well apart from the first, to test it on."
            )
            return
        self.summary.setText(
            f"{learnt} The figures are from {duration(comparison.new.recorded_s)} of EEG, each"
            " part of which was tested with a model that had not learnt from it."
        )
        columns = [
            ("", *_MEASURES),
            (f"In use: {old}", *_cells(comparison.old)),
            (f"New: {new}", *_cells(comparison.new)),
        ]
        for column, cells in enumerate(columns):
            for row, words in enumerate(cells):
                self.grid.addWidget(label(words, bold=row == 0), row, column)
        self._show_plot(comparison, old_has_seen=old_has_seen)
        caveats = ["Any detection away from a confirmed seizure counts as a false alarm."]
        if comparison.leaky:
            caveats.append(
                "All the seizures are in one recording, so the test is leaky: expect the new model"
                " to do less well on another day."
            )
        if old_has_seen:
            caveats.append("The model in use was trained on some of this EEG, which flatters it.")
        self.caveats.setText(" ".join([*caveats, *retrained.notices]))

    def _show_plot(self, comparison: Comparison, *, old_has_seen: bool) -> None:
        # The first page must not wait for pyqtgraph.
        from ictoscope_app.views.comparison.plot import ComparisonPlot

        self.plot = ComparisonPlot(self._theme, comparison, old_has_seen=old_has_seen)
        self.plot.setFixedHeight(_PLOT_PX)
        self.plot.pointed.connect(lambda words: self.reading.setText(words or _KEY))
        # A shorter text must not move the plot under the mouse.
        self.reading.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.reading.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._figure.addWidget(self.plot)
        self._figure.addWidget(self.reading)


def _cells(tally: Tally | None) -> tuple[str, str, str]:
    if tally is None:
        return "cannot score these", "", ""
    delay = "–"
    if tally.median_delay_s is not None:
        seconds = round(tally.median_delay_s)
        delay = f"{seconds} s" if seconds >= 0 else f"{-seconds} s early"
    alarms = f"{tally.false_alarms_per_hour:.1f} ({tally.false_alarms} in all)"
    return f"{tally.found} of {tally.seizures}", alarms, delay
