"""Reports, summaries and clips on the command line, read back from their files."""

import base64
import csv
import html
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from ictoscope.exchange.spreadsheet_safety import unguarded
from ictoscope.recording.formats.opening import open_recording
from ictoscope.review.annotation import ClinicalSigns, Status
from support.builders import eeg, sine, write_edf
from support.report_builders import PATIENT, pdf_drawing, pdf_pages, review, seizure

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def written(cli, tmp_path):
    def run(*arguments, name="report.pdf"):
        status, _, messages = cli(*arguments, "--out", tmp_path / name)
        assert status == 0, messages
        return tmp_path / name

    return run


def quiet(path, seconds, **options):
    """One channel in which no detector finds anything."""
    return write_edf(path, eeg(seconds, electrodes=["Cz"], rate_hz=64), 64, **options)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_seizure_that_one_rater_marked_twice_counts_once(tmp_path, written):
    marks = [seizure(20, 15), seizure(60, 30), seizure(70, 30), seizure(100, 12)]
    first = pdf_pages(written("report", review(quiet(tmp_path / "a.edf", 200), marks)))[0]
    assert "Confirmed seizures 3 " in first


def test_counts_times_and_burden_hold_across_midnight_and_a_pause(tmp_path, written):
    # From 23:55:00: 200 s, a pause of 10 min, and 400 s.
    stamps = [*range(200), *range(800, 1200)]
    path = quiet(tmp_path / "a.edf", 600, stamps=stamps, time="23.55.00", patient=PATIENT)
    marks = [
        seizure(60, 30),
        seizure(70, 30, rater="CD"),  # the same seizure: 40 s in all
        seizure(905, 8, clinical_signs=ClinicalSigns.NO),
        seizure(1000, 6, clinical_signs=ClinicalSigns.YES),
        seizure(1100, 50, status=Status.REJECTED),
        *(seizure(t, d, status=Status.CANDIDATE) for t, d in ((65, 20), (1100, 50), (150, 20))),
    ]
    pages = pdf_pages(written("report", review(path, marks)))
    first, everything = pages[0], " ".join(pages)
    assert first.startswith("EEG report Review incomplete: 1 of 3 candidates has not been reviewed")
    assert "Confirmed seizures 3 " in first
    assert "Time in seizure 54 s 9 % of recorded time" in first
    assert "Peak hourly burden 1.5 %" in first
    assert "17 Mar 2021, 23:56:00; 18 Mar 2021, 00:10:05; 18 Mar 2021, 00:11:40" in first
    assert "How long 6 s to 40 s (median 8 s)" in first
    assert everything.count("No clinical signs") == everything.count("Brief (under 10 s)") == 2
    assert "1 confirmed, 1 rejected, 1 not yet reviewed" in everything
    assert "Pauses 17 Mar 2021, 23:58:20 for 10 min" in everything
    assert "Reviewed by AB and CD" in everything
    assert "not a medical device" in everything
    assert pages[-3].startswith("Seizure 2: 18 Mar 2021, 00:10:05, 8 s")
    assert "00:10:06" in pages[-3]
    for number, page in enumerate(pages, start=1):
        assert "Marguerite Okonkwo (MRN4711)" in page
        assert f"Page {number} of {len(pages)}" in page


@pytest.mark.parametrize(
    ("seizures", "says", "flagged"),
    [
        ([(10, 600)], "continuous for 10 min from 09:41:17", True),
        ([(10, 599.9)], "Time in seizure < 10 min", False),
        ([(0, 360), (400, 360)], "20 % of the 60 min from 09:41:07", True),
        ([(0, 360), (400, 359.9)], "Peak hourly burden < 20 %", False),
    ],
)
def test_status_epilepticus_is_flagged_from_its_edges_on(
    tmp_path, written, seizures, says, flagged
):
    marks = [*(seizure(*each) for each in seizures), seizure(0, 800, status=Status.CANDIDATE)]
    path = review(quiet(tmp_path / "a.edf", 800), marks)
    first = pdf_pages(written("report", path, "--pages", "none"))[0]
    assert says in first
    assert ("status epilepticus are met" in first) is flagged


def test_an_unknown_recording_has_only_unreviewed_candidates_and_needs_no_display(tmp_path):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    subprocess.run(
        [sys.executable, "-c", "from ictoscope_app.cli.main import main; main()", "demo"],
        env={name: value for name, value in os.environ.items() if name not in hidden},
        cwd=tmp_path,
        check=True,
    )
    pages = pdf_pages(tmp_path / "ictoscope-demo" / "synthetic_demo_report.pdf")
    assert re.match(r"EEG report Review incomplete: (\d+) of \1 candidates have not", pages[0])
    assert "Confirmed seizures none yet" in pages[0]
    assert "synthetic" in pages[0]
    assert not re.search(r"\b(no|0) seizure", " ".join(pages), re.IGNORECASE)
    assert all("Review incomplete" in page for page in pages)


