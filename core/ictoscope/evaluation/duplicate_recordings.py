"""Finding the recordings whose EEG another one holds too, and so could leak across a split."""

from collections.abc import Callable, Sequence

import numpy as np

from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.analysis.training import Labelled
from ictoscope.errors import IctoscopeError
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import DAY_S
from ictoscope.recording.electrodes import Kind
from ictoscope.review.fingerprint import Fingerprint

_PROBES, _PROBE_S = 5, 2.0


def without_copies(labelled: Sequence[Labelled], warn: Callable[[str], None]) -> list[Labelled]:
    """The recordings that have EEG to analyse, less the copies and the clips of the others."""
    distinct: dict[str, Labelled] = {}
    for each in labelled:
        try:
            eeg_channels(each.recording, each.bad)
            first = distinct.setdefault(Fingerprint(each.recording).content, each)
        except IctoscopeError as error:
            warn(f"{str(error).rstrip('.')}, so it is left out.")
            continue
        if first is not each:
            warn(
                f"{each.recording.path} is left out: it has the same samples as"
                f" {first.recording.path}."
            )
    kept = []
    for each in distinct.values():
        others = (other.recording for other in distinct.values())
        if whole := next((o for o in others if _is_clip_of(each.recording, o)), None):
            warn(f"{each.recording.path} is left out: it is a clip of {whole.path}.")
        else:
            kept.append(each)
    return kept


def _is_clip_of(clip: Recording, whole: Recording) -> bool:
    """A clip is sought at its time of day on every day, since anonymising keeps only that."""
    if not (clip.start and whole.start and clip.duration_s < whole.duration_s):
        return False
    first_s = (clip.start - whole.start).total_seconds() % DAY_S
    offsets_s = np.arange(first_s, whole.duration_s - clip.duration_s + 1e-3, DAY_S)
    return any(_lies_at(clip, whole, offset_s) for offset_s in offsets_s.tolist())


def _lies_at(clip: Recording, whole: Recording, offset_s: float) -> bool:
    theirs = {(c.name, c.rate_hz): index for index, c in enumerate(whole.channels)}
    shared = [
        (own, theirs[channel.name, channel.rate_hz])
        for own, channel in enumerate(clip.channels)
        if channel.kind is Kind.EEG and (channel.name, channel.rate_hz) in theirs
    ]
    # Two channels, as one may be a reference that is stored as zeros.
    return any(_same_samples(clip, own, whole, other, offset_s) for own, other in shared[:2])


def _same_samples(clip: Recording, own: int, whole: Recording, other: int, offset_s: float) -> bool:
    slack = 1.5 * max(clip.channels[own].resolution, whole.channels[other].resolution)
    moves = False
    for start_s in np.linspace(0, max(clip.duration_s - _PROBE_S, 0), _PROBES).round().tolist():
        ours = clip.read(own, start_s, start_s + _PROBE_S)
        theirs = whole.read(other, offset_s + start_s, offset_s + start_s + _PROBE_S)
        recorded = np.flatnonzero(~np.isnan(ours[: len(theirs)]))
        if not (np.abs(ours[recorded] - theirs[recorded]) <= slack).all():
            return False
        moves |= len(recorded) > 0 and bool(np.ptp(ours[recorded]) > 10 * slack)
    return moves
