"""Files that ship with Ictoscope: models, montages and icons."""

from pathlib import Path

FOLDER = Path(__file__).parent
