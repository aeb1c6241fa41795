"""Training a detector on labelled recordings."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.memory_cache import HELD_BYTES
from ictoscope.arrays import Floats, Integers
from ictoscope.detectors.contract import Detector, Example, Label
from ictoscope.detectors.model import Model, TrainedOn, load_model
from ictoscope.errors import TrainingError
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.span import Span, union, widened

MARGIN_S = 5.0  # raters disagree by seconds, so what borders on a seizure is not background


@dataclass(frozen=True, slots=True)
class Labelled:
    """A recording, and what people have said of it. Time that is not marked is background.

    Attributes:
        seizures: Confirmed seizures.
        patient: Any name that this patient's recordings share. It is not stored in a model.
        rejected: Candidates that were turned down, which serve as hard negatives.
        unknown: Time to learn nothing from, such as unreviewed candidates.
        bad: The names of stored channels to leave out.
        cache: Where features are kept between one training and the next.
    """

    recording: Recording
    seizures: Sequence[Span]
    patient: str = ""
    rejected: Sequence[Span] = ()
    unknown: Sequence[Span] = ()
    bad: Collection[str] = ()
    cache: Cache | None = None

    @property
    def near_seizures(self) -> list[Span]:
        """The seizures with their margins."""
        return [widened(span, MARGIN_S) for span in self.seizures]


def train_model(
    labelled: Sequence[Labelled],
    detector: Detector,
    *,
    base: Model | None = None,
    credit: str = "",
    caution: str = "",
    progress: Progress = ignore_progress,
) -> Model:
    """Fit `detector`, from `base` if it builds on a general model. Raises `TrainingError`."""
    if not labelled:
        raise TrainingError("There is no labelled recording to train on.")
    if detector.wants_base and detector.default_base:
        detector.start_from((base or load_model(detector.default_base)).detector)
    available = [[d.name for d in eeg_channels(e.recording, e.bad, detector)] for e in labelled]
    detector.choose_training_channels(available)
    examples = make_examples(labelled, detector, progress)

    # In the order of `Label`, which counts from -1.
    counts = np.bincount(np.concatenate([[0], *(e.labels + 1 for e in examples)]), minlength=4)
    _, background_s, seizure_s, rejected_s = (counts * detector.framing.step_s).tolist()
    if not seizure_s:
        raise TrainingError(
            "No seizure is marked in these recordings; training needs at least one."
        )
    if not background_s + rejected_s:
        raise TrainingError(
            "These recordings are all seizure; training also needs EEG without one."
        )
    detector.fit(examples)
    trained_on = TrainedOn(
        recordings=len(labelled),
        patients=len({each.patient for each in labelled}),
        seizures=sum(len(union(each.seizures)) for each in labelled),
        seizure_s=round(seizure_s, 1),
        background_s=round(background_s + rejected_s, 1),
        credit=credit,
    )
    channels = tuple(dict.fromkeys(name for example in examples for name in example.inputs.names))
    return Model(detector, detector.name, channels, trained_on, caution=caution)


def make_examples(
    labelled: Sequence[Labelled], detector: Detector, progress: Progress = ignore_progress
) -> list[Example]:
    """One example for each gap-free stretch. Features are extracted when they are first wanted."""
    extractions = [
        Extraction(each.recording, detector, bad=each.bad, cache=each.cache) for each in labelled
    ]
    store = _FeatureStore(sum(each.all_steps for each in extractions), progress)
    examples = []
    for each, extraction in zip(labelled, extractions, strict=True):
        step_s = extraction.framing.step_s
        for segment, steps in enumerate(extraction.steps):
            if steps:
                start_s = each.recording.segments[segment].start_s
                middles_s = start_s + (np.arange(steps) + 0.5) * step_s
                features = store.source(partial(extraction.condensed, segment))
                chunks, labels = partial(extraction.chunks, segment), _labels(each, middles_s)
                examples.append(Example(features, chunks, labels, extraction.inputs, each.patient))
    return examples


def _labels(labelled: Labelled, middles_s: Floats) -> Integers:
    labels = np.full(len(middles_s), Label.BACKGROUND, np.int8)
    for label, spans in (
        (Label.UNKNOWN, labelled.unknown),
        (Label.REJECTED, labelled.rejected),
        (Label.UNKNOWN, labelled.near_seizures),
        (Label.SEIZURE, labelled.seizures),
    ):
        for span in spans:
            labels[slice(*np.searchsorted(middles_s, [span.start_s, span.end_s]))] = label
    return labels


class _FeatureStore:
    """Keeps features in memory while they fit, for detectors that go over them more than once."""

    def __init__(self, steps: int, progress: Progress) -> None:
        self._steps, self._progress = steps, progress
        self._read = self._held_bytes = 0

    def source(self, extract: Callable[[], Iterator[Floats]]) -> Callable[[], Iterator[Floats]]:
        held: list[Floats] = []

        def features() -> Iterator[Floats]:
            if held:
                self._report()
                yield from held
                return
            blocks: list[Floats] = []
            size = 0
            for block in extract():
                block.flags.writeable = False
                self._read, size = self._read + len(block), size + block.nbytes
                self._report()
                blocks = [*blocks, block] if self._held_bytes + size <= HELD_BYTES else []
                yield block
            held[:] = blocks
            self._held_bytes += size if blocks else 0

        return features

    def _report(self) -> None:
        self._progress(min(self._read / self._steps, 1.0))
