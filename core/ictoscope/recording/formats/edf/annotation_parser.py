"""The time-stamped annotation lists of EDF+."""

import re
from collections.abc import Iterator

from ictoscope.limits import MAX_DURATION_S
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.text_decoding import NOT_UTF8, as_utf8, as_western
from ictoscope.recording.notices import Notice, Topic, about, untimed_text

FARTHEST_S = 1000 * MAX_DURATION_S  # a time beyond it is damage, and has no date

_NUMBER = rb"(?:[0-9]{1,12}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_TIMING = re.compile(rb" *([+-]%s)(?:\x15([+-]?%s)?)? *" % (_NUMBER, _NUMBER))
_STAMP = re.compile(rb" *([+-]%s)(?:\x15[0-9.,]*)?\x14" % _NUMBER)
_ONLY_A_STAMP = re.compile(rb"[+-]%s\x14\x14\0*" % _NUMBER)


def stamp_of(block: bytes) -> float | None:
    """The time at which a record begins, from its first annotation channel."""
    found = _STAMP.match(block)
    return _seconds(found[1]) if found else None


class MarkerParser:
    """Collects the markers of many records, and what was wrong with them."""

    def __init__(self, origin_s: float) -> None:
        self.markers: list[Marker] = []
        self._origin_s = origin_s
        self._guessed_encoding = False
        self._unreadable = 0

    def feed(self, block: bytes) -> None:
        if _ONLY_A_STAMP.fullmatch(block):  # as nearly every record has
            return
        for entry in filter(None, block.rstrip(b"\0 ").split(b"\0")):
            timing, *texts = entry.split(b"\x14")
            if found := _TIMING.fullmatch(timing):
                self.markers.extend(self._markers(found, texts))
            else:
                self._unreadable += 1

    @property
    def notices(self) -> list[Notice]:
        warnings = []
        if self._guessed_encoding:
            warnings.append(NOT_UTF8)
        if self._unreadable:
            warnings.append(untimed_text(self._unreadable, "annotation"))
        return about(Topic.ANNOTATIONS, warnings)

    def _markers(self, timing: re.Match[bytes], texts: list[bytes]) -> Iterator[Marker]:
        # Nihon Kohden joins further entries to the time stamp, with no NUL between them.
        joined = len(texts) > 2 and not texts[0] and _TIMING.fullmatch(texts[1])
        for index, text in enumerate(texts):
            if joined and any(texts[index + 1 : index + 2]) and (found := _TIMING.fullmatch(text)):
                timing = found
            elif text:
                onset_s = round(_seconds(timing[1]) - self._origin_s, 9)
                duration_s = max(_seconds(timing[2] or b"0"), 0.0)
                if abs(onset_s) + duration_s > FARTHEST_S:
                    self._unreadable += 1
                else:
                    yield Marker(onset_s, duration_s, self._decode(text))

    def _decode(self, stored: bytes) -> str:
        text = as_utf8(stored)
        self._guessed_encoding |= text is None
        return text or as_western(stored)


def _seconds(digits: bytes) -> float:
    return float(digits.replace(b",", b"."))
