import json
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count, permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.team.marks_file import MarksFile
from ictoscope.exchange.team.merging import NamesakeError, merge_marks
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.agreement import disagreements
from ictoscope.review.annotation import Annotation, Edit
from ictoscope.review.stored_review import Review
from ictoscope.review.versions import Version, latest
from ictoscope.review.workspace import Change, Workspace, titles
from support.builders import eeg, write_edf


def write(path, seconds=20, seed=0):
    signals = eeg(40, electrodes=["C3", "C4"], rate_hz=64, seed=seed)
    cut = {name: samples[: seconds * 64] for name, samples in signals.items()}
    return write_edf(path, cut, 64, patient="MX4711 F 02-MAY-1951 Haagse_Harry")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write(tmp_path_factory.mktemp("Harry") / "harry.edf")


class Machine:
    def __init__(self, folder, rater, path):
        self.workspace, self.rater, self.path = Workspace(folder), rater, path
        self.workspace._database.rows("PRAGMA synchronous = OFF")  # no power fails here
        self.key = self.workspace.register(open_recording(path))
        self.workspace.note_reading(self.key, rater, position_s=0)
        self.out = folder / "out.ictomarks"

    @property
    def marks(self):
        return self.workspace.annotations(self.key)

    @property
    def said(self):
        """Whatever the ids and the order."""
        marks = sorted(repr(replace(mark, id="")) for mark in self.marks)
        return marks, self.workspace.finished(self.key)

    def add(self, start_s=2, **values):
        self.change(None, mark := Annotation(start_s, 5, rater=self.rater, **values))
        return mark

    def change(self, before, after):
        self.workspace.apply(self.key, [Change(before, after)], self.rater)

    def shared(self, rater=None):
        MarksFile.gathered(self.workspace, [self.key], rater).save(self.out)
        return MarksFile.load(self.out)

    def merge(self, file, **options):
        return merge_marks(self.workspace, file, [self.path], **options)


@pytest.fixture
def machine(tmp_path, path):
    with ExitStack() as stack:
        numbers = count()

        def make(rater, file=path):
            made = Machine(tmp_path / f"home{next(numbers)}", rater, file)
            stack.enter_context(made.workspace)
            return made

        yield make


STEP = st.tuples(
    st.sampled_from(["add", "edit", "edit", "same edit", "delete", "finish", "send", "send"]),
    st.integers(0, 2),
    st.integers(0, 5),
)


@settings(max_examples=8)
@given(st.lists(STEP, min_size=8, max_size=30), st.permutations(range(3)))
def test_machines_end_alike_with_every_last_word_and_no_other(path, steps, order):
    with (
        TemporaryDirectory() as folder,
        ExitStack() as stack,
        pytest.MonkeyPatch.context() as patch,
    ):
        ticks = (datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=n) for n in count())
        clock = type("Clock", (datetime,), {"now": lambda _: next(ticks)})
        patch.setattr("ictoscope.review.workspace.edits.datetime", clock)
        machines = [Machine(Path(folder, name), name, path) for name in "ABC"]
        # Every wording of a note is new, so it must remain unless someone who saw it replaced it.
        written, replaced, finished = {"first"}, set(), set()
        twice = set()  # whoever replaces one of these may not have seen that another wrote it too
        machines[0].add(note="first")
        for each in machines:
            stack.enter_context(each.workspace)
            each.merge(machines[0].shared())
        for number, (step, which, pick) in enumerate(steps):
            here, note = machines[which], f"note {number}"
            mark = here.marks[pick % len(here.marks)] if here.marks else None
            if step == "send":
                machines[pick % 3].merge(here.shared())
            elif step == "finish":
                here.workspace.finish(here.key, here.rater, finished=pick > 1)
                (finished.add if pick > 1 else finished.discard)(here.rater)
            elif step == "add" or not mark:
                written.add(here.add(pick, note=note).note)
            else:
                twins = [each for each in machines if mark in each.marks]
                for each in twins if step == "same edit" else [here]:
                    each.change(mark, None if step == "delete" else replace(mark, note=note))
                replaced.add(mark.note)
                twice |= {note} if step == "same edit" else set()
                written |= set() if step == "delete" else {note}
        files = [each.shared() for each in machines]
        for turn, here in enumerate(machines):
            for which in (*order[turn:], *order[:turn]):
                here.merge(files[which])
            notes = [mark.note for mark in here.marks]
            assert len(set(notes)) == len(notes)
            assert written - replaced <= set(notes) <= (written - replaced) | twice
            assert set(here.said[1]) == finished
            assert here.said == machines[0].said
        revision = here.workspace.news(here.key).revision
        for file in (*files, machines[0].shared()):
            outcome = here.merge(file)
            assert (outcome.summary, outcome.warnings) == ("nothing new, in 1 recording", [])
        assert here.workspace.news(here.key).revision == revision


def test_the_same_edit_on_two_machines_is_one_mark_in_any_order():
    def version(note, *editors):
        time = datetime(2026, 1, 1, tzinfo=UTC)
        history = tuple(Edit(time, name, "changed note") for name in editors)
        return Version(Annotation(1, note=note, id="m", history=history))

    versions = [
        version("p", "x"),
        version("p", "y"),
        version("q", "x", "z"),
        version("r", "y", "w"),
    ]
    for order in permutations(versions):
        kept = []
        for each in order:
            kept = latest([*kept, each])
        assert sorted(each.mark.note for each in kept) == ["q", "r"]


