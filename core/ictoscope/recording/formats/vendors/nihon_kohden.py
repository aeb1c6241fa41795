"""Nihon Kohden's `.EEG`.

MNE's reader closes up pauses, takes an EEG-1200A file for one second of one channel, and drops log
entries. So we read the format, and the tests compare with MNE.
"""

import re
import struct
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.vendors import nihon_kohden_side_files as side_files
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.interleaved import Interleaved
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.notices import Topic
from ictoscope.wording import duration

_DEVICES = re.compile(r"(EEG-1100[ABC]|EEG-1200A|EEG-2100|QI-403A|DAE-2100D) +V0[12]\.\d\d")
_EXTENDED = "EEG-1200A"
_ADVICE = "export it as EDF+ with the recorder's software"
_DC_INPUTS = {*range(42, 74), 76, 77}  # the codes of the inputs that have a range of 12 V
_EEG_STEP_UV, _DC_STEP_UV = 3200 / 32768, 12_002_900 / 32768
_STAMP_SLACK_S = 1.0  # a block's time is in whole seconds


@dataclass(frozen=True, slots=True)
class _Block:
    """A run of frames, each a sample of every channel and then a word of event flags."""

    start: datetime | None
    rate_hz: int
    codes: tuple[int, ...]  # of the inputs
    position: int
    frames: int

    @property
    def frame_bytes(self) -> int:
        return 2 * (len(self.codes) + 1)

    @property
    def end(self) -> int:
        return self.position + self.frames * self.frame_bytes


def input_names(path: Path) -> list[str]:
    """What its channels are called where no side file says otherwise."""
    with path.open("rb") as stream:
        return [
            side_files.input_name(code) for code in _blocks(stream, path.stat().st_size)[0].codes
        ]


def read(path: Path) -> Contents:
    size = path.stat().st_size
    with path.open("rb") as stream:
        stated = _blocks(stream, size)
    first = stated[0]
    if any((block.codes, block.rate_hz) != (first.codes, first.rate_hz) for block in stated):
        raise UnreadableError(f"its channels or its sampling rate change after a pause; {_ADVICE}")
    blocks = [
        replace(each, frames=min(each.frames, max(size - each.position, 0) // each.frame_bytes))
        for each in stated
    ]
    gains = [_DC_STEP_UV if code in _DC_INPUTS else _EEG_STEP_UV for code in first.codes]
    runs = [(block.position, block.frames) for block in blocks]
    samples = Interleaved(path, "<u2", len(gains) + 1, runs, gains)
    contents = Contents(samples, _timeline(blocks), [], first.start)
    labels = side_files.read_labels(contents, path, first.codes)
    contents.channels = [
        replace(channel, declared=Kind.OTHER if code in _DC_INPUTS else None)
        for channel, code in zip(
            samples.channels(labels, contents.timeline.rate_hz), first.codes, strict=True
        )
    ]
    spare_s = (size - max(block.end for block in stated)) / first.frame_bytes / first.rate_hz
    if spare_s < 0:
        contents.warn(Topic.STRUCTURE, f"The file is cut short, and lacks {duration(-spare_s)}.")
    elif spare_s > 1:
        contents.warn(
            Topic.STRUCTURE,
            f"The file holds about {duration(spare_s)} more than its header accounts for, which"
            f" was not read; to see it, {_ADVICE}.",
        )
    side_files.read_patient(contents, path)
    side_files.read_log(contents, path)
    return contents


def _timeline(blocks: list[_Block]) -> Timeline:
    stamps, sample, start = [], 0, blocks[0].start
    for block in blocks:
        time_s = (block.start - start).total_seconds() if block.start and start else None
        stamps.append(Stamp(sample, time_s, _STAMP_SLACK_S, cuts=True))
        sample += block.frames
    return Timeline(sample, float(blocks[0].rate_hz), stamps)


def _blocks(stream: BinaryIO, size: int) -> list[_Block]:
    device = stream.read(16).decode("ascii", "replace")
    if not (known := _DEVICES.fullmatch(device)):
        raise UnreadableError(
            f"its type, {device.strip(chr(0))}, is not one that we know; {_ADVICE}"
        )
    addresses = [
        address
        for control in _addresses(stream, 0x91)
        for address in _addresses(stream, control + 17)
    ]
    # A block's header may itself have been cut off.
    blocks = [_block(stream, address) for address in addresses if address + 0x27 <= size]
    if not blocks or not (blocks[0].codes and blocks[0].rate_hz):
        raise UnreadableError("it is damaged, or holds no samples")
    if known[1] != _EXTENDED:
        return blocks
    if not (extension := _value(stream, 0x3EE, "<I")):
        if size > 2 * blocks[-1].end:
            raise UnreadableError(f"it is an {_EXTENDED} file of an unknown layout; {_ADVICE}")
        return blocks
    return [_extended(stream, extension, blocks, size)]


def _extended(stream: BinaryIO, extension: int, blocks: list[_Block], size: int) -> _Block:
    """The first block is a stub here. The real one is two lists further on, and ends the file."""
    control = _value(stream, extension + 18, "<I")
    if max(len(blocks), _value(stream, extension + 17), _value(stream, control + 17, "<H")) > 1:
        raise UnreadableError(
            f"it is an {_EXTENDED} file with pauses, whose layout is not published; {_ADVICE}"
        )
    address = _value(stream, control + 20, "<I")
    count = _value(stream, address + 68, "<H")
    position = address + 72 + 10 * count
    frames, spare = divmod(size - position, 2 * (count + 1))
    if spare or not count:
        raise UnreadableError(
            f"it is an {_EXTENDED} file that is cut short or has an unknown layout; {_ADVICE}"
        )
    codes = tuple(_value(stream, address + 72 + 10 * n, "<H") for n in range(count))
    return replace(blocks[0], codes=codes, position=position, frames=frames)


def _block(stream: BinaryIO, address: int) -> _Block:
    stream.seek(address + 0x14)
    stamp, rate, tenths, count = struct.unpack("<6sHI6xB", stream.read(0x13))
    codes, rate_hz = tuple(stream.read(10 * count)[::10]), rate & 0x3FFF
    start = None
    with suppress(ValueError):
        start = datetime.strptime(stamp.hex(), "%y%m%d%H%M%S")  # in binary-coded decimals
    return _Block(start, rate_hz, codes, address + 0x27 + 10 * count, tenths * rate_hz // 10)


def _addresses(stream: BinaryIO, position: int) -> list[int]:
    """A list is a count, and then entries of 20 bytes that each begin with an address."""
    entries = range(_value(stream, position))
    return [a for n in entries if (a := _value(stream, position + 1 + 20 * n, "<I"))]


def _value(stream: BinaryIO, position: int, layout: str = "B") -> int:
    stream.seek(position)
    return int(struct.unpack(layout, stream.read(struct.calcsize(layout)))[0])
