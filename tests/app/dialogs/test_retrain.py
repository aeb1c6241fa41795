"""The whole job: review, retrain, adopt, and find it all again."""

import math

import pytest

from ictoscope.detectors.model import load_model
from ictoscope.evaluation.retraining import Comparison, Retrained, Tally
from ictoscope.review.workspace import Workspace
from ictoscope.span import Span
from ictoscope_app.dialogs.models.retrain import RetrainDialog
from support.builders import eeg, write_edf
from support.driver import SHIFT
from support.plot_mouse import point_at


def name_patient(app, name="Ward 3, bed 1"):
    app.press("Ctrl+A")
    app.type(name)
    app.press("Return")


def retrain(app, choice="forest"):
    dialog = app.dialog(RetrainDialog)
    getattr(dialog, choice).click()
    app.click(dialog.go)
    app.wait(lambda: dialog.retrained or dialog.problem.text())
    return dialog


def table_of(dialog):
    grid = dialog.comparison.grid
    return [[grid.itemAtPosition(r, c).widget().text() for c in range(3)] for r in range(4)]


def mark_by_keys(app, start_s, end_s):
    for time_s, key in ((start_s, "S"), (end_s, "E")):
        app.press("G")
        app.type(f"+{time_s - 2}")
        app.press("Return")
        app.hover(time_s)
        app.press(key)


def finish_the_job(app, new_window, path):
    """Retrain a forest and an LDA, adopt the LDA, close, reopen. Gives the forest's comparison."""
    app.press("Ctrl+R")
    forest = retrain(app)
    compared, caveats = table_of(forest), forest.comparison.caveats.text()
    app.click(forest.leave)
    app.press("Ctrl+R")
    app.click(retrain(app, "lda").go)
    app.settle()
    marks, start_s = app.marks, app.page.span.start_s
    app.press("Ctrl+Q")

    later = new_window().open(path)
    assert (later.marks, later.page.span.start_s) == (marks, start_s)
    assert later.window.toolbar.model.currentText() == "Model: patient model 1"
    model = later.bench.detections.model
    assert model.detector.settings["model"] == "lda"
    assert model.trained_on.seizures == 2
    assert later.bench.display.discriminants is model.overlays
    return later, compared, caveats


@pytest.mark.parametrize(("old_found", "adopted"), [(1, True), (2, False)])
def test_return_adopts_the_new_model_unless_it_finds_fewer_seizures(
    app, tmp_path, monkeypatch, old_found, adopted
):
    old, new = (Tally(2, 0, 600, (0.0,) * found) for found in (old_found, 1))
    result = Retrained(load_model("general"), Comparison(old, new, leaky=True), [])
    monkeypatch.setattr("ictoscope_app.dialogs.models.retrain.retrain_patient", lambda *_: result)
    app.open(write_edf(tmp_path / "a.edf", eeg(20)))
    app.click(app.window.status.patient)
    name_patient(app)
    app.press("Ctrl+R")
    warning = retrain(app).comparison.warning
    assert warning.isVisible() != adopted
    assert adopted or warning.text() == "The new model found 1 seizure fewer."
    app.press("Return")
    app.settle()
    assert (app.bench.detections.choice.version == 1) == adopted


def test_the_plot_gives_each_model_at_each_threshold(app, tmp_path, monkeypatch):
    def tally(found, false_alarms):
        return Tally(4, false_alarms, 7200, (0.0,) * found)

    old = {0.9: tally(1, 0), 0.5: tally(2, 6), 0.1: tally(4, 90)}
    new = {0.9: tally(1, 0), 0.55: tally(4, 1), 0.5: tally(4, 1), 0.1: tally(4, 20)}
    comparison = Comparison(old[0.5], new[0.5], True, old, new)
    result = Retrained(load_model("general"), comparison, [])
    monkeypatch.setattr("ictoscope_app.dialogs.models.retrain.retrain_patient", lambda *_: result)
    app.open(write_edf(tmp_path / "a.edf", eeg(20))).bench.patient.file_under("A")
    app.press("Ctrl+R")
    dialog = retrain(app)
    app.settle()
    view, reading = dialog.comparison.plot, dialog.comparison.reading
    assert view.geometry().bottom() < reading.y()
    assert dialog.height() < 700
    for (found, false_alarms), words in {
        (2, 6): "2 of 4 found, with 6 false alarms (3.0 an hour). In use at 0.5.",
        (4, 1): "4 of 4 found, with 1 false alarm (0.5 an hour). New (leaky test) at 0.5 to 0.55.",
        (1, 0): "In use at 0.9; New (leaky test) at 0.9.",
        (1, 3): "Point at a dot to read it.",
    }.items():
        point_at(view, view.plot, math.log10(1 + false_alarms), found)
        assert reading.text().endswith(words)
    (ticks,) = view.plot.getAxis("bottom")._tickLevels
    assert (pytest.approx(math.log10(1 + 6)), "3") in ticks


