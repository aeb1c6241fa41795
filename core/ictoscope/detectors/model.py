"""A trained detector, and its file: a zip of JSON and plain arrays, with no pickle."""

import io
import json
import math
import os
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ictoscope.detectors.band_discriminants import BandDiscriminants
from ictoscope.detectors.contract import Detector, EventRule, State
from ictoscope.detectors.registry import make_detector
from ictoscope.errors import ModelError
from ictoscope.files import cause, replacing
from ictoscope.wording import listed
from ictoscope_resources import FOLDER

FORMAT_VERSION = 2
SUFFIX = ".ictomodel"
MAX_UNPACKED_BYTES = 500_000_000
DEFAULT_MODEL = "general"

_DESCRIPTION = "model.json"
_MAX_DESCRIPTION_BYTES = 1_000_000
_LONGEST_RULE_S = 86_400
_LANES, _OVERLAYS = "lanes/", "overlays/"
_SHIPPED = FOLDER / "models"
_ARRAY_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '([<>|](?:b1|[iu][1248]|f[248]|U[1-9][0-9]{0,5}))',"
    rb" 'fortran_order': (True|False), 'shape': \(([0-9, ]{0,200})\),? ?\} *\n",
    re.DOTALL,
)
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError, TypeError, AttributeError,
    ArithmeticError, RuntimeError,
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class TrainedOn:
    """What a model learnt from. It names neither patients nor files."""

    recordings: int = 0
    patients: int = 0
    seizures: int = 0
    seizure_s: float = 0.0
    background_s: float = 0.0
    credit: str = ""  # whose data it was


@dataclass(frozen=True, slots=True)
class Model:
    """A trained detector.

    Attributes:
        name: A shipped model's name, or the stem of the file that it was loaded from.
        channels: The channels that it saw in training.
        validation: Figures from data that it was not trained on, by name; empty if there are none.
        caution: A warning to show wherever the model is offered.
        lanes: The model of the five bands that a file of format 1 may hold. Nothing scores
            with it; it is kept so that saving such a file again loses nothing.
        further_channels: Whether it is offered EEG beyond the longitudinal montage. A file from
            before there were such channels is not, so that its scores stay what they were.
        stored_rule: How its file says that scores become events. Format 1 does not say.
        overlays: What marks the bands on the traces, if not the default model's.
    """

    detector: Detector
    name: str
    channels: tuple[str, ...] = ()
    trained_on: TrainedOn = field(default_factory=TrainedOn)
    validation: Mapping[str, float | str] = field(default_factory=dict)
    caution: str = ""
    lanes: "Model | None" = None
    further_channels: bool = True
    stored_rule: EventRule | None = None
    overlays: BandDiscriminants | None = None

    @property
    def rule(self) -> EventRule:
        return self.stored_rule or self.detector.rule

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an `.ictomodel` file, whole or not at all."""
        with replacing(Path(path)) as draft:
            draft.write_bytes(self.to_bytes())

    def to_bytes(self) -> bytes:
        """The file's content. The same model always gives the same bytes."""
        members = self._members("") | (self.lanes._members(_LANES) if self.lanes else {})
        members |= _packed_arrays(_OVERLAYS, self.overlays.state() if self.overlays else {})
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return packed.getvalue()

    def _members(self, folder: str) -> dict[str, bytes]:
        description = {
            "format_version": FORMAT_VERSION,
            "detector": self.detector.name,
            "settings": self.detector.settings,
            "rule": asdict(self.rule),
            "channels": self.channels,
            "trained_on": asdict(self.trained_on),
            "validation": dict(self.validation),
            "caution": self.caution,
            "further_channels": self.further_channels,
        }
        members = {folder + _DESCRIPTION: json.dumps(description, indent=2).encode()}
        return members | _packed_arrays(folder, self.detector.state())


def _packed_arrays(folder: str, state: State) -> dict[str, bytes]:
    members = {}
    for name, array in sorted(state.items()):
        stream = io.BytesIO()
        np.save(stream, array, allow_pickle=False)
        members[f"{folder}{name}.npy"] = stream.getvalue()
    return members


def shipped_models() -> list[str]:
    """Their names, with the default first."""
    names = (path.stem for path in _SHIPPED.glob(f"*{SUFFIX}"))
    return sorted(names, key=lambda name: (name != DEFAULT_MODEL, name))


