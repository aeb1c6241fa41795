"""BrainVision. MNE reads the samples; we read the markers, as it drops the times of pauses."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ictoscope.recording.base import Marker
from ictoscope.recording.channel import MICROVOLTS, microvolts_per
from ictoscope.recording.formats.text_decoding import NOT_UTF8
from ictoscope.recording.formats.vendors.contents import Contents, UnreadableError
from ictoscope.recording.formats.vendors.mne_raw import RawSamples, contents_of, open_raw
from ictoscope.recording.formats.vendors.text_headers import Sections, companion
from ictoscope.recording.formats.vendors.timeline import Stamp, Timeline
from ictoscope.recording.notices import Notice, Topic, untimed_text

_SAMPLE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
# MNE scales these spellings to the base unit, and leaves any other as it is.
_MNE_FACTORS = {"µV": 1e-6, "uV": 1e-6, "mV": 1e-3, "nV": 1e-9, "µS": 1e-6, "uS": 1e-6}
_NOT_FOR_MNE = ("codepage", "datafile", "markerfile")
# MNE reads a file as if each of these had its usual value.
_USUAL = {
    "datatype": ("TIMEDOMAIN", "it holds spectra, and no signal"),
    "usebigendianorder": ("NO", "its samples are big-endian; export it again, as EDF+"),
    **dict.fromkeys(
        ("dataoffset", "channeloffset", "segmentheadersize", "trailersize", "skipcolumns"),
        ("0", "its data file holds more than samples; export it again, as EDF+"),
    ),
}


def read(path: Path) -> Contents:
    header = Sections(path)
    settings = header.values("common infos") | header.values("binary infos")
    settings |= header.values("ascii infos")
    if "datafile" not in settings:
        raise UnreadableError("it names no data file")
    for key, (usual, reason) in _USUAL.items():
        if (settings.get(key) or usual).upper() != usual:
            raise UnreadableError(reason)
    data, doubts = companion(path, settings["datafile"], ".eeg")
    if data is None:
        raise UnreadableError(f"its companion {settings['datafile']} was not found")
    raw, notices = _open_samples(header, data)
    contents = contents_of(raw, doubts + notices)
    _set_units(contents, raw, header.values("channel infos"))
    _check_size(contents, data, settings)
    if settings.get("segmentationtype", "NOTSEGMENTED").upper() != "NOTSEGMENTED":
        contents.warn(Topic.TIME, "The file holds epochs that were cut from a longer recording.")
    markers, doubts = companion(path, settings.get("markerfile", ""), ".vmrk")
    contents.notices += doubts
    if markers:
        _read_markers(contents, markers)
    elif settings.get("markerfile"):
        contents.warn(
            Topic.ANNOTATIONS,
            "The .vmrk file is missing, so the annotations and any pauses are not known.",
        )
    return contents


def _open_samples(header: Sections, data: Path) -> tuple[Any, list[Notice]]:
    """MNE gets only what the samples need, as it fails on many a header's free-text comments."""
    lines = ["Brain Vision Data Exchange Header File Version 1.0"]
    for heading in ("Common Infos", "Binary Infos", "ASCII Infos", "Channel Infos"):
        values = header.values(heading.lower())
        lines += [f"[{heading}]", *(f"{k}={v}" for k, v in values.items() if k not in _NOT_FOR_MNE)]
    with TemporaryDirectory() as folder:
        (bare := Path(folder, "bare.vhdr")).write_text("\n".join(lines), encoding="utf-8")
        return open_raw("brainvision", bare, eog=(), overrides={"data_fname": data})


def _set_units(contents: Contents, raw: object, rows: dict[str, str]) -> None:
    """MNE takes an unusual spelling of µV for no voltage."""
    scales = []
    for index, channel in enumerate(contents.channels):
        _, _, _, unit, *_ = [*rows.get(f"ch{index + 1}", "").split(","), "", "", ""]
        unit = unit.replace("\xc2", "") or MICROVOLTS  # the format's default
        size_uv = microvolts_per(unit)
        scales.append((size_uv or 1) / _MNE_FACTORS.get(unit, 1))
        unit = MICROVOLTS if size_uv else unit.strip()
        contents.channels[index] = replace(channel, unit=unit, declared=None)
    contents.samples = RawSamples(raw, scales)


def _check_size(contents: Contents, data: Path, settings: dict[str, str]) -> None:
    width = _SAMPLE_BYTES.get(settings.get("binaryformat", ""), 0) * len(contents.channels)
    held, stated = contents.timeline.samples, settings.get("datapoints", "")
    cut = bool(width and data.stat().st_size % width)
    miscounted = stated.isdigit() and int(stated) != held
    if (cut or miscounted) and settings["dataorientation"] == "VECTORIZED":
        raise UnreadableError("its data file has the wrong size, so its channels would be mixed up")
    if miscounted:
        contents.warn(
            Topic.STRUCTURE,
            f"The header counts {int(stated):,} samples, but the file has {held:,}.",
        )
    if cut:
        contents.warn(
            Topic.STRUCTURE,
            "The data file does not end on a whole sample of every channel: it is cut short, or"
            " the header is not its own.",
        )


def _read_markers(contents: Contents, path: Path) -> None:
    sections, rate_hz = Sections(path), contents.timeline.rate_hz
    notes, restarts, unreadable = [], [], 0
    for _, row in sections.pairs("marker infos"):
        cells = [cell.replace(r"\1", ",") for cell in row.split(",")]
        kind, words, position, size, _, stamp, *_ = [*cells, "", "", "", "", ""]
        if not position.strip().isdecimal():
            unreadable += 1
        elif kind == "New Segment":
            restarts.append((max(int(position) - 1, 0), _moment(stamp)))
        else:
            length = int(size) if size.strip().isdecimal() else 0
            notes.append(Marker((int(position) - 1) / rate_hz, length / rate_hz, f"{kind}/{words}"))
    stamps = []
    for sample, moment in sorted(restarts, key=lambda restart: restart[0]):
        if moment and contents.start:
            stamps.append(Stamp(sample, (moment - contents.start).total_seconds()))
            continue
        stamps.append(Stamp(sample))
        contents.start = contents.start or (moment and moment - timedelta(seconds=sample / rate_hz))
        if moment and sample:
            contents.warn(Topic.TIME, "The start was counted back from a later time stamp.")
    contents.timeline = Timeline(contents.timeline.samples, rate_hz, stamps)
    contents.markers = [contents.timeline.placed(note) for note in notes]
    contents.side_files.append(path)
    if unreadable:
        contents.warn(Topic.ANNOTATIONS, untimed_text(unreadable, "marker"))
    if sections.guessed:
        contents.warn(Topic.ANNOTATIONS, NOT_UTF8)


def _moment(stamp: str) -> datetime | None:
    with suppress(ValueError):
        if len(stamp := stamp.strip()) >= 14 and stamp[:4] >= "1900":
            return datetime.strptime(stamp.ljust(20, "0")[:20], "%Y%m%d%H%M%S%f")
    return None
