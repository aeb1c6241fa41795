"""Each parser as a function of bytes. It may give a result or our own error, and nothing else."""

import io
import math
import re
import zipfile
from contextlib import suppress
from datetime import datetime
from functools import cache

import numpy as np

from ictoscope.analysis.detection import run_model
from ictoscope.analysis.input_channels import eeg_channels
from ictoscope.detectors.model import load_model, shipped_models
from ictoscope.errors import IctoscopeError
from ictoscope.exchange.annotations import (
    Reading,
    Timeline,
    export_annotations,
    plan_import,
    read_annotations,
)
from ictoscope.recording.clock import clock_text, date_text
from ictoscope.recording.filters import Filters
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.montages.derivation import default_montage, derive
from ictoscope.recording.montages.montage import load_montage, save_montage
from ictoscope.recording.page import make_rows, read_page, usual_swings
from ictoscope.review.annotation import Annotation
from ictoscope.span import Span
from ictoscope_resources import FOLDER
from support.builders import ELECTRODES, eeg, sine, write_edf


def edf(data, folder):
    with suppress(IctoscopeError):
        recording = open_recording(_written(folder / "input.edf", data))
        times_s = [time_s for s in recording.segments for time_s in (s.start_s, s.end_s)]
        assert times_s == sorted(times_s)
        for note in recording.annotations:
            assert math.isfinite(note.onset_s + note.duration_s)
            clock_text(recording, note.onset_s), date_text(recording, note.onset_s)
        if recording.segments:
            end = recording.segments[-1]
            span = Span(max(end.start_s - 1, end.end_s - 5), end.end_s + 1)
            for channel in range(len(recording.channels)):
                assert not np.isinf(recording.read(channel, span.start_s, span.end_s)).any()
            montage, swings = default_montage(recording.channels), usual_swings(recording)
            rows = make_rows(recording, montage, 7, swings)
            for trace in read_page(recording, rows, span, Filters(), 7, 100).traces:
                assert all(np.isfinite(piece.outline).all() for piece in trace.pieces)
        eeg_channels(recording)


def edf_seeds(folder):
    wave, path = sine(2, 50, 4, 8), folder / "seed.edf"
    pair = {"EEG Fp1-REF": wave, "F7-T3": -wave}
    joined = [{0: b"+0.5\x14\x14+1.2\x14Eyes\x14\0", 1: b"+1.5\x14\x14\0"}, {1: b"+2\x14\xe9\x14"}]
    for signals, rate_hz, options in [
        (pair, 8, {"lists": []}),
        (pair, 8, {"stamps": [0, 1, 5, 9], "notes": [(5.5, 2, "Seizure")]}),
        (pair, 8, {"lists": joined, "record_s": 2}),
        (pair | {"ECG": wave, "-": wave}, [8, 4, 8, 2], {"bdf": True, "record_s": 0.5}),
        (dict.fromkeys(ELECTRODES[:12], wave[:8]), 8, {}),
        ({}, [], {"notes": [(3, 0, "Lights off")], "record_s": 0}),
    ]:
        yield write_edf(path, signals, rate_hz, **options).read_bytes()


def model(data, folder):
    """Four bytes pick a shipped model, a member and an edit, as checksums stop blind changes."""
    which, member, edit, number = data[:4].ljust(4, b"\0")
    members = dict(_models()[which % len(_models())])
    name = list(members)[member % len(members)]
    # Absurd weights may overflow, as long as the scores are numbers or the model is refused.
    with suppress(IctoscopeError), np.errstate(all="ignore"):
        members[name] = _edited(members[name], edit % 6, number, data[4:])
        content = data[4:] if edit % 6 == 5 else _zipped(members)
        loaded = load_model(_written(folder / "input.ictomodel", content))
        loaded.to_bytes()
        scores = run_model(_short_recording(folder), loaded).scores
        assert np.isfinite(scores.tracks).all()


def model_seeds(folder):
    for which, members in enumerate(_models()):
        for member, (name, content) in enumerate(members.items()):
            if name.endswith(".json"):
                yield bytes([which, member, 0, 0]) + content
            else:
                yield bytes([which, member, 1 + member % 4, member]) + content[:8]
    yield bytes([0, 0, 5, 0]) + load_model("band-lda").to_bytes()


def _edited(content, edit, number, data):
    if edit == 0:
        return data
    if edit == 1 or not content.startswith(b"\x93NUMPY"):
        return content[:number] + data + content[number + len(data) :]
    array, stream = np.load(io.BytesIO(content)), io.BytesIO()
    if edit == 2:
        array = np.resize(array, [size % 24 for size in data[: number % 4]])
    elif edit == 3:
        array = np.resize(np.frombuffer(data.ljust(array.itemsize), array.dtype, 1), array.shape)
    elif array.dtype.kind != "U":
        array = array.astype(["?", "i1", "u8", "f2", ">f8", "U3"][number % 6])
    np.save(stream, array)
    return stream.getvalue()


@cache
def _models():
    models = []
    for name in shipped_models():
        with zipfile.ZipFile(io.BytesIO(load_model(name).to_bytes())) as archive:
            models.append({member: archive.read(member) for member in archive.namelist()})
    bands = models[shipped_models().index("band-lda")]
    return [*models, bands | {f"lanes/{name}": content for name, content in bands.items()}]


def _zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@cache
def _short_recording(folder):
    signals = eeg(26, [(10, 20)], electrodes=ELECTRODES[1:3])
    return open_recording(write_edf(folder / "short.edf", signals))


def montage(data, folder):
    with suppress(IctoscopeError):
        loaded = load_montage(_written(folder / "input.json", data))
        derive(loaded, _short_recording(folder).channels)
        save_montage(loaded, folder / "again.json")
        try:
            assert load_montage(folder / "again.json") == loaded
        except IctoscopeError as error:
            raise AssertionError("what was saved cannot be loaded") from error