def load_model(source: str | os.PathLike[str] = DEFAULT_MODEL) -> Model:
    """Load a shipped model by its name, or an `.ictomodel` file. Raises `ModelError`."""
    shipped = isinstance(source, str) and source in shipped_models()
    path = _SHIPPED / f"{source}{SUFFIX}" if shipped else Path(source)
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(archive, path)
    except FileNotFoundError:
        raise ModelError(
            f"There is no model '{source}': name a file, or one of {listed(shipped_models(), 20)}."
        ) from None
    except OSError as error:
        raise ModelError(f"{path.name} cannot be read: {cause(error)}.") from error
    except _DAMAGE as error:
        raise ModelError(f"{path.name} is damaged, or is not an Ictoscope model.") from error


def _read(archive: zipfile.ZipFile, path: Path) -> Model:
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise ModelError(f"{path.name} unpacks to more than the limit of 500 MB.")
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise ValueError("a packing whose unpacked size cannot be bounded")
    model = _part(archive, "", path)
    has_lanes = _LANES + _DESCRIPTION in archive.namelist()
    lanes = _part(archive, _LANES, path) if has_lanes else None
    if lanes and lanes.detector.track_kind != "bands":
        raise ValueError("lanes that are not bands")
    overlays = BandDiscriminants.restore(own) if (own := _arrays(archive, _OVERLAYS)) else None
    return replace(model, lanes=lanes, overlays=overlays)


def _arrays(archive: zipfile.ZipFile, folder: str) -> State:
    names = (re.fullmatch(rf"{folder}([^/]+)\.npy", name) for name in set(archive.namelist()))
    return {n[1]: _array(_unpack(archive, archive.getinfo(n[0]))) for n in names if n}


def _part(archive: zipfile.ZipFile, folder: str, path: Path) -> Model:
    member = archive.getinfo(folder + _DESCRIPTION)
    if member.file_size > _MAX_DESCRIPTION_BYTES:
        raise ValueError("a description that would take far more memory than its size")
    description = json.loads(_unpack(archive, member))
    if description["format_version"] > FORMAT_VERSION:
        raise ModelError(f"{path.name} was made by a newer version of Ictoscope.")
    try:
        detector = make_detector(description["detector"], description["settings"])
    except ModelError as error:
        raise ModelError(f"{path.name} cannot be used. {error}") from error
    detector.restore(_arrays(archive, folder))
    facts = description["trained_on"]
    return Model(
        detector,
        path.stem,
        tuple(map(_text, description["channels"])),
        TrainedOn(**{k: type(v)(_fact(facts[k])) for k, v in asdict(TrainedOn()).items()}),
        checked_figures(description["validation"]),
        _text(description["caution"]),
        further_channels=bool(description.get("further_channels", path.parent == _SHIPPED)),
        stored_rule=_rule(description["rule"]) if description["format_version"] > 1 else None,
    )


def _rule(stored: Mapping[str, float]) -> EventRule:
    rule = EventRule(*(float(stored[each.name]) for each in fields(EventRule)))
    if not all(0 <= value <= _LONGEST_RULE_S for value in astuple(rule)) or rule.sustain > 1:
        raise ValueError("a rule that no detector has")
    return rule


def checked_figures(stored: Mapping[str, Any]) -> dict[str, float | str]:
    """From JSON. Raises `ValueError` or `TypeError` unless each is a text or a finite number."""
    return {_text(name): _fact(value) for name, value in stored.items()}


def _text(stored: str) -> str:
    """JSON can hold halves of letters, which no file or widget takes."""
    return stored.encode(errors="replace").decode()


def _fact(stored: float | str) -> float | str:
    if isinstance(stored, str):
        return _text(stored)
    if not math.isfinite(stored):
        raise ValueError("a figure that is not a number")
    return stored


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _array(content: bytes) -> NDArray[Any]:
    """Unlike `np.load`, this evaluates nothing, and allocates nothing on a header's word."""
    if not (header := _ARRAY_HEADER.match(content)):
        raise ValueError("an array in an unknown layout")
    dtype = np.dtype(header[1].decode())
    shape = [int(length) for length in header[3].replace(b",", b" ").split()]
    array = np.frombuffer(content, dtype, offset=header.end())
    order: Literal["F", "C"] = "F" if header[2] == b"True" else "C"
    return array.reshape(shape, order=order).astype(dtype.newbyteorder("="))
