"""Describing the events of one recording."""

from collections.abc import Collection
from dataclasses import replace

from ictoscope.analysis.description.course import ONSET_S
from ictoscope.analysis.description.frames import Frames, read_frames
from ictoscope.analysis.description.links import links_of
from ictoscope.analysis.description.onset import describe_frames
from ictoscope.analysis.description.words import Description
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.recording.sides import doubt_about_sides
from ictoscope.span import Span

_MOST_S = 180  # of a longer event, the beginning is described
_SLACK_S = 10  # a seizure may reach this far beyond its marks
_BACKGROUND_S, _ENOUGH_S, _LEAST_S = 90, 20, 5


class Describer:
    """A description depends on the samples, the span and the bad channels, and on no model.

    Attributes:
        limit: Why the recording can give no side, if it cannot.
    """

    def __init__(self, recording: Recording, bad: Collection[str] = ()) -> None:
        self._recording, self._links = recording, links_of(recording, bad)
        self.limit = ""
        if doubt_about_sides(recording):
            self.limit = "the names of the electrodes are guessed"
        elif not len(self._links.pairs):
            self.limit = "there are too few scalp channels to compare left with right"

    def describe(self, span: Span, progress: Progress = ignore_progress) -> Description:
        """Up to the event's first pause. For an instant, the seconds that follow it."""
        recording, links = self._recording, self._links
        span = Span(span.start_s, span.start_s + (span.duration_s or ONSET_S))
        segments = recording.segments_in(span)
        if not (segments and links.derivations):
            return Description(limit=self.limit)

        def read(start_s: float, end_s: float) -> Frames:
            return read_frames(
                recording, links.derivations, segments[0], Span(start_s, end_s), progress
            )

        start_s = max(span.start_s, recording.segments[segments[0]].start_s)
        frames = read(start_s - _SLACK_S - 1, min(span.end_s, start_s + _MOST_S) + 1)
        background = read(start_s - _SLACK_S - _BACKGROUND_S, start_s - _SLACK_S)
        if len(background) < _ENOUGH_S:
            after = read(span.end_s + _SLACK_S, span.end_s + _SLACK_S + _BACKGROUND_S)
            background = max(background, after, key=len)
        if len(background) < _LEAST_S:
            background = read(start_s, start_s)
        found = describe_frames(start_s, frames, background, links, sided=not self.limit)
        return replace(found, limit=self.limit)


def is_final(recording: Recording, span: Span) -> bool:
    """Whether the description of `span` stays the same however the recording grows."""
    segments = recording.segments_in(span)
    start_s = recording.segments[segments[0]].start_s if segments else span.start_s
    early = span.start_s - start_s < _SLACK_S + _ENOUGH_S + 3
    return recording.duration_s > span.end_s + _SLACK_S + early * _BACKGROUND_S + 3
