"""The study of `entropy-knn`, with the other readings that might explain its published accuracy."""

from dataclasses import replace

import numpy as np
import pywt

from ictoscope.arrays import Floats
from ictoscope.detectors.published.entropy_knn import (
    ENTROPIES,
    NO_WAVELET,
    EntropyKnn,
    five_entropies,
)
from ictoscope.evaluation.studies import plots
from ictoscope.evaluation.studies.bonn_trials import Task, run_on_bonn
from ictoscope.evaluation.studies.datasets.bonn import SETS, Bonn, Windows
from ictoscope.evaluation.studies.study import Study
from ictoscope.features.entropies import regularity, renyi_histogram
from ictoscope.features.subbands import decompose

TASK = Task({"A": 0, "B": 0, "C": 1, "D": 1, "E": 2}, taught=SETS, folds=3, repeats=5)
WAVELETS = (
    "haar", "dmey", *(f"db{n}" for n in range(2, 11)), *(f"coif{n}" for n in range(1, 6)),
    *(f"sym{n}" for n in range(2, 8)), *pywt.wavelist("bior"), *pywt.wavelist("rbio"),
)  # fmt: skip
_ACCURACY, _PUBLISHED_ORDER = 99.6, 5
_CLASSES = {"ictal": "E", "background": "CD", "normal": "AB"}
_MEANS = (
    (1.804, 2.026, 2.103),
    (1.394, 2.077, 2.160),
    (7.526, 5.225, 6.209),
    (0.916, 0.954, 0.928),
    (0.729, 0.843, 0.737),
)
_F = (574, 1385, 196, 445, 309)
_FEW_WAVELETS = ("haar", "dmey", "db4", "coif3", "sym5", "bior2.4", "rbio2.4")


def run(study: Study) -> None:
    run_on_bonn(study, EntropyKnn(), TASK, _analyses)


def _analyses(study: Study, bonn: Bonn) -> None:
    detector = EntropyKnn()
    windows = bonn.windows(detector)
    counts = TASK.validate(detector, windows)
    study.add("accuracy, published recipe", _ACCURACY, TASK.accuracy(counts))
    study.add("seizure sensitivity", 99.4, TASK.accuracy(counts, "E"))
    study.add("seizure specificity", 99.9, 100 - 100 * counts[:-1, -1].sum() / counts[:-1].sum())
    leaky = TASK.accuracy(TASK.validate(detector, windows, leaky=True))
    study.add("accuracy, split by window (leaky)", _ACCURACY, leaky)
    study.add("accuracy, without the transform", 91.5, _accuracy(bonn, wavelet=NO_WAVELET))
    improved = _accuracy(bonn, bands=True)
    study.add("accuracy, improved option bands=true", _ACCURACY, improved)
    _anova(study, windows)
    _wavelets(study, bonn)
    _readings(study, bonn, windows)


def _accuracy(bonn: Bonn, *, wavelet: str = EntropyKnn.wavelet, bands: bool = False) -> float:
    detector = EntropyKnn(wavelet=wavelet, bands=bands)
    return TASK.accuracy(TASK.validate(detector, bonn.windows(detector)))


def _anova(study: Study, windows: Windows) -> None:
    from scipy.stats import f_oneway

    members = {c: np.isin(windows.sets, list(map(SETS.index, s))) for c, s in _CLASSES.items()}
    panels = {}
    for name, values, means, f in zip(ENTROPIES, windows.rows.T, _MEANS, _F, strict=True):
        panels[name] = {kind: values[own] for kind, own in members.items()}
        for (kind, own), mean in zip(panels[name].items(), means, strict=True):
            study.add(f"mean {name}, {kind}", mean, own.mean())
        test = f_oneway(*panels[name].values())
        study.add(f"ANOVA F, {name}", f, test.statistic)
        study.add(f"ANOVA p, {name}", None, test.pvalue)
    published = dict(zip(ENTROPIES, _MEANS, strict=True))
    study.plots["class-means"] = plots.boxed("The five entropies, by class", panels, published)


def _wavelets(study: Study, bonn: Bonn) -> None:
    names = WAVELETS if study.full else _FEW_WAVELETS
    found = {name: _accuracy(bonn, wavelet=name) for name in study.through(names, 0.1, 0.7)}
    for name, accuracy in found.items():
        published = _ACCURACY if name == EntropyKnn.wavelet else None
        study.add(f"accuracy, wavelet {name}", published, accuracy)
    title = f"{len(names)} wavelets; the paper reports {_ACCURACY} % for {EntropyKnn.wavelet}"
    series = {"measured": list(found.values())}
    study.plots["wavelets"] = plots.compared(title, "accuracy, %", names, series)
    if not study.full:
        study.notes.append(
            f"--full compares all {len(WAVELETS)} wavelets, and tries more readings."
        )


def _readings(study: Study, bonn: Bonn, windows: Windows) -> None:
    detector = EntropyKnn()
    samples = detector.cut(bonn.samples).reshape(-1, detector.window)
    detail, approximation = decompose(samples, detector.wavelet, 1)
    undefined = np.isnan(regularity(detail, order=_PUBLISHED_ORDER)[:, 1])
    study.add("windows without a sample entropy at m = 5, %", None, 100 * undefined.mean())
    if not study.full:
        return
    readings: dict[str, Floats] = {
        f"m = {order}": five_entropies(detail, order) for order in (2, _PUBLISHED_ORDER)
    }
    readings["Rényi entropy of a 32-bin histogram"] = np.column_stack(
        [np.delete(windows.rows, ENTROPIES.index("Rényi entropy"), 1), renyi_histogram(detail, 32)]
    )
    readings["the approximation in place of the detail"] = five_entropies(approximation)
    levels = decompose(samples, detector.wavelet)
    readings["entropies of all six levels"] = np.hstack([five_entropies(each) for each in levels])
    for name, rows in study.through(list(readings.items()), 0.7, 0.8):
        counts = TASK.validate(detector, replace(windows, rows=rows))
        study.add(f"accuracy, {name}", None, TASK.accuracy(counts))
    study.add("accuracy, an RBF machine in place of the neighbour", None, _by_svm(windows))

    # Steps are even, or the transform's decimation would make neighbours differ.
    for overlap, step in study.through(((50, 434), (90, 86), (99, 8)), 0.8, 1):
        dense = bonn.windows(detector, step)
        leaky = TASK.accuracy(TASK.trial(detector, dense, next(TASK.splits(dense, leaky=True))))
        study.add(f"accuracy, windows overlap by {overlap} %, split by window (leaky)", None, leaky)


def _by_svm(windows: Windows) -> float:
    """Whether a stronger classifier finds more in the same five features."""
    from sklearn.model_selection import cross_val_score
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler
    from sklearn.svm import SVC

    classes = np.array([TASK.classes[name] for name in SETS])[windows.sets]
    sides = [(np.flatnonzero(~test), np.flatnonzero(test)) for test in TASK.splits(windows)]
    machine = make_pipeline(StandardScaler(), SVC(C=10))
    return float(100 * cross_val_score(machine, windows.rows, classes, cv=sides).mean())
