"""The pages of EEG of a report's events."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ictoscope.recording.base import Recording
from ictoscope.recording.clock import origin_s
from ictoscope.recording.montages.derivation import default_montage
from ictoscope.recording.montages.montage import AS_RECORDED
from ictoscope.recording.page import make_rows, usual_swings
from ictoscope.reporting.report_facts import Described
from ictoscope.review.annotation import SEIZURE
from ictoscope.span import Span, intersection
from ictoscope.span_index import SpanIndex
from ictoscope.wording import duration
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
        stages = _stages(recording, event.mark.span, page_s)
        stages = stages if options.evolution and event.confirmed else stages[:1]
        for (stage, start_s), (number, own) in product(stages, enumerate(parts, start=1)):
            span = Span(start_s, start_s + page_s)
            page = EegPage(
                recording,
                span,
                own,
                words.free(montage.name) if montage else AS_RECORDED,
                options.filters,
                options.uv_per_mm,
                options.mm_per_s,
                sorted(marks.touching(span), key=lambda mark: mark.look.value)[:_MOST_MARKS],
                facts.results.scores,
                facts.results.model.overlays,
                options.bands,
                options.overlaid,
                fit=options.fit,
                day=words.day(start_s),
            )
            heading = title(words, event) + f"  ·  {stage}" * bool(stages[1:])
            heading += f" (channels, part {number} of {len(parts)})" * bool(parts[1:])
            sheets.append(Sheet(heading, _caption(words, event), page.figure(height)))
    return sheets


def title(words: Phrases, event: Described) -> str:
    name = f"Seizure {event.number}" if event.confirmed else f"Unreviewed candidate C{event.number}"
    return f"{name}: {words.moment(event.mark.start_s)}, {words.length(event)}"


def _stages(recording: Recording, event: Span, page_s: float) -> list[tuple[str, float]]:
    """The pages of its onset, evolution and end, by their starts. Each shows something new."""

    def on_a_second(time_s: float) -> float:
        return max(math.floor(origin_s(recording) + time_s) - origin_s(recording), 0)

    # A fifth of the page or more comes before the onset, and as much after the end.
    first_s = on_a_second(event.start_s - page_s / 5)
    stages, shown_s = [("onset", first_s)], first_s + page_s
    if not event.duration_s:
        more = intersection([Span(shown_s, shown_s + page_s)], recording.segments)
        return stages + [("the page after its onset", shown_s)] * bool(more)
    recorded = intersection([event], recording.segments)
    if not recorded or (end_s := recorded[-1].end_s) <= shown_s - page_s / 5:
        return stages
    last_s = on_a_second(end_s - page_s * 4 / 5 + 1)
    if between := intersection([Span(shown_s, max(last_s, shown_s))], recorded):
        longest = max(between, key=lambda span: span.duration_s)
        middle_s = (longest.start_s + longest.end_s) / 2
        name = f"evolution, {duration(round(middle_s - event.start_s))} in"
        stages.append((name, on_a_second(middle_s - page_s / 2 + 0.5)))
    return [*stages, ("end" if end_s >= event.end_s else "the last that was recorded", last_s)]


def _caption(words: Phrases, event: Described) -> str:
    score = event.mark.confidence
    parts = [
        event.confirmed and (finding := words.finding(event)) and f"Reader’s finding: {finding}",
        event.confirmed and words.remarks(event),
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
