"""Beside a Nihon Kohden `.EEG`: names in `.21E`, the patient in `.PNT`, and notes in `.LOG`."""

import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from ictoscope.recording.base import Marker
from ictoscope.recording.formats.side_files import beside
from ictoscope.recording.formats.text_decoding import NOT_UTF8, as_utf8, as_western
from ictoscope.recording.formats.vendors.contents import Contents
from ictoscope.recording.formats.vendors.text_headers import Sections
from ictoscope.recording.identity import Identity, birth_text
from ictoscope.recording.notices import Topic
from ictoscope.wording import counted, listed

# The jack box's own inputs, by code. A laboratory may plug any electrode into any of them.
_SCALP = "FP1 FP2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 FZ CZ PZ E PG1 PG2 A1 A2 T1 T2"
_INPUTS = {
    **dict(enumerate(_SCALP.split())),
    **{25 + number: f"X{number}" for number in range(1, 12)},
    **{41 + number: f"DC{number:02}" for number in range(1, 33)},
    **dict(enumerate(["BN1", "BN2", "Mark1", "Mark2"], start=74)),
}
_ENTRY_BYTES, _TEXT_BYTES = 45, 20
_DETAILS = 22  # the list of log blocks goes on with their fractions and longer texts from here
_AGREEMENT_S = 2.0
_SHIFT_JIS = re.compile(rb"(?:[\x81-\x9f][\x40-\xfc]){2}")  # in Western text these are rare signs


def input_name(code: int) -> str:
    return _INPUTS.get(code, f"Input {code + 1}")


def read_labels(contents: Contents, path: Path, codes: Sequence[int]) -> list[str]:
    names: dict[int, str] = {}
    if file := _side_file(contents, path, ".21E"):
        sections = Sections(file)
        rows = [*sections.pairs("electrode"), *sections.pairs("reference")]
        names = {int(code): name for code, name in rows if code.isdecimal()}
    labels = [names.get(code, input_name(code)) for code in codes]
    if guessed := [code for code in codes if code not in names]:
        why = "does not name them" if file else "is missing"
        which = listed([labels[codes.index(code)] for code in guessed])
        said = f"The names of {which} are guessed, because the .21E file {why}."
        if any(code < len(_SCALP.split()) for code in guessed):
            contents.warn(
                Topic.SIDES, f"{said} Electrodes, and left and right sides, may be wrong."
            )
        else:
            contents.warn(Topic.CHANNELS, said)
    return labels


def read_patient(contents: Contents, path: Path) -> None:
    if not (file := _side_file(contents, path, ".PNT")):
        contents.warn(Topic.STRUCTURE, "The .PNT file is missing, so the patient is not known.")
        return
    stored = file.read_bytes()
    code, name, sex, birth = (
        _decoded(_until_nul(stored[place : place + size]), stored[1540:1642]).strip()
        for place, size in ((1540, 10), (1582, 20), (1610, 6), (1632, 10))
    )
    try:
        birth = birth_text(date(*map(int, re.findall(r"\d+", birth))))
    except (ValueError, TypeError):
        birth = ""
    contents.identity = Identity(name, code, {"M": "M", "F": "F"}.get(sex[:1].upper(), ""), birth)
    examined = _moment(stored[0x40:0x4E], "%Y%m%d%H%M%S")
    if (
        examined
        and contents.start
        and abs(examined - contents.start).total_seconds() > _AGREEMENT_S
    ):
        contents.warn(
            Topic.TIME,
            f"The samples are stamped {contents.start:%Y-%m-%d %H:%M:%S}, which was taken as the"
            f" start, but the .PNT file says {examined:%Y-%m-%d %H:%M:%S}.",
        )
    contents.start = contents.start or examined


def read_log(contents: Contents, path: Path) -> None:
    if not (file := _side_file(contents, path, ".LOG")):
        contents.warn(Topic.ANNOTATIONS, "The .LOG file is missing, so there are no annotations.")
        return
    entries = list(_entries(file.read_bytes()))
    texts = [
        _until_nul(entry[:_TEXT_BYTES]) + _until_nul(more[:_TEXT_BYTES]) for entry, more in entries
    ]
    everything, moved = b"\n".join(texts) + b"\n", 0
    for (entry, more), text in zip(entries, texts, strict=True):
        counted_s, clock_s = _times_s(contents, entry, more)
        disputed = (
            counted_s is not None
            and clock_s is not None
            and abs(clock_s - counted_s) > _AGREEMENT_S
        )
        moved += disputed
        if (time_s := clock_s if disputed or counted_s is None else counted_s) is not None:
            contents.markers.append(Marker(time_s, 0.0, _decoded(text, everything)))
    if lost := len(entries) - len(contents.markers):
        contents.warn(
            Topic.ANNOTATIONS,
            f"{counted(lost, 'annotation')} in the .LOG file could not be read.",
        )
    if moved:
        contents.warn(
            Topic.ANNOTATIONS,
            f"The log gives two different times for {counted(moved, 'annotation')}; the clock"
            " time was taken.",
        )
    if as_utf8(everything) is None:
        japanese = "Annotations are not in UTF-8, and were read as Japanese text."
        contents.warn(Topic.ANNOTATIONS, japanese if _SHIFT_JIS.search(everything) else NOT_UTF8)


def _entries(log: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Each entry, with its details if there are any. What is cut off gives an empty one."""

    def block(number: int) -> list[bytes]:
        try:
            (address,) = struct.unpack_from("<I", log, 0x92 + 20 * number)
            places = [
                address + 0x14 + _ENTRY_BYTES * n for n in range(address and log[address + 0x12])
            ]
        except (struct.error, IndexError):
            return [b""]
        return [log[place : place + _ENTRY_BYTES] for place in places]

    blocks = log[0x91] if len(log) > 0x91 else 1
    for number in range(blocks):
        entries, details = block(number), block(number + _DETAILS) if blocks < _DETAILS else []
        yield from zip(
            entries, details if len(details) == len(entries) else [b""] * len(entries), strict=True
        )


def _times_s(contents: Contents, entry: bytes, more: bytes) -> tuple[float | None, float | None]:
    """An entry's time by its count of recorded seconds, and by its clock if that was recorded."""
    fraction_s = int(more[24:30]) / 1e6 if re.fullmatch(rb"\d{6}", more[24:30]) else 0.0
    counted_s = clock_s = None
    if found := re.fullmatch(rb"(\d\d)(\d\d)(\d\d)", entry[20:26]):
        stored_s = int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3]) + fraction_s
        counted_s = contents.timeline.placed_s(stored_s, 0)[0]
    if contents.start and (moment := _moment(entry[27:39], "%y%m%d%H%M%S")):
        time_s = (moment - contents.start).total_seconds() + fraction_s
        if any(each.start_s <= time_s <= each.end_s for each in contents.timeline.segments):
            clock_s = time_s
    return counted_s, clock_s


def _side_file(contents: Contents, path: Path, suffix: str) -> Path | None:
    if file := beside(path, suffix):
        contents.side_files.append(file)
    return file


def _moment(digits: bytes, layout: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.strptime(digits.decode("ascii"), layout)
    return None


def _until_nul(field: bytes) -> bytes:
    return field.partition(b"\0")[0]


def _decoded(text: bytes, context: bytes) -> str:
    """One short text cannot tell Japanese from Western European, so all of the file's decide."""
    if (decoded := as_utf8(text)) is not None:
        return decoded
    return text.decode("cp932", "replace") if _SHIFT_JIS.search(context) else as_western(text)
