"""What every reader of annotation files is given, and what it gives back."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

from ictoscope.errors import AnnotationError
from ictoscope.files import cause
from ictoscope.recording.base import Recording
from ictoscope.review.annotation import Annotation, Status
from ictoscope.wording import elapsed

SLACK_S = 1.0  # people round the last seizure's end up
_MAX_BYTES = 200_000_000
_MAX_LINES, _MAX_CELLS = 2_000_000, 20_000_000  # each takes memory, however short it is
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Reading:
    """The user's word on how to read a file. What is None must be plain from the file itself.

    Attributes:
        rater: Whose marks they are, where the file does not say.
        times: Whether `01:02:03` is time since the recording began, or the time of day.
        decimal: The decimal mark, which decides what `1,234` is.
        kind: What the rows are, in a table that does not say.
        source: Who made them. A detector's seizures become candidates.
        only_seizures: Pass over every other row, whatever is wrong with it.
    """

    rater: str = ""
    times: Literal["elapsed", "clock"] | None = None
    decimal: Literal["point", "comma"] | None = None
    kind: str | None = None
    source: Literal["person", "detector"] | None = None
    only_seizures: bool = False


class AmbiguityError(AnnotationError):
    """A file can be read in two ways. Ask, and read again with `Reading`'s field `option` set.

    Attributes:
        choices: Each value of that field, with the words to offer it in.
    """

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(question)
        self.question, self.option, self.choices = question, option, choices


@dataclass(frozen=True, slots=True)
class Timeline:
    """What is known of the recording that a file's times belong to."""

    name: str = ""
    start: datetime | None = None
    duration_s: float | None = None

    @classmethod
    def of(cls, recording: Recording) -> "Timeline":
        return cls(recording.name, recording.start, recording.duration_s)

    def misfit(self, start_s: float, end_s: float) -> str:
        """Why a mark cannot lie here, to follow the name of its row; empty if it can."""
        if start_s < 0:
            return "starts before the recording"
        if end_s < start_s:
            return "ends before it starts"
        if self.duration_s is None or (
            start_s <= self.duration_s and end_s <= self.duration_s + SLACK_S
        ):
            return ""
        verb, at_s = ("starts", start_s) if start_s > self.duration_s else ("ends", end_s)
        return f"{verb} at {elapsed(at_s)}, after the recording's end at {elapsed(self.duration_s)}"


@dataclass(slots=True)
class Imported:
    """A file's annotations, not yet in the workspace.

    Attributes:
        warnings: What was assumed or left out, for the user to see.
        seizure_free: The file says outright that there is no seizure.
        duration_s: The recording's length, if the file states it.
    """

    annotations: list[Annotation]
    warnings: list[str] = field(default_factory=list)
    seizure_free: bool = False
    duration_s: float | None = None

    def seizures(self, *statuses: Status) -> list[Annotation]:
        return [m for m in self.annotations if m.kind == "seizure" and m.status in statuses]


def read_text(path: Path) -> tuple[str, list[str]]:
    """A text file in any encoding that a spreadsheet saves, and a warning if that was guessed."""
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
