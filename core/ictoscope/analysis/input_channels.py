"""Which channels of a recording a detector is given, and under what names."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from ictoscope.analysis.omissions import Omission, by_reason, omissions
from ictoscope.detectors.contract import Detector
from ictoscope.errors import ModelError
from ictoscope.recording.base import Recording
from ictoscope.recording.channel import Basis, Channel, by_labels
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.montages.coverage import (
    Copies,
    all_derivations,
    core_derivations,
    find_copies,
)
from ictoscope.recording.montages.derivation import Derivation
from ictoscope.recording.naming import renaming, titles_of


class Reach(Enum):
    ALL = auto()
    CORE = auto()  # pooled channels must be alike, and more of them would dilute a focal seizure
    EARLIER = auto()  # what a model was given before further channels were analysed

    @classmethod
    def of(cls, detector: Detector) -> "Reach":
        return cls.ALL if detector.track_kind == "channels" else cls.CORE


@dataclass(frozen=True, slots=True)
class Selection:
    derivations: list[Derivation]
    names: tuple[str, ...]  # by which the model knows them
    further: int  # how many of the last lie beyond the main montage
    omitted: list[Omission]


def eeg_channels(
    recording: Recording, bad: Collection[str] = (), detector: Detector | None = None
) -> list[Derivation]:
    """All the usable EEG, or what a detector is offered of it. Raises `ModelError` for none."""
    reach = Reach.of(detector) if detector else Reach.ALL
    offered = _offered(recording, bad, find_copies(recording), reach)
    return _in_volts(recording, offered) if detector and detector.needs_microvolts else offered


def select(
    recording: Recording,
    detector: Detector,
    bad: Collection[str],
    reach: Reach,
    known: Collection[str] = (),
) -> Selection:
    """What `detector` takes. `known` are the names of the channels that it was trained on."""
    copies = find_copies(recording)
    offered = _offered(recording, bad, copies, reach)
    suitable = _in_volts(recording, offered) if detector.needs_microvolts else offered
    available = dict(zip(_names(recording.channels, suitable, known), suitable, strict=True))
    try:
        names = tuple(detector.choose_channels(list(available)))
    except ModelError as error:
        raise ModelError(f"{recording.name} cannot be scored. {error}") from error
    taken = [available[name] for name in names]

    beyond = "this model is from an earlier version; one that is trained anew may take more"
    if Reach.of(detector) is Reach.CORE:
        beyond = f"{detector.name} takes only the main montage, in one unit"
    declined = dict.fromkeys(range(len(recording.channels)), beyond)
    for derivations, reason in (
        (offered, f"{detector.name} needs amplitudes in µV"),
        (suitable, "not among the channels that this model was trained on"),
        (taken, ""),
    ):
        declined |= {source: reason for each in derivations for source in each.sources}
    omitted = omissions(recording.channels, bad, copies, declined)
    return Selection(taken, names, sum(each.further for each in taken), omitted)


def _offered(
    recording: Recording, bad: Collection[str], copies: Copies, reach: Reach
) -> list[Derivation]:
    channels = recording.channels
    if reach is Reach.ALL:
        offered = all_derivations(channels, bad, copies)
    else:
        taken_as = _as_earlier(channels) if reach is Reach.EARLIER else channels
        offered = core_derivations(taken_as, bad, copies)
    if offered:
        return offered
    eeg = [channel for channel in channels if channel.kind is Kind.EEG]
    if any(channel.name in bad for channel in eeg):
        raise ModelError(f"{recording.name} has no EEG channel that is not marked bad.")
    doubtful = by_reason([each for each in omissions(channels, bad, copies) if each.may_be_brain])
    but = f", only {'; '.join(doubtful)}" if doubtful else ""
    raise ModelError(f"{recording.name} has no EEG channel to analyse{but}.")


def _as_earlier(channels: Sequence[Channel]) -> list[Channel]:
    """By their labels alone, but for what the reader has corrected or the file has ruled out."""
    return [
        own
        if own.basis is Basis.READER or (own.basis is Basis.FILE and own.kind is not Kind.EEG)
        else replace(plain, title=own.title)
        for own, plain in zip(channels, by_labels(channels), strict=True)
    ]


def _in_volts(recording: Recording, offered: list[Derivation]) -> list[Derivation]:
    """If there are none, all of them, so that the refusal can say why."""
    channels = recording.channels
    return [d for d in offered if all(channels[s].in_microvolts for s in d.sources)] or offered


def _names(
    channels: Sequence[Channel], derivations: Sequence[Derivation], known: Collection[str]
) -> list[str]:
    """Today's names, unless the model knows more of those from before a correction."""
    current = [each.name for each in derivations]
    former = list(map(renaming(titles_of(channels), {}), current))
    better = len({*former} & {*known}) > len({*current} & {*known})
    return former if better and len({*former}) == len(former) else current
