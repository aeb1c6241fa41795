from collections import Counter

from ictoscope.reporting.other_marks import OtherMarks
from ictoscope.review.annotation import Annotation, Status


def test_thousands_are_counted_and_crowd_no_other_kind_out_of_the_list():
    marks = [Annotation(n, kind="spike", note="auto" * (n % 2)) for n in range(5000)]
    marks += [
        Annotation(6000, 9, note="PNES", status=Status.REJECTED),
        Annotation(6001, kind="K-complex"),
    ]
    marks += [Annotation(6002, kind="GTCS"), Annotation(6003, 20, status=Status.REJECTED)]
    marks.append(Annotation(6004, kind="spike", status=Status.REJECTED))
    others = OtherMarks.among(marks)
    assert [(kind, len(own)) for kind, own in others.kinds.items()] == [
        ("GTCS", 1), ("spike", 5000), ("note", 1), ("K-complex", 1),
    ]  # fmt: skip
    assert [mark.kind for mark in others.misfiled] == ["GTCS"]
    assert others.kinds["note"][0].note == "Rejected as a seizure: PNES"
    # 100 with a note or misfiled, and ten spikes without.
    assert Counter(mark.kind for mark in others.listed) == {
        "spike": 108, "note": 1, "K-complex": 1, "GTCS": 1,
    }  # fmt: skip
