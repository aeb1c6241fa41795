"""The report of one recording."""

from collections.abc import Iterator, Mapping

from ictoscope.analysis.omissions import by_reason, omission_warnings
from ictoscope.findings.trends import Trends
from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.recording.sides import SIDES_IN_DOUBT, doubt_about_sides
from ictoscope.reporting.report_facts import Facts
from ictoscope.reporting.texts import CORRELATION, TITLES
from ictoscope.review.annotation import Status
from ictoscope.review.stored_review import IMPRESSION
from ictoscope.wording import counted, duration, listed
from ictoscope_app.report import figures, mark_tables, phrases
from ictoscope_app.report.alerts import alerts
from ictoscope_app.report.document import Block, Document, Fields, Heading, Paragraph, Tiles
from ictoscope_app.report.event_pages import event_sheets
from ictoscope_app.report.options import Options
from ictoscope_app.report.phrases import Phrases, length, percent
from ictoscope_app.report.status_words import status_line

_MOST_PAUSES, _MOST_TIMES, _MOST_WARNINGS = 12, 6, 20


def report(facts: Facts, trends: Trends | None, options: Options) -> Document:
    words = Phrases(facts, anonymous=options.anonymous)
    day, texts = words.day(0), {**facts.review.texts, **options.texts}
    blocks: list[Block] = [
        *alerts(words),
        _heading_fields(words),
        _tiles(facts),
        *_glance(words),
        figures.timeline(facts, day, words.kind),
        *_written(words, texts),
    ]
    if facts.seizures:
        blocks += [Heading("Confirmed seizures"), *mark_tables.events(words, facts.seizures)]
    if facts.unreviewed:
        blocks += [Heading("Candidates not yet reviewed"), *mark_tables.unreviewed(words)]
    if facts.others:
        blocks += [Heading("Other marks"), *mark_tables.other_marks(words)]
    if trends or facts.results.scores:
        blocks += [Heading("Trends (computed)"), figures.trend_figure(facts, trends, day)]
    blocks += [Heading("Recording"), _recording(words), Heading("Detection and review")]
    blocks += [_detection(words), *phrases.closing(words.rater(options.rater))]
    flags = (
        doubt_about_sides(facts.recording) and SIDES_IN_DOUBT,
        phrases.INCOMPLETE if facts.incomplete or facts.pending else "",
    )
    return Document(
        "EEG report",
        words.patient,
        "  ·  ".join(filter(None, flags)),
        options.letterhead,
        blocks,
        event_sheets(words, options),
    )


def _written(words: Phrases, texts: Mapping[str, str]) -> Iterator[Block]:
    """The conclusions come first, so that they are on the first page."""
    for name in dict.fromkeys([IMPRESSION, CORRELATION, *TITLES]):
        if text := words.free(texts.get(name, "").strip()):
            yield from (Heading(TITLES[name]), Paragraph(text))
        elif name == IMPRESSION:
            yield from (Heading(TITLES[name]), Paragraph("None has been written."))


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
    return Fields([
        ("Patient", patient),
        ("Name in the file", identity.name if differs and not words.anonymous else ""),
        ("Recording", f"{when}; {duration(facts.burden.recorded_s)} recorded{paused}"),
        ("Read to the end by", words.finishers() or "Nobody has marked it as finished"),
        ("Note", "This EEG is synthetic, and is of no person." if facts.synthetic else ""),
    ])  # fmt: skip


def _tiles(facts: Facts) -> Tiles:
    burden, unreviewed = facts.burden, len(facts.unreviewed)
    last = (
        "Not yet reviewed",
        f"{unreviewed:,}",
        f"of {counted(facts.candidate_count, 'candidate')}",
    )
    if facts.pending:
        pending = "not known", "until review is complete"
        return Tiles([
            ("Confirmed seizures", "none yet", "review incomplete"),
            ("Time in seizure", *pending),
            ("Peak hourly burden", *pending),
            last,
        ])  # fmt: skip
    brief = sum(each.brief for each in facts.seizures)
    remark = "so far" if facts.incomplete else f"{brief:,} of them brief" if brief else ""
    total = length(burden.total_s), f"{percent(burden.share)} of recorded time"
    peak = percent(burden.peak_share), f"{length(burden.peak_s)} in 60 min"
    if facts.untimed:
        total = peak = "not known", "no end is marked"
    first = "Confirmed seizures", f"{len(facts.seizures):,}", remark
    return Tiles([first, ("Time in seizure", *total), ("Peak hourly burden", *peak), last])


