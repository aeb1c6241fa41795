"""The study of `wavelet-svm` and `bag-of-words`: trained on Bonn's sets A and E, tested on all."""

import time
from dataclasses import replace

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.learners.svm import KERNELS
from ictoscope.detectors.published.bag_of_words import CODEBOOKS, BagOfWords
from ictoscope.detectors.published.wavelet_svm import WaveletSvm
from ictoscope.evaluation.studies import plots
from ictoscope.evaluation.studies.bonn_trials import Task, run_on_bonn
from ictoscope.evaluation.studies.datasets.bonn import SETS, Bonn, Windows
from ictoscope.evaluation.studies.splits import folds
from ictoscope.evaluation.studies.study import Study

TASK = Task({"A": 0, "B": 0, "C": 0, "D": 0, "E": 1}, taught="AE", folds=2, repeats=5)
_DETECTORS = {kind.name: kind for kind in (WaveletSvm, BagOfWords)}
_PUBLISHED = {
    "wavelet-svm": {
        "linear": (100, 79, 90, 78, 100),
        "quadratic": (100, 78, 91, 50, 100),
        "cubic": (100, 78, 92, 80, 100),
        "rbf": (100, 77, 92, 80, 100),
        "perceptron": (82, 98, 71, 75, 79),
    },
    "bag-of-words": {
        "linear": (100, 93, 99, 86, 95),
        "quadratic": (100, 93, 98, 79, 96),
        "cubic": (100, 89, 98, 84, 100),
        "rbf": (100, 93, 98, 86, 97),
        "perceptron": (82, 98, 71, 75, 79),
    },
}
_EPOCHS_S = (2, 3, 4, 5)
_RUNS = 10
_MEAN = "accuracy, mean of A to E"


def run(study: Study) -> None:
    run_on_bonn(study, _DETECTORS[study.detector](), TASK, _analyses)


def _analyses(study: Study, bonn: Bonn) -> None:
    detector = _DETECTORS[study.detector]()
    windows = bonn.windows(detector)
    counts = _kernels(study, detector, windows)
    if isinstance(detector, BagOfWords):
        _pooled(study, counts)
        _codebooks(study, detector, windows)
    _epochs(study, detector, bonn)
    centred = replace(detector, centre=True)
    counts = TASK.validate(centred, bonn.windows(centred))
    study.add(f"{_MEAN}, with centre=true", None, TASK.accuracy(counts))
    _spread(study, detector, windows)
    _spaces(study, windows)
    if study.full:
        _training_times(study, detector, windows)


def _kernels(study: Study, detector: WaveletSvm, windows: Windows) -> Floats:
    """Gives the counts of the detector's own kernel, whose figures come first."""
    published, counts = _PUBLISHED[study.detector], {}
    means = {kernel: sum(figures) / len(figures) for kernel, figures in published.items()}
    for kernel in study.through(sorted(KERNELS, key=lambda k: k != detector.kernel), 0, 0.5):
        counts[kernel] = TASK.validate(replace(detector, kernel=kernel), windows)
        study.add(f"{_MEAN}, {kernel} kernel", means[kernel], TASK.accuracy(counts[kernel]))
        for name, figure in zip(SETS, published[kernel], strict=True):
            measured = TASK.accuracy(counts[kernel], name)
            study.add(f"accuracy, set {name}, {kernel} kernel", figure, measured)
        if kernel == detector.kernel:
            leaky = TASK.accuracy(TASK.validate(detector, windows, leaky=True))
            study.add(f"{_MEAN}, {kernel} kernel, split by epoch (leaky)", means[kernel], leaky)
    series = {
        "published": [means[kernel] for kernel in KERNELS],
        "measured": [TASK.accuracy(counts[kernel]) for kernel in KERNELS],
    }
    title = f"{study.detector}: kernels"
    study.plots["kernels"] = plots.compared(title, f"{_MEAN}, %", list(KERNELS), series)
    return counts[detector.kernel]


def _pooled(study: Study, counts: Floats) -> None:
    found, flagged, seizure = counts[-1, 1], counts[:, 1].sum(), counts[-1].sum()
    study.add("precision, A to E pooled", 70.06, 100 * found / flagged if flagged else np.nan)
    study.add("recall, A to E pooled", 94.00, 100 * found / seizure)
    study.add("F1, A to E pooled", 80.29, 200 * found / (flagged + seizure))


