"""Finding what people have said of a recording, and whose recording it is."""

import re
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import AnnotationError
from ictoscope.recording.base import Recording
from ictoscope.review.szcore import detector_signature, events_path, read_seizures
from ictoscope.wording import elapsed

_SAME_PERSON = {"chb21": "chb01"}  # recorded a year and a half apart


def find_labels(recording: Recording) -> Labelled | None:
    """The seizures in the events file beside a recording. A detector's output does not count."""
    if recording.path is None:
        return None
    path = events_path(recording.path)
    if not path.exists() or detector_signature(path) is not None:
        return None
    seizures = read_seizures(path)
    if seizures and seizures[-1].start_s >= recording.duration_s:
        raise AnnotationError(
            f"{path.name} has a seizure at {elapsed(seizures[-1].start_s)}, after the end of"
            f" {recording.name}, so the two do not belong together."
        )
    return Labelled(recording, seizures, patient_of(recording.path))


def patient_of(path: Path) -> str:
    """The subject that a file's name gives, or else the folder that it is in."""
    return subject_of(path) or path.absolute().parent.name


def subject_of(path: Path) -> str | None:
    """The BIDS subject, or the CHB-MIT or Siena case, in a file's name."""
    found = re.match(r"sub-[A-Za-z0-9]+|chb\d\d|PN\d\d", path.name)
    return _SAME_PERSON.get(found[0], found[0]) if found else None
