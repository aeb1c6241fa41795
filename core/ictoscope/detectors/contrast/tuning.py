"""The numbers, other than weights, that decide a model's scores. Its file holds them."""

from dataclasses import asdict, dataclass, fields
from typing import Self

import numpy as np

from ictoscope.detectors.contract import State
from ictoscope.detectors.stored_arrays import checked

_LIMIT = 100.0  # no logit or share is near this, and a larger one could overflow


@dataclass(frozen=True, slots=True)
class Numbers:
    """A subclass's defaults are what a file of format 1 means, so they never change."""

    def state(self) -> State:
        return {name: np.array(value, float) for name, value in asdict(self).items()}

    @classmethod
    def restore(cls, state: State) -> Self:
        values = [float(checked(state, each.name, ())) for each in fields(cls) if state]
        if any(abs(value) > _LIMIT for value in values):
            raise ValueError("one of its thresholds is out of range")
        return cls(*values)


@dataclass(frozen=True, slots=True)
class Tuning(Numbers):
    """Of a general model, in logits unless said otherwise.

    Attributes:
        threshold: Where the overall score is one half.
        channel_threshold: The same for a channel's.
        lone_channel: The threshold is this much higher for one channel, which shows no field,
            than for a whole montage.
        alarm: Above this, EEG is kept out of the background.
        holding: And stays out above this, or a seizure's weaker phases would absorb it.
        group_margin: Each group of channels is another chance of a false alarm, so a further one
            needs this much more for every doubling of their number.
        most_group_margin: But no more than this.
        usual_share: The quantile of the recent logits outside alarms that counts as usual.
        calm: The threshold rises by as much as the usual logit is above this.
        most_rise: But by no more, so that a clear seizure is found in a restless background.
        usual_past: 1 if the time before a stretch is taken for background; 0 if it is taken to be
            like the first second, which makes a jolt there look lasting.
        rhythm_rise, rhythm_peak: A rhythm's narrow band is this far above the usual background,
            and above the bands beside it, in the logarithm of amplitude.
        ragged: With no rhythm, a logit falls to this, which sustains an event but begins none.
        ragged_cost: But it falls by no more than this.
        merge_gap_s, sustain: As in `EventRule`.
    """

    threshold: float = 1.4
    channel_threshold: float = 1.0
    lone_channel: float = 0.0
    alarm: float = 2.0
    holding: float = -1.0
    group_margin: float = 0.5
    most_group_margin: float = 1.5
    usual_share: float = 0.5
    calm: float = -3.0
    most_rise: float = 2.0
    usual_past: float = 0.0
    rhythm_rise: float = 0.6
    rhythm_peak: float = 0.4
    ragged: float = -1.2
    ragged_cost: float = 0.0
    merge_gap_s: float = 10.0
    sustain: float = 1.0

    def __post_init__(self) -> None:
        if not (0 <= self.usual_share <= 1 and 0 <= self.sustain <= 1):
            raise ValueError("one of its shares is out of range")


@dataclass(frozen=True, slots=True)
class PatientTuning(Numbers):
    """Of a patient's model.

    Attributes:
        forest_threshold: The logit of a forest's votes at which the score is one half.
        lda_threshold: The same for a linear discriminant's.
        sure: Above this logit the general model proposes a candidate by itself.
        from_general: 1 if `sure` counts from that model's own threshold; 0 if from nothing.
        likeness: The share of the decoys' votes that a seizure of an unknown kind may get.
        veto: Logits taken from the general model for each unit of votes above that.
        doubt_below: The general model gave the patient's seizures higher logits than this.
        doubt: Logits taken from the patient's votes for each one below that. Trees know only the
            background that they were shown, and vote at random on sleep or a new artefact.
        merge_gap_s: As in `EventRule`.
    """

    forest_threshold: float = 0.7
    lda_threshold: float = 1.3
    sure: float = 2.5
    from_general: float = 0.0
    likeness: float = 0.4
    veto: float = 20.0
    doubt_below: float = 0.0
    doubt: float = 0.0
    merge_gap_s: float = 5.0


# What training gives a new model. The model card says how these were chosen.
GENERAL = Tuning(
    threshold=-0.3,
    lone_channel=1.75,
    usual_share=0.75,
    calm=-3.25,
    most_rise=3.0,
    usual_past=1.0,
    ragged_cost=3.0,
    merge_gap_s=15.0,
    sustain=0.35,
)
PATIENT = PatientTuning(sure=0.0, from_general=1.0, doubt_below=-1.5, doubt=0.6, merge_gap_s=10.0)
