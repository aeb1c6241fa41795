"""The settings that are remembered, and their file."""

import getpass
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cache
from typing import Any

from PySide6.QtCore import QByteArray, QObject, QTimer, Signal

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause, write_text
from ictoscope.home import home_folder
from ictoscope.recording.filters import Filters

FORMAT_VERSION = 1

SENSITIVITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000)  # µV/mm
SPEEDS = (60, 30, 15)  # mm/s
PAGES_S = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300)
LOW_FILTERS_HZ = (0, 0.1, 0.3, 0.5, 1, 1.6, 3, 5, 10)
HIGH_FILTERS_HZ = (0, 15, 30, 35, 50, 70, 100, 200, 500)
NOTCHES_HZ = (0, 50, 60)

_CHOICES: dict[str, tuple[object, ...]] = {
    "uv_per_mm": SENSITIVITIES,
    "mm_per_s": SPEEDS,
    "page_s": (0, *PAGES_S),
    "low_hz": LOW_FILTERS_HZ,
    "high_hz": HIGH_FILTERS_HZ,
    "notch_hz": NOTCHES_HZ,
    "theme": ("light", "dark"),
}


@dataclass(frozen=True, slots=True)
class Values:
    montage: str = "Longitudinal bipolar"
    uv_per_mm: float = 7
    mm_per_s: float = 30
    page_s: float = 0  # a fixed page length; 0 leaves it to `mm_per_s`
    low_hz: float = 1  # 0 is off, as for the other two
    high_hz: float = 70
    notch_hz: float = 0
    px_per_mm: Mapping[str, float] = field(default_factory=dict)  # of each calibrated screen
    hidden_bands: tuple[str, ...] = ()
    overlays: bool = True  # the bands, on the traces
    trends: tuple[str, ...] = (
        "spectrogram",
        "rhythmicity",
        "aeeg",
        "suppression",
        "heart",
        "score",
    )
    trend_panel: bool = False
    theme: str = "light"
    recent: tuple[str, ...] = ()
    rater: str = ""
    blind: bool = False
    folder: str = ""  # the one that was chosen to annotate
    geometry: str = ""
    layout: str = ""
    trend_layout: str = ""
    side_panel: bool = True
    video_panel: bool = True  # where there is video
    video_apart: bool = False  # in a window of its own
    video_geometry: str = ""
    video_sound: bool = True
    queue_notes: bool = True  # the file's seizure notes and button presses join the queue

    @property
    def rater_name(self) -> str:
        return self.rater or _login_name()

    @property
    def filters(self) -> Filters:
        return Filters(self.low_hz or None, self.high_hz or None, self.notch_hz or None)


class Preferences(QObject):
    """`now` holds the values. A change is saved a moment later, and on closing.

    Only what was changed here is written, so another window's changes are kept.
    """

    changed = Signal(frozenset)  # the names of the values that differ
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path = home_folder() / "settings.json"
        self._unsaved: set[str] = set()
        self._warned = False
        self.problem = ""  # with the file, when it was read
        try:
            self.now = self._read()
        except IctoscopeError as error:
            self.now, self._warned = Values(), True
            self.problem = f"{error} They are left alone, and the defaults are used."
        self._timer = QTimer(self, singleShot=True, interval=1000)
        self._timer.timeout.connect(self._write)

    def change(self, **values: Any) -> None:
        if names := frozenset(k for k, value in values.items() if getattr(self.now, k) != value):
            self.now = replace(self.now, **values)
            self._unsaved |= names
            self._timer.start()
            self.changed.emit(names)

    def toggle(self, name: str) -> None:
        self.change(**{name: not getattr(self.now, name)})

    def on_change(self, names: set[str], call: Callable[[], object]) -> None:
        """Call it whenever one of these values changes."""

        def pass_on(changed: frozenset[str]) -> None:
            if changed & names:
                call()

        self.changed.connect(pass_on)

    def flush(self) -> None:
        self._timer.stop()
        self._write()

    def _write(self) -> None:
        """What cannot be written now is tried again with the next change, and on closing."""
        if not self._unsaved:
            return
        own = {name: getattr(self.now, name) for name in self._unsaved}
        try:
            stored = {"format_version": FORMAT_VERSION, **asdict(self._read()), **own}
            write_text(self._path, json.dumps(stored, indent=2) + "\n")
            self._unsaved.clear()
        except IctoscopeError as error:
            if not self._warned:
                self.failed.emit(f"A change of the view was not remembered. {error}")
            self._warned = True

    def _read(self) -> Values:
        """Raises `IctoscopeError` for a file that must not be written over."""
        try:
            stored = json.loads(self._path.read_bytes())
            if stored["format_version"] > FORMAT_VERSION:
                raise IctoscopeError("Your view settings are from a newer version of Ictoscope.")
            return Values(**_sound(stored))
        except FileNotFoundError:
            return Values()
        except OSError as error:
            raise IctoscopeError(f"Your view settings cannot be read: {cause(error)}.") from error
        except (ValueError, LookupError, TypeError, RecursionError):
            try:
                self._path.replace(self._path.with_suffix(".damaged"))
            except OSError as error:
                raise IctoscopeError("Your view settings are damaged.") from error
            self.problem = "Your view settings were damaged; they were set aside for the defaults."
            return Values()


def as_text(state: QByteArray) -> str:
    """A geometry or a layout, as `Values` holds it."""
    return bytes(state.toBase64().data()).decode()


def as_state(text: str) -> QByteArray:
    return QByteArray.fromBase64(text.encode())


def _sound(stored: Mapping[str, Any]) -> dict[str, Any]:
    """The stored values that make sense. One that does not costs only itself."""
    sound: dict[str, Any] = {}
    for name in (each.name for each in fields(Values) if each.name in stored):
        value, default = stored[name], getattr(Values(), name)
        if name in _CHOICES:
            if value in _CHOICES[name]:
                sound[name] = value
        elif isinstance(default, tuple) and isinstance(value, list):
            sound[name] = tuple(item for item in value if isinstance(item, str))
        elif isinstance(default, dict) and isinstance(value, dict):
            numbers = {k: v for k, v in value.items() if isinstance(v, int | float)}
            sound[name] = {k: v for k, v in numbers.items() if 1 <= v <= 30}
        elif type(value) is type(default):
            sound[name] = value
    # Before there was a trend panel, the default left out all that only the panel has room for.
    if "trend_panel" not in stored and sound.get("trends") == ("spectrogram", "score"):
        del sound["trends"]
    return sound


@cache
def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "reader"
