"""The studies' data, splits and statistics."""

import shutil
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from ictoscope.analysis.training import Labelled
from ictoscope.detectors.learners.lda import Linear
from ictoscope.detectors.model import load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies import (
    entropy_knn,
    envelope_forest,
    rerun,
    short_window_svm,
    wavelet_svm,
)
from ictoscope.evaluation.studies.band_lda_episodes import episodes_in
from ictoscope.evaluation.studies.datasets.bonn import Bonn, read_bonn
from ictoscope.evaluation.studies.datasets.delhi import read_delhi
from ictoscope.evaluation.studies.splits import folds
from ictoscope.evaluation.studies.statistics import LAWS, bayes_factor, goodness_of_fit, stable_cdf
from ictoscope.recording.formats.opening import open_recording
from ictoscope.span import Span
from support.builders import write_labelled
from support.study_builders import bonn_segments, write_bonn, write_chb_mit, write_delhi

TASKS = {
    "wavelet-svm": wavelet_svm.TASK,
    "bag-of-words": wavelet_svm.TASK,
    "short-window-svm": short_window_svm.TASK,
    "entropy-knn": entropy_knn.TASK,
}


@pytest.fixture
def bonn(tmp_path):
    return write_bonn(tmp_path / "data" / "bonn")


def zipped(folder, path, inside=""):
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for file in filter(lambda each: each.is_file(), folder.rglob("*")):
            archive.write(file, f"{inside}{file.relative_to(folder).as_posix()}")
            archive.writestr(f"__MACOSX/._{file.name}", "not EEG")


@pytest.mark.parametrize(
    "layout", ["own", "above", "zips", "zip of zips", "zips beside folders", "flat", "named sets"]
)
def test_bonn_reads_the_same_however_it_is_laid_out(bonn, tmp_path, layout):
    folder = {"own": bonn, "above": tmp_path, "zips beside folders": bonn}.get(
        layout, tmp_path / "x"
    )
    for name, letter in zip("ABCDE", "ZONFS", strict=True):
        if "zip" in layout:
            zipped(bonn / letter, folder / f"{letter.lower()}.ZIP", f"{letter}/" * (name < "C"))
        elif layout in ("flat", "named sets"):
            target = folder if layout == "flat" else folder / f"Set {name}"
            shutil.copytree(bonn / letter, target, dirs_exist_ok=True)
    if layout == "zip of zips":
        zipped(folder, tmp_path / "all.zip")
        folder = tmp_path / "all.zip"
    found = read_bonn(folder)
    expected = np.concatenate(list(bonn_segments().values()))[:, :4096].round()
    np.testing.assert_array_equal(found.samples, expected)
    np.testing.assert_array_equal(found.sets, np.arange(5).repeat(6))


def test_a_file_belongs_to_its_folders_set_whatever_its_name(bonn):
    (bonn / "S" / "S001.txt").rename(bonn / "Z" / "S001.txt")
    assert np.bincount(read_bonn(bonn).sets).tolist() == [7, 6, 6, 6, 5]


def test_a_segment_under_two_names_counts_once(bonn):
    shutil.copy(bonn / "Z" / "Z001.txt", bonn / "Z" / "Z099.txt")
    assert len(read_bonn(bonn).sets) == 30


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda bonn: shutil.rmtree(bonn / "F"), r"lacks set D \(F\)"),
        (lambda bonn: (bonn / "Z" / "Z002.txt").write_text("1\n2\n"), "Z002.txt is not a Bonn"),
        (lambda bonn: (bonn / "Z" / "Z002.txt").write_text("nan\n" * 4097), "Z002.txt is not a"),
        (lambda bonn: (bonn / "Z.zip").write_text("half a download"), "Z.zip is a damaged zip"),
        (lambda bonn: (bonn / "Z001.txt").write_text("0\n" * 4097), "Z001.txt differ"),
    ],
)
def test_spoilt_bonn_data_is_refused_with_the_cause(bonn, spoil, cause):
    spoil(bonn)
    with pytest.raises(IctoscopeError, match=cause):
        read_bonn(bonn)


