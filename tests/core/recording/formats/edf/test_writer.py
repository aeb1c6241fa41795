"""Exports as pyedflib reads them. It is the oracle, with edfio for what it cannot open."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime, timedelta

import edfio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ictoscope.errors import IctoscopeError
from ictoscope.exchange.anonymizing import Anonymizer
from ictoscope.exchange.clips import Sharing
from ictoscope.recording.base import Marker
from ictoscope.recording.channel import MICROVOLTS, Channel
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.edf import annotation_writer, strict_check
from ictoscope.recording.formats.edf.writer import native_suffix, write_clip
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identity import Identity
from ictoscope.span import Span
from support.builders import sine, write_edf
from support.memory_recording import MemoryRecording
from support.strict_reader import needs_pyedflib, pyedflib

pytestmark = needs_pyedflib

MICROVOLTS_IN = {"nV": 1e-3, "mV": 1e3, "V": 1e6}
ENDS = ("physical_min", "physical_max", "digital_min", "digital_max")


def source(folder, signals=None, **options):
    signals = signals or {"Cz": sine(3, 80, 4)}
    return open_recording(write_edf(folder / "source.edf", signals, **options))


def copied(recording, folder, suffix="", **options):
    path = folder / f"copy{suffix or native_suffix(recording)}"
    return write_clip(recording, path, Span(0, recording.duration_s), **options)


def reading(written):
    return pyedflib.EdfReader(str(written.path))


def assert_same_samples(written, original, steps=0.01):
    """To within `steps` of the copy's own, and the precision of float32."""
    with reading(written) as reader:
        assert reader.signals_in_file == len(original.channels)
        for index, channel in enumerate(original.channels):
            ours = original.read(index, 0, original.duration_s)
            head = reader.getSignalHeader(index)
            scale = MICROVOLTS_IN.get(head["dimension"], 1)
            low, high, bottom, top = (head[key] for key in ENDS)
            step = abs(high - low) / (top - bottom) * scale
            theirs = reader.readSignal(index)[: len(ours)] * scale
            np.testing.assert_allclose(theirs, ours, rtol=1e-6, atol=steps * step)
            assert head["sample_frequency"] == pytest.approx(channel.rate_hz, rel=6e-8)


@pytest.mark.parametrize("rate_hz", [173.61, 512.03, 199.99999, 1e6 / 3906, 4069.0104, 0.7])
def test_an_odd_rate_loses_no_sample(tmp_path, rate_hz):
    original = MemoryRecording(np.random.default_rng(0).normal(0, 50, (2, 4099)), rate_hz)
    written = copied(original, tmp_path)
    assert_same_samples(written, original, steps=0.51)
    added = round(written.span.duration_s * rate_hz) - 4099
    assert (f"held for {added:,} sample" in " ".join(written.notices)) == (added > 0)


@pytest.mark.parametrize("rate_hz", [173.61, 512.03])
def test_after_a_day_at_an_odd_rate_a_sample_is_still_at_its_time(tmp_path, rate_hz):
    samples = np.zeros((1, round(86_400 * rate_hz)), np.float32)
    samples[0, spike := round(86_390 * rate_hz)] = 100
    original, marker = MemoryRecording(samples, rate_hz), Marker(spike / rate_hz, 0, "spike")
    written = copied(original, tmp_path, ".edf", markers=[marker])
    with reading(written) as reader:
        found = spike - 500 + reader.readSignal(0, spike - 500, 1000).argmax()
        assert found / reader.getSampleFrequency(0) == pytest.approx(marker.onset_s, abs=0.001)
        assert reader.readAnnotations()[0] == pytest.approx([marker.onset_s], abs=1e-6)
    assert "ms a day" in " ".join(written.notices)
    assert [path.name for path in tmp_path.iterdir()] == ["copy.edf"]


def test_a_pause_at_an_odd_rate_keeps_its_time_and_a_mere_join_is_none(tmp_path):
    samples = np.arange(3000)[None] % 97
    paused = copied(MemoryRecording(samples, 173.61, [(0, 1001), (60, 1999)]), tmp_path)
    copy = open_recording(paused.path)
    assert [segment.start_s for segment in copy.segments] == [0, 60]
    assert "pyedflib refuses" in paused.notices[-1]
    joined = copied(MemoryRecording(samples, 173.61, [(0, 1001), (1001 / 173.61, 1999)]), tmp_path)
    assert_same_samples(joined, MemoryRecording(samples, 173.61), steps=0.51)
    assert "1 such break" in " ".join(joined.notices)


