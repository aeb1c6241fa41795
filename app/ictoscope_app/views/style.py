"""The theme, applied to Qt's own widgets and to our icons."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from ictoscope_app.drawing.theme import Theme, faded
from ictoscope_resources import FOLDER

_Role = QPalette.ColorRole


def apply_theme(theme: Theme) -> None:
    palette = QPalette(theme.panel, theme.panel)
    for role, colour in {
        _Role.Base: theme.paper,
        _Role.AlternateBase: theme.panel,
        _Role.ToolTipBase: theme.paper,
        _Role.PlaceholderText: theme.faint_ink,
        _Role.Highlight: theme.accent,
        _Role.Accent: theme.accent,
        _Role.Link: theme.accent,
        _Role.HighlightedText: QColor("white"),
    }.items():
        palette.setColor(role, colour)
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText):
        palette.setColor(role, theme.ink)
        palette.setColor(QPalette.ColorGroup.Disabled, role, faded(theme.faint_ink, 0.6))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    QApplication.setPalette(palette)
    if _is_dark(palette):  # or a menu's edge and lines would vanish over the traces
        palette.setColor(_Role.Base, theme.panel.lighter(140))
    QApplication.setPalette(palette, "QMenu")  # type: ignore[arg-type]


def outline_empty_boxes(window: QWidget) -> None:
    """On a dark ground, Qt's own style leaves an unticked box all but invisible."""
    if _is_dark(window.palette()):
        edge = "border: 1px solid palette(placeholder-text); width: 12px; height: 12px;"
        window.setStyleSheet(
            f"QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{{edge}}}"
            f"QRadioButton::indicator:unchecked {{{edge} border-radius: 7px;}}"
        )


def _is_dark(palette: QPalette) -> bool:
    return palette.window().color().lightnessF() < 0.5


def logo() -> QIcon:
    return QIcon(str(FOLDER / "icons" / "ictoscope.svg"))


def icon(name: str, theme: Theme) -> QIcon:
    """One of our line icons in the theme's ink, drawn afresh at each scale."""
    drawing = (FOLDER / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    renderer = QSvgRenderer(QByteArray(drawing.replace("currentColor", theme.ink.name()).encode()))
    result = QIcon()
    for size in (18, 27, 36, 54):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
