"""Times training a patient's model from cached features against its bare scikit-learn fits.

python training.py FILE
"""

import json
import sys
import time

from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.detection import run_model
from ictoscope.analysis.training import Labelled
from ictoscope.detectors.model import load_model
from ictoscope.evaluation.retraining import retrain
from ictoscope.recording.formats.opening import open_recording

fits_s = []


def timed(fit):
    def wrapped(*arguments, **options):
        start = time.perf_counter()
        fitted = fit(*arguments, **options)
        fits_s.append(time.perf_counter() - start)
        return fitted

    return wrapped


def main(path):
    for estimator in (ExtraTreesClassifier, LinearDiscriminantAnalysis):
        estimator.fit = timed(estimator.fit)
    recording, general = open_recording(path), load_model()
    cache = Cache(recording, "benchmark")
    spans = [event.span for event in run_model(recording, general, cache=cache).events]
    labelled = Labelled(recording, spans[:: max(len(spans) // 6, 1)], cache=cache)
    result = {}
    for model in ("forest", "lda"):
        fits_s.clear()
        start = time.perf_counter()
        retrain([labelled], general, "contrast", {"model": model})
        result[model] = {"whole_s": time.perf_counter() - start, "fits_s": sum(fits_s)}
    print(json.dumps(result))


if __name__ == "__main__":
    main(sys.argv[1])
