"""Running a model over a recording."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from ictoscope.analysis.cache import Cache
from ictoscope.analysis.description.describer import Describer
from ictoscope.analysis.dominant_frequency import dominant_frequency_hz
from ictoscope.analysis.events import Event, described, find_events
from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.input_channels import Reach
from ictoscope.analysis.kept_scores import KeptScores
from ictoscope.analysis.omissions import omission_warnings
from ictoscope.analysis.scores import Scores
from ictoscope.analysis.threads import in_order
from ictoscope.arrays import Floats
from ictoscope.detectors.contract import ScoreBlock
from ictoscope.detectors.model import Model
from ictoscope.errors import ModelError
from ictoscope.features.wavelets import BANDS
from ictoscope.progress import Progress, ignore_progress
from ictoscope.recording.base import Recording
from ictoscope.wording import duration, listed

Source = Callable[[int, int], Iterator[Floats]]
"""What a detector scores of a segment, taken as if that began at a step."""


@dataclass(frozen=True, slots=True)
class Detection:
    """What a model found in a recording.

    Attributes:
        events: The candidates, in order of time.
        scores: What they were derived from.
        warnings: What the reader should know, such as channels that were not analysed.
    """

    events: tuple[Event, ...]
    scores: Scores
    warnings: tuple[str, ...]


class Scan:
    """One pass of a model over a recording, which hands over its scores as they come."""

    def __init__(
        self,
        recording: Recording,
        model: Model,
        *,
        bad: Collection[str] = (),
        chunk_s: float | None = None,
        cache: Cache | None = None,
        keep_features: bool = True,  # as well as the scores, which are far smaller
        threads: int = 1,
    ) -> None:
        self._detector, self._rule, self._cache = model.detector, model.rule, cache
        self.extraction = Extraction(
            recording,
            model.detector,
            bad=bad,
            chunk_s=chunk_s,
            cache=cache if keep_features else None,
            threads=threads,
            reach=None if model.further_channels else Reach.EARLIER,
            known=model.channels,
        )
        self.omission_warnings = omission_warnings(self.extraction.omitted)

    @property
    def layout(self) -> tuple[list[float], list[int]]:
        """Each segment's start, and its number of steps."""
        return [each.start_s for each in self.extraction.recording.segments], self.extraction.steps

    def empty_scores(self) -> Scores:
        """The place for what `blocks` yields."""
        extraction, detector = self.extraction, self._detector
        starts_s, steps = self.layout
        # The model may know a channel by its name from before a correction.
        names = (each.name for each in extraction.derivations)
        today = dict(zip(extraction.inputs.names, names, strict=True))
        return Scores(
            step_s=extraction.framing.step_s,
            track_kind=detector.track_kind,
            track_names=tuple(today.get(name, name) for name in detector.tracks(extraction.inputs)),
            rule=self._rule,
            starts_s=starts_s,
            steps=steps,
        )

    def run(self, progress: Progress = ignore_progress) -> Scores:
        """All the scores, for a caller that has no use for them sooner."""
        scores = self.empty_scores()
        for block in self.blocks(progress):
            scores.append(block)
        return scores

    def recalled(self) -> Scores:
        """What earlier passes have left in the cache: all the scores, the first ones, or none."""
        scores = self.empty_scores()
        for block in KeptScores(self.extraction).read(self._cache) if self._cache else ():
            scores.append(block)
        return scores

    def blocks(self, progress: Progress = ignore_progress) -> Iterator[ScoreBlock]:
        """The scores of every step in order. The detector starts afresh after each gap."""
        return self._pass(self.extraction.condensed, progress, growing=False)

    def blocks_then_warnings(self, after: int = 0) -> Iterator[ScoreBlock | list[str]]:
        """All that a pass gives, for a caller in another process that has the first steps."""
        for overall, tracks in self.blocks():
            yield ScoreBlock(overall[after:], tracks[after:])
            after = max(after - len(overall), 0)
        yield self.warnings

    def _pass(self, source: Source, progress: Progress, *, growing: bool) -> Iterator[ScoreBlock]:
        if not self._cache:
            yield from self._scored(source, progress, None, growing=growing)
            return
        kept = KeptScores(self.extraction)
        yield from kept.read(self._cache, growing=growing)
        for block in self._scored(source, progress, kept, growing=growing):
            kept.add(block)
            kept.write(self._cache)
            yield block
        kept.write(self._cache, ended=True)

    def _scored(
        self, source: Source, progress: Progress, kept: KeptScores | None, *, growing: bool
    ) -> Iterator[ScoreBlock]:
        """The steps after those that are kept. The recording may grow meanwhile."""
        extraction, recalled = self.extraction, kept.done if kept else 0
        segment = before = 0

        def features(first: int) -> Iterator[Floats]:
            extraction.usability.faulty_s.pop(segment, None)
            read = before + first
            for block in source(segment, first):
                read += len(block)
                progress(max(read, recalled) / max(extraction.all_steps, 1))
                yield block

        score_from = partial(self._checked, features)
        while segment < len(extraction.steps):
            steps, had = extraction.steps[segment], max(recalled - before, 0)
            if not had and (steps or growing):
                yield from score_from(segment, 0)
            elif kept and had < steps:
                yield from kept.resumed(had, partial(score_from, segment))
            before += extraction.steps[segment]
            segment += 1

    def _checked(
        self, features: Callable[[int], Iterator[Floats]], segment: int, first: int
    ) -> Iterator[ScoreBlock]:
        """With a check, for a detector that miscounts its steps would shift every later time."""
        fault = ModelError(f"{self._detector.name} did not give one score for each step.")
        condensed, scored = features(first), first
        if (opening := next(condensed, None)) is not None:
            for block in self._detector.score(chain([opening], condensed), self.extraction.inputs):
                scored += len(block.overall)
                if scored > self.extraction.steps[segment] or not (block.overall >= 0).all():
                    raise fault
                yield block
        if scored != self.extraction.steps[segment]:
            raise fault

    @property
    def warnings(self) -> list[str]:
        return [*self.omission_warnings, *self._scoring_warnings]

    @property
    def _scoring_warnings(self) -> list[str]:
        extraction, detector = self.extraction, self._detector
        warnings = extraction.warnings
        if detector.track_kind == "bands":
            scored = detector.tracks(extraction.inputs)
            if missing := [band.name for band in BANDS if band.name not in scored]:
                warnings.append(
                    f"Not scored: {listed(missing)}, for which this recording, or those that the"
                    " model learnt from, are sampled too slowly."
                )
        longest_s = max(extraction.steps) * extraction.framing.step_s
        if longest_s < max(self._rule.min_duration_s, extraction.framing.step_s):
            warnings.append(
                f"The recording is too short for an event: {duration(longest_s)} scored."
            )
        return warnings

    def with_peak(self, event: Event) -> Event:
        """The event with its highest spectral peak, which takes a tenth of a description's time."""
        recording, derivations = self.extraction.recording, self.extraction.derivations
        hz = dominant_frequency_hz(recording, derivations, event.span, event.channels)
        return replace(event, frequency_hz=hz)


def run_model(
    recording: Recording,
    model: Model,
    *,
    threshold: float | None = None,
    bad: Collection[str] = (),
    chunk_s: float | None = None,
    cache: Cache | None = None,
    threads: int = 1,
    progress: Progress = ignore_progress,
) -> Detection:
    scan = Scan(recording, model, bad=bad, chunk_s=chunk_s, cache=cache, threads=threads)
    scores = scan.run(progress)
    describer = Describer(recording, bad)

    def describe(event: Event) -> Event:
        return described(event, describer.describe(event.span), scores)

    events = tuple(in_order(describe, find_events(scores, threshold), threads))
    return Detection(events, scores, tuple(scan.warnings))