def test_a_recording_that_cannot_be_analysed_never_reads_as_seizure_free(tmp_path, written):
    path = write_edf(tmp_path / "a.edf", {"ECG": sine(1, 500, 30)})
    first = pdf_pages(written("report", path))[0]
    assert "could not analyse" in first
    assert "No seizure" not in first


@pytest.mark.parametrize(("paper", "size_mm"), [("A4", [297, 210]), ("Letter", [279.4, 215.9])])
def test_100_microvolts_and_a_second_have_their_stated_size(tmp_path, written, paper, size_mm):
    path = write_edf(tmp_path / "a.edf", {"Cz": sine(8, 50, 40)})
    pdf = written(
        "report", review(path, [seizure(20, 15)]), "--paper", paper, "--pages", "seizures"
    )
    assert "7 µV/mm · 30 mm/s" in pdf_pages(pdf)[-1]
    size, paths, images = pdf_drawing(pdf, len(pdf_pages(pdf)) - 1)
    assert size == pytest.approx(size_mm, abs=0.2)
    assert images == 0
    xs, ys = np.transpose(max(paths, key=len))
    # The 1 Hz filter takes 0.6 % off 8 Hz.
    assert np.ptp(ys) == pytest.approx(100 / 7 * 0.994, rel=0.003)
    assert xs[256 * 7] - xs[0] == pytest.approx(7 * 30, abs=0.02)
    assert ys[8] < ys[0]  # positive is down
    assert 8 < xs.min() < xs.max() < size[0] - 8
    strokes = [np.ptp(path, axis=0).tolist() for path in paths if len(path) == 2]
    assert pytest.approx([30, 0], abs=0.01) in strokes
    assert pytest.approx([0, 100 / 7], abs=0.01) in strokes


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.addresses = "", set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    "words",
    [
        "Zoë Иванова Ελένη",
        "שרה",
        "محمد",
        "山田太郎",
        '<img src="x"><b>a</b> &amp; {{ 7*7 }}',
        '=SUM(A1:A2);"b",@c',
    ],
)
def test_names_and_notes_stay_the_same_text(tmp_path, written, words):
    from ictoscope_app.report.lettering import unprintable

    marks = [seizure(10, 12, note=words), seizure(12, None, kind="note", note=words)]
    path = review(quiet(tmp_path / "a.edf", 30), marks, patient=words, impression=words)
    (row,) = rows_of(written("report", path, name="events.csv"))
    assert unguarded(row["patient"]) == unguarded(row["note"]) == words
    assert not row["note"].startswith("=")

    page = Page(written("report", path, name="report.html"))
    assert page.text.count(words) == 6  # the patient thrice, the impression, two notes
    assert "script" not in page.tags
    assert not re.search(r"url\(|@import", page.text)
    for address in page.addresses:
        kind, content = address.split(",")
        assert kind == "data:image/svg+xml;base64"
        drawing = ElementTree.fromstring(base64.b64decode(content))
        links = [v for node in drawing.iter() for k, v in node.attrib.items() if k.endswith("href")]
        assert all(link.startswith("data:") for link in links)
    assert words[:8] in "".join(text.text for text in drawing.iterfind(".//{*}text"))

    if unprintable(words):
        pytest.skip("this computer has no font for this script")
    assert pdf_pages(written("report", path))[0].count(words) >= 4  # the fifth may be wrapped


def test_a_pause_on_an_html_page_hides_no_trace(tmp_path, written):
    path = quiet(tmp_path / "a.edf", 40, stamps=[*range(20), *range(22, 42)])
    page = Page(written("report", review(path, [seizure(18, 12)]), name="r.html"))
    drawing = ElementTree.fromstring(base64.b64decode(page.addresses[-1].split(",")[1]))
    clips = {f"url(#{c.get('id')})": c[0].get("d") for c in drawing.iterfind(".//{*}clipPath")}
    widths = [
        np.ptp([float(x) for x in re.findall(r"[ML]([-\d.]+),", clips[group.get("clip-path")])])
        for group in drawing.iterfind(".//{*}g[@clip-path]")
        if any(len(each.get("d")) > 500 for each in group.iterfind(".//{*}path"))
    ]
    assert len(widths) >= 1
    assert min(widths) > 0.9 * float(drawing.get("viewBox").split()[2])


