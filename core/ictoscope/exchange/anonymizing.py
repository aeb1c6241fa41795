"""Taking what identifies a person out of text and dates."""

import re
import secrets
from collections.abc import Iterable
from datetime import datetime, timedelta

from ictoscope.recording.base import MAX_DAYS, Recording
from ictoscope.recording.formats.edf.annotation_writer import start_fields
from ictoscope.recording.formats.edf.header import MONTHS, text
from ictoscope.recording.formats.edf.reader import EdfRecording

REMOVED = "[removed]"


_MONTH = rf"(?:{'|'.join(MONTHS)})[a-z]*"
_DATE = (
    r"(?<![\d.])(?:\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d)|(?:19|20)\d{6})(?!\d)"
    rf"|(?<!\d)\d\d?(?:st|nd|rd|th)?[-./ ]*{_MONTH}[-./, ]*\d{{4}}|\b{_MONTH}\.? \d\d?,? \d{{4}}"
)
_NO_NAMES = {"startdate", "eeg", "edf", "bdf", "no", "name", "patient", "unknown"}
_SHORT = 4  # letters; a shorter name is taken out only where it stands as a word
_FIRST_EDF_YEAR = 1985


class Anonymizer:
    """Takes dates, and the names and codes of a recording's header and of `names`, out of text.

    It cannot know any other name, so free text is never safe unread.
    """

    def __init__(self, recording: Recording, names: Iterable[str] = ()) -> None:
        fields = [recording.patient, *names]
        if isinstance(recording, EdfRecording):
            fields.append(text(recording.header.fixed[88:168]))
        undated = re.sub(_DATE, " ", " ".join(fields), flags=re.IGNORECASE)
        words = {*undated.split(), *re.findall(r"[^\W\d_]+|\d{4,}", undated)}
        known = [
            # Scripts that are written without spaces have no word boundaries to go by.
            re.escape(word)
            if len(word) >= _SHORT or max(word) >= "\u2e80"
            else rf"(?<![^\W_]){re.escape(word)}(?![^\W_])"
            for word in sorted(words, key=len, reverse=True)
            if (len(word) > 1 or word >= "\u2e80") and word.lower() not in _NO_NAMES
        ]
        self._pattern = re.compile("|".join([_DATE, *known]), re.IGNORECASE)
        self._shift = _random_shift(recording)

    def scrubbed(self, words: str) -> str:
        return self._pattern.sub(REMOVED, words)

    def shifted(self, moment: datetime) -> datetime:
        """The same time of day, one to ten years away. The shift is random, and is kept nowhere."""
        return moment + self._shift


def _random_shift(recording: Recording) -> timedelta:
    """Backwards, where EDF's years allow; and never onto the birth date, which a child's may be."""
    start = recording.start or datetime(_FIRST_EDF_YEAR, 1, 1)
    sign = 1 if start.year < _FIRST_EDF_YEAR + 11 else -1
    while True:
        shift = timedelta(days=sign * (366 + secrets.randbelow(3287)))
        days = (start + shift + timedelta(days=n) for n in range(MAX_DAYS + 2))
        if all(start_fields(day)[0].split()[1] not in recording.patient.upper() for day in days):
            return shift
