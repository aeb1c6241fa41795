"""The general model: networks that take turns, and the numbers that score them."""

from dataclasses import dataclass
from itertools import count, takewhile
from typing import Self

from ictoscope.detectors.contract import State
from ictoscope.detectors.contrast.network import Network
from ictoscope.detectors.contrast.tuning import Tuning
from ictoscope.detectors.stored_arrays import nest, part

_MOST_NETWORKS = 16


@dataclass(frozen=True, slots=True)
class General:
    networks: tuple[Network, ...]
    tuning: Tuning

    def state(self) -> State:
        state = nest("tuning", self.tuning.state())
        for number, network in enumerate(self.networks):
            state |= nest(_name(number), network.state())
        return state

    @classmethod
    def restore(cls, state: State) -> Self:
        parts = list(takewhile(bool, (part(_name(number), state) for number in count())))
        if not 0 < len(parts) <= _MOST_NETWORKS:
            raise ValueError("it has no network, or too many")
        return cls(tuple(map(Network.restored, parts)), Tuning.restore(part("tuning", state)))


def _name(number: int) -> str:
    return f"network{number + 1}" if number else "network"
