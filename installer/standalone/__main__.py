"""The steps of the build: freeze, try the result, and pack it."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from bootstrap.messages import SetupError, explained, say

from standalone import DIST, ICONS, RECIPES, WORK, debian
from standalone.icons import write_icons
from standalone.trial import try_out

FOLDER = DIST / "ictoscope"


def build() -> int:
    say("[1/3] Freezing Ictoscope. This takes a few minutes.")
    write_icons(ICONS)
    options = ["--noconfirm", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    _run("PyInstaller", [sys.executable, "-m", "PyInstaller", *options, RECIPES / "ictoscope.spec"])

    say("[2/3] Trying it, with no Python in reach")
    with tempfile.TemporaryDirectory() as scratch:
        try_out(FOLDER, Path(scratch))
    print(FOLDER)

    if "--folder-only" not in sys.argv:
        say("[3/3] Packing it")
        if installer := _pack(version("ictoscope")):
            print(installer)
    return 0


def _pack(release: str) -> Path | None:
    if sys.platform == "win32":
        return _windows_installer(release)
    if sys.platform == "darwin":
        return _disk_image(release)
    if not shutil.which("dpkg-deb"):
        say("There is no dpkg-deb here, so no .deb is made.")
        return None
    return debian.make_package(FOLDER, release)


def _windows_installer(release: str) -> Path:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Inno Setup 6")
    if not (compiler := shutil.which("ISCC") or shutil.which("ISCC", path=usual)):
        raise SetupError("The installer needs Inno Setup 6.3 or later: put its ISCC on the PATH.")
    values = {"Version": release, "Dist": DIST, "Icons": ICONS}
    definitions = [f"/D{name}={value}" for name, value in values.items()]
    _run("Inno Setup", [compiler, "/Q", *definitions, RECIPES / "windows" / "ictoscope.iss"])
    return DIST / f"ictoscope-{release}-setup.exe"


def _disk_image(release: str) -> Path:
    image = DIST / f"ictoscope-{release}.dmg"
    with tempfile.TemporaryDirectory(dir=WORK) as volume:
        shutil.copytree(DIST / "Ictoscope.app", Path(volume, "Ictoscope.app"), symlinks=True)
        Path(volume, "Applications").symlink_to("/Applications")
        options = ["-ov", "-format", "UDZO", "-volname", "Ictoscope", "-srcfolder", volume]
        _run("hdiutil", ["hdiutil", "create", *options, image])
    return image


def _run(tool: str, command: list[str | Path]) -> None:
    if subprocess.call(command, stdout=sys.stderr):
        raise SetupError(f"{tool} failed; its reason is above.")


sys.exit(explained(build, DIST))
