"""Annotations from a table: SzCORE, BIDS or TUH events, a spreadsheet, MNE's text, or our CSV."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from ictoscope.exchange.annotations.contract import (
    AmbiguityError,
    Entry,
    Imported,
    Reading,
    Timeline,
)
from ictoscope.exchange.annotations.descriptions import as_text, joined, named
from ictoscope.exchange.annotations.entries import entry_for, gathered, left_out, placed
from ictoscope.exchange.annotations.tables import other_columns, ownership, tuh
from ictoscope.exchange.annotations.tables.cells import read_number, read_stamps
from ictoscope.exchange.annotations.tables.layout import Row, Table, read_table
from ictoscope.exchange.annotations.tables.times import Timing, loosely, read_times
from ictoscope.exchange.annotations.vocabulary.meaning import Meaning, Sense, meaning_of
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
)
from ictoscope.wording import duration, elapsed, listed

_SIGNS = {
    word: ClinicalSigns.YES if yes else ClinicalSigns.NO for word, yes in other_columns.YES.items()
}
_CHOICES: dict[str, Mapping[str, Any]] = {
    "status": {str(each): each for each in Status} | {"accepted": Status.CONFIRMED},
    "onset_type": {str(each): each for each in OnsetType} | {"generalised": OnsetType.GENERALIZED},
    "clinical_signs": _SIGNS | {"unknown": ClinicalSigns.UNKNOWN},
    "consensus": other_columns.YES,
}


_ABOUT_SEIZURES = (Sense.SEIZURE, Sense.END, Sense.DOUBT, Sense.DENIAL)
_Found = list[tuple[Row, Entry]]


def read_tabular(text: str, name: str, timeline: Timeline, reading: Reading) -> Imported:
    is_tse = tuh.form_of(text) == "tse" or name.lower().endswith((".tse", ".tse_bi"))
    table = tuh.read_tse(text, name) if is_tse else read_table(text, name, timeline.name)
    rows, elsewhere = ownership.own_rows(table, timeline)
    stated = ownership.stated(table, rows)
    warnings = ownership.mismatches(stated, timeline)
    is_anothers = bool(warnings)
    if not reading.only_seizures:
        warnings += elsewhere
        warnings += [f"Not kept: the column {listed(table.unused)}."] if table.unused else []
    timeline = replace(timeline, start=timeline.start or stated.start)

    is_tuh, is_log, presumed = bool(tuh.form_of(table.title)), _is_log(table), table.lists_seizures
    found = [(row, _entry(table, row, reading, is_log=is_log, presumed=presumed)) for row in rows]
    timed, timing = _timed(_in_utc_if_mnes(table, timeline), found, timeline, reading, is_tuh)
    foreign = [timed[row.line] for row in rows if row.line in timed and not _is_ours(row)]
    unplaced = [entry for row, entry in found if row.line not in timed and not _is_ours(row)]
    in_epochs = bool(rows) and other_columns.flagged(rows[0]) is not None
    imported = gathered(foreign, unplaced, timeline, reading, abutting=is_tuh or in_epochs)
    imported.annotations += [
        replace(timed[row.line].mark, id=row.text("id"))
        for row in rows
        if row.line in timed and _is_ours(row)
    ]
    imported.seizure_free &= not (is_anothers or imported.seizures(*Status))
    if imported.seizure_free and not stated.duration_s:
        _check_whole(imported, [row for row, entry in found if not entry.gives_mark], timing)
    if not timing.way.clock:
        timing.warnings += _counted_across_pauses(foreign, timeline)
    imported.warnings = warnings + timing.warnings + imported.warnings
    imported.duration_s, imported.by_clock = stated.duration_s, timing.way.clock
    if "status" not in table.columns:
        _check_source(name, imported.annotations, reading)
    return imported


def _timed(
    table: Table, found: _Found, timeline: Timeline, reading: Reading, in_seconds: bool
) -> tuple[dict[int, Entry], Timing]:
    """The entries that give marks, by line and in their places, and how the times were read."""
    found = [(row, entry) for row, entry in found if entry.gives_mark]
    # BIDS allows "n/a" for an onset. A seizure without one is still a bad row.
    timeless = {
        r.line for r, e in found if r.text("start") and not r.get("start") and not e.is_of_seizure
    }
    needed = [(r, e) for r, e in found if r.line not in timeless]
    if reading.only_seizures:
        needed = [(row, entry) for row, entry in needed if entry.is_of_seizure]
    notes = {
        row.line
        for row, entry in needed
        if not (entry.is_of_seizure or _is_ours(row) or entry.mark.kind in (SPIKE, ARTEFACT))
    }
    shift_s = _shift_s(table, timeline)
    reading = replace(reading, times=reading.times or "elapsed") if in_seconds else reading
    rows = [row for row, _ in needed]
    timing = read_times(table, rows, notes, Timeline() if shift_s else timeline, reading)
    entries = {}
    for row, entry in found:
        times, formerly = timing.times.get(row.line), []
        if times:
            formerly = timing.formerly(row)
        elif reading.only_seizures and entry.is_unsure:
            times = loosely(timing.way, row)
        if not times:
            continue
        start_s, duration_s = times[0] + shift_s, times[1]
        if not (misfit := timeline.misfit(start_s, start_s + (duration_s or 0))):
            entries[row.line] = placed(entry, start_s, duration_s, *formerly)
        elif row.line in timing.times:
            raise table.fault(row, misfit)
    if not reading.only_seizures:
        outside = [f"line {row.line}" for row in rows if row.line not in entries]
        timing.warnings += left_out([f"line {n}" for n in sorted(timeless)], "with no start time")
        timing.warnings += left_out(outside, "as outside the recording")
    return entries, timing


def _check_whole(imported: Imported, background: list[Row], timing: Timing) -> None:
    """Background rows say nothing of the time that they leave out."""
    way, marks = timing.way, (mark.span for mark in imported.annotations)
    as_elapsed, by_clock = replace(way, clock=False), replace(way, clock=True)
    times = [loosely(as_elapsed, row) for row in background]
    if None in times:
        others = [loosely(by_clock, row) for row in background]
        times = min(times, others, key=lambda each: each.count(None))
    imported.unlabelled = ownership.unlabelled(times, marks, way.timeline)
    if left_s := sum(span.duration_s for span in imported.unlabelled):
        imported.seizure_free = False
        imported.warnings.append(
            f"No row speaks of {duration(left_s)} of the recording, so it is not known to be free"
            " of seizures."
        )


def _counted_across_pauses(entries: list[Entry], timeline: Timeline) -> list[str]:
    """Many programs close up pauses, and a table does not say whether its maker did."""
    first_s = min((gap.start_s for gap in timeline.gaps if gap.duration_s), default=math.inf)
    if not any(entry.mark.end_s > first_s for entry in entries):
        return []
    return [
        f"Times were taken to include the recording's pauses. Marks after {elapsed(first_s)} are"
        " too early if the table's maker counted only the recorded time, as MNE does."
    ]


def _is_log(table: Table) -> bool:
    """Times with comments, and nothing else that says what a row is."""
    telling = {"kind", "text", "duration", "end"} & table.columns.keys()
    return "note" in table.columns and not telling and not table.lists_seizures


def _in_utc_if_mnes(table: Table, timeline: Timeline) -> Table:
    """MNE's CSV files give dates in UTC, and do not say so."""
    headings = [column.heading for column in sorted(table.columns.values())][:3]
    start = table.columns["start"]
    dated = table.rows and read_stamps(table.rows[0].get("start"))
    if not (timeline.utc_offset and dated and headings == ["onset", "duration", "description"]):
        return table
    in_utc = start._replace(qualifiers=frozenset({"utc"}))
    return replace(table, columns=table.columns | {"start": in_utc})