def test_delhi_is_read_from_its_zip_and_brought_to_the_detectors_rate(tmp_path):
    from scipy.io import savemat

    delhi = write_delhi(tmp_path / "delhi")
    savemat(
        delhi / "ictal" / "ictal1.mat", {"ictal": np.sin(2 * np.pi * 7 * np.arange(1024) / 200)}
    )
    zipped(delhi, tmp_path / "x" / "EEG Epilepsy Datasets.zip", "EEG Epilepsy Datasets/")
    found = read_delhi(tmp_path / "x")
    assert [rows.shape for rows in found.values()] == [(3, 888)] * 3
    expected = np.sin(2 * np.pi * 7 * np.arange(888) / 173.61)
    np.testing.assert_allclose(found["ictal"][0, 20:-20], expected[20:-20], atol=0.002)


def test_a_damaged_delhi_file_is_named(tmp_path):
    (write_delhi(tmp_path) / "preictal" / "preictal2.mat").write_bytes(b"MATLAB")
    with pytest.raises(IctoscopeError, match=r"preictal2\.mat is not a Delhi segment"):
        read_delhi(tmp_path)


@given(st.lists(st.integers(0, 20), min_size=1), st.integers(2, 10), st.integers(0, 99))
def test_folds_test_every_row_once_and_never_divide_a_group(groups, count, seed):
    groups = np.array(groups)
    tests = list(folds(groups, groups % 3, count, seed))
    assert (np.sum(tests, axis=0) == 1).all()
    assert not any(set(groups[test]) & set(groups[~test]) for test in tests)


@pytest.mark.parametrize("name", TASKS)
def test_no_bonn_segment_stands_on_both_sides_unless_the_split_is_leaky(name):
    # Each segment is a constant of its own, so that every window shows where it came from.
    bonn = Bonn(np.arange(30.0).repeat(4096).reshape(30, -1), np.arange(5).repeat(6))
    shared = []

    class Spy(type(make_detector(name))):
        def describe(self, windows):
            return windows[:, :1]

        def learn(self, rows, classes):
            self.taught = set(rows.ravel())

        def classify(self, rows):
            shared.append(self.taught & set(rows.ravel()))
            return np.zeros(len(rows), int)

    TASKS[name].validate(Spy(), bonn.windows(Spy()))
    assert shared
    assert not any(shared)
    TASKS[name].validate(Spy(), bonn.windows(Spy()), leaky=True)
    assert shared[-1]


def test_band_lda_is_tested_on_a_patient_or_recording_that_it_has_not_seen(tmp_path, monkeypatch):
    taught, fit = [], Linear.fit_lda
    monkeypatch.setattr(Linear, "fit_lda", lambda *a: taught.append(a[1].sum()) or fit(*a))
    monkeypatch.setattr("ictoscope.evaluation.studies.band_lda._fits", lambda *_: None)
    rerun("band-lda", write_chb_mit(tmp_path))
    # A seizure of 20 s has 37 windows. Of four, a patient has two and a recording one.
    assert taught[::5] == [2 * 37] * 2 + [3 * 37] * 4


def test_clips_of_one_recording_stay_on_one_side_of_the_forests_split(tmp_path, monkeypatch):
    for name, seconds in (("03_a", 30), ("03_b", 31), ("04_a", 32), ("04_b", 33)):
        write_labelled(tmp_path / f"chb01_{name}.edf", seconds, [(5, 15)], electrodes=["F7"])
    tested = []

    def trial(patient, blocks, test):
        tested.append(np.flatnonzero(test).tolist())
        return np.eye(2)

    monkeypatch.setattr(envelope_forest._Patient, "trial", trial)
    rerun("envelope-forest", tmp_path)
    assert sorted(tested[:2]) == [list(range(61)), list(range(61, 126))]


def test_neighbours_are_as_long_as_the_seizure_and_belong_to_one_seizure_only(tmp_path):
    recording = open_recording(write_labelled(tmp_path / "a.edf", 100, electrodes=["F7"]))
    episodes = episodes_in(Labelled(recording, [Span(30, 50), Span(60, 90)]))
    assert [np.divide(e.edges, 2).tolist() for e in episodes] == [
        [10, 30, 50, 55],
        [55, 60, 90, 100],
    ]