def test_a_letter_with_no_font_is_told_of(tmp_path, cli):
    path = review(quiet(tmp_path / "a.edf", 30))
    from ictoscope_app.report.lettering import unprintable

    rare = next(c for c in map(chr, (0x12000, 0x17000, 0x18800, 0x1B170)) if unprintable(c))
    _, _, messages = cli("report", path, "--impression", f"a{rare}b", "--out", tmp_path / "r.pdf")
    assert f"no font for {rare}" in messages
    assert "a\ufffdb" in pdf_pages(tmp_path / "r.pdf")[0]


def test_a_long_impression_runs_on_over_pages_and_loses_no_word(tmp_path, written):
    words = [f"word{number}" for number in range(1500)]
    path = review(quiet(tmp_path / "a.edf", 30), impression=" ".join(words))
    assert re.findall(r"word\d+", " ".join(pdf_pages(written("report", path)))) == words


def test_an_anonymised_report_names_nobody_and_no_date(tmp_path, written):
    path = quiet(tmp_path / "okonkwo.edf", 60, patient=PATIENT, notes=[(19, 0, "Bertha visits")])
    marks = [seizure(20, 15, note="Okonkwo stares")]
    review(path, marks, patient="Maggie", history="Maggie, born 2 Aug 1951, MRN4711")
    pdf, page, table = (
        written("report", path, "--anonymize", name=f"r.{kind}") for kind in ("pdf", "html", "csv")
    )
    figures = [base64.b64decode(each.split(",")[1]).decode() for each in Page(page).addresses]
    drawn = " ".join(re.findall(r">([^<]+)</text>", " ".join(figures)))
    for text in (" ".join(pdf_pages(pdf)), Page(page).text + drawn, table.read_text("utf-8")):
        assert not re.search("(?i)okonkwo|marguerite|maggie|bertha|4711|1951|2021", text)
        assert "[removed] stares" in html.unescape(text)
        assert "09:41:27" in text


def test_a_report_shows_the_free_text_that_goes_out_and_says_that_it_must_be_read(tmp_path, cli):
    path = quiet(tmp_path / "a.edf", 60, patient="0123456 F 02-MAY-1951 Jose_Muller")
    history = "José Müller, born May 2nd, 1951, takes 2.5-10 mg"
    review(path, [seizure(20, 15, note="Pepe (123456) stares")], history=history)
    texts = [
        "History: [removed], born [removed], takes 2.5-10 mg",
        "Seizure 1: Pepe ([removed]) stares",
    ]
    out = tmp_path / "mueller.pdf"
    status, output, messages = cli("report", path, "--anonymize", "--preview", "--out", out)
    assert (status, output.splitlines(), out.exists()) == (0, texts, False)
    assert "never be complete" in messages
    _, _, messages = cli("report", path, "--anonymize", "--out", out)
    for words in (*texts, "never be complete", "“mueller” seems to hold a name"):
        assert words in messages
    assert "[removed], born [removed], takes 2.5-10 mg" in " ".join(pdf_pages(out))
    assert cli("report", path, "--preview", "--out", tmp_path / "r.pdf")[0] == 2


@pytest.mark.parametrize("command", ["report", "summarize"])
def test_a_patient_who_kept_their_own_diary_is_not_named_as_its_rater(command, tmp_path, cli):
    path = quiet(tmp_path / "a.edf", 60, patient="7 F X Jose_Muller")
    review(path, [seizure(20, 15, rater="José Müller"), seizure(45, 11, rater="Dr Lee")])
    cli(command, path, "--anonymize", "--rater", "Muller", "--out", tmp_path / "out.pdf")
    text = " ".join(pdf_pages(tmp_path / "out.pdf"))
    assert "Dr Lee" in text
    assert "ller" not in text.replace("smaller", "")


def test_a_summary_hides_in_each_recording_what_any_of_them_knows(tmp_path, cli):
    named = review(quiet(tmp_path / "a.edf", 30, patient="7 F X Jose_Muller"), patient="P")
    blank = quiet(tmp_path / "b.edf", 40, patient="X X X X", time="12.00.00")
    review(blank, [seizure(5, 12, note="Müller stares, see a.edf")], patient="P")
    out = tmp_path / "s.csv"
    _, _, messages = cli("summarize", named, blank, "--anonymize", "--out", out)
    assert [row["note"] for row in rows_of(out)] == ["[removed] stares, see [removed]"]
    assert "Seizure 1 of recording 2: [removed] stares" in messages


def test_an_export_shows_the_text_of_its_own_range(tmp_path, cli):
    notes = [(5, 0, "Okonkwo calls Bertha"), (50, 0, "later")]
    path, out = quiet(tmp_path / "a.edf", 60, patient=PATIENT, notes=notes), tmp_path / "b.edf"
    command = ("export", path, "--end", 20, "--anonymize", "--keep-text", "--out", out)
    _, output, _ = cli(*command, "--preview")
    assert (output.splitlines(), out.exists()) == (
        ["Channels: Cz", "[removed] calls Bertha"],
        False,
    )
    _, _, messages = cli(*command)
    assert [m.text for m in open_recording(out).annotations] == ["[removed] calls Bertha"]
    assert "never be complete" in messages
    assert "[removed] calls Bertha" in messages


