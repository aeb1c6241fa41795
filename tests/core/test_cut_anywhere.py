"""A recording that is cut into files gives the same events, burden and status as the whole one."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.model import load_model
from ictoscope.recording.formats.opening import open_recording
from ictoscope.reporting.burden import burden_of
from ictoscope.reporting.status import status_of
from ictoscope.review.annotation import Status, verdict
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.review.workspace import Change, Workspace
from support.builders import ELECTRODES, eeg
from support.stays import write_stay

RATE_HZ, LENGTH_S = 100, 1000
SEIZURES = [(150, 180), (320, 940)]  # the second is status epilepticus
RECORD_S = 0.2


def review(paths, home):
    """Detect, and confirm every candidate."""
    recording = open_recording(paths)
    found = run_model(recording, load_model("general"))
    with Workspace(home) as workspace:
        key = workspace.register(recording)
        answers = [Change(None, verdict(each, Status.CONFIRMED, "AB")) for each in found.events]
        workspace.apply(key, answers, "AB")
        seizures = confirmed_seizures(workspace.annotations(key))
    spans = [each.span for each in seizures]
    segments = recording.segments
    return found, spans, burden_of(spans, segments), status_of(seizures, segments)


@pytest.fixture(scope="module")
def cut(tmp_path_factory):
    # The long one is made of short ones, since the builder's would hardly evolve over ten minutes.
    runs = [SEIZURES[0], *((start_s, start_s + 31) for start_s in range(*SEIZURES[1], 31))]
    signals = eeg(LENGTH_S, runs, electrodes=ELECTRODES[:5], rate_hz=RATE_HZ)

    def reviewed(records):
        folder, cuts_s = tmp_path_factory.mktemp("cut"), np.multiply(sorted(records), RECORD_S)
        paths = write_stay(folder, signals, cuts_s.round(6), RATE_HZ, record_s=RECORD_S)
        return review(paths, folder / "home")

    return reviewed


@pytest.fixture(scope="module")
def whole(cut):
    return cut([])


def test_the_whole_recording_has_its_two_seizures_and_status(whole):
    _, spans, burden, _ = whole
    assert [(s.start_s, s.end_s) for s in spans] == [pytest.approx(s, abs=8) for s in SEIZURES]
    assert burden.status_by_length


@settings(max_examples=8)
@given(
    st.sets(st.integers(1, round(LENGTH_S / RECORD_S) - 1), max_size=6),
    st.sets(st.integers(*(round(t / RECORD_S) for t in SEIZURES[1])), min_size=1, max_size=3),
)
@example({1, 2, 750, 826, 4999}, {3001})
def test_cuts_anywhere_and_inside_a_seizure_change_nothing(cut, whole, anywhere, inside):
    found, *reviewed = cut(anywhere | inside)
    assert np.array_equal(found.scores.overall, whole[0].scores.overall)
    assert (found.events, found.warnings) == (whole[0].events, whole[0].warnings)
    assert reviewed == list(whole[1:])
