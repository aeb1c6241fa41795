"""`ictoscope info`."""

import json
from typing import Annotated, Any

import typer

from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.opening import open_recording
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
            facts = _facts(recording)
        except IctoscopeError as error:
            batch.fail(error)
            if as_json:
                print(json.dumps({"file": file, "error": str(error)}))
            continue
        if as_json:
            print(json.dumps({"file": file, **facts}))
        else:
            print("\n".join(map(printable, [file, *_lines(recording)])))
            for warning in recording.warnings:
                warn(f"{recording.name}: {warning}")
    batch.finish()


def _facts(recording: Recording) -> dict[str, Any]:
    annotations = recording.annotations
    return {
        "start": recording.start and recording.start.isoformat(timespec="microseconds"),
        "duration_s": recording.duration_s,
        "gaps": [[gap.start_s, gap.end_s] for gap in recording.gaps],
        "channels": [
            {
                "label": channel.label,
                "kind": channel.kind,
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
        "warnings": recording.warnings,
    }


def _first_samples(recording: Recording, channel: int) -> list[float]:
    samples: list[float] = []
    for segment in range(min(len(recording.segments), _FIRST_SAMPLES)):
        count = min(recording.length(segment, recording.channels[channel].rate_hz), _FIRST_SAMPLES)
        samples += recording.read_mirrored(segment, [channel], 0, count)[0].tolist()
    return [float(f"{sample:.7g}") for sample in samples[:_FIRST_SAMPLES]]


def _lines(recording: Recording) -> list[str]:
    lines = [
        f"  Start     {recording.start or 'unknown'}",
        f"  Length    {duration(recording.duration_s)}",
    ]
    lines += _first_few(
        [f"  Gap       {elapsed(g.start_s)}, {duration(g.duration_s)}" for g in recording.gaps]
    )
    lines.append(f"  {counted(len(recording.channels), 'channel')}")
    lines += [
        f"    {c.label:<16}  {c.kind:<6}  {c.rate_hz:>6g} Hz  {c.unit or 'unknown unit'}"
        for c in recording.channels
    ]
    notes = recording.annotations
    lines.append(f"  {counted(len(notes), 'annotation')}")
    return lines + _first_few([f"    {note.onset_s:>10.3f} s  {note.text}" for note in notes])


def _first_few(lines: list[str]) -> list[str]:
    return (
        lines if len(lines) <= _LISTED else [*lines[:_LISTED], "    and more, which --json lists"]
    )
