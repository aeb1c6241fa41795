"""Whether a recording's labels tell left from right, and the warning where they may not."""

import re

from ictoscope.recording.base import Recording
from ictoscope.recording.electrodes import SCALP_STUDY, is_scalp
from ictoscope.recording.notices import Topic

SIDES_IN_DOUBT = "Left and right may be wrong"
GUESSED = f"{SIDES_IN_DOUBT}: the names of electrodes are guessed."


def doubt_about_sides(recording: Recording) -> str:
    """Why the electrodes may not be the ones that their labels name, or "" if they are."""
    return " ".join(notice.text for notice in recording.notices if notice.topic is Topic.SIDES)


def on_the_scalp(recording: Recording) -> bool:
    """Depth and grid contacts may bear names such as C3, which then say nothing of their place."""
    eeg = [(c.electrodes[0], c.contact) for c in recording.channels if c.electrodes]
    named = sum(is_scalp(first) and not contact for first, contact in eeg)
    return named >= SCALP_STUDY or 2 * named > len(eeg)


def mirrored(electrode: str) -> str:
    """A scalp electrode's twin on the other side. Any other is its own."""
    if not is_scalp(electrode):
        return electrode
    return re.sub(r"\d+", lambda n: str(int(n[0]) + (1 if int(n[0]) % 2 else -1)), electrode)
