"""The standalone build. build.py runs it in an environment that holds Ictoscope and PyInstaller."""

import tomllib
from pathlib import Path

RECIPES = Path(__file__).resolve().parent
ROOT = RECIPES.parents[1]
WORK = ROOT / "build" / "standalone"
ICONS = WORK / "icons"
DIST = ROOT / "dist"
FOLDER = DIST / "ictoscope"
RELEASE: str = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