def test_conflict_keeps_both_sides_and_says_so_until_one_is_deleted(machine):
    ours, theirs = machine("AB"), machine("CD")
    mark, other = ours.add(2), ours.add(12)
    theirs.merge(ours.shared())
    ours.change(mark, replace(mark, duration_s=6))
    theirs.change(mark, replace(mark, duration_s=7))
    ours.change(other, None)
    theirs.change(other, replace(other, note="eyes to the left"))
    assert sorted(ours.merge(theirs.shared("CD")).warnings) == [
        "harry.edf: AB’s seizure at 00:00:02 was changed on both machines; both versions are kept,"
        " so delete one.",
        "harry.edf: AB’s seizure at 00:00:12 was deleted on one machine and changed on the other;"
        " it is kept.",
    ]
    assert [(m.duration_s, m.history[-1].rater) for m in ours.marks] == [
        (6, "AB"), (7, "CD"), (5, "CD")
    ]  # fmt: skip
    (twice,) = disagreements(Review.stored(ours.workspace, ours.key))
    assert twice.reason == "marked twice"
    ours.change(ours.marks[1], None)
    assert theirs.merge(ours.shared()).warnings == []
    assert [mark.duration_s for mark in theirs.marks] == [6, 5]


def test_mark_that_both_imported_is_there_once_with_the_edit_of_one(machine):
    ours, theirs, mark = machine("AB"), machine("CD"), Annotation(2, 5, rater="Imported")
    for each in (ours, theirs):
        each.change(None, mark)
    theirs.change(mark, replace(mark, note="checked"))
    assert ours.merge(theirs.shared()).warnings == []
    assert [each.note for each in ours.marks] == ["checked"]


def test_two_people_of_one_login_name_stay_two_there_and_back(machine):
    ours, theirs = machine("admin"), machine("admin")
    ours.add(2)
    mark = theirs.add(3)
    with pytest.raises(NamesakeError):
        ours.merge(theirs.shared())
    assert len(ours.marks) == 1
    ours.merge(theirs.shared(), names={"admin": "CD"})
    theirs.change(mark, replace(mark, note="later"))
    ours.merge(theirs.shared())
    assert [(m.rater, m.note) for m in ours.marks] == [("admin", ""), ("CD", "later")]
    assert theirs.merge(ours.shared(), names={"admin": "AB"}).warnings == []
    assert [(m.rater, m.note) for m in theirs.marks] == [("AB", ""), ("admin", "later")]


def test_one_person_on_two_machines_is_asked_about_once(machine):
    ours, laptop = machine("AB"), machine("AB")
    ours.add(2)
    laptop.add(12)
    ours.merge(laptop.shared(), names={"AB": "AB"})
    laptop.merge(ours.shared())
    assert [mark.rater for mark in laptop.marks] == ["AB", "AB"]


def test_marks_follow_their_signal_where_channels_are_corrected_otherwise(machine):
    ours, theirs = machine("AB"), machine("CD")
    with (database := theirs.workspace._database).writing():
        titles.retitle(database, theirs.key, {"C3": "C4", "C4": "C3"})
    theirs.add(channels=("C3",))
    ours.merge(theirs.shared())
    assert ours.marks[0].channels == ("C4",)
    assert theirs.merge(ours.shared()).summary.startswith("nothing new")


def test_file_names_nobody_and_finds_a_recording_that_is_renamed_and_has_grown(machine, tmp_path):
    theirs = machine("CD")
    theirs.add()
    theirs.workspace.finish(theirs.key, "CD")
    file = theirs.shared()
    assert not [
        word
        for word in ("harry", "mx4711", "may-1951", "1951-05")
        if word in theirs.out.read_text().lower()
    ]
    ours = machine("AB", write(tmp_path / "another.edf", seed=1))
    assert ours.merge(file).warnings[0].startswith("Not merged: 1 mark of 1 recording that is not")
    assert (ours.marks, ours.workspace.team.raters()) == ([], {"AB"})
    longer = write(tmp_path / "longer.edf", 40)
    merge_marks(ours.workspace, file, [longer])
    review = Review.stored(ours.workspace, ours.workspace.find(open_recording(longer)))
    assert (len(review.marks), review.finished) == (1, {})  # nobody has read its second half


def test_damaged_or_newer_file_is_refused_whole(machine):
    (theirs := machine("CD")).add()
    theirs.workspace.finish(theirs.key, "CD")
    theirs.shared()
    text = theirs.out.read_text()
    faults = [
        ('"note":""', '"note":5'), ('"start_s":2.0', '"start_s":NaN'), ("+00:00", ""),
        ('"rater":"CD"', '"rater":null'), ('"seen":', '"gone":'), ("Ictoscope marks", "other"),
        ('"confidence":null', '"confidence":"high"'), (text[-20:], ""),
    ]  # fmt: skip
    for sound, broken in faults:
        assert sound in text
        theirs.out.write_text(text.replace(sound, broken))
        with pytest.raises(IctoscopeError, match="damaged"):
            MarksFile.load(theirs.out)
    theirs.out.write_text(json.dumps(json.loads(text) | {"format_version": 2}))
    with pytest.raises(IctoscopeError, match="newer version"):
        MarksFile.load(theirs.out)
