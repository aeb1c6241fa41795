"""Writing EDF+ annotations, of any length and number."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from ictoscope.files import replacing
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.edf.header_writer import NO_DATE, HeaderWriter
from ictoscope.recording.formats.edf.strict_check import check

_RECORD_BYTES = 4 << 20  # edflib opens no record of over 10 MB


def annotation_records(
    markers: Iterable[Marker],
    starts_s: Sequence[float],
    *,
    origin_s: float = 0.0,
    sample_bytes: int = 2,
) -> list[bytes]:
    """The annotation signal of records that begin at `starts_s`: equally long, and in order.

    `origin_s` is the fraction of a second between the header's start and the first sample. A
    marker goes in the record of its onset, or, where that is crowded, in a later one.
    """
    records = [bytearray(b"%s\x14\x14\0" % _time(start_s + origin_s)) for start_s in starts_s]
    entries = [(marker.onset_s, _entry(marker, origin_s)) for marker in sorted(markers)]
    # Every record is as wide as the fullest, so no record takes much more than its share.
    share = sum(len(entry) for _, entry in entries) / len(records) + max(map(len, records))
    record = 0
    for onset_s, entry in entries:
        record = max(record, bisect_right(starts_s, onset_s) - 1)
        while len(records[record % len(records)]) > share:
            record += 1
        records[record % len(records)] += entry
    width = -(-max(map(len, records)) // sample_bytes) * sample_bytes
    return [bytes(record.ljust(width, b"\0")) for record in records]


def write_annotation_file(
    path: Path, markers: Iterable[Marker], start: datetime | None
) -> list[str]:
    """An EDF+ file with annotations and no signal. It names no patient. Returns notices."""
    markers, header = list(markers), HeaderWriter()
    header.set_start(start, dated=bool(start and start.date() != NO_DATE))
    origin_s = start.microsecond / 1e6 if start else 0
    count = sum(len(_entry(marker, origin_s)) for marker in markers) // _RECORD_BYTES + 1
    records = annotation_records(markers, [0] * count, origin_s=origin_s)
    with replacing(path) as draft:
        draft.write_bytes(b"".join([header.header([], len(records[0]), count, 0), *records]))
        return header.notices + check(draft, path.name)


def _entry(marker: Marker, origin_s: float) -> bytes:
    length = b"\x15" + _time(marker.duration_s)[1:] if marker.duration_s else b""
    text = re.sub("[\0\x14\x15]", " ", marker.text).encode(errors="replace")
    return b"%s%s\x14%s\x14\0" % (_time(marker.onset_s + origin_s), length, text)


def _time(seconds: float) -> bytes:
    return f"{seconds:+.7f}".rstrip("0").rstrip(".").encode()
