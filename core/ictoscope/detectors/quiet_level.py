"""A recording's own quiet level in each band, followed over time in bounded memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from ictoscope.arrays import Floats

WARM_UP_S = 120.0
_MEMORY_S = 1200.0
_UPDATE_S = 30.0
_QUIET_SHARE = 0.3


def quiet_level(logs: Floats) -> Floats:
    """The mean features of each band's quietest windows.

    Takes (windows, bands, features), whose last feature is the power, and gives (bands, features).
    """
    level = np.full(logs.shape[1:], np.nan, np.float32)
    for band in range(logs.shape[1]):
        known = logs[~np.isnan(logs[:, band, -1]), band]
        if count := int(np.ceil(_QUIET_SHARE * len(known))):
            level[band] = known[np.argpartition(known[:, -1], count - 1)[:count]].mean(axis=0)
    return level


def above_quiet_level(blocks: Iterable[Floats], step_s: float) -> Iterator[Floats]:
    """Each step less the quiet level of the 20 minutes before it, or of the first two minutes."""
    warm_up, memory, update = (round(s / step_s) for s in (WARM_UP_S, _MEMORY_S, _UPDATE_S))
    held: Floats | None = None
    dropped = done = 0
    for block in blocks:
        held = block if held is None else np.concatenate([held, block])
        end = dropped + len(held)
        while warm_up <= end > done:
            known = max(done - done % update, warm_up)
            stop = min(warm_up if done < warm_up else known + update, end)
            level = quiet_level(held[max(known - memory, 0) - dropped : known - dropped])
            yield held[done - dropped : stop - dropped] - level
            done = stop
        spare = max(done - update - memory - dropped, 0)
        held, dropped = held[spare:], dropped + spare
    if held is not None and not done:
        yield held - quiet_level(held)
