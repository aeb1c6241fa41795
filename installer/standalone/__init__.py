"""The standalone build. build.py runs it in an environment that holds Ictoscope and PyInstaller."""

from pathlib import Path

RECIPES = Path(__file__).parent
ROOT = RECIPES.parents[1]
WORK = ROOT / "build" / "standalone"
DIST = ROOT / "dist"
ICONS = WORK / "icons"
