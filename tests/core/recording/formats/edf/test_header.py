"""The header of an EDF or BDF file: sizes, units, ranges, dates, text, refusals and limits."""

import os
import tracemalloc
from datetime import datetime

import numpy as np
import pytest

from ictoscope.errors import RecordingError
from ictoscope.recording.formats.opening import open_recording
from support.builders import ELECTRODES, sine, write_edf

WAVE = sine(3, 80, 4, 32)
START = datetime(2021, 3, 17, 9, 41, 7)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ward 3.edf"


@pytest.fixture
def opened(path):
    def make(signals=None, rate_hz=32, **options):
        return open_recording(write_edf(path, signals or {"Cz": WAVE}, rate_hz, **options))

    return make


def holds(recording, expected=WAVE, channel=0):
    samples = recording.read(channel, 0, recording.duration_s)
    assert samples.dtype == np.float32
    np.testing.assert_allclose(samples, expected, atol=np.abs(expected).max() / 1500)


@pytest.mark.parametrize("options", [{}, {"lists": []}, {"bdf": True}, {"bdf": True, "lists": []}])
def test_a_clean_file_opens_with_no_warning(opened, options):
    recording = opened(**options)
    holds(recording)
    assert (recording.start, recording.duration_s, recording.annotations) == (START, 4, ())
    assert not recording.warnings


def test_bdf_keeps_all_24_bits(opened):
    values = np.resize([-800_000, -3276.9, -0.1, 0, 0.1, 6553.7, 800_000], 32)
    np.testing.assert_allclose(opened({"Cz": values}, bdf=True).read(0, 0, 1), values, rtol=2e-7)


@pytest.mark.parametrize("stated", [-1, 0, 3, 5, 99_999_999, "", "many"])
def test_the_bytes_are_trusted_over_the_record_count(opened, stated):
    recording = opened(records=stated)
    holds(recording)
    assert "4 whole records" in recording.warnings[0]


@pytest.mark.parametrize("cut", [1, 2, 63])
def test_a_cut_last_record_is_left_out(path, cut):
    write_edf(path, {"Cz": WAVE}, 32, lists=[])
    os.truncate(path, path.stat().st_size - cut)
    recording = open_recording(path)
    holds(recording, WAVE[:96])
    assert "partway through a record" in recording.warnings[-1]


@pytest.mark.parametrize("stated", [0, 256, 576, 768, 1024, "", -1])
def test_a_wrong_header_size_is_ignored(opened, stated):
    recording = opened(lists=[], header_bytes=stated)
    holds(recording)
    assert "misstates its own size" in recording.warnings[0]


@pytest.mark.parametrize("padding", [1, 256, 512])
def test_a_header_that_really_is_longer_is_skipped_whole(path, padding):
    content = write_edf(path, {"Cz": WAVE}, 32, lists=[], header_bytes=512 + padding).read_bytes()
    path.write_bytes(content[:512] + b" " * padding + content[512:])
    holds(open_recording(path))


@pytest.mark.parametrize(
    ("unit", "microvolts"),
    [
        *((unit, 1) for unit in ("uV", "uv", "UV", " uV", "microV", "uVolt", "[uV]", "?V", "??V")),
        *(("µV".encode(name), 1) for name in ("latin-1", "utf-8", "cp437", "mac-roman")),
        *(("μV".encode(name), 1) for name in ("utf-8", "shift-jis", "gbk", "euc-kr")),
        *[("мкВ", 1), (b"uV\0left", 1), ("nV", 1e-3), ("mV", 1e3), ("MV", 1e3), ("V", 1e6)],
        ("Volts", 1e6),
    ],
)
def test_every_voltage_unit_becomes_microvolts(opened, unit, microvolts):
    recording = opened(fields={"unit": unit})
    assert recording.channels[0].unit == "µV"
    holds(recording, WAVE * microvolts)


