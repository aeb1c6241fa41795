import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ictoscope.detectors.model import load_model
from ictoscope.home import cache_folder
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace, WorkspaceError, merging, splitting
from ictoscope.span import Span
from support.builders import eeg, write_edf


def recorded(path, seed=0, **head):
    return open_recording(write_edf(path, eeg(10, seed=seed, electrodes=["C3"]), **head))


@pytest.fixture
def key(workspace, tmp_path):
    return workspace.register(recorded(tmp_path / "a.edf"))


def add(workspace, key, *marks):
    return workspace.apply(key, [Change(None, mark) for mark in marks], "AB")


class Review(RuleBasedStateMachine):
    """The model is a list of snapshots, each from id to (start, end, note)."""

    def __init__(self, recording):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=recording.path.parent))
        self.workspace, self.recording = Workspace(self.folder), recording
        self.key = self.workspace.register(recording)
        self.snapshots, self.at, self.undoing, self.redoing = [{}], 0, [], []
        self.revision, self.mirror = 0, {}

    def teardown(self):
        self.workspace.close()

    def pick(self, data):
        marks = sorted(self.workspace.annotations(self.key), key=lambda m: (m.span, m.note))
        return marks[data.draw(st.integers(0, 99)) % len(marks)]

    def apply(self, changes):
        applied = self.workspace.apply(self.key, changes, "AB")
        assert not applied.conflicts
        return applied.inverse

    def do(self, changes, expected):
        self.undoing, self.redoing = [*self.undoing, self.apply(changes)], []
        now = {k: v for k, v in (self.snapshots[self.at] | expected).items() if v}
        self.snapshots[self.at + 1 :], self.at = [now], self.at + 1

    @rule(start=st.integers(0, 50), length=st.integers(1, 9))
    def draw(self, start, length):
        mark = Annotation(start, length)
        self.do([Change(None, mark)], {mark.id: (start, start + length, "")})

    @precondition(lambda self: self.snapshots[self.at])
    @rule(
        data=st.data(),
        note=st.text(),
        action=st.sampled_from(["note", "move", "delete", "split", "merge"]),
    )
    def edit(self, data, note, action):
        mark, other = self.pick(data), self.pick(data)
        start, end, old = self.snapshots[self.at][mark.id]
        if action == "note":
            self.do([Change(mark, replace(mark, note=note))], {mark.id: (start, end, note)})
        elif action == "move":
            moved = mark.moved_to(Span(start + 1, end + 2))
            self.do([Change(mark, moved)], {mark.id: (start + 1, end + 2, old)})
        elif action == "delete":
            self.do([Change(mark, None)], {mark.id: None})
        elif action == "split":
            middle = (start + end) / 2
            changes = splitting(mark, middle)
            self.do(
                changes,
                {mark.id: (start, middle, old), changes[1].after.id: (middle, end, old)},
            )
        elif mark.start_s < other.start_s and not other.note:
            whole = (start, max(end, other.end_s), old)
            self.do(merging([other, mark]), {mark.id: whole, other.id: None})

    @precondition(lambda self: self.undoing)
    @rule()
    def undo(self):
        self.redoing.append(self.apply(self.undoing.pop()))
        self.at -= 1

    @precondition(lambda self: self.redoing)
    @rule()
    def redo(self):
        self.undoing.append(self.apply(self.redoing.pop()))
        self.at += 1

    @rule()
    def reopen(self):
        self.workspace.close()
        self.workspace = Workspace(self.folder)
        assert self.workspace.register(self.recording) == self.key

    @invariant()
    def agrees(self):
        marks = {mark.id: mark for mark in self.workspace.annotations(self.key)}
        assert {k: (m.start_s, m.end_s, m.note) for k, m in marks.items()} == self.snapshots[
            self.at
        ]
        self.revision, changed, deleted = self.workspace.news(self.key, self.revision)
        self.mirror |= {mark.id: mark for mark in changed} | dict.fromkeys(deleted)
        assert {k: mark for k, mark in self.mirror.items() if mark} == marks


