"""Numbers, times and lists in a sentence."""

from ictoscope.wording import counted, duration, elapsed, listed


def test_numbers_and_lists_stand_in_a_sentence():
    assert [duration(s) for s in (0, 0.004, 2.54, 9.96, 59.6, 185, 7805)] == [
        "0 s", "0.004 s", "2.5 s", "10 s", "1 min", "3 min 5 s", "2 h 10 min",
    ]  # fmt: skip
    assert [elapsed(s) for s in (3723.9, -5)] == ["01:02:03", "-00:00:05"]
    assert [listed(list("ABCD"[:n]), 3) for n in range(5)] == [
        "", "A", "A and B", "A, B and C", "A, B and 2 more",
    ]  # fmt: skip
    assert (counted(1, "gap"), counted(1200, "gap")) == ("1 gap", "1,200 gaps")