@pytest.mark.parametrize(
    "birth",
    ["02-May-1951", "2-may-1951", "02.05.1951", "1951-05-02", "19510502", "02-MAI-1951",
     "02-MAY-51", "2 May 1951", "May 2nd, 1951", "02-мая-1951", "1951年5月2日", "2.V.1951"],
)  # fmt: skip
def test_a_birth_date_in_any_spelling_is_written_in_the_standards(tmp_path, birth):
    original = source(tmp_path, patient=f"0123456 f {birth} Jose_Muller weight=70")
    header = copied(original, tmp_path).path.read_bytes()[8:88].rstrip()
    assert header == b"0123456 F 02-MAY-1951 Jose_Muller weight=70"


@pytest.mark.parametrize("birth", ["02/05/1951", "31-FEB-1951", "00-XXX-0000", "1951"])
def test_a_birth_date_that_is_not_sure_is_not_guessed_and_not_lost(tmp_path, birth):
    written = copied(source(tmp_path, patient=f"7 M {birth} Berg"), tmp_path)
    with reading(written) as reader:
        assert (reader.getBirthdate(), reader.getPatientAdditional()) == ("", birth)
    assert birth in written.notices[0]


def test_other_letters_are_transliterated_with_a_notice(tmp_path):
    signals = dict.fromkeys(["Ż1", "Ž1", "Z1", "ЭКГ"], sine(3, 80, 4))
    original = source(
        tmp_path,
        signals,
        patient="7 M X José_Müller-Иванов",
        recording="Hôpital\tNord",
        fields={"unit": "μS", "transducer": "Électrode\0junk"},
    )
    written = copied(original, tmp_path)
    with reading(written) as reader:
        assert reader.getPatientName() == "Jose Muller-Ivanov"
        assert reader.getRecordingAdditional() == "Hopital Nord"
        assert reader.getSignalLabels() == ["Z1~1", "Z1~2", "Z1", "EKG"]
        assert (reader.getPhysicalDimension(0), reader.getTransducer(0)) == ("uS", "Electrode")
    assert "“José_Müller-Иванов” became “Jose_Muller-Ivanov”" in " ".join(written.notices)


def test_another_formats_identity_goes_into_the_header(tmp_path):
    identity = Identity("Søren Ødegård", "AB 12", "M", "02 May 1951", ("Dr Lindqvist",))
    with reading(copied(MemoryRecording(patient="AB 12", identity=identity), tmp_path)) as reader:
        assert (reader.getPatientName(), reader.getPatientCode()) == ("Soren Odegard", "AB 12")
        assert (reader.getSex(), reader.getBirthdate(False)) == ("Male", datetime(1951, 5, 2))
        assert reader.getRecordingAdditional() == "Dr_Lindqvist"


def test_what_another_format_holds_and_edf_cannot_is_told(tmp_path):
    channels = [
        Channel("Left hippocampus 1", 64, MICROVOLTS),
        Channel("Left hippocampus 2", 64, MICROVOLTS),
        Channel("BIO001", 64, MICROVOLTS, declared=Kind.ECG),
        Channel("BDF Annotations", 64, "°C"),
    ]
    samples = np.ones((4, 640))
    samples[2, 5] = np.nan
    start, offset = datetime(1921, 3, 4, 5, 6, 7), timedelta(hours=1)
    original = MemoryRecording(samples, channels=channels, start=start, utc_offset=offset)
    written = copied(original, tmp_path)
    with reading(written) as reader:
        assert len(set(reader.getSignalLabels())) == 4
        assert reader.getPhysicalDimension(3) == "degC"
        assert reader.getStartdatetime() == datetime(1985, 1, 1, 5, 6, 7)
    for words in ("did not fit", "that of BIO001 (ECG)", "no number", "in 1921", "time zone"):
        assert words in " ".join(written.notices)


