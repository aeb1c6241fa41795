"""`ictoscope detect --follow`."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.description.kept import KeptDescriptions
from ictoscope.analysis.description.words import Description
from ictoscope.analysis.events import Event, find_events
from ictoscope.analysis.live import LiveScan, delay_notice, newcomers
from ictoscope.archive.task import Method, Task, in_words
from ictoscope.errors import RecordingError
from ictoscope.exchange.szcore import check_replaceable, write_detections
from ictoscope.processes import interrupts_handled
from ictoscope.recording.base import Recording
from ictoscope.recording.clock import moment_text
from ictoscope.recording.formats.growing import POLL_S, Watch, lasting_warnings, open_when_begun
from ictoscope.span import Span
from ictoscope.wording import counted, duration, elapsed
from ictoscope_app.cli.console import printable, warn

_SAVE_EVERY_S = 60


def follow_file(task: Task, method: Method, idle_s: float | None) -> None:
    """Announce candidates as they come, until Ctrl+C or `idle_s` with no new record."""
    check_replaceable(task.target)
    idle_s, begun = math.inf if idle_s is None else idle_s, time.monotonic()
    with _stop_requests() as stop:
        recording = open_when_begun(
            task.recording, lambda: stop.is_set() or time.monotonic() - begun >= idle_s
        )
        _Follower(task, method, recording, idle_s, stop).run()


class _Follower:
    def __init__(
        self, task: Task, method: Method, recording: Recording, idle_s: float, stop: threading.Event
    ) -> None:
        self._task, self._method, self._idle_s, self._stop = task, method, idle_s, stop
        self._watch, self._scan = Watch(recording), LiveScan(recording, method.model)
        self._scores = self._scan.empty_scores()
        self._events: list[Event] = []
        self._with_peaks: dict[Event, Event] = {}
        self._descriptions = KeptDescriptions()
        self._heard_s, self._saved_at = 0.0, -math.inf
        self._told: set[str] = set()
        self._last_look = False

    def run(self) -> None:
        notice = delay_notice(self._method.model)
        name = self._task.recording.name
        print(printable(f"Following {name}; Ctrl+C ends it. {notice}"), file=sys.stderr, flush=True)
        try:
            for block in self._scan.follow(self._wait):
                self._scores.grow(*self._scan.layout)
                self._scores.append(block)
        finally:  # also when the file has gone, and after a second Ctrl+C
            self._scores.grow(*self._scan.layout)
            self._announce()
            warnings = [*self._watch.recording.warnings, *self._scan.warnings]
            self._warn([*warnings, *self._shortfall()])
            self._save(warnings)
            print(printable(f"{self._task.target}: {counted(len(self._events), 'candidate')}"))

    def _wait(self) -> Recording | None:
        self._scores.grow(*self._scan.layout)
        warnings = lasting_warnings(self._watch.recording)
        self._warn(warnings)
        if self._announce() or time.monotonic() - self._saved_at >= _SAVE_EVERY_S:
            self._save([*warnings, *self._scan.extraction.warnings])
        stalled = False
        while not self._last_look:
            self._last_look = self._stop.is_set()
            if grown := self._watch.look():
                return grown
            if self._watch.idle_s >= self._idle_s:
                break
            if self._watch.stalled and not stalled:
                stalled = True
                warn(f"No new EEG has come for {duration(self._watch.idle_s)}; still waiting.")
            time.sleep(POLL_S)
        return None

    def _announce(self) -> bool:
        events = find_events(self._scores, self._method.threshold)
        new = newcomers(events, self._events, self._heard_s)
        self._events, self._heard_s = events, self._scores.done_s
        for event in new:
            when = moment_text(self._watch.recording, event.onset_s)
            words = f"Candidate at {when} ({event.onset_s:.2f} s), score {event.confidence:.2f}"
            print(printable(f"{words}; so far {self._description(event.span)}"), flush=True)
        return bool(new)

    def _shortfall(self) -> list[str]:
        done = elapsed(self._scores.done_s)
        return [] if self._scores.complete else [f"It is scored only up to {done} into the file."]

    def _warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self._told:
                self._told.add(warning)
                warn(f"{self._task.recording.name}: {warning}")

    def _description(self, span: Span) -> Description:
        recording, kept = self._watch.recording, self._descriptions
        kept.drop_outdated(recording)
        if span not in kept:
            with suppress(RecordingError):
                kept.add(recording, span, Describer(recording).describe(span))
        return kept.latest(span) or Description()

    def _save(self, warnings: list[str]) -> None:
        with suppress(RecordingError):  # the events stand, even if their samples have gone
            for event in set(self._events) - self._with_peaks.keys():
                self._with_peaks[event] = self._scan.with_peak(event)
        descriptions = (self._description(event.span) for event in self._events)
        write_detections(
            self._task.target,
            [self._with_peaks.get(event, event) for event in self._events],
            self._watch.recording,
            self._method.model,
            **(in_words(descriptions) if self._method.describe else {}),
            threshold=self._method.threshold,
            warnings=[*warnings, *self._shortfall()],
        )
        self._saved_at = time.monotonic()


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """The first Ctrl+C lets what has arrived be scored to its end; a second does not wait."""
    stop = threading.Event()

    def asked(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    with interrupts_handled(asked, signal.SIGTERM):
        yield stop
