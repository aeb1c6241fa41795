"""`ictoscope score`."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ictoscope.errors import AnnotationError, IctoscopeError
from ictoscope.evaluation.scoring import (
    FIGURES,
    Score,
    as_json,
    mean_over,
    score_events,
    summary,
)
from ictoscope.exchange.annotations import Imported, Reading, Timeline, read_annotations
from ictoscope.exchange.szcore import detector_signature
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Status
from ictoscope.review.patient_hints import patient_of
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.span import Span
from ictoscope_app.cli.console import Batch, warn
from ictoscope_app.cli.options.reading import Decimal, Labels, Times, meanings_typed, options_named
from ictoscope_app.cli.tables import AsJson, aligned


def score(
    reference: Annotated[Path, typer.Argument(help="A person's events file, or a folder of them.")],
    detections: Annotated[Path, typer.Argument(help="The events file or the folder to score.")],
    recording: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The recording, if the files do not say how long it is."),
    ] = None,
    times: Times = None,
    decimal: Decimal = None,
    labels: Labels = None,
    wants_json: AsJson = False,
) -> None:
    """Score detections as SzCORE does, by events and by seconds, and give their latency."""
    timeline = Timeline.of(open_recording(recording)) if recording else Timeline()
    reading = Reading(
        times=times,
        decimal=decimal,
        kind="seizure",
        only_seizures=True,
        labels=meanings_typed(labels),
    )
    if not reference.is_dir():
        found = _score_files(reference, detections, timeline, reading)
        print(json.dumps(as_json(found)) if wants_json else _one(found))
        return
    if recording or not detections.is_dir():
        raise typer.BadParameter("A folder is scored against a folder, and with no --recording.")
    batch, patients = Batch(), defaultdict[str, Score](Score)
    files = sorted(reference.rglob("*_events.tsv"))
    if not files:
        raise IctoscopeError(f"There is no file named *_events.tsv in {reference}.")
    for path in files:
        other = detections / path.relative_to(reference)
        if missing := not other.exists():
            warn(f"{other} is missing, and counts as no detections.")
        with batch.attempt():
            found = _score_files(path, None if missing else other, timeline, reading)
            patients[patient_of(path)] += found
    scored = {name: each for name, each in patients.items() if each.event.recorded_s}
    print(json.dumps(summary(scored)) if wants_json else patients_table(scored))
    batch.finish()


def patients_table(patients: Mapping[str, Score]) -> str:
    """A row for each patient, their mean, and all recordings as one."""

    def row(name: str, each: Score) -> list[str]:
        event = each.event
        hours = f"{event.recorded_s / 3600:.2f}"
        counts = map(str, (event.reference, event.found, event.false_alarms))
        figures = (_shown(getattr(event, figure), figure) for figure in FIGURES)
        rest = (_shown(each.sample.f1, "f1"), _shown(each.median_latency_s))
        return [name, hours, *counts, *figures, *rest]

    rows = [["patient", "hours", "seizures", "found", "false", "sensitivity", "precision", "F1"]]
    rows[0] += ["false/24 h", "sample F1", "latency s"]
    rows += [row(name, each) for name, each in patients.items()]
    if len(patients) > 1:
        scores = list(patients.values())
        means = [_shown(mean_over((each.event for each in scores), f), f) for f in FIGURES]
        sample_f1 = _shown(mean_over((each.sample for each in scores), "f1"), "f1")
        rows.append(["mean", "", "", "", "", *means, sample_f1, ""])
        rows.append(row("pooled", sum(scores, Score())))
    return aligned(rows)


def _one(found: Score) -> str:
    rows = [["", "reference", "found", "false", "sensitivity", "precision", "F1", "false/24 h"]]
    for name, each in (("events", found.event), ("seconds", found.sample)):
        counts = map(str, (each.reference, each.found, each.false_alarms))
        rows.append([name, *counts, *(_shown(getattr(each, f), f) for f in FIGURES)])
    latency = "none found" if not found.latencies_s else f"{_shown(found.median_latency_s)} s"
    return f"{aligned(rows)}\nMedian latency: {latency}"


def _shown(value: float | None, figure: str = "") -> str:
    return "-" if value is None else f"{value:.3f}" if figure in FIGURES[:3] else f"{value:.1f}"


def _score_files(
    reference: Path, detections: Path | None, timeline: Timeline, reading: Reading
) -> Score:
    if detector_signature(reference) is not None:
        warn(f"{reference.name} is a detector's output; the reference comes first.")
    ours = _read(reference, timeline, reading)
    ours.check_not_falsely_free(reference.name, "say what each means with --label TEXT=MEANING")
    theirs = _read(detections, timeline, reading) if detections else Imported([])
    stated_s = [each.duration_s for each in (timeline, ours, theirs) if each.duration_s]
    if not stated_s:
        raise AnnotationError(
            f"{reference.name} has no recordingDuration; name the recording with --recording."
        )
    if detections and max(stated_s) - min(stated_s) > 1:
        raise AnnotationError(
            f"{reference} and {detections} are not of one recording: its length is given as both"
            f" {min(stated_s):g} s and {max(stated_s):g} s."
        )
    try:
        return score_events(_spans(ours), _spans(theirs), stated_s[0])
    except AnnotationError as error:
        raise AnnotationError(f"{reference.name} cannot be scored. {error}") from error


def _read(path: Path, timeline: Timeline, reading: Reading) -> Imported:
    with options_named():
        imported = read_annotations(path, timeline, replace(reading, source="person"))
    for warning in imported.all_warnings:
        warn(f"{path.name}: {warning}")
    return imported


def _spans(imported: Imported) -> list[Span]:
    seizures = confirmed_seizures(imported.annotations) or imported.seizures(Status.CANDIDATE)
    return [seizure.span for seizure in seizures]
