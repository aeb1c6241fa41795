"""Reading a text file that a person or a spreadsheet has saved, in whatever encoding."""

import codecs
from pathlib import Path

from ictoscope.errors import AnnotationError
from ictoscope.files import cause

_MAX_BYTES = 200_000_000
_MAX_LINES, _MAX_CELLS = 2_000_000, 20_000_000  # each takes memory, however short it is
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


def read_text(path: Path) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding was guessed."""
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise AnnotationError(f"{path.name} is too large to be a file of annotations.")
        content = path.read_bytes()
    except OSError as error:
        raise AnnotationError(f"{path.name} cannot be read: {cause(error)}.") from error
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise AnnotationError(f"{path.name} is a workbook or an archive; save the table as CSV.")
    lines, cells = max(map(content.count, b"\r\n")), sum(map(content.count, b"\t,;|"))
    if lines > _MAX_LINES or cells > _MAX_CELLS:
        raise AnnotationError(f"{path.name} is too large to be a file of annotations.")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if not encoding and content[:200].count(0) > len(content[:200]) / 4:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    warnings = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise AnnotationError(f"{path.name} is not a text file, or is cut short.") from None
        # Byte by byte, since a file that two programs have edited may be in both.
        text = content.decode(errors="surrogateescape").translate(_WESTERN)
        warnings.append("Some text is not in UTF-8, and was read as Western European.")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise AnnotationError(f"{path.name} is empty.")
    return text, warnings
