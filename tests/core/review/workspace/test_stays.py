"""What is said of a stay belongs to its files, and the other way round."""

import shutil
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictoscope.analysis.cache import Cache
from ictoscope.recording.formats.joined.obstacles import JoinError
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import NOTE, Annotation, Status
from ictoscope.review.fingerprint import Fingerprint
from ictoscope.review.labels import labelled_from
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import SEIZURE_FREE, Change, Workspace, splitting
from ictoscope.span import Span
from support.builders import eeg
from support.stays import between, write_file

EXTENTS = [(0, 20), (20, 40), (40, 60), (70, 90)]


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    folder, signals = tmp_path_factory.mktemp("stay"), eeg(90, electrodes=["Cz", "Pz"])
    return [
        write_file(folder / f"{a}.edf", between(signals, a, b, without=["Pz"] * (a == 40)), a)
        for a, b in EXTENTS
    ]


@pytest.fixture
def key(workspace, paths):
    """Of the files with these numbers, opened together."""
    return lambda *numbers: workspace.register(open_recording([paths[n] for n in numbers]))


@pytest.fixture
def stay(key):
    return key(0, 1, 2, 3)


def add(workspace, key, *marks):
    return workspace.apply(key, [Change(None, mark) for mark in marks], "AB")


def edit(workspace, key, **changes):
    (mark,) = workspace.annotations(key)
    return workspace.apply(key, [Change(mark, replace(mark, **changes))], "CD")


def times(workspace, key):
    return [(mark.start_s, mark.end_s) for mark in workspace.annotations(key)]


def test_a_mark_across_cuts_is_one_in_the_stay_and_a_piece_in_each_file(workspace, key, stay):
    added = add(workspace, stay, mark := Annotation(15.1, 59.9))
    assert workspace.annotations(stay) == [mark]
    pieces = [[(15.1, 20)], [(0, 20)], [(0, 20)], [(0, 5)]]
    assert [times(workspace, key(n)) for n in range(4)] == pieces
    assert times(workspace, key(1, 2)) == [(0, 40)]

    moved = edit(workspace, stay, start_s=25, duration_s=5)
    assert [times(workspace, key(n)) for n in range(4)] == [[], [(5, 10)], [], []]
    workspace.apply(stay, moved.inverse, "AB")
    assert [times(workspace, key(n)) for n in range(4)] == pieces
    assert len(workspace.annotations(stay)[0].history) == 3

    assert not workspace.apply(stay, added.inverse, "AB").conflicts
    assert [times(workspace, key(n)) for n in range(4)] == [[]] * 4
    assert workspace.annotations(stay, deleted=True) == [mark]


def test_edits_of_a_piece_in_its_own_file_reach_the_window_that_shows_the_stay(key, stay):
    with Workspace() as ours, Workspace() as theirs:
        add(ours, stay, mark := Annotation(15, 30), other := Annotation(80, kind=NOTE))
        revision = ours.news(stay).revision
        edit(theirs, key(2), note="ends here", duration_s=8)
        revision, changed, deleted = ours.news(stay, revision)
        assert (changed, deleted) == ([replace(mark, duration_s=33, note="ends here")], [])
        assert [each.rater for each in changed[0].history] == ["AB", "CD"]

        # With its middle rejected, it is three marks, each of which can be edited alone.
        edit(theirs, key(1), status=Status.REJECTED)
        first, middle, last, _ = ours.annotations(stay)
        assert ours.news(stay, revision).changed == [first, middle, last]
        ours.apply(stay, [Change(first, replace(first, duration_s=10))], "AB")
        assert not ours.apply(stay, [Change(last, None)], "AB").conflicts
        assert ours.annotations(stay) == [replace(first, duration_s=10), middle, other]
        assert times(ours, key(1)) == [(0, 5), (0, 20)]