@pytest.mark.parametrize("suffix", [".edf", ".bdf"])
@pytest.mark.parametrize(
    "ends",
    [
        ("0", "0", "-32768", "32767"),
        ("-3200", "3200", "5", "5"),
        ("", "", "", ""),
        ("-3200,5", "3200,5", "-32000.0", "32000,0"),
        ("-200", "200", "-2047.5", "2047.5"),
        ("3200", "-3200", "-32000", "32000"),
        ("-3200", "3200", "32000", "-32000"),
        ("-3.2E3", "+3.2e+3", "-3.2e4", "3.2E4"),
        ("0", "6553.5", "0", "65535"),
        ("-3276.8", "3276.8", "-32768", "32768"),
        ("-262144", "262143", "-8388608", "8388607"),
        ("-10", "10", "-100", "100"),  # the samples reach 800
        ("-33.333", "77.777", "-127", "128"),
    ],
)
@pytest.mark.parametrize("unit", ["uV", "V"])
def test_any_range_becomes_valid_and_the_samples_keep_their_values(tmp_path, ends, suffix, unit):
    original = source(tmp_path, fields=dict(zip(ENDS, ends, strict=True)) | {"unit": unit})
    assert_same_samples(copied(original, tmp_path, suffix), original)


def test_a_restated_range_is_told_and_a_sound_one_is_left_alone(tmp_path):
    assert copied(source(tmp_path), tmp_path).notices == ()
    narrow = source(tmp_path, fields=dict(zip(ENDS, (-10, 10, -100, 100), strict=True)))
    assert "restated; the samples keep their values" in copied(narrow, tmp_path).notices[0]
    empty = source(tmp_path, fields={"physical_min": 0, "physical_max": 0})
    assert "written as counts" in copied(empty, tmp_path).notices[0]


TEXT = st.text(max_size=90) | st.text("XMF 12-_.é", max_size=90) | st.text("Aé1", min_size=70)
NUMBER = st.integers(-70_000, 70_000) | st.floats(-9e6, 9e6).map(lambda x: f"{x:.3g}")


@settings(max_examples=200)
@given(
    words=st.lists(TEXT, min_size=7, max_size=7),
    birth=st.dates().map(str) | st.sampled_from(["X", "02-May-1951", "7/8/99"]),
    ends=st.tuples(NUMBER, NUMBER, NUMBER, NUMBER),
    record_s=st.sampled_from([1, 0.25, 0.576, ".0078125", "1,5", 20, "1e-1"]),
    year=st.integers(1900, 2200),
    anonymous=st.booleans(),
    bdf=st.booleans(),
)
def test_pyedflib_opens_the_copy_of_any_edf_header(
    tmp_path_factory, words, birth, ends, record_s, year, anonymous, bdf
):
    folder, (code, name, study, label, *fields) = tmp_path_factory.mktemp("any"), words
    fields = dict(zip(("transducer", "prefiltering", "unit", *ENDS), (*fields, *ends), strict=True))
    path = write_edf(
        folder / "a.edf",
        {label: sine(3, 900, 4, 40), "Pz": sine(5, 30, 4, 40)},
        40,
        lists=[],
        bdf=bdf,
        fields=fields,
        patient=f"{code} M {birth} {name}",
        recording=f"Startdate 17-MAR-{year} {study}",
    )
    content = path.read_bytes()
    path.write_bytes(content[:244] + str(record_s).encode().ljust(8) + content[252:])
    original = open_recording(path)
    anonymizer = Anonymizer(original) if anonymous else None
    written = copied(original, folder, anonymizer=anonymizer, markers=[Marker(0.01, 1, name)])
    told = [each for each in written.notices if "move by at most" in each]
    steps = float(told[0].partition("at most ")[2].split()[0]) * 1.1 if told else 0
    assert_same_samples(written, original, steps + 0.01)


@settings(max_examples=100)
@given(
    rate_hz=st.floats(1, 50_000) | st.integers(1, 50_000),
    count=st.integers(1, 3000),
    size=st.floats(1e-9, 1e12),
    start=st.none() | st.datetimes(datetime(1900, 1, 1), datetime(2200, 1, 1)),
    words=st.lists(TEXT, min_size=5, max_size=5),
    suffix=st.sampled_from([".edf", ".bdf"]),
)
def test_pyedflib_opens_the_copy_of_any_other_recording(
    tmp_path_factory, rate_hz, count, size, start, words, suffix
):
    samples = np.random.default_rng(count).normal(0, size, (2, count))
    identity = Identity(*words[:4], tuple(words[4:]))
    original = MemoryRecording(samples, rate_hz, start=start, identity=identity)
    written = copied(original, tmp_path_factory.mktemp("any"), suffix)
    assert_same_samples(written, original, steps=0.51)


