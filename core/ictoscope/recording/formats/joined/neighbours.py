"""Which of the files beside a recording are likely to be of the same stay."""

from collections.abc import Iterable, Sequence

from ictoscope.limits import MAX_DURATION_S
from ictoscope.recording.base import Recording
from ictoscope.recording.formats.joined.obstacles import same_patient
from ictoscope.recording.formats.joined.timeline import in_order

# The longest pause between two files. With no name to go by, it must be no more than a recorder's.
_NAMED_S, _UNNAMED_S = 6 * 3600, 60
_OVERLAP_S = 60


def neighbours(recording: Recording, others: Iterable[Recording]) -> list[Recording]:
    """The unbroken series of files that it is in, in order. It is only a suggestion."""
    files = [each for each in others if each.start and each.path != recording.path]
    files = [each for each in files if each.channels and same_patient(recording, each) is not False]
    if not (recording.start and files):
        return [recording]
    ordered = in_order([recording, *files])
    spans = [(each, at_s, at_s + each.duration_s) for at_s, each in ordered]
    place = [each for _, each in ordered].index(recording)
    later = _series(spans[place:])
    earlier = _series([(each, -end_s, -at_s) for each, at_s, end_s in spans[place::-1]])
    return [*earlier[:0:-1], *later]


def _series(spans: Sequence[tuple[Recording, float, float]]) -> list[Recording]:
    """From the first on. A copy or a clip of a file is passed over."""
    (last, first_s, end_s), *others = spans
    series = [last]
    for file, start_s, stop_s in others:
        named = same_patient(last, file)
        alike = {c.name for c in file.channels} == {c.name for c in last.channels}
        most_s = _NAMED_S if named else _UNNAMED_S if alike and named is None else -_OVERLAP_S
        further = start_s - end_s > -min(_OVERLAP_S, file.duration_s / 2, last.duration_s / 2)
        if further and start_s - end_s <= most_s and stop_s - first_s <= MAX_DURATION_S / 2:
            series.append(last := file)
            end_s = stop_s
    return series
