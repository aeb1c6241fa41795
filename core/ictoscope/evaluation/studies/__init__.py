"""The published studies, rerun with the product's own detectors."""

from importlib import import_module
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies.study import Study
from ictoscope.progress import Progress, ignore_progress
from ictoscope.wording import listed

STUDIES = {
    "band-lda": "band_lda",
    "envelope-forest": "envelope_forest",
    "wavelet-svm": "wavelet_svm",
    "bag-of-words": "wavelet_svm",
    "short-window-svm": "short_window_svm",
    "entropy-knn": "entropy_knn",
}


def rerun(
    detector: str, data: Path, *, full: bool = False, progress: Progress = ignore_progress
) -> Study:
    """Rerun a detector's study on the data set in or below `data`. `full` adds the slow parts."""
    if detector not in STUDIES:
        raise IctoscopeError(f"There is no study of '{detector}', only of {listed(list(STUDIES))}.")
    if not data.exists():
        raise IctoscopeError(f"{data} was not found.")
    study = Study(detector, data, full, progress)
    import_module(f"{__name__}.{STUDIES[detector]}").run(study)
    return study
