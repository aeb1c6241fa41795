"""Writing EDF+ annotations, of any length and number."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from ictoscope.files import replacing
from ictoscope.recording.base import Marker
from ictoscope.recording.formats.edf.header import BLOCK, MONTHS, SIGNAL_FIELDS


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


def annotation_signal(record_bytes: int, sample_bytes: int = 2) -> dict[str, bytes]:
    """The header fields of an annotation signal, padded to their widths."""
    top = 1 << (8 * sample_bytes - 1)
    values = {
        "label": "BDF Annotations" if sample_bytes == 3 else "EDF Annotations",
        "physical_min": -1, "physical_max": 1, "digital_min": -top, "digital_max": top - 1,
        "samples": record_bytes // sample_bytes,
    }  # fmt: skip
    return {key: str(values.get(key, "")).encode().ljust(n) for key, n in SIGNAL_FIELDS.items()}


def start_fields(start: datetime | None) -> tuple[str, str, str]:
    """An anonymous recording field, the date field and the time field."""
    if start is None:
        return "Startdate X X X X", "01.01.85", "00.00.00"
    full = f"{start.day:02}-{MONTHS[start.month - 1]}-{start.year}"
    return f"Startdate {full} X X X", f"{start:%d.%m.%y}", f"{start:%H.%M.%S}"


def write_annotation_file(path: Path, markers: Iterable[Marker], start: datetime | None) -> None:
    """An EDF+ file with annotations and no signal. It names no patient."""
    (record,) = annotation_records(markers, [0], origin_s=start.microsecond / 1e6 if start else 0)
    values = ("0", "X X X X", *start_fields(start), 2 * BLOCK, "EDF+C", 1, 0, 1)
    widths = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
    fixed = "".join(str(value).ljust(n) for value, n in zip(values, widths, strict=True))
    with replacing(path) as draft:
        draft.write_bytes(
            b"".join([fixed.encode(), *annotation_signal(len(record)).values(), record])
        )


def _entry(marker: Marker, origin_s: float) -> bytes:
    length = b"\x15" + _time(marker.duration_s)[1:] if marker.duration_s else b""
    text = re.sub("[\0\x14\x15]", " ", marker.text).encode(errors="replace")
    return b"%s%s\x14%s\x14\0" % (_time(marker.onset_s + origin_s), length, text)


def _time(seconds: float) -> bytes:
    return f"{seconds:+.7f}".rstrip("0").rstrip(".").encode()
