"""Finding the real background that looks most like a seizure, so that training can dwell on it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ictoscope.arrays import runs
from ictoscope.detectors.contract import Label
from ictoscope.detectors.contrast.general import General
from ictoscope.detectors.contrast.stream import evidence
from ictoscope.detectors.contrast.training_pieces import SURROUNDINGS_S, Piece, Source, features_of
from ictoscope.span import Span, union

_LIKE_LOGIT = -1.0
_SHORTEST_S = 2
_LAG_S = 3  # by which the logit rises after what raises it
_MOST_COPIES = 5


def with_decoys(sources: Sequence[Source], scout: General) -> list[Source]:
    """The sources, with every stretch of their background that `scout` suspects."""
    return [
        replace(source, decoys=[d for piece in source.background for d in _decoys(piece, scout)])
        for source in sources
    ]


def _decoys(piece: Piece, scout: General) -> Iterator[Piece]:
    """Each with its surroundings, labelled as rejected; and again for each logit of suspicion."""
    samples = piece.samples.transpose(1, 0, 2).reshape(piece.usable.shape[1], -1)
    features = features_of(samples, piece.usable)
    logits = np.concatenate([seen.logits for seen in evidence(scout, [features])])
    suspected = runs(logits > _LIKE_LOGIT).tolist()
    for span in union(Span(max(a - _LAG_S, 0), b) for a, b in suspected if b - a >= _SHORTEST_S):
        start, stop = int(span.start_s), int(span.end_s)
        labels = piece.labels.copy()
        labels[start:stop] = Label.REJECTED
        around = max(start - SURROUNDINGS_S, 0), stop + SURROUNDINGS_S
        copies = min(1 + int(logits[start:stop].max() - _LIKE_LOGIT), _MOST_COPIES)
        yield from [piece._replace(labels=labels).cut(*around)] * copies
