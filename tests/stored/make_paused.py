"""Write `1-paused/`: recordings whose times have since changed, and the first release's workspace.

It has been run once, and runs only on that release's source, so that the sample is its own work:

git archive 2df7716 | tar -x -C OLD
PYTHONPATH=OLD/core:OLD/resources python tests/stored/make_paused.py
"""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from ictoscope import open_recording
from ictoscope.review.annotation import Annotation
from ictoscope.review.workspace import Change, Workspace, schema
from ictoscope.span import Span
from support.builders import eeg
from support.formats import write_brainvision, write_fif, write_nihon_kohden

FOLDER = Path(__file__).with_name("1-paused")
RATE_HZ, PAUSE = 50, (20, 30)
# Before the pause, up to it, across it, from it, after it, and an instant; the last is deleted.
MARKS = [(5, 4), (16, 4), (18, 6), (20, 3), (30.5, 5), (38, None), (25, 2)]


def recordings():
    def signals(seed):
        return eeg(40, electrodes=["F7", "T7", "P7"], rate_hz=RATE_HZ, seed=seed)

    yield write_brainvision(FOLDER / "synthetic.vhdr", signals(1), RATE_HZ, pause=PAUSE)
    yield write_nihon_kohden(FOLDER / "SYNTHNK.EEG", signals(2), RATE_HZ, pause=PAUSE)
    yield write_fif(FOLDER / "synthetic.fif", signals(3), RATE_HZ, utc_offset="+01:00")
    # That release did not find a .21e in small letters, and called these Fp1, Fp2 and F3.
    misnamed = write_nihon_kohden(FOLDER / "misnamed.eeg", signals(4), RATE_HZ)
    misnamed.with_suffix(".21E").rename(misnamed.with_suffix(".21e"))
    yield misnamed


if __name__ == "__main__":
    assert schema.FORMAT_VERSION == 1, "Run it on the first release's source."
    os.environ["ICTOSCOPE_HOME"] = str(home := FOLDER / "home")
    with Workspace() as workspace:
        patient = workspace.patients.add("Synthetic")
        for path in recordings():
            key = workspace.register(recording := open_recording(path))
            first, second, third = (channel.name for channel in recording.channels)
            marks = [
                Annotation(*mark, channels=(f"{first}-{second}",), rater="AB") for mark in MARKS
            ]
            added = workspace.apply(key, [Change(None, mark) for mark in marks], "AB").changes
            workspace.apply(key, [Change(added[-1].after, None)], "AB")
            workspace.set_bad_channels(key, [third])
            workspace.note_reading(key, "AB", [Span(0, 10), Span(15, 35)], 32)
            workspace.set_text(key, "impression", path.name)
            workspace.patients.assign(key, patient.id)
    # The sample must name no folder of the machine that made it.
    with closing(sqlite3.connect(home / "workspace.sqlite", isolation_level=None)) as database:
        for key, name in database.execute("SELECT recording, value FROM texts").fetchall():
            query = "UPDATE recordings SET path = ?, hint = NULL WHERE key = ?"
            database.execute(query, (f"/eeg/{name}".encode(), key))
        database.execute("VACUUM")
    shutil.rmtree(home / "backups")
    for name in ("workspace.lock", "workspace.sqlite-journal"):
        (home / name).unlink(missing_ok=True)
