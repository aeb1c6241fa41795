"""Reports, clips and pictures from the window."""

from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtPrintSupport import QPrinterInfo
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel

from ictoscope.recording.formats.opening import open_recording
from ictoscope_app.dialogs.base import Question
from ictoscope_app.dialogs.export.clips import ClipsDialog
from ictoscope_app.dialogs.export.report import ReportDialog
from ictoscope_app.dialogs.export.summary import SummaryDialog
from ictoscope_app.dialogs.printing import NoPrinterDialog, PrintDialog
from ictoscope_app.report.letterhead import Letterhead
from support.builders import eeg, write_edf
from support.report_builders import PATIENT, pdf_drawing, pdf_pages, review, seizure
from support.review import tick


@pytest.fixture
def reviewed(app, tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(90, rate_hz=128), 128, patient=PATIENT)
    review(path, [seizure(3, 12), seizure(60, 15, note="only AB saw this")], patient="Maggie")
    return app.open(path)


def previewed(app, kind=ReportDialog):
    dialog = app.dialog(kind)
    app.wait(lambda: dialog.place.text().startswith("Page") or dialog.problem.text())
    assert not dialog.problem.text()
    return dialog


def save(app, dialog, path):
    app.click(dialog.go)
    app.dialog(QFileDialog)
    app.give_file(path)
    app.settle()


@pytest.fixture
def printer(tmp_path, monkeypatch):
    """It prints into printed.pdf. The system's own dialog cannot be worked by a test."""

    def choose(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        QDialog.accept(dialog)

    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: ["Ward 4"])
    monkeypatch.setattr(PrintDialog, "open", choose)


def test_with_no_printer_a_pdf_is_offered(reviewed, tmp_path, monkeypatch):
    def take_the_offer(name):
        assert "No printer" in reviewed.dialog(NoPrinterDialog).column.itemAt(0).widget().text()
        reviewed.press("Return")
        reviewed.dialog(QFileDialog)
        reviewed.give_file(tmp_path / name)
        reviewed.settle()
        return pdf_pages(tmp_path / f"{name}.pdf")[0]

    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", list)
    reviewed.press("Ctrl+P")
    assert "Fp1-F7" in take_the_offer("page")
    reviewed.press("Ctrl+Shift+R")
    reviewed.click(previewed(reviewed).print_button)
    assert "Confirmed seizures 2" in take_the_offer("report")


def test_the_report_has_what_was_typed_and_chosen_and_that_is_kept(reviewed, tmp_path):
    app, logo = reviewed, QImage(2000, 500, QImage.Format.Format_RGB32)
    logo.fill("navy")
    logo.save(str(tmp_path / "logo.png"))
    app.press("Ctrl+Shift+R")
    dialog = previewed(app)
    assert not dialog.picture.pixmap().isNull()
    app.type("Two focal seizures.")
    dialog.institution.setFocus()
    app.type("St Elsewhere")
    app.click(dialog.tabs.tabBar(), dialog.tabs.tabBar().tabRect(1).center())
    dialog.events.setFocus()
    dialog.events.setCurrentRow(0)
    app.press("Space")
    app.choose(dialog.paper, "Letter")
    app.click(dialog.logo)
    app.give_file(tmp_path / "logo.png")
    save(app, dialog, tmp_path / "r.pdf")

    assert app.message == "r.pdf was saved."
    pages = pdf_pages(tmp_path / "r.pdf")
    assert "St Elsewhere" in pages[0]
    assert "Impression Two focal seizures." in pages[0]
    assert [page[:9] for page in pages if page.startswith("Seizure ")] == ["Seizure 2"]
    assert pdf_drawing(tmp_path / "r.pdf", 0)[0] == pytest.approx([215.9, 279.4], abs=0.2)
    assert QImage.fromData(Letterhead.remembered().logo).width() == 900
    app.press("Ctrl+Shift+R")
    dialog = previewed(app)
    assert dialog.editors["impression"].toPlainText() == "Two focal seizures."
    assert dialog.institution.text() == "St Elsewhere"


def test_text_typed_just_before_the_file_closes_is_kept(reviewed):
    workspace, key = reviewed.bench.session.filed()
    reviewed.press("Ctrl+Shift+R")
    reviewed.dialog(ReportDialog)
    reviewed.type("Normal.")
    reviewed.bench.session.close()
    assert workspace.texts(key) == {"impression": "Normal."}


def test_a_failed_save_says_why_and_keeps_the_dialog(reviewed, printer, tmp_path):
    reviewed.press("Ctrl+Shift+R")
    dialog = previewed(reviewed)
    save(reviewed, dialog, tmp_path / "r.docx")
    assert "must end in .pdf or .html" in dialog.problem.text()
    reviewed.click(dialog.print_button)
    reviewed.settle()
    assert "Confirmed seizures 2" in pdf_pages(tmp_path / "printed.pdf")[0]


