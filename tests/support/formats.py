"""Synthetic recordings in every format, from 2021-03-17 09:41:07.

Each writer takes a path, `signals` (label to µV), a rate and `notes` (onset among the stored
samples, text). A `pause` is the stored second at which the recording resumed, and its length.
"""

import struct
from datetime import UTC, date, datetime, timedelta

import eeglabio.raw
import mne
import numpy as np
from scipy.io import savemat

from support.builders import sine, write_edf

START = datetime(2021, 3, 17, 9, 41, 7)
FIRST, LAST, CODE, BORN = "José", "Müller", "0123456", date(1951, 5, 2)
SAMPLES = np.stack([sine(hz, 80, 6, 200) + hz for hz in (3, 7, 11)])
SIGNALS = dict(zip(["FP1", "T3", "CZ"], SAMPLES, strict=True))


def said(recording):
    return " ".join(recording.warnings)


def _table(signals):
    return np.array(list(signals.values()))


def _tenths(signals):
    return np.round(_table(signals).T * 10).astype("<i2")


def make_raw(signals, rate_hz=200, notes=(), types="eeg", **options):
    info = mne.create_info(list(signals), rate_hz, types)
    raw = mne.io.RawArray(_table(signals) * 1e-6, info, verbose="error", **options)
    raw.set_meas_date(START.replace(tzinfo=UTC))
    onsets, texts = [note[0] for note in notes], [note[1] for note in notes]
    return raw.set_annotations(mne.Annotations(onsets, [0] * len(notes), texts))


