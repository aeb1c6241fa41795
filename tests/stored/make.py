"""Write a sample of every stored format, from synthetic EEG, with what each must give.

python tests/stored/make.py            makes the next numbered set
python tests/stored/make.py --replace  remakes the newest, which no release may have shipped

expected.json holds the values that were handed over for storing, never what was read back.
"""

import json
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QImage

sys.path.insert(0, str(Path(__file__).parents[1]))

from ictoscope.analysis.training import Labelled, train_model
from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.detectors.registry import detector_names, make_detector
from ictoscope.exchange.team.marks_file import MarksFile
from ictoscope.findings.bands.training import fit_discriminants
from ictoscope.recording.electrodes import Kind
from ictoscope.recording.formats.opening import open_recording
from ictoscope.recording.identification.corrections import Correction, Corrections
from ictoscope.recording.montages.montage import Montage, save_montage
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace
from ictoscope.review.workspace.videos import Placed
from ictoscope.span import Span
from ictoscope_app.report.letterhead import Letterhead, png_bytes
from ictoscope_app.state.label_keys import Form, LabelKey, store_keys
from ictoscope_app.state.preferences import Preferences
from stored.samples import (
    FOLDER,
    FORMAT_VERSIONS,
    RECORDING,
    SHARED,
    facts_of,
    plain,
    scores_of,
    sets,
    with_labels,
)
from support.builders import eeg, write_edf
from support.stays import between, write_file

RATE_HZ = 200
VARIANTS = {
    "band-lda-relative": ("band-lda", {"relative": True}),
    "bag-of-words-k-means": ("bag-of-words", {"codebook": "k-means"}),
    "entropy-knn-bands": ("entropy-knn", {"bands": True}),
    "contrast-lda": ("contrast", {"model": "lda"}),
}
MARKS = [
    Annotation(50.25, 30.5, "seizure", "focal", "yes", ("F7-T7", "T7-P7"), "Head turns,\n“left”",
               "AB", model="general", confidence=0.875, seizure_type="focal aware", side="left",
               region="temporal"),
    Annotation(52, 25, "seizure", "generalized", "no", rater="Zoë"),
    Annotation(51, 28, "seizure", rater="AB", consensus=True),
    Annotation(10, 6, "seizure", rater="AB", status="rejected", model="general", confidence=0.5,
               channels=("T7-P7",), channels_computed=True),
    Annotation(20, 8, "seizure", status="candidate", model="another detector", confidence=0.25),
    Annotation(30.005, None, "spike", channels=("F7",), rater="AB"),
    Annotation(35, 2, "artefact", rater="Zoë"),
    Annotation(40, None, "note", note="150 µV, 発作なし", rater="AB"),
    Annotation(90, 4, "Sleep spindle", rater="AB"),
]  # fmt: skip
READINGS = {"AB": ([(0, 40), (50, 85.5)], 75.5), "Zoë": ([(45, 60)], 50)}
TEXTS = {
    "history": "Synthetic EEG.\nNo patient.", "impression": "One seizure of 28 s, ≥ 150 µV.",
    "background": "Noise of 20 µV.", "sleep": "None was made.", "interictal": "One spike.",
    "correlation": "There is nobody to correlate with.",
}  # fmt: skip
LABEL_KEYS = [LabelKey("X", "spindle", Form.MOMENT), LabelKey("Ctrl+1", "absence", Form.SEIZURE)]
STAY_FILES = [(0, 10), (10, 20), (30, 40)]
# Across a cut, and from within a gap.
STAY_MARKS = [Annotation(8, 5.5, rater="AB"), Annotation(25, 8, "artefact", rater="AB")]
MONTAGE = Montage("Left temporal – mine", ((("F7", "T7"), ("T7", "P7")), (("T7", "Avg"),)))
SETTINGS = {
    "montage": MONTAGE.name, "uv_per_mm": 15, "mm_per_s": 60, "page_s": 20, "low_hz": 0.3,
    "high_hz": 35, "notch_hz": 50, "px_per_mm": {"Ward screen": 4.25}, "hidden_bands": ("gamma",),
    "trends": ("aeeg", "asymmetry"), "theme": "dark",
    "recent": ("/eeg/synthetic.edf", "/eeg/stay/0.edf\n10.edf"),
    "rater": "Zoë", "blind": True, "geometry": "AAAA", "layout": "BBBB", "side_panel": False,
    "overlays": False, "trend_panel": True, "trend_layout": "CCCC", "folder": "/eeg",
    "queue_notes": False, "video_panel": False, "video_apart": True, "video_sound": False,
    "video_geometry": "DDDD",
}  # fmt: skip
_PLAIN_OVERLAYS = BandDiscriminants(np.ones((5, 2, 5)) * [[1], [2]], np.eye(5), np.zeros(5))
LABELS = ["F7", "F8", "X1", "X2"]
CORRECTIONS = {
    "any.edf": Corrections({2: Correction(Kind.EEG, "T1"), 3: Correction(Kind.ECG)}),
    "swapped.edf": Corrections(
        {0: Correction(Kind.EEG, "F8"), 1: Correction(Kind.EEG, "F7"),
         2: Correction(Kind.EEG, "LA1", contact=True)},
        only_here=True,
    ),
}  # fmt: skip


