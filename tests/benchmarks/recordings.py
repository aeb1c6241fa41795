"""Long recordings for the benchmarks, made by looping 23 channels of real EEG."""

import os
import sys
from pathlib import Path

import numpy as np

CHANNELS, RATE_HZ = 23, 256
HEADER_BYTES, RECORD_BYTES = 256 * (CHANNELS + 1), 2 * CHANNELS * RATE_HZ


def clips():
    """Any EDF files of CHB-MIT's first case will do."""
    folder = Path(os.environ.get("ICTOSCOPE_TEST_DATA", ""))
    found = sorted(folder.glob("**/chb01/chb01_*.edf"))
    found = [path for path in found if _signals(path) == CHANNELS]
    return found or sys.exit("Set ICTOSCOPE_TEST_DATA to a folder that holds CHB-MIT's chb01.")


def looped(folder, hours):
    path, seconds = folder / f"{hours:g}h.edf", round(hours * 3600)
    if not path.exists():
        files = [clip.read_bytes() for clip in clips()[:12]]
        loop = b"".join(file[HEADER_BYTES:] for file in files)
        with path.open("wb") as stream:
            stream.write(files[0][:236] + f"{seconds:<8}".encode() + files[0][244:HEADER_BYTES])
            while (left := HEADER_BYTES + seconds * RECORD_BYTES - stream.tell()) > 0:
                stream.write(loop[:left])
    return path


def dense(folder, channels=128, rate_hz=2000, minutes=20):
    """Synthetic depth EEG."""
    from support.builders import eeg, write_edf

    path = folder / "dense.edf"
    if not path.exists():
        names = [f"L{'ABCDEFGH'[n // 16]}{n % 16 + 1}" for n in range(channels)]
        write_edf(
            path,
            eeg(20, electrodes=names, rate_hz=rate_hz),
            rate_hz,
            lists=[],
            records=60 * minutes,
        )
        records = path.read_bytes()[256 * (channels + 1) :]
        with path.open("ab") as stream:
            for _ in range(3 * minutes - 1):
                stream.write(records)
    return path


def floor(path):
    """The least that a wavelet detector must do: read the file, and transform it, on one thread."""
    import pywt

    # Once it has freed a block this large, glibc reuses memory, and the floor takes half as long.
    bytes(30 << 20)
    for first in range(HEADER_BYTES, path.stat().st_size, 300 * RECORD_BYTES):
        stored = np.fromfile(path, "<i2", 150 * RECORD_BYTES, offset=first)
        by_channel = stored.reshape(-1, CHANNELS, RATE_HZ).swapaxes(0, 1).astype(np.float32)
        pywt.wavedec(by_channel.reshape(CHANNELS, -1), "db4", level=5)


def _signals(path):
    with path.open("rb") as stream:
        return int(stream.read(256)[252:])
