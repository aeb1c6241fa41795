import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from ictoscope.files import write_text
from ictoscope.home import home_folder
from ictoscope.review.workspace import Workspace
from support.builders import eeg, write_edf


@pytest.fixture
def named(tmp_path, monkeypatch):
    """What ICTOSCOPE_HOME names. It does not exist yet, and new files would be open to all."""
    if sys.platform == "win32":
        pytest.skip("Wine and Windows have no POSIX modes; there the user's profile is private")
    monkeypatch.setenv("ICTOSCOPE_HOME", str(tmp_path / "named"))
    before = os.umask(0o022)
    yield tmp_path / "named"
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def exposed(folder):
    """The files that another user could reach and read."""
    if not mode(folder) & 0o011:
        return []
    files = [path.name for path in folder.iterdir() if path.is_file() and mode(path) & 0o044]
    return files + [name for path in folder.iterdir() if path.is_dir() for name in exposed(path)]


def left_open(folder):
    with Workspace(folder) as workspace:
        workspace.patients.add("Berg")
    for name in ("settings.json", "ictoscope.log", "models/a.ictomodel", "cache/a/b.zip"):
        write_text(folder / name, "")
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755 if path.is_dir() else 0o644)


def test_the_usual_folder_is_in_the_users_profile_and_does_not_roam(monkeypatch):
    for name in ("ICTOSCOPE_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("ictoscope.home.make_private", lambda *_, **__: None)
    profile = os.environ["LOCALAPPDATA"] if sys.platform == "win32" else Path.home()
    assert home_folder().is_relative_to(profile)


def test_a_file_that_is_written_with_no_care_is_private(named):
    write_text(home_folder() / "anything.json", "{}")
    assert (named / "anything.json").exists()
    assert mode(named) == 0o700


def test_the_usual_folder_is_closed_whatever_it_holds(named, tmp_path, monkeypatch):
    monkeypatch.delenv("ICTOSCOPE_HOME")
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_: named)
    write_text(named / "stray.txt", "")
    assert home_folder() == named
    assert mode(named) == 0o700


def test_the_windows_log_and_a_command_make_a_private_workspace(named, tmp_path, cli):
    start = "from ictoscope_app.log import start_log; start_log()"
    subprocess.run([sys.executable, "-c", start], check=True)
    assert (named / "ictoscope.log").exists()
    assert mode(named) == 0o700
    named.rename(tmp_path / "earlier")
    path = write_edf(tmp_path / "a.edf", eeg(20), notes=[(2, 12, "seizure")])
    assert cli("annotations", "import", path, path)[0] == 0
    assert (mode(named), mode(named / "workspace.sqlite")) == (0o700, 0o600)


def test_a_workspace_that_was_left_open_is_closed_at_its_next_use(named):
    left_open(named)
    assert "workspace.sqlite" in exposed(named)
    with Workspace.existing() as workspace:
        assert workspace.patients.named("Berg")
    assert mode(named) == 0o700


def test_a_folder_that_is_meant_for_everyone_stays_open_and_the_database_does_not(named):
    named.mkdir()
    named.chmod(0o1777)
    with Workspace() as workspace:
        workspace.patients.add("Berg")
    assert (home_folder(), mode(named), exposed(named)) == (named, 0o1777, [])


def test_an_earlier_workspace_among_other_things_stays_and_only_its_part_is_closed(named):
    left_open(named)
    write_text(named / "thesis.txt", "")
    with Workspace.existing() as workspace:
        assert workspace.patients.named("Berg")
        workspace.patients.add("Dahl")
    write_text(home_folder() / "settings.json", "{}")
    assert exposed(named) == ["thesis.txt"]
    write = "from ictoscope import files, home;"
    write += "files.write_text(home.home_folder() / 'channels.json', '{}')"
    subprocess.run([sys.executable, "-c", write], check=True)
    assert (named / "channels.json").exists()
    assert exposed(named) == ["thesis.txt"]
