"""The model in use against a retrained one, in a clinician's words."""

from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from ictoscope.evaluation.retraining import Retrained, Tally
from ictoscope.wording import counted, duration
from ictoscope_app.views.plain_text import label

_MEASURES = ("Seizures found", "False alarms an hour", "Usual delay after onset")


class ComparisonView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary, self.caveats = label(wrap=True), label(wrap=True, faint=True)
        self.warning = label(wrap=True, bold=True)
        self.grid = QGridLayout()
        self.grid.setVerticalSpacing(8)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(16)
        column.addWidget(self.summary)
        column.addLayout(self.grid)
        column.addWidget(self.warning)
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
        caveats = ["Any detection away from a confirmed seizure counts as a false alarm."]
        if comparison.leaky:
            caveats.append(
                "All the seizures are in one recording, so the test is leaky: expect the new model"
                " to do less well on another day."
            )
        if old_has_seen:
            caveats.append("The model in use was trained on some of this EEG, which flatters it.")
        self.caveats.setText(" ".join([*caveats, *retrained.notices]))


def _cells(tally: Tally | None) -> tuple[str, str, str]:
    if tally is None:
        return "cannot score these", "", ""
    delay = "–"
    if tally.median_delay_s is not None:
        seconds = round(tally.median_delay_s)
        delay = f"{seconds} s" if seconds >= 0 else f"{-seconds} s early"
    alarms = f"{tally.false_alarms_per_hour:.1f} ({tally.false_alarms} in all)"
    return f"{tally.found} of {tally.seizures}", alarms, delay
