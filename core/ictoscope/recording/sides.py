"""The one warning that no reader may miss, on the screen, on paper or in an export."""

from ictoscope.recording.base import Recording
from ictoscope.recording.notices import Topic

SIDES_IN_DOUBT = "Left and right may be wrong"
GUESSED = f"{SIDES_IN_DOUBT}: the names of electrodes are guessed."


def doubt_about_sides(recording: Recording) -> str:
    """Why the electrodes may not be the ones that their labels name, or "" if they are."""
    return " ".join(notice.text for notice in recording.notices if notice.topic is Topic.SIDES)
