"""What is marked on a stretch of the recording: candidates, annotations and the file's notes."""

from ictoscope.review.annotation import Status
from ictoscope.review.queue_rows import status_of
from ictoscope.span import Span
from ictoscope_app.drawing.marks import Look, Mark, mark_of, title_of
from ictoscope_app.state.workbench import Workbench

_MOST = 200  # of each kind; more than this cannot be told apart on one page


def marks_on(bench: Workbench, span: Span) -> list[Mark]:
    annotations, queue, notes = bench.annotations, bench.queue, bench.file_notes
    selected, begun = {mark.id for mark in annotations.selected}, bench.marking.begun
    marks = [
        Mark(Span(n.onset_s, n.onset_s + n.duration_s), Look.MARKER, n.text, n == notes.current)
        for n in notes.shown.touching(span)[:_MOST]
    ]
    for position in queue.positions_in(span)[:_MOST]:
        if status_of(row := queue.rows.items[position]) is Status.CANDIDATE:
            sure = "" if row.confidence is None else f", score {row.confidence:.2f}"
            current = position == queue.current
            marks.append(Mark(row.span, Look.CANDIDATE, f"Candidate{sure}", current))
    for (look, _), index in annotations.groups.items():
        for each in index.touching(span)[:_MOST] if look is not Look.CANDIDATE else ():
            chosen, overruled = each.id in selected, bench.seizures.is_overruled(each)
            if each is not begun:
                marks.append(mark_of(each, annotations.rater, selected=chosen, overruled=overruled))
    if begun and begun.start_s <= span.end_s:
        words = f"{title_of(begun)}: press E at its end"
        marks.append(Mark(Span(begun.start_s, span.end_s + 1), Look.NOTE, words))
    return marks
