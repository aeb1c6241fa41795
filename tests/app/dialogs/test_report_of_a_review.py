"""The report holds the reader's work, and says no more than that work shows."""

import html
import re

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from ictoscope.review.annotation import Status
from ictoscope_app.dialogs.export.report import ReportDialog
from support.builders import eeg, write_edf
from support.driver import LEFT
from support.report_builders import PATIENT, review, seizure
from support.review import tick


def quiet(path, seconds, marks=()):
    signals = eeg(seconds, electrodes=["Cz"], rate_hz=64)
    return review(write_edf(path, signals, 64, patient=PATIENT), marks)


def opened(app):
    app.press("Ctrl+Shift+R")
    dialog = app.dialog(ReportDialog)
    app.wait(lambda: dialog.place.text().startswith("Page") or dialog.problem.text())
    return dialog


@pytest.fixture
def saved(app, tmp_path):
    """The words of the report that the dialog saves; by default, with no pages of EEG."""

    def run(dialog=None):
        if not dialog:
            dialog = opened(app)
            app.click(dialog.tabs.tabBar(), dialog.tabs.tabBar().tabRect(1).center())
            app.click(dialog.no_pages)
        (path := tmp_path / "r.html").unlink(missing_ok=True)
        app.click(dialog.go)
        app.dialog(QFileDialog)
        app.give_file(path)
        app.settle()
        body = path.read_text(encoding="utf-8").partition("<body>")[2]
        return " ".join(html.unescape(re.sub("<[^>]+>", " ", body)).split())

    return run


def test_marks_texts_and_a_seizures_course_are_in_the_report(app, tmp_path, saved):
    marks = [
        seizure(20, 30, seizure_type="Okonkwo type", side="left", region="by the scar"),
        seizure(55, 2, kind="Okonkwo wave", note="as Bertha saw"),
    ]
    app.bench.preferences.change(rater="AB", page_s=10)
    app.open(quiet(tmp_path / "a.edf", 60, marks))
    app.hover(3.5)
    app.press("P")
    app.hover(6.5)
    app.press("A")
    app.type("eyes closed")
    app.press("Esc")
    dialog = opened(app)
    app.press(*["Shift+Backtab"] * 4)
    for words in ("Age 70", "Alpha of 9 Hz", "N2 reached", "Few spikes", "Abnormal", "Focal"):
        app.type(words)
        app.press("Tab")
    app.click(dialog.tabs.tabBar(), dialog.tabs.tabBar().tabRect(1).center())
    tick(app, dialog.evolution)
    tick(app, dialog.anonymous)
    outgoing = [
        "History: Age 70", "Background: Alpha of 9 Hz", "Sleep: N2 reached",
        "Interictal findings: Few spikes", "Impression: Abnormal", "Clinical correlation: Focal",
        "Type of seizure: [removed] type", "Region: by the scar", "Kind of mark: [removed] wave",
        "Mark at 00:00:06: eyes closed", "Mark at 00:00:55: as Bertha saw",
    ]  # fmt: skip
    app.wait(lambda: dialog.outgoing.box.toPlainText().splitlines() == outgoing)
    text = saved(dialog)

    assert "Okonkwo" not in text
    for line in outgoing[:6]:
        assert line.replace(":", "") in text
    assert "Other marks spike (1), note (1) and [removed] wave (1)" in text
    assert re.search("09:41:10 Spike .* AB 09:41:13 Note .* eyes closed AB 09:42:02 ", text)
    assert "Type (reader) [removed] type Where (reader) left by the scar" in text
    assert "Where (computed)" not in text
    stages = re.findall(r"Seizure 1: 09:41:27, 30 s · (\w+)", text)
    assert stages == ["onset", "evolution", "end"]
    workspace, key = app.bench.session.filed()
    assert workspace.texts(key)["sleep"] == "N2 reached"


def test_the_slider_at_fewer_hides_no_unreviewed_candidate(app, tmp_path, saved):
    plain, ictal = (eeg(120, seizures, rate_hz=128) for seizures in ([], [(70, 100)]))
    weak = {name: 0.91 * plain[name] + 0.09 * ictal[name] for name in plain}
    app.open(write_edf(tmp_path / "a.edf", weak, 128))
    assert len(app.bench.queue.order) == 1
    slider = app.reader.panel.queue.slider
    QTest.mousePress(slider, LEFT)
    QTest.mouseMove(slider, fewer := QPoint(0, slider.height() // 2))
    QTest.mouseRelease(slider, LEFT, pos=fewer)
    assert slider.value() == slider.minimum()
    app.wait(lambda: not app.bench.queue.order)
    text = saved()
    assert "Not yet reviewed 1 of 1 candidate" in text
    assert "The threshold in use, 0.98, hides 1 of them" in text


def test_eight_tonic_clonic_minutes_are_status(app, tmp_path, saved):
    app.bench.preferences.change(rater="AB")
    app.open(quiet(tmp_path / "a.edf", 500, [seizure(2, 480, clinical_signs="yes")]))
    assert "Status epilepticus cannot be ruled out A seizure lasted 8 min" in saved()
    app.press("M", "W")
    app.reader.panel.form.type.setFocus()
    app.type("generalized tonic-clonic")
    app.press("Tab", "Esc")
    text = saved()
    assert "convulsive status epilepticus are met" in text
    assert "A tonic-clonic seizure lasted 8 min from 09:41:09" in text
    assert not re.search("(?i)not met|ruled out", text)


def test_81_brief_runs_are_listed_and_are_no_status(app, tmp_path, saved):
    runs = [seizure(10 * n, 9, clinical_signs="no") for n in range(81)]
    app.open(quiet(tmp_path / "a.edf", 810, runs))
    text = saved()
    assert "are met" not in text
    assert "reaches 20 % only with 81 brief seizures, which do not count" in text
    assert "may still be diagnosed on clinical grounds" in text
    assert text.count("Brief (under 10 s)") == 81


def test_only_a_finished_recording_is_free_of_seizures(app, tmp_path, saved):
    def exported():
        app.menu("File", "Export annotations")
        app.give_file(out := tmp_path / f"{len(list(tmp_path.iterdir()))}.tsv")
        app.settle()
        return out.read_text()

    app.bench.preferences.change(rater="AB", page_s=30)
    app.open(quiet(tmp_path / "a.edf", 20, [seizure(2, 12, status=Status.REJECTED)]))
    text = saved()
    assert "not known to be free of seizures" in text
    assert "No seizure" not in text
    assert "bckg" not in exported()
    app.press("Ctrl+Shift+F")
    text = saved()
    assert re.search(r"Read to the end by AB \(.* Confirmed seizures 0 .* No seizure was", text)
    assert "Review incomplete" not in text
    assert "bckg" in exported()


def test_a_seizure_under_a_kind_of_its_own_is_pointed_out(app, tmp_path, saved):
    path = quiet(tmp_path / "a.edf", 20, [seizure(2, 12, kind="focal seizure")])
    app.open(review(path, finished=["AB"]))
    text = saved()
    assert "1 mark names a seizure, but is not counted as one Filed as “focal seizure”" in text
    assert "Confirmed seizures none yet" in text
    assert "No seizure" not in text
