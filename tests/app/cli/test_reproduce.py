"""`ictoscope reproduce`, on small synthetic stand-ins for the data sets."""

import json
import re
from dataclasses import replace

import pytest

from ictoscope.detectors.model import TrainedOn, load_model
from ictoscope.evaluation.studies import STUDIES, entropy_knn, short_window_svm, wavelet_svm
from support.study_builders import bonn_segments, write_bonn, write_chb_mit, write_delhi

HEADLINES = {
    "band-lda": ("accuracy, delta, one patient left out", 95.13),
    "envelope-forest": ("accuracy, 70 s blocks, split by recording", 98.30),
    "wavelet-svm": ("accuracy, mean of A to E, rbf kernel", 89.8),
    "bag-of-words": ("accuracy, mean of A to E, linear kernel", 94.6),
    "short-window-svm": ("accuracy, windows of 23.6 s", 96.67),
    "entropy-knn": ("accuracy, published recipe", 99.6),
}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    for study in (entropy_knn, short_window_svm, wavelet_svm):
        monkeypatch.setattr(study, "TASK", replace(study.TASK, repeats=1))
    monkeypatch.setattr(entropy_knn, "WAVELETS", entropy_knn.WAVELETS[:3])
    monkeypatch.setattr("ictoscope.detectors.published.envelope_forest._TREES", 5)
    monkeypatch.setattr("ictoscope.evaluation.studies.band_lda._FEW_SEGMENTS", 2)


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    write_bonn(folder / "bonn", bonn_segments(8))
    write_delhi(folder / "delhi")
    write_chb_mit(folder / "physionet.org" / "files" / "chbmit" / "1.0.0")
    return folder


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_gives_its_figures_and_plots(cli, data, tmp_path, name):
    full = ["--full"] * (name != "band-lda")
    status, output, _ = cli("reproduce", name, "--data", data, "--json", "--out", tmp_path, *full)
    rows = json.loads(output, parse_constant=pytest.fail)
    assert status == 0
    assert {tuple(row) for row in rows} == {("measure", "published", "measured")}
    assert len({row["measure"] for row in rows}) == len(rows)
    assert (rows[0]["measure"], rows[0]["published"]) == HEADLINES[name]
    assert rows[0]["measured"] > 80  # the synthetic classes are easy to tell apart
    assert any("leaky" in row["measure"] for row in rows)
    assert [path.read_bytes()[:4] for path in tmp_path.glob("*.png")][:2] == [b"\x89PNG"] * 2
    if name not in ("band-lda", "envelope-forest"):
        assert any("Delhi" in row["measure"] for row in rows)
        assert "inside the skull" in load_model(tmp_path / f"{name}.ictomodel").caution


def test_the_table_sets_published_beside_measured(cli, data):
    status, output, _ = cli("reproduce", "short-window-svm", "--data", data / "bonn")
    assert status == 0
    assert re.search(r"accuracy, windows of 11\.8 s +98 +100\n", output)
    assert "also holds Delhi" in " ".join(output.split())


def test_a_users_own_model_of_the_same_name_is_not_overwritten(cli, data, tmp_path):
    path = tmp_path / "wavelet-svm.ictomodel"
    replace(load_model("wavelet-svm"), trained_on=TrainedOn(credit="our ward")).save(path)
    status, _, message = cli("reproduce", "wavelet-svm", "--data", data, "--out", tmp_path)
    assert status == 1
    assert "not overwritten" in message
    assert load_model(path).trained_on.credit == "our ward"


def test_chb_mit_is_read_with_its_summaries(cli, tmp_path):
    for folder in write_chb_mit(tmp_path).iterdir():
        entries = [
            f"File Name: {path.name}\nNumber of Seizures in File: 1\n"
            "Seizure Start Time: 20 seconds\nSeizure End Time: 40 seconds\n"
            for path in folder.glob("*.edf")
        ]
        (folder / f"{folder.name}-summary.txt").write_text("\n".join(entries))
        for events in list(folder.glob("*.tsv")):
            events.unlink()
    status, output, _ = cli("reproduce", "band-lda", "--data", tmp_path)
    assert status == 0
    assert "4 seizures of up to 5 minutes, from 2 patients" in output


def test_delhi_alone_tests_the_shipped_model(cli, data):
    status, output, notes = cli("reproduce", "wavelet-svm", "--data", data / "delhi", "--json")
    measured = {row["measure"]: row["measured"] for row in json.loads(output)}
    assert status == 0
    assert measured["Delhi scalp accuracy, ictal"] == 100
    assert "Bonn data was not found" in notes


@pytest.mark.parametrize("name", STUDIES)
def test_a_folder_that_is_not_the_data_set_gets_one_sentence(cli, tmp_path, name):
    (tmp_path / "notes.txt").write_text("no EEG")
    status, output, message = cli("reproduce", name, "--data", tmp_path)
    assert (status, output) == (1, "")
    assert re.fullmatch(r"Error: .* does not hold the (Bonn|CHB-MIT) data: .*\.\n", message)


def test_a_missing_folder_is_named(cli, tmp_path):
    status, _, message = cli("reproduce", "entropy-knn", "--data", tmp_path / "absent")
    assert status == 1
    assert "absent was not found" in message


def test_a_detector_without_a_paper_is_a_wrong_call(cli, data):
    status, _, message = cli("reproduce", "contrast", "--data", data)
    assert status == 2
    assert "wavelet-svm" in message
