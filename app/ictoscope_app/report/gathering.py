"""The slow part of a report: detection and trends, unless they are at hand or in the cache."""

from contextlib import suppress
from dataclasses import dataclass

from ictoscope.analysis.cache import Cache
from ictoscope.detectors.model import Model
from ictoscope.errors import ModelError
from ictoscope.findings.trends import Trends, compute_trends
from ictoscope.progress import Progress, ignore_progress, part_of
from ictoscope.recording.base import Recording
from ictoscope.reporting.model_results import analyse
from ictoscope.reporting.report_facts import Facts
from ictoscope.review.stored_review import Review


@dataclass(frozen=True, slots=True)
class Gathered:
    facts: Facts
    trends: Trends | None  # None where there is no EEG channel


def gather(
    recording: Recording,
    review: Review,
    model: Model,
    *,
    threshold: float | None = None,
    cache: Cache | None = None,
    progress: Progress = ignore_progress,
) -> Gathered:
    recording.load_annotations(lambda _: progress(0))
    bad, trends = review.bad, None
    results = analyse(
        recording,
        model,
        threshold=threshold,
        bad=bad,
        cache=cache,
        progress=part_of(progress, 0, 3),
    )
    with suppress(ModelError):
        trends = compute_trends(recording, bad=bad, cache=cache, progress=part_of(progress, 1, 3))
    facts = Facts(recording, review, results)
    facts.describe(part_of(progress, 2, 3))
    return Gathered(facts, trends)
