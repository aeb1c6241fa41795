"""Keeping the descriptions of a recording that may grow."""

from ictoscope.analysis.description.describer import is_final
from ictoscope.analysis.description.words import Description
from ictoscope.recording.base import Recording
from ictoscope.span import Span


class KeptDescriptions:
    """A span is `in` it while its description holds. None stands for unreadable samples."""

    def __init__(self) -> None:
        self._known: dict[Span, Description | None] = {}
        self._provisional: dict[Span, float] = {}  # how much had been recorded for each
        self._by_start: dict[float, Description] = {}

    def __contains__(self, span: Span) -> bool:
        return span in self._known

    def latest(self, span: Span) -> Description | None:
        """The one that holds, or else the last of any span with the same start."""
        return self._known.get(span, self._by_start.get(span.start_s))

    def add(self, recording: Recording, span: Span, description: Description | None) -> None:
        self._known[span] = description
        if description:
            self._by_start[span.start_s] = description
        if not is_final(recording, span):
            self._provisional[span] = recording.recorded_s

    def give_up(self, span: Span) -> None:
        """Let it have none, however the recording grows."""
        self._known[span] = None

    def drop_outdated(self, recording: Recording) -> bool:
        """Whether it had any that the recording's new end could change."""
        outdated = [s for s, known_s in self._provisional.items() if known_s < recording.recorded_s]
        for span in outdated:
            del self._known[span], self._provisional[span]
        return bool(outdated)
