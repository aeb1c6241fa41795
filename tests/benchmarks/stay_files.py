"""A synthetic stay for the benchmarks: one EDF+ file for each hour, which touch."""

import numpy as np

from support.builders import ELECTRODES, eeg, write_edf
from support.stays import write_file

NAMES = [*ELECTRODES, "A1", "A2", "T1", "T2"]
LOOP_S = 4001  # a prime, so that no two files are alike and seizures come to lie across cuts
SEIZURES = [(900, 960), (2300, 2340), (3500, 3590)]  # 65 a day


def synthetic_stay(folder, hours):
    """A folder of that many files, of 23 channels at 256 Hz. A week takes 7.1 GB."""
    stay = folder / f"synthetic stay of {hours} h"
    if len(list(stay.glob("*.edf"))) == hours:
        return stay
    signals = eeg(LOOP_S, SEIZURES, electrodes=NAMES)
    scratch = write_edf(folder / "loop.tmp", signals, lists=[])
    loop = np.fromfile(scratch, np.uint8, offset=256 * (len(NAMES) + 1)).reshape(LOOP_S, -1)
    hour = {name: values[: 3600 * 256] for name, values in signals.items()}
    header_bytes = 256 * (len(NAMES) + 2)
    first = write_file(scratch, hour).read_bytes()
    records = np.frombuffer(first, np.uint8, offset=header_bytes).reshape(3600, -1).copy()
    stay.mkdir(exist_ok=True)
    for number in range(hours):
        second = {name: values[:256] for name, values in signals.items()}
        start = write_file(scratch, second, 3600 * number).read_bytes()[168:184]
        records[:, : loop.shape[1]] = loop[(3600 * number + np.arange(3600)) % LOOP_S]
        header = first[:168] + start + first[184:header_bytes]
        (stay / f"{number:03}.edf").write_bytes(header + records.tobytes())
    scratch.unlink()
    return stay