def test_the_whole_job_on_generated_eeg(app, new_window, tmp_path):
    path = write_edf(tmp_path / "a.edf", eeg(700, [(150, 190), (330, 360), (560, 600)]))
    app.press("Ctrl+O")
    app.give_file(path)
    app.settle()
    app.press("J", "Y", "N")
    mark_by_keys(app, 559, 601)
    app.drag(602, 604, SHIFT)
    app.press("Ctrl+Z")
    assert [mark.status for mark in app.marks] == ["confirmed", "rejected", "confirmed"]
    app.click(app.window.status.patient)
    name_patient(app)

    later, compared, caveats = finish_the_job(app, new_window, path)
    assert compared[1] == ["Seizures found", "2 of 2", "2 of 2"]
    assert "leaky" in caveats
    assert later.window.status.patient.text() == "Patient: Ward 3, bed 1"


def test_the_whole_job_on_real_eeg(app, new_window, real_data):
    first, second = (real_data / f"siena/PN00-{n}_F8.edf" for n in (1, 2))
    app.open(first).press("Ctrl+R")
    assert app.dialog().name.currentText() == "PN00"
    app.press("Return")
    app.wait(lambda: "labels come from PN00-1_F8_events.tsv" in app.dialog().beside.text())
    app.press("Esc")
    (candidate,) = app.bench.queue.rows.items
    assert candidate.span.overlaps(Span(1143, 1213))
    app.press("J", "Y")
    assert [mark.status for mark in app.marks] == ["confirmed"]

    app.press("Ctrl+PgDown")
    app.settle()
    assert "PN00" in app.message
    app.click(app.window.banner.offer)
    mark_by_keys(app, 1220, 1274)
    app.press("P", "Ctrl+Z")
    later, compared, caveats = finish_the_job(app, new_window, second)
    assert compared[1][2] == "2 of 2"
    assert "leaky" not in caveats
    assert any(e.span.overlaps(Span(1220, 1274)) for e in later.bench.detections.events.items)


@pytest.fixture
def adopted(app, tmp_path):
    """A patient with one seizure, and a model of it."""
    app.open(write_edf(tmp_path / "a.edf", eeg(260, [(150, 190)]), patient="H123 F X Jo_Bloggs"))
    app.press("J", "Y", "Ctrl+R", "Return")
    dialog = retrain(app, "lda")
    assert "cannot be measured yet" in dialog.comparison.summary.text()
    app.click(dialog.go)
    app.settle()
    return app


def test_the_model_is_offered_for_the_patients_next_recording(adopted, tmp_path):
    adopted.open(write_edf(tmp_path / "b.edf", eeg(30, seed=5), patient="H123 F X Jo_Bloggs"))
    assert adopted.window.toolbar.model.currentText() == "Model: general"
    adopted.click(adopted.window.banner.offer)
    assert adopted.window.toolbar.model.currentText() == "Model: patient model 1"


def test_a_model_exports_imports_and_rolls_back(adopted, tmp_path):
    adopted.menu("Models", "This patient’s models")
    dialog, path = adopted.dialog(), tmp_path / "out.ictomodel"
    adopted.click(dialog.export)
    adopted.give_file(path)
    assert (load_model(path).overlays.means != load_model().overlays.means).any()
    assert b"Bloggs" not in path.read_bytes()
    adopted.click(dialog.import_)
    adopted.give_file(path)
    adopted.click_row(dialog.list, 0)
    titles = []
    for button in (dialog.use, dialog.roll_back, dialog.roll_back):
        adopted.click(button)
        titles.append(adopted.bench.detections.choice.title)
    assert titles == ["patient model 2", "patient model 1", "general"]


def test_retraining_can_be_cancelled(adopted):
    adopted.press("Ctrl+R")
    dialog = adopted.dialog()
    adopted.click(dialog.go)
    adopted.click(dialog.leave)
    adopted.settle()
    assert dialog.isVisible()
    assert not dialog.retrained


def test_a_published_detector_is_the_advanced_choice(adopted):
    adopted.press("Ctrl+R")
    adopted.dialog().published.setCurrentText("envelope-forest")
    adopted.click(retrain(adopted, "other").go)
    adopted.settle()
    assert adopted.bench.detections.model.detector.name == "envelope-forest"


def test_a_patient_is_renamed_a_recording_moved_and_all_deleted(adopted, home):
    def choose(row, child=None):
        adopted.settle()
        item = dialog.tree.topLevelItem(row)
        dialog.tree.setCurrentItem(item if child is None else item.child(child))

    adopted.press("Ctrl+Shift+P")
    dialog = adopted.dialog()
    choose(0)
    assert [dialog.tree.currentItem().text(c) for c in (0, 3, 5)] == [
        "H123 Jo Bloggs",
        "1",
        "1 in use, of 1",
    ]
    adopted.click(dialog.rename)
    name_patient(adopted, "Zebedee")
    choose(0, 0)
    adopted.click(dialog.move_it)
    name_patient(adopted, "Another")
    adopted.settle()
    assert adopted.bench.detections.choice.title == "general"
    for _ in range(2):
        choose(0)
        adopted.click(dialog.delete)
        adopted.click(adopted.dialog().go)
    adopted.settle()
    adopted.window.close()
    with Workspace() as workspace:
        assert workspace.patients.all() == workspace.patients.recordings(None) == []
    stored = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert not [word for word in (b"Zebedee", b"Bloggs", b"a.edf", b"model.json") if word in stored]
