"""The report of one recording."""

from collections.abc import Iterator, Sequence

from ictoscope.analysis.omissions import by_reason, omission_warnings
from ictoscope.findings.trends import Trends
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.reporting.report_facts import Described, Facts
from ictoscope.review.annotation import Status
from ictoscope.review.stored_review import HISTORY, IMPRESSION
from ictoscope.wording import counted, duration, listed
from ictoscope_app.report import figures, phrases
from ictoscope_app.report.document import (
    Alert,
    Block,
    Document,
    Fields,
    Heading,
    Paragraph,
    Table,
    Tiles,
)
from ictoscope_app.report.event_pages import event_sheets
from ictoscope_app.report.options import Options
from ictoscope_app.report.phrases import COMPUTED, Phrases, length, percent

_MOST_CANDIDATES, _MOST_PAUSES, _MOST_TIMES = 100, 12, 6
_COLUMNS = (
    ("No.", 5), ("Onset", 13), ("Duration", 11), ("First channels", 28),
    (f"Description {COMPUTED}", 42),
)  # fmt: skip


def report(facts: Facts, trends: Trends | None, options: Options) -> Document:
    words = Phrases(facts, anonymous=options.anonymous)
    day, texts = words.day(0), {**facts.review.texts, **options.texts}
    blocks: list[Block] = [
        *_alerts(words),
        _heading_fields(words),
        _tiles(facts),
        *_glance(words),
        figures.timeline(facts, day),
        Heading("Impression"),
        Paragraph(words.free(texts.get(IMPRESSION, "").strip()) or "None has been written."),
    ]
    if history := texts.get(HISTORY, "").strip():
        blocks += [Heading("History"), Paragraph(words.free(history))]
    if facts.seizures:
        blocks += [Heading("Confirmed seizures"), *_events(words, facts.seizures)]
    if facts.unreviewed:
        blocks += [Heading("Candidates not yet reviewed"), *_unreviewed(words)]
    if trends or facts.results.scores:
        blocks += [Heading("Trends (computed)"), figures.trend_figure(facts, trends, day)]
    blocks += [Heading("Recording"), _recording(words), Heading("Detection and review")]
    blocks += [_detection(words), *phrases.closing(words.rater(options.rater))]
    flags = (
        doubt_about_sides(facts.recording) and SIDES_IN_DOUBT,
        "Review incomplete" if facts.unreviewed or facts.results.refusal else "",
    )
    return Document(
        "EEG report",
        words.patient,
        "  ·  ".join(filter(None, flags)),
        options.letterhead,
        blocks,
        event_sheets(words, options),
    )


def _alerts(words: Phrases) -> Iterator[Alert]:
    facts = words.facts
    if doubt := doubt_about_sides(facts.recording):
        yield Alert(SIDES_IN_DOUBT, words.free(doubt))
    if facts.unreviewed:
        total = sum(map(len, facts.candidates.values()))
        yield Alert(
            f"Review incomplete: {phrases.unreviewed_title(len(facts.unreviewed), total)}",
            "Any of them may be a seizure. The figures below count confirmed seizures only, so they"
            " may be too low.",
        )
    if refusal := facts.results.refusal:
        yield Alert("The detector could not analyse this recording", words.free(refusal))
    # The reader knows of the channels that they marked bad, which are listed further on.
    channels, bad = facts.recording.channels, facts.review.bad
    unseen = [
        e.title for e in facts.omitted if e.may_be_brain and channels[e.channel].name not in bad
    ]
    if unseen and not refusal:
        yield Alert(
            f"Not analysed: {counted(len(unseen), 'channel')} that may be EEG",
            f"A seizure confined to {words.free(listed(unseen, 12))} would not be proposed. The"
            " reasons are listed with the recording’s details.",
        )
    if numbers := facts.overlapping_numbers:
        yield Alert(
            f"The marks of seizures {listed([str(number) for number in numbers], 8)} overlap",
            "Each is counted as a seizure, so the count is too high if one was marked twice. The"
            " time that they share counts once.",
        )
    if status := words.status():
        yield Alert("Criteria for electrographic status epilepticus are met (computed)", status)


def _heading_fields(words: Phrases) -> Fields:
    facts = words.facts
    recording, identity = facts.recording, facts.identity
    born = [
        {"F": "female", "M": "male"}.get(identity.sex),
        identity.birth and f"born {identity.birth}",
    ]
    patient = ", ".join(filter(None, [words.patient, *([] if words.anonymous else born)]))
    differs = facts.review.patient and identity.name not in ("", facts.review.patient)
    when = f"{words.moment(0, dated=True)} to {words.moment(recording.duration_s)}"
    when = when if recording.start else "Start unknown"
    paused = f", with {counted(len(recording.gaps), 'pause')}" if recording.gaps else ""
    synthetic = "synthetic" in recording.patient.lower()
    return Fields([
        ("Patient", patient),
        ("Name in the file", identity.name if differs and not words.anonymous else ""),
        ("Recording", f"{when}; {duration(facts.burden.recorded_s)} recorded{paused}"),
        ("Note", "This EEG is synthetic, and is of no person." if synthetic else ""),
    ])  # fmt: skip


