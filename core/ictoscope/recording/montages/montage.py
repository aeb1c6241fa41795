"""Montages as they are defined and stored, apart from any recording."""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from ictoscope.errors import IctoscopeError
from ictoscope.files import cause, write_text
from ictoscope.recording.electrodes import canonical
from ictoscope_resources import FOLDER

FORMAT_VERSION = 1
AVERAGE = "Avg"
LAPLACIAN = "Lap"  # as input 2, the weighted mean of the neighbours of input 1
AS_RECORDED = "As recorded"
MAX_CHANNELS = 1024

Pair = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Montage:
    """Chains of channels, top to bottom. Each channel is input 1 and input 2."""

    name: str
    chains: tuple[tuple[Pair, ...], ...]
    standard: bool = field(default=False, compare=False)  # it is shipped, and not the user's

    @classmethod
    def parse(cls, name: str, text: str) -> "Montage":
        """From lines such as "Fp1-F7", "C3-Avg" or "C3-Lap". An empty line begins a new chain."""
        name = " ".join(name.split())
        if not name or any(0xD800 <= ord(letter) < 0xE000 for letter in name):
            raise IctoscopeError("A montage needs a name.")
        chains: list[list[Pair]] = [[]]
        for number, line in enumerate(text.splitlines(), start=1):
            if line.strip():
                chains[-1].append(_pair(line, number))
            else:
                chains.append([])
        if not 0 < sum(map(len, chains)) <= MAX_CHANNELS:
            raise IctoscopeError(f"A montage needs from 1 to {MAX_CHANNELS:,} channels.")
        return cls(name, tuple(tuple(chain) for chain in chains if chain))

    @property
    def text(self) -> str:
        return "\n\n".join("\n".join(map("-".join, chain)) for chain in self.chains)


def _pair(line: str, number: int) -> Pair:
    inputs = [canonical(" ".join(part.split())) for part in line.replace("–", "-").split("-")]
    if len(inputs) != 2 or not all(each and each.isprintable() for each in inputs):
        raise IctoscopeError(f"Line {number} needs two electrodes, as in Fp1-F7 or C3-Avg.")
    first, second = (AVERAGE if each in ("AVG", "AVERAGE") else each for each in inputs)
    if first in (second, AVERAGE):
        raise IctoscopeError(f"Line {number} needs an electrode against something else.")
    return first, LAPLACIAN if second == "LAP" else second


def load_montage(path: Path) -> Montage:
    try:
        with path.open("rb") as stream:
            stored = json.loads(stream.read(1 << 20))
        if stored["format_version"] > FORMAT_VERSION:
            raise IctoscopeError("it was made by a newer version of Ictoscope")
        text = "\n\n".join("\n".join(chain) for chain in stored["chains"])
        return Montage.parse(stored["name"], text)
    except OSError as error:
        raise IctoscopeError(f"{path.name} cannot be read: {cause(error)}.") from error
    except IctoscopeError as error:
        raise IctoscopeError(f"{path.name} cannot be used: {str(error).rstrip('.')}.") from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise IctoscopeError(f"{path.name} is not a montage file, or is damaged.") from error


def save_montage(montage: Montage, path: Path) -> None:
    chains = [["-".join(pair) for pair in chain] for chain in montage.chains]
    stored = {"format_version": FORMAT_VERSION, "name": montage.name, "chains": chains}
    write_text(path, json.dumps(stored, indent=2, ensure_ascii=False) + "\n")


@cache
def standard_montages() -> tuple[Montage, ...]:
    """The shipped montages. The first, longitudinal bipolar, is the default."""
    paths = sorted((FOLDER / "montages").glob("*.json"))
    return tuple(replace(load_montage(path), standard=True) for path in paths)
