"""A long recording is analysed in a helper process."""

import ctypes
import multiprocessing
import os
import pickle
import sys
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest

from ictoscope.analysis.detection import Scan, run_model
from ictoscope.detectors.model import load_model, shipped_models
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.findings.trends import compute_trends
from ictoscope.recording.formats.opening import open_recording
from ictoscope_app.jobs import helper_process
from ictoscope_app.jobs.helper_process import in_helper
from ictoscope_app.jobs.worker import CancelledError
from ictoscope_app.log import HelperError, places
from support.builders import eeg, write_edf
from support.helper_tasks import own_id
from support.windows_rules import ON_WINE


@pytest.fixture(autouse=True)
def every_recording_is_long(monkeypatch):
    monkeypatch.setattr(helper_process, "LEAST_SAMPLES", 0)
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    signals = eeg(200, [(150, 180)])
    signals["Cz"][:] = 0
    return open_recording(write_edf(tmp_path_factory.mktemp("eeg") / "a.edf", signals))


def never():
    pass


def wakes_politely(pid):
    if sys.platform != "win32":
        return sys.platform == "linux" and os.sched_getscheduler(pid) == os.SCHED_BATCH
    kernel, query, unboosted = ctypes.WinDLL("kernel32"), 0x1000, ctypes.c_int()
    process = kernel.OpenProcess(query, False, pid)
    assert kernel.GetProcessPriorityBoost(process, ctypes.byref(unboosted))
    kernel.CloseHandle(process)
    return bool(unboosted.value)


def test_a_helper_has_the_windows_share_of_time_but_never_wakes_ahead_of_it(recording):
    own = psutil.Process().nice(), wakes_politely(os.getpid())
    with closing(in_helper(partial(own_id, 60), never, recording)) as answers:
        pid = next(answers)
        priority, polite = psutil.Process(pid).nice(), wakes_politely(pid)
    assert priority == own[0]
    assert (psutil.Process().nice(), wakes_politely(os.getpid())) == own
    if ON_WINE and not polite:
        pytest.skip("Wine accepts SetProcessPriorityBoost, and forgets it")
    assert polite or sys.platform == "darwin"


def test_the_window_gets_the_librarys_results_from_its_helpers(app, recording, monkeypatch):
    expected, trends = run_model(recording, load_model()), compute_trends(recording)
    monkeypatch.setattr(Scan, "_scored", None)  # in this process alone
    bench = app.open(recording.path).bench
    np.testing.assert_array_equal(bench.detections.scores.tracks, expected.scores.tracks)
    assert [e.span for e in bench.detections.events.items] == [e.span for e in expected.events]
    assert bench.detections.scores.complete
    assert expected.warnings[0] in bench.session.notes
    np.testing.assert_equal(bench.trends.trends.arrays(), trends.arrays())


@pytest.mark.parametrize("name", shipped_models())
def test_every_shipped_model_can_be_handed_to_a_helper(recording, name):
    scan = Scan(recording, load_model(name))
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(scan)).run().overall, scan.run().overall
    )


def test_work_that_cannot_be_handed_over_is_done_here(recording):
    assert list(in_helper(lambda: own_id(), never, recording)) == [os.getpid()]


def test_our_own_error_keeps_its_words(recording):
    with pytest.raises(ModelError, match="too slow"):
        list(in_helper(partial(own_id, ModelError("too slow")), never, recording))


def test_an_unexpected_error_keeps_its_place_and_loses_its_words(recording):
    with pytest.raises(HelperError) as caught:
        list(in_helper(partial(own_id, KeyError("Jane Doe")), never, recording))
    logged = "\n".join(places(caught.value))
    assert "in own_id\nKeyError" in logged
    assert "Jane" not in logged


def test_a_helper_that_is_killed_gives_a_message(recording):
    items = in_helper(partial(own_id, 30), never, recording)
    its_id = next(items)
    next(each for each in multiprocessing.active_children() if each.pid == its_id).kill()
    with pytest.raises(IctoscopeError, match="stopped from outside"):
        next(items)


def test_cancelling_ends_a_helper_that_is_deep_in_its_work(recording, monkeypatch):
    monkeypatch.setattr(helper_process, "_GRACE_S", 0)
    seen = []

    def check():
        if seen:
            raise CancelledError

    items = in_helper(partial(own_id, 30), check, recording)
    seen.append(next(items))
    with pytest.raises(CancelledError):
        next(items)
    assert seen[0] != os.getpid()
    assert seen[0] not in [each.pid for each in multiprocessing.active_children()]
