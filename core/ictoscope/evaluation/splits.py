"""Which recordings a model is trained on, and which it is then scored on."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import TrainingError
from ictoscope.wording import listed, natural_order

_EDGE_S = 1.0
_CONTINUES_S = 90.0  # SzCORE takes seizures that are closer than this for one


@dataclass(frozen=True, slots=True)
class Fold:
    patient: str
    train: tuple[Labelled, ...]
    test: tuple[Labelled, ...]


def by_patient(labelled: Sequence[Labelled]) -> dict[str, list[Labelled]]:
    patients = defaultdict(list)
    for each in labelled:
        patients[each.patient].append(each)
    return {name: patients[name] for name in sorted(patients, key=natural_order)}


def leave_one_patient_out(labelled: Sequence[Labelled]) -> list[Fold]:
    patients = by_patient(labelled)
    if len(patients) < 2:
        raise TrainingError("Leaving out one patient needs the recordings of two or more patients.")
    return [
        Fold(name, tuple(each for each in labelled if each.patient != name), tuple(own))
        for name, own in patients.items()
    ]


def forward_in_time(labelled: Sequence[Labelled], warn: Callable[[str], None]) -> list[Fold]:
    """Train on a patient's recordings up to one with a seizure; test on those up to the next."""
    folds: list[Fold] = []
    by_name, unsplit = [], []
    for name, own in by_patient(labelled).items():
        before, earlier = len(folds), list[Labelled]()
        waiting: list[Labelled] = []
        blocks = inseparable(own)
        for block in blocks:
            waiting += block
            if any(each.seizures for each in block) or block is blocks[-1]:
                if earlier:
                    folds.append(Fold(name, tuple(earlier), tuple(waiting)))
                earlier, waiting = [*earlier, *waiting], []
        if len(folds) == before:
            unsplit.append(name)
        elif not _has_true_times(own):
            by_name.append(name)
    if not folds:
        raise TrainingError(
            "Going forward in time needs a patient with a recording after one that has a seizure."
        )
    if by_name:
        warn(f"The files of {listed(by_name)} have no true start times, so their names order them.")
    if unsplit:
        warn(f"Not scored, for want of a recording after one with a seizure: {listed(unsplit)}.")
    return folds


def inseparable(own: Sequence[Labelled]) -> list[list[Labelled]]:
    """One patient's recordings in order, in blocks that share time or a seizure."""
    timed = _has_true_times(own)
    blocks: list[list[Labelled]] = []
    for each in sorted(own, key=_by_time if timed else _by_name):
        if blocks and any(_joined(earlier, each, timed=timed) for earlier in blocks[-1]):
            blocks[-1].append(each)
        else:
            blocks.append([each])
    return blocks


def _has_true_times(own: Sequence[Labelled]) -> bool:
    """Anonymising tends to keep the time of day, and to put every file on 1 January."""
    starts = [each.recording.start for each in own]
    if not all(starts) or len(set(starts)) < len(starts):
        return False
    return not all(start and (start.month, start.day) == (1, 1) for start in starts)


def _by_name(labelled: Labelled) -> tuple[object, ...]:
    # A backslash sorts after the digits, and would give Windows another order.
    return natural_order((labelled.recording.path or Path()).as_posix())


def _by_time(labelled: Labelled) -> tuple[object, ...]:
    # chb21 is chb01 a year and a half later, but each case has its own made-up dates.
    return labelled.recording.name.startswith("chb21"), labelled.recording.start


def _joined(first: Labelled, second: Labelled, *, timed: bool) -> bool:
    a, b = first.recording, second.recording
    pause_s = 0.0
    if timed and a.start and b.start:
        pause_s = (b.start - a.start).total_seconds() - a.duration_s
        if b.start < a.start:
            return False
        if pause_s < -_EDGE_S:
            return True
    if not first.seizures or not second.seizures:
        return False
    after_s = a.duration_s - max(seizure.end_s for seizure in first.seizures)
    before_s = min(seizure.start_s for seizure in second.seizures)
    if timed:
        return after_s + pause_s + before_s < _CONTINUES_S
    return max(after_s, before_s) <= _EDGE_S
