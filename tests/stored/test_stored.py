"""What any release has stored opens whole, and what a later one has stored is left untouched."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import fields

import numpy as np
import pytest

from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import detector_names
from ictoscope.errors import IctoscopeError
from ictoscope.exchange.team.marks_file import MarksFile
from ictoscope.exchange.team.merging import merge_marks
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identification.corrections import load_corrections
from ictoscope.recording.montages.montage import Montage
from ictoscope.review.annotation import KINDS, Status
from ictoscope.review.workspace import Change, Workspace
from ictoscope_app.report.letterhead import Letterhead
from ictoscope_app.state.label_keys import stored_keys
from ictoscope_app.state.montages import Montages
from ictoscope_app.state.preferences import Preferences, Values
from stored.samples import (
    FORMAT_VERSIONS,
    RECORDING,
    SHARED,
    facts_of,
    plain,
    scores_of,
    sets,
    with_labels,
)

MODELS = [path for folder in sets() for path in sorted(folder.glob("models/*"))]
NEWER = "newer"


def expected_of(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


def assert_holds(found, stored, where="it"):
    """Equal, but for the fields that a later release has added."""
    found = plain(found)
    if isinstance(stored, dict):
        for name, value in stored.items():
            assert_holds(found[name], value, f"{where}.{name}")
    elif isinstance(stored, list):
        assert len(found) == len(stored), where
        for index, value in enumerate(stored):
            assert_holds(found[index], value, f"{where}[{index}]")
    else:
        assert found == stored, where


def assert_is_model(model, folder, name):
    assert_holds(facts_of(model), expected_of(folder)["models"][name])
    with np.load(folder / "scores.npz") as stored:
        error = np.abs(scores_of(model, open_recording(folder / RECORDING)) - stored[name])
    # Another processor's rounding may tip a rare step over a tree's threshold.
    assert np.mean(error < 1e-3) >= 0.99


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def make_newer(path, name):
    stored = json.loads(path.read_bytes()) | {"format_version": FORMAT_VERSIONS[name] + 1}
    path.write_text(json.dumps(stored))


@pytest.fixture(params=sets(), ids=lambda folder: folder.name)
def folder(request, home):
    """A set of samples, whose user's folder is now ours."""
    shutil.copytree(request.param / "home", home, dirs_exist_ok=True)
    return request.param


@pytest.fixture
def expected(folder):
    return expected_of(folder)


@pytest.fixture
def stored(expected):
    return expected["workspace"]


@pytest.fixture
def workspace(folder):
    with Workspace() as opened:
        assert opened.notices == []
        yield opened


def test_the_newest_set_has_every_format_detector_setting_and_kind_of_mark():
    newest = expected_of(sets()[-1])
    advice = "Add a set of samples: see docs/compatibility.md."
    assert newest["format_versions"] == FORMAT_VERSIONS, advice
    assert {m["detector"] for m in newest["models"].values()} == set(detector_names()), advice
    marks = newest["workspace"]["marks"]
    assert {mark["kind"] for mark in marks} >= set(KINDS), advice
    assert {mark["status"] for mark in marks} == set(Status), advice
    assert set(newest["settings"]) == {field.name for field in fields(Values)}, advice
    assert all(plain(Values())[name] != value for name, value in newest["settings"].items())


def test_a_recording_is_still_known_by_its_content(workspace, stored, folder, tmp_path):
    moved = shutil.copy(folder / RECORDING, tmp_path / "renamed.edf")
    assert workspace.find(open_recording(moved)) == stored["key"]
    assert_holds(workspace.entry(stored["key"]), stored["entry"])


def test_marks_open_whole_with_their_histories(workspace, stored):
    assert_holds(workspace.annotations(stored["key"]), stored["marks"])
    assert_holds(workspace.annotations(stored["key"], deleted=True), stored["deleted"])


def test_bad_channels_reading_progress_and_texts_open_whole(workspace, stored):
    key = stored["key"]
    assert workspace.bad_channels(key) == set(stored["bad_channels"])
    assert workspace.texts(key) == stored["texts"]
    for rater, (seen, position_s) in stored["readings"].items():
        assert [[span.start_s, span.end_s] for span in workspace.seen(key, rater)] == seen
        assert workspace.position_s(key, rater) == position_s


def test_patients_and_their_models_open_whole(workspace, stored, folder):
    assert_holds(
        {p.id: p for p in workspace.patients.all()}, {p["id"]: p for p in stored["patients"]}
    )
    patient = workspace.patients.of(stored["key"]).id
    assert patient == stored["entry"]["patient_id"]
    versions = workspace.models.versions(patient)
    for version, (name, told) in zip(versions, stored["versions"], strict=True):
        assert_holds(version, told)
        assert_is_model(version.load(), folder, name)
    assert workspace.models.adopted(patient).number == 2
    assert workspace.models.roll_back(patient).number == 1


def test_work_goes_on_in_a_stored_workspace(folder, stored):
    with Workspace() as workspace:
        first = workspace.annotations(stored["key"])[0]
        workspace.apply(stored["key"], [Change(first, None)], "CD")
    with Workspace() as workspace:
        assert_holds(workspace.annotations(stored["key"]), stored["marks"][1:])


