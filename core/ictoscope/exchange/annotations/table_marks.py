"""Annotations from a table: SzCORE and BIDS events, a spreadsheet, MNE's text, or our own CSV."""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath, PureWindowsPath
from typing import Any

from ictoscope.errors import AnnotationError
from ictoscope.exchange.annotations import descriptions
from ictoscope.exchange.annotations.contract import (
    SLACK_S,
    AmbiguityError,
    Imported,
    Reading,
    Timeline,
)
from ictoscope.exchange.annotations.table_layout import Row, Table, read_table
from ictoscope.exchange.annotations.table_times import read_number, read_stamps, read_times
from ictoscope.exchange.spreadsheet_safety import unguarded
from ictoscope.review.annotation import (
    ARTEFACT,
    NOTE,
    SEIZURE,
    SPIKE,
    Annotation,
    ClinicalSigns,
    OnsetType,
    Status,
    history_from,
    new_id,
)
from ictoscope.wording import counted, duration, listed

_YES = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SIGNS = {word: ClinicalSigns.YES if yes else ClinicalSigns.NO for word, yes in _YES.items()}
_CHOICES: dict[str, Mapping[str, Any]] = {
    "status": {str(each): each for each in Status} | {"accepted": Status.CONFIRMED},
    "onset_type": {str(each): each for each in OnsetType} | {"generalised": OnsetType.GENERALIZED},
    "clinical_signs": _SIGNS | {"unknown": ClinicalSigns.UNKNOWN},
    "consensus": _YES,
}


def read_tabular(text: str, name: str, timeline: Timeline, reading: Reading) -> Imported:
    table = read_table(text, name)
    rows = _own_rows(table, timeline.name)
    stated = _stated(rows)
    warnings = _mismatches(stated, timeline)
    if table.unused and not reading.only_seizures:
        warnings.append(f"Not read: the column {listed(table.unused)}.")
    timeline = replace(timeline, start=timeline.start or stated.start)

    found = [(row, _mark(table, row, reading)) for row in rows if not _is_background(row)]
    seizure_free = len(found) < len(rows) and all(mark.kind != SEIZURE for _, mark in found)
    foreign = [mark for row, mark in found if not _is_ours(row)]
    if reading.only_seizures:
        found = [(row, m) for row, m in found if m.kind == SEIZURE or descriptions.is_end(m)]
    marks, notices = _timed(table, found, timeline, reading)
    if foreign:
        marks = descriptions.with_ends(marks)
        unpaired = [mark for mark in marks if descriptions.is_end(mark)]
        notices += descriptions.doubts(
            [m for m in foreign if not descriptions.is_end(m)] + unpaired
        )
    if foreign and not seizure_free and all(mark.kind != SEIZURE for mark in marks):
        kinds = listed(sorted({f"'{mark.kind[:30]}'" for mark in foreign}), 4)
        notices.append(f"No row is a seizure: the types were read as {kinds}.")
    if "status" not in table.columns:
        _check_source(name, marks, reading)
    return Imported(marks, warnings + notices, seizure_free, stated.duration_s)


def _timed(
    table: Table, found: list[tuple[Row, Annotation]], timeline: Timeline, reading: Reading
) -> tuple[list[Annotation], list[str]]:
    shift_s, rows = _shift_s(table, timeline), [row for row, _ in found]
    times, notices = read_times(table, rows, Timeline() if shift_s else timeline, reading)
    marks = []
    for (row, mark), (start_s, duration_s) in zip(found, times, strict=True):
        start_s += shift_s
        if misfit := timeline.misfit(start_s, start_s + (duration_s or 0)):
            raise table.fault(row, misfit)
        marks.append(replace(mark, start_s=start_s, duration_s=duration_s))
    return marks, notices


def _stated(rows: list[Row]) -> Timeline:
    """What SzCORE's columns say of the recording."""
    if not rows:
        return Timeline()
    stamps = read_stamps(rows[0].get("recording_start"))
    return Timeline(
        "", stamps[0] if len(stamps) == 1 else None, read_number(rows[0].get("recording_duration"))
    )


def _mismatches(stated: Timeline, timeline: Timeline) -> list[str]:
    theirs_s, ours_s = stated.duration_s, timeline.duration_s
    if theirs_s and ours_s and abs(theirs_s - ours_s) > SLACK_S:
        return [
            f"It was made for a recording of {duration(theirs_s)}, and this one lasts"
            f" {duration(ours_s)}."
        ]
    if stated.start and timeline.start and abs(stated.start - timeline.start).total_seconds() > 60:
        return [f"It was made for a recording that began at another time, {stated.start}."]
    return []


def _is_background(row: Row) -> bool:
    word = row.get("kind") or row.get("text")
    return word.lower() in descriptions.BACKGROUND and not _is_ours(row)


def _is_ours(row: Row) -> bool:
    """Our own CSV is taken at its word, so that it loses nothing."""
    return "history" in row.cells and bool(row.get("id"))


