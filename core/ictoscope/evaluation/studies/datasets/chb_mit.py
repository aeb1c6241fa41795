"""The CHB-MIT database, whole or in clips, or any other folder of annotated recordings."""

import re
from pathlib import Path

from ictoscope.analysis.training import Labelled
from ictoscope.errors import IctoscopeError
from ictoscope.evaluation.studies.study import Study
from ictoscope.exchange.label_sources import find_labels
from ictoscope.recording.formats.folders import recordings_in
from ictoscope.recording.formats.opening import open_recording

_DATABASE_FOLDER = re.compile(r"chb[-_ ]?mit", re.IGNORECASE)


def read_chb_mit(study: Study) -> list[Labelled]:
    """The annotated recordings in a folder named for CHB-MIT or, without one, all of them."""
    root = study.data
    paths = recordings_in(root) if root.is_dir() else []
    named = [path for path in paths if _DATABASE_FOLDER.search(str(path.parent.relative_to(root)))]
    labelled, faults = [], []
    for path in named or paths:
        try:
            if found := find_labels(open_recording(path)):
                labelled.append(found)
        except IctoscopeError as error:
            faults.append(f"Left out: {error}")
    if not any(each.seizures for each in labelled):
        raise IctoscopeError(
            f"{root} does not hold the CHB-MIT data: unzipped EDF files with seizures, and their"
            " summaries or events files."
        )
    study.notes += faults
    if not named and not any(path.name.startswith("chb") for path in paths):
        study.notes.append("The published figures are for CHB-MIT, which this may not be.")
    return labelled


def original_of(labelled: Labelled) -> str:
    """A name that all clips of one original recording share."""
    path = labelled.recording.path or Path(labelled.recording.name)
    found = re.match(r"chb\d\d[a-z]?_\d\d\+?", path.name)
    return found[0] if found else str(path)