def synthetic(path, seconds, seizures, seed):
    """Seizures that grow from nothing, so that scores take values between 0 and 1."""
    options = {"electrodes": ["F7", "T7", "P7"], "rate_hz": RATE_HZ, "seed": seed}
    calm, seizing = eeg(seconds, **options), eeg(seconds, seizures, **options)
    times_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    gain = sum(np.interp(times_s, span, (0, 1), right=0) ** 2 for span in seizures)
    signals = {name: calm[name] + gain * (seizing[name] - calm[name]) for name in calm}
    return open_recording(write_edf(path, signals, RATE_HZ))


def train_models(scratch):
    seizures = [(130, 170), (290, 330)]
    recording = synthetic(scratch / "training.edf", 400, seizures, seed=1)
    labelled = [Labelled(recording, [Span(*seizure) for seizure in seizures])]
    words = {"credit": "Synthetic EEG", "caution": "A sample for tests, and of no use on people."}
    # The shipped general model learnt from real EEG, so it is not the base.
    base = train_model(labelled, make_detector("contrast", {"model": "general", "updates": 100}))
    models = {"contrast-general": replace(base, validation={"sensitivity": 0.5, "split": "none"})}
    for name, variant in ({name: (name, {}) for name in detector_names()} | VARIANTS).items():
        models[name] = train_model(labelled, make_detector(*variant), base=base, **words)
    overlays = fit_discriminants(labelled, _PLAIN_OVERLAYS)
    models["contrast"] = replace(models["contrast"], overlays=overlays)
    return models


def write_stay(workspace, folder):
    signals = eeg(40, electrodes=["F7", "T7"], rate_hz=64, seed=3)
    paths = [
        write_file(folder / f"{start_s}.edf", between(signals, start_s, end_s, 64), start_s, 64)
        for start_s, end_s in STAY_FILES
    ]
    key = workspace.register(stay := open_recording(paths))
    added = workspace.apply(key, [Change(None, mark) for mark in STAY_MARKS], "AB").changes
    workspace.set_text(key, "impression", "Of the whole stay.")
    video = {"path": Path("/eeg/stay/clip.avi"), "size": 7, "start_s": 8.5}
    workspace.videos.place(key, stay, {Placed(**video): 5})
    marks = [change.after for change in added]
    return {"marks": marks, "texts": {"impression": "Of the whole stay."}, "videos": [video]}