@pytest.mark.parametrize("unit", ["", "%", "mmHg", "a.u.", "uV/Hz", "uV^2", "rev"])
def test_another_unit_keeps_its_own_scale_and_eeg_is_warned_of(opened, unit):
    recording = opened({"Cz": WAVE, "SpO2": WAVE}, fields={"unit": unit})
    holds(recording)
    assert not recording.channels[0].in_microvolts
    assert recording.warnings == (
        "The file gives no voltage unit for Cz, so the size in µV is unknown.",
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"physical_min": 5, "physical_max": 5},
        {"digital_min": 0, "digital_max": 0},
        {"physical_max": ""},
        {"digital_min": "nan"},
        {"physical_max": "1e99"},
    ],
)
def test_an_unusable_range_gives_counts_and_no_microvolts(opened, fields):
    recording = opened(fields=fields)
    holds(recording, WAVE * 10)
    assert recording.channels[0].unit is None
    assert "no usable range for Cz" in recording.warnings[0]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"physical_min": 3200, "physical_max": -3200}, -WAVE),
        ({"digital_min": 32000, "digital_max": -32000}, -WAVE),
        ({"physical_min": 0, "physical_max": 6400}, WAVE + 3200),
        ({"physical_min": "-1,6", "physical_max": "1,6", "unit": "mV"}, WAVE / 2),
        ({"physical_min": "-3.2E+3", "physical_max": " +3200."}, WAVE),
        ({"physical_min": "- 3200", "digital_max": "32000.00"}, WAVE),
    ],
)
def test_a_range_is_read_as_it_was_meant(opened, fields, expected):
    holds(opened(fields=fields), expected)


def test_nul_padding_and_what_is_left_behind_it_are_ignored(opened):
    fields = {"label": b"Cz\0old label", "samples": b"32\x00512"}
    recording = opened(pad=b"\0", fields=fields)
    holds(recording)
    assert (recording.channels[0].label, recording.start, recording.warnings) == ("Cz", START, ())


def test_a_record_duration_may_have_a_decimal_comma(path):
    content = write_edf(path, {"Cz": WAVE}, 32, record_s=0.5).read_bytes()
    path.write_bytes(content.replace(b"0.5     ", b"0,5     ", 1))
    assert open_recording(path).channels[0].rate_hz == 32


@pytest.mark.parametrize(
    ("date", "time"),
    [
        ("17/03/21", "09:41:07"),
        ("17-3-21", "9-41-7"),
        ("17. 3.21", " 9.41. 7"),
        ("170321", "094107"),
    ],
)
def test_dates_and_times_may_have_any_separator(opened, date, time):
    assert opened(recording="", date=date, time=time).start == START


@pytest.mark.parametrize(
    ("date", "field", "year"),
    [
        ("17.03.85", "", 1985),
        ("17.03.99", "", 1999),
        ("17.03.00", "", 2000),
        ("17.03.84", "", 2084),
        ("17.03.84", "Startdate 17-MAR-1984 X X X", 1984),
        ("17.03.yy", "Startdate 17-Mar-2090 X X X", 2090),
        ("17.03.21", "Startdate X X X X", 2021),
    ],
)
def test_a_two_digit_year_pivots_at_85_unless_the_full_one_is_given(opened, date, field, year):
    recording = opened(date=date, recording=field)
    assert (recording.start, recording.warnings) == (START.replace(year=year), ())


@pytest.mark.parametrize(
    "head",
    [
        {"date": ""},
        {"date": "00.00.00"},
        {"date": "31.02.21"},
        {"date": "1.1.9999"},
        {"date": "1.1.121"},
        {"time": ""},
        {"time": "25.00.00"},
        {"date": "01.01.85", "time": "00.00.00", "recording": "Startdate X X X X"},
    ],
)
def test_a_missing_or_impossible_start_is_unknown_with_a_warning(opened, head):
    recording = opened(**{"recording": ""} | head)
    assert recording.start is None
    assert "times count from its beginning" in recording.warnings[0]


def test_two_start_dates_that_differ_are_both_named(opened):
    (warning,) = opened(date="01.02.03").warnings
    assert "2021-03-17" in warning
    assert "2003-02-01" in warning


@pytest.mark.parametrize("record_s", [0.25, 2, 10])
def test_each_channel_keeps_its_own_rate(opened, record_s):
    rates_hz = [256, 100, 4]
    signals = {name: sine(1, 80, 20, hz) for name, hz in zip("XYZ", rates_hz, strict=True)}
    recording = opened(signals, rates_hz, record_s=record_s)
    assert [channel.rate_hz for channel in recording.channels] == rates_hz
    for channel, values in enumerate(signals.values()):
        holds(recording, values, channel)


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_names_and_labels_may_be_in_either_encoding(opened, encoding):
    recording = opened(patient="Müller José".encode(encoding))
    assert recording.patient == "Müller José"
    assert opened(fields={"label": "Côté".encode(encoding)}).channels[0].label == "Côté"


