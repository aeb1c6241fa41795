"""What is marked on a stretch of the recording: candidates, annotations and the file's notes."""

from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look, Mark, mark_of
from ictoscope_app.state.workbench import Workbench

_MOST = 200  # of each kind; more than this cannot be told apart on one page


def marks_on(bench: Workbench, span: Span) -> list[Mark]:
    annotations, queue = bench.annotations, bench.queue
    selected, current = {mark.id for mark in annotations.selected}, queue.current
    marks = [
        Mark(Span(note.onset_s, note.onset_s + note.duration_s), Look.MARKER, note.text)
        for note in bench.session.markers.touching(span)[:_MOST]
    ]
    for position in queue.positions_in(span)[:_MOST]:
        if queue.look(position) is Look.CANDIDATE:
            candidate = queue.candidates.items[position]
            sure = "" if candidate.confidence is None else f", score {candidate.confidence:.2f}"
            marks.append(
                Mark(candidate.span, Look.CANDIDATE, f"Candidate{sure}", position == current)
            )
    for (look, _), index in annotations.groups.items():
        if look is not Look.CANDIDATE:
            own = index.touching(span)[:_MOST]
            marks += [
                mark_of(each, annotations.rater, selected=each.id in selected) for each in own
            ]
    if (begun_s := bench.marking.begun_s) is not None and begun_s <= span.end_s:
        marks.append(Mark(Span(begun_s, span.end_s + 1), Look.NOTE, "Press E at the end"))
    return marks