def test_editing_undoing_redoing_and_reopening_agree_with_a_plain_model(tmp_path):
    recording = recorded(tmp_path / "a.edf")

    run_state_machine_as_test(
        lambda: Review(recording), settings=settings(max_examples=15, stateful_step_count=30)
    )


def test_history_keeps_who_did_what_through_a_deletion(workspace, key):
    mark = Annotation(1, 2, rater="AB", channels=["F7"])
    add(workspace, key, mark)
    edited = replace(mark, kind="spike", start_s=2)
    workspace.apply(key, [Change(mark, edited)], "CD")
    gone = workspace.apply(key, [Change(edited, None)], "CD")
    assert workspace.annotations(key, deleted=True) == [edited]
    workspace.apply(key, gone.inverse, "AB")
    assert [(edit.rater, edit.action) for edit in workspace.annotations(key)[0].history] == [
        ("AB", "added"),
        ("CD", "changed time (was 1.00 to 3.00 s), kind (was seizure)"),
        ("CD", "deleted"),
        ("AB", "restored"),
    ]


def test_changes_that_fail_halfway_leave_nothing(workspace, key):
    def changes():
        yield Change(None, Annotation(1, 2))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workspace.apply(key, changes(), "AB")
    assert workspace.annotations(key) == []


@pytest.mark.parametrize(
    ("theirs", "ours", "kept"),
    [
        ({"note": "x"}, {"start_s": 5}, {(5, 2, "x")}),
        ({"note": "x"}, {"note": "y"}, {(1, 2, "x"), (1, 2, "y")}),
        ({"duration_s": 4}, {"start_s": 5}, {(1, 4, ""), (5, 2, "")}),
        ({"note": "x"}, None, {(1, 2, "x")}),
        (None, {"note": "y"}, {(1, 2, "y")}),
    ],
)
def test_two_windows_that_change_one_mark_lose_neither_edit(workspace, key, theirs, ours, kept):
    mark = Annotation(1, 2)
    add(workspace, key, mark)
    assert not workspace.changed_elsewhere()
    with Workspace() as other:
        other.apply(key, [Change(mark, theirs and replace(mark, **theirs))], "CD")
    assert (workspace.changed_elsewhere(), workspace.changed_elsewhere()) == (True, False)
    before = workspace.annotations(key)
    applied = workspace.apply(key, [Change(mark, ours and replace(mark, **ours))], "AB")
    assert {(m.start_s, m.duration_s, m.note) for m in workspace.annotations(key)} == kept
    assert len(applied.conflicts) == 1
    workspace.apply(key, applied.inverse, "AB")
    assert workspace.annotations(key) == before


def test_threads_and_windows_write_at_once(workspace, key):
    with Workspace() as other, ThreadPoolExecutor(4) as pool:

        def work(index):
            window = (workspace, other)[index % 2]
            add(window, key, Annotation(index, 1))
            window.note_reading(key, "AB", [Span(index, index + 1)])
            if not index % 10:
                window.back_up()

        list(pool.map(work, range(40)))
    assert [mark.start_s for mark in workspace.annotations(key)] == list(range(40))
    assert workspace.seen(key) == [Span(0, 40)]


def test_edit_takes_as_many_database_steps_among_10_000_marks_as_among_ten(workspace, key):
    counts = []
    for more in (10, 9_990):
        marks = [Annotation(index, 1) for index in range(more)]
        add(workspace, key, *marks)
        revision, steps = workspace.news(key).revision, []
        workspace._database._connection.set_progress_handler(lambda s=steps: s.append(1), 1)
        workspace.apply(key, [Change(marks[5], replace(marks[5], note="x"))], "AB")
        assert len(workspace.news(key, revision).changed) == 1
        workspace._database._connection.set_progress_handler(None, 1)
        counts.append(len(steps))
    assert counts[1] <= 1.1 * counts[0]


def test_what_is_kept_for_a_recording_is_there_after_reopening(workspace, key):
    text = "'); DROP TABLE texts; -- <b>µ\0"
    workspace.set_bad_channels(key, ["F7"])
    workspace.set_text(key, "impression", text)
    workspace.note_reading(key, "AB", [Span(0, 2)], 1.5)
    workspace.note_reading(key, "AB", [Span(2, 3)])
    workspace.note_reading(key, "CD", [Span(8, 10)], 9)
    with Workspace() as again:
        assert (again.bad_channels(key), again.texts(key)) == ({"F7"}, {"impression": text})
        assert (again.seen(key, "AB"), again.position_s(key, "AB")) == ([Span(0, 3)], 1.5)
        assert again.progress(key).seen_share == 0.5


