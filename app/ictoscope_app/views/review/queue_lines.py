"""What a row of the review queue says."""

from ictoscope.recording.clock import moment_text
from ictoscope.recording.naming import as_the_file_spells
from ictoscope.review.annotation import Annotation, Status
from ictoscope.review.queue_rows import NOTE_REACH_S, Row, status_of
from ictoscope.span import widened
from ictoscope.wording import duration
from ictoscope_app.drawing.marks import credit, title_of
from ictoscope_app.state.workbench import Workbench


def lines_of(bench: Workbench, row: Row) -> tuple[str, ...]:
    """When and how sure; then what people have said, and what has been computed."""
    if not (recording := bench.session.recording):
        return "", ""
    span, blind = row.span, bench.preferences.now.blind
    confirmed = status_of(row) is Status.CONFIRMED
    length = duration(span.duration_s) if span.duration_s else "no end" if confirmed else ""
    when = " · ".join(filter(None, [moment_text(recording, span.start_s), length]))
    sure = "" if row.confidence is None or blind else f"score {row.confidence:.2f}"
    around = widened(span, NOTE_REACH_S)
    calls = (call for call in bench.file_notes.calls.touching(around) if call.touches(around))
    quoted = ", ".join(dict.fromkeys(f"“{call.note}”" for call in calls))
    said = [*(_said(bench, row) if isinstance(row, Annotation) else ()), quoted]
    computed = _computed(bench, row) if span.duration_s and not blind else []
    if computed and confirmed:
        computed = [f"Computed: {computed[0]}", *computed[1:]]
    return when, sure, *filter(None, [*said, *computed])


def _said(bench: Workbench, mark: Annotation) -> list[str]:
    if mark.status is Status.CANDIDATE:
        return [f"Times corrected by {mark.rater}"] if mark.rater else []
    whose = credit(mark, bench.annotations.rater)
    if mark.status is Status.REJECTED:
        return [f"Rejected{whose}"] if whose else []
    before = bench.joining.close_before(mark)
    return [
        ", ".join(filter(None, [title_of(mark), mark.place])) + whose,
        f"{duration(mark.start_s - before.end_s)} after the last: Shift+M joins" if before else "",
        _cut_short(bench, mark),
    ]


def _cut_short(bench: Workbench, mark: Annotation) -> str:
    """A seizure that was marked in one file alone hides the rest of its candidate in the stay."""
    recording, events = bench.session.recording, bench.detections.events.touching(mark.span)
    if not (recording and events) or bench.preferences.now.blind:
        return ""
    cut_s, on_s = recording.part_at(mark.end_s - 1e-3).span.end_s, events[-1].span.end_s
    ends_at_cut = cut_s - 1 <= mark.end_s <= cut_s < on_s
    return f"The candidate runs {duration(on_s - cut_s)} past the cut" if ends_at_cut else ""


def _computed(bench: Workbench, row: Row) -> list[str]:
    """Where, in what rhythm, and its spread, once they are known."""
    recording = bench.session.recording
    if not (recording and (description := bench.descriptions.of(row.span))):
        return []
    where = description.place
    if description.side == "unclear" and description.channels:  # as for depth contacts
        names = (as_the_file_spells(name, recording.channels) for name in description.channels)
        where += f" ({', '.join(names)})"
    return [where, description.rhythm, description.spread]
