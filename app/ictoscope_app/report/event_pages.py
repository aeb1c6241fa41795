"""The pages of EEG at the onsets of a report's events."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ictoscope.recording.clock import origin_s
from ictoscope.recording.montages.derivation import default_montage
from ictoscope.recording.montages.montage import AS_RECORDED
from ictoscope.recording.page import make_rows, usual_swings
from ictoscope.reporting.report_facts import Described
from ictoscope.review.annotation import SEIZURE
from ictoscope.span import Span
from ictoscope.span_index import SpanIndex
from ictoscope_app.drawing.marks import Look, Mark, mark_of
from ictoscope_app.report.document import Sheet
from ictoscope_app.report.options import Options
from ictoscope_app.report.pages import sheet_height_px
from ictoscope_app.report.phrases import COMPUTED, Phrases
from ictoscope_app.report.sheet import TRACES_MM, EegPage, divided

_MOST_MARKS = 40


def event_sheets(words: Phrases, options: Options) -> list[Sheet]:
    facts = words.facts
    recording, events = facts.recording, options.paged(facts)
    if not events:
        return []
    montage = options.montage
    montage = default_montage(recording.channels) if isinstance(montage, str) else montage
    rows = make_rows(
        recording, montage, options.uv_per_mm, usual_swings(recording), facts.review.bad
    )
    parts = divided([replace(row, label=words.free(row.label)) for row in rows])
    marks = SpanIndex(_marks(words), lambda mark: mark.span)
    page_s, height = TRACES_MM / options.mm_per_s, sheet_height_px(options.letterhead.paper)
    sheets = []
    for event in events:
        # A fifth of the page or more comes before the onset, and it begins on a whole second.
        clock_s = origin_s(recording) + event.mark.start_s - page_s / 5
        start_s = max(math.floor(clock_s) - origin_s(recording), 0)
        span = Span(start_s, start_s + page_s)
        for number, own in enumerate(parts, start=1):
            page = EegPage(
                recording,
                span,
                own,
                montage.name if montage else AS_RECORDED,
                options.filters,
                options.uv_per_mm,
                options.mm_per_s,
                marks.touching(span)[:_MOST_MARKS],
                facts.results.scores,
                facts.results.model.overlays,
                options.bands,
                options.overlaid,
                fit=options.fit,
                day=words.day(start_s),
            )
            part = f" (channels, part {number} of {len(parts)})" if parts[1:] else ""
            sheets.append(
                Sheet(title(words, event) + part, _caption(words, event), page.figure(height))
            )
    return sheets


def title(words: Phrases, event: Described) -> str:
    name = f"Seizure {event.number}" if event.confirmed else f"Unreviewed candidate C{event.number}"
    return f"{name}: {words.moment(event.mark.start_s)}, {words.length(event)}"


def _caption(words: Phrases, event: Described) -> str:
    score = event.mark.confidence
    parts = [
        words.remarks(event) if event.confirmed else "",
        (channels := words.channels(event)) and f"First channels: {channels}",
        f"{event.description.sentence.removesuffix('.')} {COMPUTED}",
        score and not event.confirmed and f"Score: {score:.2f} {COMPUTED}",
    ]
    caption = "  ·  ".join(part for part in parts if part and isinstance(part, str))
    return caption + f"  ({COMPUTED}\u00a0computed)" * (COMPUTED in caption)


def _marks(words: Phrases) -> Iterator[Mark]:
    facts = words.facts
    for each in facts.seizures:
        yield Mark(each.mark.span, Look.CONFIRMED, f"Seizure {each.number}")
    for each in facts.unreviewed:
        yield Mark(each.mark.span, Look.CANDIDATE, f"Unreviewed candidate C{each.number}")
    if words.anonymous:  # what a file or a reader noted there has not been read for names
        return
    for mark in facts.review.marks:
        if mark.kind != SEIZURE:
            yield mark_of(mark, mark.rater)
    for note in facts.recording.annotations:
        yield Mark(Span(note.onset_s, note.onset_s + note.duration_s), Look.MARKER, note.text)
