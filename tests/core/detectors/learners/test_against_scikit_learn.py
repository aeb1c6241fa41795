"""What a model's plain arrays compute, against scikit-learn's own estimators."""

import numpy as np
import pytest
from imblearn.over_sampling import SMOTE
from scipy.spatial.distance import cdist
from sklearn.ensemble import RandomForestClassifier
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC

from ictoscope.detectors.learners.codebook import Codebook, separation
from ictoscope.detectors.learners.mixture import fit_mixture
from ictoscope.detectors.model import Model, load_model
from ictoscope.detectors.published.envelope_forest import forest_votes, grow_forest
from ictoscope.detectors.registry import make_detector

KERNELS = {
    "linear": {"kernel": "linear"},
    "quadratic": {"kernel": "poly", "degree": 2, "coef0": 1},
    "cubic": {"kernel": "poly", "degree": 3, "coef0": 1},
    "rbf": {"kernel": "rbf"},
    "perceptron": {"kernel": "sigmoid", "coef0": -1},
}


def clouds(features, classes=2, count=150, apart=0.6, seed=0):
    random = np.random.default_rng(seed)
    labels = random.integers(classes, size=count)
    rows = random.normal(size=(count, features)) + apart * labels[:, None]
    return rows * np.arange(1, features + 1), labels


def through_a_file(detector, folder):
    Model(detector, "saved").save(folder / "saved.ictomodel")
    return load_model(folder / "saved.ictomodel").detector


def margins(detector, rows):
    return np.arctanh(2 * detector.seizure_score(rows) - 1)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_saved_machine_gives_scikit_learns_margins(kernel, tmp_path):
    (rows, labels), (unseen, _) = clouds(24), clouds(24, seed=1)
    saved = through_a_file(
        make_detector("wavelet-svm", {"kernel": kernel}).learn(rows, labels), tmp_path
    )
    machine = SVC(gamma=1 / 24, class_weight="balanced", **KERNELS[kernel])
    expected = make_pipeline(StandardScaler(), machine).fit(rows, labels).decision_function(unseen)
    np.testing.assert_allclose(margins(saved, unseen), expected, atol=1e-4)


def test_a_window_that_wins_both_its_duels_has_the_class_that_a_vote_gives(tmp_path):
    from sklearn.multiclass import OneVsOneClassifier

    (rows, labels), (unseen, _) = clouds(15, 3, 900), clouds(15, 3, seed=1)
    saved = through_a_file(make_detector("short-window-svm").learn(rows, labels), tmp_path)
    vote = OneVsOneClassifier(LinearSVC(C=100, dual=False, class_weight="balanced"))
    expected = make_pipeline(StandardScaler(), vote).fit(rows, labels).predict(unseen)
    np.testing.assert_array_equal(saved.classify(unseen), expected)
    np.testing.assert_array_equal(saved.seizure_score(unseen) > 0.5, expected == 2)


def test_a_saved_neighbour_model_classes_as_scikit_learn_does(tmp_path):
    (rows, labels), (unseen, _) = clouds(5, 3), clouds(5, 3, seed=1)
    saved = through_a_file(make_detector("entropy-knn").learn(rows, labels), tmp_path)
    pipeline = make_pipeline(StandardScaler(), KNeighborsClassifier(1)).fit(rows, labels)
    np.testing.assert_array_equal(saved.classify(unseen), pipeline.predict(unseen))
    np.testing.assert_array_equal(saved.seizure_score(unseen) > 0.5, pipeline.predict(unseen) == 2)


def test_the_forest_votes_as_one_grown_after_smote():
    (rows, labels), (unseen, _) = clouds(8, 5), clouds(8, 5, seed=1)
    balanced = SMOTE(random_state=3).fit_resample(rows, (labels == 4).astype(int))
    expected = RandomForestClassifier(random_state=3).fit(*balanced).predict_proba(unseen)[:, 1]
    np.testing.assert_allclose(forest_votes(grow_forest(rows, labels == 4, 3), unseen), expected)


@pytest.mark.parametrize("components", [1, 2, 4])
def test_the_mixture_finds_how_many_components_made_the_data(components):
    rows = StandardScaler().fit_transform(clouds(24, components, 4000, apart=1.5)[0])
    mixture = fit_mixture(rows, fewest=1, most=12, seed=0)
    expected = GaussianMixture(components, n_init=3, random_state=0).fit(rows).means_
    assert len(mixture.shares) == components
    np.testing.assert_allclose(np.sort(mixture.means, axis=0), np.sort(expected, axis=0), atol=0.02)


def test_distances_to_an_em_word_are_mahalanobis_distances():
    rows, labels = clouds(24, 2, 2000, apart=3)
    own = rows[labels == 0]
    expected = cdist(rows, [own.mean(axis=0)], "mahalanobis", VI=np.linalg.inv(np.cov(own.T)))
    codebook = Codebook.by_em(rows, 0)
    found = codebook.distances(rows)[:, codebook.words[:, 0].argmin()]
    np.testing.assert_allclose(found, expected[:, 0], rtol=0.002)


def test_distances_to_k_means_words_are_euclidean():
    rows, _ = clouds(3, 4, apart=6)
    codebook = Codebook.by_k_means(rows, 0)
    assert 4 <= len(codebook.words) <= 8
    np.testing.assert_allclose(codebook.distances(rows), cdist(rows, codebook.words))


def test_separation_weighs_the_centres_distance_against_the_clusters_width():
    rows = np.array([[-1.0], [1], [8], [12]])
    assert separation(rows, np.array([0, 0, 1, 1])) == pytest.approx((200 - (1 + 4)) / 200)
    assert separation(rows, np.zeros(4, int)) == -1