def _is_ours(row: Row) -> bool:
    """Our own CSV is taken at its word, so that it loses nothing."""
    return "history" in row.cells and bool(row.get("id"))


def _shift_s(table: Table, timeline: Timeline) -> float:
    """MNE's text files say which moment their onsets count from."""
    found = re.search(r"^# orig_time : (.*)", table.title, re.MULTILINE)
    stamps = read_stamps(found[1].strip()) if found else []
    if not (stamps and timeline.start):
        return 0.0
    return (stamps[0] - timeline.start + (timeline.utc_offset or timedelta())).total_seconds()


def _entry(table: Table, row: Row, reading: Reading, *, is_log: bool, presumed: bool) -> Entry:
    """All that a row says but its times."""
    values = _values(table, row)
    if _is_ours(row):
        try:
            history = history_from(_from_json(row.text("history") or "[]"))
        except (ValueError, TypeError, RecursionError):
            raise table.fault(row, "has a history that is damaged") from None
        values |= {"history": history, "rater": row.text("rater")}
        note = unguarded(row.cells.get("note", ""))
        mark = Annotation(0, kind=row.text("kind") or NOTE, note=note, **values)
        return Entry("", "", Meaning(Sense.SEIZURE if mark.kind == SEIZURE else Sense.OTHER), mark)
    entry = _labelled(table, row, reading, is_log=is_log, presumed=presumed)
    if values["channels"] == (tuh.EVERY_CHANNEL,):
        entry, values["channels"] = replace(entry, channels_cell=values["channels"]), ()
    return replace(entry, mark=replace(entry.mark, rater=row.get("rater"), **values))


