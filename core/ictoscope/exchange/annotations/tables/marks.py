"""Annotations from a table: SzCORE, BIDS or TUH events, a spreadsheet, MNE's text, or our CSV."""

import math
import re
from dataclasses import replace
from datetime import timedelta
from functools import partial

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
from ictoscope.exchange.annotations.tables.cells import read_stamps
from ictoscope.exchange.annotations.tables.layout import Row, Table, read_table
from ictoscope.exchange.annotations.tables.times import Timing, loosely, read_times
from ictoscope.exchange.annotations.tables.values import is_ours, our_mark, values_of
from ictoscope.review.annotation import ARTEFACT, NOTE, SEIZURE, SPIKE, Annotation, Status
from ictoscope.review.vocabulary.meaning import Meaning, Sense, meaning_of
from ictoscope.span import Span
from ictoscope.wording import duration, elapsed, listed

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
    foreign = [timed[row.line] for row in rows if row.line in timed and not is_ours(row)]
    unplaced = [entry for row, entry in found if row.line not in timed and not is_ours(row)]
    in_epochs = bool(rows) and other_columns.flagged(rows[0]) is not None
    imported = gathered(foreign, unplaced, timeline, reading, abutting=is_tuh or in_epochs)
    imported.annotations += [
        replace(timed[row.line].mark, id=row.text("id"))
        for row in rows
        if row.line in timed and is_ours(row)
    ]
    imported.seizure_free &= not (is_anothers or imported.seizures(*Status))
    if imported.seizure_free and not stated.duration_s:
        _check_whole(imported, [row for row, entry in found if not entry.gives_mark], timing)
    if not timing.way.clock:
        timing.warnings += _counted_across_pauses(foreign, timeline)
    imported.warnings = warnings + timing.warnings + imported.warnings
    imported.duration_s, imported.by_clock = stated.duration_s, timing.way.clock
    if "recording_duration" in table.columns and not table.rows:  # not even SzCORE's `bckg`
        imported.unlabelled = [Span(0, timeline.duration_s or 0)]
        imported.warnings.append(
            f"{name} has no rows, so it does not say that there is no seizure."
        )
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
        if not (entry.is_of_seizure or is_ours(row) or entry.mark.kind in (SPIKE, ARTEFACT))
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


def _shift_s(table: Table, timeline: Timeline) -> float:
    """MNE's text files say which moment their onsets count from."""
    found = re.search(r"^# orig_time : (.*)", table.title, re.MULTILINE)
    stamps = read_stamps(found[1].strip()) if found else []
    if not (stamps and timeline.start):
        return 0.0
    return (stamps[0] - timeline.start + (timeline.utc_offset or timedelta())).total_seconds()


def _entry(table: Table, row: Row, reading: Reading, *, is_log: bool, presumed: bool) -> Entry:
    """All that a row says but its times."""
    if is_ours(row):
        mark = our_mark(table, row)
        return Entry("", "", Meaning(Sense.SEIZURE if mark.kind == SEIZURE else Sense.OTHER), mark)
    values = values_of(table, row)
    entry = _labelled(table, row, reading, is_log=is_log, presumed=presumed)
    if values["channels"] == (tuh.EVERY_CHANNEL,):
        entry, values["channels"] = replace(entry, channels_cell=values["channels"]), ()
    return replace(entry, mark=replace(entry.mark, **values))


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
