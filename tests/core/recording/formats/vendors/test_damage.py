"""A damaged file of any format opens whole or is refused in our own words."""

import math
import random

import numpy as np
import pytest

from fuzz.targets import mutated
from ictoscope.errors import RecordingError
from ictoscope.recording.clock import clock_text, date_text
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.fingerprint import Fingerprint
from support.formats import PAUSING, SIGNALS, VENDORS, write

ROUNDS = 25


def damaged(data, chance):
    if data[:200].isascii() and b"\0" not in data:
        return mutated(data, chance)
    # Most of a binary header is padding, so the bytes that say something are changed.
    places = [i for i, byte in enumerate(data) if byte and (i < 0x1900 or i > len(data) - 99)]
    place = max(chance.choice(places) + chance.randint(-2, 2), 0)
    return (
        data[:place] + bytes([chance.choice([0, 255, chance.randrange(256)])]) + data[place + 1 :]
    )


# MATLAB's files are parsed by SciPy and HDF5, in C, which damage can crash.
@pytest.mark.parametrize("name", [name for name in VENDORS if not name.endswith(".set")])
def test_a_damaged_recording_gives_a_result_or_our_own_error(tmp_path, name):
    options = {"pause": (2, 30)} if name in PAUSING else {}
    main = write(tmp_path / name, SIGNALS, notes=[(1, "Aura"), (3, "7")], **options)
    files = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    chance = random.Random(0)
    for _ in range(ROUNDS):
        path = chance.choice(list(files))
        path.write_bytes(damaged(files[path], chance))
        try:
            recording = open_recording(main)
            times_s = [time_s for s in recording.segments for time_s in (s.start_s, s.end_s)]
            assert times_s == sorted(times_s)
            for note in recording.annotations:
                assert math.isfinite(note.onset_s + note.duration_s)
                clock_text(recording, note.onset_s), date_text(recording, note.onset_s)
            end_s = recording.duration_s
            assert not np.isinf(recording.read(0, max(end_s - 1, 0), end_s)).any()
            assert Fingerprint(recording).content
        except RecordingError:
            pass
        path.write_bytes(files[path])
