"""The study of `short-window-svm`: Bonn's sets A, C and E at eight window lengths."""

from collections import defaultdict

from ictoscope.detectors.published.short_window_svm import ShortWindowSvm
from ictoscope.evaluation.studies import plots
from ictoscope.evaluation.studies.bonn_trials import Task, run_on_bonn
from ictoscope.evaluation.studies.datasets.bonn import Bonn
from ictoscope.evaluation.studies.study import Study

TASK = Task({"A": 0, "C": 1, "E": 2}, taught="ACE", folds=2, repeats=10)
_PUBLISHED = {
    23.6: 96.67, 11.8: 98.00, 5.9: 96.67, 4.72: 97.07, 2.95: 95.08, 2.36: 96.73, 1.475: 94.75,
    1.18: 93.60,
}  # fmt: skip
_STATES = {"A": "healthy", "C": "between seizures", "E": "seizure"}
_LEAKY, _LOGARITHMS = "split by window (leaky)", "with logarithms=true"


def run(study: Study) -> None:
    run_on_bonn(study, ShortWindowSvm(), TASK, _analyses)


def _analyses(study: Study, bonn: Bonn) -> None:
    overall: dict[str, list[float]] = defaultdict(list)
    by_state: dict[str, list[float]] = defaultdict(list)
    for window_s in study.through(list(_PUBLISHED), 0, 1):
        detector = ShortWindowSvm(window_s=window_s)
        windows = bonn.windows(detector)
        counts = TASK.validate(detector, windows)
        overall["measured"].append(TASK.accuracy(counts))
        overall[_LEAKY].append(TASK.accuracy(TASK.validate(detector, windows, leaky=True)))
        logs = ShortWindowSvm(window_s=window_s, logarithms=True)
        overall[_LOGARITHMS].append(TASK.accuracy(TASK.validate(logs, bonn.windows(logs))))
        for name, state in _STATES.items():
            by_state[f"set {name} ({state})"].append(TASK.accuracy(counts, name))

    for variant, values in (overall | by_state).items():
        for (window_s, published), value in zip(_PUBLISHED.items(), values, strict=True):
            measure = f"accuracy, windows of {window_s} s"
            if variant == "measured":
                study.add(measure, published, value)
            else:
                study.add(f"{measure}, {variant}", published if variant == _LEAKY else None, value)

    names = [f"{window_s} s" for window_s in _PUBLISHED]
    for name, title, series in (
        ("windows", "All three classes", {"published": list(_PUBLISHED.values()), **overall}),
        ("classes", "Each class", by_state),
    ):
        study.plots[name] = plots.compared(
            f"{title}, by window length", "accuracy, %", names, series
        )
