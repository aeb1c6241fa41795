"""Trees and linear discriminants as plain arrays, against scikit-learn."""

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier

from ictoscope.detectors.learners.lda import Linear
from ictoscope.detectors.learners.trees import Trees

ROWS = np.random.default_rng(0).normal(size=(600, 4)) * [1, 1e3, 1e-3, 5]
ICTAL = ROWS[:, 0] + np.sin(ROWS[:, 3]) > 0.8


@pytest.mark.parametrize("kind", [RandomForestClassifier, ExtraTreesClassifier])
def test_trees_predict_what_the_forest_does_even_on_a_threshold(kind):
    forest = kind(9, min_samples_leaf=3, class_weight="balanced", random_state=0)
    trees = Trees.restore(Trees.from_forest(forest.fit(ROWS[:300], ICTAL[:300])).state(), 4)
    rows = np.concatenate([np.tile(ROWS, (13, 1)), trees.threshold[:, None].repeat(4, axis=1)])
    np.testing.assert_allclose(trees.predict(rows), forest.predict_proba(rows)[:, 1], atol=1e-12)
    assert trees.predict(ROWS[:0]).shape == (0,)


@pytest.mark.parametrize(
    "change",
    [
        {"children": [[0, 2], [-1, -1], [-1, -1]]},
        {"children": [[1, 3], [-1, -1], [-1, -1]]},
        {"children": [[1, -1], [-1, -1], [-1, -1]]},
        {"roots": [0, 0]},
        {"roots": [-1]},
        {"feature": [4, 0, 0]},
        {"value": [0, np.nan, 1]},
    ],
    ids=["loop", "beyond", "half a leaf", "shared", "root", "feature", "nan"],
)
def test_malformed_trees_are_refused(change):
    stump = {"roots": [0], "children": [[1, 2], [-1, -1], [-1, -1]], "feature": [3, 0, 0]}
    stump |= {"threshold": [0.5, 0, 0], "value": [0.0, 0, 1]}
    assert Trees.restore({k: np.array(v) for k, v in stump.items()}, 4).predict(np.eye(4))[3] == 1
    with pytest.raises(ValueError, match="its "):
        Trees.restore({k: np.array(v) for k, v in (stump | change).items()}, 4)


@pytest.mark.parametrize("options", [{}, {"solver": "lsqr", "shrinkage": "auto"}])
def test_linear_gives_the_probabilities_of_lda_with_equal_priors(options):
    lda = LinearDiscriminantAnalysis(priors=[0.5, 0.5], **options).fit(ROWS, ICTAL)
    linear = Linear.restore(Linear.fit_lda(ROWS, ICTAL, shrink=bool(options)).state(), 4)
    np.testing.assert_allclose(linear.probability(ROWS), lda.predict_proba(ROWS)[:, 1], atol=1e-4)
    assert linear.probability(np.full((1, 4), np.nan)) == 0


@pytest.mark.parametrize("rows", [np.ones((600, 2)), ICTAL[:, None] * 1.0, ROWS * [1, 0, 0, 0]])
def test_constant_features_give_a_model_with_no_nan(rows):
    assert np.isfinite(Linear.fit_lda(rows, ICTAL).weights).all()
