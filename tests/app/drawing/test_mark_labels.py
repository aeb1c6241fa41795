"""Where the labels of marks stand above the traces."""

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF

from ictoscope.span import Span
from ictoscope_app.drawing.labels import laid_out
from ictoscope_app.drawing.marks import Look, Mark
from ictoscope_app.drawing.primitives import Frame


@given(st.lists(st.tuples(st.floats(0, 10), st.integers(1, 90)), max_size=25))
def test_each_label_stands_at_its_line_and_over_no_other(notes):
    strip = Frame(QRectF(100, 0, 900, 20), Span(0, 10))
    marks = [Mark(Span(t, t), Look.MARKER, "x" * letters) for t, letters in notes]
    labels = laid_out(strip, marks, lambda words: 6.0 * len(words))
    assert len(labels) + sum(each.hidden for each in labels) == len(marks)
    lines = [strip.x(each.mark.span.start_s) for each in labels]
    for place, (each, x) in enumerate(zip(labels, lines, strict=True)):
        assert x in (each.left, each.right) or x in lines[:place]
        assert 100 <= each.left < each.right <= 1000
    for a, b in combinations(labels, 2):
        assert a.tier != b.tier or a.right < b.left or b.right < a.left


def test_a_run_of_spikes_leaves_room_for_a_seizures_label():
    spikes = [Mark(Span(n / 20, n / 20), Look.NOTE, "Spike") for n in range(100)]
    seizure = Mark(Span(2.01, 9), Look.CONFIRMED, "Seizure 1")
    labels = laid_out(Frame(QRectF(0, 0, 900, 20), Span(0, 10)), [*spikes, seizure], lambda _: 60)
    assert seizure in [each.mark for each in labels]
