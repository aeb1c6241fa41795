"""Synthetic recordings for tests, written byte by byte so that any field can be bent."""

from functools import lru_cache

import numpy as np

ELECTRODES = [
    "Fp1", "F7", "T7", "P7", "O1", "F3", "C3", "P3", "Fz", "Cz", "Pz",
    "Fp2", "F8", "T8", "P8", "O2", "F4", "C4", "P4",
]  # fmt: skip

HEAD = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8,
    "reserved": 44, "records": 8, "record_s": 8, "count": 4,
}  # fmt: skip
SIGNAL = {
    "label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8,
    "digital_min": 8, "digital_max": 8, "prefiltering": 80, "samples": 8, "spare": 32,
}  # fmt: skip


def write_edf(
    path, signals, rate_hz=256, *, record_s=1, stamps=None, notes=(), lists=None, bdf=False,
    fields=None, pad=b" ", **head,
):  # fmt: skip
    """Write `signals` (label to µV, or such pairs) in steps of 0.1 µV, from 2021-03-17 09:41:07.

    `rate_hz` is one rate or one for each signal. `stamps` gives each record's start, and makes the
    file EDF+D. `notes` are (onset, duration, text). `lists` are raw annotation channels: for each,
    a dict from record to bytes. `fields` and `head` overwrite the signals' and the file's header.
    """
    pairs = list(signals.items() if isinstance(signals, dict) else signals)
    per_record = np.broadcast_to(np.round(np.multiply(rate_hz, record_s)).astype(int), len(pairs))
    records = len(pairs[0][1]) // per_record[0] if pairs else 1
    width, top, family = (3, 8_000_000, "BDF") if bdf else (2, 32_000, "EDF")
    if lists is None:
        starts = np.arange(records) * record_s if stamps is None else stamps
        lists = [{r: f"{start:+.6f}\x14\x14\0".encode() for r, start in enumerate(starts)}]
        for index, (onset, length, text) in enumerate(notes):
            lists[0][index % records] += f"{onset:+}\x15{length}\x14{text}\x14\0".encode()

    headers, columns = [], []
    for (label, values), count in zip(pairs, per_record, strict=True):
        digital = np.round(np.asarray(values)[: records * count] * 10).clip(-top, top).astype("<i4")
        columns.append(digital.view(np.uint8).reshape(-1, 4)[:, :width].reshape(records, -1))
        headers.append(_signal(label, "uV", top, count) | (fields or {}))
    for entries in lists:
        count = max(map(len, entries.values())) // width + 1
        rows = b"".join(entries.get(r, b"").ljust(count * width, b"\0") for r in range(records))
        columns.append(np.frombuffer(rows, np.uint8).reshape(records, -1))
        headers.append(_signal(f"{family} Annotations", "", top, count))

    head = {
        "version": b"\xffBIOSEMI" if bdf else "0",
        "patient": "X X X Synthetic",
        "recording": "Startdate 17-MAR-2021 X X X" if lists else "",
        "date": "17.03.21",
        "time": "09.41.07",
        "header_bytes": 256 * (len(headers) + 1),
        "reserved": f"{family}+{'C' if stamps is None else 'D'}" if lists else "",
        "records": records,
        "record_s": record_s,
        "count": len(headers),
    } | head
    cells = [(head[key], size) for key, size in HEAD.items()]
    cells += [(header.get(key, ""), size) for key, size in SIGNAL.items() for header in headers]
    text = b"".join(
        (value if isinstance(value, bytes) else str(value).encode()).ljust(size, pad)[:size]
        for value, size in cells
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text + np.hstack(columns).tobytes())
    return path


def _signal(label, unit, top, count):
    ranges = {"physical_min": -top // 10, "physical_max": top // 10}
    ranges |= {"digital_min": -top, "digital_max": top}
    return {"label": label, "unit": unit, "samples": count} | ranges


def sine(hz, microvolts, seconds, rate_hz=256):
    return microvolts * np.sin(2 * np.pi * hz * np.arange(round(seconds * rate_hz)) / rate_hz)


def eeg(seconds, seizures=(), *, electrodes=ELECTRODES, rate_hz=256, seed=0):
    """1/f noise of 20 µV, with a large sawtooth that slows from 6 to 3 Hz in each (start, end)."""
    samples = _noise(len(electrodes), round(seconds * rate_hz), rate_hz, seed).copy()
    field = np.resize([1, -0.6, 0.8, -1, 0.5], len(electrodes))[:, None]
    for start_s, end_s in seizures:
        first, stop = round(start_s * rate_hz), round(end_s * rate_hz)
        phase = 2 * np.pi * np.cumsum(np.linspace(6, 3, stop - first)) / rate_hz
        samples[:, first:stop] += 120 * field * sum(np.sin(k * phase) / k for k in range(1, 9))
    return dict(zip(electrodes, samples, strict=True))


@lru_cache(maxsize=8)
def _noise(channels, count, rate_hz, seed):
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=(channels, count)))
    samples = np.fft.irfft(spectrum / np.fft.rfftfreq(count, 1 / rate_hz).clip(1) ** 0.8, count)
    return samples * (20 / samples.std())


def write_labelled(path, seconds, seizures=(), **options):
    """A synthetic recording with its events file beside it."""
    write_edf(path, eeg(seconds, seizures, **options), options.get("rate_hz", 256))
    rows = [(start, end - start, "sz") for start, end in seizures] or [(0, seconds, "bckg")]
    lines = ["onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration"]
    lines += [f"{a:.2f}\t{b:.2f}\t{kind}\tn/a\tn/a\tn/a\t{seconds:.2f}" for a, b, kind in rows]
    path.with_name(path.stem.removesuffix("_eeg") + "_events.tsv").write_text(
        "\n".join(lines) + "\n"
    )
    return path
