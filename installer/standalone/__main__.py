"""The steps of the build: freeze, try the result, and pack it."""

import shutil
import sys
import tempfile
from pathlib import Path

from bootstrap.messages import explained, say
from bootstrap.quiet import run_tool

from standalone import DIST, FOLDER, ICONS, RECIPES, RELEASE, WORK, debian, nsis
from standalone.icons import write_icons
from standalone.trial import try_out


def build() -> int:
    write_icons(ICONS)
    options = ["--noconfirm", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    freeze = [sys.executable, "-m", "PyInstaller", *options, str(RECIPES / "ictoscope.spec")]
    run_tool("PyInstaller", "[1/3] Freezing Ictoscope, which takes a few minutes", freeze)

    say("[2/3] Trying it, with no Python in reach")
    try_out(FOLDER)
    print(FOLDER)

    if "--folder-only" not in sys.argv:
        say("[3/3] Packing it")
        if installer := _pack():
            print(installer)
    return 0


def _pack() -> Path | None:
    if sys.platform == "win32":
        return nsis.make_installer()
    if sys.platform == "darwin":
        return _disk_image()
    if not shutil.which("dpkg-deb"):
        say("There is no dpkg-deb here, so no .deb is made.")
        return None
    return debian.make_package(FOLDER, RELEASE)


def _disk_image() -> Path:
    image = DIST / f"ictoscope-{RELEASE}.dmg"
    with tempfile.TemporaryDirectory(dir=WORK) as volume:
        shutil.copytree(DIST / "Ictoscope.app", Path(volume, "Ictoscope.app"), symlinks=True)
        Path(volume, "Applications").symlink_to("/Applications")
        options = ["-ov", "-format", "UDZO", "-volname", "Ictoscope", "-srcfolder", volume]
        run_tool("hdiutil", "Making the disk image", ["hdiutil", "create", *options, image])
    return image


sys.exit(explained(build, DIST))
