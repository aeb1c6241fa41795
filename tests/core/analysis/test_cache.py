from types import SimpleNamespace

import numpy as np
import pytest

from ictoscope.analysis import cache as caching
from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.memory_cache import held
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.findings.trends import compute_trends
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import eeg, write_edf

WHOLE = Span(0, 60)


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


def store(cache, name, fact, kilobytes, used_at):
    cache.save(name, fact, {"x": np.zeros(1000 * kilobytes, np.uint8)}, WHOLE)
    caching.os.utime(cache._path(name, fact), (used_at, used_at))


def stored(home):
    return sorted(path.name.split("-")[0] for path in home.rglob("*.zip"))


def test_features_go_before_any_result_and_then_what_was_used_longest_ago(cache, home, monkeypatch):
    monkeypatch.setattr(caching, "MAX_BYTES", 45_000)
    for used_at, name in enumerate(["scores", "trends", "features", "condensed"]):
        store(cache, name, "old", 10, used_at)
    store(cache, "scores", 1, 10, 10)
    assert stored(home) == ["condensed", "scores", "scores", "trends"]
    store(cache, "scores", 2, 10, 11)
    assert stored(home) == ["scores", "scores", "scores", "trends"]
    assert cache.recall("scores", "old", WHOLE)
    store(cache, "scores", 3, 10, 12)
    assert stored(home) == ["scores"] * 4


@pytest.mark.parametrize(
    ("scores_kb", "most_kb", "free_mb", "left"),
    [
        (1, 100, 2000, ["condensed", "features", "scores"]),
        (50, 65, 2000, ["features", "scores"]),
        (1, 14, 2000, ["condensed", "scores"]),
        (50, 56, 2000, ["condensed", "scores"]),
        (1, 100, 1000, ["condensed", "scores"]),
    ],
    ids=["room", "others' go", "over half of the cache", "only at the cost of scores", "full disk"],
)
def test_features_are_kept_only_where_they_cost_no_result_and_leave_room(
    recording, cache, home, monkeypatch, scores_kb, most_kb, free_mb, left
):
    store(Cache(recording, "other"), "scores", (), scores_kb, 0)
    store(Cache(recording, "other"), "condensed", (), 10, 1)
    monkeypatch.setattr(caching, "MAX_BYTES", 1000 * most_kb)
    monkeypatch.setattr(caching.shutil, "disk_usage", lambda _: SimpleNamespace(free=free_mb << 20))
    got, _ = features(recording, cache)
    assert got.nbytes == 7200
    np.testing.assert_array_equal(got, features(recording, None)[0])
    assert stored(home) == left


def test_a_recording_that_grows_replaces_its_entries(recording, home):
    signals = eeg(90, electrodes=["F7", "T7", "P7"])
    for end_s in (30, 60, 90):
        own = {name: values[: 256 * end_s] for name, values in signals.items()}
        grown = open_recording(write_edf(recording.path, own))
        run_model(grown, load_model(), cache=Cache(grown, "key"))
        compute_trends(grown, cache=Cache(grown, "key"))
        assert stored(home) == ["condensed", "scores", "trends"]


def test_held_caches_share_their_room_and_store_no_scores(recording, cache, home):
    for name in ("first", "second"):
        cache.save(name, None, {"values": np.arange(100, dtype=np.uint8)}, WHOLE)
    one, other, none = held([cache, cache, None], most_bytes=150)

    def last(cache, name):
        return dict(cache.read(name, None, WHOLE))["values"][-1]

    assert last(one, "first") == last(other, "second") == 99
    for path in home.rglob("*.zip"):
        path.unlink()
    one.save("scores", None, {"values": np.zeros(1)}, WHOLE)
    assert last(one, "first") == 99
    with pytest.raises(KeyError):
        last(other, "second")
    assert not cache.holds("scores")
    assert none is None
