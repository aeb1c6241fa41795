"""Headers that are text in sections, and the files that they name."""

from collections import defaultdict
from pathlib import Path

from ictoscope.files.sharing import same_file
from ictoscope.recording.formats.side_files import beside, named_beside
from ictoscope.recording.formats.text_decoding import as_utf8, as_western
from ictoscope.recording.formats.vendors.contents import UnreadableError
from ictoscope.recording.notices import Notice, Topic

_MOST_BYTES = 64 << 20


class Sections:
    """The lines under each `[Heading]`. Headings and keys are asked for in small letters.

    Attributes:
        guessed: Whether the text is not UTF-8, and was taken for Western European.
    """

    def __init__(self, path: Path) -> None:
        if path.stat().st_size > _MOST_BYTES:
            raise UnreadableError(f"{path.name} is too large to be a header")
        stored = path.read_bytes()
        is_wide = stored.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = stored.decode("utf-16", "replace") if is_wide else as_utf8(stored)
        self.guessed = text is None
        self.lines: dict[str, list[str]] = defaultdict(list)
        heading = ""
        for line in (text or as_western(stored)).lstrip("\ufeff").replace("\r", "\n").split("\n"):
            if (line := line.strip()).startswith("[") and line.endswith("]"):
                heading = line[1:-1].strip().lower()
            elif line and not line.startswith(";"):
                self.lines[heading].append(line)

    def pairs(self, heading: str) -> list[tuple[str, str]]:
        parts = (line.partition("=") for line in self.lines[heading])
        return [(key.strip(), value.strip()) for key, sign, value in parts if sign]

    def values(self, heading: str) -> dict[str, str]:
        return {key.lower(): value for key, value in self.pairs(heading)}


def companion(header: Path, named: str, suffix: str) -> tuple[Path | None, list[Notice]]:
    """The file that a header names or, since files get renamed, the one of the header's stem."""
    found, own = named_beside(header, named), beside(header, suffix)
    if found and own and not same_file(found, own):
        doubt = (
            f"The header names {found.name}, which was read, and not {own.name}; if the files were"
            " renamed, that may be another recording's."
        )
    elif own and named and not found:
        doubt = f"The file that the header names is missing, so {own.name} was read in its place."
    else:
        return found or own, []
    return found or own, [Notice(Topic.STRUCTURE, doubt)]