def test_a_report_shows_the_stored_texts(cli, folder, stored, tmp_path):
    assert cli("report", folder / RECORDING, "--out", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in stored["texts"].values():
        assert all(line in page for line in text.splitlines())


@pytest.mark.parametrize("path", MODELS, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_model_file_opens_whole_and_scores_as_it_did(path):
    assert_is_model(load_model(path), path.parents[1], path.stem)


def test_a_montage_opens_whole(expected, qapp):
    montages = Montages(qapp)
    assert montages.problems == []
    assert_holds(montages.get(expected["montage"]["name"]), expected["montage"])


def test_settings_open_whole(expected, qapp):
    preferences = Preferences(qapp)
    assert preferences.problem == ""
    assert_holds(preferences.now, expected["settings"])


def test_a_letterhead_opens_whole(expected):
    assert_holds(Letterhead.remembered(), expected["letterhead"])


@pytest.mark.parametrize("folder", sets()[1:], indirect=True, ids=lambda folder: folder.name)
def test_corrections_of_channels_open_whole(expected, tmp_path):
    for name, stored in expected["corrections"]["files"].items():
        recording = with_labels(tmp_path, name, expected["corrections"]["labels"])
        found = load_corrections(recording.channels, recording.digest)
        assert json.loads(json.dumps(plain(found))) == stored


WITH_TEAMS = pytest.mark.parametrize("folder", sets()[3:], indirect=True, ids=lambda f: f.name)


def test_the_first_releases_verdicts_keep_a_detectors_channels_as_computed(home):
    shutil.copytree(sets()[0] / "home", home, dirs_exist_ok=True)
    with Workspace() as workspace:
        marks = workspace.annotations(expected_of(sets()[0])["workspace"]["key"])
    named = {mark.channels: mark.own_channels for mark in marks if mark.channels}
    assert named == {("F7-T7", "T7-P7"): (), ("F7",): ("F7",)}


@WITH_TEAMS
def test_finishes_and_keys_for_labels_open_whole(workspace, expected, stored):
    assert list(workspace.finished(stored["key"])) == stored["finished"]
    assert_holds(stored_keys(), expected["keys"])


@WITH_TEAMS
def test_a_stay_opens_with_its_marks_texts_and_videos(workspace, stored, folder):
    key = workspace.find(stay := open_recording(list(folder.glob("stay/*.edf"))))
    assert_holds(workspace.annotations(key), stored["stay"]["marks"])
    assert workspace.texts(key) == stored["stay"]["texts"]
    videos = {video.path: video for video in workspace.videos.of(key, stay)}
    assert_holds(list(videos.values()), stored["stay"]["videos"])


@WITH_TEAMS
def test_shared_marks_merge_whole(stored, folder, tmp_path):
    with Workspace(tmp_path / "elsewhere") as workspace:
        merge_marks(workspace, MarksFile.load(folder / SHARED), [folder / RECORDING])
        peoples = [mark for mark in stored["marks"] if mark["status"] != Status.CANDIDATE]
        assert_holds(workspace.annotations(stored["key"]), peoples)
        assert_holds(workspace.annotations(stored["key"], deleted=True), stored["deleted"])
        assert list(workspace.finished(stored["key"])) == stored["finished"]


def test_a_newer_workspace_is_refused_untouched(folder, home, cli, tmp_path):
    with closing(sqlite3.connect(home / "workspace.sqlite")) as database:
        database.execute(f"PRAGMA user_version = {FORMAT_VERSIONS['workspace'] + 1}")
    before = contents(home)
    with pytest.raises(IctoscopeError, match=NEWER):
        Workspace()
    status, _, said = cli("annotations", "export", folder / RECORDING, "--out", tmp_path / "a.tsv")
    assert status == 1
    assert NEWER in said
    (home / "workspace.lock").unlink(missing_ok=True)
    assert contents(home) == before


@pytest.mark.parametrize(("number", "member"), [(-1, "model.json"), (0, "lanes/model.json")])
def test_a_newer_model_file_is_refused_untouched(number, member, tmp_path):
    path = tmp_path / "later.ictomodel"
    with (
        zipfile.ZipFile(sets()[number] / "models" / "contrast.ictomodel") as source,
        zipfile.ZipFile(path, "w") as target,
    ):
        # A later format may describe a model in quite another way.
        later = json.dumps({"format_version": FORMAT_VERSIONS["model"] + 1})
        for name in source.namelist():
            target.writestr(name, later if name == member else source.read(name))
    before = path.read_bytes()
    with pytest.raises(IctoscopeError, match=f"{NEWER} version"):
        load_model(path)
    assert path.read_bytes() == before


def test_a_newer_montage_is_refused_and_outlasts_one_of_its_name(expected, home, qapp):
    (path,) = (home / "montages").iterdir()
    make_newer(path, "montage")
    before, name = path.read_bytes(), expected["montage"]["name"]
    montages = Montages(qapp)
    assert montages.get(name) is None
    assert NEWER in montages.problems[0]
    montages.save(Montage.parse(name, "C3-C4"))
    assert path.read_bytes() == before


def test_newer_settings_are_refused_and_outlast_a_change(folder, home, qapp):
    make_newer(home / "settings.json", "settings")
    before = contents(home)
    preferences = Preferences(qapp)
    assert preferences.now == Values()
    assert NEWER in preferences.problem
    preferences.change(theme="dark")
    preferences.flush()
    assert contents(home) == before


def test_a_newer_letterhead_is_not_used_and_outlasts_a_change(folder, home):
    make_newer(home / "letterhead.json", "letterhead")
    before = contents(home)
    assert Letterhead.remembered().institution == ""
    with pytest.raises(IctoscopeError, match=NEWER):
        Letterhead("Elsewhere").remember()
    assert contents(home) == before


@pytest.mark.parametrize("name", ["contrast", "contrast-general"])
def test_a_model_of_the_first_format_is_the_same_once_saved_anew(name, tmp_path):
    folder = sets()[0]
    load_model(folder / "models" / f"{name}.ictomodel").save(tmp_path / "anew.ictomodel")
    assert_is_model(load_model(tmp_path / "anew.ictomodel"), folder, name)