def _own_rows(table: Table, recording: str) -> list[Row]:
    """One table may list the events of many recordings."""
    files = {row.get("file") for row in table.rows}
    if files <= {""}:
        return table.rows
    wanted = (recording.lower(), PurePath(recording).stem.lower())
    if own := [r for r in table.rows if PureWindowsPath(r.get("file")).name.lower() in wanted]:
        if unnamed := [row for row in table.rows if not row.get("file")]:
            raise table.fault(unnamed[0], "does not say which recording it belongs to")
        return own
    if not recording and len(files) == 1:
        return table.rows
    raise AnnotationError(
        f"{table.name} is for {counted(len(files), 'recording')} ({listed(sorted(files), 3)}), and"
        f" not for {recording or 'just one'}."
    )


def _shift_s(table: Table, timeline: Timeline) -> float:
    """MNE's text files say which moment their onsets count from."""
    found = re.search(r"^# orig_time : (.*)", table.title, re.MULTILINE)
    stamps = read_stamps(found[1].strip()) if found else []
    return (stamps[0] - timeline.start).total_seconds() if stamps and timeline.start else 0.0


def _mark(table: Table, row: Row, reading: Reading) -> Annotation:
    """All that a row says but its times."""
    values: dict[str, Any] = {
        "id": new_id(),
        "model": row.text("model") if _is_ours(row) else row.get("model"),
    }
    for role, choices in _CHOICES.items():
        if cell := row.get(role):
            if cell.lower() not in choices:
                known = listed(list(dict.fromkeys(map(str, choices))), 4)
                heading = table.columns[role].heading
                raise table.fault(row, f"has '{cell[:40]}' under {heading}, which takes {known}")
            values[role] = choices[cell.lower()]
    if cell := row.get("confidence"):
        number = read_number(cell.rstrip("% "), ",")
        number = number / 100 if number is not None and cell.endswith("%") else number
        if number is None or not 0 <= number <= 1:
            number = read_number(cell)
        if number is None or not 0 <= number <= 1:
            raise table.fault(row, f"has the confidence '{cell[:40]}', which is not from 0 to 1")
        values["confidence"] = number
    values["channels"] = _channels(table, row)
    if _is_ours(row):
        try:
            history = history_from(_from_json(row.text("history") or "[]"))
        except (ValueError, TypeError, RecursionError):
            raise table.fault(row, "has a history that is damaged") from None
        values |= {"id": row.text("id"), "history": history, "rater": row.text("rater")}
        note = unguarded(row.cells.get("note", ""))
        return Annotation(0, kind=row.text("kind") or NOTE, note=note, **values)
    mark = _kind(table, row, reading)
    note = descriptions.joined(mark.note, row.get("note"))
    return replace(mark, note=note, rater=row.get("rater"), **values)


def _kind(table: Table, row: Row, reading: Reading) -> Annotation:
    word, text = row.get("kind"), row.get("text")
    if not word and text:
        return descriptions.described(text)
    if (
        word.isdigit()
        and table.delimiter == ","
        and (
            len(row.cells) < len(table.columns) or any(map(descriptions.named, row.cells.values()))
        )
    ):
        raise table.fault(row, "has a number for its type; a decimal comma needs quotes")
    if not {"kind", "text"} & table.columns.keys():
        headings = (column.heading.lower() for column in table.columns.values())
        if not reading.kind and not any("seizure" in heading for heading in headings):
            raise AmbiguityError(
                f"{table.name} has no column that says what its rows are.",
                "kind",
                {kind: f"{kind.capitalize()}s" for kind in (SEIZURE, SPIKE, ARTEFACT, NOTE)},
            )
        word = reading.kind or SEIZURE
    mark = descriptions.named(word) or Annotation(0, kind=word or NOTE)
    return replace(mark, note=descriptions.joined(mark.note, text))


def _channels(table: Table, row: Row) -> tuple[str, ...]:
    cell = row.text("channels") if _is_ours(row) else row.get("channels")
    if cell.startswith("["):
        try:
            return tuple(map(str, _from_json(cell)))
        except (ValueError, RecursionError):
            pass
    if cell.lower() == "all" and not _is_ours(row):
        return ()
    mne = "channels" in table.columns and table.columns["channels"].heading == "ch_names"
    names = (
        name.strip().replace("{COLON}", ":") for name in re.split(":" if mne else "[,;]", cell)
    )
    return tuple(filter(None, names))


def _from_json(cell: str) -> Any:
    """JSON can hold halves of letters, which the workspace could not store."""
    return json.loads(json.dumps(json.loads(cell), ensure_ascii=False).encode(errors="replace"))


def _check_source(name: str, marks: list[Annotation], reading: Reading) -> None:
    """People do not give their own seizures a confidence, or name a model."""
    if reading.source is None and any(
        mark.kind == SEIZURE and (mark.model or mark.confidence not in (None, 1)) for mark in marks
    ):
        raise AmbiguityError(
            f"{name} gives its seizures a confidence, so a detector may have made it.",
            "source",
            {"detector": "A detector's candidates", "person": "A person's confirmed seizures"},
        )