def test_a_record_that_is_too_large_for_pyedflib_is_divided(tmp_path):
    signals = {f"A{number}": np.arange(48_000) % 100 for number in range(120)}
    original = source(tmp_path, signals, rate_hz=48_000)
    with reading(copied(original, tmp_path)) as reader:
        assert reader.datarecord_duration == 0.5
        np.testing.assert_allclose(reader.readSignal(119), signals["A119"], atol=1e-6)


def test_more_channels_than_pyedflib_takes_are_written_with_a_notice(tmp_path):
    signals = {f"A{number}": np.ones(8) for number in range(640)}
    written = copied(source(tmp_path, signals, rate_hz=8), tmp_path)
    assert "more than 639 channels" in written.notices[-1]
    assert len(edfio.read_edf(written.path).signals) == 640


@pytest.mark.parametrize("count", [0, 3, 120_000])
def test_pyedflib_opens_a_file_of_annotations_alone(tmp_path, count):
    markers = [Marker(number / 4, 1, f"Anfall früh {'.' * 80}") for number in range(count)]
    start = datetime(2021, 3, 17, 9, 41, 7)
    assert annotation_writer.write_annotation_file(tmp_path / "a.edf", markers, start) == []
    with pyedflib.EdfReader(str(tmp_path / "a.edf")) as reader:
        assert (reader.annotations_in_file, reader.getStartdatetime()) == (count, start)
    assert list(open_recording(tmp_path / "a.edf").annotations) == markers


@pytest.mark.parametrize("whole_bytes", [0, 1 << 20])
def test_a_file_that_pyedflib_refuses_never_takes_its_name(
    tmp_path, monkeypatch, capfd, whole_bytes
):
    original = source(tmp_path)
    (tmp_path / "copy.edf").write_text("old")
    monkeypatch.setattr(strict_check, "_WHOLE_BYTES", whole_bytes)
    monkeypatch.setattr(annotation_writer, "_time", lambda seconds: b"%+.2f" % (seconds * 1.01))
    with pytest.raises(IctoscopeError, match=r"copy\.edf was not written, because pyedflib"):
        copied(original, tmp_path)
    assert (tmp_path / "copy.edf").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["copy.edf", "source.edf"]
    assert capfd.readouterr().out == ""


def test_exports_are_checked_in_any_folder_and_from_many_threads(tmp_path):
    original, names = source(tmp_path), [f"Пациент 山田 {number}" for number in range(70)]
    if sys.platform == "linux":
        names.append(os.fsdecode(b"M\xfcller"))
    with ThreadPoolExecutor(4) as pool:
        notices = pool.map(lambda name: copied(original, tmp_path / name).notices, names)
        assert set(notices) == {()}
    assert pyedflib.get_number_of_open_files() == 0


def test_a_check_that_cannot_be_made_is_told_and_harms_nothing(tmp_path):
    original = source(tmp_path)
    with ExitStack() as stack:
        copies = [copied(original, tmp_path / str(number)) for number in range(64)]
        first, *_ = (stack.enter_context(reading(each)) for each in copies)
        assert "too many files open" in copied(original, tmp_path).notices[0]
        np.testing.assert_allclose(first.readSignal(0), sine(3, 80, 4), atol=0.06)


def test_without_pyedflib_the_same_file_is_written_with_no_notice(tmp_path, monkeypatch):
    original = source(tmp_path)
    checked = copied(original, tmp_path / "with").path.read_bytes()
    monkeypatch.setitem(sys.modules, "pyedflib", None)
    written = copied(original, tmp_path / "without")
    assert (written.path.read_bytes(), written.notices) == (checked, ())


@pytest.mark.parametrize("anonymous", [False, True])
def test_pyedflib_opens_the_copy_of_every_real_continuous_file(real_data, tmp_path, anonymous):
    count = 0
    for path in sorted([*(real_data / "edf").rglob("*.*"), *(real_data / "awkward").rglob("*.*")]):
        try:
            original = open_recording(path)
        except IctoscopeError:
            continue
        if original.path == path and original.channels and not original.gaps:
            sharing = Sharing(original, anonymizer=Anonymizer(original) if anonymous else None)
            target = tmp_path / f"copy{native_suffix(original)}"
            (written,) = sharing.write([(target, Span(0, original.duration_s))])
            assert_same_samples(written, original, steps=0.51)
            count += 1
    assert count >= 40
