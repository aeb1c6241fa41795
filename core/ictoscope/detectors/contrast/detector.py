"""`contrast` under the detector contract: the general model, and a patient's on top of it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from ictoscope.arrays import Floats
from ictoscope.detectors.contract import (
    Chunk,
    Detector,
    EventRule,
    Example,
    Framing,
    Inputs,
    ScoreBlock,
    State,
)
from ictoscope.detectors.contrast.background import WARM_UP_S
from ictoscope.detectors.contrast.condensed import Condensed, condense
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.lasting_rhythm import RhythmWatch, held_back
from ictoscope.detectors.contrast.network import AHEAD_S
from ictoscope.detectors.contrast.patient import Patient
from ictoscope.detectors.contrast.restless_background import Unrest
from ictoscope.detectors.contrast.stream import GROUP, SILENT_LOGIT, evidence_by_groups
from ictoscope.detectors.contrast.tuning import GENERAL
from ictoscope.detectors.learners.lda import logistic
from ictoscope.detectors.setting_checks import LARGEST_SEED, check_choice, check_range
from ictoscope.detectors.stored_arrays import nest, part
from ictoscope.detectors.streams import with_context
from ictoscope.errors import ModelError, TrainingError
from ictoscope.features.rhythm import AFTER, BEFORE, RATE_HZ, rhythm_features
from ictoscope.recording.montages.montage import standard_montages
from ictoscope.wording import listed

_MODELS = ("forest", "lda", "general")


@dataclass(kw_only=True, eq=False)
class Contrast(Detector):
    """Our own detector; docs/model-card.md describes it.

    Attributes:
        model: "forest" or "lda" learns one patient, starting from a general model.
            "general" learns a general model afresh, from many patients.
        updates: How long a general model is trained.
        seed: Of every random choice in training.
    """

    name: ClassVar[str] = "contrast"
    summary: ClassVar[str] = "Rhythms that stand out from the recording's own background"
    track_kind = "channels"
    default_base: ClassVar[str | None] = "general"

    model: str = "forest"
    updates: int = 3000
    seed: int = 0
    _general: General | None = field(default=None, init=False, repr=False)
    _patient: Patient | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        check_choice("model", self.model, _MODELS)
        if self.updates < 100:
            raise ValueError("updates must be at least 100")
        check_range("seed", self.seed, 0, LARGEST_SEED)

    @property
    def framing(self) -> Framing:
        return Framing(RATE_HZ, RATE_HZ, BEFORE, AFTER)

    @property
    def rule(self) -> EventRule:
        tuning = self._general.tuning if self._general else GENERAL
        gap_s, sustain = tuning.merge_gap_s, tuning.sustain
        if self._patient:
            gap_s, sustain = self._patient.tuning.merge_gap_s, self._patient.sustain
        return EventRule(min_duration_s=3.0, merge_gap_s=gap_s, sustain=sustain)

    @property
    def needs_microvolts(self) -> bool:
        return False

    @property
    def lookahead_s(self) -> float:
        return AFTER / RATE_HZ + AHEAD_S + 1

    @property
    def warm_up_s(self) -> float:
        return WARM_UP_S

    @property
    def wants_base(self) -> bool:
        return self.model != "general"

    def choose_channels(self, available: Sequence[str]) -> Sequence[str]:
        if self._patient:
            missing = [name for name in self._patient.channels if name not in available]
            # A routine cap has enough of a dense one's channels, though they are under half.
            montage = {"-".join(pair) for chain in standard_montages()[0].chains for pair in chain}
            routine = 2 * len(montage & {*available} & {*self._patient.channels}) >= len(montage)
            if 2 * len(missing) > len(self._patient.channels) and not routine:
                raise ModelError(
                    f"It lacks most of the channels of this patient: {listed(missing)}."
                )
        return available

    def start_from(self, base: Detector) -> None:
        if not isinstance(base, Contrast):
            raise TrainingError(f"contrast starts from a contrast model, not from {base.name}.")
        self._general, self._patient = base._trained_general(), None

    def extract(self, chunk: Chunk) -> Floats:
        features = rhythm_features(chunk.samples)
        features[~chunk.usable] = np.nan
        return features

    def condense(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[Floats]:
        general, channels = self._trained_general(), len(inputs.names)
        watch = RhythmWatch(general.tuning, channels)
        evidence = evidence_by_groups(general, features, channels, inputs.further)
        return (condense(seen, watch.rhythmic(seen.inputs)) for seen in evidence)

    @property
    def condenses_with(self) -> State:
        return self._trained_general().state()

    def fit(self, examples: Sequence[Example]) -> Self:
        if self.wants_base:
            linear = self.model == "lda"
            self._patient = Patient.fit(
                self._trained_general(), examples, linear=linear, seed=self.seed
            )
        else:
            from ictoscope.detectors.contrast.learning import general_model

            self._general = general_model(examples, self.updates, self.seed)
        return self

    def score(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[ScoreBlock]:
        for logits in with_context(self._logits(features, inputs), before=1, after=1):
            live = logits > SILENT_LOGIT
            known = np.where(live, logits, 0)
            counts = np.maximum(live[:-2].astype(np.float32) + live[1:-1] + live[2:], 1)
            scores = logistic((known[:-2] + known[1:-1] + known[2:]) / counts) * live[1:-1]
            yield ScoreBlock(scores[:, 0], scores[:, 1:])

    def _logits(self, features: Iterable[Floats], inputs: Inputs) -> Iterator[Floats]:
        """The overall logit of each step, followed by each channel's."""
        tuning = self._trained_general().tuning
        unrest = Unrest(tuning)
        for block in features:
            seen = Condensed.of(block, len(inputs.names))
            breadth = np.log(seen.usable.sum(axis=1).clip(1, GROUP)) / np.log(GROUP)
            threshold = tuning.threshold + tuning.lone_channel * (1 - breadth)
            overall = held_back(unrest.discounted(seen.logits) - threshold, seen.rhythmic, tuning)
            if self._patient:
                overall = self._patient.logits(seen, inputs.names, overall)
            # In a seizure that no channel shows alone, those that show it best are named.
            channels = seen.own[..., -1] - tuning.channel_threshold
            channels += np.maximum(np.minimum(overall, 1) - channels.max(axis=1), 0)[:, None]
            logits = np.column_stack([overall, channels]).clip(-15, 15)
            live = np.column_stack([seen.usable.any(axis=1), seen.usable])
            yield np.where(live, logits, SILENT_LOGIT).astype(np.float32)

    def state(self) -> State:
        patient = nest("patient", self._patient.state()) if self._patient else {}
        return {**self._trained_general().state(), **patient}

    def restore(self, state: State) -> None:
        self._general = General.restore(state)
        if self.wants_base:
            linear = self.model == "lda"
            self._patient = Patient.restore(part("patient", state), self._general, linear=linear)

    def _trained_general(self) -> General:
        if self._general is None:
            raise ModelError("This contrast detector has no general model yet.")
        return self._general
