"""The colours. Bands and events use Okabe and Ito's, which colour-blind readers can tell apart."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

# As washes the two blues look alike, so one goes to the rarest band.
BAND_COLOURS = {
    "delta": QColor("#CC79A7"),
    "theta": QColor("#56B4E9"),
    "alpha": QColor("#009E73"),
    "beta": QColor("#E69F00"),
    "gamma": QColor("#0072B2"),
}


@dataclass(frozen=True, slots=True)
class Theme:
    paper: QColor
    panel: QColor
    ink: QColor
    faint_ink: QColor
    rule: QColor
    grid: QColor
    left: QColor
    right: QColor
    auxiliary: QColor
    accent: QColor
    candidate: QColor
    confirmed: QColor
    marker: QColor
    negative: QColor  # the ends of a voltage map's scale, whose middle is `panel`
    positive: QColor


LIGHT = Theme(
    paper=QColor("#FFFFFF"),
    panel=QColor("#F3F4F6"),
    ink=QColor("#1B1F24"),
    faint_ink=QColor("#626B76"),
    rule=QColor("#C9CED6"),
    grid=QColor("#E1E4E9"),
    left=QColor("#0B3A7E"),
    right=QColor("#86201A"),
    auxiliary=QColor("#2B6349"),
    accent=QColor("#0072B2"),
    candidate=QColor("#C98500"),
    confirmed=QColor("#D55E00"),
    marker=QColor("#6B4FA0"),
    negative=QColor("#2F86CC"),
    positive=QColor("#E8702A"),
)
DARK = Theme(
    paper=QColor("#14171C"),
    panel=QColor("#22262D"),
    ink=QColor("#E8EAED"),
    faint_ink=QColor("#9AA3AF"),
    rule=QColor("#414853"),
    grid=QColor("#2B3038"),
    left=QColor("#9CCBFF"),
    right=QColor("#FFB3A7"),
    auxiliary=QColor("#8FD6B2"),
    accent=QColor("#3D9BD6"),
    candidate=QColor("#E6B23D"),
    confirmed=QColor("#FF8540"),
    marker=QColor("#BBA3EA"),
    negative=QColor("#1F7FD6"),
    positive=QColor("#D4620F"),
)
THEMES = {"light": LIGHT, "dark": DARK}


def faded(colour: QColor, opacity: float) -> QColor:
    copy = QColor(colour)
    copy.setAlphaF(opacity)
    return copy
