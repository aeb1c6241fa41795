"""The Windows installer, from a folder that was frozen on Windows or under Wine.

NSIS runs on Linux too, so this needs only the standard library: `python3 -m standalone.nsis`.
"""

import os
import shutil
import sys
from pathlib import Path

from bootstrap.messages import SetupError, explained
from bootstrap.quiet import run_tool

from standalone import DIST, FOLDER, ICONS, RECIPES, RELEASE, ROOT


def make_installer() -> Path:
    installer = DIST / f"ictoscope-{RELEASE}-setup.exe"
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual)):
        raise SetupError("The installer needs NSIS 3.08 or later: put its makensis on the PATH.")
    values = {
        "VERSION": RELEASE,
        "FILES": FOLDER / "*",
        "SIZE_KIB": sum(path.stat().st_size for path in FOLDER.rglob("*")) // 1024,
        "LICENCE": ROOT / "LICENSE",
        "ICON": ICONS / "ictoscope.ico",
        "OUT": installer,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    command = [compiler, "-V2", "-WX", *definitions, str(RECIPES / "windows" / "ictoscope.nsi")]
    run_tool("NSIS", "Compressing the installer", command)
    return installer


def _main() -> int:
    print(make_installer())
    return 0


if __name__ == "__main__":
    sys.exit(explained(_main, DIST))
