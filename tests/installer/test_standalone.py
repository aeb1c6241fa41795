"""What the standalone build holds, and its .deb. PyInstaller itself is too slow to run here."""

import configparser
import json
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import pytest
from bootstrap.messages import SetupError
from PIL import Image
from standalone import RECIPES, contents, debian, trial
from standalone.icons import write_icons
from standalone.licences import write_licences

import ictoscope
from ictoscope.detectors.registry import detector_names, make_detector
from ictoscope.recording.montages.positions import MNE_TABLE
from ictoscope_app.cli.main import COMMANDS


def needs(*tools):
    return pytest.mark.skipif(not all(map(shutil.which, tools)), reason=f"needs {' '.join(tools)}")


def test_all_that_is_imported_by_name_is_packed():
    packed = {name for each in contents.WHOLE_PACKAGES for name in contents.modules_of(each)}
    assert packed >= {f"ictoscope_app.cli.{command}" for command in COMMANDS}
    assert packed >= {type(make_detector(name)).__module__ for name in detector_names()}
    assert packed >= {"mne", "mne.io.brainvision.brainvision", "mne.io.eeglab.eeglab"}
    assert not [name for name in packed if name.startswith("mne.gui") or ".tests" in name]


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("PySide6/Qt/lib/libQt6Widgets.so.6", True),
        ("PySide6/Qt/lib/libicuuc.so.73", True),
        ("PySide6/Qt/plugins/platforms/libqoffscreen.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/lib/QtSvg.framework/Versions/A/QtSvg", True),
        ("PySide6/QtGui.abi3.so", True),
        ("ictoscope_resources/models/general.ictomodel", True),
        ("mne/io/__init__.pyi", True),
        (f"mne/{MNE_TABLE}", True),
        ("ictoscope-1.0.dist-info/METADATA", True),
        ("ictoscope-1.0.dist-info/direct_url.json", False),
        ("PySide6/Qt/plugins/multimedia/libffmpegmediaplugin.so", True),
        ("PySide6/Qt/lib/libavcodec.so.63", True),
        ("VCRUNTIME140.dll", True),
        ("ucrtbase.dll", False),
        ("api-ms-win-crt-math-l1-1-0.dll", False),
        ("PySide6/icuuc.dll", False),
        ("libQt6Sql.so.6", False),
        ("PySide6/Qt6Quick3D.dll", False),
        ("PySide6/Qt/lib/QtPdf.framework/Versions/A/QtPdf", False),
        ("PySide6/Qt/plugins/tls/libqopensslbackend.so", False),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/Qt/translations/qt_de.qm", False),
    ],
)
def test_only_the_parts_of_qt_that_are_used_are_packed(name, wanted):
    assert contents.is_wanted(name, f"/environment/{name}") == wanted


def test_every_qt_module_that_the_application_imports_is_packed():
    sources = Path(find_spec("ictoscope_app").origin).parent.rglob("*.py")
    used = set(re.findall(r"PySide6\.Qt(\w+)", "".join(p.read_text("utf-8") for p in sources)))
    assert "Widgets" in used
    for name in used:
        assert contents.is_wanted(f"PySide6/Qt/lib/libQt6{name}.so.6", ""), name
        assert f"PySide6.Qt{name}" not in contents.LEFT_OUT_MODULES


