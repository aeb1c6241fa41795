"""The functions of the public API. Import them from `ictoscope`."""

import os
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from ictoscope.analysis.detection import Detection, run_model
from ictoscope.analysis.events import Event
from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.contract import Setting
from ictoscope.detectors.model import DEFAULT_MODEL, Model, load_model
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import AnnotationError, IctoscopeError, ModelError
from ictoscope.evaluation.scoring import Score, score_events
from ictoscope.exchange.annotations import Timeline, meanings_from, read_annotations
from ictoscope.exchange.annotations.contract import Reading
from ictoscope.exchange.annotations.writing import to_mne
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.base import Marker, Recording
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.patient_hints import patient_of
from ictoscope.review.verdicts import confirmed_seizures
from ictoscope.span import Span, union
from ictoscope.wording import listed

__all__ = [
    "Detection", "Event", "IctoscopeError", "Model", "Recording", "Score", "detect", "load_model",
    "open_recording", "read_seizures", "score", "to_mne_annotations", "train",
]  # fmt: skip

_Raw: TypeAlias = Any  # mne.io.Raw, which is not imported until it is needed
_Source: TypeAlias = str | os.PathLike[str] | Recording | _Raw
_ModelSource: TypeAlias = Model | str | os.PathLike[str]
_Events: TypeAlias = Detection | Iterable[Event | tuple[float, float]]


def detect(
    recording: _Source,
    model: _ModelSource = DEFAULT_MODEL,
    *,
    threshold: float | None = None,
    bad_channels: Collection[str] = (),
) -> Detection:
    """Find candidate seizures. The recording is read a few minutes at a time.

    Args:
        recording: A path, a list of paths to join, a `Recording` or an `mne.io.Raw`.
        model: A `Model`, a shipped model's name, or a model file.
        threshold: From 0 to 1, in place of the model's own. Lower finds more.
        bad_channels: Names, as in `Recording.channels`, of channels to leave out.
    """
    opened = open_recording(recording)
    if threshold is not None and not 0 <= threshold <= 1:
        raise ModelError(f"A threshold lies between 0 and 1, and {threshold} does not.")
    bad = {bad_channels} if isinstance(bad_channels, str) else set(bad_channels)
    if unknown := bad - {name for c in opened.channels for name in (c.name, c.label)}:
        raise ModelError(f"{opened.name} has no channel {listed(sorted(unknown))}.")
    names = [channel.name for channel in opened.channels if {channel.name, channel.label} & bad]
    return run_model(opened, _model(model), threshold=threshold, bad=names)


def train(
    recordings: Sequence[_Source],
    detector: str,
    *,
    seizures: Sequence[Iterable[tuple[float, float]]] | None = None,
    patients: Sequence[str] | None = None,
    settings: Mapping[str, Setting] | None = None,
    base: _ModelSource | None = None,
) -> Model:
    """Train a model. Keep it with `Model.save`.

    Args:
        recordings: Paths, `Recording`s or `mne.io.Raw`s.
        detector: Its name, such as "contrast".
        seizures: For each recording, the (start, end) of every seizure in seconds; the rest of it
            is background. By default, what `read_seizures` finds beside each file.
        patients: For each recording, any name that its patient's recordings share. By default,
            the subject in the file's name, or else its folder. No name reaches the model.
        settings: The detector's settings, by name.
        base: The general model to start from, for a detector that has one.
    """
    if isinstance(recordings, str | os.PathLike | Recording) or hasattr(recordings, "info"):
        raise TypeError("Expected a list of recordings; put a single one in a list.")
    for name, given in (("seizures", seizures), ("patients", patients)):
        if given is not None and len(given) != len(recordings):
            raise ValueError(f"'{name}' needs one entry for each of the recordings.")
    labelled = []
    for index, opened in enumerate(map(open_recording, recordings)):
        if seizures is None:
            each = _labels_beside(opened)
        else:
            path = opened.parts[0].recording.path
            patient = patient_of(path) if path else ""
            each = Labelled(opened, _spans(seizures[index], Timeline.of(opened)), patient)
        labelled.append(each if patients is None else replace(each, patient=patients[index]))
    general = None if base is None else _model(base)
    return train_model(labelled, make_detector(detector, settings), base=general)


