"""From scores to candidate events."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ictoscope.analysis.description.words import Description, Side
from ictoscope.analysis.scores import Scores, Stretch
from ictoscope.arrays import Floats, runs
from ictoscope.span import Span

FIRING_S = 2.0  # a channel or band that is above the threshold for less is not named


@dataclass(frozen=True, slots=True)
class Event:
    """A candidate seizure: what a detector proposes, and no person has confirmed.

    Attributes:
        confidence: The mean score of its strongest stretch, from 0 to 1.
        channels: The channels that fired, in order of onset; empty if the detector pools them.
        bands: The one or two bands of the onset, the main one first; empty if none stands out.
            For a detector that scores bands, those that fired.
        frequency_hz: The frequency of the onset's rhythm, or None if there is no clear one.
        side: Where the onset lies: "left", "right", "both" or "unclear". It is read from the
            signal, and not from `channels`.
    """

    onset_s: float
    duration_s: float
    confidence: float
    channels: tuple[str, ...] = ()
    bands: tuple[str, ...] = ()
    frequency_hz: float | None = None
    side: Side = "unclear"

    @property
    def span(self) -> Span:
        return Span(self.onset_s, self.onset_s + self.duration_s)


def described(event: Event, description: Description, scores: Scores) -> Event:
    """The event with what only the samples can tell. `scores` are those that it came from."""
    bands = event.bands if scores.track_kind == "bands" else description.bands
    return replace(event, bands=bands, frequency_hz=description.frequency_hz, side=description.side)


def find_events(
    scores: Scores, threshold: float | None = None, known: Iterable[Event] = ()
) -> list[Event]:
    """The events in what has been scored, by the detector's rule. None spans a gap.

    `known` are those found at this threshold when there were fewer scores, to save work.
    """
    threshold = scores.rule.threshold if threshold is None else threshold
    by_time = {(event.onset_s, event.duration_s): event for event in known}
    return [
        by_time.get((stretch.start_s + first * scores.step_s, (stop - first) * scores.step_s))
        or _event(scores, stretch, first, stop, threshold)
        for stretch in scores.stretches()
        for first, stop in _event_steps(scores, stretch.overall, threshold)
    ]


def may_grow(event: Event, scores: Scores, threshold: float) -> bool:
    """Whether the scores that are still to come could lengthen it, or merge it with another."""
    beyond = Span(event.span.end_s + scores.rule.merge_gap_s, np.inf)
    quiet = (each.overall < threshold * scores.rule.sustain for each in scores.within(beyond))
    return not (scores.complete or any(steps.any() for steps in quiet))


def _event_steps(scores: Scores, overall: Floats, threshold: float) -> list[list[int]]:
    rule, step_s = scores.rule, scores.step_s
    alive = overall > 0  # so that no threshold makes an event of a dead signal
    strong = runs(alive & (overall >= threshold))
    strong = strong[(strong[:, 1] - strong[:, 0]) * step_s >= rule.min_duration_s - 1e-6]
    sustained = runs(alive & (overall >= threshold * rule.sustain))
    holding = np.searchsorted(sustained[:, 0], strong[:, 0], side="right") - 1
    events: list[list[int]] = []
    for first, stop in sustained[np.unique(holding)].tolist():
        if events and (first - events[-1][1]) * step_s <= rule.merge_gap_s + 1e-6:
            events[-1][1] = stop
        else:
            events.append([first, stop])
    return events


def _event(scores: Scores, stretch: Stretch, first: int, stop: int, threshold: float) -> Event:
    width = min(max(round(scores.rule.min_duration_s / scores.step_s), 1), stop - first)
    confidence = np.convolve(stretch.overall[first:stop], np.ones(width) / width, "valid").max()
    named: tuple[str, ...] = ()
    if scores.track_kind != "single":
        named = firing_tracks(scores, stretch.tracks[first:stop], threshold)
    return Event(
        stretch.start_s + first * scores.step_s,
        (stop - first) * scores.step_s,
        min(float(confidence), 1.0),
        channels=named if scores.track_kind == "channels" else (),
        bands=named if scores.track_kind == "bands" else (),
    )


def firing_tracks(scores: Scores, tracks: Floats, threshold: float) -> tuple[str, ...]:
    """The names of `firing_steps` or, where no channel fires, that of the strongest."""
    names = tuple(firing_steps(scores, tracks, threshold))
    if not names and scores.track_kind == "channels":
        return (scores.track_names[int(tracks.mean(axis=0).argmax())],)
    return names


def firing_steps(scores: Scores, tracks: Floats, threshold: float) -> dict[str, int]:
    """The step by which each track has fired: channels in order of onset, bands in their own."""
    needed = min(max(round(FIRING_S / scores.step_s), 1), len(tracks))
    fired = np.cumsum((tracks >= threshold) & (tracks > 0), axis=0) >= needed
    firing, steps = np.flatnonzero(fired[-1]).tolist(), fired.argmax(axis=0)
    if scores.track_kind == "channels":
        strength = tracks[: 4 * needed].mean(axis=0)
        firing.sort(key=lambda track: (steps[track], -strength[track]))
    return {scores.track_names[track]: int(steps[track]) for track in firing}
