import numpy as np
import pytest

from ictoscope.analysis import cache as caching
from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.memory_cache import held
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.recording.formats.opening import open_recording
from support.builders import eeg, write_edf


@pytest.fixture
def recording(tmp_path):
    signals = eeg(60, [(20, 40)], electrodes=["F7", "T7", "P7"])
    signals["P7"][:] = 0
    return open_recording(write_edf(tmp_path / "a.edf", signals))


@pytest.fixture
def cache(recording):
    return Cache(recording, "key")


def features(recording, cache, **settings):
    extraction = Extraction(recording, make_detector("band-lda", settings), chunk_s=10, cache=cache)
    return np.concatenate(list(extraction.features(0))), extraction.warnings


def test_scores_and_warnings_come_back_without_reading_the_recording(recording, cache):
    model = load_model("band-lda")
    first = run_model(recording, model, cache=cache, threshold=1.1)
    recording.path.unlink()
    again = run_model(recording, model, cache=cache, threshold=1.1)
    np.testing.assert_array_equal(again.scores.tracks, first.scores.tracks)
    assert again.warnings == first.warnings
    assert "P7 was flat" in again.warnings[0]


def test_settings_that_extract_the_same_share_their_features(recording, cache):
    first, warnings = features(recording, cache)
    recording.path.unlink()
    again, warned_again = features(recording, cache, relative=True)
    np.testing.assert_array_equal(again, first)
    assert warned_again == warnings


@pytest.mark.parametrize("change", [{"bad": {"F7"}}, {"model": "band-lanes"}])
def test_another_model_or_bad_channel_never_gets_the_old_scores(recording, cache, change):
    run_model(recording, load_model("band-lda"), cache=cache)
    model, bad = load_model(change.get("model", "band-lda")), change.get("bad", ())
    np.testing.assert_allclose(
        run_model(recording, model, bad=bad, cache=cache).scores.tracks,
        run_model(recording, model, bad=bad).scores.tracks,
    )


def test_a_recording_that_has_grown_is_scored_to_its_new_end(recording, cache):
    run_model(recording, load_model("band-lda"), cache=cache)
    longer = open_recording(write_edf(recording.path, eeg(90, electrodes=["F7", "T7", "P7"])))
    assert run_model(longer, load_model("band-lda"), cache=Cache(longer, "key")).scores.done_s == 90


def test_damage_anywhere_in_an_entry_changes_no_feature(recording, cache, home):
    right, _ = features(recording, cache)
    (path,) = (home / "cache" / "key").iterdir()
    sound = path.read_bytes()
    for place in range(0, len(sound), 197):
        path.write_bytes(sound[:place] + bytes([sound[place] ^ 0x55]) + sound[place + 1 :])
        np.testing.assert_array_equal(features(recording, cache)[0], right)


def test_work_that_is_cut_short_leaves_nothing(recording, cache, home):
    stream = Extraction(recording, make_detector("band-lda"), chunk_s=10, cache=cache).features(0)
    next(stream)
    stream.close()
    assert not list((home / "cache" / "key").iterdir())


def test_a_cache_that_cannot_be_written_only_costs_time(recording, cache, home):
    (home / "cache").write_text("in the way")
    assert run_model(recording, load_model("band-lda"), cache=cache).scores.complete


def test_the_entry_used_longest_ago_goes_first(cache, home, monkeypatch):
    monkeypatch.setattr(caching, "MAX_BYTES", 20_000)
    for age, name in enumerate("ab"):
        cache.save(name, (), {"x": np.zeros(1000)})
        caching.os.utime(next((home / "cache" / "key").glob(f"{name}-*")), (age, age))
    cache.load("a", ())
    cache.save("c", (), {"x": np.zeros(1000)})
    assert [name for name in "abc" if cache.load(name, ())] == ["a", "c"]


def test_held_caches_share_their_room_and_store_no_scores(recording, cache, home):
    for name in ("first", "second"):
        cache.save(name, None, {"values": np.arange(100, dtype=np.uint8)})
    one, other, none = held([cache, cache, None], most_bytes=150)
    assert one.load("first", None)["values"][-1] == other.load("second", None)["values"][-1] == 99
    for path in home.rglob("*.zip"):
        path.unlink()
    one.save("scores", None, {"values": np.zeros(1)})
    assert one.load("first", None)["values"][-1] == 99
    assert other.load("second", None) is None
    assert not cache.holds("scores")
    assert none is None
