"""Matching the screen's millimetres to a real ruler."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialogButtonBox, QSlider, QWidget

from ictoscope_app.dialogs.base import Dialog
from ictoscope_app.drawing.primitives import CENTRE, pen, text
from ictoscope_app.views.widgets.layouts import row_of
from ictoscope_app.views.widgets.plain_text import label

_STEPS_PER_PX = 200


class CalibrateDialog(Dialog):
    def __init__(self, parent: QWidget, px_per_mm: float, reported_px_per_mm: float) -> None:
        super().__init__(parent, "Calibrate the screen", "Use this size", width=680)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Size of a millimetre")
        self.slider.setRange(2 * _STEPS_PER_PX, 12 * _STEPS_PER_PX)
        self.slider.setValue(round(px_per_mm * _STEPS_PER_PX))
        ruler = _Ruler(self)
        self.slider.valueChanged.connect(lambda _: ruler.update())
        words = (
            "Hold a ruler against the screen, and move the slider until the two agree. The arrow"
            " keys make fine steps. Sensitivity and paper speed are then in real millimetres."
        )
        self.column.addWidget(label(words, wrap=True))
        self.column.addWidget(ruler)
        self.column.addLayout(row_of(label("Smaller"), self.slider, label("Larger")))
        reset = self.buttons.addButton(
            "As the screen reports", QDialogButtonBox.ButtonRole.ResetRole
        )
        reset.clicked.connect(
            lambda: self.slider.setValue(round(reported_px_per_mm * _STEPS_PER_PX))
        )

    @property
    def px_per_mm(self) -> float:
        return self.slider.value() / _STEPS_PER_PX


class _Ruler(QWidget):
    def __init__(self, dialog: CalibrateDialog) -> None:
        super().__init__(minimumHeight=70)
        self._dialog = dialog

    def paintEvent(self, event: QPaintEvent) -> None:
        ink, px_per_mm = self.palette().text().color(), self._dialog.px_per_mm
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), self.palette().base())
            for mm in range(int((self.width() - 40) / px_per_mm) + 1):
                x, length = 20 + mm * px_per_mm, 26 if mm % 10 == 0 else 18 if mm % 5 == 0 else 10
                painter.setPen(pen(ink))
                painter.drawLine(QLineF(x, 0, x, length))
                if mm % 10 == 0:
                    text(
                        painter,
                        QRectF(x - 20, 30, 40, 20),
                        f"{mm // 10}" if mm else "0 cm",
                        ink,
                        CENTRE,
                    )