@pytest.mark.parametrize(
    ("name", "header", "suggested"),
    [
        ("ward/sub-07_eeg.edf", "X X X X", "sub-07"),
        ("ward/a.edf", "MCH-0234567 F 02-MAY-1951 Haagse_Harry", "MCH-0234567 Haagse Harry"),
        ("Jones/a.edf", "X F 02-MAY-1951 X", "Jones"),
        ("Downloads/a.edf", "X X X X", None),
        ("eeg/a.edf", "0 M 01-JAN-1900 No_Name", None),
        ("eeg/a.edf", "Anonymous", None),
    ],
)
def test_patient_is_suggested_but_never_from_a_generic_header(
    workspace, tmp_path, name, header, suggested
):
    recording = recorded(tmp_path / name, patient=header)
    suggestion = workspace.patients.suggest(recording)
    assert (suggestion and suggestion.name) == suggested
    assert workspace.patients.of(workspace.register(recording)) is None


def test_suggestion_follows_a_renamed_patient(workspace, tmp_path):
    patients = workspace.patients
    anna, _ = patients.add("PN03"), patients.add("Ben")
    patients.assign(workspace.register(recorded(tmp_path / "PN03-1.edf")), anna.id)
    patients.rename(anna.id, "Anna")
    assert patients.suggest(recorded(tmp_path / "PN03-2.edf", 1)).patient == replace(
        anna, name="Anna"
    )
    with pytest.raises(WorkspaceError, match="already a patient"):
        patients.rename(anna.id, " ben")


def test_deleting_a_patient_leaves_no_trace_and_spares_the_others(workspace, key, tmp_path, home):
    patients = workspace.patients
    gone, stays = patients.add("Zebulon"), patients.add("Ben")
    secret = workspace.register(recorded(tmp_path / "Zebulon" / "b.edf", 1))
    for each in (key, secret):
        patients.assign(each, gone.id)
        (cache_folder() / each).mkdir(parents=True)
        (cache_folder() / each / "scores").write_text("Zebulon" if each == secret else "")
    patients.assign(key, stays.id)  # it had been misfiled
    add(workspace, secret, *(Annotation(i, 1, note="Zebulon fell " * 500) for i in range(9)))
    add(workspace, key, kept := Annotation(1, 2))
    workspace.set_text(secret, "history", "Zebulon")
    workspace.models.add(gone.id, load_model("band-lda"), note="Zebulon")
    workspace.back_up()
    assert patients.delete(gone.id) == []
    files = [path for path in home.rglob("*") if path.is_file()]
    assert not [path for path in files if b"zebulon" in path.read_bytes().lower()]
    assert not list(home.rglob("*.ictomodel"))
    assert [path.name for path in cache_folder().iterdir()] == [key]
    assert len(list(home.glob("backups/*"))) == 1
    assert (patients.all(), workspace.annotations(key)) == ([stays], [kept])
    with pytest.raises(WorkspaceError, match="has been deleted"):
        add(workspace, secret, Annotation(1, 2))


def test_models_are_adopted_rolled_back_exported_and_imported(workspace, key, tmp_path):
    models, patient = workspace.models, workspace.patients.add("Anna").id
    first = models.add(patient, load_model("band-lda"), recordings=[key])
    assert models.adopted(patient) is None
    first.export(tmp_path / "m.ictomodel")
    second = models.import_file(patient, tmp_path / "m.ictomodel")
    assert (second.number, first.recordings) == (2, (key,))
    assert second.load().to_bytes() == load_model("band-lda").to_bytes()
    for number in (1, 2, 2):
        models.adopt(patient, number)
    assert models.adopted(patient) == second
    assert [models.roll_back(patient), models.roll_back(patient)] == [first, None]
    assert models.versions(patient) == [first, second]
