"""Whether a table, or which of its rows, is about this recording."""

import re
from collections.abc import Iterable
from pathlib import PureWindowsPath

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations.contract import (
    OF_OTHERS,
    SLACK_S,
    OtherRecordingsError,
    Timeline,
)
from ictoscope.exchange.annotations.tables import tuh
from ictoscope.exchange.annotations.tables.cells import bare_name, read_number, read_stamps
from ictoscope.exchange.annotations.tables.layout import Row, Table
from ictoscope.exchange.annotations.tables.ways import Times
from ictoscope.span import Span, uncovered
from ictoscope.wording import counted, duration, listed

_EPOCH_S = 30.0  # a table of epochs leaves out the last one, if that is not whole


def own_rows(table: Table, timeline: Timeline) -> tuple[list[Row], list[str]]:
    """One table may list the events of many recordings. Also says how many rows were theirs."""
    files = {row.get("file") for row in table.rows}
    if files <= {""}:
        return _of_this_patient(table, timeline)
    if not timeline.name and len(files) == 1:
        return table.rows, []
    own = _nearest([f for f in files if f and bare_name(f) == bare_name(timeline.name)], timeline)
    if not own:
        raise OtherRecordingsError(
            f"{table.name} is for {counted(len(files), 'recording')} ({listed(sorted(files), 3)}),"
            f" and not for {timeline.name or 'just one'}."
        )
    if len({_folders(file) for file in own}) > 1:
        raise AnnotationError(
            f"{table.name} has rows for {listed(sorted(own), 3)}, and {timeline.name} may be"
            " either; keep it in a folder that is named as in the table."
        )
    if unnamed := [row for row in table.rows if not row.get("file")]:
        raise table.fault(unnamed[0], "does not say which recording it belongs to")
    rows = [row for row in table.rows if row.get("file") in own]
    others = counted(len(table.rows) - len(rows), "row")
    return rows, [f"{OF_OTHERS}: {others}."] if files - own else []


def _of_this_patient(table: Table, timeline: Timeline) -> tuple[list[Row], list[str]]:
    """Of several patients, the one that the recording or its folder is named after."""
    patients = {row.get("patient").casefold() for row in table.rows} - {""}
    if len(patients) < 2:
        return table.rows, []
    place = "/".join([*_folders(str(timeline.path or ""))[:1], timeline.name.casefold()])
    own = [
        each
        for each in patients
        if not each.isdigit() and re.search(rf"(?<![^\W_]){re.escape(each)}(?![^\W_])", place)
    ]
    if len(own) != 1 or not all(row.get("patient") for row in table.rows):
        raise AnnotationError(
            f"{table.name} has rows for {counted(len(patients), 'patient')}, and does not show"
            " which are this recording's; add a column that names each row's file."
        )
    rows = [row for row in table.rows if row.get("patient").casefold() in own]
    return rows, [f"Left out, as of other patients: {counted(len(table.rows) - len(rows), 'row')}."]


def unlabelled(
    background: Iterable[Times | None], marks: Iterable[Span], ours: Timeline
) -> list[Span]:
    """The recorded time that no row speaks of, if that is more than rounding.

    A background row that has no times, or starts at 0 and has no length, is of the whole recording.
    """
    spans = [*marks, *ours.gaps]
    for times in background:
        if times is None or not (times[0] or times[1]):
            return []
        spans.append(Span(times[0], times[0] + (times[1] or 0)))
    end_s = ours.duration_s or 0
    left = uncovered(spans, end_s)
    allowed_s = max(min(_EPOCH_S, end_s / 10), SLACK_S)
    return left if sum(span.duration_s for span in left) > allowed_s else []


def stated(table: Table, rows: list[Row]) -> Timeline:
    """What SzCORE's columns, or TUH's comments, say of the recording."""
    if not rows or not {"recording_start", "recording_duration"} & table.columns.keys():
        return tuh.stated_above(table.title)
    stamps = read_stamps(rows[0].get("recording_start"))
    return Timeline(
        "", stamps[0] if len(stamps) == 1 else None, read_number(rows[0].get("recording_duration"))
    )


def _has_other_length(theirs: Timeline, ours: Timeline) -> bool:
    return bool(
        theirs.duration_s and ours.duration_s and abs(theirs.duration_s - ours.duration_s) > SLACK_S
    )


def mismatches(theirs: Timeline, ours: Timeline) -> list[str]:
    warnings = []
    if _has_other_length(theirs, ours):
        warnings.append(
            f"It was made for a recording of {duration(theirs.duration_s or 0)}, and this one lasts"
            f" {duration(ours.duration_s or 0)}."
        )
    elif theirs.start and ours.start and abs(theirs.start - ours.start).total_seconds() > 60:
        warnings.append(f"It was made for a recording that began at another time, {theirs.start}.")
    if theirs.name and ours.name and bare_name(theirs.name) != bare_name(ours.name):
        warnings.append(f"It was made for a recording named {theirs.name}.")
    return warnings


def _folders(file: str) -> tuple[str, ...]:
    parts = PureWindowsPath(file.casefold()).parts[:-1]
    return tuple(part for part in reversed(parts) if re.search(r"\w", part))


def _nearest(files: list[str], timeline: Timeline) -> set[str]:
    """Of files with the recording's name, those whose folders are most like its own."""
    ours = _folders(str(timeline.path or ""))

    def likeness(file: str) -> int:
        pairs = list(zip(_folders(file), ours, strict=False))
        return next((depth for depth, (a, b) in enumerate(pairs) if a != b), len(pairs))

    best = max(map(likeness, files), default=0)
    return {file for file in files if likeness(file) == best}
