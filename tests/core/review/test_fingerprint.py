from hashlib import sha256

import numpy as np
import pytest

from ictoscope.recording.formats.opening import open_recording
from ictoscope.review import fingerprint
from ictoscope.review.workspace import Workspace
from support.builders import eeg, sine, write_edf

OPENINGS = {
    "flat": np.zeros(60 * 256),
    "calibration": sine(10, 50, 60),
    "square": np.sign(sine(0.5, 1, 60)) * 50,
}


@pytest.fixture(params=[512, 0], ids=["read whole", "probed"])
def key(request, monkeypatch, tmp_path):
    monkeypatch.setattr(fingerprint, "_WHOLE_PROBES", request.param)
    with Workspace() as workspace:

        def register(name, signals, seconds=None, **options):
            cut = {label: values[: seconds and seconds * 256] for label, values in signals.items()}
            return workspace.register(open_recording(write_edf(tmp_path / name, cut, **options)))

        register.workspace = workspace
        yield register


def after(opening, seed):
    return {label: np.r_[OPENINGS[opening], values] for label, values in eeg(60, seed=seed).items()}


def test_key_follows_a_recording_that_is_renamed_moved_or_has_grown(key, tmp_path):
    signals = eeg(120)
    first = key("a.edf", signals, 30, records=-1, lists=[])
    assert key("a.edf", signals, 60, records=-1, lists=[]) == first
    assert key("archive/b.EDF", signals, lists=[]) == first
    assert key.workspace.entry(first).path == tmp_path / "archive/b.EDF"
    assert key("old copy.edf", signals, 30, lists=[]) == first
    assert key.workspace.entry(first).duration_s == 120


def test_annotations_written_into_the_file_make_no_new_recording(key):
    signals = eeg(20)
    assert key("a.edf", signals, notes=[(1, 0, "one")]) == key(
        "a.edf", signals, notes=[(2, 0, "a longer one")]
    )


@pytest.mark.parametrize("opening", OPENINGS)
def test_recordings_with_one_header_and_one_opening_are_told_apart(key, opening):
    only_opening = key("start.edf", after(opening, 0), 60)
    keys = [key("a.edf", after(opening, 1), 90), key("a.edf", after(opening, 2), 90)]
    keys.append(key("c.edf", after(opening, 3)))
    assert len({only_opening, *keys}) == 4
    assert key("grown.edf", after(opening, 2)) == keys[1]


def test_recording_opened_during_its_calibration_is_known_when_it_has_grown_in_place(key):
    assert key("a.edf", after("calibration", 0), 30) == key("a.edf", after("calibration", 0))


def test_recordings_that_differ_only_in_the_middle_are_told_apart(key):
    assert key("a.edf", eeg(120, [(50, 60)])) != key("b.edf", eeg(120))


def test_other_formats_are_known_by_their_samples_too(tmp_path):
    keys = []
    with Workspace() as workspace:
        for index, (seed, end_s) in enumerate([(0, 20), (0, 40), (1, 40)]):
            raw = open_recording(write_edf(tmp_path / "a.edf", eeg(40, seed=seed))).to_mne(0, end_s)
            raw.save(tmp_path / f"{index}_raw.fif", verbose="error")
            keys.append(workspace.register(open_recording(tmp_path / f"{index}_raw.fif")))
    assert keys[0] == keys[1] != keys[2]


def test_little_of_a_day_is_read(tmp_path, monkeypatch):
    path = write_edf(tmp_path / "day.edf", eeg(10), lists=[], records=-1)
    with path.open("rb+") as stream:
        stream.truncate(256 * 20 + 86_400 * 19 * 512)
    sizes, real = [], fingerprint._stored_bytes
    monkeypatch.setattr(
        fingerprint, "_stored_bytes", lambda r, a, b: sizes.append(b - a) or real(r, a, b)
    )
    with Workspace() as workspace:
        workspace.register(open_recording(path))
    assert sum(sizes) < 1_100_000


def test_digests_never_change_since_workspaces_store_them(tmp_path):
    path = write_edf(tmp_path / "a.edf", {"C3": np.arange(2560) % 97})
    mark = fingerprint.Fingerprint(open_recording(path))
    samples = (np.arange(2560) % 97 * 10).astype("<i2").tobytes()
    identity = path.read_bytes()[:184] + b"C3".ljust(16)
    assert [mark.header, mark.content] == [sha256(b).hexdigest()[:32] for b in (identity, samples)]
