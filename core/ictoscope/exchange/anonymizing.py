"""Taking what identifies a person out of text and dates."""

import re
import secrets
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from pathlib import Path

from ictoscope.exchange.known_names import KnownNames, file_names_in, introduced_names
from ictoscope.limits import MAX_DAYS
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.edf.header_writer import NO_DATE
from ictoscope.recording.formats.edf.reader import EdfRecording
from ictoscope.recording.formats.edf.writer import study_field
from ictoscope.recording.identity import Identity, as_stored, garbled_words, other_readings
from ictoscope.recording.written_dates import UNIT, dates_in, folded, read_date, unless_measured

REMOVED = "[removed]"
CAUTION = (
    "Codes, dates and the names that the file gives are taken out of free text, but that can never"
    " be complete: another name, or a place, stays in. Read the text before you pass it on."
)

# The patterns are matched against text in lower-case ASCII.
_SUFFIXES = (
    "edf|bdf|gdf|rec|eeg|vhdr|vmrk|dat|data|head|lay|set|fdt|mat|fif|21e|pnt|log|trc|cnt|tsv|csv"
    "|tse|txt|json|pdf|avi|mp4|ictomodel"
)
_ANYONES = (
    rf"(?<![^\s(\"'])[^\s(\"']+\.(?:{_SUFFIXES})(?:\.gz)?(?![a-z\d])",  # a file's name or path
    r"(?<![\w.+-])[\w.+-]+@[a-z][\w-]*(?:\.[a-z][\w-]+)+",
    r"(?<![\d.,])\d{7,}(?![.,]?\d)|\+\d{1,3}(?:[ -]\d{2,}){2,}",
)
_TELEPHONE = re.compile(r"\(?\d{3}\)?[ -]\d{3}-\d{4}")  # or three doses
_APART = r"(?<!\d)(?<!\d[.,:]){}(?!\d|[.,:]\d|" + UNIT + ")"  # a number, and no measurement
_CALLED_A_CODE = r"(?<![a-z])(?:id|mrn|code|patient|subject)(?: no| number)?[ .:#]*"


