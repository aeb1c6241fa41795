"""The program's icon, in the forms that each system wants."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from ictoscope_resources import FOLDER

DRAWING = FOLDER / "icons" / "ictoscope.svg"
SIZES_PX = (16, 32, 48, 64, 128, 256, 1024)


def write_icons(folder: Path) -> None:
    """Write `<size>.png` for each size, `ictoscope.ico` and `ictoscope.icns`."""
    folder.mkdir(parents=True, exist_ok=True)
    for size in SIZES_PX:
        image = QImage(size, size, QImage.Format.Format_ARGB32)
        image.fill(Qt.GlobalColor.transparent)
        with QPainter(image) as painter:
            QSvgRenderer(str(DRAWING)).render(painter)
        image.save(str(folder / f"{size}.png"))
    with Image.open(folder / f"{SIZES_PX[-1]}.png") as largest:
        for suffix in ("ico", "icns"):
            largest.save(folder / f"ictoscope.{suffix}")