@pytest.mark.parametrize("alpha", [0.7, 1.3, 1.8, 2])
def test_the_stable_law_agrees_with_scipy(alpha):
    x = np.array([-30, -3, -0.5, 0, 1, 8])
    expected = stats.levy_stable.cdf(x, alpha, 0, scale=2)
    np.testing.assert_allclose(stable_cdf(x, alpha, 2), expected, atol=5e-4)


@pytest.mark.parametrize("name", LAWS)
def test_the_law_that_made_the_values_fits_them_best(name):
    laws = [stats.gennorm(0.8), stats.logistic(), stats.t(3), stats.levy_stable(1.5, 0)]
    values = 40 * laws[LAWS.index(name)].rvs(200_000, random_state=0)
    distances = goodness_of_fit(values)
    assert [LAWS[best] for best in distances.argmin(axis=0)] == [name, name]


def test_goodness_of_fit_agrees_with_scipys_tests():
    values = np.random.default_rng(0).laplace(size=20_000)
    cdf = stats.logistic(*stats.logistic.fit(values, floc=0)).cdf
    expected = [stats.kstest(values, cdf).statistic, stats.cramervonmises(values, cdf).statistic]
    found = goodness_of_fit(values)[LAWS.index("logistic")] * [1, len(values)]
    np.testing.assert_allclose(found, expected, rtol=0.03)


@pytest.mark.parametrize("t", [0.2, 3.19, 6.15])
def test_the_bayes_factor_is_the_t_statistics_likelihood_under_a_cauchy_effect(t):
    size, prior = np.sqrt(13 * 26 / 39), stats.cauchy(scale=0.5**0.5)
    under_effect, _ = integrate.quad(
        lambda d: stats.nct.pdf(t, 37, d * size) * prior.pdf(d), -1.5, 5
    )
    assert bayes_factor(t, 13, 26) == pytest.approx(under_effect / stats.t.pdf(t, 37), rel=1e-3)


@pytest.fixture(scope="module")
def real_bonn(real_data):
    return read_bonn(real_data / "bonn")


def held_out(bonn, name, **settings):
    task, detector = TASKS[name], make_detector(name, settings)
    return task.accuracy(task.validate(detector, bonn.windows(detector)))


@pytest.mark.parametrize(
    ("name", "settings", "least"),
    [
        ("wavelet-svm", {}, 89.8 - 4),
        ("bag-of-words", {}, 94.6 - 4),
        ("short-window-svm", {"window_s": 1.18}, 92),
        ("short-window-svm", {"window_s": 23.6}, 92),
        ("entropy-knn", {}, 82),
        ("entropy-knn", {"bands": True}, 97),
    ],
)
def test_held_out_accuracy_on_bonn(real_bonn, name, settings, least):
    assert held_out(real_bonn, name, **settings) >= least


@pytest.mark.parametrize("name", TASKS)
def test_with_bonns_segments_shuffled_among_the_sets_accuracy_is_chance(real_bonn, name):
    shuffled = Bonn(np.random.default_rng(0).permutation(real_bonn.samples), real_bonn.sets)
    task, detector = TASKS[name], make_detector(name)
    counts = task.validate(detector, shuffled.windows(detector))
    classes = sorted(set(task.classes.values()))
    members = ["".join(s for s, own in task.classes.items() if own == each) for each in classes]
    balanced = np.mean([task.accuracy(counts, sets) for sets in members])
    assert balanced == pytest.approx(100 / len(classes), abs=5)


@pytest.mark.parametrize("name", TASKS)
def test_a_shipped_model_is_what_the_study_trains(real_bonn, name):
    detector = make_detector(name)
    windows = real_bonn.windows(detector)
    TASKS[name].train(detector, windows)
    shipped = load_model(name).detector.seizure_score(windows.rows)
    np.testing.assert_allclose(shipped, detector.seizure_score(windows.rows), atol=0.02)
