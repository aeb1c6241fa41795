"""How long to make a record. Its duration has eight letters, and every time is a multiple of it."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ictoscope.recording.clock import DAY_S
from ictoscope.recording.formats.edf.header_writer import decimal

LONGEST_S = 9.99  # a longer record would have one decimal fewer

_ROOM_BYTES = 9 << 20  # edflib opens records of 10 MB, and annotations need their share
_EXACT = 1e-13
_GOOD = 0.001 / DAY_S
# From the best to the worst: how far times may drift, as a share, and the longest record for it.
_CHOICES = ((_EXACT, 1), (_EXACT, 2), (_GOOD, 2), (_EXACT, LONGEST_S), (_GOOD, LONGEST_S))


def record_samples(rate_hz: float, lengths: Sequence[int], sample_bytes: int) -> int:
    """How many samples, each of `sample_bytes` over all channels, go into a record.

    A second of 173.61 Hz is no whole number of samples, and 174 samples last no number of seconds
    that can be written. But among all the counts some come within a millisecond a day. Of those,
    this is the one that stretches of `lengths` fill best.
    """
    most = max(min(math.floor(rate_hz * LONGEST_S), _ROOM_BYTES // sample_bytes), 1)
    counts = np.arange(max(min(int(rate_hz / 20), most // 2), 1), most + 1)
    seconds = counts / rate_hz
    drifts = np.abs(seconds.round(6) / seconds - 1)
    for drift, longest_s in _CHOICES:
        if fit := counts[(drifts <= drift) & (seconds <= longest_s)].tolist():
            stretches = np.array(lengths)
            return int(min(fit, key=lambda n: ((-stretches % n).sum(), abs(n - rate_hz))))
    return int(counts[drifts.argmin()])


def record_parts(record_s: float, samples: Sequence[int], sample_bytes: int) -> int:
    """Into how many to divide a stored record: down to 1 s, or further while it is too large."""
    common, whole_s = math.gcd(*samples), Fraction(str(record_s))
    small = [n for n in range(1, math.isqrt(common) + 1) if not common % n]
    divisors = sorted({*small, *(common // n for n in small)})
    exact = [n for n in divisors if n == 1 or Fraction(decimal(record_s / n)) == whole_s / n]
    usual = max(n for n in exact if n <= max(record_s, 1))
    roomy = (n for n in exact if n >= usual and sum(samples) * sample_bytes <= n * _ROOM_BYTES)
    return next(roomy, usual)
