"""A pass that goes on from the cache gives what one pass gives, and reads little of the past."""

from itertools import islice

import numpy as np
import pytest

from ictoscope.analysis import usability
from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import Scan
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.live import LiveScan
from ictoscope.detectors import registry
from ictoscope.detectors.model import load_model
from ictoscope.findings.trends import TrendScan, compute_trends, scan
from ictoscope.recording.formats.opening import open_recording
from support.builders import eeg
from support.stays import between, write_file

RATE_HZ, FILE_S = 64, 1800
SEIZURES = [(700, 760), (4400, 4460), (5380, 5430), (6500, 6550)]  # one lies across a cut


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two hours in four files that touch, and a fifth after a pause. O1 is flat now and then."""
    folder = tmp_path_factory.mktemp("stay")
    signals = eeg(7500, SEIZURES, electrodes=["T7", "O1"], rate_hz=RATE_HZ)
    for start_s in (290, 3590, 5000, 7000):
        signals["O1"][start_s * RATE_HZ :][: 20 * RATE_HZ] = 0
    return [
        write_file(
            folder / f"{at_s}.edf",
            between(signals, at_s, at_s + FILE_S, RATE_HZ),
            at_s + 900 * (at_s == 7200),
            RATE_HZ,
        )
        for at_s in range(0, 7500, FILE_S)
    ]


@pytest.fixture(autouse=True)
def short_laps(monkeypatch):
    monkeypatch.setattr(usability, "LAP_S", 300.0)


@pytest.fixture
def reads(monkeypatch):
    """The time at which each chunk begins that is read from here on."""
    times_s, chunk = [], Extraction.chunk

    def noted(self, segment, first, stop):
        times_s.append(self.recording.segments[segment].start_s + first * self.framing.step_s)
        return chunk(self, segment, first, stop)

    monkeypatch.setattr(Extraction, "chunk", noted)
    return times_s


def scan_of(files, model="general", kind=Scan):
    recording = open_recording(files)
    return kind(recording, load_model(model), cache=Cache(recording, "key"), keep_features=False)


@pytest.fixture(scope="module")
def one_pass(files):
    known = {}

    def of(model):
        if model not in known:
            whole = Scan(open_recording(files), load_model(model))
            known[model] = whole.run(), whole.warnings
        return known[model]

    return of


def assert_same(scan, scores, expected):
    np.testing.assert_allclose(scores.overall, expected[0].overall, atol=1e-6)
    np.testing.assert_allclose(scores.tracks, expected[0].tracks, atol=1e-6)
    assert scan.warnings == expected[1]
    assert "O1 was flat for 1 min 20 s" in scan.warnings[0]


@pytest.mark.parametrize("model", ["general", "band-lanes"])
def test_new_files_are_scored_as_in_one_pass_without_the_stays_beginning(
    files, one_pass, reads, home, model
):
    expected = one_pass(model)
    scan_of(files[:3], model).run()
    reads.clear()
    grown = scan_of(files, model)
    assert_same(grown, grown.run(), expected)
    assert 1500 < min(reads) < 5400
    assert len(list(home.rglob("*.zip"))) == 7  # of 20 minutes each

    reads.clear()
    again = scan_of(files, model)
    assert_same(again, again.recalled(), expected)
    assert not reads


def test_an_interrupted_pass_goes_on_and_a_damaged_entry_is_made_again(
    files, one_pass, reads, home
):
    expected, done = one_pass("general"), 0
    for block in scan_of(files).blocks():
        if (done := done + len(block.overall)) > 5000:
            break
    scores = scan_of(files).recalled()
    assert scores.done == 4800
    reads.clear()
    rest = scan_of(files)
    for block in [*rest.blocks_then_warnings(after=scores.done)][:-1]:
        scores.append(block)
    assert_same(rest, scores, expected)
    assert min(reads) > 1500

    max(home.rglob("*.zip"), key=lambda path: path.stat().st_mtime_ns).write_bytes(b"damaged")
    again = scan_of(files)
    assert_same(again, again.run(), expected)


def test_a_replay_that_was_too_short_to_agree_begins_earlier(files, one_pass, reads, monkeypatch):
    expected = one_pass("band-lanes")  # whose level is that of the last 20 minutes
    monkeypatch.setattr(registry, "MEMORY_S", 60.0)
    scan_of(files[:3], "band-lanes").run()
    reads.clear()
    grown = scan_of(files, "band-lanes")
    assert_same(grown, grown.run(), expected)
    assert 0 < min(reads) < reads[0]


def test_another_packages_detector_is_given_its_whole_segment_again(files, reads, monkeypatch):
    scan_of(files[:2]).run()
    grown = scan_of(files[:3])
    monkeypatch.setattr(registry, "_BUILT_IN", {})
    reads.clear()
    assert grown.run().complete
    assert reads[0] == 0


def test_following_goes_on_from_the_cache_and_keeps_what_it_scores(files, one_pass, reads):
    expected = one_pass("general")
    scan_of(files[:3]).run()
    reads.clear()
    live, later = scan_of(files[:3], kind=LiveScan), map(open_recording, [files[:4], files])
    blocks = live.follow(lambda: next(later, None))
    followed = np.concatenate([block.tracks for block in blocks])
    np.testing.assert_allclose(followed, expected[0].tracks, atol=1e-6)
    assert min(reads) > 1500
    again = scan_of(files)
    assert_same(again, again.recalled(), expected)


def test_trends_go_on_after_an_interruption_and_with_a_new_file(files, reads, monkeypatch):
    monkeypatch.setattr(scan, "_DAY_S", 2100)  # so that these are over two days, and under four
    monkeypatch.setattr(scan, "_KEEP_EVERY_S", 1500)
    shorter, whole = open_recording(files[:3]), open_recording(files)
    expected = compute_trends(whole).arrays()
    list(islice(TrendScan(shorter, cache=Cache(shorter, "key"), chunk_s=400).in_stages(0), 6))
    for recording, from_s in ((shorter, 1500), (whole, 5300)):
        reads.clear()
        trends = compute_trends(recording, cache=Cache(recording, "key"))
        assert min(reads) > from_s
    for name, values in trends.arrays().items():
        if values.dtype.kind == "f":
            np.testing.assert_allclose(values, expected[name], rtol=1e-4, atol=1e-6, err_msg=name)