def test_a_label_that_is_cut_inside_a_letter_keeps_the_others(opened):
    assert opened(fields={"label": "左前頭極電極"}).channels[0].label == "左前頭極電"


@pytest.mark.parametrize(
    "name", ["A.EDF", "a.Edf", "a.rec", "脳波 ЭЭГ/é ß.edf", "no suffix", "a.eeg"]
)
def test_any_name_opens_and_nothing_is_written(tmp_path, name):
    path = write_edf(tmp_path / name, {"Cz": WAVE}, 32)
    path.chmod(0o444)
    path.parent.chmod(0o555)
    holds(open_recording(str(path)))
    path.parent.chmod(0o755)
    assert list(path.parent.iterdir()) == [path]


def refusal(path):
    with pytest.raises(RecordingError) as caught:
        open_recording(path)
    message = str(caught.value)
    assert message.startswith(path.name)
    assert message.endswith(".")
    assert ". " not in message
    return message


@pytest.mark.parametrize(
    ("length", "cause"),
    [(0, "is empty"), (8, "inside its header"), (300, "inside its header"), (770, "not one whole")],
)
def test_a_file_cut_short_is_refused_in_one_sentence(path, length, cause):
    os.truncate(write_edf(path, {"Cz": WAVE}, 32), length)
    assert cause in refusal(path)


@pytest.mark.parametrize("content", [b"%PDF-1.7" * 99, b"onset,duration\n", bytes(4096), b"PK\3\4"])
def test_another_kind_of_file_is_refused(path, content):
    path.write_bytes(content)
    assert "not an EDF" in refusal(path)


def test_a_missing_file_and_a_folder_are_told_apart(path):
    assert "not found" in refusal(path)
    path.mkdir()
    assert "is a folder" in refusal(path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"count": 0}, "number of signals"),
        ({"count": "two"}, "number of signals"),
        ({"count": 9999}, "limit is 1,024"),
        ({"fields": {"samples": -4}}, "number of samples"),
        ({"fields": {"samples": 0}, "lists": []}, "no samples"),
    ],
)
def test_a_damaged_header_is_refused_with_its_cause(path, options, cause):
    assert cause in refusal(write_edf(path, {"Cz": WAVE}, 32, **options))


def test_1024_signals_open_and_1025_do_not(path):
    signals = [(f"E{number}", np.zeros(1)) for number in range(1025)]
    assert len(open_recording(write_edf(path, signals[:1024], 1)).channels) == 1024
    assert "limit is 1,024" in refusal(write_edf(path, signals, 1))


def test_50_khz_opens_and_more_does_not(path, opened):
    assert opened({"Cz": np.zeros(50_000)}, 50_000).channels[0].rate_hz == 50_000
    assert "limit is 50,000 Hz" in refusal(write_edf(path, {"Cz": np.zeros(50_001)}, 50_001))


def test_31_days_open_and_more_do_not_with_gaps_counted(path, opened):
    last_s = 31 * 86_400 - 1
    assert opened(stamps=[0, 1, 2, last_s]).duration_s == 31 * 86_400
    assert "31 days" in refusal(write_edf(path, {"Cz": WAVE}, 32, stamps=[0, 1, 2, last_s + 1]))


@pytest.mark.parametrize("record_s", [1, 86_400])
def test_a_page_of_a_day_takes_no_more_memory_than_a_page(path, record_s):
    signals = dict.fromkeys(ELECTRODES[:4], np.zeros(1))
    fields = {"samples": 256 * record_s}
    write_edf(path, signals, 1 / record_s, record_s=record_s, lists=[], fields=fields)
    os.truncate(path, 256 * 5 + 86_400 * 256 * 4 * 2)
    tracemalloc.start()
    samples = open_recording(path).read(3, 80_000, 80_010)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert samples.tolist() == [0] * 2560
    assert peak < 1_000_000
