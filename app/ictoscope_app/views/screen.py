"""How large a millimetre is on a screen."""

from PySide6.QtGui import QScreen

from ictoscope_app.state.preferences import Values

_USUAL_PX_PER_MM = 96 / 25.4


def screen_key(screen: QScreen) -> str:
    """A calibration holds for one screen at one resolution and scale."""
    size = screen.size()
    return f"{screen.name()} {screen.model()} {size.width()}x{size.height()}"


def reported_px_per_mm(screen: QScreen) -> float:
    """Projectors and remote desktops report nonsense, for which the usual size stands in."""
    reported = screen.physicalDotsPerInchX() / 25.4
    return reported if 2 <= reported <= 12 else _USUAL_PX_PER_MM


def px_per_mm(screen: QScreen, values: Values) -> float:
    return values.px_per_mm.get(screen_key(screen)) or reported_px_per_mm(screen)