def test_blind_mode_asks_before_a_report_and_keeps_others_marks_out_of_clips(reviewed, tmp_path):
    app = reviewed
    app.bench.preferences.change(rater="CD", blind=True)
    app.press("Ctrl+Shift+R")
    app.dialog(Question)
    app.press("Return")
    assert not app.window.findChildren(ReportDialog)
    app.press("Ctrl+Shift+E")
    dialog = app.dialog(ClipsDialog)
    tick(app, dialog.whole)
    save(app, dialog, tmp_path / "copy.edf")
    assert open_recording(tmp_path / "copy.edf").annotations == ()


def test_the_summary_is_of_the_open_recordings_patient(reviewed, tmp_path):
    reviewed.menu("File", "Patient’s summary")
    save(reviewed, previewed(reviewed, SummaryDialog), tmp_path / "s.html")
    page = (tmp_path / "s.html").read_text(encoding="utf-8")
    assert "Maggie" in page
    assert "Confirmed seizures <b>2</b>" in page


def test_clips_of_the_seizures_are_anonymised_and_replace_nothing_unasked(reviewed, tmp_path):
    app, folder = reviewed, tmp_path / "clips"
    folder.mkdir()
    (folder / "eeg_seizure_02.edf").write_text("mine")
    app.press("Ctrl+Shift+E")
    dialog = app.dialog(ClipsDialog)
    tick(app, dialog.seizures)
    tick(app, dialog.anonymous)
    save(app, dialog, folder)
    question = app.dialog(Question)
    assert (folder / "eeg_seizure_02.edf").read_text() == "mine"
    app.click(question.go)
    app.settle()
    clip = open_recording(folder / "eeg_seizure_02.edf")
    assert (clip.patient, clip.duration_s) == ("X X X X", 60)
    assert [(m.onset_s, m.text) for m in clip.annotations] == [(30, "seizure")]


def test_an_anonymised_report_shows_its_free_text_as_it_is_typed(reviewed):
    app = reviewed
    app.press("Ctrl+Shift+R")
    dialog = previewed(app)
    assert not dialog.outgoing.isVisible()
    tick(app, dialog.anonymous)
    dialog.editors["impression"].setFocus()
    app.type("Mrs OKONKWO came with Bertha")
    wanted = "Impression: Mrs [removed] came with Bertha\nSeizure 2: only AB saw this"
    app.wait(lambda: dialog.outgoing.box.toPlainText() == wanted)
    shown = [each.text() for each in dialog.findChildren(QLabel) if each.isVisible()]
    assert "never be complete" in " ".join(shown)


def test_an_anonymised_export_shows_the_text_of_what_is_chosen(reviewed, tmp_path):
    app = reviewed

    def shown():
        app.settle()
        return dialog.outgoing.box.toPlainText().splitlines()[1:]

    app.press("Ctrl+Shift+E")
    dialog = app.dialog(ClipsDialog)
    for box in (dialog.anonymous, dialog.keep_text):
        tick(app, box)
    assert shown() == ["seizure"]
    tick(app, dialog.bids)
    assert shown() == ["seizure", "seizure: only AB saw this"]
    tick(app, dialog.szcore)
    (root := tmp_path / "bids").mkdir()
    save(app, dialog, root)
    assert [path.name[-10:] for path in root.glob("sub-*/**/*.tsv")] == ["events.tsv"]


def test_the_page_goes_to_files_the_clipboard_and_a_printer(reviewed, printer, tmp_path):
    app, page_s = reviewed, reviewed.page.span.duration_s
    for name in ("p.png", "p.svg", "p.pdf"):
        app.menu("File", "Save this page")
        app.give_file(tmp_path / name)
        app.settle()
    picture = QImage(str(tmp_path / "p.png"))
    width_mm = picture.width() / picture.dotsPerMeterX() * 1000
    assert 30 * page_s < width_mm < 30 * page_s + 25
    drawing = ElementTree.parse(tmp_path / "p.svg").getroot()
    assert float(drawing.get("width").removesuffix("mm")) == pytest.approx(width_mm, abs=0.2)
    assert "Fp1-F7" in "".join(drawing.itertext())
    assert "Maggie" not in "".join(drawing.itertext())

    app.press("Ctrl+Shift+C")
    app.settle()
    assert QGuiApplication.clipboard().image().width() == picture.width()
    QGuiApplication.clipboard().clear()
    app.press("Ctrl+P")
    app.settle()
    for name in ("p.pdf", "printed.pdf"):
        (text,) = pdf_pages(tmp_path / name)
        assert "Maggie" in text
        mm_per_s = float(text.partition(" mm/s")[0].split()[-1])
        trace = max(pdf_drawing(tmp_path / name, 0)[1], key=len)
        assert trace[128][0] - trace[0][0] == pytest.approx(mm_per_s, abs=0.02)