class Anonymizer:
    """Takes dates, file names, and the names and codes that it knows out of text.

    It knows those of the recording, of the patient's `other` recordings, and `names`. It cannot
    know any other, so free text is never safe unread.
    """

    def __init__(
        self, recording: Recording, names: Iterable[str] = (), other: Sequence[Recording] = ()
    ) -> None:
        # The rest waits for its first use, which is in a worker where there is a window.
        files = (part.recording for each in (recording, *other) for part in each.parts)
        self._recordings, self._given = (
            list(dict.fromkeys([recording, *other, *files])),
            list(names),
        )
        self._done: dict[str, str] = {}  # a file's annotations say the same few things

    def scrubbed(self, words: str) -> str:
        if words not in self._done:
            spans = [*introduced_names(words), *file_names_in(words, self._stems)]
            if spans:  # whom the text names once, it may name again in part
                spans += KnownNames({words[start:end] for start, end in spans}).found_in(words)
            self._done[words] = _without(words, [*spans, *self._known_in(words)], REMOVED)
        return self._done[words]

    def rater(self, name: str) -> str:
        """Raters sign a report. But the rest of a name would hint at the part that was removed."""
        known = [*self._known_in(name), *file_names_in(name, self._stems)]
        return REMOVED if known else name

    def shifted(self, moment: datetime) -> datetime:
        """The same time of day, one to ten years away. The shift is random, and is kept nowhere."""
        return moment + self._shift

    def name_notices(self, name: str) -> list[str]:
        """A warning, if the name that the user gave to a file or a subject undoes the rest."""
        if self.scrubbed(name) == name:
            return []
        return [f"The name “{name}” seems to hold a name, a code or a date; choose another."]

    def _known_in(self, words: str) -> Iterator[tuple[int, int]]:
        plain, places = folded(words)

        def spans(pattern: re.Pattern[str]) -> Iterator[tuple[int, int]]:
            return ((places[f.start()], places[f.end() - 1] + 1) for f in pattern.finditer(plain))

        for pattern in self._patterns:
            yield from spans(pattern)
        yield from unless_measured(words, spans(_TELEPHONE))
        yield from dates_in(words)
        yield from self._names.found_in(words)
        for word in self._garbled:
            yield from (found.span() for found in re.finditer(re.escape(word), words))

    @cached_property
    def _stated(self) -> list[str]:
        stated = [*self._given, *(text for each in self._recordings for text in _stated(each))]
        return list(dict.fromkeys(stated))

    @cached_property
    def _garbled(self) -> list[str]:
        """They go only as a whole, since their pieces are no names: "Go³êbiowski" has "Go"."""
        words = {word for text in self._stated for word in garbled_words(text) if word[1:]}
        return sorted(words, key=len, reverse=True)

    @cached_property
    def _fields(self) -> list[str]:
        fields = self._stated
        for word in self._garbled:
            fields = [text.replace(word, " ") for text in fields]
        return [_without(text, dates_in(text), " ") for text in fields]

    @cached_property
    def _stems(self) -> list[str]:
        return [each.stem for each in self._recordings if each.stem]

    @cached_property
    def _births(self) -> set[date]:
        return {day for each in self._recordings for day in _births(each)}

    @cached_property
    def _names(self) -> KnownNames:
        stored = [*map(as_stored, self._stated)]
        stored += [field for each in self._recordings for field in _header_fields(each)]
        readings = (reading for each in set(stored) for reading in other_readings(each))
        return KnownNames(self._fields, readings)

    @cached_property
    def _patterns(self) -> list[re.Pattern[str]]:
        days = self._births | {day for each in self._recordings for day in _days(each)}
        files = dict.fromkeys(path for each in self._recordings for path in each.files)
        # Joined files go by their folder's name, which is often the patient's.
        joined = (folded(each.name)[0] for each in self._recordings if each.parts[1:])
        patterns = [
            *_ANYONES,
            *map(re.escape, joined),
            *(each for field in self._fields for each in _code_patterns(folded(field)[0])),
            *(each for day in days for each in _day_patterns(day)),
            *(_APART.format(day.year) for day in self._births),
            *(each for path in files for each in _file_patterns(path)),
        ]
        return [re.compile(each) for each in dict.fromkeys(patterns)]

    @cached_property
    def _shift(self) -> timedelta:
        return _random_shift(self._recordings[0].start, self._births)


def _stated(recording: Recording) -> list[str]:
    identity = recording.identity
    return [
        identity.name,
        identity.code,
        *identity.others,
        recording.patient,
        study_field(recording),
    ]


def _header_fields(recording: Recording) -> list[bytes]:
    """EDF's patient and recording fields, of which reading them as text may lose some bytes."""
    if not isinstance(recording, EdfRecording):
        return []
    return [recording.header.fixed[8:88], recording.header.fixed[88:168]]


def _days(recording: Recording) -> list[date]:
    if not (start := recording.start):
        return []
    last = (start + timedelta(seconds=recording.duration_s)).date()
    return [start.date() + timedelta(days=n) for n in range((last - start.date()).days + 1)]


def _births(recording: Recording) -> Iterator[date]:
    """Both days, where the day and the month could be either way round."""
    latest = recording.start.date() if recording.start else date.today()
    patient = recording.patient
    written = [recording.identity.birth, Identity.parse(patient).birth]
    for birth in (*written, *(patient[start:end] for start, end in dates_in(patient))):
        readings = [birth]
        if not read_date(birth, latest):
            orders = (r"\1.\2.", r"\2.\1.")
            readings = [re.sub(r"^(\d\d)[-/ ]?(\d\d)[-/ ]?", order, birth) for order in orders]
        yield from filter(None, (read_date(each, latest) for each in readings))