def _tiles(facts: Facts) -> Tiles:
    burden, unreviewed = facts.burden, len(facts.unreviewed)
    candidates = sum(map(len, facts.candidates.values()))
    last = ("Not yet reviewed", f"{unreviewed:,}", f"of {counted(candidates, 'candidate')}")
    if not facts.seizures and (unreviewed or facts.results.refusal):
        pending = "not known", "until review is complete"
        return Tiles([
            ("Confirmed seizures", "none yet", "review incomplete"),
            ("Time in seizure", *pending),
            ("Peak hourly burden", *pending),
            last,
        ])  # fmt: skip
    brief = sum(each.brief for each in facts.seizures)
    remark = "so far" if unreviewed else f"{brief:,} of them brief" if brief else ""
    total = length(burden.total_s), f"{percent(burden.share)} of recorded time"
    peak = percent(burden.peak_share), f"{length(burden.peak_s)} in 60 min"
    if facts.seizures and not any(each.mark.duration_s for each in facts.seizures):
        total = peak = "not known", "no end is marked"
    first = "Confirmed seizures", f"{len(facts.seizures):,}", remark
    return Tiles([first, ("Time in seizure", *total), ("Peak hourly burden", *peak), last])


def _glance(words: Phrases) -> Iterator[Block]:
    facts = words.facts
    if not (seizures := facts.seizures):
        if not (facts.unreviewed or facts.results.refusal):
            yield Paragraph(
                "No seizure was confirmed. A detector can miss seizures, and"
                f" {percent(facts.seen_share)} of the recording has been on a reader’s screen."
            )
        return
    times = [words.moment(each.mark.start_s) for each in seizures]
    when = f"From {times[0]} to {times[-1]}" if times[_MOST_TIMES:] else "; ".join(times)
    durations_s = [each.mark.duration_s for each in seizures if each.mark.duration_s]
    open_ends = len(seizures) - len(durations_s)
    unmarked = f"{open_ends:,} with no marked end, whose time is not counted" if open_ends else ""
    where = phrases.places(seizures)
    if limit := seizures[0].description.limit:
        where = f"Not determined, since {limit}"
    yield Fields([
        ("When", when),
        ("How long", "; ".join(filter(None, [phrases.lengths(durations_s), unmarked]))),
        ("Where (computed)", where),
    ])  # fmt: skip


def _events(words: Phrases, events: Sequence[Described]) -> list[Block]:
    rows = []
    for each in events:
        mark = each.mark
        cells = (
            str(each.number) if each.confirmed else f"C{each.number}",
            words.moment(mark.start_s),
            words.length(each),
            words.channels(each),
            each.description.sentence.removesuffix("."),
        )
        remarks, note = words.remarks(each), mark.note and f"Note: {words.free(mark.note)}"
        remark = ". ".join(filter(None, [remarks, note])) if each.confirmed else ""
        rows.append(([cell or "–" for cell in cells], remark))
    legend = (
        f"{COMPUTED} Computed from the signal’s rhythm and field, and not a reader’s finding. The"
        " channels are those on which the onset is largest."
    )
    return [Table(_COLUMNS, rows), Paragraph(legend, faint=True)]


def _unreviewed(words: Phrases) -> list[Block]:
    events = words.facts.unreviewed
    blocks = _events(words, events[:_MOST_CANDIDATES])
    if more := len(events[_MOST_CANDIDATES:]):
        blocks.append(Paragraph(f"{more:,} later ones are not listed here."))
    return blocks


def _recording(words: Phrases) -> Fields:
    facts = words.facts
    recording, gaps = facts.recording, facts.recording.gaps
    channels = [channel for channel in recording.channels if channel.kind is not Kind.SPACER]
    rates = listed([f"{hz:g}" for hz in sorted({channel.rate_hz for channel in channels})])
    names = words.free(", ".join(as_the_file_spells(c.title, channels) for c in channels))
    said = omission_warnings(facts.omitted)
    warnings = [warning for warning in facts.warnings if warning not in said]
    pauses = [f"{words.moment(gap.start_s)} for {duration(gap.duration_s)}" for gap in gaps]
    pauses[_MOST_PAUSES:] = [f"and {len(gaps) - _MOST_PAUSES:,} more"] * (len(gaps) > _MOST_PAUSES)
    return Fields([
        ("File", "" if words.anonymous else recording.name),
        ("Start", words.moment(0, dated=True) if recording.start else "Unknown"),
        ("Length", duration(recording.duration_s)),
        ("Pauses", "; ".join(pauses) + " (hatched in the figures)" if pauses else "None"),
        ("Channels", f"{len(channels):,} at {rates} Hz: {names}"),
        ("Not analysed", words.free("\n".join(by_reason(facts.omitted)))),
        ("Warnings", words.free("\n".join(warnings)) or ("" if said else "None")),
    ])  # fmt: skip


def _detection(words: Phrases) -> Fields:
    facts = words.facts
    results, counts = facts.results, {s: len(marks) for s, marks in facts.candidates.items()}
    model = results.model
    status = "Not met by the confirmed seizures (10 min continuous, or 20 % of any 60 min)"
    if not all(each.mark.duration_s for each in facts.seizures):
        status = "Cannot be ruled out, since a seizure has no marked end"
    return Fields([
        ("Model", f"{words.free(model.name)} ({model.detector.name})"
                  f", threshold {results.threshold:.3g}"),
        ("Caution", words.free(model.caution)),
        ("Candidates", f"{counts[Status.CONFIRMED]:,} confirmed, {counts[Status.REJECTED]:,}"
                       f" rejected, {counts[Status.CANDIDATE]:,} not yet reviewed"),
        ("Not proposed", f"{counted(facts.unproposed, 'seizure')} with no candidate"
                           if facts.unproposed else ""),
        ("Status epilepticus", status if facts.seizures and not words.status() else ""),
        ("Seen on screen", f"{percent(facts.seen_share)} of the recorded time"),
        ("Reviewed by", listed(sorted({*map(words.rater, facts.raters)}), 12)),
    ])  # fmt: skip