def _glance(words: Phrases) -> Iterator[Block]:
    facts, fields = words.facts, []
    if seizures := facts.seizures:
        times = [words.moment(each.mark.start_s) for each in seizures]
        when = f"From {times[0]} to {times[-1]}" if times[_MOST_TIMES:] else "; ".join(times)
        durations_s = [each.mark.duration_s for each in seizures if each.mark.duration_s]
        lengths = [phrases.lengths(durations_s)] * bool(durations_s)
        if open_ends := len(seizures) - len(durations_s):
            lengths.append(f"{open_ends:,} with no marked end, whose time is not counted")
        fields = [("When", when), ("How long", "; ".join(lengths))]
        fields += phrases.glance([(words, each) for each in seizures])
        fields.append(("Status epilepticus", status_line(words)))
    elif facts.seizure_free:
        yield Paragraph("No seizure was found in the whole recording.")
    elif facts.review.read_whole and not facts.others.misfiled:
        yield Paragraph("Its readers marked no seizure, but have not answered all that is queued.")
    elif not facts.incomplete:
        yield Paragraph(
            "Nobody has finished reading this recording, so it is not known to be free of seizures."
            f" A detector can miss them, and {percent(facts.seen_share)} of the recording has been"
            " on a reader’s screen."
        )
    yield Fields([*fields, ("Other marks", phrases.kind_counts([words]))])


def _recording(words: Phrases) -> Fields:
    facts = words.facts
    recording, gaps = facts.recording, facts.recording.gaps
    channels = [channel for channel in recording.channels if channel.kind is not Kind.SPACER]
    rates = listed([f"{hz:g}" for hz in sorted({channel.rate_hz for channel in channels})])
    names = words.free(", ".join(as_the_file_spells(c.title, channels) for c in channels))
    said = omission_warnings(facts.omitted)
    warnings = [warning for warning in facts.warnings if warning not in said]
    if more := len(warnings[_MOST_WARNINGS:]):
        warnings[_MOST_WARNINGS:] = [f"And {more:,} more."]
    pauses = [f"{words.moment(gap.start_s)} for {duration(gap.duration_s)}" for gap in gaps]
    pauses[_MOST_PAUSES:] = [f"and {len(gaps) - _MOST_PAUSES:,} more"] * (len(gaps) > _MOST_PAUSES)
    return Fields([
        _files(recording, anonymous=words.anonymous),
        ("Start", words.moment(0, dated=True) if recording.start else "Unknown"),
        ("Length", duration(recording.duration_s)),
        ("Pauses", "; ".join(pauses) + " (hatched in the figures)" if pauses else "None"),
        ("Channels", f"{len(channels):,} at {rates} Hz: {names}"),
        ("Not analysed", words.free("\n".join(by_reason(facts.omitted)))),
        ("Warnings", words.free("\n".join(warnings)) or ("" if said else "None")),
    ])  # fmt: skip


def _files(recording: Recording, *, anonymous: bool) -> tuple[str, str]:
    names = [part.recording.name for part in recording.parts]
    if not names[1:]:
        return "File", "" if anonymous else recording.name
    which = f"{names[0]} to {names[-1]}" if names[3:] else listed(names)
    return "Files", f"{len(names):,}, joined" + ("" if anonymous else f": {which}")


def _detection(words: Phrases) -> Fields:
    facts = words.facts
    results, counts = facts.results, {s: len(marks) for s, marks in facts.candidates.items()}
    model = results.model
    stricter = results.scores and results.threshold > model.rule.threshold
    own = f"; candidates are also counted at its own, {model.rule.threshold:.3g}" * bool(stricter)
    return Fields([
        ("Model", f"{words.free(model.name)} ({model.detector.name})"
                  f", threshold {results.threshold:.3g}{own}"),
        ("Caution", words.free(model.caution)),
        ("Candidates", f"{counts[Status.CONFIRMED]:,} confirmed, {counts[Status.REJECTED]:,}"
                       f" rejected, {counts[Status.CANDIDATE]:,} not yet reviewed"),
        ("Not proposed", f"{counted(facts.unproposed, 'seizure')} with no candidate"
                           if facts.unproposed else ""),
        ("Seen on screen", f"{percent(facts.seen_share)} of the recorded time"),
        ("Reviewed by", listed(sorted({*map(words.rater, facts.raters)}), 12)),
    ])  # fmt: skip