def montage_seeds(folder):
    yield from (path.read_bytes() for path in sorted((FOLDER / "montages").glob("*.json")))
    yield b'{"format_version": 1, "name": "\\u00e9\\ud83d\\ude00", "chains": [["t3 - average"]]}'


_TIMELINE = Timeline("chb01_03.edf", datetime(2021, 3, 17, 23, 30), 7200)
_READINGS = [
    Reading(),
    Reading(times="clock", decimal="comma", kind="seizure"),
    Reading(times="elapsed", decimal="point", kind="note", source="person"),
    Reading(only_seizures=True, source="detector", labels={"*": "seizure"}, utc_offset="+01:00"),
]


def table(data, folder):
    """The first byte picks the answers to the reader's questions."""
    choice = data[0] if data else 0
    timeline = Timeline() if choice & 4 else _TIMELINE
    with suppress(IctoscopeError):
        path = _written(folder / "input.csv", data[1:])
        imported = read_annotations(path, timeline, _READINGS[choice % 4])
        assert not (imported.seizure_free and imported.unsure_labels)
        assert not plan_import(imported, imported.annotations).changes
        plan_import(imported, [Annotation(1, 8)])
        for mark in imported.annotations:
            assert 0 <= mark.start_s <= mark.end_s < math.inf
            f"{mark.kind}{mark.note}{mark.rater}{mark.model}{''.join(mark.channels)}".encode()
            "".join(edit.rater + edit.action for edit in mark.history).encode()


def table_seeds(folder):
    texts = [
        "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"
        "12.00\t40.00\tsz_foc\tn/a\tF7-T7,T7-P7\t2021-03-17 23:30:00\t7200.00\n",
        'Ward 3\n\nStart;End;Type;Note\n23:59:50;00:00:20,5;Seizure;"a;b"\n',
        'onset;kind;channels;id;history\n1;spike;["F7"];a;[["2021-03-17T10:00+00:00","AB","added"]]',
        "# MNE-Annotations\n# orig_time : 2021-03-17 23:30:00\n# onset, duration, description\n"
        "1.0,2.0,focal seizure: turns left\n",
        "date,start,end,text\n17/03/21,11:40 pm,17 Mar 2021 23:41:00,sz end\n",
        "version = tse_v1.0.0\n\n0.0000 10.0000 bckg 1.0000\n10.0000 40.5000 cpsz 1.0000\n",
        "# version = csv_v1.0.0\n# bname = chb01_03\n# duration = 7200.00 secs\n"
        "channel,start_time,stop_time,label,confidence\nF7-T3,1.0,9.0,fnsz,1.0\nTERM,2,9,seiz,1\n",
        "Creation Date:\t23:30:00 Mar 17, 2021\nTime\tDuration\tTitle\n"
        "d1 23:40:00\t0:05\tEEG onset\nd2 00:00:05\t\tSEIZURE #3 ENDS -AB\n",
        "path,start,end,type,note\np/chb01_03.edf,2021-03-17T23:40:00+01:00,22:41:00Z,GTCS,no\n",
        "début;fin;type\n23.45;23.5;crise ?\nn/a;23h55;発作なし\n",
        "onset (ms),duration,label,rater\n1500,2.5,spike,AB\n",
        "Data Sampling Rate: 256 Hz\n\nFile Name: chb01_03.edf\nFile Start Time: 23:30:00\n"
        "Number of Seizures in File: 1\nSeizure Start Time: 96 seconds\n"
        "Seizure End Time: 136 seconds\n",
        "Seizure n 1\nFile name: chb01_03.edf\nRegistration start time: 23.30.00\n"
        "Seizure start time: 00.10.00\nSeizure end time: 00.11.00\n",
    ]
    marks = read_annotations(_written(folder / "seed.tsv", texts[0].encode()), _TIMELINE)
    export_annotations(folder / "seed.csv", marks.annotations, _short_recording(folder))
    yield from (bytes([choice]) + text.encode() for text in texts for choice in (0, 1))
    yield b"\0" + texts[1].encode("utf-16")
    yield b"\4" + (folder / "seed.csv").read_bytes()


_ODD = [
    b"", b"0", b"1", b"-1", b"2", b"0.001", b"0,5", b"1e-9", b"1e15", b"1e99", b"1e999", b"86400",
    b"99999999", b"-9999999", b"NaN", b"null", b"true", b"[]", b"{}", b'"', b"\\ud800", b"\xb5V",
    b"V", b"Cz", b"-", b"+", b"\0", b"\x14", b"\x15", b"\n", b";", b"24:00:00", b"\xc2\xb2",
]  # fmt: skip


def mutated(data, random):
    """One change that knows of fields and words, which blind changes seldom leave readable."""
    odd, words = random.choice(_ODD), list(re.finditer(rb"[-+\w.]+", data))
    if words and (way := random.random()) < 0.8:
        start, stop = random.choice(words).span()
        if data.startswith((b"0   ", b"\xffBIO")):  # EDF's fields have fixed places
            start = random.randrange(168, 256, 4) if way < 0.15 else start
            odd, stop = (odd.ljust(8), start + 8) if way < 0.6 else (odd, start + len(odd))
        return data[:start] + odd + data[stop:]
    place = random.randrange(len(data) + 1)
    return data[:place] + random.choice([b"", random.randbytes(1) + data[place + 1 :]])


def _written(path, data):
    path.write_bytes(data)
    return path


TARGETS = {
    "edf": (edf, edf_seeds),
    "model": (model, model_seeds),
    "montage": (montage, montage_seeds),
    "table": (table, table_seeds),
}