def test_pyqtgraph_starts_with_the_parts_of_qt_that_are_packed():
    program = (
        f"import sys; sys.modules |= dict.fromkeys({contents.LEFT_OUT_MODULES});"
        "import ictoscope_app.views.widgets.plots; print(*(k for k, v in sys.modules.items() if v))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    used = set(re.findall(r"PySide6\.Qt(\w+)", loaded))
    assert {f"PySide6.Qt{name}" for name in used} >= {*contents.PYQTGRAPHS_MODULES}
    assert all(contents.is_wanted(f"PySide6/Qt/lib/libQt6{name}.so.6", "") for name in used)


@pytest.mark.parametrize("folder", ["/lib/x86_64-linux-gnu", "/usr/lib64"])
def test_pythons_libraries_are_packed_and_the_desktops_are_not(folder):
    names = ["libpython3.11.so.1.0", "libsqlite3.so.0", "libfontconfig.so.1", "libstdc++.so.6"]
    names.append("pulseaudio/libpulsecommon-16.1.so")
    assert [name for name in names if contents.is_wanted(name, f"{folder}/{name}")] == names[:2]


def test_every_packed_package_brings_its_licence_and_no_other_does(tmp_path):
    write_licences([find_spec(name).origin for name in ("numpy", "PySide6.QtCore")], tmp_path)
    folders = {path.name.lower(): path for path in tmp_path.iterdir() if path.is_dir()}
    assert set(folders) == {"python", "numpy", "pyside6_essentials"}
    assert "NumPy Developers" in (folders["numpy"] / "LICENSE.txt").read_text(encoding="utf-8")
    assert "LESSER GENERAL" in (folders["pyside6_essentials"] / "LGPL-3.0.txt").read_text()
    assert "LGPL-3.0" in (tmp_path / "README.txt").read_text()


def test_a_library_of_condas_python_brings_its_licence(tmp_path, monkeypatch):
    (tmp_path / "conda-meta").mkdir()
    (tmp_path / "info" / "licenses").mkdir(parents=True)
    for path in ("LICENSE_PYTHON.txt", "info/licenses/COPYING"):
        (tmp_path / path).write_text(path)
    for name in ("libffi", "tk"):
        record = {"name": name, "version": "3", "license": "MIT", "files": [f"bin/{name}.dll"]}
        record["extracted_package_dir"] = str(tmp_path)
        (tmp_path / "conda-meta" / f"{name}.json").write_text(json.dumps(record))
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    write_licences([str(tmp_path / "bin" / "libffi.dll")], out := tmp_path / "out")
    assert {path.name for path in out.iterdir() if path.is_dir()} == {"Python", "libffi"}
    assert (out / "libffi" / "COPYING").read_text() == "info/licenses/COPYING"


def test_ffmpeg_brings_its_own_licence(tmp_path):
    libraries = Path(find_spec("PySide6").origin).parent.rglob("*avutil*")
    write_licences([str(path) for path in libraries], tmp_path)
    assert "Version 2.1" in (tmp_path / "FFmpeg" / "LGPL-2.1.txt").read_text()
    assert (tmp_path / "PySide6_Addons" / "LGPL-3.0.txt").exists()
    assert re.search(r"FFmpeg +\d+\.\d", (tmp_path / "README.txt").read_text())


def test_the_trials_video_is_decoded_through_the_programs_entry(tmp_path):
    command = [sys.executable, RECIPES / "entry.py", "--try-video", trial._write_video(tmp_path)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert [*map(int, done.stdout.split())] == pytest.approx([255] * 3, abs=2)
    assert not done.stderr


def test_the_trials_brainvision_file_is_a_sound_one(tmp_path):
    recording = ictoscope.open_recording(trial._write_brainvision(tmp_path))
    assert recording.duration_s == 30
    assert recording.read(0, 0, 30).std() == pytest.approx(20, rel=0.05)


def test_a_build_that_does_not_run_is_refused_with_its_reason(tmp_path, monkeypatch):
    call, broken = subprocess.call, [sys.executable, "-S", "-c", "import mne"]
    monkeypatch.setattr(subprocess, "call", lambda _, env, **options: call(broken, **options))
    with pytest.raises(SetupError, match="No module named 'mne'"):
        trial.try_out(tmp_path)


@needs("objdump", "dpkg-deb")
def test_dependencies_are_read_from_the_binaries(tmp_path):
    plugins = Path(find_spec("PySide6").origin).parent / "Qt" / "plugins"
    shutil.copy(plugins / "imageformats" / "libqgif.so", tmp_path)
    with pytest.raises(SetupError, match=r"links to .*libQt6Gui\.so\.6"):
        debian.dependencies(tmp_path)
    for name in ("libQt6Core.so.6", "libQt6Gui.so.6"):
        (tmp_path / name).touch()
    glibc, *others = debian.dependencies(tmp_path)
    assert glibc.startswith("libc6 (>= 2.")
    assert "libstdc++6" in others


@needs("dpkg-deb")
def test_the_deb_has_a_command_an_icon_and_a_menu_entry_for_edf_files(tmp_path):
    folder, tree, root = (tmp_path / name for name in ("built", "tree", "root"))
    folder.mkdir(mode=0o700)
    (folder / "ictoscope").touch(mode=0o700)
    write_icons(tmp_path / "icons")
    debian.lay_out(tree, folder, tmp_path / "icons")
    debian.write_control(tree, "1.2.3", "amd64", ["libgl1"])
    subprocess.run(["dpkg-deb", "--build", tree, tmp_path / "a.deb"], check=True)
    subprocess.run(["dpkg-deb", "--raw-extract", tmp_path / "a.deb", root], check=True)

    assert "Depends: libgl1, fonts-dejavu-core\n" in (root / "DEBIAN/control").read_text()
    program = root / (root / "usr/bin/ictoscope").readlink().relative_to(os.sep)
    assert program.stat().st_mode & program.parent.stat().st_mode & 0o777 == 0o755
    menu = configparser.ConfigParser(interpolation=None)
    menu.read(root / "usr/share/applications/ictoscope.desktop")
    entry = menu["Desktop Entry"]
    with Image.open(root / f"usr/share/icons/hicolor/48x48/apps/{entry['Icon']}.png") as icon:
        assert icon.getpixel((24, 2)) == (0x0B, 0x3A, 0x7E, 255)
    types = ElementTree.parse(root / "usr/share/mime/packages/ictoscope.xml").getroot()
    patterns = {each.get("type"): each.find("{*}glob").get("pattern") for each in types}
    assert {patterns[name] for name in entry["MimeType"].split(";")[:-1]} >= {"*.edf", "*.bdf"}
