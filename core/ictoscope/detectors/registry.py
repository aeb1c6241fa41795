"""The detectors by name: ours, and those that other packages add."""

from collections.abc import Mapping
from dataclasses import fields
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from ictoscope.detectors.contract import Detector, Setting
from ictoscope.errors import ModelError
from ictoscope.wording import listed

ENTRY_POINT_GROUP = "ictoscope.detectors"

_BUILT_IN = {
    "contrast": "contrast:Contrast",
    "band-lda": "published.band_lda:BandLda",
    "envelope-forest": "published.envelope_forest:EnvelopeForest",
    "wavelet-svm": "published.wavelet_svm:WaveletSvm",
    "bag-of-words": "published.bag_of_words:BagOfWords",
    "short-window-svm": "published.short_window_svm:ShortWindowSvm",
    "entropy-knn": "published.entropy_knn:EntropyKnn",
}
MEMORY_S = 1500.0  # of calm EEG, after which none of ours knows where its stretch began


def forgets(detector: Detector) -> bool:
    """Whether `MEMORY_S` holds for it. Another package's detector may remember anything."""
    return detector.name in _BUILT_IN and type(detector) is _detector_class(detector.name)


def detector_names() -> list[str]:
    return list(dict.fromkeys([*_BUILT_IN, *_added()]))


def make_detector(name: str, settings: Mapping[str, Setting] | None = None) -> Detector:
    """An untrained detector. A setting may also be given as text, such as "true" or "0.5"."""
    kind = _detector_class(name)
    defaults = {field.name: field.default for field in fields(kind) if field.init}
    given = {}
    for key, value in (settings or {}).items():
        if key not in defaults:
            known = f"it has {listed(list(defaults), 20)}" if defaults else "it has none"
            raise ModelError(f"{name} has no setting '{key}'; {known}.")
        given[key] = _like(defaults[key], value, key)
    try:
        return kind(**given)
    except ValueError as error:
        raise ModelError(f"{name} cannot use these settings: {str(error).rstrip('.')}.") from error


@cache
def _added() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP)}


def _detector_class(name: str) -> type[Detector]:
    if name in _BUILT_IN:
        point = EntryPoint(name, f"ictoscope.detectors.{_BUILT_IN[name]}", ENTRY_POINT_GROUP)
    elif name in _added():
        point = _added()[name]
    else:
        raise ModelError(f"There is no detector '{name}', only {listed(detector_names(), 20)}.")
    try:
        kind = point.load()
    except Exception as error:  # another package's code may fail in any way
        raise ModelError(f"The detector '{name}' cannot be loaded: {error}.") from error
    if not (isinstance(kind, type) and issubclass(kind, Detector) and kind.name == name):
        raise ModelError(f"'{point.value}' is not a detector named '{name}'.")
    return kind


def _like(default: object, value: Setting, key: str) -> Setting:
    text = str(value).strip()
    try:
        if isinstance(default, bool):
            return {"true": True, "yes": True, "false": False, "no": False}[text.lower()]
        if isinstance(default, int):
            return int(text)
        if isinstance(default, float):
            if abs(float(text)) < 1e300:
                return float(text)
            raise ValueError(text)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number"}.get(type(default), "a number")
        raise ModelError(f"The setting '{key}' must be {wanted}, and not '{value}'.") from None
    return text
