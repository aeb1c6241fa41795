"""Persyst's `.lay` with its `.dat`.

MNE's reader ignores the pauses, the channels' numbers and the data file's own header, and fails on
most spellings of the patient's section. So we read the layout, and the tests compare with MNE.
"""

import math
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path, PureWindowsPath

import numpy as np

from ictoscope.limits import MAX_DURATION_S, check_limits
from ictoscope.recording.base import Marker
from ictoscope.recording.clock import DAY_S, seconds_of_day
from ictoscope.recording.formats.text_decoding import NOT_UTF8
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.interleaved import Interleaved
from ictoscope.recording.formats.vendors.text_headers import Sections, companion
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.identity import Identity, birth_text
from ictoscope.recording.notices import Topic, untimed_text
from ictoscope.wording import elapsed, listed

_TYPES = {"0": "<i2", "7": "<i4"}
_STAMP_SLACK_S = 0.1
_OTHER_NAMES = ("fullname", "medicalrecordn", "physician", "technician")


def read(path: Path) -> Contents:
    layout = Sections(path)
    contents = _samples(path, layout)
    samples, rate_hz = contents.timeline.samples, contents.timeline.rate_hz
    patient = layout.values("patient")
    day = _date(patient.get("testdate", ""), date.today())
    with suppress(ValueError):
        clock = time.fromisoformat(re.sub(r"^\d:", r"0\g<0>", patient.get("testtime", "")))
        contents.start = datetime.combine(day, clock, None) if day else None
    contents.timeline = Timeline(samples, rate_hz, _stamps(contents, layout))
    _read_comments(contents, layout)
    contents.identity = _identity(patient, day or date.today())
    return contents


def _identity(patient: dict[str, str], recorded: date) -> Identity:
    born = _date(patient.get("birthdate", ""), recorded)
    # A layout that was made from an EDF file has that file's patient field as a comment.
    copied = Identity.parse(patient.get("comments1", ""))
    others = [copied.name, copied.code] if copied.birth else []
    return Identity(
        " ".join(filter(None, map(patient.get, ("first", "middle", "mi", "last"))))
        or patient.get("fullname", "").replace("_", " "),
        patient.get("id", ""),
        {"M": "M", "F": "F"}.get(patient.get("sex", "")[:1].upper(), ""),
        birth_text(born) if born else "",
        tuple(filter(None, [*map(patient.get, _OTHER_NAMES), *others])),
    )


def _samples(path: Path, layout: Sections) -> Contents:
    info = layout.values("fileinfo")
    if not info:
        raise UnreadableError("it has no [FileInfo] section")
    named = PureWindowsPath(info.get("file", "")).name
    if (kind := info.get("filetype", "Interleaved")).lower() != "interleaved":
        raise UnreadableError(
            f"it only points to {named}, of the type {kind}; open that, or export it as EDF+"
        )
    if not (dtype := _TYPES.get(info.get("datatype", ""))):
        raise UnreadableError("its samples are not 16-bit or 32-bit integers; export it as EDF+")
    rate_hz, gain, count = (
        _number(info, key) for key in ("SamplingRate", "Calibration", "WaveformCount")
    )
    skip, width = int(info.get("headerlength") or 0), int(count)
    if rate_hz < 0 or width < 1 or skip < 0:
        raise UnreadableError("its [FileInfo] section is damaged")
    check_limits(path.name, width, [rate_hz], 0)
    data, notices = companion(path, named, ".dat")
    if data is None:
        raise UnreadableError(f"its companion {named or f'{path.stem}.dat'} was not found")
    frames, spare = divmod(max(data.stat().st_size - skip, 0), width * np.dtype(dtype).itemsize)
    samples = Interleaved(data, dtype, width, [(skip, frames)], [gain] * width)
    names = {int(n): name for name, n in reversed(layout.pairs("channelmap")) if n.isdecimal()}
    labels = [names.get(number, f"Channel {number}") for number in range(1, width + 1)]
    channels = samples.channels(labels, rate_hz)
    contents = Contents(samples, Timeline(frames, rate_hz), channels, notices=notices)
    if unnamed := [label for number, label in enumerate(labels, 1) if number not in names]:
        contents.warn(Topic.CHANNELS, f"The layout gives no name for {listed(unnamed)}.")
    if absent := [names[number] for number in sorted(names) if not 1 <= number <= width]:
        contents.warn(Topic.CHANNELS, f"No samples are stored for {listed(absent)}.")
    if spare:
        contents.warn(
            Topic.STRUCTURE,
            "The data file does not end on a whole sample of every channel: it is cut short, or"
            " the layout is not its own.",
        )
    return contents


def _number(info: dict[str, str], key: str) -> float:
    with suppress(ValueError):
        if (value := float(info.get(key.lower(), "").replace(",", "."))) and math.isfinite(value):
            return value
    raise UnreadableError(f"it gives no usable {key}")


def _stamps(contents: Contents, layout: Sections) -> list[Stamp]:
    """Each row gives a sample's time of day in seconds. The first may refine the start."""
    try:
        rows = sorted((int(n), float(t.replace(",", "."))) for n, t in layout.pairs("sampletimes"))
    except ValueError:
        rows = [(0, math.nan)]
    if not all(math.isfinite(time_s) for _, time_s in rows):
        contents.warn(Topic.TIME, "The time stamps are unreadable, so any pauses are not known.")
        return []
    if not rows:
        return []
    origin_s = rows[0][1] - rows[0][0] / contents.timeline.rate_hz
    if contents.start and origin_s:
        off_s = (origin_s - seconds_of_day(contents.start) + DAY_S / 2) % DAY_S - DAY_S / 2
        if abs(off_s) < 1:
            contents.start += timedelta(seconds=off_s)
        else:
            contents.warn(
                Topic.TIME,
                f"The layout gives two start times; {contents.start:%H:%M:%S} was taken, and not"
                f" {elapsed(origin_s % DAY_S)}.",
            )
    stamps, last_s = [], 0.0
    for sample, time_s in rows:
        time_s -= origin_s
        time_s += DAY_S * max(round((last_s - time_s) / DAY_S), 0)  # past midnight
        stamps.append(Stamp(sample, last_s := time_s, _STAMP_SLACK_S))
    return stamps


def _read_comments(contents: Contents, layout: Sections) -> None:
    """A row is an onset among the stored samples, a duration, two codes and a text."""
    for row in layout.lines["comments"]:
        with suppress(ValueError):
            onset, length, _, _, words = row.split(",", 4)
            if abs(float(onset)) + abs(float(length)) < MAX_DURATION_S:
                note = Marker(float(onset), max(float(length), 0.0), words)
                contents.markers.append(contents.timeline.placed(note))
    if lost := len(layout.lines["comments"]) - len(contents.markers):
        contents.warn(Topic.ANNOTATIONS, untimed_text(lost, "comment"))
    if layout.guessed and not all(marker.text.isascii() for marker in contents.markers):
        contents.warn(Topic.ANNOTATIONS, NOT_UTF8)


def _date(text: str, latest: date) -> date | None:
    """Persyst writes the year first, the month first with slashes, or else the day first."""
    with suppress(ValueError):
        first, second, third = map(int, re.findall(r"\d+", text))
        if first > 31:
            return date(first, second, third)
        month, day = (first, second) if "/" in text and first <= 12 else (second, first)
        if third < 100:
            third = latest.year - (latest.year - third) % 100
        return date(third, month, day)
    return None
