"""Seizures with the EEG beside them, as `band-lda` sees them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ictoscope.analysis.extraction import Extraction
from ictoscope.analysis.training import Labelled
from ictoscope.arrays import Floats
from ictoscope.detectors.published.band_lda import WINDOW_STEPS, BandLda
from ictoscope.evaluation.studies.datasets.chb_mit import original_of
from ictoscope.features.wavelets import band_coefficients
from ictoscope.span import union


@dataclass(frozen=True, slots=True)
class Episode:
    """A seizure, and on each side as much again as the recording has without another seizure."""

    extraction: Extraction
    segment: int
    edges: tuple[int, int, int, int]  # steps: the start, the onset, the seizure's end, the end
    patient: str
    original: str  # the recording that its clip was cut from

    @property
    def seizure_s(self) -> float:
        return (self.edges[2] - self.edges[1]) * self.extraction.framing.step_s

    @property
    def parts(self) -> list[tuple[range, bool]]:
        """The steps of each part that holds a whole window, and whether it is the seizure."""
        parts = [(range(*self.edges[index : index + 2]), index == 1) for index in range(3)]
        return [(steps, ictal) for steps, ictal in parts if len(steps) >= WINDOW_STEPS]

    def features(self, steps: range) -> Floats:
        """Of the windows that lie wholly in these steps: (windows, bands, 3)."""
        chunk = self.extraction.chunk(self.segment, steps.start + WINDOW_STEPS - 1, steps.stop)
        return self.extraction.detector.extract(chunk)

    def coefficients(self, steps: range) -> list[Floats]:
        """Each band's, pooled over these steps and the channels that are usable throughout."""
        chunk = self.extraction.chunk(self.segment, steps.start + WINDOW_STEPS - 1, steps.stop)
        return [band[chunk.usable.all(axis=0)].ravel() for band in band_coefficients(chunk.samples)]


def episodes_in(labelled: Labelled) -> Iterator[Episode]:
    """Those of a recording's seizures that have a neighbour."""
    recording, seizures = labelled.recording, union(labelled.seizures)
    extraction = Extraction(recording, BandLda(), bad=labelled.bad)
    # Seizures share out the time between them, so that no window belongs to two.
    limits_s = [0, *((a.end_s + b.start_s) / 2 for a, b in pairwise(seizures)), np.inf]
    for seizure, (earliest_s, latest_s) in zip(seizures, pairwise(limits_s), strict=False):
        for segment in recording.segments_in(seizure)[:1]:
            start_s = max(seizure.start_s - seizure.duration_s, earliest_s)
            end_s = min(seizure.end_s + seizure.duration_s, latest_s)
            times_s = np.array([start_s, seizure.start_s, seizure.end_s, end_s])
            steps = (times_s - recording.segments[segment].start_s) / extraction.framing.step_s
            edges = tuple(steps.round().clip(0, extraction.steps[segment]).astype(int).tolist())
            episode = Episode(extraction, segment, edges, labelled.patient, original_of(labelled))
            if len({ictal for _, ictal in episode.parts}) == 2:
                yield episode
