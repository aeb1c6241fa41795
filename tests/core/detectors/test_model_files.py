"""A detector's settings, and model files."""

import io
import json
import zipfile
from dataclasses import asdict, replace

import numpy as np
import pytest

from ictoscope.analysis.detection import run_model
from ictoscope.detectors.contract import EventRule
from ictoscope.detectors.model import TrainedOn, load_model, shipped_models
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import IctoscopeError, ModelError
from ictoscope.files import replacing
from ictoscope.recording.formats.opening import open_recording


def test_a_setting_may_be_text_and_a_wrong_one_is_named():
    assert make_detector("band-lda", {"relative": "Yes"}).settings == {"relative": True}
    for name, settings, cause in [
        ("band-lda", {"relative": "2"}, "'relative' must be true or false"),
        ("band-lda", {"depth": 2}, "no setting 'depth'; it has relative"),
        ("magic", {}, "no detector 'magic', only contrast, band-lda"),
    ]:
        with pytest.raises(ModelError, match=cause):
            make_detector(name, settings)


@pytest.mark.parametrize("name", shipped_models())
def test_every_shipped_model_is_saved_and_loaded_whole(tmp_path, name):
    model = load_model(name)
    model.save(tmp_path / "copy.ictomodel")
    copy = load_model(tmp_path / "copy.ictomodel")
    assert (copy.name, copy.trained_on, copy.caution) == ("copy", model.trained_on, model.caution)
    np.testing.assert_equal(dict(copy.detector.state()), dict(model.detector.state()))


def test_a_model_keeps_its_facts_and_its_lanes(tmp_path):
    lanes = load_model("band-lanes")
    facts = {
        "trained_on": TrainedOn(2, 1, 3, 90.5, 600, "Zoë"),
        "validation": {"F1": 0.5, "by": "x"},
    }
    replace(load_model("band-lda"), lanes=lanes, **facts).save(tmp_path / "own.ictomodel")
    loaded = load_model(tmp_path / "own.ictomodel")
    assert {name: getattr(loaded, name) for name in facts} == facts
    assert loaded.lanes.to_bytes() == lanes.to_bytes()


def members_of(name, folder=""):
    with zipfile.ZipFile(io.BytesIO(load_model(name).to_bytes())) as archive:
        return {folder + member: archive.read(member) for member in archive.namelist()}


def altered(path, members, packing=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", packing) as archive:
        for name, content in (members_of("band-lda") | members).items():
            if content is not None:
                archive.writestr(name, content)
    return path


def described(**changes):
    return {"model.json": json.dumps(json.loads(members_of("band-lda")["model.json"]) | changes)}


def weights(array):
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=True)
    return stream.getvalue()


@pytest.mark.parametrize(
    "members",
    [
        {"model.json": None},
        {"model.json": "[" * 100_000},
        {"model.json": described()["model.json"] + " " * 5_000_000},
        described(channels=7),
        described(rule={"threshold": 0.5}),
        described(rule=asdict(EventRule(sustain=1.5))),
        described(rule=asdict(EventRule(merge_gap_s=float("nan")))),
        described(validation={"F1": [1]}),
        described(trained_on=dict.fromkeys(TrainedOn.__slots__, 1) | {"seizure_s": float("nan")}),
        {"delta.bias.npy": None},
        {"delta.weights.npy": weights(np.ones(4))},
        {"delta.weights.npy": weights(np.array([1, 2, np.inf]))},
        {"delta.weights.npy": weights(np.array([1, 2, print], object))},
        {"delta.weights.npy": weights(np.ones(3)).replace(b"(3,), }    ", b"(999999999,), }")},
        {"delta.weights.npy": weights(np.ones(3)).replace(b"), }", b"(, (")},
        members_of("general", "lanes/"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, members):
    with pytest.raises(ModelError, match=r"^own\.ictomodel is damaged"):
        load_model(altered(tmp_path / "own.ictomodel", members))


@pytest.mark.parametrize("length", [0, 100, -1])
def test_a_model_cut_short_is_refused(tmp_path, length):
    (tmp_path / "own.ictomodel").write_bytes(load_model("band-lda").to_bytes()[:length])
    with pytest.raises(ModelError, match="damaged"):
        load_model(tmp_path / "own.ictomodel")


def test_the_file_and_not_the_code_says_how_scores_become_events(tmp_path, demo_file):
    rule = EventRule(threshold=0.4, min_duration_s=2, merge_gap_s=600, sustain=0.9)
    model = load_model(altered(tmp_path / "own.ictomodel", described(rule=asdict(rule))))
    model.save(tmp_path / "again.ictomodel")
    assert load_model(tmp_path / "again.ictomodel").rule == rule
    assert len(run_model(open_recording(demo_file), model).events) == 1


def test_the_file_holds_the_thresholds_of_contrast(tmp_path, demo_file):
    def with_value(name, value):
        members = members_of("general") | {f"tuning.{name}.npy": weights(np.array(value))}
        return load_model(altered(tmp_path / "own.ictomodel", members))

    assert not run_model(open_recording(demo_file), with_value("threshold", 50.0)).events
    for name, value in (("threshold", 1e300), ("usual_share", 2.0), ("sustain", 3.0)):
        with pytest.raises(ModelError, match="damaged"):
            with_value(name, value)


def test_text_in_a_model_can_always_be_written_again(tmp_path):
    model = load_model(altered(tmp_path / "own.ictomodel", described(caution="Adults \ud800")))
    assert model.caution.encode().startswith(b"Adults")


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"model.json": '{"format_version": 3}'}, "newer version"),
        ({"lanes/model.json": '{"format_version": 3}'}, "newer version"),
        (described(format_version=3) | {"lanes/model.json": "another layout"}, "newer version"),
        (described(detector="magic"), "no detector 'magic'"),
    ],
)
def test_a_newer_model_is_refused_untouched(tmp_path, members, cause):
    path = altered(tmp_path / "own.ictomodel", members)
    before = path.read_bytes()
    with pytest.raises(ModelError, match=cause):
        load_model(path)
    assert path.read_bytes() == before


def test_a_model_that_unpacks_to_over_500_mb_is_refused(tmp_path):
    path = altered(tmp_path / "own.ictomodel", {})
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("large.npy", b"")
        archive.getinfo("large.npy").file_size = 500_000_000
    with pytest.raises(ModelError, match="limit of 500 MB"):
        load_model(path)
    with pytest.raises(ModelError, match="damaged"):
        load_model(altered(path, {}, zipfile.ZIP_BZIP2))


def test_a_missing_model_is_answered_with_the_shipped_ones():
    with pytest.raises(ModelError, match=r"no model 'genral'.* general, .*band-lda"):
        load_model("genral")


def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path):
    def fill_the_disk():
        with replacing(path) as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    (path := tmp_path / "own.ictomodel").write_text("old")
    with pytest.raises(IctoscopeError, match="cannot be written: no space left"):
        fill_the_disk()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["", ".", "folder", "file/below"])
def test_a_place_that_is_no_file_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").touch()
    with pytest.raises(IctoscopeError, match="cannot be written"):
        load_model("band-lda").save(name)