def test_a_seizure_marked_up_to_the_cut_in_two_single_files_is_one(workspace, key, stay):
    add(workspace, key(0), Annotation(12, 8))
    add(workspace, key(1), Annotation(0.5, 6))
    assert times(workspace, stay) == [(12, 26.5)]
    workspace.apply(stay, splitting(workspace.annotations(stay)[0], 20), "AB")
    assert times(workspace, stay) == [(12, 20), (20, 26.5)]
    assert times(workspace, key(1)) == [(0, 6.5)]

    add(workspace, key(2), Annotation(0, 5))
    add(workspace, stay, Annotation(30, 20))  # it runs on by itself, and takes in no other
    assert times(workspace, stay)[2:] == [(30, 50), (40, 45)]


def test_a_seizure_marked_to_the_cut_in_the_stay_goes_on_in_the_next_file(workspace, key, stay):
    add(workspace, stay, Annotation(12, 7.6))
    add(workspace, key(1), Annotation(0.2, 6))
    assert times(workspace, stay) == [(12, 26.2)]


def test_what_is_corrected_in_one_piece_holds_for_the_whole_mark(workspace, key, stay):
    said = {"side": "left", "seizure_type": "focal aware", "clinical_signs": "yes", "note": "a"}
    add(workspace, stay, mark := Annotation(15, 10, **said))
    corrected = {"side": "right", "seizure_type": "hypermotor", "clinical_signs": "no"}
    edit(workspace, key(1), **corrected)
    edit(workspace, key(0), note="b")
    assert workspace.annotations(stay) == [replace(mark, **corrected, note="b")]


@pytest.mark.parametrize(
    ("files", "status", "left"),
    [
        ([0], Status.CONFIRMED, [(16, 20), (20, 35)]),
        ([0], Status.REJECTED, [(20, 35)]),
        ([0, 1], Status.CONFIRMED, [(16, 20)]),
    ],
)
def test_a_consensus_overrules_only_in_the_files_that_were_open(
    workspace, key, stay, files, status, left
):
    add(workspace, stay, mark := Annotation(5, 30, rater="AB"))
    settled = add(workspace, key(*files), Annotation(16, 4, status=status, consensus=True))
    assert [(m.start_s, m.end_s) for m in confirmed_seizures(workspace.annotations(stay))] == left
    workspace.apply(key(*files), settled.inverse, "AB")
    assert workspace.annotations(stay) == [mark]


def test_a_seizure_whose_pieces_were_each_settled_alone_is_one_again(workspace, key, stay):
    add(workspace, stay, mark := Annotation(5, 30, rater="AB"))
    add(workspace, key(0), first := Annotation(16, 4, consensus=True))
    add(workspace, key(1), Annotation(0, 10, consensus=True))
    assert workspace.annotations(stay) == [mark, replace(first, duration_s=14)]


def test_a_seizure_in_a_gap_is_the_stays_alone_and_is_not_learnt(workspace, key, stay, paths):
    marks = [Annotation(60, 4), Annotation(65, 3)]
    add(workspace, stay, *marks)
    add(workspace, stay, last := Annotation(90, kind=NOTE))
    assert workspace.annotations(stay) == [*marks, last]
    assert (times(workspace, key(2)), workspace.news(key(2)).changed) == ([], [])
    assert times(workspace, key(3)) == [(20, 20)]
    assert not labelled_from(open_recording(paths), marks).seizures


def test_a_mark_does_not_spread_to_a_file_that_was_left_out_when_it_was_made(workspace, key, stay):
    add(workspace, key(0, 2), Annotation(15, 30), Annotation(30, kind=NOTE))
    assert times(workspace, stay) == [(15, 20), (30, 30), (40, 45)]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.floats(0, 90), st.sampled_from([0, 0.1, 10, 20, 47.3])), max_size=4))