def _values(table: Table, row: Row) -> dict[str, Any]:
    values: dict[str, Any] = {"model": row.text("model") if _is_ours(row) else row.get("model")}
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
    return values


def _labelled(table: Table, row: Row, reading: Reading, *, is_log: bool, presumed: bool) -> Entry:
    word, text, note = row.get("kind"), row.get("text"), row.get("note")
    read = partial(entry_for, reading=reading, besides=list(other_columns.statements(row)))
    if edge := other_columns.edge(row):
        word, text = (f"{word} {edge}", text) if word else (word, text and f"{text} {edge}")
    if is_log and not reading.kind:
        return read(note)
    if not word and text:
        return read(text, remark=note, presumed=presumed)
    if (
        word.isdigit()
        and table.delimiter == ","
        and (len(row.cells) < len(table.columns) or any(map(named, row.cells.values())))
    ):
        raise table.fault(row, "has a number for its type; a decimal comma needs quotes")
    if not {"kind", "text"} & table.columns.keys():
        if (flag := other_columns.flagged(row)) is False:
            return read("background", typed=True, remark=note)
        if not (reading.kind or presumed or flag):
            raise AmbiguityError(
                f"{table.name} has no column that says what its rows are.",
                "kind",
                {kind: f"{kind.capitalize()}s" for kind in (SEIZURE, SPIKE, ARTEFACT, NOTE)},
            )
        word = reading.kind or SEIZURE
    # Under a type such as "Comment" or "Event", or none, the row's words say what it is.
    vague = meaning_of(word).sense is Sense.UNKNOWN or meaning_of(word).kind == NOTE
    words = text or (note if word.lower() != NOTE else "")
    if vague and words and not presumed and as_text(words)[0].sense in _ABOUT_SEIZURES:
        entry = read(words, remark=note if text else "")
        return replace(entry, type_cell=word)
    entry = read(word, typed=True, remark=joined(text, note), presumed=presumed)
    lasts = row.get("duration") or row.get("end")
    if entry.meaning.sense is Sense.SEIZURE and not lasts and meaning_of(words).edge == "end":
        end = entry_for(f"{SEIZURE} end", reading)  # the type is in one cell, "end" in another
        return replace(end, label=word, remark=entry.remark)
    # A row with no type is known by its words, or else by nothing at all.
    return entry if word or presumed or not note else read(note)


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
