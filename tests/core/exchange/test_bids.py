"""BIDS exports as szcore-evaluation and mne-bids read them."""

import json
import os
import subprocess
import sys
import warnings
from importlib.util import find_spec

import numpy as np
import pytest

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.bids import write_bids
from ictoscope.exchange.clips import Sharing
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import Identity
from ictoscope.review.annotation import OnsetType, Status
from support.builders import eeg, write_edf
from support.memory_recording import MemoryRecording
from support.report_builders import PATIENT, review, seizure


@pytest.fixture
def scorer():
    """szcore-evaluation needs Python 3.12, so it may be in another environment than ours."""
    python = os.environ.get("ICTOSCOPE_TEST_SZCORE_PYTHON")
    if not python and not find_spec("szcore_evaluation"):
        pytest.skip("needs szcore-evaluation, here or in ICTOSCOPE_TEST_SZCORE_PYTHON")

    def run(reference, hypothesis):
        out = reference.with_suffix(".json")
        command = [python or sys.executable, "-m", "szcore_evaluation", reference, hypothesis, out]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "Error" not in done.stdout  # it goes on, as if nothing had been detected
        return json.loads(out.read_text())["event_results"]

    return run


def tables(root):
    return sorted(path.name.rpartition("_")[2] for path in root.glob("sub-*/**/*.tsv"))


def test_szcore_evaluation_scores_our_detections_against_our_export(tmp_path, cli, scorer):
    stamps = [*range(300), *range(400, 500)]
    first = write_edf(tmp_path / "a.edf", eeg(400, [(200, 240)]), stamps=stamps)
    focal = seizure(200, 40, onset_type=OnsetType.FOCAL, channels=("F7-T7", "T7-P7"))
    review(first, [focal], finished=["AB"])
    second = review(write_edf(tmp_path / "b.edf", eeg(60, seed=1)), [seizure(20, 15)])
    third = write_edf(tmp_path / "c.edf", eeg(50, seed=2))
    review(third, [seizure(20, 15, status=Status.REJECTED)], finished=["AB"])
    root, found = tmp_path / "bids", tmp_path / "found"
    for path in (first, second, third):
        assert cli("export", path, "--out", root, "--szcore", "--anonymize")[0] == 0
    assert cli("detect", root, "--out", found)[0] == 0
    ours = json.loads(cli("score", root, found, "--json")[1])["mean"]["event"]
    assert scorer(root, found)["sensitivity"] == ours["sensitivity"] == 0.5


def test_a_data_set_for_szcore_holds_no_table_but_events_and_stays_so(tmp_path):
    sharing, root = Sharing(MemoryRecording(), [seizure(2, 5)]), tmp_path / "bids"
    notices = write_bids(sharing, root, read_whole=True, szcore=True).notices
    notices += write_bids(sharing, root, read_whole=True).notices
    assert tables(root) == ["events.tsv"] * 2
    assert "szcore-evaluation" not in " ".join(notices)
    sharing = Sharing(MemoryRecording())
    assert "stop at sub-03" in " ".join(write_bids(sharing, root, read_whole=False).notices)
    with pytest.raises(IctoscopeError, match="no events to score"):
        write_bids(sharing, root, read_whole=False, szcore=True)


def test_a_data_set_that_szcore_cannot_read_says_so(tmp_path):
    sharing, root = Sharing(MemoryRecording(), [seizure(2, 5)]), tmp_path / "bids"
    assert "SzCORE option" in " ".join(write_bids(sharing, root, read_whole=True).notices)
    assert tables(root) == ["channels.tsv", "events.tsv", "scans.tsv"]
    assert "will stop" in " ".join(write_bids(sharing, root, read_whole=True, szcore=True).notices)


def test_no_file_of_an_anonymised_data_set_names_the_patient_or_the_day(tmp_path):
    original = MemoryRecording(identity=Identity("Jose Muller", "0123456", "F", "02 May 1951"))
    marks = [seizure(2, 5, note="José (123456) stares", channels=("Müller",))]
    sharing = Sharing(original, marks, Anonymizer(original), keep_text=True)
    write_bids(sharing, tmp_path, read_whole=True)
    content = b"".join(path.read_bytes() for path in tmp_path.rglob("*.*")).lower()
    for secret in ("jos", "ller", "123456", "1951", "2021"):
        assert secret.encode() not in content
    (copy,) = map(open_recording, tmp_path.rglob("*.bdf"))
    assert copy.annotations[0].text == "seizure: [removed] ([removed]) stares"
    assert "“Mueller” seems" in " ".join(
        write_bids(sharing, tmp_path, "Mueller", read_whole=True).notices
    )


def test_mne_bids_reads_each_stretch_as_a_run_with_szcores_events(tmp_path):
    import mne_bids

    signals, stamps = eeg(60, electrodes=["Fp1", "F7", "T7"]), [*range(20), *range(120, 160)]
    path = write_edf(tmp_path / "a.edf", signals, stamps=stamps, patient=PATIENT)
    original, root = open_recording(path), tmp_path / "bids"
    sharing = Sharing(original, [seizure(125, 12, onset_type=OnsetType.FOCAL)])
    write_bids(sharing, root, read_whole=True)
    runs = mne_bids.find_matching_paths(root, suffixes="eeg", extensions=".edf")
    assert sorted(str(run.fpath.relative_to(root).as_posix()) for run in runs) == [
        f"sub-01/ses-01/eeg/sub-01_ses-01_task-szMonitoring_run-0{n}_eeg.edf" for n in (0, 1)
    ]
    first, second = sorted(runs, key=lambda run: run.run)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No column found containing event descriptions")
        raw = mne_bids.read_raw_bids(second, verbose="warning")
    np.testing.assert_allclose(raw.get_data()[1] * 1e6, original.read(1, 120, 160), atol=1e-3)
    assert (list(raw.annotations.onset), list(raw.annotations.duration)) == ([5], [12])

    def events(run):
        return run.copy().update(suffix="events", extension=".tsv").fpath.read_text().splitlines()

    assert events(first)[1:] == ["0.00\t20.00\tbckg\tn/a\tn/a\t2021-03-17 09:41:07\t20.00"]
    assert events(second)[1:] == ["5.00\t12.00\tsz_foc\tn/a\tn/a\t2021-03-17 09:43:07\t40.00"]
    assert json.loads(second.fpath.with_suffix(".json").read_text())["SamplingFrequency"] == 256


def test_subjects_that_windows_would_take_for_one_are_refused(tmp_path):
    write_bids(Sharing(MemoryRecording()), tmp_path, "AB", read_whole=False)
    with pytest.raises(IctoscopeError, match="sub-ab differs only in case from sub-AB"):
        write_bids(Sharing(MemoryRecording()), tmp_path, "ab", read_whole=False)


def test_bids_adds_to_a_data_set_and_calls_nothing_unreviewed_seizure_free(tmp_path):
    sharing, root = Sharing(MemoryRecording()), tmp_path / "bids"
    folders = [write_bids(sharing, root, s, read_whole=False).folder for s in ("", "", "01")]
    assert [f.relative_to(root).as_posix() for f in folders] == [
        "sub-01/ses-01", "sub-02/ses-01", "sub-01/ses-02",
    ]  # fmt: skip
    assert (root / "participants.tsv").read_text().split() == ["participant_id", "sub-01", "sub-02"]
    assert not list(root.rglob("*_events.tsv"))
    with pytest.raises(IctoscopeError, match="neither empty nor"):
        write_bids(sharing, tmp_path, read_whole=False)