def _code_patterns(field: str) -> Iterator[str]:
    """For each code in `field`, with or without its leading zeros and its separators."""
    for code in re.findall(r"[a-z\d]+(?:[-/.][a-z\d]+)*", field):
        if not (numbers := re.findall(r"\d+", code)):
            continue
        parts = re.findall(r"[a-z]+|\d+", code)
        if parts[1:] and len(code) > 3:
            loose = (f"0*{part.lstrip('0') or 0}" if part.isdigit() else part for part in parts)
            yield rf"(?<![a-z\d]){'[-/._ ]?'.join(loose)}(?![a-z\d]|{UNIT})"
        elif parts[1:]:  # P03 without its zero is an electrode
            yield rf"(?<![a-z\d]){code}(?![a-z\d])"
        for number in dict.fromkeys([*numbers, "".join(numbers)]):
            yield from _number_patterns(number, whole=number == code)


def _number_patterns(number: str, *, whole: bool) -> Iterator[str]:
    """The shorter a number, the more it takes to tell it from a count or a measurement."""
    digits = number.lstrip("0")
    if len(digits) > 4:
        yield rf"(?<!\d)(?:0[-/ ]?){{0,12}}{'[-/., ]?'.join(digits)}(?!\d)"
        yield digits
    elif len(digits) == 4 or (whole and len(digits) == 3):
        yield _APART.format(f"0*{digits}")
    elif digits and len(number) > 2 and number != digits:
        yield _APART.format(rf"(?=\d{{3}})0+{digits}")
    if whole and digits:
        yield rf"{_CALLED_A_CODE}0*{digits}(?!\d)"


def _day_patterns(day: date) -> Iterator[str]:
    """Spellings that are a date only to one who knows the day."""
    d, m, y = (f"{number:02}" for number in (day.day, day.month, day.year % 100))
    yield rf"(?<!\d)(?:{d}{m}{y}|{m}{d}{y}|{y}{m}{d})(?:[-+]\d{{4}})?(?!\d)"
    yield rf"(?<!\d)(?:{d}\.{m}|{m}\.{d})\.{y}(?!\d)"  # even where it reads as a time
    d, m = f"0?{day.day}", f"0?{day.month}"
    yield rf"(?<!\d)(?:(?:{d}[-./ ]+{m}|{m}[-./ ]+{d})[-./ ']+{y}|{y}\.{m}\.{d})(?!\d|{UNIT})"
    yield _APART.format(rf"(?<!/)(?:{d}/{m}|{m}/{d}|{d}\. ?{m}\.)(?!/)")
    yield _APART.format(rf"(?:(?<=\b(?:on|am) )|(?<=\b(?:vom|den) )){d}\.{m}")


def _file_patterns(path: Path) -> Iterator[str]:
    """Its name with any suffix, since a warning may quote a companion that is missing."""
    stem, folder = (re.escape(folded(str(each))[0]) for each in (path.stem, path.absolute().parent))
    if not stem:
        return
    yield rf"(?<![a-z\d])(?:{folder}[/\\])?{stem}(?:-\d+)?(?:\.[a-z\d]{{1,5}})+(?![a-z\d])"
    if len(path.stem) > 3 and re.search(r"[\d_]", path.stem):  # so no ordinary word
        yield rf"(?<![a-z\d]){stem}(?![a-z\d])"


def _without(text: str, spans: Iterable[tuple[int, int]], mark: str) -> str:
    """With one `mark` for each run of spans, so that not even their number shows."""
    kept, done = list[str](), 0
    for start, end in sorted(spans):
        if not kept or text[done:start] not in ("", " "):
            kept += [text[done:start], mark]
        done = max(done, end)
    return "".join([*kept, text[done:]])


def _random_shift(start: datetime | None, births: Iterable[date]) -> timedelta:
    """Backwards, where EDF's years allow; and never onto the birth date, which a child's may be."""
    first = start.date() if start else NO_DATE
    sign = 1 if first.year < NO_DATE.year + 11 else -1
    while True:
        shift = timedelta(days=sign * (366 + secrets.randbelow(3287)))
        if not any(0 <= (birth - first - shift).days <= MAX_DAYS + 1 for birth in births):
            return shift
