"""A recording's own usual level in each band, followed over time in bounded memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from ictoscope.arrays import Floats

WARM_UP_S = 120.0
_MEMORY_S = 1200.0
_UPDATE_S = 30.0
_QUIET, _USUAL = 0.1, 0.6  # quantiles of a band's power
_MOST_ABOVE_QUIET = 1.8  # in the logarithm of power, so that a long seizure never becomes usual


def usual_level(logs: Floats) -> Floats:
    """From (windows, bands, features), whose last feature is the power, to (bands, features)."""
    level = np.full(logs.shape[1:], np.nan, np.float32)
    for band in range(logs.shape[1]):
        known = np.sort(logs[~np.isnan(logs[:, band, -1]), band], axis=0)
        if count := len(known):
            quiet, usual = known[int(_QUIET * count), -1], known[int(_USUAL * count), -1]
            level[band] = *known[count // 2, :-1], min(usual, quiet + _MOST_ABOVE_QUIET)
    return level


def above_usual_level(blocks: Iterable[Floats], step_s: float) -> Iterator[Floats]:
    """Each step less the usual level of the 20 minutes before it, or of the first two minutes."""
    warm_up, memory, update = (round(s / step_s) for s in (WARM_UP_S, _MEMORY_S, _UPDATE_S))
    held: Floats | None = None
    dropped = done = 0
    for block in blocks:
        held = block if held is None else np.concatenate([held, block])
        end = dropped + len(held)
        while warm_up <= end > done:
            known = max(done - done % update, warm_up)
            stop = min(warm_up if done < warm_up else known + update, end)
            level = usual_level(held[max(known - memory, 0) - dropped : known - dropped])
            yield held[done - dropped : stop - dropped] - level
            done = stop
        spare = max(done - update - memory - dropped, 0)
        held, dropped = held[spare:], dropped + spare
    if held is not None and not done:
        yield held - usual_level(held)