def write_plain_edf(path, signals, rate_hz=200, notes=(), pause=None):
    seconds = np.arange(_table(signals).shape[1] // rate_hz)
    at_s, for_s = pause or (0, 0)
    return write_edf(
        path, signals, rate_hz, bdf=path.suffix == ".bdf",
        stamps=seconds + for_s * (seconds >= at_s) if pause else None,
        notes=[(t + for_s * (t >= at_s), 0, text) for t, text in notes],
        patient=f"{CODE} M 02-MAY-1951 Jose_Muller",
    )  # fmt: skip


def write_brainvision(
    path, signals, rate_hz=200, notes=(), pause=None, *, unit="µV", step=0.1, more="", rows=None
):
    """`more` is added to the header's common section, and `rows` replace the markers."""
    channels = "".join(f"Ch{n}={label},,{step},{unit}\n" for n, label in enumerate(signals, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={path.stem}.eeg\nMarkerFile={path.stem}.vmrk\nDataFormat=BINARY\n"
        f"DataOrientation=MULTIPLEXED\nNumberOfChannels={len(signals)}\n"
        f"SamplingInterval={1e6 / rate_hz}\n{more}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        f"[Channel Infos]\n{channels}",
        encoding="utf-8",
    )
    _tenths(signals).tofile(path.with_suffix(".eeg"))
    if rows is None:
        rows = [
            f"New Segment,,{round(at_s * rate_hz) + 1},1,0,{moment:%Y%m%d%H%M%S%f}"
            for at_s, for_s in [(0, 0), *filter(None, [pause])]
            for moment in [START + timedelta(seconds=at_s + for_s)]
        ]
        rows += [f"Comment,{text},{round(t * rate_hz) + 1},0,0" for t, text in notes]
    path.with_suffix(".vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n"
        "[Marker Infos]\n" + "".join(f"Mk{n}={row}\n" for n, row in enumerate(rows, 1)),
        encoding="utf-8",
    )
    return path


def write_fif(path, signals, rate_hz=200, notes=(), *, utc_offset=None, **saving):
    raw = make_raw(signals, rate_hz, notes)
    raw.info["subject_info"] = {
        "first_name": FIRST, "last_name": LAST, "his_id": CODE, "birthday": BORN, "sex": 1,
    }  # fmt: skip
    with raw.info._unlock():
        raw.info["utc_offset"] = utc_offset
    raw.save(path, overwrite=True, verbose="error", **saving)
    return path


def write_eeglab(path, signals, rate_hz=200, notes=(), *, version="v5"):
    texts, onsets = [note[1] for note in notes], np.array([note[0] for note in notes], float)
    events = [texts, onsets, np.zeros(len(notes))] if notes else None
    volts = _table(signals) * 1e-6
    eeglabio.raw.export_set(
        str(path), volts, rate_hz, list(signals), annotations=events, fmt=version
    )
    return path


def write_eeglab_with_fdt(path, signals, rate_hz=200, notes=(), **fields):
    """As EEGLAB has long saved them: one structure, and the samples in a file of their own."""
    table = _table(signals)
    table.T.astype("<f4").tofile(path.with_suffix(".fdt"))
    events = [(text, t * rate_hz + 1) for t, text in notes]
    structure = {
        "nbchan": len(table), "pnts": table.shape[1], "trials": 1, "srate": float(rate_hz),
        "data": f"{path.stem}.fdt", "subject": f"{FIRST} {LAST}",
        "chanlocs": np.array([(label,) for label in signals], [("labels", "O")]),
        "event": np.array(events, [("type", "O"), ("latency", "O")]) if events else [],
    }  # fmt: skip
    savemat(path, {"EEG": structure | fields}, appendmat=False)
    return path


def write_persyst(path, signals, rate_hz=200, notes=(), pause=None, *, edit=str):
    """`edit` changes the layout's text."""
    origin_s = START.hour * 3600 + START.minute * 60 + START.second
    stamps = [(0, 0), *filter(None, [pause])]
    lines = [
        "[FileInfo]", f"File={path.stem}.dat", "FileType=Interleaved", f"SamplingRate={rate_hz}",
        "HeaderLength=0", "Calibration=0.1", f"WaveformCount={len(signals)}", "DataType=0", "",
        "[ChannelMap]", *(f"{label}-Ref={n}" for n, label in enumerate(signals, 1)), "",
        "[Patient]", f"First={FIRST}", f"Last={LAST}", "Sex=m", "Hand=r", f"ID={CODE}",
        "BirthDate=05/02/51", "TestDate=2021.03.17", "TestTime=09:41:07", "Physician=Okonkwo", "",
        "[SampleTimes]", *(f"{round(a * rate_hz)}={origin_s + a + b}" for a, b in stamps), "",
        "[Comments]", *(f"{t},0,0,100,{text}" for t, text in notes),
    ]  # fmt: skip
    path.write_text(edit("\n".join(lines) + "\n"), encoding="utf-8", newline="\r\n")
    _tenths(signals).tofile(path.with_suffix(".dat"))
    return path


def write_nicolet(path, signals, rate_hz=200, notes=()):
    """The format holds no notes."""
    _tenths(signals).tofile(path)
    values = {
        "start_ts": f"{START}.000", "num_samples": _table(signals).shape[1],
        "sample_freq": rate_hz, "conversion_factor": 0.1, "num_channels": len(signals),
        "elec_names": f"[{','.join(signals)}]", "pat_id": CODE, "adm_id": 77881, "rec_id": 99112,
    }  # fmt: skip
    path.with_suffix(".head").write_text("".join(f"{k}={v}\n" for k, v in values.items()))
    return path


def write_gdf(
    path, signals, rate_hz=200, notes=(), *, version=2.2, unit="uV", event_rate_hz=None, slow=(),
    texts=(),
):  # fmt: skip
    """A note's text is its code, or else 769. Channels in `slow` have half the rate."""
    count, is_old, event_rate_hz = len(signals), version < 1.9, event_rate_hz or rate_hz
    records = _table(signals).shape[1] // rate_hz
    names = "\0".join(["", *texts, ""]).encode()
    tagged = (b"\1" + len(names).to_bytes(3, "little") + names).ljust(256, b"\0") if texts else b""
    blocks = count + 1 + bool(texts)
    fixed = bytearray(f"GDF {version:.2f}{CODE} Jose_Muller".encode().ljust(256, b"\0"))
    if is_old:
        fixed[168:184] = f"{START:%Y%m%d%H%M%S}00".encode()
        struct.pack_into("<q", fixed, 184, 256 * (count + 1))
    else:
        days = ((t - datetime(1, 1, 1)) / timedelta(1) + 367 for t in (START, datetime(1951, 5, 2)))
        struct.pack_into("<QQH", fixed, 168, *(round(day * 2**32) for day in days), blocks)
    struct.pack_into("<qIII", fixed, 236, records, 1, 1, count)
    if version >= 2.21:
        struct.pack_into("<d", fixed, 244, 1.0)
    top = 3200 / {"nV": 1e-3, "uV": 1, "mV": 1e3, "V": 1e6}.get(unit, 1)
    codes = struct.pack("<H", {"V": 4256, "mV": 4274, "uV": 4275, "nV": 4276}.get(unit, 0)) * count
    digital = "<q" if is_old else "<d"
    steps = [2 if label in slow else 1 for label in signals]
    columns = [
        b"".join(label.encode().ljust(16) for label in signals), bytes(80 * count),
        unit.encode().ljust(8) * count if is_old else bytes(6 * count) + codes,
        *(struct.pack("<d", end) * count for end in (-top, top)),
        *(struct.pack(digital, end) * count for end in (-32000, 32000)), bytes(80 * count),
        struct.pack(f"<{count}I", *(rate_hz // step for step in steps)),
        struct.pack("<I", 3) * count, bytes(32 * count),
    ]  # fmt: skip
    rows = _tenths(signals).T[:, : records * rate_hz]
    data = np.hstack([row[::n].reshape(records, -1) for row, n in zip(rows, steps, strict=True)])
    short, long = (event_rate_hz, len(notes)) if is_old else (len(notes), event_rate_hz)
    events = b"\1" + short.to_bytes(3, "little") + struct.pack("<I" if is_old else "<f", long)
    events += b"".join(struct.pack("<I", round(t * event_rate_hz) + 1) for t, _ in notes)
    events += b"".join(struct.pack("<H", int(x) if x.isdigit() else 769) for _, x in notes)
    path.write_bytes(fixed + b"".join(columns) + tagged + data.tobytes() + events)
    return path


def write_nihon_kohden(
    path, signals, rate_hz=200, notes=(), pause=None, *, device="EEG-1100C", codes=None,
    encoding="utf-8",
):  # fmt: skip
    """The inputs are `codes`, by default in order. An EEG-1200A file has the extended layout."""
    version, table = f"{device} V01.00".encode(), _table(signals)
    codes = codes or range(len(table))
    at_s, for_s = pause or (0, 0)
    parts = np.split(table, [round(at_s * rate_hz)], axis=1) if pause else [table]
    content = bytearray(0x17FE)
    content[:16] = content[0x81:0x91] = version
    struct.pack_into("<BI", content, 0x91, 1, 0x400)
    content[0x411] = len(parts)
    extended = device == "EEG-1200A"
    for number, part in enumerate(parts):
        struct.pack_into("<I", content, 0x412 + 20 * number, len(content))
        own, samples = ([0], np.zeros((1, rate_hz))) if extended else (codes, part)
        head = bytearray(b"\1".ljust(0x27, b"\0"))
        moment = START + timedelta(seconds=number * (at_s + for_s))
        head[0x14:0x1A] = bytes.fromhex(f"{moment:%y%m%d%H%M%S}")
        tenths = samples.shape[1] * 10 // rate_hz
        struct.pack_into("<HI6xB", head, 0x1A, 0xC000 | rate_hz, tenths, len(own))
        content += head + _inputs(own) + _frames(samples)
    if extended:
        struct.pack_into("<I", content, 0x3EE, len(content))
        content += struct.pack("<17xBI42x", 1, len(content) + 64)
        content += struct.pack("<17xHxI40x", len(parts), len(content) + 64)
        content += struct.pack("<68xH2x", len(table)) + _inputs(codes) + _frames(table)
    path.write_bytes(content)

    names = "".join(f"{code:04}={label}\n" for code, label in zip(codes, signals, strict=True))
    path.with_suffix(".21E").write_text(f"[ELECTRODE]\n{names}", newline="\r\n")
    patient = bytearray((version.ljust(0x40, b"\0") + b"20210317094107").ljust(2048, b"\0"))
    for place, text in {
        1540: CODE,
        1582: f"{FIRST} {LAST}",
        1610: "Male",
        1632: "1951/05/02",
    }.items():
        patient[place : place + len(text)] = text.encode("cp1252")
    path.with_suffix(".PNT").write_bytes(patient)
    path.with_suffix(".LOG").write_bytes(_log(version, notes, at_s, for_s, encoding))
    return path


def _inputs(codes):
    return b"".join(struct.pack("<H8x", code) for code in codes)


def _frames(samples):
    counts = np.round(np.pad(samples, ((0, 1), (0, 0))) * 32768 / 3200) + 32768
    return counts.T.astype("<u2").tobytes()


def _log(version, notes, at_s, for_s, encoding):
    entries, details = b"", b""
    for time_s, text in notes:
        stored, whole_s = text.encode(encoding), int(time_s)
        clock = START + timedelta(seconds=whole_s + for_s * (time_s >= at_s))
        times = f"{datetime.min + timedelta(seconds=whole_s):%H%M%S}({clock:%y%m%d%H%M%S})"
        entries += (stored[:20].ljust(20, b"\0") + times.encode()).ljust(45, b"\0")
        details += (stored[20:].ljust(24, b"\0") + b"%06d" % (time_s % 1 * 1e6)).ljust(45, b"\0")
    log = bytearray(version.ljust(0x400, b"\0"))
    log[0x91] = 1
    for number, block in ((0, entries), (22, details)):
        struct.pack_into("<I", log, 0x92 + 20 * number, len(log))
        log += b"\0" + version + bytes([0, len(notes), 0]) + block
    return log


def _with(writer, **options):
    return lambda *arguments, **more: writer(*arguments, **options | more)


WRITERS = {
    "a.edf": write_plain_edf,
    "a.bdf": write_plain_edf,
    "a.vhdr": write_brainvision,
    "a.fif": write_fif,
    "a.set": write_eeglab,
    "v73.set": _with(write_eeglab, version="v7.3"),
    "fdt.set": write_eeglab_with_fdt,
    "A.EEG": write_nihon_kohden,
    "B1200.EEG": _with(write_nihon_kohden, device="EEG-1200A"),
    "a.lay": write_persyst,
    "a.data": write_nicolet,
    "a.gdf": write_gdf,
    "v1.gdf": _with(write_gdf, version=1.25),
}
VENDORS = [name for name in WRITERS if not name.endswith((".edf", ".bdf"))]
PAUSING = ["a.edf", "a.vhdr", "A.EEG", "a.lay"]


def write(path, signals, *arguments, **options):
    """In the format that `WRITERS` has for the file's name."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return WRITERS[path.name](path, signals, *arguments, **options)
