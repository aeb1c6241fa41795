"""Siena's `Seizures-list-PNxx.txt`: clock times, typed by hand.

Each slip that has one likely meaning is read that way and named in a warning. The rest are errors.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import Imported, Timeline
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.review.annotation import Annotation
from ictoscope.wording import elapsed

_FIELD = re.compile(
    r"(file\s+name|(?:registration\s+|seizure\s+)?(?:start|end)\s+time)\s*:\s*(.*)", re.IGNORECASE
)
_CLOCK = re.compile(r"(?<![\d.:])([01]?\d|2[0-3])[.:]([0-5]\d)[.:]([0-5]\d)(?![\d:]|\.\d)")
_END_SLACK_S = 60  # the listed end of a registration is often 20 s short


class _Line(NamedTuple):
    number: int
    value: str


@dataclass(slots=True)
class _File:
    name: _Line
    registration: dict[str, _Line] = field(default_factory=dict)  # "start" and "end"
    times: list[tuple[str, _Line]] = field(default_factory=list)


def is_seizure_list(text: str) -> bool:
    return bool(re.search(r"^[^\S\n]*registration\s+start\s+time\s*:", text[:100_000], re.I | re.M))


def read_seizure_list(text: str, name: str, timeline: Timeline) -> Imported | None:
    """The seizures of one recording, or None if the list does not cover it."""
    files, wanted = _files(text), timeline.name.lower()
    alone = len({file.name.value for file in files}) == 1
    own = [
        each
        for each in files
        if wanted in (each.name.value.lower(), _meant(each.name.value, alone=alone))
    ]
    if not own:
        return None
    reader = _Reader(name, timeline)
    marks = []
    origin_s = None
    for file in own:
        if file.name.value.lower() != wanted:
            reader.warn(file.name, f"was read as {timeline.name}")
        if "start" in file.registration or origin_s is None:
            origin_s = reader.origin_s(file)
        marks += reader.seizures(file, origin_s)
    return Imported(marks, list(dict.fromkeys(reader.warnings)))


def _files(text: str) -> list[_File]:
    files: list[_File] = []
    for number, line in enumerate(text.splitlines(), start=1):
        if found := _FIELD.fullmatch(line.strip()):
            words, value = found[1].lower().split(), _Line(number, found[2])
            if words[0] == "file":
                files.append(_File(value))
            elif files and words[0] == "registration":
                files[-1].registration[words[1]] = value
            elif files:
                files[-1].times.append((words[-2], value))
    return files


def _meant(listed: str, *, alone: bool) -> str:
    """`PNO6-1.edf` has a letter for a zero, and `PN11-.edf` is a patient's only recording."""
    name = re.sub(r"(?<=pn)o(?=\d)|(?<=pn\d)o", "0", listed.lower().replace(" ", ""))
    return re.sub(r"^(pn\d\d)-?\.edf$", r"\1-1.edf", name) if alone else name


class _Reader:
    def __init__(self, name: str, timeline: Timeline) -> None:
        self._name, self._timeline = name, timeline
        self.warnings: list[str] = []

    def warn(self, line: _Line, what: str) -> None:
        self.warnings.append(self._about(line, what))

    def origin_s(self, file: _File) -> float:
        """The time of day of the first sample."""
        start, duration_s = self._timeline.start, self._timeline.duration_s or 0
        header_s = seconds_of_day(start) if start else None
        if (line := file.registration.get("start")) is None:
            if header_s is None:
                raise AnnotationError(self._about(file.name, "has no registration start time"))
            return header_s
        listed_s = self._clock_s(line)
        if header_s is None or abs(listed_s - header_s) < 1:
            return listed_s
        end = file.registration.get("end")
        off_s = (header_s + duration_s - self._clock_s(end)) % DAY_S if end else DAY_S / 2
        if min(off_s, DAY_S - off_s) <= _END_SLACK_S:
            self.warn(
                line, f"gave way to the header's {elapsed(header_s)}, which fits the listed end"
            )
            return header_s
        self.warn(line, f"was used, although the header says {elapsed(header_s)}")
        return listed_s

    def seizures(self, file: _File, origin_s: float) -> list[Annotation]:
        edges = [edge for edge, _ in file.times]
        if not edges or edges != ["start", "end"] * (len(edges) // 2):
            raise AnnotationError(self._about(file.name, "lacks a seizure's start or end time"))
        marks = []
        for (_, first), (_, last) in zip(file.times[::2], file.times[1::2], strict=True):
            start_s, end_s = ((self._clock_s(line) - origin_s) % DAY_S for line in (first, last))
            if self._timeline.misfit(start_s, start_s):
                raise AnnotationError(self._about(first, "is not within the recording"))
            if self._timeline.misfit(start_s, end_s):
                why = "before the start" if end_s < start_s else "past the end of the recording"
                self.warn(last, f"is {why}, so the seizure has been given no end")
                marks.append(Annotation(start_s, note=f"Listed as ending at {last.value}"))
            else:
                marks.append(Annotation(start_s, end_s - start_s))
        return marks

    def _clock_s(self, line: _Line) -> float:
        text = re.sub(r"^(\d) (?=\d[.:])", r"\1", line.value)
        times = list(_CLOCK.finditer(text))
        if not times or re.search(r"\d", _CLOCK.sub("", text)):
            raise AnnotationError(self._about(line, "is not a time of day"))
        # Of a clinical and an electric onset, the EEG shows the second.
        electric = (t for t in times if re.match(r"\W*electr", text[t.end() :], re.IGNORECASE))
        time = next(electric, times[0])
        if len(times) > 1 or text != line.value:
            self.warn(line, f"was read as {time[0]}")
        hours, minutes, seconds = map(int, time.groups())
        return hours * 3600 + minutes * 60 + seconds

    def _about(self, line: _Line, what: str) -> str:
        return f"'{line.value[:80]}' on line {line.number} of {self._name} {what}."
