"""`ictoscope info`."""

import json
from typing import Annotated, Any

import typer

from ictoscope.analysis.omissions import Omission, omission_warnings, omissions
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Basis, Channel
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.coverage import find_copies
from ictoscope.wording import counted, duration, elapsed
from ictoscope_app.cli.console import Batch, printable, warn

_FIRST_SAMPLES = 5
_LISTED = 20  # gaps, and annotations


def info(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Recordings.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="One line of JSON for each file.")
    ] = False,
) -> None:
    """Describe recordings: their start, length, gaps, channels and annotations."""
    batch = Batch()
    for file in files:
        try:
            recording = open_recording(file)
            omitted = omissions(recording.channels, (), find_copies(recording))
            facts = _facts(recording, omitted)
        except IctoscopeError as error:
            batch.fail(error)
            if as_json:
                print(json.dumps({"file": file, "error": str(error)}))
            continue
        if as_json:
            print(json.dumps({"file": file, **facts}))
        else:
            print("\n".join(map(printable, [file, *_lines(recording, omitted)])))
            for warning in facts["warnings"]:
                warn(f"{recording.name}: {warning}")
    batch.finish()


def _facts(recording: Recording, omitted: list[Omission]) -> dict[str, Any]:
    annotations, reasons = recording.annotations, {each.channel: each.reason for each in omitted}
    return {
        "start": recording.start and recording.start.isoformat(timespec="microseconds"),
        "duration_s": recording.duration_s,
        "gaps": [[gap.start_s, gap.end_s] for gap in recording.gaps],
        "channels": [
            {
                "label": channel.label,
                "kind": channel.kind,
                "electrodes": channel.electrodes,
                "intracranial": channel.contact,
                "known_from": channel.basis,
                "not_analysed": reasons.get(index),
                "rate_hz": channel.rate_hz,
                "unit": channel.unit,
                "first_uv": _first_samples(recording, index) if channel.in_microvolts else None,
            }
            for index, channel in enumerate(recording.channels)
        ],
        "annotations": [
            {"onset_s": note.onset_s, "duration_s": note.duration_s, "text": note.text}
            for note in annotations
        ],
        "warnings": [*recording.warnings, *omission_warnings(omitted)],
    }


def _first_samples(recording: Recording, channel: int) -> list[float]:
    samples: list[float] = []
    for segment in range(min(len(recording.segments), _FIRST_SAMPLES)):
        count = min(recording.length(segment, recording.channels[channel].rate_hz), _FIRST_SAMPLES)
        samples += recording.read_mirrored(segment, [channel], 0, count)[0].tolist()
    return [float(f"{sample:.7g}") for sample in samples[:_FIRST_SAMPLES]]


def _lines(recording: Recording, omitted: list[Omission]) -> list[str]:
    lines = [
        f"  Start     {recording.start or 'unknown'}",
        f"  Length    {duration(recording.duration_s)}",
    ]
    lines += _first_few(
        [f"  Gap       {elapsed(g.start_s)}, {duration(g.duration_s)}" for g in recording.gaps]
    )
    lines.append(f"  {counted(len(recording.channels), 'channel')}")
    reasons = {each.channel: each.reason for each in omitted}
    lines += [_channel_line(c, reasons.get(index)) for index, c in enumerate(recording.channels)]
    notes = recording.annotations
    lines.append(f"  {counted(len(notes), 'annotation')}")
    return lines + _first_few([f"    {note.onset_s:>10.3f} s  {note.text}" for note in notes])


def _channel_line(channel: Channel, omitted_as: str | None) -> str:
    remarks = [
        channel.contact and "intracranial",
        channel.basis is Basis.READER and f"corrected, as {channel.title}",
        channel.basis is Basis.GUESS and not omitted_as and "a guess",
        omitted_as and f"not analysed: {omitted_as}",
    ]
    line = f"    {channel.label:<16}  {channel.kind:<6}  {channel.rate_hz:>6g} Hz"
    said = ", ".join(remark for remark in remarks if isinstance(remark, str))
    return f"{line}  {channel.unit or 'unknown unit':<4}  {said}".rstrip()


def _first_few(lines: list[str]) -> list[str]:
    return (
        lines if len(lines) <= _LISTED else [*lines[:_LISTED], "    and more, which --json lists"]
    )
