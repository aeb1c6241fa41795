"""The institution's name and logo, and the size of its paper. The command line uses them too."""

import base64
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QLocale, QSize, Qt
from PySide6.QtGui import QImage, QImageReader

from ictoscope.errors import IctoscopeError
from ictoscope.files import write_text
from ictoscope.home import home_folder

FORMAT_VERSION = 1
PAPERS_MM = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}

_LOGO_PX = QSize(900, 300)
_LETTER_LANDS = ("US", "CA", "MX", "PH", "CL", "CO")


@dataclass(frozen=True, slots=True)
class Letterhead:
    institution: str = ""
    logo: bytes = b""  # a PNG file
    paper: str = "A4"

    @classmethod
    def remembered(cls) -> "Letterhead":
        """Where the file is missing, damaged or newer, none, on the paper of this country."""
        try:
            stored = _stored()
            if stored["format_version"] not in range(FORMAT_VERSION + 1):
                raise ValueError("from a newer version")
            logo, paper = base64.b64decode(stored["logo"]), stored["paper"]
            return cls(str(stored["institution"]), logo, paper if paper in PAPERS_MM else "A4")
        except (ValueError, LookupError, TypeError):
            land = QLocale.system().name().partition("_")[2]
            return cls(paper="Letter" if land in _LETTER_LANDS else "A4")

    def remember(self) -> None:
        if _stored().get("format_version", 1) not in range(FORMAT_VERSION + 1):
            raise IctoscopeError("The letterhead is from a newer Ictoscope, so it is left alone.")
        stored = {
            "format_version": FORMAT_VERSION,
            "institution": self.institution,
            "paper": self.paper,
            "logo": base64.b64encode(self.logo).decode(),
        }
        write_text(_path(), json.dumps(stored, indent=2) + "\n")


def read_logo(path: Path) -> bytes:
    """A picture of any kind that Qt reads, as a PNG file of a modest size."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    reader.setDecideFormatFromContent(True)
    size = reader.size()
    if size.boundedTo(_LOGO_PX) != size or path.suffix.lower() == ".svg":
        reader.setScaledSize(size.scaled(_LOGO_PX, Qt.AspectRatioMode.KeepAspectRatio))
    if (image := reader.read()).isNull():
        raise IctoscopeError(f"{path.name} is not a picture that can be read.")
    return png_bytes(image)


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _path() -> Path:
    return home_folder() / "letterhead.json"


def _stored() -> dict[str, Any]:
    try:
        return dict(json.loads(_path().read_bytes()))
    except (OSError, ValueError, TypeError, RecursionError):
        return {}