def read_seizures(
    recording: _Source,
    path: str | os.PathLike[str] | None = None,
    *,
    labels: Mapping[str, str] | None = None,
) -> list[tuple[float, float]]:
    """The (start, end) in seconds of each seizure that people have marked in a recording.

    Args:
        recording: A path, a `Recording` or an `mne.io.Raw`.
        path: A file of annotations. By default, the events file, TUH file, CHB-MIT summary or
            Siena list beside the recording. A detector's output holds no seizures.
        labels: What the file's own labels mean, such as `{"Type A": "seizure", "*": "note"}`.
            A file that names no seizure is refused while it has a label that is not understood.
    """
    opened, meanings = open_recording(recording), meanings_from((labels or {}).items())
    if path is None:
        spans = _labels_beside(opened, meanings).seizures
    else:
        reading = Reading(only_seizures=True, labels=meanings)
        imported = read_annotations(Path(path), opened, reading)
        if not imported.is_recording:  # whose notes are free text, and never claim to be complete
            imported.check_not_falsely_free(Path(path).name, "say what each means in 'labels'")
        for warning in imported.all_warnings:
            warnings.warn(warning, stacklevel=2)
        spans = [seizure.span for seizure in confirmed_seizures(imported.annotations)]
    return [(span.start_s, span.end_s) for span in spans]


def score(reference: _Events, detections: _Events, *, duration_s: float) -> Score:
    """SzCORE's event and sample figures, and latency, for one recording of `duration_s` seconds.

    Either side is a `Detection`, `Event`s, or (start, end) pairs in seconds.
    """
    return score_events(_spans(reference, Timeline()), _spans(detections, Timeline()), duration_s)


def to_mne_annotations(events: Detection | Iterable[Event]) -> Any:
    """The events as `mne.Annotations` called "candidate seizure", for `Raw.set_annotations`.

    They name no channels, since a detector's bipolar channels are seldom those of the `Raw`.
    """
    found = events.events if isinstance(events, Detection) else events
    return to_mne([(Marker(e.onset_s, e.duration_s, "candidate seizure"), ()) for e in found])


def _model(model: _ModelSource) -> Model:
    return model if isinstance(model, Model) else load_model(model)


def _labels_beside(recording: Recording, labels: Mapping[str, str] | None = None) -> Labelled:
    if recording.parts[1:]:
        files = {part.offset_s: _labels_beside(part.recording, labels) for part in recording.parts}

        def placed(spans: Callable[[Labelled], Sequence[Span]]) -> list[Span]:
            return union(
                Span(round(at_s + span.start_s, 6), round(at_s + span.end_s, 6))
                for at_s, own in files.items()
                for span in spans(own)
            )

        seizures, unknown = placed(lambda own: own.seizures), placed(lambda own: own.unknown)
        rejected = placed(lambda own: own.rejected)
        return Labelled(recording, seizures, files[0].patient, rejected=rejected, unknown=unknown)
    found = find_labels(recording, None, lambda text: warnings.warn(text, stacklevel=6), labels)
    if found is None:
        raise AnnotationError(f"{recording.name} has no file of a person's labels beside it.")
    return found


def _spans(events: _Events, timeline: Timeline) -> list[Span]:
    found = events.events if isinstance(events, Detection) else events
    spans = [e.span if isinstance(e, Event) else Span(*map(float, e)) for e in found]
    for span in spans:
        if misfit := timeline.misfit(span.start_s, span.end_s):
            raise AnnotationError(f"The event ({span.start_s:g}, {span.end_s:g}) {misfit}.")
    return spans
