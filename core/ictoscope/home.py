"""Where Ictoscope keeps what belongs to the user."""

import os
from pathlib import Path

import platformdirs


def home_folder() -> Path:
    """`ICTOSCOPE_HOME`, or else the user's data folder. It may not exist yet."""
    named = os.environ.get("ICTOSCOPE_HOME")
    return Path(named).expanduser() if named else platformdirs.user_data_path("ictoscope", False)


def cache_folder() -> Path:
    """What can be computed again. Each recording has a folder in it, named by its key."""
    return home_folder() / "cache"
