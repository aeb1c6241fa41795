"""A synthetic recording in several files, as a recorder would export it."""

from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from support.builders import write_edf

START = datetime(2021, 3, 17, 23, 58, 7)


def write_file(path, signals, at_s=0.0, rate_hz=256, *, record_s=1, stamps=None, notes=(), **more):
    """An EDF+ file that begins `at_s` after `START`. `stamps` and `notes` count from its start."""
    start = START + timedelta(seconds=at_s // 1)
    if more.get("lists") is None:
        first = next(
            iter(signals.values() if isinstance(signals, dict) else dict(signals).values())
        )
        records = round(len(first) / np.ravel(rate_hz)[0] / record_s)
        stamps = np.add(np.arange(records) * record_s if stamps is None else stamps, at_s % 1)
    head = {"recording": "", "date": f"{start:%d.%m.%y}", "time": f"{start:%H.%M.%S}"}
    notes = [(onset_s + at_s % 1, length_s, text) for onset_s, length_s, text in notes]
    return write_edf(
        path, signals, rate_hz, record_s=record_s, stamps=stamps, notes=notes, **head | more
    )


def between(signals, start_s, end_s, rate_hz=256, without=()):
    own = slice(round(start_s * rate_hz), round(end_s * rate_hz))
    return {label: values[own] for label, values in signals.items() if label not in without}


def write_stay(folder, signals, cuts_s, rate_hz=256, **more):
    """`signals` cut at these times, in files whose names are in no order."""
    end_s = len(next(iter(signals.values()))) / rate_hz
    return [
        write_file(
            folder / f"{(7 * number + 3) % 11}{number}.edf",
            between(signals, start_s, stop_s, rate_hz),
            start_s,
            rate_hz,
            **more,
        )
        for number, (start_s, stop_s) in enumerate(pairwise([0, *cuts_s, end_s]))
    ]
