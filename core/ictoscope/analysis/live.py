"""Running a model over a recording that grows, with the scores of a run over the finished file."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from ictoscope.analysis.detection import Scan
from ictoscope.analysis.events import Event
from ictoscope.analysis.usability import GUARD_S
from ictoscope.arrays import Floats
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import Model
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.wording import duration

Wait = Callable[[], Recording | None]
"""Blocks until the recording is longer, and gives it; or gives None once it has ended."""


class LiveScan(Scan):
    def follow(self, wait: Wait, progress: Progress = ignore_progress) -> Iterator[ScoreBlock]:
        """The scores of every step in order. `wait` is called when no more can be given."""
        self._ended = False

        def condensed(segment: int, first: int) -> Iterator[Floats]:
            features = self._arriving(segment, first, wait)
            if (opening := next(features, None)) is not None:
                inputs = self.extraction.inputs
                yield from self._detector.condense(chain([opening], features), inputs)

        return self._pass(condensed, progress, growing=True)

    def _arriving(self, segment: int, done: int, wait: Wait) -> Iterator[Floats]:
        """The end of a segment is mirrored only once a pause, or the file's end, has closed it."""
        extraction = self.extraction
        while True:
            closed = self._ended or segment < len(extraction.steps) - 1
            ready = extraction.steps[segment] if closed else extraction.settled_steps(segment)
            for block in extraction.features_between(segment, done, ready):
                done += len(block)
                yield block
            if closed:
                return
            if grown := wait():
                extraction.extend(grown)
                self._cache = self._cache and self._cache.grown(grown)
            else:
                self._ended = True


def newcomers(events: Sequence[Event], earlier: Sequence[Event], since_s: float) -> list[Event]:
    """The events that the scores after `since_s` have brought, and not merely lengthened."""
    return [
        event
        for event in events
        if event.span.end_s > since_s + 1e-6
        and not any(event.span.overlaps(other.span) for other in earlier)
    ]


def delay_notice(model: Model) -> str:
    """How late a model's candidates come, in words."""
    detector = model.detector
    ahead_s = detector.lookahead_s + GUARD_S
    words = (
        f"The model looks {duration(ahead_s)} ahead, and needs"
        f" {duration(model.rule.min_duration_s)} of evidence for a candidate."
    )
    if detector.warm_up_s:
        words += (
            f" It scores the first {duration(detector.warm_up_s)}, and the same after each pause,"
            " only once all of that has arrived."
        )
    return f"{words} This is no alarm system."