def test_any_mark_comes_back_as_it_was_given_even_in_a_gap(workspace, stay, spans):
    marks = [Annotation(*span) for span in [*spans, (62.5, 3), (60, 10), (20, 0), (65, 10)]]
    added = add(workspace, stay, *marks)
    assert set(workspace.annotations(stay)) == set(marks)
    workspace.apply(stay, added.inverse, "AB")
    assert workspace.annotations(stay) == []


def test_reading_finishing_and_bad_channels_go_through_the_files(workspace, key, stay):
    workspace.note_reading(key(3), "AB", [Span(0, 5)], 5)
    workspace.note_reading(stay, "AB", [Span(10, 30)], 25)
    assert workspace.seen(stay) == [Span(10, 30), Span(70, 75)]
    assert (workspace.seen(key(1), "AB"), workspace.position_s(key(1), "AB")) == ([Span(0, 10)], 5)
    assert workspace.position_s(stay, "AB") == 25
    assert workspace.progress(stay).seen_share == 25 / 80

    workspace.finish(key(0, 1, 2), "AB")
    workspace.set_text(key(0, 1, 2), SEIZURE_FREE, "AB")
    assert (list(workspace.finished(key(1))), workspace.finished(stay)) == (["AB"], {})
    assert (workspace.texts(key(1, 2)), workspace.texts(stay)) == ({SEIZURE_FREE: "AB"}, {})

    workspace.set_bad_channels(key(0), ["Cz"])
    workspace.set_bad_channels(stay, [*workspace.bad_channels(stay), "Pz"])
    bad = [sorted(workspace.bad_channels(key(n))) for n in range(3)]
    assert bad == [["Cz", "Pz"], ["Pz"], []]


def test_a_stay_keeps_its_texts_and_patient_as_it_grows_and_goes_with_them(
    workspace, key, paths, home
):
    patient = workspace.patients.add("Lee")
    workspace.patients.assign(short := key(1, 2), patient.id)
    workspace.set_text(short, "impression", "Calm")
    for longer in (key(1, 2, 3), key(0, 1, 2, 3)):
        assert workspace.texts(longer) == {"impression": "Calm"}
        assert workspace.patients.of(longer) == patient
        Cache(open_recording(paths), longer).save("scores", (), {}, Span(0, 90))
    assert workspace.texts(key(0, 1)) == {}
    assert [entry.path for entry in workspace.patients.recordings(patient.id)] == paths

    workspace.patients.assign(key(3), workspace.patients.add("Roth").id)
    with pytest.raises(JoinError, match=r"70\.edf on the other, are filed under different"):
        key(0, 1, 2, 3)
    workspace.patients.delete(patient.id)
    assert not list((home / "cache").iterdir())
    assert workspace.texts(key(1, 2)) == {}


def test_what_was_computed_of_a_stay_is_there_when_it_has_gained_a_file(key, paths):
    def cache(*numbers):
        return Cache(open_recording([paths[n] for n in numbers]), key(*numbers))

    cache(0, 1).save("scores", (), {}, Span(0, 100))
    assert cache(0, 1, 2, 3).recall("scores", (), Span(0, 100)).known_s == 40
    assert cache(0, 1, 3).recall("scores", (), Span(0, 100)) is None


def test_a_hurried_stay_reads_only_its_last_file_and_is_the_same_stay_later(
    workspace, paths, tmp_path, monkeypatch
):
    read, probes = [], Fingerprint._probes
    monkeypatch.setattr(Fingerprint, "_probes", lambda *a: read.append(a[1]) or probes(*a))
    stay = workspace.register(open_recording(paths), hurried=True)
    assert len(read) == 1
    add(workspace, stay, Annotation(25, 5))
    assert times(workspace, workspace.find(open_recording(paths[1]))) == [(5, 10)]
    assert workspace.register(open_recording(paths)) == stay
    read.clear()
    assert (workspace.register(open_recording(paths), hurried=True), read) == (stay, [])
    copies = [shutil.copy(path, tmp_path / f"copy{path.name}") for path in paths]
    assert workspace.register(open_recording(copies), hurried=True) == stay