def _codebooks(study: Study, detector: BagOfWords, windows: Windows) -> None:
    series = {}
    for codebook in study.through(list(CODEBOOKS), 0.5, 0.7):
        variant = replace(detector, codebook=codebook)
        counts = TASK.validate(variant, windows)
        series[codebook] = [TASK.accuracy(counts, name) for name in SETS]
        study.add(f"{_MEAN}, {codebook} codebook", None, TASK.accuracy(counts))
        TASK.train(variant, windows, ~next(TASK.splits(windows)))
        study.add(f"words chosen, {codebook} codebook", None, variant.words)
    counts = TASK.validate(replace(detector, cost=1.0), windows)
    study.add(f"{_MEAN}, with cost=1", None, TASK.accuracy(counts))
    names = [f"set {name}" for name in SETS]
    study.plots["codebooks"] = plots.compared("EM against k-means", "accuracy, %", names, series)


def _epochs(study: Study, detector: WaveletSvm, bonn: Bonn) -> None:
    measured = []
    for epoch_s in study.through(_EPOCHS_S, 0.7, 0.9):
        variant = replace(detector, kernel="rbf", epoch_s=epoch_s)
        measured.append(TASK.accuracy(TASK.validate(variant, bonn.windows(variant))))
        study.add(f"{_MEAN}, epochs of {epoch_s} s, rbf kernel", None, measured[-1])
    names, title = [f"{s} s" for s in _EPOCHS_S], f"{study.detector}: epoch lengths, RBF kernel"
    study.plots["epochs"] = plots.compared(title, f"{_MEAN}, %", names, {"measured": measured})


def _spread(study: Study, detector: WaveletSvm, windows: Windows) -> None:
    """One split, trained on again with other seeds, and without each tenth of its segments."""
    test = next(TASK.splits(windows))
    reduced = []
    for out in folds(windows.segments, 2 * windows.sets + test, _RUNS):
        kept = test | ~out
        fewer = Windows(windows.rows[kept], windows.sets[kept], windows.segments[kept])
        reduced.append(TASK.trial(detector, fewer, test[kept]))
    runs = {"ten runs that leave out 10 %": reduced}
    if isinstance(detector, BagOfWords):
        restarts = [replace(detector, seed=seed) for seed in range(_RUNS)]
        runs["ten EM restarts"] = [TASK.trial(each, windows, test) for each in restarts]
    for name, trials in runs.items():
        means = [TASK.accuracy(counts) for counts in trials]
        study.add(f"{_MEAN}, lowest of {name}", None, min(means))
        study.add(f"{_MEAN}, highest of {name}", None, max(means))


def _spaces(study: Study, windows: Windows) -> None:
    from sklearn.decomposition import PCA

    panels = {}
    for name, detector in (("wavelet features", WaveletSvm()), ("word distances", BagOfWords())):
        TASK.train(detector, windows)
        space = detector.space(windows.rows)
        points = PCA(2, svd_solver="full").fit_transform(space)
        seizure = windows.sets == SETS.index("E")
        # Seizure is drawn first because it spreads widest, and would hide the rest.
        panels[f"{name}, by set"] = {s: points[windows.sets == SETS.index(s)] for s in SETS[::-1]}
        panels[f"{name}, by class"] = {"seizure": points[seizure], "other": points[~seizure]}
    labels = ("first component", "second component")
    title = "Principal components of both feature spaces"
    study.plots["pca"] = plots.scattered(title, panels, labels, columns=2, log_x=False)


def _training_times(study: Study, detector: WaveletSvm, windows: Windows) -> None:
    """On shares of all five sets, to reach more epochs than A and E have."""
    task, times_ms = replace(TASK, taught=SETS), {}
    for stride in (8, 4, 2, 1):
        side = np.arange(len(windows.sets)) % stride == 0
        start = time.process_time()
        task.train(detector, windows, side)
        epochs = f"{side.sum():,} epochs"
        times_ms[epochs] = 1000 * (time.process_time() - start)
        study.add(f"training time on {epochs}, ms", None, times_ms[epochs])
    title, series = f"{study.detector}: training time", {"measured": list(times_ms.values())}
    study.plots["training-time"] = plots.compared(title, "ms", list(times_ms), series)