def write_workspace(home, recording, models):
    with Workspace(home) as workspace:
        key = workspace.register(recording)
        added = workspace.apply(key, [Change(None, mark) for mark in MARKS], "AB").changes
        first, *others, last = (change.after for change in added)
        edits = [Change(first, replace(first, duration_s=29.75)), Change(last, None)]
        edited = workspace.apply(key, edits, "Zoë").changes[0].after
        workspace.set_bad_channels(key, ["P7"])
        for rater, (seen, position_s) in READINGS.items():
            workspace.note_reading(key, rater, [Span(*span) for span in seen], position_s)
        for name, text in TEXTS.items():
            workspace.set_text(key, name, text)
        for rater, finished in (("AB", True), ("Zoë", True), ("Zoë", False)):
            workspace.finish(key, rater, finished=finished)
        MarksFile.gathered(workspace, [key]).save(home.parent / SHARED)
        stay = write_stay(workspace, home.parent / "stay")
        patients = [workspace.patients.add(name) for name in ("Synthetic Ångström", "Synthetic B")]
        patient = patients[0].id
        workspace.patients.assign(key, patient)
        versions = []
        for number, name in enumerate(["band-lda", "contrast"], start=1):
            told = {"rater": "AB", "note": f"Version {number}", "recordings": [key]}
            created = workspace.models.add(patient, models[name], **told).created
            workspace.models.adopt(patient, number)
            versions.append([name, told | {"number": number, "detector": name, "created": created}])
    # The sample must name no folder of the machine that made it.
    with closing(sqlite3.connect(home / "workspace.sqlite", isolation_level=None)) as database:
        for own, path in database.execute("SELECT key, path FROM recordings").fetchall():
            moved = b"/eeg" + path.removeprefix(os.fsencode(home.parent))
            database.execute("UPDATE recordings SET path = ? WHERE key = ?", (moved, own))
        database.execute("UPDATE videos SET relative = ?", (b"clip.avi",))
        database.execute("VACUUM")
    shutil.rmtree(home / "backups")
    for name in ("workspace.lock", "workspace.sqlite-journal"):
        (home / name).unlink(missing_ok=True)
    return {
        "key": key,
        "entry": {"patient_id": patient, "start": recording.start, "path": f"/eeg/{RECORDING}",
                  "duration_s": recording.duration_s, "recorded_s": recording.duration_s},
        "marks": sorted([edited, *others], key=lambda mark: mark.start_s),
        "deleted": [{k: v for k, v in plain(last).items() if k != "history"}],
        "bad_channels": ["P7"], "readings": READINGS, "texts": TEXTS, "patients": patients,
        "versions": versions, "finished": ["AB"], "stay": stay,
    }  # fmt: skip


def write_settings(home):
    preferences = Preferences(QCoreApplication([]))
    preferences.change(**SETTINGS)
    preferences.flush()
    save_montage(MONTAGE, home / "montages" / "0123456789ab.json")
    logo = QImage(4, 2, QImage.Format.Format_RGB32)
    logo.fill(0x0B3A7E)
    letterhead = Letterhead("Hôpital Synthétique\nNeurophysiology", png_bytes(logo), "Letter")
    letterhead.remember()
    store_keys(LABEL_KEYS)
    return {"settings": SETTINGS, "montage": MONTAGE, "letterhead": letterhead, "keys": LABEL_KEYS}


def write_corrections(scratch):
    for name, corrections in CORRECTIONS.items():
        recording = with_labels(scratch, name, LABELS)
        recording.correct(corrections)
    return {"labels": LABELS, "files": CORRECTIONS}


def write_set(folder, scratch):
    os.environ["ICTOSCOPE_HOME"] = str(home := folder / "home")
    recording = synthetic(folder / RECORDING, 100, [(50, 80)], seed=2)
    models = train_models(scratch)
    expected = {"format_versions": FORMAT_VERSIONS, **write_settings(home)}
    expected["corrections"] = write_corrections(scratch)
    expected["workspace"] = write_workspace(home, recording, models)
    expected["models"] = {name: facts_of(model) for name, model in models.items()}
    for name, model in models.items():
        model.save(folder / "models" / f"{name}.ictomodel")
    scores = {name: scores_of(model, recording) for name, model in models.items()}
    np.savez_compressed(folder / "scores.npz", **scores)
    text = json.dumps(plain(expected), indent=1, ensure_ascii=False)
    (folder / "expected.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    target = FOLDER / str(max(len(sets()) + ("--replace" not in sys.argv), 1))
    with tempfile.TemporaryDirectory() as temporary:
        write_set(Path(temporary, "set"), Path(temporary))
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(Path(temporary, "set"), target, copy_function=shutil.copyfile)
    print(target)
