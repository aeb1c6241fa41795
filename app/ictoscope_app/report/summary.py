"""The summary of one patient's recordings."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta

import numpy as np

from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.reporting.burden import HOUR_S
from ictoscope.reporting.patient_summary import Summary, Tally
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.annotation import Status
from ictoscope.wording import counted, day_text, duration, listed
from ictoscope_app.report import figures, phrases
from ictoscope_app.report.document import (
    Alert,
    Block,
    Document,
    Fields,
    Figure,
    Heading,
    Paragraph,
    Table,
    Tiles,
)
from ictoscope_app.report.options import Options
from ictoscope_app.report.phrases import Phrases, length, percent
from ictoscope_app.report.status_words import status_alerts

_CALENDAR_DAYS = 62  # over a longer time, the chart leaves out the days with no recording
_LENGTHS = {
    10: "< 10 s", 30: "10–30 s", 60: "30–60 s", 120: "1–2 min", 300: "2–5 min", 600: "5–10 min",
}  # fmt: skip


def summary_document(summary: Summary, options: Options) -> Document:
    words = [
        Phrases(facts, anonymous=options.anonymous, within=summary) for facts in summary.recordings
    ]
    patient = summary.patient if summary.patient and not options.anonymous else words[0].patient
    unreviewed = sum(len(facts.candidates[Status.CANDIDATE]) for facts in summary.recordings)
    seizures = [(own, each) for own in words for each in own.facts.seizures]
    incomplete = any(facts.incomplete or facts.pending for facts in summary.recordings)
    model = summary.recordings[0].results.model
    synthetic = any(facts.synthetic for facts in summary.recordings)
    blocks: list[Block] = [
        *_status_alerts(words),
        *_alerts(summary, words, unreviewed),
        Fields([("Patient", patient), ("Note", "Synthetic EEG is included." * synthetic)]),
        _tiles(summary, unreviewed, incomplete=incomplete),
    ]
    glance = [("How long", phrases.lengths(summary.durations_s)), *phrases.glance(seizures)]
    blocks.append(Fields([*glance, ("Other marks", phrases.kind_counts(words))]))
    if seizures:
        blocks += _charts(summary, anonymous=options.anonymous)
    blocks += [Heading("Recordings"), _recordings(summary, words)]
    found_by = f"{words[0].free(model.name)}, threshold {model.rule.threshold:.3g}"
    raters = sorted({each.rater(name) for each in words for name in each.facts.raters})
    blocks.append(Fields([("Model", found_by), ("Reviewed by", listed(raters, 12))]))
    blocks += phrases.closing(words[0].rater(options.rater))
    flag = phrases.INCOMPLETE if incomplete else ""
    return Document("Seizure summary", patient, flag, options.letterhead, blocks)


def _status_alerts(words: list[Phrases]) -> Iterator[Alert]:
    status: dict[str, list[str]] = {}
    for number, own in enumerate(words, start=1):
        for alert in status_alerts(own):
            status.setdefault(alert.title, []).append(str(number))
    for title, numbers in status.items():
        yield Alert(title, f"In recording {listed(numbers)}; each recording is judged alone.")


def _alerts(summary: Summary, words: list[Phrases], unreviewed: int) -> Iterator[Alert]:
    if guessed := _numbers(words, lambda facts: doubt_about_sides(facts.recording)):
        yield Alert(
            f"{SIDES_IN_DOUBT}: recording {guessed}",
            "The names of electrodes are guessed there, and so is where its seizures lie.",
        )
    if unreviewed:
        total = sum(facts.candidate_count for facts in summary.recordings)
        yield Alert(
            phrases.unreviewed_title(unreviewed, total),
            "Any of them may be a seizure. Only confirmed seizures are counted below.",
        )
    if notes := sum(len(facts.open_notes) for facts in summary.recordings):
        yield Alert(
            phrases.open_notes_title(notes),
            f"{phrases.OPEN_NOTE}, in recording {_numbers(words, lambda facts: facts.open_notes)}.",
        )
    if misfiled := [mark for facts in summary.recordings for mark in facts.others.misfiled]:
        yield Alert(
            phrases.misfiled_title(len(misfiled)),
            f"Filed as {words[0].kinds(misfiled)} in recording"
            f" {_numbers(words, lambda facts: facts.others.misfiled)}. {phrases.LEFT_OUT}",
        )
    if unread := _numbers(words, lambda facts: not (facts.seizures or facts.review.read_whole)):
        yield Alert(
            f"Not read to the end: recording {unread}",
            "No seizure is confirmed there, but that time is not known to be free of seizures.",
        )
    if refused := _numbers(words, lambda facts: facts.results.refusal):
        yield Alert(
            f"Not analysed: recording {refused}",
            "Confirmed seizures are counted, but what is still unreviewed there is not known.",
        )
    if summary.overlap:
        yield Alert(
            "Some recordings cover the same time",
            "A seizure that is marked in two of them is counted twice.",
        )


def _numbers(words: list[Phrases], chosen: Callable[[Facts], object]) -> str:
    return listed([str(number) for number, own in enumerate(words, 1) if chosen(own.facts)])


def _tiles(summary: Summary, unreviewed: int, *, incomplete: bool) -> Tiles:
    recorded_s = sum(facts.burden.recorded_s for facts in summary.recordings)
    total_s = sum(facts.burden.total_s for facts in summary.recordings)
    count, total = f"{len(summary.seizures):,}", ("not known", "no end is marked")
    if incomplete and not summary.seizures:
        count, total = "none yet", ("not known", "until review is complete")
    elif summary.durations_s or not summary.seizures:
        total = length(total_s), f"{percent(total_s / recorded_s)} of recorded time"
    return Tiles([
        ("Confirmed seizures", count, "so far" * incomplete),
        ("Time in seizure", *total),
        ("Recorded", duration(recorded_s), f"in {counted(len(summary.recordings), 'recording')}"),
        ("Not yet reviewed", f"{unreviewed:,}", "candidate" if unreviewed == 1 else "candidates"),
    ])  # fmt: skip


def _charts(summary: Summary, *, anonymous: bool) -> Iterator[Block]:
    def named(day: date, *, year: bool) -> str:
        if anonymous:
            return f"Day {summary.day_number(day)}"
        return day_text(day) if year else day_text(day).removesuffix(f" {day.year}")

    if by_day := summary.by_day:
        first, days = min(by_day), list(by_day)
        if (count := (max(by_day) - first).days + 1) <= _CALENDAR_DAYS:
            days = [first + timedelta(days=later) for later in range(count)]
        labels = [named(day, year=count > _CALENDAR_DAYS) for day in days]
        tallies = [by_day.get(day, Tally(0, 0, 0)) for day in days]
        yield Heading("By day")
        yield _chart("Seizures by day", labels, tallies)
        columns = ("Day", "Recorded", "Confirmed seizures", "Their durations, added")
        rows = [
            (named(day, year=True), duration(t.recorded_s), str(t.seizures), length(t.seizure_s))
            for day, t in by_day.items()
        ]
        yield Table([(title, 1) for title in columns], [(cells, "") for cells in rows])
        yield Heading("By hour of the day")
        yield _chart("Seizures by hour", [f"{hour:02}" for hour in range(24)], summary.by_hour)
    if undated := sum(not facts.recording.start for facts, _ in summary.seizures):
        yield Paragraph(
            f"In no day or hour, as the start is unknown: {counted(undated, 'seizure')}."
        )
    if summary.durations_s:
        places = np.searchsorted(list(_LENGTHS), np.add(summary.durations_s, 1e-6), side="right")
        counts = np.bincount(places, minlength=len(_LENGTHS) + 1).tolist()
        yield Heading("Durations")
        labels = [*_LENGTHS.values(), "≥ 10 min"]
        yield figures.bars("Seizures by duration", labels, [("seizures", counts)])


def _chart(description: str, labels: list[str], tallies: list[Tally]) -> Figure:
    counts, hours = [t.seizures for t in tallies], [t.recorded_s / HOUR_S for t in tallies]
    return figures.bars(description, labels, [("seizures", counts), ("h recorded", hours)])


def _recordings(summary: Summary, words: list[Phrases]) -> Table:
    rows = []
    for number, own in enumerate(words, start=1):
        facts, start = own.facts, own.facts.recording.start
        begins = own.moment(0, dated=True) if start else "Unknown"
        if start and own.anonymous:
            begins = f"Day {summary.day_number(start)}, {start:%H:%M:%S}"
        refusal = own.free(facts.results.refusal)
        cells = (
            str(number),
            begins,
            duration(facts.burden.recorded_s),
            "none yet" if facts.pending else f"{len(facts.seizures):,}",
            percent(facts.burden.peak_share) if facts.seizures and not facts.untimed else "–",
            "not known" if refusal else f"{len(facts.candidates[Status.CANDIDATE]):,}",
            listed([own.rater(name) for name in facts.review.vouching]) or "nobody",
        )
        name = "" if own.anonymous else facts.recording.name
        rows.append((cells, ": ".join(filter(None, [name, refusal]))))
    columns = [
        ("No.", 5), ("Start", 22), ("Recorded", 13), ("Confirmed seizures", 14),
        ("Peak hourly burden", 15), ("Not yet reviewed", 13), ("Finished by", 15),
    ]  # fmt: skip
    return Table(columns, rows)
