"""Which system packages are asked for, and how. No package manager is ever run."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
from bootstrap import system
from bootstrap.messages import SetupError

APT_INSTALL = "apt-get install -y --no-install-recommends"


@pytest.fixture
def machine(monkeypatch):
    """A Debian machine that lacks two libraries, whose user's sudo wants a password."""
    machine = SimpleNamespace(
        platform="linux",
        base_prefix="/usr",
        version_info=sys.version_info,
        lacks={"libEGL.so.1", "libxcb-cursor.so.0"},
        programs={"apt-get", "sudo"},
        user=1000,
        sudo_status=1,
        install_status=0,
        ran=[],
    )

    def run_quietly(_, command):
        machine.ran.append(" ".join(command))
        if "install" in command and machine.install_status == 0:
            machine.lacks.clear()
        return SimpleNamespace(returncode=machine.install_status)

    def run(*_, **__):
        return SimpleNamespace(returncode=machine.sudo_status)

    monkeypatch.setattr(system, "subprocess", SimpleNamespace(run=run))
    monkeypatch.setattr(system, "run_quietly", run_quietly)
    monkeypatch.setattr(system, "shutil", SimpleNamespace(which=machine.programs.__contains__))
    monkeypatch.setattr(system, "sys", machine)
    monkeypatch.setattr(system, "os", SimpleNamespace(geteuid=lambda: machine.user))
    monkeypatch.setattr(system, "_loads", lambda library: library not in machine.lacks)
    monkeypatch.setattr(system, "_has_font", lambda: True)
    return machine


def test_a_complete_machine_is_left_in_peace(machine, capsys):
    machine.lacks.clear()
    machine.user = 0
    system.ensure_qt_libraries({"DISPLAY": ":0"})
    assert (machine.ran, capsys.readouterr().err) == ([], "")


def test_root_installs_no_window_library_when_there_is_no_display(machine, capsys):
    machine.user = 0
    system.ensure_qt_libraries({})
    assert machine.ran[-1].endswith(f"{APT_INSTALL} libegl1")
    assert "cannot draw" not in capsys.readouterr().err


def test_a_library_that_only_video_needs_is_named_as_such(machine, capsys):
    machine.lacks = {"libpulse.so.0"}
    system.ensure_qt_libraries({})
    said = capsys.readouterr().err
    assert said.startswith("Ictoscope cannot show video until")
    assert said.endswith(f"{APT_INSTALL} libpulse0\n")


def test_sudo_is_used_when_it_needs_no_password(machine):
    machine.sudo_status = 0
    system.ensure_qt_libraries({"DISPLAY": ":0"})
    assert machine.ran[-1].startswith("sudo -n ")
    assert machine.ran[-1].endswith(f"{APT_INSTALL} libegl1 libxcb-cursor0")


@pytest.mark.parametrize(
    ("programs", "advice"),
    [
        ({"apt-get", "sudo"}, f"sudo apt-get update && sudo {APT_INSTALL} libegl1\n"),
        ({"apt-get"}, f"As root, run:\n    apt-get update && {APT_INSTALL} libegl1\n"),
        ({"dnf", "sudo"}, "sudo dnf install -y 'libEGL.so.1()(64bit)'\n"),
        (set(), "packages that provide libEGL.so.1.\n"),
    ],
)
def test_a_user_who_may_not_install_is_told_how(machine, capsys, programs, advice):
    machine.programs.clear()
    machine.programs.update(programs)
    system.ensure_qt_libraries({})
    assert machine.ran == []
    assert capsys.readouterr().err.endswith(advice)


def test_a_failed_install_ends_with_the_command_to_run(machine, capsys):
    machine.user, machine.install_status = 0, 100
    system.ensure_qt_libraries({})
    assert "cannot draw" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("prefix", "advice"),
    [("/usr", rf"apt-get install .* python3\.{sys.version_info.minor}-venv"), ("/opt", "complete")],
)
def test_a_python_without_ensurepip_is_told_where_to_get_it(machine, monkeypatch, prefix, advice):
    monkeypatch.setattr(system, "find_spec", lambda name: name != "ensurepip")
    machine.base_prefix = prefix
    with pytest.raises(SetupError, match=advice):
        system.ensure_venv_module()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the binaries of Qt for Linux")
@pytest.mark.parametrize(
    ("binaries", "more"),
    [
        (["plugins/platforms/libqoffscreen.so", "lib/libQt6Gui.so.6"], {}),
        (
            [
                "plugins/multimedia/*",
                "lib/libQt6Multimedia.*",
                "lib/libQt6Network.*",
                "lib/libav*so",
            ],
            system.VIDEO_LIBRARIES,
        ),
    ],
)
def test_qt_needs_no_library_to_draw_or_decode_that_the_lists_lack(binaries, more):
    with_python = {"libc", "libm", "libdl", "libpthread", "librt", "libz", "libstdc++", "libgcc_s"}
    with_python.add("libresolv")  # a part of glibc
    qt = Path(find_spec("PySide6").origin).parent / "Qt"
    files = [path for pattern in binaries for path in qt.glob(pattern)]
    command = ["ldd", *files]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    content = b"".join(path.read_bytes() for path in files)
    # ldd lists indirect needs too; a direct one is named inside the binary.
    direct = {name for name in {*re.findall(r"(\S+) =>", loaded)} if name.encode() in content}
    outside = {name for name in direct if not (qt / "lib" / name).exists()}
    needed = {name for name in outside if name.partition(".")[0] not in with_python}
    assert "libGL.so.1" in needed
    assert set(more) <= needed <= set(system.OFFSCREEN_LIBRARIES | more)