def test_a_summary_counts_by_day_and_hour_even_if_a_file_has_gone(tmp_path, written):
    night = quiet(tmp_path / "night.edf", 600, time="23.55.00")
    review(night, [seizure(100, 20), seizure(400, 45), seizure(500, 8)], patient="Berg")
    later = quiet(tmp_path / "later.edf", 300, date="20.03.21", recording="Startdate 20-MAR-2021")
    review(later, [seizure(10, 130)], patient="Berg").unlink()

    text = " ".join(pdf_pages(written("summarize", "--patient", "berg")))
    assert "Confirmed seizures 4 " in text
    assert (
        "17 Mar 2021 5 min 1 20 s 18 Mar 2021 5 min 2 53 s 20 Mar 2021 5 min 1 2 min 10 s" in text
    )
    assert "8 s to 2 min 10 s" in text
    assert "Not analysed: recording 2" in text
    rows = rows_of(written("summarize", "--patient", "Berg", name="events.csv"))
    assert [(row["date"], row["time"], row["duration_s"], row["brief"]) for row in rows] == [
        ("2021-03-17", "23:56:40", "20.0", "no"),
        ("2021-03-18", "00:01:40", "45.0", "no"),
        ("2021-03-18", "00:03:20", "8.0", "yes"),
        ("2021-03-20", "09:41:17", "130.0", "no"),
    ]


def test_seizures_and_recorded_time_fall_in_their_hours_of_the_day(tmp_path):
    from ictoscope.detectors.model import load_model
    from ictoscope.reporting.patient_summary import summarise
    from ictoscope.review.workspace import Workspace

    stamps = [*range(100), *range(7500, 7600)]  # 23:59:00 to 00:00:40, and from 02:04:00
    path = quiet(tmp_path / "a.edf", 200, stamps=stamps, time="23.59.00")
    review(path, [seizure(50, 20), seizure(7510, 20), seizure(7550, 20)])
    with Workspace() as workspace:
        hours = summarise("", [open_recording(path)], workspace, load_model()).by_hour
    found = {n: (each.recorded_s, each.seizures) for n, each in enumerate(hours) if each.recorded_s}
    assert found == {23: (60, 1), 0: (40, 0), 2: (100, 2)}


def test_a_summary_never_mixes_patients(tmp_path, cli):
    for name, seconds in (("Berg", 20), ("Dahl", 30)):
        review(quiet(tmp_path / f"{name}.edf", seconds, patient=name), patient=name)
    status, _, messages = cli("summarize", tmp_path, "--out", tmp_path / "s.pdf")
    assert status == 1
    assert "more than one patient" in messages


@pytest.mark.parametrize(("command", "name"), [("report", "r.pdf"), ("export", "clip.edf")])
def test_nothing_is_replaced_unasked_and_a_bad_place_is_named(tmp_path, cli, command, name):
    path, out = quiet(tmp_path / "a.edf", 20), tmp_path / name
    out.write_text("mine")
    status, _, messages = cli(command, path, "--out", out)
    assert (status, out.read_text()) == (1, "mine")
    assert "--overwrite" in messages
    status, _, messages = cli(command, path, "--out", out / name)
    assert status == 1
    assert "cannot be written" in messages
    assert cli(command, path, "--out", out, "--overwrite")[0] == 0
    assert out.stat().st_size > 1000
    assert cli(command, path, "--out", tmp_path / "wrong.docx")[0] == 2


def test_export_writes_a_range_or_each_seizure_but_never_over_its_source(tmp_path, cli, written):
    path = review(quiet(tmp_path / "a.edf", 200), [seizure(10, 20), seizure(100, 15)])
    clip = open_recording(written("export", path, "--start", 90, "--end", 120, name="clip.edf"))
    assert (f"{clip.start:%T}", clip.duration_s) == ("09:42:37", 30)
    assert [(m.onset_s, m.duration_s, m.text) for m in clip.annotations] == [(10, 15, "seizure")]
    folder = written("export", path, "--seizures", "--margin", 20, name="clips")
    lengths_s = {each.name: open_recording(each).duration_s for each in folder.iterdir()}
    assert lengths_s == {"a_seizure_01.edf": 50, "a_seizure_02.edf": 55}
    status, _, messages = cli("export", path, "--out", path, "--overwrite")
    assert status == 1
    assert "never replaced" in messages
