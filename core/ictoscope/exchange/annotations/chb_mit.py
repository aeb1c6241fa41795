"""CHB-MIT's `chbNN-summary.txt`, which lists the seizures of each of a case's files."""

import re
from dataclasses import dataclass, field

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import Imported, Timeline
from ictoscope.review.annotation import Annotation
from ictoscope.wording import counted

_FILE = re.compile(r"file\s+name\s*:\s*(.*)")
_COUNT = re.compile(r"number\s+of\s+seizures\s+in\s+file\s*:\s*(\d{1,9})")
_TIME = re.compile(r"seizure[\s\d]*(start|end)\s+time\s*:\s*(\d{1,9}(?:\.\d+)?)\s*(?:s[econds]*)?")


@dataclass(slots=True)
class _Block:
    count: int | None = None
    lines: list[tuple[int, str]] = field(default_factory=list)  # those about seizures


def is_summary(text: str) -> bool:
    return bool(_COUNT.search(text[:100_000].lower()))


def read_summary(text: str, name: str, timeline: Timeline) -> Imported | None:
    """The seizures of one recording, or None if the summary does not cover it."""
    blocks = _blocks(text)
    if (block := blocks.get(timeline.name.lower())) is None:
        # The summary of chb24 lists only the files that have seizures.
        case = re.fullmatch(r"(chb\d\d_)\d\d\.edf", timeline.name.lower())
        if case and blocks and all(b.count and f.startswith(case[1]) for f, b in blocks.items()):
            notice = f"{name} lists only files with seizures, so this one is taken to have none."
            return Imported([], [notice], seizure_free=True)
        return None
    marks = []
    start_s = None
    for number, line in block.lines:
        found = _TIME.fullmatch(line)
        if not found or (found[1] == "start") != (start_s is None):
            wanted = "start" if start_s is None else "end"
            raise AnnotationError(
                f"Line {number} of {name} should give a seizure's {wanted} in seconds."
            )
        if start_s is None:
            start_s = float(found[2])
            continue
        if misfit := timeline.misfit(start_s, float(found[2])):
            raise AnnotationError(f"Line {number} of {name} has a seizure that {misfit}.")
        marks.append(Annotation(start_s, float(found[2]) - start_s))
        start_s = None
    if start_s is not None or block.count != len(marks):
        raise AnnotationError(
            f"{name} gives the times of {counted(len(marks), 'seizure')} in {timeline.name}, which"
            " is not the number that it states."
        )
    return Imported(marks, seizure_free=not marks)


def _blocks(text: str) -> dict[str, _Block]:
    blocks: dict[str, _Block] = {}
    block = _Block()
    for number, line in enumerate(map(str.strip, text.lower().splitlines()), start=1):
        if found := _FILE.fullmatch(line):
            block = blocks[found[1]] = _Block()
        elif found := _COUNT.fullmatch(line):
            block.count = int(found[1])
        elif line.startswith("seizure"):
            block.lines.append((number, line))
    return blocks
