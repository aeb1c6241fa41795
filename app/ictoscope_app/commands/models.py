"""The Models menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QDialog, QMenu, QWidget

from ictoscope.review.workspace import Patient
from ictoscope_app.commands.menus import Menus, filled_on_show
from ictoscope_app.dialogs.files import FileChooser
from ictoscope_app.dialogs.models.patients import PatientsDialog
from ictoscope_app.dialogs.models.retrain import RetrainDialog
from ictoscope_app.dialogs.models.versions import MODEL_FILES, VersionsDialog
from ictoscope_app.dialogs.name import NameDialog
from ictoscope_app.state.workbench import Workbench


def build(menus: Menus) -> None:
    menu = menus.menu("M&odels")
    add = partial(menus.add, menu)
    filled_on_show(menu.addMenu("&Detect with"), partial(_list_models, menus))
    add("model_file", "Detect with a model &file…", partial(_use_file, menus))
    menu.addSeparator()
    add(
        "retrain",
        "&Retrain…",
        partial(menus.unblinded, partial(for_patient, menus, RetrainDialog)),
        "Ctrl+R",
        tip="Learn this patient from your answers",
    )
    add("versions", "This patient’s &models…", partial(for_patient, menus, VersionsDialog))
    menu.addSeparator()
    add(
        "patient",
        "&Set this recording’s patient…",
        partial(_ask_patient, menus),
        tip="Say whose recording this is",
    )
    add(
        "patients",
        "&Patients…",
        partial(menus.unblinded, lambda: menus.show(PatientsDialog(menus.window, menus.bench))),
        "Ctrl+Shift+P",
        tip="Every patient’s recordings, progress and models",
        always=True,
    )


def for_patient(menus: Menus, make: Callable[[QWidget, Workbench, Patient], QDialog]) -> None:
    """Show a dialog about the patient, first asking who that is if need be."""
    if patient := menus.bench.patient.patient:
        menus.bench.annotations.finishing.emit()
        menus.show(make(menus.window, menus.bench, patient))
    else:
        _ask_patient(menus, then=partial(for_patient, menus, make))


def _list_models(menus: Menus, menu: QMenu) -> None:
    patient, current = menus.bench.patient, menus.bench.detections.choice
    menus.choose_one(
        menu, [(c.title, c == current, partial(patient.use, c)) for c in patient.choices]
    )


def _use_file(menus: Menus) -> None:
    dialog = FileChooser(menus.window, "Detect with a model file", MODEL_FILES, menus.folder)
    menus.show(dialog, lambda: menus.bench.patient.use_file(dialog.path))


def _ask_patient(menus: Menus, then: Callable[[], object] = lambda: None) -> None:
    bench = menus.bench
    patients, recording = bench.session.filed()[0].patients, bench.session.recording
    known, name = bench.patient.patient, ""
    words = (
        "A patient’s recordings share their models. Choose a patient, or enter a new name or code."
    )
    if known:
        name = known.name
    elif recording and (suggestion := patients.suggest(recording)):
        name = suggestion.name
        words += f" This one is a guess from the recording’s {suggestion.source}; please check it."
    names = [each.name for each in patients.all()]
    dialog = NameDialog(
        menus.window, "Patient", words, bench.patient.file_under, name=name, known=names
    )
    menus.show(dialog, then)
